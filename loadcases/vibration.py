"""A shaft line's steady response, order by order and summed as a wave (1.3.2-1). In N·m and rpm."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from crankscf.arrays import Complexes, Floats, Mask
from crankscf.loadcases.excitation import Firing
from crankscf.loadcases.modes import check_damped, poles
from crankscf.loadcases.shaft_line import ShaftLine

Ranges = tuple[tuple[float, float], ...]
_STEP = 0.01
"""Between the first speeds, as a share. A resonance that is narrower gets speeds of its own."""
_MISSED = 0.15
"""How far a peak may stand above the first speeds beside it. Each halving of the step leaves a quarter of that."""
_HALVINGS = 4
_SAMPLES = 24
"""Of a wave, in each period of its highest order."""
_ENTRIES = 50_000
"""Of an array that is worked on at once, so that it stays in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Response:
    """Over the whole speed range, with every peak among its speeds."""

    firings: tuple[Firing, ...]
    speeds: Floats
    amplitudes: Floats
    """(firings, speeds, springs): half the range of the summed wave."""
    crank: Floats
    """(speeds,): the largest of them in any journal."""
    largest: float
    """The largest absolute torque in any journal, with the mean."""


def outside(speeds: Floats, barred: Ranges) -> Mask:
    """The engine may run at a barred range's very edge."""
    return np.all([np.full(len(speeds), True), *((speeds <= low) | (speeds >= high) for low, high in barred)], axis=0)


def transfer(line: ShaftLine, speeds: Floats, orders: Floats) -> Complexes:
    """(speeds, 1 + orders, throws, springs): each spring's torque under a unit torque on a throw; the mean first."""
    found = np.empty((len(speeds), 1 + len(orders), len(line.throws), len(line.springs)), dtype=complex)
    found[:, 0] = line.mean_shares.T
    count = max(4, _ENTRIES // math.prod(found.shape[1:]))
    for start in range(0, len(speeds), count):
        own = slice(start, start + count)
        found[own, 1:] = line.steady_torques(speeds[own], orders).transpose(2, 3, 1, 0)
    return found


def spectra(transfers: Complexes, firing: Firing, speeds: Floats) -> Complexes:
    """(speeds, springs, 1 + orders), from the ``transfer`` at these speeds."""
    return (firing.harmonics(speeds)[:, :, None] @ transfers)[:, :, 0].swapaxes(1, 2)


def journal_torques(line: ShaftLine, firing: Firing, speed: float, throw: int, angles: Floats) -> Floats:
    """(2, angles) in a throw's free-end and output journal, with the mean, at degrees after its own first firing."""
    speeds = np.array([speed])
    both = line.journals[throw] @ spectra(transfer(line, speeds, firing.orders), firing, speeds)[0]
    return (both @ np.exp(1j * np.outer([0.0, *firing.orders], np.radians(angles + firing.angles[throw])))).real


@lru_cache(maxsize=8)
def respond(line: ShaftLine, firings: tuple[Firing, ...], ends: tuple[float, float], barred: Ranges) -> Response:
    """The speeds start from the line's own resonances, and then close in on each peak that could be the highest."""
    orders = firings[0].orders
    check_damped(line, orders, ends)
    knots = [speed for firing in firings for speed in firing.schedule.speeds]
    new = np.array([*_first_speeds(line, orders, ends), *knots, *(edge for pair in barred for edge in pair)])
    new = np.unique(new[(new >= ends[0]) & (new <= ends[1])])
    speeds = np.empty(0)
    extremes: Floats = np.empty((2, len(firings), 0, len(line.springs)))
    for halving in range(_HALVINGS + 1):
        harmonics = np.stack([firing.harmonics(new) for firing in firings], axis=2)
        transfers = transfer(line, new, orders) if halving else _first_transfer(line, tuple(new), tuple(orders))
        found = _extremes((harmonics @ transfers).transpose(2, 0, 3, 1))
        speeds, order = np.unique(np.concatenate([speeds, new]), return_index=True)
        extremes = np.concatenate([extremes, found], axis=2)[:, :, order]
        amplitudes = (extremes[0] - extremes[1]) / 2
        crank = amplitudes[..., line.crank_springs].max(axis=(0, 2))
        tops = _tops(crank) | _rivals(amplitudes, outside(speeds, barred), _MISSED / 4**halving)
        new = ((speeds[:-1] + speeds[1:]) / 2)[tops[:-1] | tops[1:]]
        if not new.size:
            break
    return Response(firings, speeds, amplitudes, crank, float(np.abs(extremes[..., line.crank_springs]).max()))


@lru_cache(maxsize=1)
def _first_transfer(line: ShaftLine, speeds: tuple[float, ...], orders: tuple[float, ...]) -> Complexes:
    """Misfiring mostly starts from the same speeds as normal firing."""
    return transfer(line, np.array(speeds), np.array(orders))


def _first_speeds(line: ShaftLine, orders: Floats, ends: tuple[float, float]) -> Floats:
    found = [np.geomspace(*ends, math.ceil(math.log(ends[1] / ends[0]) / _STEP) + 1)]
    for pole in poles(line, ends[0]):
        if 0 < (width := -pole.real / pole.imag) < _STEP:
            aside = width / 2 * 2.0 ** np.arange(12)
            aside = aside[aside < _STEP]
            found.append(np.outer(pole.imag * 30 / math.pi / orders, 1 + np.array([0, *aside, *-aside])).ravel())
    return np.concatenate(found)


def _tops(values: Floats) -> Mask:
    """Along the first axis, where a value is no lower than both its neighbours."""
    padded = np.concatenate([values[:1], values, values[-1:]])
    return (values >= padded[:-2]) & (values >= padded[2:])


def _rivals(amplitudes: Floats, running: Mask, missed: float) -> Mask:
    """The speeds of the peaks that could prove a spring's highest, over all speeds or over those not barred."""
    by_speed = amplitudes.swapaxes(0, 1)
    found = np.zeros(len(running), dtype=bool)
    for values in (by_speed, by_speed * running[:, None, None]):
        found |= (_tops(values) & (values > (1 - missed) * values.max(axis=(0, 1)))).any(axis=(1, 2))
    return found


def _extremes(spectrum: Complexes) -> Floats:
    """(2, ...): the highest and the lowest of each wave, by a parabola through the samples there."""
    basis = _basis(spectrum.shape[-1])
    terms = np.ascontiguousarray(spectrum[..., 1:], dtype=np.complex64).view(np.float32).reshape(-1, len(basis))
    samples, count = np.empty((3, 2, len(terms))), 4 * _ENTRIES // basis.shape[1]
    for start in range(0, len(terms), count):
        waves = terms[start : start + count] @ basis
        at = np.array([waves.argmax(axis=1), waves.argmin(axis=1)]) + np.array([-1, 0, 1])[:, None, None]
        samples[..., start : start + count] = waves[np.arange(len(waves)), at % waves.shape[1]]
    before, peak, after = samples.reshape(3, 2, *spectrum.shape[:-1])
    bend = 8 * (2 * peak - before - after)
    rise = np.divide((after - before) ** 2, bend, out=np.zeros_like(bend), where=bend != 0)
    return np.asarray(spectrum[..., 0].real + peak + rise)


@lru_cache(maxsize=2)
def _basis(terms: int) -> NDArray[np.float32]:
    """From each order's real and imaginary part to the wave without its mean. Single precision halves the time."""
    phases = np.outer(np.arange(1, terms), np.linspace(0, math.tau, _SAMPLES * (terms - 1), endpoint=False))
    return np.stack([np.cos(phases), -np.sin(phases)], axis=1).reshape(-1, phases.shape[1]).astype(np.float32)
