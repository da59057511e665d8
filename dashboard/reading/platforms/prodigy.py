"""Prodigy's annotations."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from dashboard.reading.cells import choice_set, embedded_json
from dashboard.reading.layout import Layout, column_named
from dashboard.reading.options import FILE_NAME
from dashboard.reading.platforms.export import Export, as_set, holds, present, with_columns
from dashboard.reading.table import Table

PRODIGY_OWN = {"accept", "answer", "options", "tokens", "spans", "user_input", "config", "versions", "sessions"}


def read_prodigy(table: Table) -> Export:
    if times := present(table, ["_timestamp"]):
        table = table.take(np.argsort(pd.to_numeric(table[times[0]].series(), errors="coerce"), kind="stable"))
    rewrites: dict[str, Callable[[str], str]] = {
        "accept": lambda t: as_set(t, ";"),
        "spans": _spans,
        "user_input": str,
    }
    manual = [name for name in rewrites if name in table.columns and not table[name].isin(["", "[]"]).all()]
    if "spans" in manual and "_view_id" in table.columns and table["_view_id"].isin(["ner", "pos"]).all():
        manual.remove("spans")  # there the span is the question
    table = with_columns(table, {name: table[name].map(rewrites[name]) for name in manual})
    # Without choices to make, the answer is whether a proposed label or span is right.
    labelled = not manual and "label" in table.columns and len(table["label"].distinct()) > 1
    hashes = ["_task_hash", "_input_hash"] if not manual and "spans" in table.columns else ["_input_hash", "_task_hash"]
    sources = [name for name in present(table, ["_annotator_id", "_session_id"]) if not table[name].blank.all()]
    layout = Layout(
        "prodigy",
        sources[0] if sources else FILE_NAME,
        present(table, hashes)[:1] or (column_named(table, "_input_hash"),),
        tuple(manual) or (column_named(table, "answer"),),
        attribute="label" if labelled else None,
        context=tuple(n for n in table.columns if not n.startswith("_") and n.split(".")[0] not in PRODIGY_OWN),
    )
    unwanted = {"ignored": holds(table, "answer", "ignore")}
    return Export(table, layout, unwanted | ({"rejected": holds(table, "answer", "reject")} if manual else {}))


def _spans(text: str) -> str:
    spans = [span for span in embedded_json(text) or [] if isinstance(span, dict)]
    return (
        choice_set(f"{span.get('start')}-{span.get('end')} {span.get('label', '')}" for span in spans) or "(no spans)"
    )
