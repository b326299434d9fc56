"""A case's shaft line, solved: the torque that its operating points take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crankscf.arrays import Floats
from crankscf.case.build_shaft_line import Condition, LineSettings
from crankscf.case.model import Case, resolve
from crankscf.errors import NoResultError
from crankscf.geometry.mass import throw_inertia
from crankscf.geometry.stiffness import formula_stiffness
from crankscf.geometry.throw import Throw
from crankscf.loadcases.beam import outlets
from crankscf.loadcases.bending_over_speed import heavier_bending
from crankscf.loadcases.engine import RodForces, crank_angles
from crankscf.loadcases.excitation import Firing
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads, Torque
from crankscf.loadcases.shaft_line import ShaftLine
from crankscf.loadcases.vibration import Response, journal_torques, outside, respond
from crankscf.results.vibration_records import StiffnessSource
from crankscf.scf.summary import Properties

History = tuple[tuple[RodForces, ...], Floats]


@dataclass(frozen=True)
class Worst:
    """The largest amplitude of some springs outside the barred ranges, and where it lies."""

    torque: float
    firing: Firing
    speed: float
    spring: int


@dataclass(frozen=True, eq=False)
class Shaken:
    """The line in one condition of firing."""

    line: ShaftLine
    condition: Condition
    response: Response

    def worst(self, springs: list[int]) -> Worst:
        response = self.response
        running = outside(response.speeds, self.condition.barred_ranges)
        sizes = np.where(running[:, None], response.amplitudes[..., springs], -1.0)
        firing, speed, spring = np.unravel_index(sizes.argmax(), sizes.shape)
        return Worst(float(sizes.max()), response.firings[firing], float(response.speeds[speed]), springs[spring])

    def of_throw(self, throw: int) -> Worst:
        return self.worst(np.flatnonzero(self.line.journals[throw].any(axis=0)).tolist())

    def governing(self) -> tuple[int, Worst]:
        """Of the two throws beside a journal, the first."""
        return max(enumerate(map(self.of_throw, range(len(self.line.throws)))), key=lambda pair: pair[1].torque)

    def history(self) -> History:
        """Over a cycle of the governing throw at its worst speed: its rods' forces and its two journals' torques."""
        throw, worst = self.governing()
        return self._history(worst.firing, worst.speed, throw)

    def histories(self, speed: float) -> Iterator[History]:
        """The ``history``, and then that of the throw that is twisted most at this speed, if the engine runs there."""
        yield self.history()
        response = self.response
        if speed != self.governing()[1].speed and outside(np.array([speed]), self.condition.barred_ranges)[0]:
            near = response.amplitudes[:, np.abs(response.speeds - speed).argmin()]
            sizes = (near[:, None] * self.line.journals.any(axis=1)).max(axis=2)
            firing, throw = divmod(int(sizes.argmax()), len(self.line.throws))
            yield self._history(response.firings[firing], speed, throw)

    def _history(self, firing: Firing, speed: float, throw: int) -> History:
        return firing.rods(speed, throw), journal_torques(
            self.line, firing, speed, throw, crank_angles(firing.mechanism)
        )


@dataclass(frozen=True, eq=False)
class SolvedLine:
    settings: LineSettings
    line: ShaftLine
    """With the throw's own properties put in."""
    stiffness_source: StiffnessSource | None
    shaken: dict[bool, Shaken]
    """By whether a cylinder misfires."""


def solve_line(case: Case, properties: Properties | None, other_stiffness: bool = False) -> SolvedLine:
    """Without a solve's ``properties``, the throw's own come from its dimensions."""
    settings, throw = resolve(case).line, resolve(case).throw
    assert settings is not None and case.shaft_line is not None
    source: StiffnessSource
    if properties is None:
        if throw.cad and settings.takes_inertia:
            raise NoResultError(
                "a STEP model's inertia is known only from a solve; use --method fe, or give each cylinder's inertia"
            )
        source, line = "formula", settings.line(throw_inertia(throw), formula_stiffness(throw))
    elif (case.shaft_line.throw_stiffness == "in-line") != other_stiffness:
        source, line = "in_line", settings.line(properties.inertia, properties.stiffness_in_line)
    else:
        source, line = "free", settings.line(properties.inertia, properties.stiffness_free)
    shaken = {
        each.misfiring: Shaken(line, each, respond(line, each.firings, settings.speeds, each.barred_ranges))
        for each in settings.conditions
    }
    return SolvedLine(settings, line, source if settings.takes_stiffness else None, shaken)


def driven_points(case: Case, solved: SolvedLine) -> tuple[OperatingPoint, ...]:
    """The case's points with the line's torque, and then one for each speed that bends the throw more than they do."""
    resolved, torques = resolve(case), {}
    for misfiring, shaken in solved.shaken.items():
        worst, barred = shaken.governing()[1], shaken.condition.barred_ranges
        torques[misfiring] = Torque(worst.torque, shaken.response.largest, worst.speed, barred_ranges=barred)
    points = [replace(point, torque=torques[point.misfiring]) for point in resolved.points]
    for misfiring, shaken in solved.shaken.items():
        listed = [point for point in points if point.misfiring == misfiring]
        for loads in _heavier(solved.settings, shaken.condition, resolved.throw, listed):
            name = f"{listed[0].name} " * misfiring + f"[{loads.mechanism.speed:g} rpm]"
            while any(point.name == name for point in points):
                name += "′"
            points.append(OperatingPoint(name, misfiring, torques[misfiring], loads, added=True))
    return tuple(points)


def _heavier(
    settings: LineSettings, condition: Condition, throw: Throw, listed: list[OperatingPoint]
) -> Iterator[PressureLoads]:
    schedules = list(dict.fromkeys(firing.schedule for firing in condition.firings))
    checked = [point.bending for point in listed if isinstance(point.bending, PressureLoads)]
    return heavier_bending(settings.mechanism, schedules, settings.speeds, throw.ends, outlets(throw), checked)
