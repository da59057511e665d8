"""From candidates' probabilities to one answer an object, and to each source's record."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fusion_core.arrays import Floats, Sums, Table, sum_by
from fusion_core.block import OTHER, UNLABELLED, Block
from fusion_core.labels import Labels
from fusion_core.model import Model

TIE = 0.96  # A runner-up at least this many times as likely as the answer makes a tie: 0.49 against 0.51.


@dataclass(frozen=True, eq=False)
class Fit:
    """A model of one attribute, and what to answer where "no source is right" is the likeliest."""

    model: Model
    sources: int
    open_world: bool = False
    silent_value: Any = None


@dataclass(frozen=True, eq=False)
class Record(Sums):
    hits: Floats  # (sources,) right claims, in expectation
    variance: Floats  # (sources,) of that count


@dataclass(frozen=True, eq=False)
class Settled:
    probability: Floats  # (candidates,) by the model, even where there is a label
    table: Table
    record: Record


def settle(fit: Fit, block: Block) -> Settled:
    return settle_on(block.softmax(fit.model.scores(block)), fit, block)


def settle_on(probability: Floats, fit: Fit, block: Block) -> Settled:
    """The likeliest value wins. Of equally likely ones, a claimed value does, and then the one that sorts first."""
    eligible = probability.copy()
    if not (block.classes or fit.open_world or fit.silent_value is not None):
        eligible[block.value == OTHER] = -1
    eligible[block.votes == 0] -= 1e-8
    best = block.first_of(block.leading(eligible))
    confidence = probability[best]
    eligible[best] = -1
    most_votes = block.leading(block.votes.astype(float))
    value = block.name(best)
    if fit.silent_value is not None:
        value = np.where(block.value[best] == OTHER, np.array(fit.silent_value, dtype=object), value)
    table = {
        "value": value,
        "confidence": confidence,
        "labelled": np.zeros(block.objects, dtype=bool),
        "tie": block.peak(eligible) >= TIE * confidence,
        "vote": block.name(np.where(most_votes[best], best, block.first_of(most_votes))),
        "overruled": ~most_votes[best],
        "observations": block.size.copy(),
        "distinct": block.distinct.copy(),
        "unclaimed": block.total(probability * (block.votes == 0)),
    }
    return Settled(probability, table, record_of(probability, fit.sources, block))


def record_of(probability: Floats, sources: int, block: Block) -> Record:
    right = probability.take(block.candidate)
    return Record(sum_by(block.source, right, sources), sum_by(block.source, right * (1 - right), sources))


def with_labels(record: Record, probability: Floats, labels: Labels) -> Record:
    """The record, with the labels in place of the `probability` of their block's candidates."""
    sources = len(record.hits)
    guessed = record_of(probability, sources, labels.block)
    return Record(record.hits - guessed.hits + labels.hits(sources), np.maximum(record.variance - guessed.variance, 0))


def apply_labels(table: Table, labels: Labels) -> None:
    """Write the labels over the answers, in a table with a row for each object that `labels.rows` counts."""
    block, rows = labels.block, labels.rows
    if not len(labels):
        return
    votes = np.where(labels.target == UNLABELLED, 0, block.votes[labels.target])
    if table["value"].dtype != labels.values.dtype and (votes == 0).any():
        table["value"] = table["value"].astype(object)
    table["value"][rows[votes > 0]] = block.name(labels.target[votes > 0])
    table["value"][rows[votes == 0]] = labels.values[votes == 0]
    table["confidence"][rows], table["labelled"][rows], table["tie"][rows] = 1, True, False
    table["overruled"][rows] = overruled = votes < block.peak(block.votes.astype(float))
    table["vote"][rows[~overruled]] = table["value"][rows[~overruled]]
    table["unclaimed"][rows] = votes == 0


def stack(tables: list[Table]) -> Table:
    """One table with the rows of several. Columns of different types keep their items as they are."""
    stacked = {}
    for title in tables[0]:
        columns = [table[title] for table in tables]
        alike = len({column.dtype for column in columns}) == 1
        stacked[title] = np.concatenate(columns, dtype=None if alike else object)
    return stacked
