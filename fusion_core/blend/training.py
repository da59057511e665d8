"""What labels add to the blend: ERM over its inputs and offsets, with a ridge centred on the label-free mix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fusion_core.arrays import Floats, runs
from fusion_core.blend.lesson import INPUT, Lesson, lesson_of
from fusion_core.blend.model import Blend
from fusion_core.blend.survey import survey_all
from fusion_core.crossval import cross_validated
from fusion_core.design import Design
from fusion_core.equation4 import SourceWeights
from fusion_core.labels import Labels
from fusion_core.problem import Problem

SOURCE, FEATURE = 0.2, 0.05  # Prior standard deviations of the offsets, times a freedom that the labels choose.
FREEDOMS, USUAL_FREEDOM = (1, 2, 4, 8, 16, 32, 64), 1.0  # From trusting the label-free score to plain ERM.
CAUTION = 15  # The first labels count for less, n / (n + this): one surprise would otherwise move every weight at once.
MAX_LABELS = 20_000  # An attribute; more would slow a refit and hardly move the weights.
TOLERANCE = 0.02  # In standard errors of a weight.


@dataclass(frozen=True, eq=False)
class Course:
    """The lessons of all attributes. Its weights are the sources' shared offsets, and then each lesson's own."""

    shared: SourceWeights
    lessons: list[Lesson]

    @property
    def labels(self) -> int:
        return sum(len(lesson.labels) for lesson in self.lessons)

    def split(self, x: Floats) -> list[Floats]:
        return runs(x, [self.shared.size, *(lesson.size for lesson in self.lessons)])

    def losses(self, x: Floats, counts: Floats) -> tuple[Floats, Floats]:
        shared, *own = self.split(x)
        by_source, counted = self.shared.matvec(shared), runs(counts, [len(one.labels) for one in self.lessons])
        each = (lesson.losses(x, by_source, n) for lesson, x, n in zip(self.lessons, own, counted, strict=True))
        losses, slopes, source_slopes = zip(*each, strict=True)
        return np.concatenate(losses), np.concatenate([self.shared.rmatvec(np.sum(source_slopes, axis=0)), *slopes])

    def ridge(self, freedom: float) -> Floats:
        shared = self.shared.each(INPUT, freedom * SOURCE, freedom * FEATURE)
        deviation = np.concatenate([shared, *(lesson.prior(freedom) for lesson in self.lessons)])
        return (1 + CAUTION / max(self.labels, 1)) / deviation**2

    def bends(self) -> Floats:
        own, by_source = zip(*(lesson.bends() for lesson in self.lessons), strict=True)
        return np.concatenate([self.shared.curvature(np.sum(by_source, axis=0)), *own])


def course_of(problems: Sequence[Problem], labels: Sequence[Labels], design: Design, open_world: bool) -> Course:
    """Only sources with labelled claims get a weight of their own, so the work does not grow with the others."""
    labels = [some.teachable(MAX_LABELS) for some in labels]
    judged = np.unique(np.concatenate([some.block.source for some in labels]))
    surveyed = zip(labels, survey_all(problems, design), strict=True)
    lessons = [lesson_of(some, survey, judged, open_world) for some, survey in surveyed]
    return Course(SourceWeights(design.take(judged)), lessons)


def fit_blends(problems: Sequence[Problem], labels: Sequence[Labels], design: Design, open_world: bool) -> list[Blend]:
    """A blend for each attribute."""
    course = course_of(problems, labels, design, open_world)
    found = cross_validated(course, FREEDOMS, USUAL_FREEDOM, tolerance=TOLERANCE)
    shared, *own = course.split(found.x)
    judged = course.lessons[0].judged
    by_source, by_feature = np.full(design.rows, shared[0]), design.matvec(shared[1 + len(judged) :])
    by_source[judged] = course.shared.parts(shared)[0]
    return [one.blend(x, by_source, by_feature, found.converged) for one, x in zip(course.lessons, own, strict=True)]
