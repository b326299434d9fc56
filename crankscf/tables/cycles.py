"""The cycles in a record of cylinder pressure, and whether an engine could have made them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array, PressureCycle
from crankscf.tables.units import PRESSURE, Unit, known_unit

PEAK_RANGE = (3.0, 40.0)
"""MPa. Narrow enough that bar read as MPa, or the reverse, falls outside."""
PEAK_WINDOW = (-15.0, 40.0)
"""Degrees after firing TDC."""
_COMPRESSED = 0.1
"""Of the peak. Even a misfiring cylinder has more than this at firing TDC."""
_LONGEST_STEP = 60.0
JITTER = 1.0


def in_order(angle: Array, cycle: float, source: str) -> tuple[Array, NDArray[np.int64]]:
    """Angles that rise throughout, where the file's run backwards or start again with each cycle; and their rows."""
    rows = np.arange(len(angle))
    if np.median(np.diff(angle)) < 0:
        angle, rows = angle[::-1], rows[::-1]
    steps = np.diff(angle)
    restarts = steps < -0.75 * cycle
    back = np.flatnonzero((steps < -JITTER) & ~restarts)
    if back.size:
        raise InputError(
            f"{source}: the crank angle falls from {angle[back[0]]:g} to {angle[back[0] + 1]:g} after "
            f"{back[0] + 1} rows of data; it must rise through each cycle of {cycle:g}°. Sort the rows by angle, "
            "or check engine.cycle and the angle's column"
        )
    turns = np.where(restarts, np.maximum(1, np.round(-steps / cycle)), 0)
    angle = angle + cycle * np.concatenate([[0], np.cumsum(turns)])
    order = np.argsort(angle, kind="stable")  # A curve traced from a drawing may step back by a hair.
    return angle[order], rows[order]


def whole_cycles(
    angle: Array, pressure: Array, cycle: float, source: str, firing_tdc: float
) -> tuple[tuple[PressureCycle, ...], float]:
    """The whole cycles, each closed on itself, and the degrees left over."""
    _check_one_curve(angle, pressure, source)
    steps, covered = np.diff(angle), float(angle[-1] - angle[0])
    # The last sample may stop one step short of the first one's return.
    count = int((covered + max(1.01 * min(steps.max(), _LONGEST_STEP), 2 * JITTER)) // cycle)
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


def _check_one_curve(angle: Array, pressure: Array, source: str) -> None:
    """Rounded angles repeat too, but their pressures agree where the curve is flat, at its peak."""
    top = angle[pressure.argmax()]
    there = pressure[angle == top]
    if (np.diff(angle) == 0).mean() > 0.25 and there.min() < 0.99 * there.max():
        raise InputError(
            f"{source} has {len(there)} different pressures at {top:g}°, so several curves share its rows; sort the "
            "rows by cylinder or cycle and then by angle, or give each curve its own column"
        )


def flat_top(cycle: PressureCycle) -> float:
    """The degrees over which the pressure stays at its very peak, as that of a saturated sensor does."""
    at_peak = cycle.pressure == cycle.pressure.max()
    return float(np.diff(cycle.angle)[at_peak[1:] & at_peak[:-1]].sum())


def check_level(pressure: Array, unit: Unit, source: str, key: str) -> None:
    low, high = PEAK_RANGE
    peak, least = float(pressure.max()), float(pressure.min())
    if not low <= peak * unit.size <= high:
        fitting = [name for name in PRESSURE if low <= peak * known_unit(name).size <= high]
        hint = f"it would fit {' or '.join(fitting)}" if fitting else f"check {key}.column too"
        raise InputError(
            f"{source} peaks at {peak:g} {unit.name}, a pressure no engine has: the peak must lie between {low:g} and "
            f"{high:g} MPa. Check {key}.unit; {hint}"
        )
    if not -0.05 * peak <= least <= 0.25 * peak:
        raise InputError(
            f"{source} runs from {least:g} to {peak:g} {unit.name}, which no cylinder does: the lowest pressure must "
            f"lie between -5 and 25 % of the peak. Check {key}.column, and remove markers of missing values"
        )


def check_strokes(angle: Array, pressure: Array, cycle: float, source: str) -> None:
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


def peak_angle(cycle: PressureCycle) -> float:
    """Degrees after firing TDC; negative before it."""
    length = cycle.angle[-1] - cycle.angle[0]
    return float((cycle.angle[cycle.pressure.argmax()] + length / 2) % length - length / 2)


def check_peak(cycle: PressureCycle, source: str, firing_tdc: float, key: str, *, several: bool) -> float:
    """Refuse a peak far from firing TDC, and give the longer step beside it."""
    at, after = int(cycle.pressure.argmax()), peak_angle(cycle)
    if not PEAK_WINDOW[0] <= after <= PEAK_WINDOW[1]:
        remedy = "firing_tdc or engine.cycle" + ", or give firing_delays if the columns fire in turn" * several
        raise InputError(
            f"the pressure of {source} peaks at {cycle.angle[at] + firing_tdc:g}°, which is {abs(after):.0f}° "
            f"{'after' if after > 0 else 'before'} {key}.firing_tdc = {firing_tdc:g}; a peak lies between "
            f"{-PEAK_WINDOW[0]:g}° before and {PEAK_WINDOW[1]:g}° after it. Correct {remedy}"
        )
    return float(np.diff(cycle.angle[max(at - 1, 0) : at + 2]).max())
