"""The forces of the connecting rods on the pin over one working cycle (Annex 2.3.1, 1.3.1-2(1)).

Crank angles are degrees after the first cylinder's firing top dead centre. Lengths are mm, forces N, pressures MPa.
Inside, a point or a force in the engine's cross-section is a complex number: the real axis runs up the first
cylinder, and the crank turns in the positive sense.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from crankscf.echo import GoverningRow, TableEcho
from crankscf.geometry.throw import cycle_degrees
from crankscf.notes import Note

Array = NDArray[np.float64]
STEP = 0.1
"""Degrees between the samples of every history."""


@dataclass(frozen=True, eq=False)
class PressureCycle:
    """One cycle as sampled. The angles rise from anywhere over exactly one cycle; firing TDC is a multiple of it."""

    angle: Array
    pressure: Array

    def at(self, angle: Array) -> Array:
        """Linear between samples, and repeating."""
        start, length = self.angle[0], self.angle[-1] - self.angle[0]
        return np.interp((angle - start) % length + start, self.angle, self.pressure)


@dataclass(frozen=True)
class Link:
    """An articulated rod, which hangs on the master rod's big end."""

    radius: float
    """From the crank pin's axis to the link pin's."""
    angle: float
    """From the master rod's axis to the link pin, in the sense of rotation."""
    length: float
    reciprocating_mass: float


@dataclass(frozen=True)
class Mechanism:
    """The running gear of one throw."""

    two_stroke: bool
    crank_radius: float
    bore: float
    rod_length: float
    speed: float
    reciprocating_mass: float
    rotating_mass: float = 0.0
    """Of each big end. Its force is steady, so it moves no amplitude."""
    rod_positions: tuple[float, ...] = (0.0,)
    """The x of each cylinder's force on the pin."""
    firing_interval: float = 0.0
    """By how much the second cylinder fires later; its axis lies as far on, less whole turns."""
    link: Link | None = None

    @property
    def cycle(self) -> float:
        return cycle_degrees(self.two_stroke)

    @property
    def piston_area(self) -> float:
        return math.pi / 4 * self.bore**2


@dataclass(frozen=True, eq=False)
class RodForces:
    """What one cylinder puts on the pin, at each of ``crank_angles``."""

    position: float
    radial: Array
    """F_R, positive toward the shaft axis."""
    tangential: Array
    """F_T, positive in the sense of rotation."""
    pressure: Array
    piston: Array
    """The piston pin's distance from the shaft axis."""


@dataclass(frozen=True, eq=False)
class _Motion:
    piston: Array
    inertia: Array
    """The reciprocating mass's force, toward the crank like the gas force."""
    transfer: NDArray[np.complex128]
    """Force on the pin per unit of piston force, in the crank's frame: outward + i·forward."""
    firing: float


def crank_angles(mechanism: Mechanism) -> Array:
    return np.arange(round(mechanism.cycle / STEP), dtype=np.float64) * STEP


def rod_forces(mechanism: Mechanism, cycle: PressureCycle) -> tuple[RodForces, ...]:
    """Gas and inertia forces by exact slider-crank motion. Every cylinder runs through the same pressures."""
    angles = crank_angles(mechanism)
    centrifugal = mechanism.rotating_mass * mechanism.crank_radius * _acceleration_scale(mechanism)
    forces = []
    for index, (position, motion) in enumerate(zip(mechanism.rod_positions, _motions(mechanism), strict=True)):
        pressure = cycle.at(angles - motion.firing)
        force = (pressure * mechanism.piston_area + motion.inertia) * motion.transfer
        steady = 0.0 if index and mechanism.link else centrifugal
        forces.append(RodForces(position, -force.real - steady, force.imag, pressure, motion.piston))
    return tuple(forces)


def mean_indicated_pressure(rod: RodForces) -> float:
    """P_mi: ∮p dV over the swept volume."""
    travel = (np.roll(rod.piston, 1) - np.roll(rod.piston, -1)) / 2
    return float(rod.pressure @ travel / np.ptp(rod.piston))


def _acceleration_scale(mechanism: Mechanism) -> float:
    """From mm per radian² to m/s²."""
    return (mechanism.speed * math.pi / 30) ** 2 * 1e-3


@lru_cache(maxsize=16)
def _motions(mechanism: Mechanism) -> tuple[_Motion, ...]:
    first = _slider_crank(mechanism, 0.0)
    if len(mechanism.rod_positions) == 1:
        return (first,)
    if mechanism.link:
        return first, _articulated(mechanism, mechanism.link, first)
    return first, _slider_crank(mechanism, mechanism.firing_interval)


def _slider_crank(mechanism: Mechanism, firing: float) -> _Motion:
    crank = np.exp(1j * np.radians(crank_angles(mechanism) - firing))
    pin = mechanism.crank_radius * crank
    rise = np.sqrt(mechanism.rod_length**2 - pin.imag**2)
    curvature = -pin.real - (pin.real**2 - pin.imag**2) / rise - (pin.real * pin.imag) ** 2 / rise**3
    inertia = mechanism.reciprocating_mass * _acceleration_scale(mechanism) * curvature
    return _Motion(pin.real + rise, inertia, (-1 + 1j * pin.imag / rise) / crank, firing)


def _articulated(mechanism: Mechanism, link: Link, master: _Motion) -> _Motion:
    angles = crank_angles(mechanism)
    crank, axis = np.exp(1j * np.radians(angles)), np.exp(1j * math.radians(mechanism.firing_interval))
    pin = mechanism.crank_radius * crank
    master_rod = master.piston - pin
    arm = link.radius * master_rod / mechanism.rod_length * np.exp(1j * math.radians(link.angle))
    link_pin = (pin + arm) / axis
    rise = np.sqrt(link.length**2 - link_pin.imag**2)
    piston = link_pin.real + rise
    curvature = (np.roll(piston, 1) - 2 * piston + np.roll(piston, -1)) / math.radians(STEP) ** 2
    thrust = (-1 + 1j * link_pin.imag / rise) * axis
    # The link's thrust misses the crank pin; the master piston's side force takes up that moment.
    side = -(arm.conj() * thrust).imag / master_rod.real
    # The link piston reaches its top a little off the cylinder's axis, and fires there.
    shift = (angles[np.argmax(piston)] - mechanism.firing_interval + 180) % 360 - 180
    inertia = link.reciprocating_mass * _acceleration_scale(mechanism) * curvature
    return _Motion(piston, inertia, (thrust + 1j * side) / crank, mechanism.firing_interval + float(shift))


@dataclass(frozen=True, eq=False)
class PressureCurve:
    cycles: tuple[PressureCycle, ...]
    """In MPa, against degrees after firing TDC."""
    unit: str
    angle_column: int
    """Counted from 1."""
    column: int
    """The first, if there are several."""
    digest: str
    notes: tuple[Note, ...]
    echo: TableEcho
    peaks: tuple[GoverningRow, ...]
    """Of each cycle."""
