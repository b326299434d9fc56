"""What is known of one column, and what is still to be asked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from crankscf.tables.labels import Label
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import Role
from crankscf.tables.units import Unit


@dataclass(frozen=True)
class Column:
    number: int
    """From 0."""
    header: str
    label: Label
    unit_source: str
    """Where the units of ``label`` stand."""

    def __str__(self) -> str:
        return f"column {self.number + 1}" + f' "{self.header[:80]}"' * bool(self.header)


@dataclass(frozen=True)
class Question:
    doubt: str
    """A sentence, without its full stop."""
    answer: str
    """The setting that settles it."""


@dataclass
class Meaning:
    """What one column holds. It counts only if no question is left."""

    column: Column
    role: Role
    unit: Unit
    unit_source: str = "default"
    kind: str = ""
    unasked: bool = False
    questions: list[Question] = field(default_factory=list)
    overruled: list[str] = field(default_factory=list)
    """Remarks that seem to say otherwise than the user's settings."""

    @property
    def factor(self) -> float:
        """From a cell to the quantity that is wanted, in the unit of a case."""
        return self.unit.size / (2 if self.kind == "range" else 1)


@dataclass(frozen=True)
class Context:
    """All that a file says beside one column's header."""

    source: str
    key: str
    statements: Sequence[Statement]
    columns: Sequence[Column]
