"""The columns of a table that are not in use, held against those that are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from crankscf.errors import InputError
from crankscf.inputs.meaning import Column, Meaning
from crankscf.inputs.table import Table
from crankscf.inputs.text import to_number
from crankscf.loadcases.engine import Array
from crankscf.notes import Note

_NOTICED = 1.01


def higher_unused(table: Table, rivals: Sequence[Column], used: Meaning, highest: float) -> Iterator[Note]:
    """The rivals that exceed ``highest``, the peak of the columns in use, in the unit of a case."""
    role = used.role
    for column in rivals:
        size = (column.label.units_of(role.dimension) or [used.unit])[0].size
        peak = float(loose_numbers(table, column).max()) * size / (2 if column.label.tags & role.halved else 1)
        if peak > _NOTICED * highest > 0:
            where = {"file": table.file.path.name, "header": column.header}
            yield Note("column_unused", {**where, "column": column.number + 1, "percent": 100 * (peak / highest - 1)})


def loose_numbers(table: Table, column: Column) -> Array:
    """A cell that holds no number counts as 0."""
    try:
        return np.asarray(table.numbers(column.number)[1])
    except InputError:
        return np.array([to_number(row.cells[column.number], table.decimal) or 0.0 for row in table.rows()])
