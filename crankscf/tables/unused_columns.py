"""The columns of a table that are not in use, held against those that are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.columns import Columns
from crankscf.tables.meaning import Column, Meaning, Question
from crankscf.tables.table import Table
from crankscf.tables.text import option, to_number

_NOTICED = 1.01
_TWINS = 0.97
"""The correlation from which two columns are curves of one quantity."""
_MOST_TWINS = 25
"""Columns, each read by itself."""


def higher_unused(table: Table, rivals: Sequence[Column], used: Meaning, highest: float) -> Iterator[Note]:
    """The rivals that exceed ``highest``, the peak of the columns in use, in the unit of a case."""
    role = used.role
    for column in rivals:
        size = (column.label.units_of(role.dimension) or [used.unit])[0].size
        peak = float(loose_numbers(table, column).max()) * size / (2 if column.label.tags & role.halved else 1)
        if peak > _NOTICED * highest > 0:
            where = {"file": table.file.path.name, "header": column.header}
            yield Note.omission("column_unused", **where, column=column.number + 1, percent=100 * (peak / highest - 1))


def ask_for_twins(columns: Columns, found: Sequence[Meaning], axis: Meaning, worse: tuple[float, float]) -> None:
    """Ask if a column that was passed over for its words has the shape of those chosen, and is worse than they are.

    ``worse`` is the range of the ratio of their peaks in which it is so, and may still be the same quantity.
    """
    role, table = found[0].role, columns.table
    used = {meaning.column.number for meaning in (axis, *found)}
    labelled = (columns.all[number] for number in columns.filled if number not in used)
    others = [c for c in labelled if c.label.units_of(role.dimension) or not c.label.units]
    others = [column for column in others if not column.label.tags & {"limit", "scatter", "force"}][:_MOST_TWINS]
    if not others:
        return
    curves = [loose_numbers(table, meaning.column) * meaning.factor for meaning in found]
    chosen = (max if worse[0] > 1 else min)(curves, key=np.max)
    for other in others:
        values = loose_numbers(table, other) * (other.label.units_of(role.dimension) or [found[0].unit])[0].size
        if len(values) != len(chosen) or not worse[0] * chosen.max() < values.max() < worse[1] * chosen.max():
            continue
        if np.ptp(values) and np.ptp(chosen) and np.corrcoef(values, chosen)[0, 1] > _TWINS:
            numbers = [meaning.column.number + 1 for meaning in found]
            named = f"{option(table.key, role.column_key)} = {numbers if len(numbers) > 1 else numbers[0]}"
            side = "higher" if worse[0] > 1 else "lower"
            doubt = f"{other} has the shape of {role.title} and is {side}, though by its header it is something else"
            columns.ask([Question(doubt, f'{named} to pass it over; if it counts, head it "{role.quantity}"')])


def loose_numbers(table: Table, column: Column) -> Array:
    """A cell that holds no number counts as 0."""
    try:
        return np.asarray(table.numbers(column.number)[1])
    except InputError:
        return np.array([to_number(row.cells[column.number], table.decimal) or 0.0 for row in table.rows()])
