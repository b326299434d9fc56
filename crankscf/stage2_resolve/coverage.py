"""What a case leaves out of the check that 1.3.2-1 asks for: speeds, normal firing, and loads that no point uses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from crankscf.design.design import Design
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.notes import Note
from crankscf.stage2_resolve.loads import unused_loads

LATEST_START = 0.6
"""Of the rated speed. A torque table that starts above this leaves out speeds at which engines run."""
WIDEST_STEP = 0.25
"""Of the rated speed. A whole resonance fits between two rows that lie further apart."""
LEAST_DIP = 0.005
"""Of the peaks on both sides. A summed torque never falls this low: the cell is blank, or 12.400 stands for 12400."""
_REACHED = 0.999


def left_out(design: Design) -> Iterator[Note]:
    case = design.case
    if not design.points:
        return
    rated = case.engine.speed if case.engine else None
    normal = [point for point in design.points if not point.misfiring]
    misfiring = [point for point in design.points if point.misfiring]
    speeds = [own.speed for own in case.operating_points if not own.misfiring]
    if design.line:
        yield from _left_out_of_line(design.line.speeds, design.line.mechanism.speed, bool(misfiring))
        yield from _part_load(design, design.line.mechanism.speed) if normal else ()
    if not normal:
        yield Note.not_checked("no_normal_firing")
    # With more points than are listed, [loads] is one of them, at the rated speed.
    elif rated and not design.line and len(speeds) == len(normal):
        fastest = max(speed or rated for speed in speeds)
        if fastest < _REACHED * rated:
            yield Note.not_checked("rated_speed_unchecked", fastest=fastest, rated=rated)
        elif not any(_stands_for_rated(point, rated) for point in normal):
            yield Note.not_checked("only_overspeed", rated=rated)
    yield from (Note.not_checked("load_unused", key=key) for key in unused_loads(case, design.throw))
    for points in (normal, misfiring):
        yield from _speeds_left_out([point for point in points if point.torque.record], rated)
    barred = design.line.conditions[-1].barred_ranges if design.line else ()
    for low, high in (pair for point in misfiring if normal for pair in barred or point.torque.barred_ranges):
        if rated and low < rated < high:
            yield Note.review("rated_speed_barred", low=low, high=high)


def _left_out_of_line(speeds: tuple[float, float], rated: float, misfiring: bool) -> Iterator[Note]:
    if not misfiring:
        yield Note.not_checked("line_misfiring_unchecked")
    if speeds[1] < _REACHED * rated:
        yield Note.not_checked("line_short", top=speeds[1], rated=rated)
    if speeds[0] > LATEST_START * rated:
        yield Note.not_checked("line_starts_late", first=speeds[0])


def _part_load(design: Design, rated: float) -> Iterator[Note]:
    """The last curve serves at the rated speed and load too, though it is of a lower one."""
    curves = [
        (point.bending.mechanism.speed, own.load if own and own.load else 100.0)
        for point, own in zip_longest(design.points, design.case.operating_points)
        if not point.misfiring and isinstance(point.bending, PressureLoads)
    ]
    loads = [load for speed, load in curves if speed >= _REACHED * rated]
    if not loads:
        fastest = max((speed for speed, _ in curves), default=0.0)
        yield Note.not_checked("line_part_load", reached=f"{fastest:g} rpm", rated=f"{rated:g} rpm")
    elif max(loads) < 100:
        yield Note.not_checked("line_part_load", reached=f"{max(loads):g} %", rated="100 %")


def _stands_for_rated(point: OperatingPoint, rated: float) -> bool:
    """Above the rated speed, inertia takes more off the gas force, so Q can be higher there."""
    if not isinstance(point.bending, PressureLoads):
        return True
    return _REACHED * rated <= point.bending.mechanism.speed <= rated / _REACHED


def _speeds_left_out(points: Sequence[OperatingPoint], rated: float | None) -> Iterator[Note]:
    """The tables of one kind of firing may share the speed range between them."""
    speeds = sorted({float(n) for point in points if point.torque.record for n in point.torque.record.curve.speed})
    if not speeds:
        return
    first, top = speeds[0], speeds[-1]
    if rated is None:
        yield Note.omission("speed_range_unknown", first=first, top=top)
    elif top < _REACHED * rated:
        yield Note.not_checked("table_short", top=top, rated=rated)
    full = rated or top
    if first > LATEST_START * full:
        yield Note.not_checked("table_starts_late", first=first, top=top)
    barred = [pair for point in points for pair in point.torque.barred_ranges]
    for curve in (point.torque.record.curve for point in points if point.torque.record):
        rising, falling = (np.maximum.accumulate(curve.amplitude[::step])[::step] for step in (1, -1))
        for speed in curve.speed[curve.amplitude < LEAST_DIP * np.minimum(rising, falling)].tolist():
            if not any(low <= speed <= high for low, high in barred):
                yield Note.not_checked("table_zero", speed=speed)
                break
    for low, high in pairwise(speeds):
        unbarred = min(high, full) - low - max((min(high, b) - max(low, a) for a, b in [*barred, (low, low)]))
        if unbarred > WIDEST_STEP * full:
            yield Note.not_checked("table_gap", low=low, high=high)
