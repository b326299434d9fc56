"""A cylinder pressure curve from a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array, PressureCurve, PressureCycle
from crankscf.notes import Note
from crankscf.tables.columns import Columns, Name, Wish
from crankscf.tables.cycles import (
    JITTER,
    PEAK_WINDOW,
    check_level,
    check_peak,
    check_strokes,
    flat_top,
    in_order,
    peak_angle,
    whole_cycles,
)
from crankscf.tables.echo import GoverningRow
from crankscf.tables.meaning import Column, Meaning
from crankscf.tables.roles import Fit, Role, claims, fit
from crankscf.tables.table import read_table
from crankscf.tables.text import option
from crankscf.tables.units import ANGLE, PRESSURE
from crankscf.tables.unused_columns import ask_for_twins, higher_unused

_COARSE_STEP = 5.0
_PEAK_WIDTH = 15.0
"""Degrees. A gap or a flat top wider than this can hide a large part of the peak."""
_MOST_COMPARED = 25
"""Columns, each read by itself. A wider table holds cycles, of which some are always higher than a named one."""
_LATE_PEAK = 25.0
"""Degrees after firing TDC. A curve that is set too late gives less radial force, and so too high a Q."""
CRANK_ANGLE = Role(
    "angle", "the crank angle", "angle", ANGLE, "degrees", "angle_column", "angle_unit",
    is_axis=True, proved_by_data=True, scaled_by_remarks=False,
)  # fmt: skip
_PRESSURE = Role(
    "pressure", "the cylinder pressure", "pressure", PRESSURE, None, "column", "unit",
    never={
        "rate": "is a rate of change, not a pressure",
        "scatter": "is a scatter, not a pressure",
        "limit": "is a limit, not a load",
        "rms": "is an RMS value, not the pressure at each angle",
        "in share": "is a percentage, not a pressure; convert it",
    },
    only_named=frozenset({"elsewhere", "delta"}), doubtful=frozenset({"motored", "min", "order"}),
    scaled_by_remarks=False, known_by_unit=True, checked_by_data=True,
)  # fmt: skip


def read_pressure(
    path: Path,
    cycle: float,
    firing_tdc: float,
    *,
    unit: str | None = None,
    column: Name = None,
    firing_delays: tuple[float, ...] | None = None,
    angle_column: str | int | None = None,
    angle_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "engine.pressure",
) -> PressureCurve:
    """Read cycles of ``cycle`` degrees, under each other or side by side. ``key`` names the case's section."""
    table = read_table(path, "pressure", sheet=sheet, decimal=decimal, key=key)
    columns = Columns(table)
    axis = columns.axis(CRANK_ANGLE, Wish(angle_column, angle_unit), _PRESSURE, column)
    taken = [axis.column.number]
    candidates = _candidates(columns, taken, column) if not columns.named(column, _PRESSURE) else []
    found = columns.choose(
        _PRESSURE,
        Wish(column, unit),
        candidates,
        taken,
        together=lambda rivals: _together(columns, axis, rivals, cycle),
    )
    if candidates:
        ask_for_twins(columns, found, axis, (1.01, 4.0))
    numbers = [meaning.column.number for meaning in found]
    delays = firing_delays or (0.0,) * len(found)
    if len(delays) != len(found):
        raise InputError(f"{key}.firing_delays has {len(delays)} angles for {len(found)} columns; give one for each")
    lines, written, *curves = table.numbers(*taken, *numbers)
    if len(written) < 24:
        raise InputError(f"{path} has {len(written)} rows of data; a pressure curve needs at least 24")
    angle, rows = in_order(written * axis.factor * sense(axis), cycle, table.source)
    cycles: list[PressureCycle] = []
    peaks, steps = [], []
    for meaning, cells, delay in zip(found, curves, delays, strict=True):
        source = f"{meaning.column} of {path}" if len(found) > 1 else table.source
        pressure, tdc = cells[rows] * meaning.factor, firing_tdc * sense(axis) + delay
        own, left = whole_cycles(angle, pressure, cycle, table.source, tdc)
        check_level(cells, meaning.unit, source, key)
        for number, recorded in enumerate(own):
            which = f"cycle {number + 1} of {len(own)} in " * (len(own) > 1) + source
            steps.append(check_peak(recorded, which, tdc, key, several=len(found) > 1))
            at = recorded.angle[recorded.pressure.argmax()] + tdc + number * cycle
            row = rows[min(int(np.searchsorted(angle, at - 1e-6)), len(rows) - 1)]
            place = (float(written[row] * axis.factor), (int(lines[row]),), meaning.column.number + 1)
            peaks.append(GoverningRow("pressure", float(recorded.pressure.max()), *place))
        check_strokes(angle - tdc, pressure, cycle, source)
        cycles += own
    notes = [
        Note.remark("line_left_out", file=path.name, line=number, text=line)
        for number, line in table.strays(*taken, *numbers)
    ]
    if left > JITTER:
        notes.append(Note.remark("partial_cycle", file=path.name, degrees=left))
        lines = np.sort(lines[rows[angle <= angle[-1] - left + 1e-6]])
    if (unseen := max(*steps, *map(flat_top, cycles))) > _PEAK_WIDTH:
        notes.append(Note.review("peak_unseen", file=path.name, degrees=unseen))
    if max(steps) > _COARSE_STEP:
        notes.append(Note.remark("coarse_pressure", file=path.name, step=max(steps)))
    if (latest := max(map(peak_angle, cycles))) > _LATE_PEAK:
        notes.append(Note.review("late_peak", file=path.name, degrees=latest))
    highest = max(peaks, key=lambda peak: peak.value)
    unused = list(higher_unused(table, _rivals(columns, [*taken, *numbers]), found[0], highest.value)) if column else []
    echo = replace(columns.echo([axis, *found], lines, unused), governing=highest)
    stated = unit or found[0].unit.name
    return PressureCurve(
        tuple(cycles), stated, taken[0] + 1, numbers[0] + 1, table.file.digest, tuple(notes), echo, tuple(peaks)
    )


def sense(angle: Meaning) -> int:
    """−1 for an angle that is counted before top dead centre."""
    return -1 if "before" in angle.column.label.tags else 1


def _candidates(columns: Columns, taken: list[int], name: Name) -> list[Column]:
    """A column that does not say it is a pressure rivals one that does only if its numbers look like one."""
    found = columns.candidates(_PRESSURE, taken)
    sure = [column for column in found if claims(column.label, _PRESSURE)]
    if len(sure) == len(found) or len(found) < 2 or not (sure or name):
        return found
    curves = dict(zip((column.number for column in found), _curves(columns, found), strict=True))
    top = curves[sure[0].number].max() if sure else None
    return [
        column
        for column in found
        if column in sure
        or (column.label.numbered and not column.label.unknown)
        or _like_pressure(curves[column.number], top)
    ]


def _rivals(columns: Columns, taken: list[int]) -> list[Column]:
    """The other columns that are surely cylinder pressures."""
    found = columns.candidates(_PRESSURE, taken) if len(columns.filled) <= _MOST_COMPARED else []
    sure = (column for column in found if fit(column.label, _PRESSURE)[0] == Fit.SURE)
    return [column for column in sure if claims(column.label, _PRESSURE) or column.label.numbered]


def _curves(columns: Columns, found: Sequence[Column]) -> list[Array]:
    """Their numbers. A column with gaps or words is no curve, and comes as a single 0."""
    try:
        return list(columns.table.numbers(*(column.number for column in found))[1:])
    except InputError:
        if len(found) > 1:
            return [curve for column in found for curve in _curves(columns, [column])]
        if found[0].label.numbered or not found[0].header or claims(found[0].label, _PRESSURE):
            raise
        return [np.zeros(1)]


def _like_pressure(curve: Array, other_peak: float | None = None) -> bool:
    """It rises from near zero and falls again, with a peak of the same order as the other's."""
    peak = curve.max()
    alike = other_peak is None or other_peak / 4 <= peak <= 4 * other_peak
    return bool(alike and abs(curve.min()) <= 0.25 * peak and np.diff(curve).min(initial=0) < 0)


def _together(columns: Columns, axis: Meaning, found: Sequence[Column], cycle: float) -> str:
    """How to take several curves, if these are curves in one unit."""
    curves = [curve for curve in _curves(columns, found) if _like_pressure(curve)]
    if len(curves) < 2 or len({unit.name for column in found for unit in column.label.units}) > 1:
        return ""
    angle = columns.table.numbers(axis.column.number)[1] * axis.factor
    peaks = np.array([angle[curve.argmax()] for curve in curves])
    advice = f"{option(columns.table.key, 'column', 'all')}, for the worst of them"
    if np.abs((peaks - peaks[0] + cycle / 2) % cycle - cycle / 2).max() > PEAK_WINDOW[1]:
        listed = ", ".join(f"{peak:g}°" for peak in peaks[:20])
        advice += f", with firing_delays = [0, …] for how much later than firing_tdc each fires (they peak at {listed})"
    return advice
