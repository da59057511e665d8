"""Time and memory of a fit, beside crowd-kit where it is installed: `python -m tests.benchmarks.speed`."""

import importlib
import importlib.util
import sys
import time
import tracemalloc
import warnings

import numpy as np
import pandas as pd

from fusion_core import fuse
from fusion_core.simulate import simulate

CLAIMS, LABELLED, REPEATS = 1_000_000, 0.01, 3


def workload(claims, sources=2000, per_object=5, values=4, **shape):
    """A world; its claims as a frame of text; its labels; and its features."""
    world = simulate(sources, claims // per_object, per_object / sources, 0.62, values, text=True, **shape)
    return world, pd.DataFrame(world.observations), world.labels(int(LABELLED * len(world.truth))), world.features


def many_values(claims):
    return workload(claims, values=10_000)[1:]


def one_huge_object(claims):
    """A twentieth of the claims are about one object."""
    crowd = claims // 20
    _, frame, labels, features = workload(claims - crowd, sources=crowd)
    huge = pd.DataFrame({"source": features["source"], "object": "huge", "value": frame["value"][:crowd]})
    return pd.concat([frame, huge], ignore_index=True), labels, features


def many_feature_values(claims):
    _, frame, labels, features = workload(claims, sources=claims // 50)
    picks = np.random.default_rng(0).integers(claims * 16 // 1000, size=(claims // 50, 4))
    return frame, labels, features | {"authors": ["; ".join(f"a{n}" for n in row) for row in picks]}


SHAPES = {
    "2,000 sources, 4 classes": lambda claims: workload(claims)[1:],
    "100,000 sources": lambda claims: workload(claims, sources=claims // 10)[1:],
    "10,000 distinct values": many_values,
    "one object with 50,000 claims": one_huge_object,
    "16,000 feature values": many_feature_values,
}


def timed(work, repeats=REPEATS):
    """The least time of several runs, and the last result."""
    seconds = []
    for _ in range(repeats):
        result = None  # Two results at once would double the memory.
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def peak_bytes(work):
    """What Python and NumPy allocate at most, beyond the input."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def dawid_skene():
    """crowd-kit's class, or None. Its package's own __init__ is passed over, since that imports PyTorch."""
    if importlib.util.find_spec("crowdkit") is None:
        return None
    sys.modules["crowdkit.aggregation"] = importlib.util.module_from_spec(
        importlib.util.find_spec("crowdkit.aggregation")
    )
    return importlib.import_module("crowdkit.aggregation.classification").DawidSkene


def against_the_peer():
    world, frame, labels, features = workload(CLAIMS)
    seconds, result = timed(lambda: fuse(frame, labels, features))
    print(f"fuse, {len(frame):,} claims: {seconds:.2f} s, accuracy {world.score(result.objects, labels):.4f}")

    more = world.labels(len(labels) + 1)
    again, refitted = timed(lambda: result.refit(truth=more))
    gap = np.abs(refitted.objects["confidence"] - fuse(frame, more, features).objects["confidence"]).max()
    print(f"refit with one more label: {again:.2f} s, {seconds / again:.1f} times as fast; off a fresh fit by {gap:g}")

    if peer := dawid_skene():
        theirs = frame.rename(columns={"source": "worker", "object": "task", "value": "label"})
        with warnings.catch_warnings(action="ignore"):
            slower, found = timed(lambda: peer().fit_predict(theirs), 1)
        accuracy = world.score({"object": found.index, "value": found}, labels)
        print(f"crowd-kit's Dawid-Skene: {slower:.1f} s, {slower / seconds:.1f} times as long, accuracy {accuracy:.4f}")

    large = workload(10 * CLAIMS)[1:]
    longer, _ = timed(lambda: fuse(*large), 2)
    print(f"ten times the claims: {longer:.1f} s, {longer / seconds:.1f} times as long")


def growth(build):
    small, large = build(CLAIMS // 4), build(CLAIMS)
    (quick, _), (slow, _) = timed(lambda: fuse(*small), 2), timed(lambda: fuse(*large), 2)
    memory = peak_bytes(lambda: fuse(*large)) / len(large[0])
    return {"seconds": slow, "times a quarter of the size": slow / quick, "bytes a claim": memory}


if __name__ == "__main__":
    against_the_peer()
    print(pd.DataFrame({name: growth(build) for name, build in SHAPES.items()}).T.round(2).to_string())
