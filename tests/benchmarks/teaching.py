"""Errors left by `next_to_label`, against random labels: `python -m tests.benchmarks.teaching FOLDER`."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from fusion_core import fuse
from tests.benchmarks.datasets import folders_in, load

SHARE, BATCHES, SEEDS = 0.2, 10, 5


def errors(result, truth):
    return sum(truth.get(key, value) != value for key, value in zip(result.keys, result.objects["value"], strict=True))


def measure(folder):
    observations, truth, features = load(folder)
    taught = blind = fuse(observations, None, features)
    batch = round(SHARE * len(truth) / BATCHES)
    for _ in range(BATCHES):
        answerable = [key for key in taught.next_to_label(len(taught.keys)) if key in truth]
        labels = taught.truth | {key: truth[key] for key in answerable[:batch]}
        taught = taught.refit(truth=labels, taught=labels)
    draws = (np.random.default_rng(seed).permutation(list(truth))[: batch * BATCHES].tolist() for seed in range(SEEDS))
    random = [blind.refit(truth={key: truth[key] for key in keys}) for keys in draws]
    actual = pd.DataFrame(blind.refit(truth=truth).sources)

    def source_error(result):
        return np.average((result.sources["accuracy"] - actual["accuracy"]).abs(), weights=actual["observations"])

    return {
        "errors, taught": errors(taught, truth),
        "errors, random": np.mean([errors(result, truth) for result in random]),
        "source error, taught": source_error(taught),
        "source error, random": np.mean([source_error(result) for result in random]),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sets", nargs="+")
    args = parser.parse_args()
    table = pd.DataFrame({folder.name: measure(folder) for folder in folders_in(args.folder, args.sets)}).T
    table["ratio"] = table["errors, taught"] / table["errors, random"]
    table.loc["mean"] = table.mean()
    print(table.round(3).to_string())
