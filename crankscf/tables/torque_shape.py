"""What the shape of a torque against speed shows. A vibration has resonances, and a mean torque has none."""

from __future__ import annotations

import numpy as np

from crankscf.loadcases.engine import Array

_TORQUE_RISE = 1.6
"""The most by which the hump of a full-load curve stands over both its ends."""
_SCATTER = 1.1
"""A dip or a peak of less than this ratio may be a measured curve's scatter."""


def has_resonances(speed: Array, values: Array) -> bool:
    """Whether the values dip between two peaks, or have one peak that is too high for a full-load curve."""
    values = np.abs(values[np.argsort(speed, kind="stable")])
    walls = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
    return bool((walls > _SCATTER * values).any() or values.max() > _TORQUE_RISE * max(values[0], values[-1]))


def minimum_follows(speed: Array, highs: Array, lows: Array) -> float | None:
    """The speed of a resonance at which the minimum peaks with the maximum. A wave's trough would dip there."""
    order = np.argsort(speed, kind="stable")
    if len(order) < 3 or len(np.unique(speed)) < len(speed):
        return None
    highs, lows = highs[order], lows[order]
    rise, along = (values[1:-1] - np.maximum(values[:-2], values[2:]) for values in (highs, lows))
    at = int(rise.argmax())
    # At a mean torque's own hump both extremes peak too, but it is no resonance.
    found = (
        rise[at] > 0 and along[at] > 0 and has_resonances(speed[order], highs) and has_resonances(speed[order], lows)
    )
    return float(speed[order][at + 1]) if found else None
