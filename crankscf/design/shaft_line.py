"""A shaft line with all that its calculation needs but the throw's own properties."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.case.shaft_line import MassSection
from crankscf.errors import Problem
from crankscf.loadcases.engine import Mechanism
from crankscf.loadcases.excitation import Firing
from crankscf.loadcases.shaft_line import Mass, ShaftLine, Spring
from crankscf.loadcases.vibration import Ranges
from crankscf.notes import Note
from crankscf.tables.masses import MassTable

Link = tuple[int, int]


@dataclass(frozen=True)
class Layout:
    """Masses count from 0, in the order of the list."""

    entries: tuple[MassSection, ...]
    places: tuple[Problem, ...]
    """Where each stands in the case or the table, for messages."""
    springs: tuple[Link, ...]
    """The first mass of each holds its values. Rigid meshes are not among them."""
    meshes: tuple[Link, ...]
    nodes: tuple[int, ...]
    ratios: tuple[float, ...]
    throws: tuple[int, ...]
    """By cylinder number."""

    def takes_own_stiffness(self, index: int) -> bool:
        entry = self.entries[index]
        return bool(entry.cylinder and entry.stiffness is None and any(index == first for first, _ in self.springs))


@dataclass(frozen=True, eq=False)
class Condition:
    """Normal firing, or misfiring: all the ways in which the engine runs in it."""

    misfiring: bool
    firings: tuple[Firing, ...]
    barred_ranges: Ranges


@dataclass(frozen=True, eq=False)
class LineSettings:
    layout: Layout
    loss_factor: float
    speeds: tuple[float, float]
    barred_ranges: Ranges
    """Those of normal firing."""
    throw_stiffness: str | None
    mechanism: Mechanism
    """At the rated speed."""
    conditions: tuple[Condition, ...]
    table: MassTable | None
    notes: tuple[Note, ...]

    @property
    def takes_inertia(self) -> bool:
        return any(entry.inertia is None for entry in self.layout.entries)

    @property
    def takes_stiffness(self) -> bool:
        return any(map(self.layout.takes_own_stiffness, self.layout.throws))

    def line(self, inertia: float, stiffness: float) -> ShaftLine:
        """With the bare throw's inertia and stiffness wherever a cylinder gives none."""
        layout, rated = self.layout, self.mechanism.speed
        masses = tuple(
            Mass(
                entry.name or "",
                node,
                entry.inertia or inertia + running_gear(self.mechanism) + (entry.added_inertia or 0.0),
                ratio,
                entry.damping or 0.0,
                entry.damping_ratio or 0.0,
                _archer(entry, ratio * rated) / rated,
            )
            for entry, node, ratio in zip(layout.entries, layout.nodes, layout.ratios, strict=True)
        )
        springs = []
        for first, second in layout.springs:
            entry = layout.entries[first]
            own = stiffness if layout.takes_own_stiffness(first) else entry.stiffness or 0.0
            loss = self.loss_factor * bool(own) if entry.loss_factor is None else entry.loss_factor
            springs.append(Spring(first, second, own, entry.spring_damping or 0.0, loss))
        return ShaftLine(masses, tuple(springs), layout.throws)


def running_gear(mechanism: Mechanism) -> float:
    """The inertia of a throw's big ends, and of half its reciprocating masses as their mean over a turn."""
    rods, link = len(mechanism.rod_positions), mechanism.link
    reciprocating = (
        mechanism.reciprocating_mass + link.reciprocating_mass if link else rods * mechanism.reciprocating_mass
    )
    return ((1 if link else rods) * mechanism.rotating_mass + reciprocating / 2) * (mechanism.crank_radius / 1e3) ** 2


def _archer(entry: MassSection, speed: float) -> float:
    """Archer's propeller damping a·T/n at its rated speed. The torque T goes with the square of the speed n."""
    torque = 1e3 * (entry.propeller_power or 0.0) / (speed * math.pi / 30)
    return (entry.archer_factor or 0.0) * torque / speed


def unusual(key: str, value: str, usual: str, advice: str) -> Note:
    """``key`` is one of [shaft_line], and ``advice`` ends the key of a text."""
    return Note.review("line_unusual", key=f"shaft_line.{key}", value=value, usual=usual, shaft=f"line_advice_{advice}")
