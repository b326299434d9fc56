"""The shrink fit of a semi-built shaft (Annex 2.3.1, 1.9). In mm, MPa and N·m."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.throw import Throw
from crankscf.notes import Phrase
from crankscf.strength.checks import Check, at_least, at_most


@dataclass(frozen=True)
class ShrinkFit:
    diameter: float
    """D_S."""
    length: float
    """L_S."""
    web_diameter: float
    """D_A."""
    interference_min: float
    """Z at either end of its tolerance, on the diameter."""
    interference_max: float
    max_torque: float
    """M_max: the largest absolute torque, not an amplitude."""
    web_yield_strength: float
    """σ_SW."""
    journal_yield_strength: float
    """σ_SP."""
    safety_factor: float = 2.0
    """S_R."""
    friction: float = 0.2
    """μ."""
    youngs_modulus: float = 2.05e5
    """E_m."""


def gap(throw: Throw, fit: ShrinkFit) -> float:
    """y (1.9.1-1): from the shrunk-in journal to the pin."""
    return throw.crank_radius - (throw.pin.diameter + fit.diameter) / 2


def yield_share(fit: ShrinkFit) -> float:
    """The term that 1.9.2 takes from 1 under its root. Above 1 not even a solid journal meets that clause."""
    grip = fit.friction * math.pi * fit.diameter**2 * fit.length * fit.journal_yield_strength
    return 4000 * fit.safety_factor * fit.max_torque / grip


def bore_check(throw: Throw, fit: ShrinkFit, clause: str = "1.9.2") -> Check:
    """The largest journal bore (1.9.2)."""
    share = yield_share(fit)
    if share > 1:
        return at_most(Phrase("fit_torque"), clause, fit.max_torque, fit.max_torque / share, "N·m")
    return at_most(Phrase("fit_journal_bore"), clause, throw.journal.bore, fit.diameter * math.sqrt(1 - share), "mm")


def interference_to_yield(fit: ShrinkFit) -> float:
    """The first Z_min of 1.9.3."""
    return fit.web_yield_strength * fit.diameter / fit.youngs_modulus


def interference_to_hold(fit: ShrinkFit, bore: float, length: float) -> float:
    """The second Z_min of 1.9.3, which carries the torque."""
    q_a, q_s = fit.diameter / fit.web_diameter, bore / fit.diameter
    rings = (1 - q_a**2 * q_s**2) / ((1 - q_a**2) * (1 - q_s**2))
    torque = fit.safety_factor * fit.max_torque
    return 4000 / (fit.friction * math.pi) * torque / (fit.youngs_modulus * fit.diameter * length) * rings


def largest_interference(fit: ShrinkFit) -> float:
    """Z_max (1.9.4)."""
    return fit.diameter * (fit.web_yield_strength / fit.youngs_modulus + 0.0008)


def check_shrink_fit(throw: Throw, fit: ShrinkFit) -> tuple[Check, ...]:
    """Each condition of 1.9. Where 1.9.2 fails, the limits of the interference do not apply and are left out."""
    journal, y = throw.journal, gap(throw, fit)
    transition = max(0.015 * journal.diameter, (fit.diameter - journal.diameter) / 2)
    checks = (
        at_least(Phrase("fit_gap"), "1.9.1-1", y, 0.05 * fit.diameter, "mm"),
        at_least(Phrase("fit_gap_clear"), "1.9.1-1", y, 0.1 * fit.diameter, "mm", otherwise="review"),
        at_least(Phrase("fit_transition"), "1.9.1-2", min(journal.radii), transition, "mm"),
        bore_check(throw, fit),
    )
    if checks[-1].failed:
        return checks
    holding = interference_to_hold(fit, journal.bore, fit.length)
    return (
        *checks,
        at_least(Phrase("fit_interference_yield"), "1.9.3", fit.interference_min, interference_to_yield(fit), "mm"),
        at_least(Phrase("fit_interference_torque"), "1.9.3", fit.interference_min, holding, "mm"),
        at_most(Phrase("fit_interference_max"), "1.9.4", fit.interference_max, largest_interference(fit), "mm"),
    )
