"""A shaft line's free vibration. Frequencies are in rad/s."""

from __future__ import annotations

import math

import numpy as np

from crankscf.arrays import Complexes, Floats
from crankscf.errors import InputError
from crankscf.loadcases.shaft_line import ShaftLine

LEAST_DAMPING = 1e-4
"""Of critical. Under this a resonance counts as undamped."""
_BESIDE_RANGE = 1.02


def natural_modes(line: ShaftLine) -> tuple[Floats, Floats]:
    """The undamped frequencies, rising and without the rigid turning; and the shapes (modes, nodes), of peak 1.

    A viscous damper's ring has no spring. It counts with the share of its inertia that follows its casing.
    """
    nodes = len(line.inertia)
    casing, lag = np.arange(nodes), np.zeros(nodes)
    for film in (spring for spring in line.springs if not spring.stiffness):
        ends = line.masses[film.first].node, line.masses[film.second].node
        ring, hub = ends if not line.stiffness[ends[0]].any() else ends[::-1]
        casing[ring], lag[ring] = hub, line.inertia[ring] / (film.damping * line.masses[film.first].speed_ratio ** 2)
    sprung = np.flatnonzero(lag == 0)

    def at(frequency: float) -> tuple[Floats, Floats]:
        follows = 1 / (1 + (frequency * lag) ** 2)
        scale = np.bincount(casing, follows * line.inertia)[sprung] ** -0.5
        squares, vectors = np.linalg.eigh(scale[:, None] * line.stiffness[np.ix_(sprung, sprung)] * scale)
        shapes = np.zeros((len(sprung) - 1, nodes))
        shapes[:, sprung] = (scale[:, None] * vectors).T[1:]
        return np.sqrt(np.abs(squares[1:])), shapes[:, casing] * follows

    frequencies, shapes = at(0.0)
    for mode in range(len(frequencies)) if lag.any() else ():
        for _ in range(50):
            before, (own, vectors) = frequencies[mode], at(frequencies[mode])
            frequencies[mode], shapes[mode] = own[mode], vectors[mode]
            if math.isclose(before, own[mode], rel_tol=1e-9):
                break
    return frequencies, shapes / np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)


def poles(line: ShaftLine, speed: float) -> Complexes:
    """The damped modes at an engine speed: the frequency is the imaginary part, and the decay minus the real part."""
    nodes = len(line.inertia)
    inertia = (line.inertia - 1j * line.mass_loss)[:, None]
    forces = np.hstack([line.stiffness + 1j * line.loss, line.viscous(speed)])
    found = np.linalg.eigvals(np.vstack([np.eye(nodes, 2 * nodes, nodes), -forces / inertia]))
    return found[found.imag > 0].astype(complex)


def check_damped(line: ShaftLine, orders: Floats, speeds: tuple[float, float]) -> None:
    """Refuse a resonance in the speed range whose torque nothing bounds."""
    for pole in sorted(poles(line, speeds[0]), key=lambda pole: pole.imag):
        critical = pole.imag * 30 / math.pi / orders
        met = np.flatnonzero((critical >= speeds[0] / _BESIDE_RANGE) & (critical <= speeds[1] * _BESIDE_RANGE))
        if met.size and -pole.real < LEAST_DAMPING * pole.imag:
            raise InputError(
                f"the shaft line's mode at {pole.imag / math.tau:.4g} Hz has no damping, and order "
                f"{orders[met[0]]:g} meets it at {critical[met[0]]:.0f} rpm, so the torque there has no limit; "
                "give shaft_line.loss_factor, or a damping to the masses that move in it",
                key="shaft_line.loss_factor",
            )
