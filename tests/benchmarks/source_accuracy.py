"""Estimates and predictions of planted accuracies: `python -m tests.benchmarks.source_accuracy`."""

import numpy as np
import pandas as pd

from fusion_core import fuse
from fusion_core.simulate import simulate
from tests.planted import covered

SEEDS = range(3)
SHAPES = ((30, 3000), (300, 3000), (1000, 1000))  # Sources and objects, with five claims an object.


def measure(sources, objects, values, share, seed):
    world = simulate(2 * sources, 2 * objects, 5 / sources, values=values, seed=seed)
    claims, features = pd.DataFrame(world.observations), pd.DataFrame(world.features)
    claims = claims[(claims["source"] < sources) & (claims["object"] < objects)]  # The other sources stay unseen.
    labels, unseen = world.labels(int(share * objects)), world.accuracy[sources:]
    result = fuse(claims, labels, features[:sources])
    predicted = result.predict_sources(features[sources:])
    known, plain = result.sources, result.refit(features=None).sources
    planted = world.accuracy[known["source"].astype(int)]
    return {
        "covered": covered(known["low"], known["high"], planted),
        "without features": covered(plain["low"], plain["high"], planted),
        "unseen covered": covered(predicted["low"], predicted["high"], unseen),
        "error over guessing": np.abs(predicted["accuracy"] - unseen).mean() / np.abs(planted.mean() - unseen).mean(),
    }


if __name__ == "__main__":
    rows = {
        (sources, values, share): pd.DataFrame(measure(sources, objects, values, share, seed) for seed in SEEDS).mean()
        for sources, objects in SHAPES
        for values in (2, 5)
        for share in (0, 0.05)
    }
    print(pd.DataFrame(rows).T.rename_axis(["sources", "values", "labelled"]).round(2).to_string())
