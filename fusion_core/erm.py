"""Empirical risk minimisation: equation 4 fitted to the labels alone. Without features, the paper's Sources-ERM."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from fusion_core.arrays import Floats, sum_by
from fusion_core.block import OTHER
from fusion_core.crossval import choose_freedom
from fusion_core.design import Design
from fusion_core.equation4 import SourceWeights, log_loss
from fusion_core.labels import Labels
from fusion_core.model import WeightedVote
from fusion_core.options import Options
from fusion_core.problem import Problem
from fusion_core.solver import Solution, minimize

FREEDOMS, USUAL_FREEDOM = (0.05, 0.15, 0.45, 1.35), 0.45  # The prior standard deviation of a weight: l2 ** -0.5.
COMMON_FREEDOM = 0.3  # The same for the weight that all sources share, relative to the vote's.
MAX_LABELS = 200_000  # More would not move the weights, only slow the fit.
ROUGH, EXACT = 1e-2, 1e-4  # Tolerances of the fits that choose the penalty, and of the last.


@dataclass(frozen=True, eq=False)
class Risk:
    """Σ counts · loss + ½ Σ ridge · (x − centre)², over the labelled objects."""

    labels: Labels
    weights: SourceWeights
    centre: Floats
    barred: Floats  # (candidates,) −∞ for those that are ruled out, otherwise 0

    def losses(self, x: Floats, counts: Floats) -> tuple[Floats, Floats]:
        block = self.labels.block
        scores = block.tally(self.weights.matvec(self.centre + x).take(block.source)) + self.barred
        return log_loss(block, scores, self.labels.target, counts)

    def __call__(self, x: Floats, *, counts: Floats, ridge: Floats) -> tuple[float, Floats]:
        """Here and in `losses`, x is the departure from the centre."""
        block = self.labels.block
        losses, slopes = self.losses(x, counts)
        by_source = sum_by(block.source, slopes.take(block.candidate), self.weights.design.rows)
        return float(counts @ losses + ridge @ x**2 / 2), self.weights.rmatvec(by_source) + ridge * x


def fit_erm(problem: Problem, labels: Labels, design: Design, options: Options) -> WeightedVote:
    """The penalty is centred on the vote, so that with no labels ERM is the vote."""
    labels, weights = labels.teachable(MAX_LABELS), SourceWeights(design)
    vote = float(np.sqrt(problem.census.objects / problem.census.claims.sum())) * (1 + np.log(problem.alternatives))
    centre = weights.each(vote, 0, 0)
    centre[1 : 1 + problem.sources] = np.nan_to_num(problem.weight(problem.prior) - vote)
    barred = np.where((labels.block.value == OTHER) & (not options.open_world), -np.inf, 0)
    barred[labels.target] = 0  # A label that no source claimed counts against them all.
    risk = Risk(labels, weights, centre, barred)
    bends = weights.curvature(0.1 * labels.trials(problem.sources))

    def solve(freedom: float, counts: Floats, start: Floats, tolerance: float) -> Solution:
        ridge = weights.each(COMMON_FREEDOM * vote, freedom, freedom) ** -2
        objective = partial(risk, counts=counts, ridge=ridge)
        return minimize(
            objective, start, l1=weights.each(0, 0, options.l1), curvature=bends + ridge, tolerance=tolerance
        )

    def trial(freedom: float, counts: Floats, start: Floats) -> tuple[Floats, Floats]:
        x = solve(freedom, counts, start, ROUGH).x
        return x, risk.losses(x, counts)[0]

    start = np.zeros(weights.size)
    if options.l2 is None:
        freedom, start = choose_freedom(trial, start, len(labels), FREEDOMS, USUAL_FREEDOM)
    else:
        freedom = options.l2**-0.5
    found = solve(freedom, np.ones(len(labels)), start, EXACT)
    return WeightedVote(*weights.parts(centre + found.x), options.open_world, found.converged)
