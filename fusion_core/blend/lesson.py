"""One attribute's labels, as a conditional logit over the blend's inputs and offsets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fusion_core.arrays import Floats, Ints, sum_by
from fusion_core.blend.confusion import voices
from fusion_core.blend.evidence import DISAGREEMENT, NO_SOURCE, combine, evidence_of, mix_for
from fusion_core.blend.model import Blend
from fusion_core.blend.survey import Survey
from fusion_core.equation4 import log_loss
from fusion_core.labels import Labels

# Prior standard deviations around the label-free mix. docs/accuracy.md says how they were chosen.
SHARPNESS = 0.3  # Of all scores together.
INPUT = 0.3  # Of one input's share, or of one class's offset.
NO_SOURCE_INPUT = 1.0  # How often no source is right differs widely between data sets.
VOICE = 0.1  # Of the offset of one source on one attribute, or for one class that it claims.
SLIP = 0.01  # The chance that a label has nothing to do with the claims. It caps what any one label can cost.


@dataclass(frozen=True, eq=False)
class Lesson:
    """Scores are linear in x = [sharpness, inputs…, classes…, voices…] and in an offset for each judged source."""

    labels: Labels
    survey: Survey
    centre: dict[str, float]
    columns: Floats  # (1 + inputs, candidates); the first is the label-free score
    reach: Floats  # (claims,)
    heard: Ints  # The voices that have labelled claims.
    voice: Ints  # (claims,) the place of each claim's voice among them
    judged: Ints  # The sources that have labelled claims, on any attribute.
    source: Ints  # (heard,) the place of each voice's source among them

    @property
    def size(self) -> int:
        return len(self.columns) + self.labels.block.classes + len(self.heard)

    def losses(self, x: Floats, by_source: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """Each label's loss; and the gradients of Σ counts · loss, for x and for the sources' offsets."""
        block, (mix, by_class, by_voice) = self.labels.block, self._split(x)
        scores = block.tally(self.reach * (by_voice + by_source.take(self.source)).take(self.voice))
        scores += self.survey.trust * self.columns[0] + mix @ self.columns
        if block.classes:
            scores += np.tile(by_class, block.objects)
        losses, slopes = log_loss(block, scores, self.labels.target, counts, SLIP)
        return losses, *self._gather(slopes, self.columns, self.reach)

    def bends(self) -> tuple[Floats, Floats]:
        """About the diagonal of the loss's Hessian, for x and for the sources' offsets."""
        block = self.labels.block
        probability = block.softmax(self.survey.trust * self.columns[0])
        return self._gather(probability * (1 - probability) + SLIP, self.columns**2, self.reach**2)

    def prior(self, freedom: float) -> Floats:
        """The prior standard deviation of each of x. Where agreement is not trusted, labels may silence it."""
        inputs = [NO_SOURCE_INPUT if name in (NO_SOURCE, DISAGREEMENT) else INPUT for name in self.centre]
        mix = np.array([max(SHARPNESS, (1 - self.survey.trust) / 2), *inputs, *[INPUT] * self.labels.block.classes])
        # The mix has few weights, which every label bears on: it needs less of the freedom than the offsets do.
        return np.append(mix * np.sqrt(freedom), np.full(len(self.heard), VOICE * freedom))

    def blend(self, x: Floats, by_source: Floats, by_feature: Floats, converged: bool) -> Blend:
        """Here `by_source` and `by_feature` are of all sources."""
        block, (extra, by_class, own) = self.labels.block, self._split(x)
        shares = (self.survey.trust + extra[0]) * np.array(list(self.centre.values())) + extra[1:]
        by_voice = np.repeat(by_source, block.classes or 1)
        by_voice[self.heard] += own
        mix = dict(zip(self.centre, shares.tolist(), strict=True))
        return Blend(self.survey, self.centre, mix, by_class, by_voice, by_feature, converged)

    def _split(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        inputs, classes = len(self.columns), self.labels.block.classes
        return x[:inputs], x[inputs : inputs + classes], x[inputs + classes :]

    def _gather(self, amounts: Floats, columns: Floats, reach: Floats) -> tuple[Floats, Floats]:
        """From an amount for each candidate, the totals for each of x, and for each source."""
        block = self.labels.block
        by_class = sum_by(block.value, amounts, block.classes) if block.classes else amounts[:0]
        by_voice = sum_by(self.voice, reach * amounts.take(block.candidate), len(self.heard))
        by_source = sum_by(self.source, by_voice, len(self.judged))
        return np.concatenate([columns @ amounts, by_class, by_voice]), by_source


def lesson_of(labels: Labels, survey: Survey, judged: Ints, open_world: bool) -> Lesson:
    block, centre = labels.block, mix_for(survey, labels.block.classes, open_world)
    evidence = evidence_of(survey, centre, block)
    columns = np.vstack([combine(evidence.inputs, centre), *(evidence.inputs[name] for name in centre)])
    heard, voice = np.unique(voices(block), return_inverse=True)
    source = np.searchsorted(judged, heard // (block.classes or 1))
    return Lesson(labels, survey, centre, columns, evidence.reach, heard, voice, judged, source)
