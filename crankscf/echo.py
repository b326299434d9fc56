"""What was read from a table, so that its user can check it."""

from __future__ import annotations

from dataclasses import dataclass, field

from crankscf.notes import Note


@dataclass(frozen=True)
class ColumnEcho:
    """How one column of a table was read."""

    quantity: str
    number: int
    """Counted from 1."""
    header: str
    unit: str = ""
    """With its multiplier, as in "10 N·m"."""
    unit_source: str = ""
    """header, unit_line, neighbour, banner, footer, comment, cell, sheet, given or default."""
    kind: str = ""
    """amplitude, range, max or min, where the quantity has kinds."""


@dataclass(frozen=True)
class GoverningRow:
    """The value of a table that counts, in the units of a case, and where it stands in the file."""

    what: str
    value: float
    at: float | None
    """Its speed, crank angle or hardness."""
    lines: tuple[int, ...]
    """Two, if the value lies between rows."""
    column: int


@dataclass(frozen=True)
class TableEcho:
    """What was read from a table, so that its user can check it."""

    key: str
    file: str
    sheet: str | None
    columns: tuple[ColumnEcho, ...]
    rows: int
    first_line: int
    last_line: int
    governing: GoverningRow | None = None
    notes: tuple[Note, ...] = field(default=(), compare=False, metadata={"hidden": True})
    """Doubts about the file; a result holds them among its warnings."""
