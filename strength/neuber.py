"""From a notch's elastic stress S to its local stress σ, by Neuber's rule (SR164, 1.2.4). Beyond the rule; in MPa."""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats
from crankscf.strength.life_curves import CyclicCurve

_MOST_STEPS = 50


def local_stress(elastic: Floats, curve: CyclicCurve) -> Floats:
    """On first loading, where σ·ε = S²/E (1.2.12)."""
    power = 1 / curve.hardening_exponent
    modulus, strength = curve.youngs_modulus, curve.strength_coefficient
    plastic = modulus / strength * (np.abs(elastic) / strength) ** (power - 1)
    # r = σ/S solves r² + plastic·r^(power + 1) = 1. That is convex, so Newton's steps fall straight to the root.
    r = np.maximum(plastic, 1.0) ** (-1 / (power + 1))
    for _ in range(_MOST_STEPS):
        yielded = plastic * r**power
        step = (r * (r + yielded) - 1) / (2 * r + (power + 1) * yielded)
        r = r - step
        if np.abs(step).max(initial=0.0) < 1e-9:
            break
    return r * elastic


def local_range(elastic_range: Floats, curve: CyclicCurve) -> Floats:
    """After a reversal, where the curve is twice as large (Masing; 1.2.13)."""
    return 2 * local_stress(elastic_range / 2, curve)


def highest_local(
    lowest: float, highest: float, curve: CyclicCurve, extremes: tuple[float, float] | None = None
) -> float:
    """The local stress at the top of a repeated loop between two elastic stresses.

    The order of events is unknown. So it is the higher of two: in a new part, and on the way up from the lower of the
    ``extremes`` of all events.
    """

    def rising_from(low: float, high: float) -> float:
        at_low, at_high = local_stress(np.array([low, high]), curve)
        whole, part = local_range(np.array([high - low, highest - low]), curve)
        return float((at_low if -low > high else at_high - whole) + part)

    low, high = extremes or (lowest, highest)
    return max(rising_from(lowest, highest), rising_from(min(low, lowest), max(high, highest)))
