"""The cycles in a record of cylinder pressure, and whether an engine could have made them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array, PressureCycle
from crankscf.tables.choice import Reading
from crankscf.tables.source import Source
from crankscf.tables.units import PRESSURE, known_unit

PEAK_RANGE = (3.0, 40.0)
"""MPa. Narrow enough that bar read as MPa, or the reverse, falls outside."""
PEAK_WINDOW = (-15.0, 40.0)
"""Degrees after firing TDC."""
JITTER = 1.0
_COMPRESSED = 0.1
"""Of the peak. Even a misfiring cylinder has more than this at firing TDC."""
_LONGEST_STEP = 60.0


def in_order(angle: Array, lines: Array, cycle: float, file: Source) -> tuple[Array, NDArray[np.int64]]:
    """Angles that rise throughout, where the file's run backwards or start again with each cycle; and their rows."""
    rows = np.arange(len(angle))[:: -1 if np.median(np.diff(angle)) < 0 else 1]
    angle, steps = angle[rows], np.diff(angle[rows])
    restarts = steps < -0.75 * cycle
    for back in np.flatnonzero((steps < -JITTER) & ~restarts):
        raise file.error(
            f"the crank angle falls from {angle[back]:g} to {angle[back + 1]:g}; it must rise through each cycle of "
            f"{cycle:g}°. Sort the rows by angle, or check engine.cycle and the angle's column",
            line=lines[rows[back + 1]],
        )
    turns = np.where(restarts, np.maximum(1, np.round(-steps / cycle)), 0)
    angle = angle + cycle * np.concatenate([[0], np.cumsum(turns)])
    order = np.argsort(angle, kind="stable")  # A curve traced from a drawing may step back by a hair.
    return angle[order], rows[order]


def count_cycles(angle: Array, lines: Array, cycle: float, file: Source) -> int:
    """The whole cycles that rising angles cover, on these lines. A wide gap is refused."""
    steps, covered = np.diff(angle), float(angle[-1] - angle[0])
    # The last sample may stop one step short of the first one's return.
    count = int((covered + max(1.01 * min(steps.max(), _LONGEST_STEP), 2 * JITTER)) // cycle)
    if not count:
        raise file.error(
            f"it covers {covered:g}° from {angle[0]:g} to {angle[-1]:g}, less than the cycle of {cycle:g}°; "
            "give a whole cycle in degrees, or check engine.cycle and the angle's column"
        )
    if steps[at := int(steps.argmax())] > _LONGEST_STEP:
        raise file.error(
            f"there are no samples between {angle[at]:g}° and {angle[at + 1]:g}°, so it covers less than a cycle; "
            f"steps may be {_LONGEST_STEP:g}° at most",
            line=lines[at + 1],
        )
    return count


def cut_cycle(angle: Array, pressure: Array, cycle: float, number: int, firing_tdc: float) -> PressureCycle:
    """The cycle with this number, from 0, closed on itself."""
    start = angle[0] + number * cycle
    first = max(0, int(np.searchsorted(angle, start + 1e-6)) - 1)
    first += angle[first] < start - 1e-6
    last = int(np.searchsorted(angle, angle[first] + cycle - 1e-6))
    closes = last < len(angle) and angle[last] <= angle[first] + cycle + 1e-6
    angles = np.append(angle[first:last], angle[first] + cycle) - number * cycle - firing_tdc
    return PressureCycle(angles, np.append(pressure[first:last], pressure[last if closes else first]))


def check_curve(angle: Array, cells: Array, reading: Reading, file: Source) -> None:
    """Refuse several curves in one column, and a peak or a lowest pressure that no cylinder has."""
    column, unit, (low, high) = reading.column, reading.unit, PEAK_RANGE
    peak, least, top = float(cells.max()), float(cells.min()), angle[cells.argmax()]
    # Rounded angles repeat too, but their pressures agree where the curve is flat, at its peak.
    if (np.diff(angle) == 0).mean() > 0.25 and cells[angle == top].min() < 0.99 * peak:
        raise file.error(
            f"{column} has several pressures at {top:g}°, so several curves share its rows; sort the rows by cylinder "
            "or cycle and then by angle, or give each curve its own column",
            column=column.number,
        )
    if not low <= peak * unit.size <= high:
        fitting = [name for name in PRESSURE if low <= peak * known_unit(name).size <= high]
        hint = f"it would fit {' or '.join(fitting)}" if fitting else f"check {file.key}.column too"
        raise file.error(
            f"{column} peaks at {peak:g} {unit.name}, a pressure no engine has: the peak must lie between {low:g} and "
            f"{high:g} MPa. Check {file.key}.unit; {hint}",
            "unit",
            column=column.number,
            choices=fitting,
        )
    if not -0.05 * peak <= least <= 0.25 * peak:
        raise file.error(
            f"{column} runs from {least:g} to {peak:g} {unit.name}, which no cylinder does: the lowest pressure must "
            f"lie between -5 and 25 % of the peak. Check {file.key}.column, and remove markers of missing values",
            "column",
            column=column.number,
        )


def check_strokes(angle: Array, pressure: Array, cycle: float, reading: Reading, file: Source) -> None:
    """A two-stroke cylinder is compressed at every top dead centre, and a four-stroke one at every other."""
    turns = np.arange(np.ceil(angle[0] / 360), np.floor(angle[-1] / 360) + 1)
    shares = np.interp(360 * turns, angle, pressure) / pressure.max()
    if cycle == 360 and (shares < _COMPRESSED).any():
        seems, sign = "four-stroke", "no compression at some top dead centres"
    elif cycle == 720 and (shares[turns % 2 == 1] > 3 * _COMPRESSED).any():
        seems, sign = "two-stroke", "a compression 360° from firing TDC"
    else:
        return
    fault = f"{reading.column} looks like a {seems} engine's, with {sign}; correct engine.cycle, or the file"
    raise InputError(*file.error(fault, column=reading.column.number, choices=[seems]).problems, key="engine.cycle")


def flat_top(cycle: PressureCycle) -> float:
    """The degrees over which the pressure stays at its very peak, as that of a saturated sensor does."""
    at_peak = cycle.pressure == cycle.pressure.max()
    return float(np.diff(cycle.angle)[at_peak[1:] & at_peak[:-1]].sum())


def step_at_peak(cycle: PressureCycle) -> float:
    """The longer of the two beside it, in degrees."""
    at = int(cycle.pressure.argmax())
    return float(np.diff(cycle.angle[max(at - 1, 0) : at + 2]).max())


def peak_angle(cycle: PressureCycle) -> float:
    """Degrees after firing TDC; negative before it."""
    length = cycle.angle[-1] - cycle.angle[0]
    return float((cycle.angle[cycle.pressure.argmax()] + length / 2) % length - length / 2)
