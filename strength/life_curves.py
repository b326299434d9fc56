"""What the material brings to a finite life (SR164, 1.2.4). Beyond the rule; stresses in MPa."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StressLifeCurve:
    """N = cycles·(amplitude/σ_e)^slope under fully reversed stress. It has no fatigue limit."""

    amplitude: float
    cycles: float
    slope: float


@dataclass(frozen=True)
class CyclicCurve:
    """ε = σ/E + (σ/K')^(1/n'), in amplitudes."""

    youngs_modulus: float
    strength_coefficient: float
    """K'."""
    hardening_exponent: float
    """n'."""


@dataclass(frozen=True)
class LifeMaterial:
    curve: StressLifeCurve
    mean_stress_factor: float
    """k in σ_e = σ_a + k·σ_m."""
    slow_curve: StressLifeCurve | None = None
    """None where slow cycles take ``curve`` too."""
    cyclic_curve: CyclicCurve | None = None
    """None where stresses stay elastic."""
