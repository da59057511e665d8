"""Choosing a penalty on the labels that a fit has not seen."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from fusion_core.arrays import Floats

FOLDS = 4
MIN_LABELS = 5  # Fewer say nothing about a penalty.
CLEARLY_WORSE = 2.0  # In nats over all labels. Looser penalties than one that is this much worse are not tried.

Fit = Callable[[float, Floats, Floats], tuple[Floats, Floats]]


def choose_freedom(
    fit: Fit, start: Floats, labels: int, choices: Sequence[float], usual: float
) -> tuple[float, Floats]:
    """How far weights may stray from their centre, and weights from which to start the last fit.

    `fit(freedom, counts, start)` learns from the labels that count, and returns its weights and every label's loss.
    The ascending `choices` are averaged by held-out likelihood, with a prior that favours the `usual` one: unlike
    picking the best, this moves smoothly as labels arrive.
    """
    if labels < MIN_LABELS:
        return usual, start
    fold = np.arange(labels) % FOLDS
    weights, costs, means = [start] * FOLDS, [], []
    for freedom in choices:
        cost = abs(np.log(freedom / usual))
        for held in range(FOLDS):
            weights[held], losses = fit(freedom, (fold != held).astype(float), weights[held])
            cost += losses[fold == held].sum()
        costs.append(cost)
        means.append(np.mean(weights, axis=0))
        if cost > min(costs) + CLEARLY_WORSE:
            break
    belief = np.exp(min(costs) - np.array(costs))
    return float(np.exp(np.average(np.log(choices[: len(costs)]), weights=belief))), means[int(np.argmin(costs))]
