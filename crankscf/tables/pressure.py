"""A cylinder pressure curve from a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from crankscf.echo import GoverningRow
from crankscf.errors import InputError
from crankscf.loadcases.engine import Array, PressureCurve, PressureCycle
from crankscf.notes import Note
from crankscf.tables.choice import Reading, Settings, choose, choose_axis
from crankscf.tables.columns import Column, Columns, Name, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.cycles import (
    JITTER,
    PEAK_WINDOW,
    check_curve,
    check_strokes,
    count_cycles,
    cut_cycle,
    flat_top,
    in_order,
    peak_angle,
    step_at_peak,
)
from crankscf.tables.roles import Fit, Role, claims, fit
from crankscf.tables.source import Source
from crankscf.tables.table import read_table
from crankscf.tables.units import ANGLE, PRESSURE
from crankscf.tables.unused_columns import ask_if_worse_twin, higher_unused, same_curve

_COARSE_STEP = 5.0
_PEAK_WIDTH = 15.0
"""Degrees. A gap or a flat top wider than this can hide a large part of the peak."""
_MOST_COMPARED = 25
"""Columns, each read by itself. A wider table holds cycles, of which some are always higher than a named one."""
_LATE_PEAK = 25.0
"""Degrees after firing TDC. A curve that is set too late gives less radial force, and so too high a Q."""
CRANK_ANGLE = Role(
    "angle", "the crank angle", "angle", ANGLE, "degrees", "angle_column", "angle_unit",
    kinds=frozenset({"before"}), scaled_by_remarks=False,
)  # fmt: skip
_PRESSURE = Role(
    "pressure", "the cylinder pressure", "pressure", PRESSURE, None, "column", "unit",
    kinds=frozenset({"inside"}),
    never={
        "rate": "is a rate of change, not a pressure",
        "scatter": "is a scatter, not a pressure",
        "limit": "is a limit, not a load",
        "rms": "is an RMS value, not the pressure at each angle",
        "in share": "is a percentage, not a pressure; convert it",
    },
    only_named=frozenset({"elsewhere", "delta"}), doubtful=frozenset({"motored", "min", "order"}),
    several="the worst of them, with firing_delays if they fire in turn", scaled_by_remarks=False, known_by_unit=True,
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
    columns, file = label_columns(table), table.file
    axis = choose_axis(columns, CRANK_ANGLE, Settings(angle_column, angle_unit), _PRESSURE, column)
    candidates = [] if columns.named(column, _PRESSURE) else _candidates(columns, axis, column)
    readings = choose(columns, _PRESSURE, Settings(column, unit), candidates, [axis.column.index])
    delays = firing_delays or (0.0,) * len(readings)
    if len(delays) != len(readings):
        fault = f"{key}.firing_delays has {len(delays)} angles for {len(readings)} columns; give one for each"
        raise file.error(fault, "firing_delays")
    taken = [reading.column.index for reading in (axis, *readings)]
    lines, written, *curves = table.numbers(*taken)
    if len(written) < 24:
        raise file.error(f"there are {len(written)} rows of data; a pressure curve needs at least 24")
    angle, rows = in_order(written * axis.factor * sense(axis), lines, cycle, file)
    count, cycles, peaks = count_cycles(angle, lines[rows], cycle, file), [], []
    for reading, cells, delay in zip(readings, curves, delays, strict=True):
        pressure, tdc = cells[rows] * reading.factor, firing_tdc * sense(axis) + delay
        check_curve(angle, cells[rows], reading, file)
        for number in range(count):
            cycles.append(own := cut_cycle(angle, pressure, cycle, number, tdc))
            at = own.angle[own.pressure.argmax()] + tdc + number * cycle
            row = rows[min(int(np.searchsorted(angle, at - 1e-6)), len(rows) - 1)]
            place = (float(written[row] * axis.factor), (int(lines[row]),), reading.column.number)
            peaks.append(GoverningRow("pressure", float(own.pressure.max()), *place))
            _check_peak(own, peaks[-1], tdc, file, several=len(readings) > 1)
        check_strokes(angle - tdc, pressure, cycle, reading, file)
    notes = [Note.remark("line_left_out", file=path.name, line=n, text=line) for n, line in table.strays(*taken)]
    if (left := float(angle[-1] - angle[0]) - count * cycle) > JITTER:
        notes.append(Note.remark("partial_cycle", file=path.name, degrees=left))
        lines = np.sort(lines[rows[angle <= angle[-1] - left + 1e-6]])
    highest, curve = max(peaks, key=lambda peak: peak.value), max(curves, key=np.max) * readings[0].factor
    if candidates:
        ask_if_worse_twin(columns, [axis, *readings], curve, same_curve(1.01, 4.0))
    unused = list(higher_unused(columns, _rivals(columns, taken) if column else [], readings[0], highest.value))
    return PressureCurve(
        tuple(cycles),
        unit or readings[0].unit.name,
        axis.column.number,
        readings[0].column.number,
        file.digest,
        (*notes, *_on_the_peaks(cycles, path.name)),
        replace(echo(columns, [axis, *readings], lines, unused), governing=highest),
        tuple(peaks),
    )


def sense(angle: Reading) -> int:
    """−1 for an angle that is counted before top dead centre."""
    return -1 if "before" in angle.column.label.tags else 1


def _check_peak(cycle: PressureCycle, peak: GoverningRow, firing_tdc: float, file: Source, several: bool) -> None:
    """Refuse a peak far from firing TDC."""
    after, (earliest, latest) = peak_angle(cycle), PEAK_WINDOW
    if not earliest <= after <= latest:
        raise file.error(
            f"the pressure of column {peak.column} peaks at {peak.at:g}°, which is {abs(after):.0f}° "
            f"{'after' if after > 0 else 'before'} {file.key}.firing_tdc = {firing_tdc:g}; a peak lies between "
            f"{-earliest:g}° before and {latest:g}° after it. Correct firing_tdc or engine.cycle"
            + ", or give firing_delays if the columns fire in turn"
            * several,
            "firing_delays" if several else "firing_tdc",
            line=peak.lines[0],
            column=peak.column,
        )


def _on_the_peaks(cycles: Sequence[PressureCycle], name: str) -> Iterator[Note]:
    step = max(map(step_at_peak, cycles))
    if (unseen := max(step, *map(flat_top, cycles))) > _PEAK_WIDTH:
        yield Note.review("peak_unseen", file=name, degrees=unseen)
    if step > _COARSE_STEP:
        yield Note.remark("coarse_pressure", file=name, step=step)
    if (latest := max(map(peak_angle, cycles))) > _LATE_PEAK:
        yield Note.review("late_peak", file=name, degrees=latest)


def _candidates(columns: Columns, axis: Reading, name: Name) -> list[Column]:
    """A column that does not say it is a pressure rivals one that does only if its numbers look like one."""
    free = columns.candidates(_PRESSURE, [axis.column.index])
    sure = [column for column in free if claims(column.label, _PRESSURE)]
    if len(sure) == len(free) or len(free) < 2 or not (sure or name):
        return free
    curves = _curves(columns, free)
    top = curves[free.index(sure[0])].max() if sure else None
    return [
        column
        for column, curve in zip(free, curves, strict=True)
        if column in sure or (column.label.numbered and not column.label.unknown) or _like_pressure(curve, top)
    ]


def _rivals(columns: Columns, taken: list[int]) -> list[Column]:
    """The other columns that are surely cylinder pressures."""
    others = columns.candidates(_PRESSURE, taken) if len(columns.numeric) <= _MOST_COMPARED else []
    sure = (column for column in others if fit(column.label, _PRESSURE)[0] == Fit.TAKEN)
    return [column for column in sure if claims(column.label, _PRESSURE) or column.label.numbered]


def _curves(columns: Columns, wanted: Sequence[Column]) -> list[Array]:
    """Their numbers. A column with gaps or words is no curve, and comes as a single 0."""
    try:
        return list(columns.table.numbers(*(column.index for column in wanted))[1:])
    except InputError:
        if len(wanted) == 1 and (
            wanted[0].label.numbered or not wanted[0].header or claims(wanted[0].label, _PRESSURE)
        ):
            raise
        return [curve for column in wanted for curve in _curves(columns, [column])] if wanted[1:] else [np.zeros(1)]


def _like_pressure(curve: Array, other_peak: float | None) -> bool:
    """It rises from near zero and falls again, with a peak of the same order as the other's."""
    peak = curve.max()
    alike = other_peak is None or other_peak / 4 <= peak <= 4 * other_peak
    return bool(alike and abs(curve.min()) <= 0.25 * peak and np.diff(curve).min(initial=0) < 0)
