"""What the readers of all platforms share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from dashboard.reading import names
from dashboard.reading.cells import choice_set
from dashboard.reading.layout import Layout
from dashboard.reading.table import Column, Table
from fusion_core.arrays import Bools


@dataclass(frozen=True)
class Export:
    table: Table  # with its answers in plain cells
    layout: Layout
    unwanted: dict[str, Bools] = field(default_factory=dict)  # why -> the rows that carry no claim


def prefixed(table: Table, prefix: str) -> tuple[str, ...]:
    return tuple(name for name in table.columns if name.lower().startswith(prefix))


def present(table: Table, wanted: Iterable[str]) -> tuple[str, ...]:
    return tuple(found for name in wanted if (found := names.find(table.columns, name)))


def holds(table: Table, name: str, word: str) -> Bools:
    found = names.find(table.columns, name)
    return table[found].isin([word]) if found else np.zeros(len(table), bool)


def with_columns(table: Table, columns: dict[str, Column], without: Iterable[str] = ()) -> Table:
    dropped = set(without)
    return replace(table, columns={name: c for name, c in table.columns.items() if name not in dropped} | columns)


def as_set(text: str, separator: str = "\n") -> str:
    return choice_set(text.split(separator)) if separator in text else text


def likeliest(table: Table, columns: list[str]) -> tuple[str, ...]:
    """Where no two sources differ, the answer is the column named like one, or else the one with fewest texts."""
    filled = [name for name in columns if not table[name].blank.all()]
    named = names.named(filled, "value")
    filled.sort(key=lambda name: (names.rank(name, "text") is not None, len(table[name].texts)))
    return (named,) if named else tuple(filled[:1])
