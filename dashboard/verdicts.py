"""The optimizer's decision and its check against labels, in words. No sentence here holds users' text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dashboard.evaluation import FEWEST_LABELS, FOLDS, Check, Entry, objects_scored, random_labels
from dashboard.scores import Score, unbeaten
from dashboard.wording import METHOD_NAMES, capital, counted, listing, method_phrase, percent
from fusion_core import Result
from fusion_core.optimizer import Decision
from fusion_core.optimizer.algorithm2 import MIN_LABELS_FOR_BOUND

PLENTY = 400  # Labels that pin an accuracy down to five points, so that a gap which they miss is a small one.
LEARNS_FROM = {"erm": "learns whom to trust from your labels", "em": "learns whom to trust from who agrees"}

_WHY_IN_USE = {
    "auto": "the default. It starts from estimates that need no labels, discounts copiers, and moves towards ERM "
    "as labels come in",
    "optimizer": "because you chose to follow the optimizer",
}
_WHY_MISLED = {
    "em": "The rule counts agreement as information, but sources can agree by sharing a mistake.",
    "erm": "The rule takes these labels to be enough, but the unlabelled objects still teach EM more.",
}


@dataclass(frozen=True)
class Finding:
    text: str
    kind: Literal["info", "success", "warning"] = "info"


def units(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 or amount == int(amount) else f"{amount:.1f}"


def verdict(decision: Decision) -> str:
    labels, agreement = units(decision.erm_units), units(decision.em_units)
    if decision.rule == "no labels":
        reason = "there are no labels for ERM to learn from"
    elif decision.rule == "bound":
        reason = f"its error bound, {decision.bound:.2f}, is below the threshold τ = {decision.tau:g}"
    elif decision.verdict == "em":
        reason = f"the sources' agreement is worth {agreement} units, your labels only {labels}"
    else:
        reason = f"your labels are worth {labels} units, the sources' agreement {agreement}"
    return f"The paper's optimizer picks {METHOD_NAMES[decision.verdict]}: {reason}."


def flip(decision: Decision) -> str:
    needed = decision.flip_at
    if decision.verdict == "erm":
        return f"It picks ERM from {counted(needed, 'label')} on. You have {decision.labels:,}."
    return f"It would switch to ERM at {counted(needed, 'label')}, {needed - decision.labels:,} more than you have."


def unit_meaning(decision: Decision) -> str:
    unit = "one observation on a labelled object" if decision.per_claim else "one label"
    if decision.agreement is None:
        return f"A unit is {unit}. No two sources overlap, so agreement tells EM nothing."
    return (
        f"A unit is the information in {unit}. EM earns up to one for each "
        f"{'observation' if decision.per_claim else 'object'}, by how safe the vote would be if sources were "
        f"independent and right {percent(decision.average_accuracy)} of the time, as their agreement suggests."
    )


def bound(decision: Decision) -> str:
    if decision.bound is None:
        return f"The bound says nothing with fewer than {MIN_LABELS_FOR_BOUND} labels, so the units decide."
    stated = f"With {counted(decision.labels, 'label')} the bound is {decision.bound:.2f}"
    if decision.rule == "bound":
        return f"{stated}, below τ = {decision.tau:g}, so ERM is picked whatever the units say."
    return f"{stated}, not below τ = {decision.tau:g}, so the units decide."


def finding(result: Result, check: Check) -> Finding:
    """What the scores say of the optimizer's verdict."""
    scores, picked = check.firmest, result.decision.verdict
    if not scores:
        return Finding(too_few(result))
    other = "erm" if picked == "em" else "em"
    mine, theirs = scores[Entry(picked)], scores[Entry(other)]
    witness = f"Your {mine.count:,} labels" if scores is check.on_labels else f"The {mine.count:,} unrevealed labels"
    if theirs.beats(mine):
        gap = f"{METHOD_NAMES[other]} beats {METHOD_NAMES[picked]}"
        return Finding(f"{witness} contradict the optimizer: {gap}. {_WHY_MISLED[picked]}", "warning")
    if mine.beats(theirs):
        gap = f"{METHOD_NAMES[picked]} beats {METHOD_NAMES[other]}"
        return Finding(f"{witness} bear the optimizer out: {gap} by more than luck.", "success")
    if (mine.right == theirs.right).all():
        return Finding(f"{witness} cannot tell ERM from EM: both get the same ones right.")
    if mine.count >= PLENTY:
        return Finding(f"{witness} find ERM and EM about equal: a gap this small could be luck.")
    return Finding(f"{witness} are too few to tell ERM from EM: a gap this small could be luck.")


def too_few(result: Result) -> str:
    usable = len(random_labels(result))
    needs = f"Checking the verdict takes at least {FEWEST_LABELS} labels drawn at random, and you have {usable:,}."
    return " ".join(
        filter(None, ("Too few labels to tell.", needs, _taught(result), "An audit draws its labels at random."))
    )


def how_scored(result: Result) -> str:
    method = (
        f"Lines are 95% intervals. Each of your labels is scored by a fit that was not given it ({FOLDS}-fold "
        "cross-validation). Unrevealed labels are those of a truth file that no fit has been given."
    )
    return f"{method} {_taught(result)}".strip()


def in_use(result: Result, check: Check) -> Finding:
    """Which method gives the results and why, with a warning if another has been seen to do better."""
    used = Entry("auto" if result.method_used == "blend" else result.method_used)
    text = f"In use: {method_phrase(used.method)}, {_WHY_IN_USE.get(result.method, 'because you chose it')}."
    scores = check.firmest
    if used not in scores:
        return Finding(text)
    better = [method_phrase(entry.method) for entry, score in scores.items() if score.beats(scores[used])]
    if better:
        return Finding(f"{text} {capital(listing(better))} did clearly better in the check.", "warning")
    return Finding(f"{text} No method did clearly better in the check.")


def ranking(scores: Mapping[Entry, Score]) -> str:
    best, *close = unbeaten(scores)
    lead = f"{best.name} scores highest, {percent(scores[best].accuracy)} of {objects_scored(scores):,} labels"
    if close:
        return f"{lead}, but cannot be told from {listing([entry.name for entry in close], 'or')}."
    return f"{lead}, and beats each of the others by more than luck." if len(scores) > 1 else f"{lead}."


def _taught(result: Result) -> str:
    taught = len(result.truth) - len(random_labels(result))
    return f"Labels picked as hard cases ({taught:,}) train the methods, but would bias a score." if taught else ""
