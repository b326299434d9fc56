"""From counted cycles to damage, by the modified Miner rule (SR164, 1.2.4). Beyond the rule; stresses in MPa."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from crankscf.arrays import Floats
from crankscf.strength.cycles import Cycles
from crankscf.strength.life_curves import LifeMaterial, StressLifeCurve

Flags = NDArray[np.bool_]


def equivalent_amplitude(cycles: Cycles, factor: float) -> Floats:
    """Yamada's σ_e = σ_a + k·σ_m (1.2.14), and never below zero."""
    return np.maximum(cycles.amplitude + factor * cycles.mean, 0.0)


def damage_of_one(equivalent: Floats, curve: StressLifeCurve) -> Floats:
    """1/N. It goes by logarithms, since a curve's constant may be as large as 10¹⁰⁰."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(curve.slope * np.log(equivalent / curve.amplitude) - math.log(curve.cycles))


def slow_cycles(cycles: Cycles, least_range: float) -> Flags:
    """Those whose elastic range reaches ``least_range``, rounding aside."""
    return cycles.elastic_range >= least_range * (1 - 1e-9)


def cycle_damage(cycles: Cycles, material: LifeMaterial, slow: Flags | None = None) -> Floats:
    """n/N of each entry. Their sum is the damage of the event."""
    equivalent = equivalent_amplitude(cycles, material.mean_stress_factor)
    each = damage_of_one(equivalent, material.curve)
    if slow is not None and material.slow_curve:
        each[slow] = damage_of_one(equivalent[slow], material.slow_curve)
    return cycles.count * each


def repeats_to_failure(damage: float) -> float | None:
    """How often this damage fits into 1; None if there is no end to it."""
    return 1 / damage if damage > 1e-300 else None
