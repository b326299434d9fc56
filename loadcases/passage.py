"""A shaft line run from one speed to another at a steady rate, integrated in time. Beyond the rule.

In N·m, rpm, rpm a second, seconds and degrees. The run begins in the steady vibration of its first speed. The
excitation is a straight line over each step of time, and for that the step is solved exactly, mode by mode.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.signal import lfilter

from crankscf.arrays import Complexes, Floats
from crankscf.loadcases.excitation import Firing
from crankscf.loadcases.modes import natural_modes, poles
from crankscf.loadcases.shaft_line import ShaftLine

_SAMPLES = 24
"""In each period of the highest order."""
_SPEED_STEP = 0.01
"""As a share. Over such a stretch the propeller's damping is held."""
_STRETCH = 20_000
"""The most steps of time that are solved at once."""
_STEADY = 0.05
"""The rise of an order's frequency, over the square of a mode's decay, at which the peak is within 0.1 % of steady."""
_FADED = 3.0
"""Time constants for which the last speed is held, since a fast run has its peak late."""
_FEW_CYCLES, _KEPT_CYCLES, _MOST_CYCLES = 100, 400, 10_000
"""Working cycles: of a run that may stand for a slower one; whose instants are kept; and that are integrated."""


@dataclass(frozen=True, eq=False)
class Run:
    """Of a long run, only working cycles at even intervals are kept."""

    times: Floats
    speeds: Floats
    angles: Floats
    """On the scale of ``Firing.angles``."""
    torques: Floats
    """(instants, springs), with the mean."""
    stride: float
    """How many working cycles each kept one stands for."""
    cycle_speeds: Floats
    """In the middle of every working cycle."""
    amplitudes: Floats
    """(cycles, springs): half the range in each."""


def integrated_rate(line: ShaftLine, firing: Firing, speeds: tuple[float, float], rate: float) -> tuple[float, bool]:
    """The rate at which to integrate; and whether that run is as good as one at ``rate``.

    A run so slow that it is steady at every speed has the same cycles as any slower one, only fewer of each.
    """
    turns = abs(speeds[1] ** 2 - speeds[0] ** 2) / 120
    one_cycle = turns * 360 / firing.mechanism.cycle
    limits = [_STEADY * decay**2 / order * 30 / math.pi for decay, order in _resonances(line, firing, speeds)]
    enough = max(rate, min([one_cycle / _FEW_CYCLES, *limits]))
    return max(enough, one_cycle / _MOST_CYCLES), enough >= one_cycle / _MOST_CYCLES


@lru_cache(maxsize=4)
def run_through(line: ShaftLine, firing: Firing, speeds: tuple[float, float], rate: float) -> Run:
    """From the first of ``speeds`` to the second, which may be the lower."""
    (first, last), cycle = speeds, firing.mechanism.cycle
    sweep, rise = abs(last - first) / rate, math.copysign(rate, last - first)

    def speed_at(time: Floats) -> Floats:
        return first + rise * np.minimum(time, sweep)

    def angle_at(time: Floats) -> Floats:
        return 3 * (first + speed_at(time)) * np.minimum(time, sweep) + 6 * last * np.maximum(time - sweep, 0)

    fading = max((_FADED / decay for decay, _ in _resonances(line, firing, speeds)), default=0.0)
    swept = 3 * (first + last) * sweep
    count = math.ceil((swept + min(6 * last * fading, _FEW_CYCLES * cycle)) / cycle)
    end, stride = sweep + (count * cycle - swept) / (6 * last), math.ceil(count / _KEPT_CYCLES)
    marks = np.geomspace(first, last, math.ceil(abs(math.log(last / first)) / _SPEED_STEP) + 1)
    extremes, kept, state = np.full((2, count, len(line.springs)), -np.inf), [], None
    for times in _stretches([*(marks - first) / rise, end], speed_at(np.array([*(marks - first) / rise, end])), firing):
        own, angles = speed_at(times), angle_at(times)
        vibratory, mean, state = _solve(line, firing, times[1] - times[0], own, angles, state)
        number = np.minimum(angles // cycle, count - 1).astype(int)
        cycles, starts = np.unique(number, return_index=True)
        found = [np.maximum.reduceat(sign * vibratory, starts) for sign in (1, -1)]
        extremes[:, cycles] = np.maximum(extremes[:, cycles], found)
        keep = np.flatnonzero(number[:-1] % stride == stride // 2)
        kept.append((times[keep], own[keep], angles[keep], vibratory[keep] + mean[keep]))
    middles = np.sqrt(first**2 + rise / 3 * np.minimum((np.arange(count) + 0.5) * cycle, swept))
    times, own, angles, torques = (np.concatenate(part) for part in zip(*kept, strict=True))
    share = count / len(range(stride // 2, count, stride))
    return Run(times, own, angles, torques, share, middles, extremes.sum(axis=0) / 2)


@lru_cache(maxsize=4)
def modal_damping(line: ShaftLine) -> Floats:
    """(nodes, nodes), viscous: what the loss factors and damping ratios come to in each mode, at its own frequency."""
    frequencies, shapes = natural_modes(line)
    sprung, both = line.stiffness.any(axis=1), np.sqrt(np.outer(frequencies, frequencies))
    modal = shapes @ line.loss @ shapes.T / both + shapes * line.mass_loss @ shapes.T * both
    amounts = np.zeros_like(shapes)
    amounts[:, sprung] = np.linalg.inv(np.vstack([shapes[:, sprung], np.ones(sprung.sum())]).T)[:-1]
    return amounts.T @ modal @ amounts


def _resonances(line: ShaftLine, firing: Firing, speeds: tuple[float, float]) -> Iterator[tuple[float, float]]:
    """Of each mode that is met between or beside these speeds: its decay in 1/s, and the highest order to meet it."""
    for pole in poles(line, min(speeds)):
        critical = pole.imag * 30 / math.pi / firing.orders
        if (met := firing.orders[(critical > 0.95 * min(speeds)) & (critical < 1.05 * max(speeds))]).size:
            yield max(-pole.real, 1e-9), float(met[-1])


def _stretches(times: list[float], speeds: Floats, firing: Firing) -> Iterator[Floats]:
    """Even steps of time. Each stretch begins with the instant at which the one before it ended."""
    for (start, stop), ends in zip(pairwise(times), pairwise(speeds), strict=True):
        steps = math.ceil((stop - start) * max(ends) / 60 * firing.orders[-1] * _SAMPLES - 1e-6)
        for done in range(0, steps, _STRETCH):
            yield start + (stop - start) / steps * np.arange(done, min(done + _STRETCH, steps) + 1)


def _equations(line: ShaftLine, speed: float) -> tuple[Floats, Floats, Floats]:
    """A, B and C of y' = A·y + B·(the throws' torques), and the springs' torques C·y.

    The state y holds the nodes' angles against the first throw's, without a damper's ring, and then all their rates.
    """
    nodes, origin = len(line.inertia), line.masses[line.throws[0]].node
    unit, none = np.eye(nodes), np.zeros((nodes, nodes))
    free = line.stiffness.any(axis=1) & (np.arange(nodes) != origin)
    forces = np.hstack([line.stiffness, line.viscous(speed) + modal_damping(line)]) / line.inertia[:, None]
    system = np.vstack([np.hstack([none, unit - unit[origin]]), -forces])
    inputs = np.vstack([np.zeros_like(line.drive), line.drive / line.inertia[:, None]])
    outputs = np.vstack([line.spring_torques(unit, none), line.spring_torques(none, unit)]).real.T
    kept = np.concatenate([free, np.full(nodes, True)])
    return system[np.ix_(kept, kept)], inputs[kept], outputs[:, kept]


def _solve(
    line: ShaftLine, firing: Firing, step: float, speeds: Floats, angles: Floats, state: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Over one stretch: the springs' vibratory and mean torques, and the last state."""
    system, inputs, outputs = _equations(line, float(speeds.mean()))
    roots, vectors = (np.asarray(part, dtype=complex) for part in np.linalg.eig(system))
    own = roots.imag >= 0  # The other mode of a pair is this one's conjugate.
    inverse, roots = np.linalg.inv(vectors)[own], roots[own]
    vectors = vectors[:, own] * np.where(roots.imag > 0, 2, 1)
    ends, share = firing.harmonics(speeds[[0, -1]]), np.linspace(0, 1, len(speeds))[:, None]
    if state is None:
        forced, omega = ends[0, 1:] @ (inverse @ inputs).T / 2, firing.orders[:, None] * speeds[0] * math.pi / 30
        other = ends[0, 1:].conj() @ (inverse @ inputs).T / 2
        start = (forced / (1j * omega - roots) + other / (-1j * omega - roots)).sum(axis=0)
    else:
        start = inverse @ state
    # Straight lines between a sine's samples hold a little less of it, which is made up for here.
    raised = ends[:, 1:] / np.sinc(firing.orders * speeds.mean() / 60 * step)[:, None] ** 2
    turn = np.exp(1j * np.radians(angles) * firing.orders[0])
    waves = (np.cumprod(np.tile(turn[:, None], len(firing.orders)), axis=1) @ raised).real
    modal = _step(roots * step, step * inverse @ inputs @ (waves[0] * (1 - share) + waves[1] * share).T, start)
    mean = (ends[0, 0].real * (1 - share) + ends[1, 0].real * share) @ line.mean_shares.T
    return (outputs @ vectors @ modal).real.T, mean, (vectors @ modal[:, -1]).real


def _step(roots: Complexes, forces: Complexes, start: Complexes) -> Complexes:
    """(modes, instants) of z' = root·z + force, with the step of time as the unit."""
    small = np.abs(roots) < 1e-4
    safe = np.where(small, 1.0, roots)
    later = np.where(small, 1 / 2 + roots / 6, (np.expm1(safe) - safe) / safe**2)
    earlier = 1 + later * (roots - 1)
    pushes = np.column_stack([start, earlier[:, None] * forces[:, :-1] + later[:, None] * forces[:, 1:]])
    return np.array([lfilter([1.0], [1.0, -np.exp(root)], push) for root, push in zip(roots, pushes, strict=True)])
