"""The fitted blend of one attribute: its scores, and the same scores taken apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fusion_core.arrays import Floats
from fusion_core.blend.confusion import cells, voices
from fusion_core.blend.evidence import ACCURACY, CONFUSION, FREQUENCY, VOTE, combine, evidence_of
from fusion_core.blend.survey import Survey
from fusion_core.block import Block
from fusion_core.model import FEATURES, Contribution


@dataclass(frozen=True, eq=False)
class Blend:
    survey: Survey
    centre: dict[str, float]  # The label-free mix.
    mix: dict[str, float]  # The mix after the labels.
    by_class: Floats  # (classes,) offsets
    by_voice: Floats  # (voices,) offsets for a source, or for a source and the class that it claims
    by_feature: Floats  # (sources,)
    converged: bool

    def scores(self, block: Block) -> Floats:
        evidence = evidence_of(self.survey, self.centre, block)
        offsets = self.by_voice + np.repeat(self.by_feature, block.classes or 1)
        scores = combine(evidence.inputs, self.mix) + block.tally(evidence.reach * offsets.take(voices(block)))
        return scores + np.tile(self.by_class, block.objects) if block.classes else scores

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
