"""The torques that the cylinders put on the throws at any speed (1.3.2-1), in N·m.

Angles are degrees of the crankshaft, on the scale of ``Firing.angles``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from crankscf.arrays import Complexes, Floats
from crankscf.loadcases.engine import (
    Mechanism,
    PressureCurve,
    PressureCycle,
    RodForces,
    crank_angles,
    rod_forces,
)

_SAME_SPEED = 0.005
"""Curves as near as this are of one speed, differently rounded. Else the lighter would hold for all on its side."""


def orders(two_stroke: bool) -> Floats:
    """Those that 1.3.2-1(1) asks for, in cycles a turn."""
    return np.arange(1.0, 16) if two_stroke else np.arange(1, 25) / 2


@dataclass(frozen=True)
class Schedule:
    """The cylinder pressure against speed: linear between rising speeds, and beyond them the nearest."""

    speeds: tuple[float, ...]
    cycles: tuple[PressureCycle, ...]
    curves: tuple[PressureCurve, ...]
    """The table that each cycle is from."""

    def weights(self, speeds: Floats) -> Floats:
        """(speeds, cycles)."""
        return np.array([np.interp(speeds, self.speeds, unit) for unit in np.eye(len(self.speeds))]).T

    def cycle_at(self, speed: float) -> PressureCycle:
        pairs = [pair for pair in zip(self.weights(np.array([speed]))[0], self.cycles, strict=True) if pair[0]]
        if len({cycle for _, cycle in pairs}) == 1:
            return pairs[0][1]
        length = round(float(np.ptp(pairs[0][1].angle)))
        angle = np.unique(np.concatenate([[0.0, length], *(cycle.angle % length for _, cycle in pairs)]))
        return PressureCycle(angle, np.sum([weight * cycle.at(angle) for weight, cycle in pairs], axis=0))


@dataclass(frozen=True)
class Firing:
    """One way in which the engine runs over its speed range."""

    mechanism: Mechanism
    """At any one speed."""
    angles: tuple[float, ...]
    """At which each throw's first cylinder fires."""
    schedule: Schedule
    misfiring: tuple[int, int] | None = None
    """The throw and the rod of the cylinder that only compresses, counted from 0."""

    @property
    def orders(self) -> Floats:
        return orders(self.mechanism.two_stroke)

    def harmonics(self, speeds: Floats) -> Complexes:
        """(speeds, 1 + orders, throws): the mean, then each order's c in Re(c·exp(i·order·angle))."""
        weights, mechanism = self.schedule.weights(speeds), self.mechanism
        gas = np.array([_gas(mechanism, cycle) for cycle in self.schedule.cycles])
        one = weights @ gas.sum(axis=1) + np.outer((speeds / mechanism.speed) ** 2, _spectrum(mechanism, None).sum(0))
        every = np.repeat(one[:, :, None], len(self.angles), axis=2)
        if self.misfiring:
            throw, rod = self.misfiring
            unfired = np.array([_gas(mechanism, motored(cycle))[rod] for cycle in self.schedule.cycles])
            every[:, :, throw] += weights @ (unfired - gas[:, rod])
        return every * np.exp(-1j * np.outer([0.0, *self.orders], np.radians(self.angles)))

    def torques(self, speeds: Floats, angles: Floats) -> Floats:
        """(instants, throws), the mean included, from the speed and the crank angle at each instant."""
        phases = np.exp(1j * np.outer(np.radians(angles), [0.0, *self.orders]))
        return np.asarray(np.einsum("io,iot->it", phases, self.harmonics(speeds)).real)

    def rods(self, speed: float, throw: int) -> tuple[RodForces, ...]:
        """The forces on one throw, against the angle after its own first firing."""
        mechanism, cycle = replace(self.mechanism, speed=speed), self.schedule.cycle_at(speed)
        rods = list(rod_forces(mechanism, cycle))
        if self.misfiring and self.misfiring[0] == throw:
            rods[self.misfiring[1]] = rod_forces(mechanism, motored(cycle))[self.misfiring[1]]
        return tuple(rods)

    def each_misfiring(self) -> Iterator[Firing]:
        for throw in range(len(self.angles)):
            yield from (replace(self, misfiring=(throw, rod)) for rod in range(len(self.mechanism.rod_positions)))


def schedules(mechanism: Mechanism, curves: Sequence[tuple[float, PressureCurve]]) -> tuple[Schedule, ...]:
    """From curves and their speeds. The first takes the highest load at each speed, the second the next, and so on.

    The torque is linear in the pressure, so at one speed no load between two curves shakes more than both of them.
    """
    at_speed: dict[float, dict[PressureCycle, PressureCurve]] = {}
    for given, curve in sorted(curves, key=lambda pair: pair[0]):
        speed = next((near for near in (mechanism.speed, *at_speed) if abs(given / near - 1) < _SAME_SPEED), given)
        at_speed.setdefault(speed, {}).update(dict.fromkeys(_strongest(mechanism, curve), curve))
    ranked = [sorted(own.items(), key=lambda pair: -_gas(mechanism, pair[0])[0, 0].real) for own in at_speed.values()]
    found = []
    for rank in range(max(map(len, ranked))):
        cycles, tables = zip(*(own[min(rank, len(own) - 1)] for own in ranked), strict=True)
        found.append(Schedule(tuple(at_speed), cycles, tables))
    return tuple(found)


def mean_torque(mechanism: Mechanism, cycle: PressureCycle) -> float:
    """Of one throw, without friction."""
    return float(_gas(mechanism, cycle)[:, 0].real.sum())


@lru_cache(maxsize=64)
def motored(cycle: PressureCycle) -> PressureCycle:
    """Compression without combustion: the pressure falls after top dead centre as it rose before."""
    half = round(float(np.ptp(cycle.angle))) / 2
    angle = np.linspace(-half, half, round(20 * half) + 1)
    return PressureCycle(angle, cycle.at(-np.abs(angle)))


@lru_cache(maxsize=32)
def _strongest(mechanism: Mechanism, curve: PressureCurve) -> list[PressureCycle]:
    """Of a table's recorded cycles, those that lead in the peak pressure, the work or any order."""
    sizes = [[cycle.pressure.max(), *np.abs(_gas(mechanism, cycle)[0])] for cycle in curve.cycles]
    return [curve.cycles[index] for index in np.unique(np.argmax(sizes, axis=0))]


def no_pressure(mechanism: Mechanism) -> PressureCycle:
    return PressureCycle(np.array([0.0, mechanism.cycle]), np.zeros(2))


def _gas(mechanism: Mechanism, cycle: PressureCycle) -> Complexes:
    return _spectrum(mechanism, cycle) - _spectrum(mechanism, None)


@lru_cache(maxsize=256)
def _spectrum(mechanism: Mechanism, cycle: PressureCycle | None) -> Complexes:
    """(rods, 1 + orders) of F_T·E. Without a cycle, of the reciprocating masses alone."""
    forces = [rod.tangential for rod in rod_forces(mechanism, cycle or no_pressure(mechanism))]
    found = np.fft.rfft(forces)[:, : len(orders(mechanism.two_stroke)) + 1]
    found[:, 1:] *= 2
    return found * mechanism.crank_radius / 1e3 / len(crank_angles(mechanism))
