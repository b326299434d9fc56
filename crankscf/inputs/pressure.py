"""A cylinder pressure curve from a table: its columns, unit and cycles, and whether an engine could have made it."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.inputs.table import Table, read_table
from crankscf.inputs.units import PRESSURE, agreed_unit, unit_in
from crankscf.loadcases.engine import Array, PressureCurve, PressureCycle
from crankscf.notes import Note

PEAK_RANGE = (3.0, 40.0)
"""MPa. Narrow enough that bar read as MPa, or the reverse, falls outside."""
PEAK_WINDOW = (-15.0, 40.0)
"""Degrees after firing TDC."""
RADIANS = r"\brad(ians?)?\b"
"""In the header of an angle."""
_COMPRESSED = 0.1
"""Of the peak. Even a misfiring cylinder has more than this at firing TDC."""
_LONGEST_STEP = 60.0
_COARSE_STEP = 5.0
_JITTER = 1.0
_ANGLE = r"angle|winkel|theta|θ|phi|φ|alpha|deg|grad|°(?!c\b)|\b(ca|cad|kw|crank|rad)\b|角"
_PRESSURE = r"press|druck|圧|\bp\b|\bp ?(cyl|zyl|c\b|\d)|\bcyl"
_OTHER = r"time|zeit|時間|temp|温度|vol|容積|index|\bno\b|rate|dp|/ ?(deg|°)"
_ELSEWHERE = r"inlet|intake|exhaust|manifold|boost|scav|fuel|rail|inj|oil|crankcase|吸気|排気|掃気|燃料"


def read_pressure(
    path: Path,
    cycle: float,
    firing_tdc: float,
    *,
    unit: str | None = None,
    column: str | int | None = None,
    angle_column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "engine.pressure",
) -> PressureCurve:
    """Read one or more cycles of ``cycle`` degrees. ``key`` names the case's section in messages."""
    table = read_table(path, sheet=sheet, decimal=decimal, key=key)
    angles, pressures = _columns(table, angle_column, column, key)
    unit = agreed_unit(unit, table.headers[pressures], PRESSURE, f"{key}.unit", table.source)
    if unit is None:
        raise InputError(f"{key}.unit is missing and no header of {path} states it; give one of {', '.join(PRESSURE)}")
    angle, pressure = table.numbers(angles, pressures)
    if angles in table.matching(RADIANS):
        angle = np.degrees(angle)
    if len(angle) < 24:
        raise InputError(f"{path} has {len(angle)} rows of data; a pressure curve needs at least 24")
    angle, pressure = _in_order(angle, pressure, cycle, table.source)
    cycles, left = _cycles(angle, pressure * PRESSURE[unit], cycle, table.source, firing_tdc)
    _check_level(pressure, unit, table.source, key)
    step = max(
        _check_peak(recorded, n, len(cycles), firing_tdc, table.source, key) for n, recorded in enumerate(cycles, 1)
    )
    _check_strokes(angle - firing_tdc, pressure, cycle, table.source)
    notes = [
        Note("line_left_out", {"file": path.name, "line": number, "text": line})
        for number, line in table.strays(_ANGLE, angles, pressures)
    ]
    if left > _JITTER:
        notes.append(Note("partial_cycle", {"file": path.name, "degrees": left}))
    if step > _COARSE_STEP:
        notes.append(Note("coarse_pressure", {"file": path.name, "step": step}))
    return PressureCurve(cycles, unit, angles + 1, pressures + 1, table.digest, tuple(notes))


def _columns(table: Table, angle_name: str | int | None, name: str | int | None, key: str) -> tuple[int, int]:
    filled = table.filled()
    if len(filled) < 2:
        raise InputError(f"{table.source} needs two columns of numbers, angle and pressure, but has {len(filled)}")
    pressure = None if name is None else table.column(name, f"{key}.column")
    other = table.matching(_OTHER)
    by_unit = [n for n in filled if unit_in(table.headers[n], PRESSURE)]
    if angle_name is not None:
        angle = table.column(angle_name, f"{key}.angle_column")
    else:
        free = [n for n in filled if n != pressure and n not in other and n not in by_unit]
        named = [n for n in table.matching(_ANGLE) if n in free]
        unnamed = [n for n in free if n not in table.matching(_PRESSURE)]
        if len(named) > 1 or not (named or unnamed):
            raise InputError(f"which column is the crank angle? {table.source} has {table.describe()}; "
                             f"name it as {key}.angle_column")  # fmt: skip
        angle = (named or unnamed)[0]
    if pressure is None:
        free = [n for n in filled if n != angle and n not in other]
        named = [n for n in free if n in by_unit or n in table.matching(_PRESSURE)]
        candidates = [n for n in named if n not in table.matching(_ELSEWHERE)] or free
        if len(candidates) != 1:
            raise InputError(f"which column is the cylinder pressure? {table.source} has {table.describe()}; "
                             f"give its header or number as {key}.column")  # fmt: skip
        pressure = candidates[0]
    if angle == pressure:
        raise InputError(f"{key}.column and {key}.angle_column are both column {angle + 1}; correct one of them")
    return angle, pressure


def _in_order(angle: Array, pressure: Array, cycle: float, source: str) -> tuple[Array, Array]:
    """Angles that rise throughout, where the file's run backwards or start again with each cycle."""
    if np.median(np.diff(angle)) < 0:
        angle, pressure = angle[::-1], pressure[::-1]
    steps = np.diff(angle)
    restarts = steps < -0.75 * cycle
    back = np.flatnonzero((steps < -_JITTER) & ~restarts)
    if back.size:
        raise InputError(
            f"{source}: the crank angle falls from {angle[back[0]]:g} to {angle[back[0] + 1]:g} after "
            f"{back[0] + 1} rows of data; it must rise through each cycle of {cycle:g}°. Sort the rows by angle, "
            "or check engine.cycle and the angle's column"
        )
    turns = np.where(restarts, np.maximum(1, np.round(-steps / cycle)), 0)
    angle = angle + cycle * np.concatenate([[0], np.cumsum(turns)])
    order = np.argsort(angle, kind="stable")  # A curve traced from a drawing may step back by a hair.
    return angle[order], pressure[order]


def _cycles(
    angle: Array, pressure: Array, cycle: float, source: str, firing_tdc: float
) -> tuple[tuple[PressureCycle, ...], float]:
    """The whole cycles, each closed on itself, and the degrees left over."""
    steps, covered = np.diff(angle), float(angle[-1] - angle[0])
    # The last sample may stop one step short of the first one's return.
    count = int((covered + max(1.01 * min(steps.max(), _LONGEST_STEP), 2 * _JITTER)) // cycle)
    if not count:
        raise InputError(
            f"{source} covers {covered:g}° from {angle[0]:g} to {angle[-1]:g}, less than the cycle of {cycle:g}°; "
            "give a whole cycle in degrees, or check engine.cycle and the angle's column"
        )
    if steps.max() > _LONGEST_STEP:
        at = int(steps.argmax())
        raise InputError(
            f"{source} has no samples between {angle[at]:g}° and {angle[at + 1]:g}°, so it covers less than a cycle; "
            f"steps may be {_LONGEST_STEP:g}° at most"
        )
    cycles = []
    for number in range(count):
        start = angle[0] + number * cycle
        first = max(0, int(np.searchsorted(angle, start + 1e-6)) - 1)
        first += angle[first] < start - 1e-6
        last = int(np.searchsorted(angle, angle[first] + cycle - 1e-6))
        closes = last < len(angle) and angle[last] <= angle[first] + cycle + 1e-6
        angles = np.append(angle[first:last], angle[first] + cycle) - number * cycle - firing_tdc
        cycles.append(PressureCycle(angles, np.append(pressure[first:last], pressure[last if closes else first])))
    return tuple(cycles), covered - count * cycle


def _check_level(pressure: Array, unit: str, source: str, key: str) -> None:
    low, high = PEAK_RANGE
    peak, least = float(pressure.max()), float(pressure.min())
    if not low <= peak * PRESSURE[unit] <= high:
        fitting = [name for name, size in PRESSURE.items() if low <= peak * size <= high]
        hint = f"it would fit {' or '.join(fitting)}" if fitting else f"check {key}.column too"
        raise InputError(
            f"{source} peaks at {peak:g} {unit}, a pressure no engine has: the peak must lie between {low:g} and "
            f"{high:g} MPa. Check {key}.unit; {hint}"
        )
    if not -0.05 * peak <= least <= 0.25 * peak:
        raise InputError(
            f"{source} runs from {least:g} to {peak:g} {unit}, which no cylinder does: the lowest pressure must lie "
            f"between -5 and 25 % of the peak. Check {key}.column, and remove markers of missing values"
        )


def _check_strokes(angle: Array, pressure: Array, cycle: float, source: str) -> None:
    """A two-stroke cylinder is compressed at every top dead centre, and a four-stroke one at every other."""
    turns = np.arange(np.ceil(angle[0] / 360), np.floor(angle[-1] / 360) + 1)
    shares = np.interp(360 * turns, angle, pressure) / pressure.max()
    if cycle == 360 and (shares < _COMPRESSED).any():
        found, given = "four-stroke engine's, with no compression at some top dead centres", "two-stroke"
    elif cycle == 720 and (shares[turns % 2 == 1] > 3 * _COMPRESSED).any():
        found, given = "two-stroke engine's, with a compression 360° from firing TDC", "four-stroke"
    else:
        return
    raise InputError(f'{source} looks like a {found}, but engine.cycle = "{given}"; correct that, or the file')


def _check_peak(cycle: PressureCycle, number: int, count: int, firing_tdc: float, source: str, key: str) -> float:
    """Refuse a peak far from firing TDC, and give the longer step beside it."""
    at, length = int(cycle.pressure.argmax()), cycle.angle[-1] - cycle.angle[0]
    after = (cycle.angle[at] + length / 2) % length - length / 2
    if not PEAK_WINDOW[0] <= after <= PEAK_WINDOW[1]:
        which = f"cycle {number} of {count} in " if count > 1 else ""
        raise InputError(
            f"the pressure of {which}{source} peaks at {cycle.angle[at] + firing_tdc:g}°, which is {abs(after):.0f}° "
            f"{'after' if after > 0 else 'before'} {key}.firing_tdc = {firing_tdc:g}; a peak lies between "
            f"{-PEAK_WINDOW[0]:g}° before and {PEAK_WINDOW[1]:g}° after it. Correct firing_tdc or engine.cycle"
        )
    return float(np.diff(cycle.angle[max(at - 1, 0) : at + 2]).max())
