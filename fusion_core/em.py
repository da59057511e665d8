"""Expectation maximisation, with labels as evidence. Without features, the paper's Sources-EM."""

from __future__ import annotations

from functools import partial

import numpy as np

from fusion_core.accuracy import ANALYST_CLAIMS, USUAL_ACCURACY
from fusion_core.arrays import Floats, logit, sigmoid, sum_by
from fusion_core.block import Block
from fusion_core.design import Design
from fusion_core.equation4 import SourceWeights
from fusion_core.labels import Labels
from fusion_core.model import Model, WeightedVote
from fusion_core.options import Options
from fusion_core.problem import Problem
from fusion_core.solver import minimize

RIDGE = 1.0  # Sources' log odds differ by about 1 in real crowds.
FEATURE_RIDGE = 4.0  # One feature explains less than that.
SETTLED = 1e-3  # The largest change of an accuracy in a step, at convergence.
MAX_STEPS = 200


def fit_em(problem: Problem, labels: Labels, design: Design, options: Options) -> WeightedVote:
    """Start from the vote, and alternate until no source's accuracy (equation 3) moves."""
    weights, sources = SourceWeights(design), problem.sources
    centre = weights.each(float(logit(USUAL_ACCURACY)), 0, 0)
    ridge = weights.each(RIDGE, options.l2 or RIDGE, options.l2 or FEATURE_RIDGE)
    given = np.where(np.isnan(problem.prior), 0, ANALYST_CLAIMS)
    known_hits = labels.hits(sources) + given * np.nan_to_num(problem.prior)
    trials = problem.census.claims + given

    def model_of(x: Floats, converged: bool = False) -> WeightedVote:
        own, from_features = weights.parts(x)
        return WeightedVote(own + np.log(problem.alternatives), from_features, options.open_world, converged)

    x = centre
    for _ in range(MAX_STEPS):
        e_step = partial(expected_hits, model_of(x), sources)
        hits = problem.blocks.sum(e_step) - e_step(labels.block) + known_hits
        before, x = x, _m_step(weights, hits, trials, x, centre, ridge, options.l1)
        if np.abs(sigmoid(weights.matvec(x)) - sigmoid(weights.matvec(before))).max() < SETTLED:
            return model_of(x, converged=True)
    return model_of(x)


def expected_hits(model: Model, sources: int, block: Block) -> Floats:
    """The E-step: how many of each source's claims are right, in expectation."""
    return sum_by(block.source, block.softmax(model.scores(block)).take(block.candidate), sources)


def _m_step(
    weights: SourceWeights, hits: Floats, trials: Floats, start: Floats, centre: Floats, ridge: Floats, l1: float
) -> Floats:
    """Minimise the accuracy loss (definition 7) of the expected hits."""

    def objective(x: Floats) -> tuple[float, Floats]:
        logits = weights.matvec(x)
        loss = trials @ np.logaddexp(0, logits) - hits @ logits + ridge @ (x - centre) ** 2 / 2
        return float(loss), weights.rmatvec(trials * sigmoid(logits) - hits) + ridge * (x - centre)

    curvature = weights.curvature(0.2 * trials) + ridge
    return minimize(objective, start, l1=weights.each(0, 0, l1), curvature=curvature, tolerance=1e-3).x
