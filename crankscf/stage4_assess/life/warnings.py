"""What the engine's events of a case may have left out or taken wrongly, so that its life is too long."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from crankscf.design.life import EngineEvent, throw_torque
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.notes import Note
from crankscf.stage4_assess.shaft_line import SolvedLine
from crankscf.strength.cycles import turning_points

_COARSE = 4
"""Samples from one turn of a measured torque to the next. With fewer, a sine's peak may be missed by 8 % or more."""
_NO_MEAN = 0.1
"""Of the mean torque that one throw makes. Even the throw at the free end carries half of that."""

Range = tuple[float, float]


def on_record(event: EngineEvent, point: OperatingPoint, factor: float) -> Iterator[Note]:
    """Of a measured torque. ``factor`` is k."""
    assert event.torque is not None and isinstance(point.bending, PressureLoads)
    torque = event.torque.torque
    if len(torque) < _COARSE * len(turning_points(torque)):
        yield Note.remark("life_record_coarse", event=event.name)
    if factor and abs(torque.mean()) < _NO_MEAN * throw_torque(point.bending):
        yield Note.remark("life_record_without_mean", event=event.name)


def on_crossings(
    events: Sequence[EngineEvent], points: Mapping[str, OperatingPoint], line: SolvedLine | None
) -> Iterator[Note]:
    """Each start crosses the resonances below its speed twice. The events must hold as many crossings."""
    needed: dict[Range, float] = {}
    for event in events:
        for own in _crossed(points[event.name], line) if event.start else ():
            needed[own] = needed.get(own, 0.0) + 2 * event.per_year
    for (low, high), count in needed.items():
        held = math.fsum(event.per_year * _held(event, low, high) for event in events)
        if held < count * (1 - 1e-9):
            yield Note.remark("life_start_without_passage", low=low, high=high, needed=count, held=held)


def _crossed(point: OperatingPoint, line: SolvedLine | None) -> list[Range]:
    """The barred ranges below a point's speed, and the line's highest peak there if none of them holds it."""
    assert isinstance(point.bending, PressureLoads)
    speed = point.bending.mechanism.speed
    least, most = line.settings.speeds if line else (0.0, speed)
    barred = [(max(low, least), min(high, most, speed)) for low, high in point.torque.barred_ranges]
    crossed = [(low, high) for low, high in barred if low < high]
    if line is None:
        return crossed
    response = line.responses[False].response
    below = response.crank[response.speeds <= speed]
    if below.size and 0 < (top := int(below.argmax())) < below.size - 1:
        peak = float(response.speeds[top])
        if not any(low <= peak <= high for low, high in crossed):
            crossed.append((max(math.floor(peak), least), min(math.floor(peak) + 1, most, speed)))
    return crossed


def _held(event: EngineEvent, low: float, high: float) -> int:
    """A measured torque does not show its speeds, so it is trusted to hold both ways."""
    if event.passage:
        return sum(min(run) <= low and high <= max(run) for run in event.passage.runs)
    return 2 if event.torque else 0
