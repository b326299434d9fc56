"""A table of vibratory torque against engine speed."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array
from crankscf.loadcases.torque import TorqueCurve, TorqueRecord
from crankscf.tables.choice import Reading, Settings, ask, check_one_unit, choose, choose_axis, choose_one
from crankscf.tables.column_kind import read_kind
from crankscf.tables.columns import Column, Columns, Name, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.labels import read_label
from crankscf.tables.roles import STATED_KIND, Fit, Role, claims, fit, kinds
from crankscf.tables.table import read_table
from crankscf.tables.torque_doubts import (
    ask_if_contradicted,
    doubts_of_extremes,
    doubts_of_kind,
    extremes_or_amplitudes,
    higher_in_remarks,
    lists_orders,
    wider_extremes,
)
from crankscf.tables.units import SPEED, TORQUE
from crankscf.tables.unused_columns import higher_unused, values_beside

_SUMMED = "the rule needs the amplitude of the summed wave, half of its maximum less its minimum (1.3.2-1)"
_STRESS = "is a stress, not a torque; multiply it by the polar modulus of the section for which it was calculated"
NO_TORQUE = {
    "rms": f"is an RMS value, which fixes the amplitude of a pure sine only; {_SUMMED}",
    "order": f"holds single orders, whose sum depends on their phases; {_SUMMED}",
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
    never={"in share": "is a percentage; give the speeds in rpm"}, scaled_by_remarks=False,
)  # fmt: skip
_AMPLITUDE = Role(
    "torque", "the torque amplitude", "torque", TORQUE, "N·m", "column", "unit", "kind",
    kinds=STATED_KIND | {"single", "delta", "max", "peak"},
    never=NO_TORQUE | {"min": f"is a minimum; {_SUMMED}", "steady": f"is a steady torque; {_SUMMED}"},
    doubtful=frozenset({"max", "output", "firing", "resonance"}),
    halved=frozenset({"range", "span"}), unclear=frozenset({"delta", "averaged"}),
    suspect=frozenset({"mean", "steady", "limit", "min"}), several="the largest at each speed", known_by_unit=True,
)  # fmt: skip
_MAX = Role(
    "torque", "the maximum", "torque", TORQUE, "N·m", "max_column", "unit",
    kinds=frozenset({"max", "min", "peak", "amplitude", "vibratory", "sum"}),
    never=NO_TORQUE | dict.fromkeys(("range", "span"), "is a range, not an extreme; name it as column"),
)  # fmt: skip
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
    if (max_column is None) != (min_column is None) or (column is not None and max_column is not None):
        at_fault = "column" if column is not None else "max_column" if max_column is None else "min_column"
        raise InputError(f"{key} takes either column, or max_column with min_column", key=f"{key}.{at_fault}")
    table = read_table(path, "torque", sheet=sheet, decimal=decimal, key=key)
    columns = label_columns(table)
    axis = choose_axis(columns, _SPEED, Settings(speed_column, speed_unit), _AMPLITUDE, column or max_column)
    extremes = [] if column is not None else _extremes(columns, axis, Settings(max_column, unit, kind), min_column)
    torques = extremes or _amplitudes(columns, axis, Settings(column, unit, kind))
    readings = [axis, *torques]
    taken = [reading.column.index for reading in readings]
    cells = table.every_row(*taken) * [[1.0], *([reading.factor] for reading in readings)]
    if len(cells[0]) < 2:
        raise table.file.error("there are fewer than two rows of data; give a single amplitude as loads.torque")
    if speed_column is None and column is None and not extremes:
        _ask_if_swapped(columns, readings, cells[1], cells[2])
    order = np.argsort(cells[1], kind="stable")
    lines, speed, values = cells[0, order], cells[1, order], cells[2:, order]
    each = (values[:1] - values[1:]) / 2 if extremes else values
    _check(columns, readings, lines, speed, each)
    amplitude, notes = each.max(axis=0), list(higher_in_remarks(columns, readings, float(values.max())))
    named = (column, max_column) != (None, None)
    if extremes:
        notes += doubts_of_extremes(columns, extremes, speed, values, named)
    elif not named:
        ask_if_contradicted(columns, readings, cells[1], cells[2])
    notes += wider_extremes(columns, readings, float(amplitude.max()))
    notes += doubts_of_kind(columns, readings, amplitude, named, kind)
    if column is not None:
        notes += higher_unused(columns, _rivals(columns, taken, torques[0].column), torques[0], float(values.max()))
    beside = _largest_beside(columns, taken, torques[0], amplitude[np.argsort(order)])
    return TorqueRecord(
        TorqueCurve(speed, amplitude),
        unit or torques[0].unit.name,
        table.file.digest,
        max(float(np.abs(values).max()), beside),
        echo(columns, readings, cells[0], notes),
        lines,
        np.array([torque.column.number for torque in torques])[each.argmax(axis=0)],
    )


def _amplitudes(columns: Columns, axis: Reading, settings: Settings) -> list[Reading]:
    candidates = columns.candidates(_AMPLITUDE, [axis.column.index])
    if settings.column is None and any(column.label.tags & STATED_KIND for column in candidates):
        candidates = [column for column in candidates if not _is_crest(columns, column)]
    # The vibration may stand in a column that cannot serve, or in one that the user passed over.
    tags = {"rms", "order", "amplitude", "vibratory"}
    beside = [column for column in columns.all if column.label.tags & tags and column.label.tags != {"order"}]
    bare = beside and len(candidates) == 1 and not candidates[0].label.tags & STATED_KIND
    doubt = f"may be the mean torque, since the vibration stands in {beside[0]}" if bare else ""
    first, *more = choose(columns, _AMPLITUDE, settings, candidates, [axis.column.index], doubt)
    passed_over = [] if more or first.column.label.tags & STATED_KIND else [c for c in beside if c in candidates][:1]
    notes = (columns.overruled(first.column, column) for column in passed_over)
    return [replace(first, findings=(*first.findings, *notes)), *more]


def _is_crest(columns: Columns, column: Column) -> bool:
    """Beside an amplitude, a "max torque" is the wave's crest. A lone "Max" may be the largest of several cases."""
    tags = column.label.tags
    paired = any(other.label.tags & {"min", "mean"} for other in columns.all)
    return "max" in tags and not tags & STATED_KIND and (paired or tags == {"max", "torque"})


def _rivals(columns: Columns, taken: list[int], named: Column) -> list[Column]:
    """Other amplitudes. Beside a column that states its kind, a bare "torque" is the mean."""
    others = (column for column in columns.candidates(_AMPLITUDE, taken) if not _is_crest(columns, column))
    bare = [{"torque"}, {"torque", "output"}] if named.label.tags & STATED_KIND else []
    return [
        c for c in others if c.label.numbered or (c.label.tags not in bare and fit(c.label, _AMPLITUDE)[0] == Fit.TAKEN)
    ]


def _extremes(columns: Columns, axis: Reading, high: Settings, low_name: str | int | None) -> list[Reading]:
    """The maximum and the minimum that the user names, or that are the table's only torques; or else nothing."""
    taken = [axis.column.index]
    pair = _find_extremes(columns, taken) if high.column is None else []
    if high.column is None and not pair:
        return []
    top = choose_one(columns, _MAX, high, pair[:1], taken)
    inherits = not (pair[1] if pair else columns.all[columns.named(low_name, _MIN)[0]]).label.units
    low = Settings(low_name, high.unit or (top.unit.name if inherits else None))
    bottom = choose_one(columns, _MIN, low, pair[1:], [*taken, top.column.index])
    if _is_least_amplitude(columns, bottom.column):
        doubt = f"{bottom.column} is the least of several amplitudes, not the torque's minimum"
        raise columns.table.file.question(
            doubt, "column", [top.column.number], " in place of max_column and min_column"
        )
    check_one_unit(columns, [top, bottom])
    # The remarks may still say that these are RMS values, or those of one order.
    watched = replace(_MAX, kind_key="kind", never={tag: NO_TORQUE[tag] for tag in ("rms", "order", "stress")})
    ask(columns, read_kind(columns, top.column, replace(watched, unclear=_AMPLITUDE.unclear), high.kind)[1])
    source = top.unit_source if inherits else bottom.unit_source
    return [replace(top, kind="max"), replace(bottom, kind="min", unit_source=source)]


def _find_extremes(columns: Columns, taken: list[int]) -> list[Column]:
    torques = [column for column in columns.candidates(_MAX, taken) if "steady" not in kinds(column.label)]
    highs, lows = ([c for c in torques if c.label.tags & {"max", "min"} == {tag}] for tag in ("max", "min"))
    if (len(torques), len(highs), len(lows)) != (2, 1, 1) or _is_least_amplitude(columns, lows[0]):
        return []
    vibratory = "vibratory" in lows[0].label.tags and columns.table.numbers(lows[0].index)[1].min() > 0
    if vibratory or any(fit(column.label, _MAX)[0] != Fit.TAKEN for column in torques):
        raise extremes_or_amplitudes(columns, highs[0], lows[0], f"{highs[0]} and {lows[0]}")
    return [*highs, *lows]


def _is_least_amplitude(columns: Columns, column: Column) -> bool:
    """A "min amplitude" is the wave's trough only if it is never above zero."""
    return "amplitude" in column.label.tags and columns.table.numbers(column.index)[1].max() > 0


def _is_monotonic(values: Array) -> bool:
    return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())


def _ask_if_swapped(columns: Columns, readings: list[Reading], speed: Array, amplitude: Array) -> None:
    """Where no header tells, the speeds come first; but only they run in order."""
    untold = not any(claims(reading.column.label, reading.role) for reading in readings)
    if untold and _is_monotonic(amplitude) and not _is_monotonic(speed):
        first, second = (reading.column for reading in readings)
        doubt = f"{second} runs in order as speeds do, and {first} does not"
        ask(columns, [columns.table.file.question(doubt, "speed_column", [second.number, first.number])])


def _largest_beside(columns: Columns, taken: list[int], used: Reading, amplitude: Array) -> float:
    """The largest absolute torque by the table's other columns: extremes, and a mean with the amplitude on top."""
    largest = 0.0
    for column in columns.candidates(_ANY, taken):
        tags = kinds(column.label)
        # A bare "torque" beside the vibratory one is its mean.
        bare = claims(column.label, _ANY) and tags <= {"torque", "plain"} and not column.label.numbered
        steady = bare or bool(tags & {"mean", "steady"})
        if (steady or tags & {"max", "min"}) and not (tags & STATED_KIND - {"sum"} or column.label.unknown):
            largest = max(largest, float((np.abs(values_beside(columns, column, used)) + amplitude * steady).max()))
    return largest


def _check(columns: Columns, readings: list[Reading], lines: Array, speed: Array, each: Array) -> None:
    """Refuse rows of single orders, speeds that no engine has, and negative amplitudes. The speeds are sorted."""
    table, torque = columns.table, readings[1]
    by_rows = len(np.unique(speed)) < len(speed) and not all("sum" in r.column.label.tags for r in readings[1:])
    for other in (column for column in columns.all if by_rows and lists_orders(column.label)):
        if not any("sum" in read_label(row.cells[other.index], table.subject).tags for row in table.rows()):
            raise table.file.error(f"by {other}, {torque.column} {NO_TORQUE['order']}", column=other.number)
    if speed[0] < 0 or speed[-1] > 30_000:
        fault = f"the speeds run from {speed[0]:g} to {speed[-1]:g}, but must lie between 0 and 30000 rpm"
        raise table.file.error(
            f"{fault}; check {table.file.key}.speed_column",
            "speed_column",
            line=lines[0 if speed[0] < 0 else -1],
            column=readings[0].column.number,
        )
    if each.min() < 0:
        which, row = np.unravel_index(each.argmin(), each.shape)
        fault = "the maximum lies below the minimum" if torque.kind == "max" else "the amplitude is negative"
        raise table.file.error(
            f"{fault} at {speed[row]:g} rpm; check the columns of {table.file.key}",
            torque.role.column_key,
            line=lines[row],
            column=readings[1 + which].column.number,
        )
