"""A table's columns, each with what its header says, and the statements around them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.tables.labels import AXES, Label, read_label, unit_label
from crankscf.tables.remarks import Remark, Statement, statements
from crankscf.tables.roles import Fit, Role, fit
from crankscf.tables.table import Table
from crankscf.tables.text import fold, is_number, option, to_number

Name = str | int | tuple[str | int, ...] | None
"""Columns as the user names them: one, several, or "all"."""
Finding = InputError | Note
"""A question that must be answered before a column is read, or a warning that goes with it."""
_MOST_CELLS = 200


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    label: Label
    unit_source: str
    """Where the units of ``label`` stand."""

    @property
    def number(self) -> int:
        return self.index + 1

    def __str__(self) -> str:
        return f"column {self.number}" + f' "{self.header[:80]}"' * bool(self.header)


@dataclass(frozen=True)
class Columns:
    table: Table
    all: Sequence[Column]
    numeric: Sequence[Column]
    statements: Sequence[Statement]

    def others(self, taken: Collection[int]) -> list[Column]:
        """The columns of numbers that are not in use."""
        return [column for column in self.numeric if column.index not in taken]

    def candidates(self, role: Role, taken: Collection[int] = ()) -> list[Column]:
        """Those of the ``others`` that are not understood to be something else."""
        return [column for column in self.others(taken) if fit(column.label, role)[0] <= Fit.DOUBTFUL]

    def named(self, name: Name, role: Role) -> list[int]:
        """The columns that a name stands for; none for "all", unless that is a header."""
        if name is None or (fold(str(name)) == "all" and "all" not in map(fold, self.table.headers)):
            return []
        return [self.table.index(entry, role.column_key) for entry in (name if isinstance(name, tuple) else (name,))]

    def disputed(self, column: Column, remark: Remark, setting: str, value: str) -> Note:
        """The warning that a header was followed, where a remark that is not wholly understood seems to differ."""
        file, text = self.table.file, remark.text.strip()[:80]
        settings = option(file.key, setting, value)
        return Note.review("table_disputed", file=file.path.name, column=column.number, text=text, settings=settings)

    def overruled(self, column: Column, text: object) -> Note:
        """The warning that a setting was followed, where this text of the file seems to say otherwise."""
        return Note.remark("table_overruled", file=self.table.file.path.name, column=column.number, text=str(text))


def label_columns(table: Table) -> Columns:
    """Read the headers and remarks of a table that was found by its numbers."""
    filled = [n for n in range(table.width) if any(is_number(row.cells[n]) for row in table.opening)]
    rows = list(table.rows()) if len(filled) < table.width and len(table.body) < 1_000_000 else []
    texts = {n: {row.cells[n]: row.line for row in rows} for n in range(table.width) if rows and n not in filled}
    filled += [n for n, cells in texts.items() if table.headers[n] and _holds_values(cells, table.subject)]
    columns: list[Column] = []
    for index in range(table.width):
        columns.append(_column(table, index, columns[-1].label if columns else None, len(filled)))
    said = statements([*table.remarks, *_remarks_in_cells(table, texts)], table.subject)
    return Columns(table, columns, [columns[index] for index in sorted(filled)], said)


def _column(table: Table, index: int, before: Label | None, count: int) -> Column:
    """``before`` is the label to its left, and ``count`` the number of columns of numbers."""
    header = table.layout.headers[index]
    label, source = read_label(f"{header.above} {header.name}", table.subject), "header"
    for cell, place in ((header.below, "unit_line"), *((s, "cell") for s in table.file.shown_units.get(index, ()))):
        extra = unit_label(cell, table.subject)
        label, source = label.joined(extra), place if extra.units and not label.units else source
    bare = not label.units and not label.unknown and label.tags <= {"place", "counter", "plain"}
    if bare and not label.numbered and count > 2 and _numbers_the_rows(table, index, "place" in label.tags):
        label = replace(label, tags={"counter"})
    elif bare and label.numbered and before and not before.tags & {*AXES, "other"}:
        # In "Cyl 1 [bar], 2, 3" the first header speaks for those after it.
        units = [unit for unit in before.units if unit.dimension in ("torque", "pressure", "hardness")]
        if before.numbered or units:
            words = [*dict.fromkeys(before.words * before.numbered + label.words)]
            label, source = replace(before if before.numbered else label, units=units, words=words), "neighbour"
    return Column(index, header.text, label, source)


def _numbers_the_rows(table: Table, index: int, is_place: bool) -> bool:
    """Whether a column headed "Cycle", or the only one with no header, just counts."""
    first = [to_number(row.cells[index], table.decimal) for row in table.opening]
    if not is_place:
        counts = len(first) > 1 and first in (list(range(len(first))), list(range(1, len(first) + 1)))
        return counts and not table.headers[index] and any(table.headers)
    if any(value is None or value % 1 for value in first):
        return False
    # The first rows do not tell: a pressure curve may open with the same whole number in all of them.
    values = table.loose_numbers(index)
    return not (values % 1).any() and bool(np.isin(np.diff(values), (0, 1)).all() or values.max() <= 20)


def _holds_values(cells: Collection[str], subject: str) -> bool:
    """Whether a column of words has values that begin below the first rows, or that carry their unit."""
    cells = [cell for cell in cells if re.match(r"[-+±]?\d", cell)][:_MOST_CELLS]
    labels = (read_label(cell, subject, True) for cell in cells)
    loads = (unit for label in labels if not label.tags and not label.unknown for unit in label.figures)
    return any(map(is_number, cells)) or any(u.multiplier and u.dimension in ("torque", "pressure") for u in loads)


def _remarks_in_cells(table: Table, texts: dict[int, dict[str, int]]) -> list[Remark]:
    """A column of words may give a unit for each row, or one kind for all. An empty column's header is a remark."""
    lines: dict[str, int] = {}
    for index, cells in texts.items():
        if not any(cells):
            lines[table.headers[index]] = max(table.layout.header_lines, default=0) + 1
        for cell, line in list(cells.items())[:_MOST_CELLS]:
            label = read_label(cell, table.subject, True)
            if len(cells) == 1 or (label.units and not label.unknown):
                lines[cell] = line
    return [Remark(text, "cell", line) for text, line in lines.items() if text]
