"""The speed ranges that would have to be barred, to keep a torque under its limit. In rpm."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankscf.arrays import Floats
from crankscf.loadcases.vibration import Ranges, outside

_WIDEST = 1.5
"""A range's upper edge over its lower. Wider than this, the torque is too high away from resonance too."""
_ROUNDED = 0.01
"""Of the speed: by how much a given range's edge may fall short."""


class Excess(NamedTuple):
    """Speeds at which the torque passes its limit. Its edges are whole rpm, on the side where it does not."""

    low: float
    high: float
    critical: float | None
    """The speed of the highest peak, where the excess is that of a resonance. The range is then one to be barred."""


def least_range(critical: float, rated: float) -> tuple[float, float]:
    """KR Part 5, Chapter 4, 206."""
    widening = (18 - critical / rated) / 16
    return critical / widening, critical * widening


def too_narrow(
    speeds: Floats, torque: Floats, limit: float, barred: Ranges, rated: float
) -> Iterator[tuple[tuple[float, float], tuple[int, int]]]:
    """Each range that hides a peak above the limit, but leaves speeds of its ``least_range`` open; with that range."""
    for low, high in barred:
        inside = np.where((low < speeds) & (speeds < high), torque, 0.0)
        if inside.max() > limit and inside.max() >= torque[max(inside.argmax() - 1, 0) : inside.argmax() + 2].max():
            start, end = least_range(float(speeds[inside.argmax()]), rated)
            if outside(speeds[(speeds > start * (1 + _ROUNDED)) & (speeds < end * (1 - _ROUNDED))], barred).any():
                yield (low, high), (math.floor(start), math.ceil(end))


def excesses(speeds: Floats, torque: Floats, limit: float, barred: Ranges, rated: float) -> list[Excess]:
    """Those that the ``barred`` ranges do not cover already. Ranges that overlap are joined."""
    above, running, last = torque > limit, outside(speeds, barred), len(speeds) - 1
    found: list[tuple[Excess, float]] = []
    for start, stop in np.flatnonzero(np.diff([0, *above, 0])).reshape(-1, 2).tolist():
        if not running[start:stop].any():
            continue
        low, high = float(speeds[max(start - 1, 0)]), float(speeds[min(stop, last)])
        top = start + int(torque[start:stop].argmax())
        critical = float(speeds[top]) if 0 < top < last and high < _WIDEST * low and not above.all() else None
        if critical:
            least = least_range(critical, rated)
            low, high = min(low, least[0]), max(high, least[1])
        # An edge counts as a running speed, so it must lie beyond an end of the speed range that is to be barred.
        low, high = low - 1e-6 * bool(critical and above[0] and not start), high + 1e-6 * bool(critical and stop > last)
        own, height = Excess(math.floor(low), math.ceil(high), critical), float(torque[top])
        while found and found[-1][0].high > own.low:
            other, its = found.pop()
            peak = (other.critical if its > height else own.critical) if other.critical and own.critical else None
            own, height = Excess(min(other.low, own.low), max(other.high, own.high), peak), max(its, height)
        found.append((own, height))
    return [excess for excess, _ in found]
