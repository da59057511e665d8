"""All that the blend learns without labels: who copies, who is accurate, and how much claims depend on each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fusion_core.agreement import counts_of, summarise
from fusion_core.arrays import Floats, logit, sigmoid, sum_by
from fusion_core.blend.closeness import Closeness, closeness_of
from fusion_core.blend.confusion import Confusion, count_cells, fit_confusion, has_confusion, hits_in
from fusion_core.block import Block
from fusion_core.copying import copy_graph
from fusion_core.design import Design
from fusion_core.em import expected_hits, m_step_for
from fusion_core.model import close_world
from fusion_core.problem import Problem

STEPS, CONFUSION_STEPS = 8, 6  # Run to convergence, EM locks on to the largest clique, or to a bias that all share.
SETTLED = 0.01  # It stops sooner when no accuracy moves by this much.
MIN_WEIGHT = 0.05  # A claim of a fact never counts against it: there are too many other values for that.
BORROWED_CLAIMS = 10.0  # The most that a source's record on other attributes is worth.
MIN_DEPENDENCE, MAX_DEPENDENCE = 0.05, 0.8
DEPENDENCE_GAIN = 5.0  # Claims share a bias that their agreement hides: real errors correlate this much more.
CLEAR_AGREEMENT, MIN_TRUST = 0.1, 0.2  # Under this Krippendorff's alpha, the larger camp may well be the wrong one.
FEW_OBJECTS = 30


@dataclass(frozen=True, eq=False)
class Survey:
    discount: Floats  # (sources,) for copying
    logits: Floats  # (sources,) of each one's single accuracy
    weight: Floats  # (sources,) σ_s
    confusion: Confusion | None
    closeness: Closeness | None
    dependence: float = 0.0  # ρ: m claims on one object are worth m / (1 + ρ(m − 1)) independent ones.
    trust: float = 1.0  # How far agreement points to the truth at all.

    def scores(self, block: Block) -> Floats:
        """The scores of the E-step, which takes discounted claims to be independent."""
        if self.confusion:
            frequency = np.tile(self.confusion.frequency, block.objects)
            return self.confusion.tally(block, self.discount.take(block.source)) + frequency
        scores = block.tally((self.discount * self.weight).take(block.source))
        return close_world(block, scores + self.closeness.support(block, scores) if self.closeness else scores)


def survey_all(problems: Sequence[Problem], design: Design) -> list[Survey]:
    """A survey of each attribute. With several, each starts from what the others say of its sources."""
    return problems[0].once(("surveys", design), partial(_survey_all, problems, design))


def _survey_all(problems: Sequence[Problem], design: Design) -> list[Survey]:
    none = np.zeros(design.rows)
    found = [_estimate(problem, design, none, none) for problem in problems]
    if len(problems) > 1:
        borrowed = _borrow(problems, found)
        found = [_estimate(problem, design, *counts) for problem, counts in zip(problems, borrowed, strict=True)]
    return [
        replace(survey, dependence=_dependence(problem, survey), trust=_trust(problem))
        for problem, survey in zip(problems, found, strict=True)
    ]


def _estimate(problem: Problem, design: Design, hits: Floats, trials: Floats) -> Survey:
    """A few steps of EM with copiers discounted, starting from what the given hits and trials say."""
    discount, closeness = copy_graph(problem).discount, problem.once("closeness", partial(closeness_of, problem))
    m_step, confused = m_step_for(problem, design, hits, trials + problem.census.checked), has_confusion(problem)

    def survey_at(x: Floats, counts: Floats | None = None) -> Survey:
        logits = m_step.weights.matvec(x)
        confusion = None if counts is None else fit_confusion(counts, sigmoid(logits))
        return Survey(discount, logits, _weight(problem, logits), confusion, closeness)

    x = m_step_for(problem, design, hits, trials)(np.zeros(design.rows), m_step.centre)
    survey, counts = survey_at(x), None
    for _ in range(CONFUSION_STEPS if confused else STEPS):
        if confused:
            counts = problem.blocks.sum(partial(_expected_cells, survey))
        found = problem.blocks.sum(partial(expected_hits, survey.scores, design.rows)) if counts is None else hits_in(counts)
        before, x = x, m_step(found, x)
        survey = survey_at(x, counts)
        if m_step.moved(before, x) < SETTLED:
            break
    return survey


def _expected_cells(survey: Survey, block: Block) -> Floats:
    if survey.confusion:
        return count_cells(block, block.softmax(survey.scores(block)), len(survey.weight))
    # The first step starts from shares of the vote: a softmax would all but erase a class that is seldom claimed.
    votes = block.tally((survey.discount * np.maximum(survey.weight, MIN_WEIGHT)).take(block.source))
    return count_cells(block, votes / block.spread(block.total(votes)), len(survey.weight))


def _dependence(problem: Problem, survey: Survey) -> float:
    together, most = problem.blocks.sum(partial(_covariance, survey))
    return float(np.clip(MIN_DEPENDENCE + DEPENDENCE_GAIN * together / (most + 10), MIN_DEPENDENCE, MAX_DEPENDENCE))


def _trust(problem: Problem) -> float:
    if not problem.classes:
        return 1.0
    counts = problem.blocks.sum(partial(counts_of, values=problem.classes))
    alpha = max(summarise(counts).krippendorff_alpha or 0, 0) if counts.conflicting else 1
    # A few objects cannot show that agreement is only chance.
    return float(np.clip(alpha / CLEAR_AGREEMENT + FEW_OBJECTS / (FEW_OBJECTS + counts.overlapping), MIN_TRUST, 1))


def _borrow(problems: Sequence[Problem], found: list[Survey]) -> list[tuple[Floats, Floats]]:
    """For each attribute, hits and trials that say how far above the average each source is on the others."""
    claims = np.array([problem.census.checked for problem in problems])
    logits = np.array([some.logits for some in found])
    average = (claims * logits).sum(axis=1, keepdims=True) / np.maximum(claims.sum(axis=1, keepdims=True), 1)
    average[claims.sum(axis=1) == 0] = logit(0.7)
    skill = claims * (logits - average)
    elsewhere = claims.sum(axis=0) - claims
    rate = sigmoid(average + (skill.sum(axis=0) - skill) / np.maximum(elsewhere, 1))
    trials = np.minimum(elsewhere, BORROWED_CLAIMS)
    return list(zip(rate * trials, trials, strict=True))


def _weight(problem: Problem, logits: Floats) -> Floats:
    if problem.classes:
        return logits + np.log(problem.alternatives)
    return np.maximum(logits + np.log(problem.alternatives + 1), MIN_WEIGHT)  # One more: the values nobody claimed.


def _covariance(survey: Survey, block: Block) -> Floats:
    """Over pairs of claims on one object: the expected product of their residuals, and its largest possible value.

    A residual is discount × (1 if the claim is right, else 0, less its source's accuracy).
    """

    def by_object(amounts: Floats) -> Floats:
        return sum_by(block.about, amounts.take(block.source), block.objects)

    discount, accuracy = survey.discount, sigmoid(survey.logits)
    mean, spread = discount * accuracy, discount * np.sqrt(accuracy * (1 - accuracy))
    claims = sum_by(block.source, None, len(discount))
    residual = block.tally(discount.take(block.source)) - block.spread(by_object(mean))
    squares = block.tally((discount * (discount - 2 * mean)).take(block.source))
    together = block.softmax(survey.scores(block)) @ (residual**2 - squares) - claims @ mean**2
    return np.array([together, (by_object(spread) ** 2).sum() - claims @ spread**2])
