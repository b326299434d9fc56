"""What an engine's event puts on a throw, instant by instant.

The loads of an instant are a row: the torques of the free-end and the output journal in N·m, and then each rod's
radial and tangential force in N. A stress is the sum of these, each times its weight.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.design.life import EngineEvent, Event, PassageSettings
from crankscf.loadcases.engine import STEP, RodForces, crank_angles, rod_forces
from crankscf.loadcases.excitation import Firing, Schedule
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.loadcases.passage import Run, integrated_rate, run_through
from crankscf.loadcases.shaft_line import ShaftLine
from crankscf.loadcases.vibration import Response, journal_torques, respond
from crankscf.stage4_assess.shaft_line import SolvedLine
from crankscf.strength.cycles import History, turning_points

_THINNING = 5
"""Of the rods' samples, one in so many is kept for steady running."""
_NEAR = 600
"""Instants on either side of a load's extreme: a working cycle or more."""
_SEARCHED = 20_000
"""Turning points of a measured torque that serve in seeking the weakest node."""
_ROD_SPEED_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Timed:
    """Loads whose phases are all known."""

    once: Floats
    repeated: tuple[tuple[Floats, float], ...]

    @cached_property
    def outlines(self) -> list[Floats]:
        """For each stretch, the few instants that hold its largest cycle."""
        found = []
        for loads in (self.once, *(own for own, _ in self.repeated)):
            near = np.zeros(len(loads), dtype=bool)
            for index in (*loads.argmax(axis=0), *loads.argmin(axis=0), 0):
                near[max(index - _NEAR, 0) : index + _NEAR] = True
            found.append(loads[near])
        return found

    def stress(self, weights: Floats, searching: bool) -> tuple[Floats, list[tuple[Floats, float]]]:
        return self.once @ weights, [(loads @ weights, count) for loads, count in self.repeated]


@dataclass(frozen=True, eq=False)
class Unphased:
    """A torque beside rods' forces of unknown phase. As in the rule, their extremes coincide in each working cycle."""

    torque: Floats
    side: Ints
    """+1 at a working cycle's highest torque, −1 at its lowest, and 0 elsewhere."""
    rods: Floats
    """Over one working cycle."""
    from_rest: bool

    @cached_property
    def outlines(self) -> list[Floats]:
        ends = (self.torque.min(), self.torque.max())
        running = np.vstack([np.column_stack([np.full((len(self.rods), 2), end), self.rods]) for end in ends])
        return [np.vstack([running, 0 * running[:1]]) if self.from_rest else running]

    def stress(self, weights: Floats, searching: bool) -> tuple[Floats, list[tuple[Floats, float]]]:
        """In ``searching``, the part round the largest torque stands for the whole of a long record."""
        start = max(int(np.abs(self.torque - self.torque.mean()).argmax()) - _SEARCHED // 2, 0)
        part = slice(start, start + _SEARCHED) if searching else slice(None)
        bending, twist = self.rods @ weights[2:], float(weights[:2].sum())
        levels = np.array([bending.mean(), bending.max(), bending.min()])
        stress = twist * self.torque[part] + levels[self.side[part] * (1 if twist >= 0 else -1)]
        return np.append(stress, 0.0) if self.from_rest else stress, []


Loads = Timed | Unphased


@dataclass(frozen=True, eq=False)
class PassageRun:
    """One run of a passage."""

    speeds: tuple[float, float]
    firing: Firing
    steady: Response
    run: Run
    slower: float
    """By how many times the real run is longer than the integrated one."""
    trusted: bool


def stress_event(event: EngineEvent, loads: Loads, weights: Floats, searching: bool = False) -> Event:
    once, repeated = loads.stress(weights, searching)
    slow_range = {"largest": float(np.ptp(once)), "all": 0.0}.get(event.slow or "", math.inf)
    stretches = tuple((History(stress), count) for stress, count in repeated)
    return Event(event.name, event.per_year, History(once), slow_range, repeated=stretches)


def passed(line: ShaftLine, firing: Firing, passage: PassageSettings) -> list[PassageRun]:
    steady = respond(line, (firing,), (min(passage.runs[0]), max(passage.runs[0])), ())
    found = []
    for speeds in passage.runs:
        rate, trusted = integrated_rate(line, firing, speeds, passage.rate)
        run = run_through(line, firing, speeds, rate)
        found.append(PassageRun(speeds, firing, steady, run, rate / passage.rate, trusted))
    return found


def unphased(event: EngineEvent, point: OperatingPoint, cycle: int) -> Unphased:
    """A measured torque, or else a start to the point's torque. ``cycle`` is the index of the recorded one to take."""
    assert isinstance(point.bending, PressureLoads)
    mechanism = point.bending.mechanism
    rods = _columns(rod_forces(mechanism, point.bending.curve.cycles[cycle]))[::_THINNING]
    if event.torque is None:
        assert event.start is not None
        mean = point.torque.mean if event.start.mean_torque is None else event.start.mean_torque
        side = np.array([1, -1])
        return Unphased(mean + side * point.torque.amplitude, side, rods, True)
    torque, cycles = event.torque.torque, event.torque.time * 6 * mechanism.speed / mechanism.cycle
    # What is left over after the last whole working cycle joins that, unless it is half of one or more.
    number = np.minimum(cycles.astype(int), max(round(float(cycles[-1])) - 1, 0))
    order, last = np.lexsort((torque, number)), np.flatnonzero(np.append(np.diff(number), 1))
    side = np.zeros(len(torque), dtype=int)
    side[order[np.append(0, last[:-1] + 1)]], side[order[last]] = -1, 1
    kept = np.union1d(turning_points(torque), np.flatnonzero(side))
    return Unphased(torque[kept], side[kept], rods, False)


def timed(
    event: EngineEvent,
    solved: SolvedLine,
    runs: Sequence[PassageRun],
    point: tuple[OperatingPoint, int] | None,
    throw: int,
) -> Timed:
    """On a throw of the line, counted from 0: any standstill, the run up, the running and the run down."""
    stretches = [(_in_run(solved.line, own, throw), own.run.stride * own.slower) for own in runs]
    if event.start is None:
        once = [loads for loads, _ in stretches]
    else:
        assert point is not None
        running, per_hour = _running(solved, *point, throw)
        stretches.insert(sum(own.speeds[0] < own.speeds[1] for own in runs), (running, event.start.hours * per_hour))
        once = [0 * running[:1], *(loads for loads, _ in stretches)]
    return Timed(np.vstack(once), tuple((loads, count - 1) for loads, count in stretches if count > 1))


def _running(solved: SolvedLine, point: OperatingPoint, cycle: int, throw: int) -> tuple[Floats, float]:
    """One working cycle at an operating point, and how many of them come in an hour."""
    assert isinstance(point.bending, PressureLoads)
    mechanism, curve = point.bending.mechanism, point.bending.curve
    schedule = Schedule((mechanism.speed,), (curve.cycles[cycle],), (curve,))
    firing = replace(solved.responses[False].condition.firings[0], schedule=schedule)
    journals = journal_torques(solved.line, firing, mechanism.speed, throw, crank_angles(mechanism)[::_THINNING])
    rods = _columns(rod_forces(mechanism, curve.cycles[cycle]))[::_THINNING]
    return np.column_stack([journals.T, rods]), 60 * mechanism.speed * 360 / mechanism.cycle


def _in_run(line: ShaftLine, own: PassageRun, throw: int) -> Floats:
    firing, run = own.firing, own.run
    misfires = firing.misfiring is not None and firing.misfiring[0] == throw
    knots, table = _rod_table(firing, own.steady.speeds[0], own.steady.speeds[-1], throw if misfires else -1)
    at = np.interp(run.speeds, knots, np.arange(len(knots)))
    below = np.minimum(at.astype(int), len(knots) - 2)
    sample, share = np.rint((run.angles - firing.angles[throw]) / STEP).astype(int) % table.shape[1], at - below
    rods = table[below, sample] * (1 - share[:, None]) + table[below + 1, sample] * share[:, None]
    return np.column_stack([run.torques @ line.journals[throw].T, rods])


@lru_cache(maxsize=4)
def _rod_table(firing: Firing, low: float, high: float, throw: int) -> tuple[Floats, Floats]:
    """Speeds, and the rods' forces as (speeds, angles, forces). A ``throw`` of −1 is any that does not misfire."""
    steps = np.geomspace(low, high, math.ceil(math.log(high / low) / _ROD_SPEED_STEP) + 1)
    knots = np.unique([*steps, *(speed for speed in firing.schedule.speeds if low < speed < high)])
    return knots, np.array([_columns(firing.rods(float(speed), throw)) for speed in knots])


def _columns(rods: tuple[RodForces, ...]) -> Floats:
    return np.column_stack([force for rod in rods for force in (rod.radial, rod.tangential)])
