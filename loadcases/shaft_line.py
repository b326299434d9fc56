"""A shaft line as masses and springs, in kg·m², N·m/rad, N·m·s/rad and rpm.

Every matrix, angle and frequency is reduced to the crankshaft: behind a gear, a value counts with the square of its
speed ratio. Gears in rigid mesh share one node. The line obeys  inertia·θ'' + damping·θ' + stiffness·θ = torque.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankscf.arrays import Complexes, Floats

_LEAST_PIVOT = 1e-11
"""Of a spring's stiffness. It stands in for 0, where an undamped branch is exactly in tune."""


@dataclass(frozen=True)
class Mass:
    """Its values are those at its own speed."""

    name: str
    node: int
    inertia: float
    speed_ratio: float = 1.0
    damping: float = 0.0
    """Against the ground."""
    damping_ratio: float = 0.0
    """A further damping against the ground, of 2·ratio·inertia·ω."""
    damping_per_rpm: float = 0.0
    """A propeller's, which grows with the engine's speed."""


@dataclass(frozen=True)
class Spring:
    """Between two masses, by their index. Its values are those at the speed of the first."""

    first: int
    second: int
    stiffness: float
    """0 for the film of a viscous damper."""
    damping: float = 0.0
    loss_factor: float = 0.0


@dataclass(frozen=True)
class ShaftLine:
    """A tree: between any two masses there is one way."""

    masses: tuple[Mass, ...]
    springs: tuple[Spring, ...]
    throws: tuple[int, ...]
    """The index of each throw's mass, in the order of the cylinders' numbers."""

    @cached_property
    def inertia(self) -> Floats:
        """(nodes,): the diagonal of the mass matrix."""
        return self._on_nodes([mass.inertia for mass in self.masses])

    @cached_property
    def stiffness(self) -> Floats:
        """(nodes, nodes)."""
        return self._across([spring.stiffness for spring in self.springs])

    def damping(self, speed: float, frequency: float) -> Floats:
        """(nodes, nodes), viscous, at an engine speed.

        Loss factors and damping ratios have no viscous form of their own. They get the one that is exact at this
        ``frequency`` in rad/s, which for an integration in time is that of the mode in resonance.
        """
        return self.viscous(speed) + self.loss / frequency + np.diag(self.mass_loss * frequency)

    def viscous(self, speed: float | Floats) -> Floats:
        """(..., nodes, nodes): the damping that does not depend on frequency."""
        steady, per_rpm = self._viscous_parts
        return steady + np.multiply.outer(speed, per_rpm)

    @cached_property
    def loss(self) -> Floats:
        """The imaginary part of the stiffness."""
        return self._across([spring.stiffness * spring.loss_factor for spring in self.springs])

    @cached_property
    def mass_loss(self) -> Floats:
        return self._on_nodes([2 * mass.damping_ratio * mass.inertia for mass in self.masses])

    @cached_property
    def drive(self) -> Floats:
        """(nodes, throws): from the throws' torques to those on the nodes."""
        return np.eye(len(self.inertia))[:, [self.masses[index].node for index in self.throws]]

    def spring_torques(self, angles: Floats | Complexes, rates: Floats | Complexes) -> Floats | Complexes:
        """(..., springs) from the nodes' angles and their rates (..., nodes): the real torque, not a reduced one.

        It is positive where the first mass drives the second. A spring's damper counts, and its loss factor does not.
        """
        ratios = np.array([self.masses[spring.first].speed_ratio for spring in self.springs])
        stiffness, damping = np.array([(spring.stiffness, spring.damping) for spring in self.springs]).T * ratios
        elastic = np.tensordot(angles, self._twist.T * stiffness, 1)
        return elastic + np.tensordot(rates, self._twist.T * damping, 1)

    def steady_torques(self, speeds: Floats, orders: Floats) -> Complexes:
        """(springs, throws, speeds, orders): the ``spring_torques`` under a unit harmonic torque on each throw.

        As in Holzer's table, each node is folded into the next one toward node 0, and the angles follow on the way
        back. That takes all frequencies at once, and far less work than a matrix for each.
        """
        omega, count = np.outer(speeds * math.pi / 30, orders), len(self.inertia)
        ground = self._on_nodes([mass.damping for mass in self.masses])[:, None]
        ground = ground + np.outer(self._on_nodes([mass.damping_per_rpm for mass in self.masses]), speeds)
        dynamic = np.multiply.outer(1j * self.mass_loss - self.inertia, omega**2) + 1j * omega * ground[..., None]
        loads = np.zeros((count, len(self.throws), *omega.shape), dtype=complex) + self.drive[..., None, None]
        folded = []
        for column, inner, outer in self._outward[::-1]:
            spring = self.springs[column]
            ratio, own = self.masses[spring.first].speed_ratio, spring.stiffness + 1j * omega * spring.damping
            link = (own + 1j * spring.stiffness * spring.loss_factor) * ratio**2
            pivot = link + dynamic[outer]
            flexibility = 1 / np.where(abs(pivot) < _LEAST_PIVOT * abs(link), _LEAST_PIVOT * link, pivot)
            dynamic[inner] += link * flexibility * dynamic[outer]
            loads[inner] += link * flexibility * loads[outer]
            folded.append((flexibility, own * ratio * self._twist[column, outer]))
        angles, found = {0: loads[0] / dynamic[0]}, np.empty((len(self.springs), *loads.shape[1:]), dtype=complex)
        for (column, inner, outer), (flexibility, per_twist) in zip(self._outward, folded[::-1], strict=True):
            twist = (loads[outer] - dynamic[outer] * angles[inner]) * flexibility
            angles[outer], found[column] = angles[inner] + twist, per_twist * twist
        return found

    @cached_property
    def journals(self) -> Floats:
        """(throws, 2, springs): from the springs' torques to those in each throw's two journals.

        The free end's comes first, then the output's. Both are positive when they drive toward the output.
        """
        found = np.zeros((len(self.throws), 2, len(self.springs)))
        for number, index in enumerate(self.throws):
            for column, spring in enumerate(self.springs):
                if index in (spring.first, spring.second):
                    side = int(self.mean_shares[column, number] != 0)
                    found[number, side, column] = 1.0 if (spring.first == index) == bool(side) else -1.0
        return found

    @cached_property
    def crank_springs(self) -> list[int]:
        """Those that are a journal of some throw."""
        return [int(column) for column in np.flatnonzero(self.journals.any(axis=(0, 1)))]

    @cached_property
    def mean_shares(self) -> Floats:
        """(springs, throws). The mean torque goes to the largest propeller, or else to the heaviest other mass."""
        others = [mass for index, mass in enumerate(self.masses) if index not in self.throws] or [self.masses[-1]]
        output = max(others, key=lambda mass: (mass.damping_per_rpm, mass.inertia * mass.speed_ratio**2, mass.node))
        loads = self.drive - np.eye(len(self.inertia))[:, [output.node]]
        return np.linalg.lstsq(self._twist.T, loads, rcond=None)[0].round()

    @cached_property
    def _outward(self) -> list[tuple[int, int, int]]:
        """Each spring with its nearer and its further node, in the order in which they are reached from node 0."""
        reached, found = [0], []
        for inner in reached:
            for column, spring in enumerate(self.springs):
                ends = self.masses[spring.first].node, self.masses[spring.second].node
                if inner in ends and (outer := sum(ends) - inner) not in reached:
                    reached.append(outer)
                    found.append((column, inner, outer))
        return found

    @cached_property
    def _twist(self) -> Floats:
        """(springs, nodes)."""
        unit = np.eye(len(self.inertia))
        return np.array([unit[self.masses[s.first].node] - unit[self.masses[s.second].node] for s in self.springs])

    @cached_property
    def _viscous_parts(self) -> tuple[Floats, Floats]:
        ground = np.diag(self._on_nodes([mass.damping for mass in self.masses]))
        per_rpm = np.diag(self._on_nodes([mass.damping_per_rpm for mass in self.masses]))
        return ground + self._across([spring.damping for spring in self.springs]), per_rpm

    def _on_nodes(self, values: list[float]) -> Floats:
        reduced = [value * mass.speed_ratio**2 for value, mass in zip(values, self.masses, strict=True)]
        return np.bincount([mass.node for mass in self.masses], reduced).astype(float)

    def _across(self, values: list[float]) -> Floats:
        ratios = np.array([self.masses[spring.first].speed_ratio for spring in self.springs])
        return self._twist.T * (np.array(values) * ratios**2) @ self._twist
