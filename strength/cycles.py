"""From a repeating history of a notch's elastic stress to its closed cycles. Beyond the rule; stresses in MPa."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np
import rainflow
from numpy.typing import NDArray

from crankscf.arrays import Floats
from crankscf.strength.life_curves import CyclicCurve
from crankscf.strength.neuber import highest_local, local_range

Indices = NDArray[np.intp]
_WRITTEN = 3
"""Cycles of a block. The first and the last may join their neighbours; the middle one stands for all the others."""


@dataclass(frozen=True, eq=False)
class History:
    """The elastic stress of one event. It repeats, so its last value leads on to its first."""

    stress: Floats
    weight: Floats | None = None
    """For each value, how often the cycle that turns there occurs. None if each occurs once."""


@dataclass(frozen=True, eq=False)
class Cycles:
    """One entry for each closed cycle of an event."""

    elastic_range: Floats
    amplitude: Floats
    """Of the local stress, as is the mean."""
    mean: Floats
    count: Floats


def with_blocks(stress: Floats, blocks: Iterable[tuple[float, float, int]]) -> History:
    """``stress``, and then blocks of equal cycles. Each is an upper stress, a lower one and a count."""
    values, weights = [stress], [np.ones(len(stress))]
    for upper, lower, count in blocks:
        values.append(np.tile([upper, lower], min(count, _WRITTEN)))
        weights.append(np.ones(len(values[-1])))
        if count > _WRITTEN:
            weights[-1][3] = count - 2
    return History(np.concatenate(values), np.concatenate(weights))


def turning_points(stress: Floats) -> Indices:
    """Where a history turns, with its first and last value. A level stretch counts once."""
    moved = np.flatnonzero(np.concatenate([[True], stress[1:] != stress[:-1]]))
    rising = np.diff(stress[moved]) > 0
    turns = np.ones(len(moved), dtype=bool)
    turns[1:-1] = rising[1:] != rising[:-1]
    return moved[turns]


def count_cycles(
    history: History, cyclic: CyclicCurve | None = None, extremes: tuple[float, float] | None = None
) -> Cycles:
    """By rainflow counting (ASTM E1049), from the highest stress round to it again, so that every cycle closes.

    Without a ``cyclic`` curve the stress stays elastic. ``extremes`` are the lowest and the highest elastic stress of
    all events at this notch, whose yielding may leave a residual stress.
    """
    size, start = len(history.stress), int(history.stress.argmax())
    turned = np.concatenate([history.stress[start:], history.stress[: start + 1]])
    turns = turning_points(turned)
    points = turned[turns]
    if len(points) == 1:
        return Cycles(*np.empty((4, 0)))
    first, second = _pairs(points)
    count = np.ones(len(first))
    if history.weight is not None:
        weight = history.weight[(turns + start) % size]
        count = weight[first] * weight[second]
    local = points if cyclic is None else _local(points, _origins(first, second, len(points)), cyclic, extremes)
    one, other = local[first], local[second]
    return Cycles(np.abs(points[first] - points[second]), np.abs(one - other) / 2, (one + other) / 2, count)


def _pairs(points: Floats) -> tuple[Indices, Indices]:
    """The two turning points of each cycle, in the order in which the cycles close."""
    # The library counts half cycles from its starting point. One far below takes the only half, which comes last.
    below = -3 * float(np.abs(points).max())
    found = rainflow.extract_cycles([below, *points.tolist()])
    ends = np.fromiter(chain.from_iterable(cycle[3:] for cycle in found), dtype=np.intp)[:-2] - 1
    return ends[::2], ends[1::2]


def _origins(first: Indices, second: Indices, size: int) -> Indices:
    """For each turning point, the one at which its branch began; -1 at the highest stress.

    This is the material's memory: once a cycle closes, the stress goes on as if that cycle had not been.
    """
    before, after = list(range(-1, size)), list(range(1, size + 2))
    for one, other in zip(first.tolist(), second.tolist(), strict=True):
        left, right = before[one], after[other]
        after[left], before[right] = right, left
    return np.array(before[:size])


def _local(points: Floats, origins: Indices, cyclic: CyclicCurve, extremes: tuple[float, float] | None) -> Floats:
    """The local stress at each turning point: that at the highest, plus the steps of the branches that lead there."""
    step = np.where(origins < 0, 0.0, points - points[origins])
    total = np.append(np.sign(step) * local_range(np.abs(step), cyclic), 0.0)
    reach = np.append(origins, -1)
    while (reach >= 0).any():  # Each pass doubles the number of branches that are summed.
        total, reach = total + total[reach], reach[reach]
    return highest_local(float(points.min()), float(points[0]), cyclic, extremes) + total[:-1]
