"""A table of vibratory torque against engine speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array
from crankscf.loadcases.torque import TorqueCurve, TorqueRecord
from crankscf.notes import Note
from crankscf.tables.columns import Columns, Name, Wish
from crankscf.tables.labels import read_label
from crankscf.tables.meaning import Column, Meaning, Question
from crankscf.tables.roles import STATED_KIND, Fit, Role, claims, fit, kinds
from crankscf.tables.stated_peak import higher_in_remarks
from crankscf.tables.table import read_table
from crankscf.tables.text import option, to_number
from crankscf.tables.torque_doubts import doubts_by_numbers
from crankscf.tables.torque_shape import has_resonances, minimum_follows
from crankscf.tables.units import SPEED, TORQUE
from crankscf.tables.unused_columns import higher_unused

_SUMMED = "the rule needs the amplitude of the summed wave, half of its maximum less its minimum (1.3.2-1)"
_ONE_ORDER = f"holds single orders, whose sum depends on their phases; {_SUMMED}"
_STRESS = "is a stress, not a torque; multiply it by the polar modulus of the section for which it was calculated"
NO_TORQUE = {
    "rms": f"is an RMS value, which fixes the amplitude of a pure sine only; {_SUMMED}",
    "order": _ONE_ORDER,
    "stress": _STRESS,
    "in pressure": _STRESS,
    "in angle": "is an angle, not a torque; multiply the twist by the stiffness",
    "motion": "is a motion, not a torque; multiply the twist by the stiffness",
    "in share": "is a percentage, not a torque; convert it",
    "limit": "is a limit, not a load",
    "mean": f"is the mean torque; {_SUMMED}",
    "scatter": "is a scatter, not a load",
}
_SPEED = Role(
    "speed", "the engine speed", "speed", SPEED, "rpm", "speed_column", "speed_unit",
    never={"in share": "is a percentage; give the speeds in rpm"}, is_axis=True, scaled_by_remarks=False,
)  # fmt: skip
_AMPLITUDE = Role(
    "torque", "the torque amplitude", "torque", TORQUE, "N·m", "column", "unit", "kind",
    never=NO_TORQUE | {"min": f"is a minimum; {_SUMMED}", "steady": f"is a steady torque; {_SUMMED}"},
    doubtful=frozenset({"max", "output", "firing", "resonance"}),
    halved=frozenset({"range", "span"}), unclear=frozenset({"delta", "averaged"}),
    suspect=frozenset({"mean", "steady", "limit", "min"}), known_by_unit=True,
)  # fmt: skip
_NO_EXTREME = NO_TORQUE | dict.fromkeys(("range", "span"), "is a range, not an extreme; name it as column")
_MAX = Role("torque", "the maximum", "torque", TORQUE, "N·m", "max_column", "unit", never=_NO_EXTREME)
_MIN = replace(_MAX, title="the minimum", column_key="min_column")
_ANY = replace(_MAX, never={tag: why for tag, why in NO_TORQUE.items() if tag != "mean"})


def read_torque(
    path: Path,
    *,
    unit: str | None = None,
    kind: str | None = None,
    speed_column: str | int | None = None,
    speed_unit: str | None = None,
    column: Name = None,
    max_column: str | int | None = None,
    min_column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "loads.torque_table",
) -> TorqueRecord:
    """Read amplitudes, ranges, or maxima and minima, against speed. Of several columns the largest counts."""
    table = read_table(path, "torque", sheet=sheet, decimal=decimal, key=key)
    if (max_column is None) != (min_column is None) or (column is not None and max_column is not None):
        raise InputError(f"{key} takes either column, or max_column with min_column")
    columns = Columns(table)
    speeds = columns.axis(_SPEED, Wish(speed_column, speed_unit), _AMPLITUDE, column or max_column)
    taken = [speeds.column.number]
    unasked = column is None and max_column is None
    if unasked:
        max_column, min_column = _extremes(columns, taken)
    if max_column is None:
        torques = _amplitudes(columns, Wish(column, unit, kind), taken)
    else:
        torques = _named_extremes(columns, Wish(max_column, unit, kind), Wish(min_column, unit), taken)
    lines, speed, *cells = table.every_row(*taken, *(torque.column.number for torque in torques))
    speed, values = speed * speeds.factor, np.array(cells) * [[torque.factor] for torque in torques]
    each = values if max_column is None else (values[:1] - values[1:]) / 2
    _check_orders(columns, torques, speed, kind)
    if column is None and max_column is None:
        columns.ask(list(doubts_by_numbers(columns, speeds, torques[0], speed, values[0], speed_column is None))[:1])
    _check(speed, each.min(axis=0), max_column is not None, table.source, key)
    notes = list(higher_in_remarks(columns, speeds, torques, values))
    if max_column is not None:
        notes += _doubt_of_extremes(columns, torques, minimum_follows(speed, values[0], values[1]), unasked)
    elif kind is None and not _says_vibratory(columns, torques) and not has_resonances(speed, each.max(axis=0)):
        notes.append(Note.review("table_may_be_mean", file=path.name, column=torques[0].column.number + 1))
    if column is not None:
        rivals = _rivals(columns, [*taken, *(torque.column.number for torque in torques)], torques[0].column)
        notes += higher_unused(table, rivals, torques[0], float(values.max()))
    amplitude, order = each.max(axis=0), np.argsort(speed, kind="stable")
    numbers = np.array([torque.column.number + 1 for torque in torques])[each.argmax(axis=0)]
    return TorqueRecord(
        TorqueCurve(speed[order], amplitude[order]),
        unit or torques[0].unit.name,
        table.file.digest,
        max(float(np.abs(values).max()), _largest_beside(columns, speeds, torques, amplitude)),
        columns.echo([speeds, *torques], lines, notes),
        lines[order],
        numbers[order],
    )


def _amplitudes(columns: Columns, wish: Wish, taken: list[int]) -> list[Meaning]:
    found = columns.candidates(_AMPLITUDE, taken)
    if wish.name is None and any(column.label.tags & STATED_KIND for column in found):
        found = [column for column in found if not _is_crest(columns, column)]
    # The vibration may stand in a column that cannot serve, or in one that the user passed over.
    beside = [
        c
        for c in columns.all
        if c.label.tags & {"rms", "order", "amplitude", "vibratory"} and c.label.tags != {"order"}
    ]
    bare = beside and len(found) == 1 and not found[0].label.tags & STATED_KIND
    doubt = f"may be the mean torque, since the vibration stands in {beside[0]}" if bare else ""
    chosen = columns.choose(
        _AMPLITUDE, wish, found, taken, doubt=doubt, together=lambda rivals: _together(columns, rivals)
    )
    if len(chosen) == 1 and not chosen[0].column.label.tags & STATED_KIND:
        chosen[0].overruled += [str(column) for column in beside if column in found][:1]
    return chosen


def _says_vibratory(columns: Columns, torques: list[Meaning]) -> bool:
    """Whether the file says so, or has the mean torque in another column."""
    if any(kinds(column.label) & {"mean", "steady"} for column in columns.candidates(_ANY)):
        return True
    labels = [*(torque.column.label for torque in torques), *(said.label for said in columns.context.statements)]
    return any(label.tags & STATED_KIND - {"sum", "span"} for label in labels) or torques[0].kind == "range"


def _doubt_of_extremes(columns: Columns, torques: list[Meaning], speed: float | None, unasked: bool) -> list[Note]:
    """``speed`` is that of a resonance at which the minimum rises with the maximum."""
    if speed is None:
        return []
    high, low, key = torques[0].column, torques[1].column, columns.table.key
    if unasked:
        doubt = f"{low} peaks with {high} at {speed:g} rpm, where the minimum of a torque would dip"
        answer = (
            f"{option(key, 'column', high.number + 1)} if these are amplitudes; if they are the extremes, with their "
            f"signs, max_column = {high.number + 1} and min_column = {low.number + 1}"
        )
        columns.ask([Question(doubt, answer)])
    return [Note.review("table_minimum_rises", file=columns.table.file.path.name, column=low.number + 1, speed=speed)]


def _rivals(columns: Columns, taken: list[int], named: Column) -> list[Column]:
    """Other amplitudes. Beside a column that states its kind, a bare "torque" is the mean."""
    found = (column for column in columns.candidates(_AMPLITUDE, taken) if not _is_crest(columns, column))
    bare = [{"torque"}, {"torque", "output"}] if named.label.tags & STATED_KIND else []
    return [
        c for c in found if c.label.numbered or (c.label.tags not in bare and fit(c.label, _AMPLITUDE)[0] == Fit.SURE)
    ]


def _is_crest(columns: Columns, column: Column) -> bool:
    """Beside an amplitude, a "max torque" is the wave's crest. A lone "Max" may be the largest of several cases."""
    tags = column.label.tags
    paired = any(other.label.tags & {"min", "mean"} for other in columns.all)
    return "max" in tags and not tags & STATED_KIND and (paired or tags == {"max", "torque"})


def _together(columns: Columns, found: Sequence[Column]) -> str:
    key = columns.table.key
    if any("min" in column.label.tags for column in columns.all):
        return f"{option(key, 'max_column')} and min_column, for the extremes of one torque"
    units = {unit.name for column in found for unit in column.label.units}
    alike = len(units) < 2 and not any(column.label.unknown for column in found)
    return f"{option(key, 'column', 'all')}, for the largest at each speed" * alike


def _extremes(columns: Columns, taken: list[int]) -> tuple[int, int] | tuple[None, None]:
    """The numbers of a maximum and a minimum, if these are the only torques and are understood."""
    found = [column for column in columns.candidates(_MAX, taken) if "steady" not in kinds(column.label)]
    highs, lows = (
        [column for column in found if column.label.tags & {"max", "min"} == {tag}] for tag in ("max", "min")
    )
    if len(found) != 2 or len(highs) != 1 or len(lows) != 1 or _is_least_amplitude(columns, lows[0]):
        return None, None
    vibratory = "vibratory" in lows[0].label.tags and columns.table.numbers(lows[0].number)[1].min() > 0
    if vibratory or any(fit(column.label, _MAX)[0] != Fit.SURE for column in found):
        key = columns.table.key
        raise InputError(
            f"which column is the torque amplitude? {columns.table.source} has {columns.table.describe()}. If these "
            f"are the extremes of the torque over a cycle, give {option(key, 'max_column', highs[0].number + 1)} and "
            f"min_column = {lows[0].number + 1}; if they are amplitudes, {option(key, 'column', highs[0].number + 1)}"
        )
    return highs[0].number + 1, lows[0].number + 1


def _is_least_amplitude(columns: Columns, column: Column) -> bool:
    """A "min amplitude" is the wave's trough only if it is never above zero."""
    return "amplitude" in column.label.tags and columns.table.numbers(column.number)[1].max() > 0


def _named_extremes(columns: Columns, high: Wish, low: Wish, taken: list[int]) -> list[Meaning]:
    table = columns.table
    top = columns.choose(_MAX, high, (), taken)[0]
    if not any(columns.all[number].label.units for number in columns.named(low.name, _MIN)):
        low = replace(low, unit=low.unit or top.unit.name)
    bottom = columns.choose(_MIN, low, (), [*taken, top.column.number])[0]
    bottom.unit_source = top.unit_source if high.unit is None and low.unit else bottom.unit_source
    if _is_least_amplitude(columns, bottom.column):
        raise InputError(
            f"{table.source}: {bottom.column} is the least of several amplitudes, not the torque's minimum; give "
            f"{option(table.key, 'column', top.column.number + 1)} in place of max_column and min_column"
        )
    columns.check_one_unit([top, bottom])
    # The remarks may still say that these are RMS values, or those of one order.
    watched = replace(
        _AMPLITUDE,
        never={tag: NO_TORQUE[tag] for tag in ("rms", "order", "stress")},
        halved=frozenset(),
        suspect=frozenset(),
    )
    columns.ask(columns.meaning(top.column, watched, top.unit.name, high.kind).questions)
    top.kind, bottom.kind = "max", "min"
    return [top, bottom]


def _check_orders(columns: Columns, torques: list[Meaning], speed: Array, kind: str | None) -> None:
    """A table may hold single orders in its rows, or under headers that are bare numbers."""
    table, chosen = columns.table, torques[0].column
    if all("sum" in torque.column.label.tags for torque in torques):
        return
    answer = f"{option(table.key, 'kind', 'amplitude')}, but only if it does hold the amplitude of the summed wave"
    for other in columns.all:
        if (
            other.label.tags - {"plain", "counter", "vibratory"} != {"order"}
            or other.label.numbered
            or other.label.units
        ):
            continue
        cells = {row.cells[other.number] for row in table.rows()}
        summed = any("sum" in read_label(cell, table.kind).tags for cell in cells)
        if not summed and len(np.unique(speed)) < len(speed):
            raise InputError(f"by {other} of {table.source}, {chosen} {_ONE_ORDER}")
        if kind is None:
            columns.ask([Question(f"{other} suggests that {chosen} {_ONE_ORDER}", answer)])
    halves = any(number % 1 == 0.5 for other in columns.all for number in other.label.numbers)
    if kind is None and halves and chosen.label.numbers:
        columns.ask([Question(f"the numbers in the header suggest that {chosen} {_ONE_ORDER}", answer)])


def _largest_beside(columns: Columns, speeds: Meaning, torques: list[Meaning], amplitude: Array) -> float:
    """The largest absolute torque by the table's other columns: extremes, and a mean with the amplitude on top."""
    table, largest = columns.table, 0.0
    for column in columns.candidates(_ANY, [meaning.column.number for meaning in (speeds, *torques)]):
        tags = kinds(column.label)
        # A bare "torque" beside the vibratory one is its mean.
        bare = claims(column.label, _ANY) and tags <= {"torque", "plain"} and not column.label.numbered
        if (
            not (bare or tags & {"mean", "steady", "max", "min"})
            or tags & STATED_KIND - {"sum"}
            or column.label.unknown
        ):
            continue
        size = (column.label.units_of("torque") or [torques[0].unit])[0].size
        values = np.abs([to_number(row.cells[column.number], table.decimal) or 0.0 for row in table.rows()]) * size
        steady = bare or bool(tags & {"mean", "steady"})
        largest = max(largest, float((values + amplitude * steady).max()))
    return largest


def _check(speed: Array, amplitude: Array, from_extremes: bool, source: str, key: str) -> None:
    if len(speed) < 2:
        raise InputError(f"{source} has fewer than two rows of data; give a single amplitude as loads.torque")
    if speed.min() < 0 or speed.max() > 30_000:
        raise InputError(
            f"{source} has speeds from {speed.min():g} to {speed.max():g}, but they must lie between 0 and 30000 rpm; "
            f"check {key}.speed_column"
        )
    if amplitude.min() < 0:
        fault = "the maximum lies below the minimum" if from_extremes else "the amplitude is negative"
        raise InputError(f"{source}: {fault} at {speed[amplitude.argmin()]:g} rpm; check the columns of {key}")
