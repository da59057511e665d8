"""Toloka's assignments."""

from __future__ import annotations

import pandas as pd

from dashboard.reading import names
from dashboard.reading.cells import cell_text
from dashboard.reading.layout import Layout, column_named, questions_among
from dashboard.reading.platforms.export import Export, holds, prefixed, present, with_columns
from dashboard.reading.table import Column, Table


def read_toloka(table: Table) -> Export:
    inputs, values = prefixed(table, "input:"), questions_among(table, prefixed(table, "output:"))
    gold = {name: found for name in values if (found := names.find(table.columns, f"GOLDEN:{name[7:]}"))}
    features = {}
    if len(times := present(table, ["ASSIGNMENT:started", "ASSIGNMENT:submitted"])) == 2:
        start, end = (pd.to_datetime(table[n].series(), errors="coerce", format="ISO8601", utc=True) for n in times)
        features["seconds a page"] = Column.of(list(map(cell_text, (end - start).dt.total_seconds().round())))
    layout = Layout(
        "toloka",
        column_named(table, "ASSIGNMENT:worker_id"),
        present(table, ["ASSIGNMENT:task_id"]) or inputs,
        values,
        gold=gold,
        context=inputs,
        features=dict.fromkeys(features, True),
    )
    unwanted = {status: holds(table, "ASSIGNMENT:status", status) for status in ("rejected", "expired", "skipped")}
    return Export(with_columns(table, features), layout, unwanted)
