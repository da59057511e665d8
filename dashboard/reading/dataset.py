"""The files of a project, read together."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pandas as pd

from dashboard.reading.files import File, Progress, refusal
from dashboard.reading.options import ReadOptions

Key: TypeAlias = str | tuple[str, str]
GUESS = ReadOptions()


@dataclass(frozen=True, eq=False)
class Dataset:
    observations: pd.DataFrame  # source, object, [attribute], value: categorical text
    truth: dict[Key, str]
    features: pd.DataFrame | None
    context: pd.DataFrame | None
    suggested_kinds: dict[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def counts(self) -> dict[str, Any]:
        claims = self.observations
        return {
            "observations": len(claims),
            "sources": claims["source"].nunique(),
            "objects": claims["object"].nunique(),
            "values": claims["value"].nunique(),
            "labels": len(self.truth),
        }

    def match_value(self, key: Key, typed: str) -> str:
        """The spelling that the claims use for a typed value."""
        spellings = {value.casefold(): value for value in self.observations["value"].cat.categories}
        return str(spellings.get(typed.strip().casefold(), typed.strip()))


def read_table(file: File) -> pd.DataFrame:
    try:
        return pd.read_csv(io.BytesIO(file.data), dtype=str, keep_default_na=False)
    except ValueError as error:
        raise refusal(file.name, "it is not a table", "Save it as CSV") from error


def read_features(file: File, options: ReadOptions = GUESS) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(file.data), dtype={"source": str})


def read_dataset(
    observations: Sequence[File],
    truth: File | None = None,
    features: File | None = None,
    objects: File | None = None,
    options: ReadOptions = GUESS,
    progress: Progress | None = None,
) -> Dataset:
    claims = pd.concat([read_table(file) for file in observations], ignore_index=True)
    if not {"source", "object", "value"} <= set(claims.columns):
        raise refusal(observations[0].name, "a column is missing", "Name them source, object and value")
    labels = read_table(truth) if truth else claims[:0]
    labels = labels[labels["object"].isin(claims["object"])]
    return Dataset(
        claims.filter(["source", "object", "attribute", "value"]).astype("category"),
        dict(zip(labels["object"], labels["value"], strict=True)),
        read_features(features, options) if features else None,
        read_table(objects).set_index("object") if objects else None,
    )
