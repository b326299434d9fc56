"""The node of a place, and the one stress there, that the events damage most. Beyond the rule.

A surface stress is a point x = ((σ1 + σ2)/2, √3·(σ1 − σ2)/2, √3·τ), whose length is von Mises's stress. The one stress
that is counted is the part of x along a fixed direction. Tension counts as positive, so no direction has a negative
first part. That stress is linear in the loads, and under proportional loading it is von Mises's own.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.throw import Place
from crankscf.loadcases.engine import RodForces
from crankscf.results.records import Fields
from crankscf.stage4_assess.stress_cycle import line_torque, load_history, stress_paths

_ROOT = math.sqrt(3)
_TO_POINT = np.array([[1 / 2, _ROOT / 2, 0], [1 / 2, -_ROOT / 2, 0], [0, 0, _ROOT]])
_RIVAL = 0.85
"""Of the highest σ_e of an event's largest cycle. Nodes that reach this share have their cycles counted."""
_COUNTED, _CLIMBED = 8, 3
"""At most so many nodes are counted for each stretch of an event, and so many of all are then moved uphill."""
_NUDGE, _SETTLED, _MOST_MOVES = 0.005, 1.003, 8


@dataclass(frozen=True, eq=False)
class Zone:
    """The surface nodes of one fillet or outlet."""

    place: Place
    number: int
    around: Floats
    across: Floats
    unit: Floats
    """(loads, 3, nodes): x under a unit of each of the loads of ``life_loads``."""


@dataclass(frozen=True, eq=False)
class Spot:
    zone: Zone
    throw: int
    """Of the shaft line, from 0."""
    node: int
    weights: Floats
    """Its stress under a unit of each load."""


def zones(fields: Fields, rod_positions: Sequence[float]) -> Iterator[Zone]:
    """Where a model does not show which way the shaft turns, each comes once for either way."""
    each = np.eye(2 + 2 * len(rod_positions))
    rods = tuple(
        RodForces(position, each[2 + 2 * n], each[3 + 2 * n], 0 * each[0], 0 * each[0])
        for n, position in enumerate(rod_positions)
    )
    backward = np.array([-1, -1, *[1, -1] * len(rods)])[:, None, None]
    for part in fields.values():
        whole = part.whole()
        for (name, number), triangles in sorted(whole.zones.items()):
            place, nodes, throw = cast(Place, name), np.unique(triangles), whole.throw
            multiples = load_history(throw, rods, [line_torque(each[:2], rods, throw, place, number)])
            stress = [stress_paths(whole, place, number, nodes, {field: np.ones(1)})[:, 0] for field in multiples]
            unit = np.einsum("fl,fns,sx->lxn", list(multiples.values()), stress, _TO_POINT, optimize=True)
            around, across = whole.notch(place, number).angles(whole.points[nodes])
            yield Zone(place, number, around, across, unit)
            if throw.drawn and not throw.drawn.sense_known:
                yield Zone(place, number, around, across, unit * backward)


def weakest(
    own: Sequence[Zone], outlines: Sequence[Sequence[Floats]], factor: float, damage: Callable[[Spot], float]
) -> Spot:
    """``outlines`` hold, for each throw, the instants with the largest cycle of each stretch. ``factor`` is k.

    The nodes at which those cycles are largest are counted first. Damage rises with the weights as a convex function
    does, so the worst of these are then moved to wherever its slope points, until they gain no more.
    """
    rivals: dict[tuple[int, int, int], Spot] = {}
    for stretch in zip(*outlines, strict=True):
        found = [
            pair for throw, loads in enumerate(stretch) for zone in own for pair in _largest(zone, throw, loads, factor)
        ]
        found.sort(key=lambda pair: -pair[0])
        for size, spot in found[:_COUNTED]:
            if size >= min(_RIVAL * found[0][0], found[0][0]):
                rivals[id(spot.zone), spot.throw, spot.node] = spot
    counted = sorted(((damage(spot), spot) for spot in rivals.values()), key=lambda pair: -pair[0])
    sizes = np.abs(np.vstack([loads for stretches in outlines for loads in stretches])).max(axis=0)
    sizes = np.maximum(sizes, 1e-3 * sizes.max())
    return max((_climb(*pair, sizes, damage) for pair in counted[:_CLIMBED]), key=lambda pair: pair[0])[1]


def _most_stressed(zone: Zone, loads: Floats) -> tuple[Floats, list[int], Floats]:
    """For each row of ``loads``: the highest stress of any node and direction, that node, and its weights."""
    points = np.tensordot(loads, zone.unit, 1)
    np.maximum(points[:, 0], 0, out=points[:, 0])
    nodes = np.einsum("rxn,rxn->rn", points, points).argmax(axis=1)
    best = points[np.arange(len(loads)), :, nodes]
    sizes = np.linalg.norm(best, axis=1)
    directions = best / np.maximum(sizes, 1e-300)[:, None]
    return sizes, nodes.tolist(), np.einsum("lxr,rx->rl", zone.unit[:, :, nodes], directions)


def _largest(zone: Zone, throw: int, loads: Floats, factor: float) -> list[tuple[float, Spot]]:
    """The nodes at which the largest cycle has a peak of σ_e, sought from every mix of the loads' signs."""
    signs = np.array(list(itertools.product((-1, 1), repeat=loads.shape[1] - 1)))
    weights = _most_stressed(zone, np.column_stack([signs[:, 0], signs]) * np.ptp(loads, axis=0))[2]
    for _ in range(3):
        stress = weights @ loads.T
        top, bottom = np.unique([stress.argmax(axis=1), stress.argmin(axis=1)], axis=1)
        sizes, nodes, weights = _most_stressed(zone, ((1 + factor) * loads[top] - (1 - factor) * loads[bottom]) / 2)
    found = {nodes[row]: (float(sizes[row]), Spot(zone, throw, nodes[row], weights[row])) for row in sizes.argsort()}
    return sorted(found.values(), key=lambda pair: -pair[0])[:2]


def _climb(reached: float, spot: Spot, sizes: Floats, damage: Callable[[Spot], float]) -> tuple[float, Spot]:
    for _ in range(_MOST_MOVES if 0 < reached < math.inf else 0):
        nudges = _NUDGE * float(np.abs(spot.weights) @ sizes) / sizes
        nudged = [damage(Spot(spot.zone, spot.throw, spot.node, spot.weights + nudge)) for nudge in np.diag(nudges)]
        _, nodes, weights = _most_stressed(spot.zone, ((np.array(nudged) / reached - 1) / nudges)[None])
        moved = Spot(spot.zone, spot.throw, nodes[0], weights[0])
        gain = damage(moved) / reached
        if gain > 1:
            reached, spot = reached * gain, moved
        if not gain > _SETTLED:
            break
    return reached, spot
