"""Fatigue criteria with mean and residual stress, after Matsuda et al. (Kobe Steel). Beyond the rule.

A path is the plane stress of a free surface over one cycle, (nodes, instants, 3): σ along the main direction, σ across
it, and τ. Each criterion gives the factor on the whole path that reaches the fatigue limit. The residual stress is the
same in all directions of the surface and is not multiplied.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Floats
from crankscf.strength import multiaxial
from crankscf.strength.terms import Criterion

_COARSE, _FINE, _FINE_NODES = 10.0, 2.0, 40
"""Findley's planes are searched in coarse steps at every node, and in fine ones at the lowest nodes."""
CAP = 10.0
"""No safety factor is given above this; under a compressive mean the criteria may have no limit at all."""
_BATCH = 2_000_000
"""Numbers in one intermediate array."""
_DEVIATORIC = np.array([[1, 0, 0], [-0.5, math.sqrt(3) / 2, 0], [0, 0, math.sqrt(3)]])
"""Makes a plane stress a vector whose length is von Mises's stress."""


@dataclass(frozen=True)
class Limits:
    """In MPa; the two fatigue limits are amplitudes."""

    tensile_strength: float
    reversed: float
    """σ_w, at R = −1."""
    pulsating: float
    """At R = 0. It lies between σ_w/2 and σ_w."""
    residual: float = 0.0


def goodman_pulsating(reversed_limit: float, tensile_strength: float) -> float:
    """The amplitude at R = 0 on the modified Goodman line."""
    return reversed_limit / (1 + reversed_limit / tensile_strength)


def findley_constants(limits: Limits) -> tuple[float, float]:
    """k and f, from σ_w,R=0/σ_w = (k + √(1 + k²))/(2k + √(1 + 4k²)) and f = σ_w·(k + √(1 + k²))/2."""
    ratio = limits.pulsating / limits.reversed
    # With u = k + √(1 + k²), both 2k = u − 1/u and 4k = u/ratio − ratio/u hold.
    u = math.sqrt(ratio * (2 - ratio) / (2 * ratio - 1))
    return (u - 1 / u) / 2, limits.reversed * u / 2


def modified_iacs(paths: Floats, limits: Limits) -> Floats:
    """√((σ_a/(1 − σ_m/σ_B))² + 3τ_a²) = σ_w, with σ along the main direction."""
    high, low = paths.max(axis=1).astype(float), paths.min(axis=1).astype(float)
    normal, shear, mean = (high - low)[:, 0] / 2, (high - low)[:, 2] / 2, (high + low)[:, 0] / 2
    good, bad = np.zeros(len(paths)), np.full(len(paths), CAP)
    for _ in range(55):
        factor = (good + bad) / 2
        left = 1 - (factor * mean + limits.residual) / limits.tensile_strength
        passes = (left > 0) & (factor * np.hypot(normal, math.sqrt(3) * shear * left) <= limits.reversed * left)
        good, bad = np.where(passes, factor, good), np.where(passes, bad, factor)
    return bad


def mean_normal_sum(paths: Floats) -> Floats:
    """The middle of the range of the normal stresses' sum."""
    total = paths[..., 0] + paths[..., 1]
    return (total.max(axis=1) + total.min(axis=1)) / 2


def sines(paths: Floats, limits: Limits) -> Floats:
    """Von Mises's amplitude = σ_w − (σ_w/σ_w,R=0 − 1)·Σσ_m. The amplitude is half the path's longest chord."""
    chords = []
    for part in _batches(paths, paths.shape[1] ** 2):
        vectors = (part - part.mean(axis=1, keepdims=True)) @ _DEVIATORIC.astype(paths.dtype)
        half_squares = (vectors**2).sum(axis=2) / 2
        gaps = half_squares[:, :, None] - vectors @ vectors.swapaxes(1, 2)
        chords.append(np.sqrt(2 * np.maximum((gaps.max(axis=1) + half_squares).max(axis=1), 0)))
    slope = limits.reversed / limits.pulsating - 1
    working = np.concatenate(chords) / 2 + slope * mean_normal_sum(paths)
    return _factor(np.array(limits.reversed - slope * 2 * limits.residual), working)


def findley(paths: Floats, limits: Limits, step: float = 1.0) -> Floats:
    """The largest τ_a + k·σ_n,max of any plane = f. τ_a is half the longest chord of the plane's shear path.

    A plane's normal lies at θ in the surface and is tilted by φ from the surface's normal; both go in ``step`` degrees.
    """
    k, f = findley_constants(limits)
    half_turn, tilt = np.radians(np.arange(0, 180, step)), np.radians(np.linspace(0, 90, round(120 / step) + 1)[1:])
    cos, sin = np.cos(2 * half_turn), np.sin(2 * half_turn)
    normal, shear = np.array([(1 + cos) / 2, (1 - cos) / 2, sin]), np.array([-sin / 2, sin / 2, cos])
    # The plane's shear is sin φ·(τ_θ, cos φ·σ_θ). So the ranges of cos ψ·τ_θ + sin ψ·σ_θ serve every tilt.
    mixes = (shear[:, None] * np.cos(half_turn)[:, None] + normal[:, None] * np.sin(half_turn)[:, None]).reshape(3, -1)
    reach = np.sin(tilt)[:, None] / np.hypot(np.cos(half_turn), np.sin(half_turn) / np.cos(tilt)[:, None])
    mixes, normal, reach = (array.astype(paths.dtype) for array in (mixes, normal, reach))
    factors = []
    for part in _batches(paths, mixes.shape[1] * 16):
        instants = part.swapaxes(0, 1)
        high = instants[0] @ mixes
        low = high.copy()
        for stress in instants[1:]:
            mixed = stress @ mixes
            np.maximum(high, mixed, out=high)
            np.minimum(low, mixed, out=low)
        amplitudes = ((high - low) / 2).reshape(len(part), len(half_turn), -1).swapaxes(0, 1).copy()
        highest, lowest = (instants @ normal).max(axis=0), np.full(len(part), CAP)
        for share, weights in zip((k * np.sin(tilt) ** 2).tolist(), reach, strict=True):
            working = (amplitudes * weights[:, None, None]).max(axis=0) + share * highest
            lowest = np.minimum(lowest, _factor(np.array(f - share * limits.residual), working.max(axis=1)))
        factors.append(lowest)
    return np.concatenate(factors)


def _factor(allowed: Floats, working: Floats) -> Floats:
    return np.clip(allowed / np.maximum(working, 1e-12), 0, CAP)


def _batches(paths: Floats, size: int) -> list[Floats]:
    return np.array_split(paths, min(len(paths), len(paths) * size // _BATCH + 1))


def safety_factors(paths: Floats, limits: Limits) -> dict[Criterion, Floats]:
    findley = multiaxial.findley(paths, limits, _COARSE)
    lowest = np.argsort(findley)[:_FINE_NODES]
    findley[lowest] = np.minimum(findley[lowest], multiaxial.findley(paths[lowest], limits, _FINE))
    return {
        "modified_iacs": multiaxial.modified_iacs(paths, limits),
        "sines": multiaxial.sines(paths, limits),
        "findley": findley,
    }
