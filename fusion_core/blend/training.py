"""What labels add to the blend: ERM over its inputs and offsets, with a ridge centred on the label-free mix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fusion_core.arrays import Floats, Ints, offsets, sum_by
from fusion_core.blend.evidence import NO_SOURCE, DISAGREEMENT, combine, evidence_of, mix_for
from fusion_core.blend.model import Blend, voices
from fusion_core.blend.survey import Survey, survey_all
from fusion_core.block import Block
from fusion_core.crossval import choose_freedom
from fusion_core.design import Design
from fusion_core.equation4 import SourceWeights, log_loss
from fusion_core.labels import Labels
from fusion_core.problem import Problem
from fusion_core.solver import Solution, minimize

# Prior standard deviations, around the label-free mix.
SHARPNESS = 0.25  # Of all scores together.
INPUT = 0.25
OTHER_INPUT = 1.0
CLASS = 0.25
SOURCE, FEATURE, VOICE = 0.15, 0.1, 0.15  # These three are multiplied by a freedom that cross-validation chooses.
FACT_VOICE = 0.4
FREEDOMS, USUAL_FREEDOM = (1, 3, 9, 27), 1.0
GM=0.0
SLIP = 0.02  # The chance that a label has nothing to do with the claims. It caps the harm of any one label.
MAX_LABELS = 20_000
TOLERANCE = 0.02  # In standard errors of a weight.


@dataclass(frozen=True, eq=False)
class Lesson:
    """One attribute's labels, as a linear map from weights to scores.

    Its own weights are x = [sharpness, inputs…, classes…, voices…]; all attributes share an offset for each source.
    """

    labels: Labels
    survey: Survey
    centre: dict[str, float]
    columns: Floats  # (1 + inputs + classes, candidates); the first is the label-free score
    reach: Floats  # (claims,)
    heard: Ints  # The voices that have labelled claims.
    voice: Ints  # (claims,) the place of each claim's voice among them

    @property
    def size(self) -> int:
        return len(self.columns) + len(self.heard)

    def losses(self, x: Floats, by_source: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """Each label's loss; and the gradients of Σ counts · loss for x and for the sources' offsets."""
        block, (mix, by_voice) = self.labels.block, np.split(x, [len(self.columns)])
        source = self.heard // (block.classes or 1)
        claimed = block.tally(self.reach * (by_voice + by_source[source]).take(self.voice))
        losses, slopes = log_loss(block, self.survey.trust * self.columns[0] + mix @ self.columns + claimed, self.labels.target, counts, SLIP)
        by_voice = sum_by(self.voice, self.reach * slopes.take(block.candidate), len(self.heard))
        return losses, np.append(self.columns @ slopes, by_voice), sum_by(source, by_voice, len(by_source))

    def prior(self, freedom: float) -> Floats:
        """The prior standard deviation of each of x."""
        classes = self.labels.block.classes
        inputs = [OTHER_INPUT if name in (NO_SOURCE, DISAGREEMENT) else INPUT for name in self.centre]
        return np.concatenate([np.array([max(SHARPNESS, (1 - self.survey.trust)/2), *inputs, *[CLASS] * classes])*freedom**GM, np.full(len(self.heard), freedom * (VOICE if classes else FACT_VOICE))])

    def bends(self) -> Floats:
        """About the diagonal of the loss's Hessian."""
        block = self.labels.block
        probability = block.softmax(self.columns[0])
        bend = probability * (1 - probability) + 0.02
        return np.append(self.columns**2 @ bend, sum_by(self.voice, self.reach**2 * bend[block.candidate], len(self.heard)))

    def blend(self, x: Floats, by_source: Floats, by_feature: Floats, converged: bool) -> Blend:
        block, inputs = self.labels.block, len(self.centre)
        (sharper,), extra, by_class, own = np.split(x, [1, 1 + inputs, len(self.columns)])
        mix = {name: (self.survey.trust + sharper) * self.centre[name] + more for name, more in zip(self.centre, extra, strict=True)}
        by_voice = np.repeat(by_source, block.classes or 1)
        by_voice[self.heard] += own
        refuted = sum_by(voices(block), 1 - 2.0 * self.labels.right, len(by_voice))
        return Blend(self.survey, self.centre, mix, by_class, by_voice, by_feature, refuted, converged)


def lesson_of(problem: Problem, labels: Labels, survey: Survey) -> Lesson:
    block, centre = labels.block, mix_for(survey, problem.classes, problem.options.open_world)
    evidence = evidence_of(survey, centre, block)
    by_class = block.value == np.arange(block.classes)[:, None]
    columns = np.vstack([combine(evidence.inputs, centre), *(evidence.inputs[name] for name in centre), by_class])
    return Lesson(labels, survey, centre, columns, evidence.reach, *np.unique(voices(block), return_inverse=True))


@dataclass(frozen=True, eq=False)
class Course:
    """The lessons of all attributes. Its weights are the shared ones, followed by each lesson's own."""

    shared: SourceWeights
    lessons: list[Lesson]

    def split(self, x: Floats) -> list[Floats]:
        return np.split(x, np.cumsum([self.shared.size, *(lesson.size for lesson in self.lessons[:-1])]))

    def losses(self, x: Floats, counts: Floats) -> tuple[Floats, Floats]:
        """Each label's loss, and the gradient of Σ counts · loss."""
        shared, *own = self.split(x)
        by_source = self.shared.matvec(shared)
        counted = np.split(counts, np.cumsum([len(lesson.labels) for lesson in self.lessons[:-1]], dtype=int))
        each = (lesson.losses(x, by_source, n) for lesson, x, n in zip(self.lessons, own, counted, strict=True))
        losses, slopes, source_slopes = zip(*each, strict=True)
        return np.concatenate(losses), np.concatenate([self.shared.rmatvec(sum(source_slopes)), *slopes])

    def ridge(self, freedom: float) -> Floats:
        shared = self.shared.each(INPUT, freedom * SOURCE, freedom * FEATURE)
        return np.concatenate([shared, *(lesson.prior(freedom) for lesson in self.lessons)]) ** -2.0

    def bends(self) -> Floats:
        own, by_source = [lesson.bends() for lesson in self.lessons], np.zeros(self.shared.design.rows)
        for lesson, bends in zip(self.lessons, own, strict=True):
            by_source += sum_by(lesson.heard // (lesson.labels.block.classes or 1), bends[len(lesson.columns):], len(by_source))
        return np.concatenate([self.shared.curvature(by_source), *own])


def fit_blends(problems: Sequence[Problem], labels: Sequence[Labels], design: Design) -> list[Blend]:
    """A blend for each attribute."""
    teachable = [some.teachable(MAX_LABELS) for some in labels]
    course = Course(SourceWeights(design), list(map(lesson_of, problems, teachable, survey_all(problems, design))))
    bends, count = course.bends(), sum(map(len, teachable))

    def solve(freedom: float, counts: Floats, start: Floats) -> Solution:
        ridge = course.ridge(freedom)

        def objective(x: Floats) -> tuple[float, Floats]:
            losses, gradient = course.losses(x, counts)
            return float(counts @ losses + ridge @ x**2 / 2), gradient + ridge * x

        return minimize(objective, start, curvature=bends + ridge, tolerance=TOLERANCE)

    def trial(freedom: float, counts: Floats, start: Floats) -> tuple[Floats, Floats]:
        x = solve(freedom, counts, start).x
        return x, course.losses(x, counts)[0]

    freedom, start = choose_freedom(trial, np.zeros(len(bends)), count, FREEDOMS, USUAL_FREEDOM)
    found = solve(freedom, np.ones(count), start)
    shared, *own = course.split(found.x)
    return [
        lesson.blend(x, *course.shared.parts(shared), found.converged)
        for lesson, x in zip(course.lessons, own, strict=True)
    ]
