"""What a torque table's numbers, other columns and remarks say against the column that is read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.choice import Reading
from crankscf.tables.columns import Column, Columns
from crankscf.tables.labels import Label
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import STATED_KIND, kinds
from crankscf.tables.text import split, to_number

_TORQUE_RISE = 1.6
"""The most by which the hump of a full-load curve stands over both its ends."""
_SCATTER = 1.1
"""A dip or a peak of less than this ratio may be a measured curve's scatter."""
_ROUNDING = 1.02
_VIBRATORY = STATED_KIND - {"sum", "span"}
_NO_LOAD = {"limit", "mean", "steady", "output", "range", "span", "rms", "other"}


def doubts_of_kind(
    columns: Columns, readings: Sequence[Reading], amplitude: Array, named: bool, kind: str | None
) -> Iterator[Note]:
    """Signs of a mean torque or of a single order, until the user has ``named`` the column and given its ``kind``.

    ``readings`` begin with the speed, in whose order the amplitudes are.
    """
    labels, name = [reading.column.label for reading in readings[1:]], columns.table.file.path.name
    number, taken = readings[1].column.number, [reading.column.index for reading in readings]
    tags, smooth = {tag for label in labels for tag in label.tags}, not _has_resonances(amplitude)
    others = [column.label for column in columns.others(taken) if not _is_mean(column.label)]
    # Beside a power, a bare "torque" is the engine's mean torque, whatever its shape.
    beside = any(smooth or "other" in label.tags or label.units_of("other") for label in others)
    told = (
        kind or len(others) < len(columns.others(taken)) or any(s.label.tags & _VIBRATORY for s in columns.statements)
    )
    bare = not tags & _VIBRATORY and readings[1].kind == "amplitude"
    if bare and ((smooth and not told) or (beside and not named and "sum" not in tags)):
        yield Note.review("table_may_be_mean", file=name, column=number)
    signs = [other for other in columns.all if _is_of_one_order(other, labels[0], other.index in taken)]
    if signs and not (named and kind) and not all("sum" in label.tags for label in labels):
        yield Note.review("table_may_be_one_order", file=name, column=number, header=signs[0].header)


def _is_mean(label: Label) -> bool:
    """Whether this is the header of the mean torque, so that the other torque is the vibration."""
    of_torque = label.quantities <= {"torque"} and label.units == label.units_of("torque")
    return (
        of_torque and bool(kinds(label) & {"mean", "steady"}) and not label.tags & {"rms", "order", "limit", "scatter"}
    )


def lists_orders(label: Label) -> bool:
    """Whether this is the header of a column that gives each row's order."""
    return label.tags - {"plain", "counter", "vibratory"} == {"order"} and not label.numbered and not label.units


def _is_of_one_order(column: Column, torque: Label, in_use: bool) -> bool:
    """A summed wave has no order, phase or frequency. Under bare numbers such as 4.5 stand orders."""
    label = column.label
    in_hertz = not in_use and "speed" not in label.tags and any(unit.symbol == "Hz" for unit in label.units)
    halves = torque.numbers and any(number % 1 == 0.5 for number in label.numbers)
    return bool(lists_orders(label) or "phase" in label.tags or in_hertz or halves)


def _has_resonances(values: Array) -> bool:
    """Whether the values dip between two peaks, or have one peak that is too high for a full-load curve."""
    values = np.abs(values)
    walls = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
    return bool((walls > _SCATTER * values).any() or values.max() > _TORQUE_RISE * max(values[0], values[-1]))


def doubts_of_extremes(columns: Columns, low: Reading, speed: Array, highs: Array, lows: Array) -> Iterator[Note]:
    """At a resonance the minimum of a torque dips. At a mean torque's own hump both peak, but that is no resonance."""
    if len(np.unique(speed)) == len(speed) > 2 and _has_resonances(highs) and _has_resonances(lows):
        rise, along = (values[1:-1] - np.maximum(values[:-2], values[2:]) for values in (highs, lows))
        if rise.max() > 0 and along[rise.argmax()] > 0:
            name, at = columns.table.file.path.name, float(speed[rise.argmax() + 1])
            yield Note.review("table_minimum_rises", file=name, column=low.column.number, speed=at)


def higher_in_remarks(columns: Columns, readings: Sequence[Reading], highest: float) -> Iterator[Note]:
    """A row that was made a comment, or a summary such as "Maximum: 12400 Nm", above ``highest`` in N·m."""
    for said in columns.statements:
        if max([0.0, *_in_row(columns, said, readings), *_in_summary(said, readings[1])]) > _ROUNDING * highest:
            text = said.remark.text.strip()[:80]
            yield Note.review("table_states_more", file=columns.table.file.path.name, text=text, highest=highest)
            return


def _in_row(columns: Columns, said: Statement, readings: Sequence[Reading]) -> list[float]:
    """A line among or under the rows that has a torque in its place, or is the row of a second table."""
    table, below = columns.table, said.remark.source == "footer"
    cells = [to_number(c, table.decimal) for c in split(said.remark.text.lstrip("#%/ \t"), table.layout.separator)]
    if said.label.tags & {"sum", "limit", "mean", "counter", "other"} or cells.count(None) > 1:
        return []
    if len(cells) == table.width and (below or cells[readings[0].column.index] is not None):
        return [(cells[torque.column.index] or 0.0) * torque.factor for torque in readings[1:]]
    return [n * readings[1].factor for n in cells if n is not None][1:] if below and len(cells) > table.width else []


def _in_summary(said: Statement, torque: Reading) -> list[float]:
    """Above the table, a "max torque" is as likely the engine's; there only an amplitude counts."""
    label = said.label
    peak = label.tags & {"max", "peak", "resonance"} and said.remark.source in ("footer", "comment")
    if not (peak or label.tags & STATED_KIND) or kinds(label) & _NO_LOAD or label.unknown:
        return []
    amounts = [figure for figure in label.figures if figure.multiplier]
    if peak and not amounts and len(label.numbers) == 1 and label.quantities <= {"torque"}:
        return [label.numbers[0] * torque.factor]
    return [amount.size for amount in amounts if amount.dimension == "torque"]
