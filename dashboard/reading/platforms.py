"""The exports of labelling platforms: how each is recognised, and which of its columns play which part."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.reading import names
from dashboard.reading.cells import cell_text, choice_set, embedded_json
from dashboard.reading.files import refusal
from dashboard.reading.label_studio import answer_in_cell
from dashboard.reading.layout import Layout, column_named, questions_among, repeats, variation, varying
from dashboard.reading.options import FILE_NAME
from dashboard.reading.table import Column, Table
from fusion_core.arrays import Bools

CROWDFLOWER_OWN: tuple[str, ...] = (
    "_unit_id",
    "_created_at",
    "_golden",
    "_id",
    "_missed",
    "_started_at",
    "_tainted",
    "_channel",
)
CROWDFLOWER_OWN += ("_trust", "_worker_id", "_country", "_region", "_city", "_ip")
LABEL_STUDIO_OWN: tuple[str, ...] = (
    "id",
    "annotator",
    "annotation_id",
    "created_at",
    "updated_at",
    "lead_time",
    "agreement",
)
LABEL_STUDIO_OWN += ("was_cancelled", "ground_truth")
UPLOAD_PREFIX = re.compile(r"^/data/upload/\d+/[0-9a-f]{8}-")  # Label Studio renames each upload
RESULT_CELL = re.compile(r'\[?\{"(choices|rating|taxonomy|number|start|x)":')
PRODIGY_OWN = {"accept", "answer", "options", "tokens", "spans", "user_input", "config", "versions", "sessions"}


@dataclass(frozen=True)
class Export:
    table: Table  # with its answers in plain cells
    layout: Layout
    unwanted: dict[str, Bools] = field(default_factory=dict)  # why -> the rows that carry no claim


def recognise(table: Table) -> str | None:
    def has(*wanted: str) -> bool:
        return len(_present(table, wanted)) == len(wanted)

    if has("HITId", "WorkerId") and _prefixed(table, "answer."):
        return "mturk"
    if has("ASSIGNMENT:worker_id"):
        return "toloka"
    if has("_unit_id", "_unit_state") or (has("_unit_id", "_worker_id") and (has("_tainted") or _prefixed(table, "_"))):
        return "crowdflower"
    if has("annotation_id", "annotator", "id", "lead_time"):
        return "label_studio"
    return "prodigy" if has("answer", "_input_hash") or has("answer", "_task_hash") else None


def _mturk(table: Table) -> Export:
    if packed := names.find(table.columns, "Answer.taskAnswers"):
        table = _with(table, _form_fields(table[packed]), without=[packed])
    table = _with_ticked_boxes(table)
    answers = _prefixed(table, "answer.")
    rates = _present(table, ["LifetimeApprovalRate"])
    table = _with(table, {name: table[name].map(_approval_rate) for name in rates})
    table = _with(table, {name: table[name].map(lambda text: _as_set(text, "|")) for name in answers})
    inputs = _prefixed(table, "input.")
    values = questions_among(table, answers)
    gold = names.named([name[6:] for name in inputs], "truth")
    layout = Layout(
        "mturk",
        column_named(table, "WorkerId"),
        (column_named(table, "HITId"),),
        values,
        gold={values[0]: column_named(table, f"Input.{gold}")} if gold and len(values) == 1 else {},
        context=tuple(name for name in inputs if name[6:] != gold),
        features=dict.fromkeys(_present(table, ["WorkTimeInSeconds", *rates]), True),
    )
    return Export(table, layout, {"rejected": _holds(table, "AssignmentStatus", "rejected")})


def _approval_rate(text: str) -> str:
    """`90% (9/10)` is 90, and a rate over no assignments is unknown."""
    return "" if "(0/0)" in text else text.partition("%")[0]


def _form_fields(packed: Column) -> dict[str, Column]:
    """Crowd HTML forms put all their answers in one cell, as JSON."""

    def fields(content: Any, prefix: str) -> Iterable[tuple[str, str]]:
        if isinstance(content, dict):
            return (pair for key, part in content.items() for pair in fields(part, f"{prefix}.{key}"))
        return [(prefix, choice_set(content) if isinstance(content, list) else cell_text(content))]

    forms = [embedded_json(text) for text in packed.texts.to_pylist()]
    answers = [dict(fields(form[0], "Answer")) if isinstance(form, list) and form else {} for form in forms]
    keys = dict.fromkeys(key for answer in answers for key in answer)
    return {key: packed.rewritten([answer.get(key, "") for answer in answers]) for key in keys}


def _with_ticked_boxes(table: Table) -> Table:
    """A column of true and false for each option (`Answer.mood.happy`) becomes one for the question."""
    questions: dict[str, list[str]] = {}
    for name in _prefixed(table, "answer."):
        if name.count(".") > 1 and table[name].isin(["true", "false", ""]).all():
            question, option = name.rsplit(".", 1)
            questions.setdefault("Answer.choice" if option == "on" else question, []).append(name)
    for question, boxes in questions.items():
        if len(boxes) > 1:
            options = [name.removesuffix(".on").rsplit(".", 1)[1] for name in boxes]
            ticks = [
                Column.constant(option, len(table)).blanked(~table[name].isin(["true"]))
                for name, option in zip(boxes, options, strict=True)
            ]
            table = _with(table, {question: Column.joined(ticks, "\n").map(_as_set)}, without=boxes)
    return table


def _toloka(table: Table) -> Export:
    inputs, values = _prefixed(table, "input:"), questions_among(table, _prefixed(table, "output:"))
    gold = {name: found for name in values if (found := names.find(table.columns, f"GOLDEN:{name[7:]}"))}
    features = {}
    if len(times := _present(table, ["ASSIGNMENT:started", "ASSIGNMENT:submitted"])) == 2:
        start, end = (pd.to_datetime(table[n].series(), errors="coerce", format="ISO8601", utc=True) for n in times)
        features["seconds a page"] = Column.of(list(map(cell_text, (end - start).dt.total_seconds().round())))
    layout = Layout(
        "toloka",
        column_named(table, "ASSIGNMENT:worker_id"),
        _present(table, ["ASSIGNMENT:task_id"]) or inputs,
        values,
        gold=gold,
        context=inputs,
        features=dict.fromkeys(features, True),
    )
    unwanted = {status: _holds(table, "ASSIGNMENT:status", status) for status in ("rejected", "expired", "skipped")}
    return Export(_with(table, features), layout, unwanted)


def _crowdflower(table: Table) -> Export:
    if not _present(table, ["_worker_id"]):
        problem = "it is an aggregated report, which no longer says who answered what"
        raise refusal(table.name, problem, "Download the job's full report")
    key = (column_named(table, "_unit_id"),)
    own = () if _prefixed(table, "_") else _present(table, CROWDFLOWER_OWN)
    free = [n for n in table.columns if n not in own and not re.match(r"_|.*[_ ]gold([_ ]reason)?$", n, re.IGNORECASE)]
    gold = {name: found for name in free if (found := names.find(table.columns, f"{name}_gold"))}
    differing = varying(table, free, key)
    values = questions_among(table, [name for name in free if name in gold or name in differing]) or _likeliest(
        table, free
    )
    retired = _holds(table, "_golden", "false")
    for name in values:
        # Lines in a gold cell are the boxes to tick or, for a single choice, answers that would each be accepted.
        has_boxes = any("\n" in text for text in table[name].distinct())
        table = _with(table, {name: table[name].map(_as_set)})
        if name in gold:
            answers = table[gold[name]].map(_as_set if has_boxes else lambda text: "" if "\n" in text.strip() else text)
            table = _with(table, {gold[name]: answers.blanked(retired)})
    layout = Layout(
        "crowdflower",
        column_named(table, "_worker_id"),
        key,
        values,
        gold=gold,
        context=tuple(name for name in free if name not in differing and not name.startswith("orig_")),
        # Trust is computed from the gold answers, so it would count them twice.
        features={name: "trust" not in name.lower() for name in _present(table, ["_channel", "_country", "_trust"])},
    )
    return Export(table, layout, {"tainted": _holds(table, "_tainted", "true")})


def _label_studio(table: Table) -> Export:
    source, task = column_named(table, "annotator"), column_named(table, "id")
    own = _present(table, LABEL_STUDIO_OWN)
    free = [name for name in table.columns if name not in own]
    key = _task_identity(table, task, free)
    if key != task:
        table = _with(table, {key: table[key].map(lambda text: UPLOAD_PREFIX.sub("", text))})
    free = [name for name in free if name != key]
    differing = varying(table, free, [key])
    marked = [name for name in free if name in differing or any(map(RESULT_CELL.match, table[name].distinct()[:20]))]
    answers = table.questions or marked or _likeliest(table, free)
    values = questions_among(table, answers)
    if not table.questions:
        table = _with(table, {name: table[name].map(answer_in_cell) for name in values})
    is_gold = _holds(table, "ground_truth", "true")
    gold = {name: f"{name} (ground truth)" for name in values if is_gold.any()}
    table = _with(table, {column: table[name].blanked(~is_gold) for name, column in gold.items()})
    layout = Layout(
        "label_studio",
        source,
        (key,),
        values,
        gold=gold,
        context=tuple(name for name in free if name not in answers),
        features=dict.fromkeys(_present(table, ["lead_time"]), True),
    )
    return Export(table, layout, {"cancelled": _holds(table, "was_cancelled", "true")})


def _task_identity(table: Table, task: str, free: list[str]) -> str:
    """Each project numbers its tasks anew, so between projects a task is known by its content."""
    if len(table.files.texts) == 1:
        return task
    tasks = repeats([table.files, table[task]])
    for name in sorted(free, key=lambda name: names.rank(name, "text") is None):
        content = table[name].map(lambda text: UPLOAD_PREFIX.sub("", text))
        tells_tasks_apart = repeats([table.files, content]) <= tasks + 0.02 and name not in table.questions
        if tells_tasks_apart and repeats([content]) > repeats([table.files, content]):
            return (
                name if variation(content, [table[task]]) or repeats([content]) > repeats([table[task]]) + 0.1 else task
            )
    return task


def _prodigy(table: Table) -> Export:
    if times := _present(table, ["_timestamp"]):
        table = table.take(np.argsort(pd.to_numeric(table[times[0]].series(), errors="coerce"), kind="stable"))
    rewrites: dict[str, Callable[[str], str]] = {
        "accept": lambda t: _as_set(t, ";"),
        "spans": _spans,
        "user_input": str,
    }
    manual = [name for name in rewrites if name in table.columns and not table[name].isin(["", "[]"]).all()]
    if "spans" in manual and "_view_id" in table.columns and table["_view_id"].isin(["ner", "pos"]).all():
        manual.remove("spans")  # there the span is the question
    table = _with(table, {name: table[name].map(rewrites[name]) for name in manual})
    # Without choices to make, the answer is whether a proposed label or span is right.
    labelled = not manual and "label" in table.columns and len(table["label"].distinct()) > 1
    hashes = ["_task_hash", "_input_hash"] if not manual and "spans" in table.columns else ["_input_hash", "_task_hash"]
    sources = [name for name in _present(table, ["_annotator_id", "_session_id"]) if not table[name].blank.all()]
    layout = Layout(
        "prodigy",
        sources[0] if sources else FILE_NAME,
        _present(table, hashes)[:1] or (column_named(table, "_input_hash"),),
        tuple(manual) or (column_named(table, "answer"),),
        attribute="label" if labelled else None,
        context=tuple(n for n in table.columns if not n.startswith("_") and n.split(".")[0] not in PRODIGY_OWN),
    )
    unwanted = {"ignored": _holds(table, "answer", "ignore")}
    return Export(table, layout, unwanted | ({"rejected": _holds(table, "answer", "reject")} if manual else {}))


def _spans(text: str) -> str:
    spans = [span for span in embedded_json(text) or [] if isinstance(span, dict)]
    return (
        choice_set(f"{span.get('start')}-{span.get('end')} {span.get('label', '')}" for span in spans) or "(no spans)"
    )


READERS: dict[str, Callable[[Table], Export]] = {
    "mturk": _mturk,
    "toloka": _toloka,
    "crowdflower": _crowdflower,
    "label_studio": _label_studio,
    "prodigy": _prodigy,
}


def _prefixed(table: Table, prefix: str) -> tuple[str, ...]:
    return tuple(name for name in table.columns if name.lower().startswith(prefix))


def _present(table: Table, wanted: Iterable[str]) -> tuple[str, ...]:
    return tuple(found for name in wanted if (found := names.find(table.columns, name)))


def _holds(table: Table, name: str, word: str) -> Bools:
    found = names.find(table.columns, name)
    return table[found].isin([word]) if found else np.zeros(len(table), bool)


def _with(table: Table, columns: dict[str, Column], without: Iterable[str] = ()) -> Table:
    dropped = set(without)
    return replace(table, columns={name: c for name, c in table.columns.items() if name not in dropped} | columns)


def _as_set(text: str, separator: str = "\n") -> str:
    return choice_set(text.split(separator)) if separator in text else text


def _likeliest(table: Table, columns: list[str]) -> tuple[str, ...]:
    """Where no two sources differ, the answer is the column named like one, or else the one with fewest texts."""
    filled = [name for name in columns if not table[name].blank.all()]
    named = names.named(filled, "value")
    filled.sort(key=lambda name: (names.rank(name, "text") is not None, len(table[name].texts)))
    return (named,) if named else tuple(filled[:1])
