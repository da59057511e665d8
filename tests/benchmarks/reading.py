"""Times the reader against `pandas.read_csv` on the same bytes, in one run.

python tests/benchmarks/reading.py [--rows 1000000] [--repeats 5]
"""

import argparse
import csv
import io
import time

import numpy as np
import pandas as pd

from dashboard.reading import File, read_dataset

CLAIMS_AN_OBJECT = 10
SOURCES = 2000


def workloads(rows):
    """Simulated claims object by object, as exports list them. No source answers twice."""
    chance = np.random.default_rng(0)
    place = np.arange(rows)
    objects = place // CLAIMS_AN_OBJECT
    sources = (objects * 37 + place % CLAIMS_AN_OBJECT * 191) % SOURCES
    wrong = chance.integers(0, 5, rows) * (chance.random(rows) < 0.3)
    ids = {"source": "worker-" + pd.Series(sources).astype("str"), "object": "item-" + pd.Series(objects).astype("str")}
    classes = pd.DataFrame({**ids, "value": "class " + pd.Series((objects + wrong) % 5).astype("str")})
    yield "5 classes", classes.to_csv(index=False)
    yield "5 classes, all quoted", classes.to_csv(index=False, quoting=csv.QUOTE_ALL)
    yield "5 classes, shuffled", classes.sample(frac=1, random_state=0).to_csv(index=False)
    yield "prices", pd.DataFrame({**ids, "value": (objects * 7 + wrong) / 100}).to_csv(index=False, float_format="%.2f")
    yield "integers only", pd.DataFrame({"source": sources, "object": objects, "value": wrong}).to_csv(index=False)


def seconds(work, *arguments):
    """On the clock, and summed over all threads."""
    began, used = time.perf_counter(), time.process_time()
    work(*arguments)
    return time.perf_counter() - began, time.process_time() - used


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    print(f"{args.rows:,} rows, best of {args.repeats}")
    print(f"{'':24}{'MB':>6}{'pandas':>9}{'reader':>9}{'ratio':>7}{'in CPU':>8}")
    for name, text in workloads(args.rows):
        data = text.encode()
        runs = [
            (seconds(pd.read_csv, io.BytesIO(data)), seconds(read_dataset, [File("claims.csv", data)]))
            for _ in range(args.repeats)
        ]
        (theirs, their_cpu), (ours, our_cpu) = np.min(runs, axis=0)
        print(
            f"{name:24}{len(data) / 1e6:6.0f}{theirs:8.2f}s{ours:8.2f}s{ours / theirs:7.1f}{our_cpu / their_cpu:8.1f}"
        )


if __name__ == "__main__":
    main()
