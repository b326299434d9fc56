"""What a result has to say, as data. ``crankscf.texts`` puts it into words, in any language."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

Value = float | int | str
Severity = Literal["remark", "review", "not_checked"]


@dataclass(frozen=True)
class Phrase:
    """The key of a text in ``crankscf/texts`` and the values that fill it."""

    key: str
    values: dict[str, Value] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Note(Phrase):
    """A warning. Its severity says what it does to the verdict."""

    severity: Severity
    omitted: bool = field(default=False, compare=False, metadata={"hidden": True})

    @classmethod
    def remark(cls, key: str, /, **values: Value) -> Note:
        """Worth knowing. The verdict stays as it is."""
        return cls(key, values, severity="remark")

    @classmethod
    def omission(cls, key: str, /, **values: Value) -> Note:
        """A remark on something that the case does not ask to have checked. It is listed beside the verdict."""
        return cls(key, values, severity="remark", omitted=True)

    @classmethod
    def review(cls, key: str, /, **values: Value) -> Note:
        """An engineer must look at this before relying on a pass."""
        return cls(key, values, severity="review")

    @classmethod
    def not_checked(cls, key: str, /, **values: Value) -> Note:
        """Something was left out that could lower Q, so a pass holds only in part."""
        return cls(key, values, severity="not_checked")
