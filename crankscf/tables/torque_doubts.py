"""What a torque table's numbers, other columns and remarks say against the column that is read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.choice import Reading, ask
from crankscf.tables.columns import Column, Columns
from crankscf.tables.labels import Label
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import STATED_KIND, kinds
from crankscf.tables.text import split, to_number
from crankscf.tables.unused_columns import ask_if_worse_twin, values_beside

_TORQUE_RISE = 1.6
"""The most by which the hump of a full-load curve stands over both its ends."""
_SCATTER = 1.1
"""A dip or a peak of less than this ratio may be a measured curve's scatter."""
_ROUNDING = 1.02
_VIBRATORY = STATED_KIND - {"sum", "span"}
_ALIKE = 0.9
"""The correlation from which two columns show the same resonances."""
_FOLLOWERS = {"max", "stress", "motion", "pressure"}
"""What rises and falls with the amplitude, and is none."""
_IF_SO = ", but only if it does hold the amplitude of the summed wave"
_NO_LOAD = {"limit", "mean", "steady", "output", "range", "span", "rms", "other"}


def ask_if_contradicted(columns: Columns, readings: Sequence[Reading], speed: Array, amplitude: Array) -> None:
    """Ask where the numbers of another column speak against the amplitude that would be taken unasked.

    ``readings`` begin with the speed. Both arrays are in the file's order.
    """
    torque, order = readings[1], np.argsort(speed, kind="stable")
    tags, smooth = torque.column.label.tags, not _has_resonances(amplitude[order])
    for other in columns.others([reading.column.index for reading in readings]):
        label, values = other.label, columns.table.loose_numbers(other.index)
        may_vibrate = label.tags & {"stress", "motion", "scatter"} or label.units_of("torque")
        vibrates_alone = may_vibrate and smooth and _has_resonances(values[order])
        is_frequency = _in_hertz(label) and _is_multiple(values, speed) and 60 * values.max() > 1.4 * speed.max()
        if not tags & STATED_KIND and (vibrates_alone or _is_multiple(values, speed * amplitude)):
            doubt = f"by the numbers of {other}, {torque.column} may be the mean torque"
        elif "sum" not in tags and ("phase" in label.tags or is_frequency):
            doubt = f"{other} belongs to a single order, so {torque.column} may hold that order alone"
        else:
            continue
        ask(columns, [columns.table.file.question(doubt, "column", [torque.column.number], _IF_SO, other.number)])
    steps = np.diff(amplitude[order])
    if len(steps) > 2 and steps.min() < 0 < steps.max():  # A mean torque may rise with the speed as well.
        ask_if_worse_twin(columns, readings, amplitude, _is_twin)


def _is_multiple(values: Array, of: Array) -> bool:
    ratio = values[of > 0] / of[of > 0]
    return bool(len(ratio) > 2 and ratio.min() > 0 and ratio.max() < _ROUNDING * ratio.min() and np.ptp(values) > 0)


def _is_twin(label: Label, ratio: float, correlation: float) -> bool:
    """A damper's heat follows the resonances too, and a limit may. "Low damping" names a case of a like size."""
    is_torque = label.units or "other" not in label.tags or (label.unknown and ratio < 2)
    follows = label.tags & _FOLLOWERS or ("limit" in label.tags and "other" not in label.tags)
    return bool(is_torque and not follows and ratio > 1 and correlation > _ALIKE)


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
    for other in () if all("sum" in label.tags for label in labels) else columns.all:
        # Under bare numbers such as 4.5 stand orders.
        of_orders = lists_orders(other.label) or (labels[0].numbers and any(n % 1 == 0.5 for n in other.label.numbers))
        if of_orders and not kind:
            doubt = f"by {other}, {readings[1].column} may hold a single order"
            ask(columns, [columns.table.file.question(doubt, "kind", ["amplitude"], _IF_SO, other.number)])
        has_frequency = other.index not in taken and _in_hertz(other.label)
        if (of_orders or has_frequency or "phase" in other.label.tags) and not (named and kind):
            yield Note.review("table_may_be_one_order", file=name, column=number, header=other.header)
            return


def _is_mean(label: Label) -> bool:
    """Whether this is the header of the mean torque, so that the other torque is the vibration."""
    is_steady = bool(kinds(label) & {"mean", "steady"})
    return _may_be_torque(label) and is_steady and not label.tags & {"rms", "order", "limit", "scatter"}


def _may_be_torque(label: Label) -> bool:
    """Whether a header names no other quantity, by a word or by a unit."""
    return label.quantities <= {"torque"} and label.units == label.units_of("torque")


def lists_orders(label: Label) -> bool:
    """Whether this is the header of a column that gives each row's order."""
    return label.tags - {"plain", "counter", "vibratory"} == {"order"} and not label.numbered and not label.units


def _in_hertz(label: Label) -> bool:
    """A summed wave has no frequency."""
    return "speed" not in label.tags and any(unit.symbol == "Hz" for unit in label.units)


def _has_resonances(values: Array) -> bool:
    """Whether the values dip between two peaks, or have one peak that is too high for a full-load curve."""
    values = np.abs(values)
    walls = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
    return bool((walls > _SCATTER * values).any() or values.max() > _TORQUE_RISE * max(values[0], values[-1]))


def doubts_of_extremes(
    columns: Columns, extremes: Sequence[Reading], speed: Array, values: Array, named: bool
) -> Iterator[Note]:
    """At a resonance the minimum of a torque dips. At a mean torque's own hump both peak, but that is no resonance."""
    if len(np.unique(speed)) == len(speed) > 2 and all(map(_has_resonances, values)):
        rise, along = values[:, 1:-1] - np.maximum(values[:, :-2], values[:, 2:])
        if rise.max() > 0 and along[rise.argmax()] > 0:
            file, at = columns.table.file, float(speed[rise.argmax() + 1])
            high, low = (reading.column for reading in extremes)
            if not named:
                raise extremes_or_amplitudes(columns, high, low, f"{low} peaks with {high} at {at:g} rpm, so they")
            yield Note.review("table_minimum_rises", file=file.path.name, column=low.number, speed=at)


def extremes_or_amplitudes(columns: Columns, high: Column, low: Column, subject: str) -> InputError:
    """The question for two columns that may be either. ``subject`` begins its sentence."""
    file, doubt = columns.table.file, f"{subject} may be amplitudes, or the extremes of the torque over a cycle"
    return InputError(
        *file.question(doubt, "column", [high.number], " if they are amplitudes").problems,
        *file.question("if they are the extremes, one is the maximum", "max_column", [high.number]).problems,
        *file.question("the other is then the minimum", "min_column", [low.number]).problems,
    )


def wider_extremes(columns: Columns, readings: Sequence[Reading], highest: float) -> Iterator[Note]:
    """A maximum and a minimum beside the amplitude, half of whose difference is above ``highest`` in N·m."""
    torques = [c for c in columns.others([reading.column.index for reading in readings]) if _may_be_torque(c.label)]
    highs, lows = ([c for c in torques if kinds(c.label) & {"max", "min", "limit"} == {tag}] for tag in ("max", "min"))
    for high, low in zip(highs, lows, strict=False):
        swing = values_beside(columns, high, readings[1]) - values_beside(columns, low, readings[1])
        if swing.max() / 2 > _SCATTER * highest:
            text = f"{high.header} … {low.header}"
            yield Note.review("table_states_more", file=columns.table.file.path.name, text=text, highest=highest)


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
