"""What the features say about the sources, in sentences. They hold users' text, so show them as plain text."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dashboard.feature_review import Effect, Feature
from dashboard.wording import between, counted, listing, percent
from fusion_core.arrays import Floats
from fusion_core.lasso import LassoPath
from fusion_core.prediction import PredictionCheck

FIRM, TENTATIVE = 0.8, 0.5  # Shares of resamples that a feature survives. Noise seldom reaches the lower one.
FEW_SOURCES = 100  # With fewer, a feature must explain over a tenth of the variance in accuracy to be firm.
NAMED = 3  # Features in one sentence.


def strength(survives: float) -> str:
    return "firm" if survives >= FIRM else "tentative" if survives >= TENTATIVE else "weak"


def lasso_finding(path: LassoPath) -> str:
    rows = pd.DataFrame(path.summary()).dropna(subset="enters")
    if rows.empty:
        return "No feature tells the more accurate sources from the less accurate."
    firm = rows[rows["survives"] >= FIRM].head(NAMED)
    if not firm.empty:
        findings = listing([_finding(row) for _, row in firm.iterrows()])
        return f"Accuracy is {findings}. {'This holds' if len(firm) == 1 else 'These hold'} up under resampling."
    first = rows.iloc[0]
    return (
        f"No feature explains accuracy firmly. The first to enter suggests that it is {_finding(first)}, "
        f"but survives only {first['survives']:.0%} of resamples."
    )


def lasso_caveat(path: LassoPath) -> str:
    few = f"With {counted(path.sources, 'source')}, most findings are weak. " if path.sources < FEW_SOURCES else ""
    return f"{few}A feature that goes with accuracy need not cause it."


def prediction_finding(check: PredictionCheck) -> str:
    error, baseline = _points(check.error), _points(check.baseline)
    if check.helps:
        return f"Features help here: they miss an unseen source's record by {error}; guessing the mean, by {baseline}."
    return (
        "Features predict little or nothing here, so expect a new source to be about average. "
        f"They miss an unseen source's record by {error}; guessing the mean, by {baseline}."
    )


def prediction_sentence(prediction: Mapping[str, Any], known: Floats) -> str:
    accuracy = prediction["accuracy"]
    return (
        f"Expect it to be right {percent(accuracy)} of the time (95% interval: "
        f"{between(prediction['low'], prediction['high'])}). "
        f"That is better than {int(np.sum(known < accuracy)):,} of your {counted(len(known), 'source')}."
    )


def features_overview(features: Mapping[str, Feature]) -> str:
    if not features:
        return (
            "Nothing is known about the sources yet. Features are optional: upload some, tag by hand, or derive them."
        )
    used = [feature for feature in features.values() if feature.used]
    if not used:
        return "Every feature is switched off, so each source is judged by its own record alone."
    described = np.any([[bool(cell) for cell in feature.cells] for feature in used], axis=0)
    whom = "all" if described.all() else f"{described.sum():,} of the"
    off = f", and {len(features) - len(used):,} switched off" if len(used) < len(features) else ""
    return f"You have {counted(len(used), 'feature')} in use for {whom} {counted(len(described), 'source')}{off}."


def effect_sentence(feature: Feature, effect: Effect) -> str:
    switch = f"Switching “{feature.column.name}” {'off' if feature.used else 'on'}"
    changed = f"{effect.changed:,}" if effect.changed else "none"
    sentence = (
        f"{switch} would change {changed} of the {counted(effect.objects, 'answer')}, "
        f"and move a source's accuracy by at most {_points(effect.largest_shift)}."
    )
    if effect.on is None or effect.off is None or not effect.changed:
        return sentence
    clear = effect.on.beats(effect.off) or effect.off.beats(effect.on)
    return (
        f"{sentence} Of {counted(effect.on.count, 'hidden label')}, the result matches {percent(effect.on.accuracy)} "
        f"with it and {percent(effect.off.accuracy)} without: {'more than' if clear else 'no more than'} luck."
    )


def _finding(row: pd.Series) -> str:
    where = f"{row['term']} is high" if row["term"] == row["feature"] else row["term"]
    return f"{'higher' if row['direction'] > 0 else 'lower'} where {where}"


def _points(difference: float) -> str:
    return f"{100 * difference:.1f} points"
