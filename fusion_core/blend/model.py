"""The fitted blend of one attribute: its scores, and the same scores taken apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fusion_core.arrays import Floats, Ints, sum_by
from fusion_core.blend.confusion import cells
from fusion_core.blend.evidence import ACCURACY, CONFUSION, FREQUENCY, VOTE, Evidence, combine, evidence_of
from fusion_core.blend.survey import Survey
from fusion_core.block import OTHER, Block
from fusion_core.labels import MIN_HABIT
from fusion_core.model import FEATURES, Contribution

TELLING_LABELS = 50  # About how many it takes to see a few objects on which no source is right.
STANDING = 0.1  # The least lead in score of a unanimous claim: just more than a tie.


@dataclass(frozen=True, eq=False)
class Blend:
    survey: Survey
    centre: dict[str, float]  # The label-free mix.
    mix: dict[str, float]  # The mix after the labels.
    by_class: Floats  # (classes,) offsets
    by_voice: Floats  # (voices,) offsets for a source, or for a source and the class that it claims
    by_feature: Floats  # (sources,)
    refuted: Floats  # (voices,) labelled claims that were wrong
    accuracy: Floats  # (sources,) by agreement and labels together
    labels: int
    converged: bool

    def scores(self, block: Block) -> Floats:
        return self._guarded(block, evidence_of(self.survey, self.centre, block))[0]

    def label_free_scores(self, block: Block) -> Floats:
        return self.survey.trust * combine(evidence_of(self.survey, self.centre, block).inputs, self.centre)

    def contributions(self, block: Block) -> Iterator[Contribution]:
        evidence, source = evidence_of(self.survey, self.centre, block), block.source
        scale, discount = evidence.scale[block.about], self.survey.discount[source]
        claimed = {VOTE: (block.candidate, scale), ACCURACY: (block.candidate, scale * self.survey.weight[source])}
        if self.survey.confusion:
            every_class = block.first[block.about] + np.arange(block.classes)[:, None]
            claimed[CONFUSION] = every_class, scale * self.survey.confusion.evidence[:, cells(block)]
        for name, column in evidence.inputs.items():
            if name not in claimed:
                yield Contribution(name, np.arange(block.candidates), self.mix[name] * column)
                continue
            candidate, amount = claimed[name]
            sources = np.broadcast_to(source, candidate.shape).ravel()
            for title, share in ((name, 1), ("copying", discount - 1)):
                yield Contribution(title, candidate.ravel(), (self.mix[name] * amount * share).ravel(), sources)
        yield Contribution("record on labels", block.candidate, evidence.reach * self.by_voice[voices(block)], source)
        yield Contribution(FEATURES, block.candidate, evidence.reach * self.by_feature[source], source)
        if block.classes:
            yield Contribution(FREQUENCY, np.arange(block.candidates), np.tile(self.by_class, block.objects))
        yield from self._guarded(block, evidence)[1]

    def _guarded(self, block: Block, evidence: Evidence) -> tuple[Floats, list[Contribution]]:
        """The scores, and what the guards added to them."""
        offsets = self.by_voice + np.repeat(self.by_feature, block.classes or 1)
        scores = combine(evidence.inputs, self.mix) + block.tally(evidence.reach * offsets.take(voices(block)))
        guards = {"thin evidence": self._doubt, "unanimity": self._standing}
        if block.classes:
            scores += np.tile(self.by_class, block.objects)
            del guards["thin evidence"]
        added = []
        for name, guard in guards.items():
            added.append(Contribution(name, *guard(block, scores)))
            scores[added[-1].candidate] += added[-1].amount
        return scores, added

    def _doubt(self, block: Block, scores: Floats) -> tuple[Ints, Floats]:
        """Each object's "no source is right", and the lift that keeps a fact no surer than its few sources allow.

        With no labels, m sources are taken to be all wrong as often as √m independent ones would be. That tends to m
        as labels teach the mix how often it happens. A lone claim is never likelier than its source is accurate.
        """
        discount, other = self.survey.discount.take(block.source), block.first[1:] - 1
        surprise = sum_by(block.about, -discount * np.log1p(-self.accuracy).take(block.source), block.objects)
        claims = sum_by(block.about, discount, block.objects)
        limit = -np.expm1(-surprise / claims ** (0.5 / (1 + self.labels / TELLING_LABELS)))
        weight = np.exp(scores - block.spread(block.peak(scores)))
        lacking = block.peak(weight * (block.value != OTHER)) / limit - block.total(weight)
        return other, np.log1p(np.maximum(lacking, 0) / np.maximum(weight[other], 1e-300))

    def _standing(self, block: Block, scores: Floats) -> tuple[Ints, Floats]:
        """Unanimous claims that would lose although labels have not refuted their sources, and the lift they need."""
        unanimous = block.distinct == 1
        rival = block.peak(np.where(block.votes > 0, -np.inf, scores))[unanimous]
        rows = np.flatnonzero(unanimous)
        candidate = block.candidate[block.first_claim[rows]]
        lift = rival + STANDING - scores[candidate]
        losing = block.take(rows[lift > 0])
        unrefuted = sum_by(losing.about, self.refuted[voices(losing)], losing.objects) < MIN_HABIT
        return candidate[lift > 0][unrefuted], lift[lift > 0][unrefuted]


def voices(block: Block) -> Ints:
    """(claims,) whose offset each claim carries: its source's, or for classes its source's for the claimed class."""
    return cells(block) if block.classes else block.source
