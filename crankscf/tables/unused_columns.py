"""The columns of a table that are not in use, held against those that are."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.choice import Reading
from crankscf.tables.columns import Column, Columns
from crankscf.tables.text import option

_NOTICED = 1.01
_ALIKE = 0.9
"""The correlation from which two columns may be curves of one quantity."""
_MOST_COMPARED = 25
"""Columns, each read by itself."""


def values_beside(columns: Columns, column: Column, used: Reading) -> Array:
    """An unused column in the unit of a case. If it states no unit, it has that of the column in use."""
    return (
        columns.table.loose_numbers(column.index) * (column.label.units_of(used.role.dimension) or [used.unit])[0].size
    )


def higher_unused(columns: Columns, rivals: Sequence[Column], used: Reading, highest: float) -> Iterator[Note]:
    """The rivals of a named column that exceed ``highest``, the peak of the columns in use."""
    for column in rivals:
        peak = float(values_beside(columns, column, used).max()) / (2 if column.label.tags & used.role.halved else 1)
        if peak > _NOTICED * highest > 0:
            name, percent = columns.table.file.path.name, 100 * (peak / highest - 1)
            yield Note.omission("column_unused", file=name, header=column.header, column=column.number, percent=percent)


def worse_twin(
    columns: Columns,
    readings: Sequence[Reading],
    curve: Array,
    worse: tuple[float, float],
    exempt: Collection[str] = (),
) -> list[Note]:
    """A column that was passed over for its words, but has the shape of ``curve`` and is worse. This needs no language.

    ``readings`` begin with the axis. ``worse`` is the range of the ratio of the peaks in which it is so, and may still
    be the same quantity. A column with an ``exempt`` tag follows the curve by its nature.
    """
    used, file = readings[1], columns.table.file
    others = columns.others([reading.column.index for reading in readings])
    alike = (c for c in others if c.label.units_of(used.role.dimension) or not c.label.units)
    tags = {"limit", "force", *exempt}
    for other in [c for c in alike if not c.label.tags & tags or c.label.tags >= {"limit", "other"}][:_MOST_COMPARED]:
        values = values_beside(columns, other, used)
        varied = np.ptp(values) and np.ptp(curve) and worse[0] * curve.max() < values.max() < worse[1] * curve.max()
        if varied and np.corrcoef(values, curve)[0, 1] > _ALIKE:
            numbers = [reading.column.number for reading in readings[1:]]
            named = option(file.key, used.role.column_key, numbers if len(numbers) > 1 else numbers[0])
            where = {"file": file.path.name, "header": other.header, "settings": named}
            return [Note.review("table_twin_unused", **where, column=other.number)]
    return []
