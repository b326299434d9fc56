"""A case's shaft line, solved: the torque that its operating points take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crankscf.arrays import Floats
from crankscf.design.design import Design
from crankscf.design.shaft_line import Condition, LineSettings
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
class FiringResponse:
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
    responses: dict[bool, FiringResponse]
    """By whether a cylinder misfires."""


def with_line_torque(design: Design, properties: Properties | None) -> tuple[Design, SolvedLine]:
    """The points take the line's torque, and one is added for each speed that bends the throw more than they do."""
    assert design.line is not None
    solved, torques = solve_line(design.line, design.throw, properties), {}
    for misfiring, firing in solved.responses.items():
        worst, barred = firing.governing()[1], firing.condition.barred_ranges
        torques[misfiring] = Torque(worst.torque, firing.response.largest, worst.speed, barred_ranges=barred)
    points = [replace(point, torque=torques[point.misfiring]) for point in design.points]
    for misfiring, firing in solved.responses.items():
        listed = [point for point in points if point.misfiring == misfiring]
        for loads in _heavier(solved.settings, firing.condition, design.throw, listed):
            name = f"{listed[0].name} " * misfiring + f"[{loads.mechanism.speed:g} rpm]"
            while any(point.name == name for point in points):
                name += "′"
            points.append(OperatingPoint(name, misfiring, torques[misfiring], loads))
    return replace(design, points=tuple(points)), solved


def solve_line(
    settings: LineSettings, throw: Throw, properties: Properties | None, other_stiffness: bool = False
) -> SolvedLine:
    """Without a solve's ``properties``, the throw's own come from its dimensions."""
    source: StiffnessSource
    if properties is None:
        if throw.cad and settings.takes_inertia:
            text = "a STEP model's inertia is known only from a solve"
            raise NoResultError(text, advice="Use --method fe, or give each cylinder's inertia", key="method")
        source, line = "formula", settings.line(throw_inertia(throw), formula_stiffness(throw))
    elif (settings.throw_stiffness == "in-line") != other_stiffness:
        source, line = "in_line", settings.line(properties.inertia, properties.stiffness_in_line)
    else:
        source, line = "free", settings.line(properties.inertia, properties.stiffness_free)
    responses = {
        each.misfiring: FiringResponse(line, each, respond(line, each.firings, settings.speeds, each.barred_ranges))
        for each in settings.conditions
    }
    return SolvedLine(settings, line, source if settings.takes_stiffness else None, responses)


def _heavier(
    settings: LineSettings, condition: Condition, throw: Throw, listed: list[OperatingPoint]
) -> Iterator[PressureLoads]:
    schedules = list(dict.fromkeys(firing.schedule for firing in condition.firings))
    checked = [point.bending for point in listed if isinstance(point.bending, PressureLoads)]
    return heavier_bending(settings.mechanism, schedules, settings.speeds, throw.ends, outlets(throw), checked)
