"""The columns of a table that are not in use, held against those that are."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.choice import Reading, ask
from crankscf.tables.columns import Column, Columns
from crankscf.tables.labels import Label

_NOTICED = 1.01
_ALIKE = 0.97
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


def ask_if_worse_twin(
    columns: Columns,
    readings: Sequence[Reading],
    curve: Array,
    is_twin: Callable[[Label, float, float], bool],
) -> None:
    """Ask about a column that was passed over for its words, but has the shape of ``curve`` and is worse.

    ``readings`` begin with the axis. ``is_twin`` gets a column's label, the ratio of the peaks, and the correlation.
    """
    used, file = readings[1], columns.table.file
    others = columns.others([reading.column.index for reading in readings])
    for other in [c for c in others if c.label.units_of(used.role.dimension) or not c.label.units][:_MOST_COMPARED]:
        values = values_beside(columns, other, used)
        comparable = np.ptp(values) and np.ptp(curve) and curve.max() > 0 and "force" not in other.label.tags
        if comparable and is_twin(other.label, values.max() / curve.max(), np.corrcoef(values, curve)[0, 1]):
            doubt = f"{other} has the shape of {used.role.title} and is worse, though its header names something else"
            advice = f' to pass it over; if it counts, head it "{used.role.quantity}" and name it'
            numbers = [reading.column.number for reading in readings[1:]]
            if len(numbers) > 1:
                advice = f", or a list of them,{advice}"
            ask(columns, [file.question(doubt, used.role.column_key, numbers, advice, other.number)])


def same_curve(least: float, most: float) -> Callable[[Label, float, float], bool]:
    """The twin of a smooth curve: it follows it closely, and its peak lies within these multiples of the curve's."""
    return lambda label, ratio, fit: least < ratio < most and fit > _ALIKE and not label.tags & {"limit", "scatter"}
