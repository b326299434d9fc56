"""Stress and strength under a treated surface (Appendix 3), and strengths from tests (Appendix 2, 4.1.3).

Depths t are mm along the surface's normal, stresses are amplitudes in MPa, and hardness is HV.
"""

from __future__ import annotations

import math

import numpy as np

from crankscf.arrays import Floats
from crankscf.strength.fatigue import fatigue_strength
from crankscf.strength.terms import PrincipalShares

CHECKED_DEPTH = 1.2
"""Times the treated depth (3.1.1-7). It is also a nitrided layer's artificial transition (5.2.3-6)."""
HARDENED_SHARE = 0.8
"""Of the surface's hardness, at the induction hardening depth (4.1.1-2)."""
NITRIDED_RISE = 50.0
"""HV above the core, at the nitriding depth (5.1.1-4)."""
NITRIDED_STRENGTH = 450.0
"""In principal stress (5.2.3-1)."""
NITRIDED_LEAST_HARDNESS = 600.0
PRINCIPAL_BOUND = PrincipalShares(2 / math.sqrt(3), 1 / math.sqrt(3), 2.0)
"""For lack of a field. On a free surface no principal stress passes 2/√3 of von Mises's, or twice the shear."""


def fillet_bending_at(t: Floats, factor: float, radius: float, thickness: float, overlap: float) -> Floats:
    """α_B or β_B at depth (3.2.2-2(1))."""
    across_web = (2 * t / math.hypot(thickness, overlap)) ** (0.6 / math.sqrt(factor))
    return (factor - 1) * np.exp(-2 * t / radius) + 1 - across_web


def fillet_torsion_at(t: Floats, factor: float, radius: float, diameter: float) -> Floats:
    """α_T or β_T at depth (3.2.2-2(2))."""
    return (factor - 1) * np.exp(-t / radius) + 1 - (2 * t / diameter) ** (1 / math.sqrt(factor))


def bore_bending_at(t: Floats, factor: float, bore: float) -> Floats:
    """γ_B at depth (3.3.2-5(1))."""
    return (factor - 1) * np.exp(-4 * t / bore) + 1


def bore_torsion_at(t: Floats, factor: float, bore: float) -> Floats:
    """γ_T at depth (3.3.2-5(2))."""
    return (factor - 1) * np.exp(-2 * t / bore) + 1


def bore_wall_share(hardened: float, rounding: float | None, diameter: float) -> float:
    """The stress where the hardening ends on the oil bore's wall, over the peak (3.3.2-4)."""
    return 1.0 if rounding is None or hardened <= rounding else 1 - 2 * hardened / diameter


def hardened_strength(hardness: Floats) -> Floats:
    """Of an induction-hardened surface (4.2.3-1)."""
    return 400 + 0.5 * (hardness - 400)


def softened_share(hardness: float, tensile_strength: float, diameter: float, radius: float) -> float:
    """Of σ_DW, where hardness and so tensile strength fall to ``hardness`` per cent of the core's (4.1.1-4(3))."""
    soft, core = (fatigue_strength(tensile_strength * share, 1.0, diameter, radius) for share in (hardness / 100, 1))
    return min(soft / core, 1.0)


def end_loss(distance: float, max_depth: float) -> float:
    """Per cent off σ_DW in a fillet that the hardening stops short of (4.2.3-5, table 2)."""
    depths = round(distance / max_depth, 9)
    return 20.0 if depths <= 1 else 12.0 if depths <= 2 else 6.0 if depths < 3 else 0.0


def nitrided_hardness(t: Floats, surface: float, core: float, depth: float) -> Floats:
    """HV(t) where no profile was measured (5.1.1-6)."""
    return core + (surface - core) * (NITRIDED_RISE / (surface - core)) ** ((t / depth) ** 2)


def depth_at_hardness(depths: Floats, hardness: Floats, level: float) -> float | None:
    """Where a profile first falls to ``level``, linear between its rows; None if it never does, or starts there."""
    row = int(np.argmax(hardness <= level))
    if row == 0:
        return None
    return float(np.interp(level, hardness[[row, row - 1]], depths[[row, row - 1]]))


def principal_stress(bending: Floats, shear: Floats, shares: PrincipalShares) -> Floats:
    """The larger principal stress in a fillet, which a nitrided surface's strength refers to (5.2.3-1).

    ``bending`` is von Mises's stress. A bent fillet is stressed around as well as across, so Mohr's circle takes both.
    """
    mean, half = (shares.first + shares.second) / 2, (shares.first - shares.second) / 2
    return mean * bending + np.hypot(half * bending, shares.torsion * shear)


def gough_pollard(bending: Floats, shear: Floats, strength_ratio: Floats) -> Floats:
    """The stress that the bending strength is divided by to give Q (Appendix 2, 4.1.3-1).

    ``strength_ratio`` is the bending strength over the torsional; at √3 this is σ_V of 1.6.
    """
    return np.hypot(bending, strength_ratio * shear)


def cold_worked_torsion(tested_bending: float, untreated_bending: float) -> float:
    """The torsional strength where only bending was tested (6.1.2-2, 6.1.4-3). A loss counts in full."""
    gain = tested_bending / untreated_bending - 1
    return untreated_bending / math.sqrt(3) * (1 + min(gain, 2 / 3 * gain))


def effective_depth(tested: float, core: float, radius: float) -> float:
    """The depth h in Nakamura's σ_w = σ_core·radius/(radius − h), for a round bar in bending. Beyond the rule."""
    return radius * (1 - core / tested)
