"""What the analyst may tell a fit, beyond the data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fusion_core.arrays import InputError

VALUE_KINDS = ("classes", "facts")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each field has a default that suits most data; `docs/python.md` explains them."""

    feature_kinds: Mapping[str, str] = field(default_factory=dict)
    value_kind: str | None = None
    grades: Sequence[Any] = ()
    open_world: bool = False
    exclude: Sequence[Any] = ()
    prior_accuracy: Mapping[Any, float] = field(default_factory=dict)
    tau: float = 0.1
    units_per_claim: bool = False
    l2: float | None = None
    l1: float = 0.0

    def __post_init__(self) -> None:
        if self.value_kind not in (None, *VALUE_KINDS):
            raise InputError(f"value_kind must be 'classes', 'facts' or None, not {self.value_kind!r}.")
        for name in ("grades", "exclude"):
            if isinstance(getattr(self, name), str):
                raise InputError(f"{name} must be a list, not the text {getattr(self, name)!r}.")
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for source, accuracy in self.prior_accuracy.items():
            if not 0 <= accuracy <= 1:
                raise InputError(f"The prior accuracy of {source!r} must be from 0 to 1, not {accuracy!r}.")
        for name in ("tau", "l1"):
            if not getattr(self, name) >= 0:
                raise InputError(f"{name} must be 0 or more, not {getattr(self, name)!r}.")
        if self.l2 is not None and not self.l2 > 0:
            raise InputError(f"l2 must be above 0, or None to choose it from the data, not {self.l2!r}.")

    def reads_like(self, other: Options) -> bool:
        """Whether the work that needs no labels is the same under both."""
        shaping = ("value_kind", "grades", "exclude", "prior_accuracy")
        return all(getattr(self, name) == getattr(other, name) for name in shaping)
