"""ClassNK's scantling guidance for the shrink fit of a built-up shaft (D2.3.2). In mm and MPa."""

from __future__ import annotations

import math
from dataclasses import replace

from crankscf.geometry.throw import Throw
from crankscf.notes import Phrase
from crankscf.strength.checks import Check, CheckVerdict, at_least, at_most, supersede
from crankscf.strength.scantlings import Duty, required_diameter
from crankscf.strength.shrinkfit import ShrinkFit, bore_check, interference_to_hold


def grip_constant(alpha: float, bore_ratio: float) -> float:
    """C2 (D2.3.2-4(1)); α is the interference in thousandths of the fit's diameter."""
    return (12.8 * alpha - 2.4 * alpha**2) * (1 - bore_ratio**2)


def fit_pressure(alpha: float, yield_strength: float, outer_ratio: float, bore_ratio: float) -> float:
    """P_m (D2.3.2-6(1)); ``outer_ratio`` is r_s."""
    k = 0.9 * math.sqrt(206 * alpha / yield_strength + 0.25)
    return yield_strength * (math.log(k) + (1 - k**2 / outer_ratio**2) / 2) * (1 - bore_ratio**2)


def check_built_up(throw: Throw, fit: ShrinkFit, duty: Duty, in_line: bool) -> tuple[Check, ...]:
    """D2.3.2-2(2) and -4 to -6. The constants of -4(1) and -6(1) exist for in-line engines only."""
    thickness = min(fit.length, throw.web_at(1).thickness, throw.web_at(2).thickness)
    low, high = (1e3 * z / fit.diameter for z in (fit.interference_min, fit.interference_max))
    bore_ratio, outer_ratio = throw.journal.bore / fit.diameter, fit.web_diameter / fit.diameter
    load = duty.torsion * duty.cylinder_bore**2

    plain = replace(duty, k_m=1.0, k_s=1.0)
    diameter = max(required_diameter(plain, shaft) for shaft in (throw.pin, throw.journal))
    web = [at_least(Phrase("boss_thickness"), "D2.3.2-4(1)", thickness, 0.525 * diameter, "mm")]
    c2 = min(grip_constant(alpha, bore_ratio) for alpha in (low, high))
    gripped = in_line and c2 > 0
    if gripped:
        needed = (10 if throw.two_stroke else 16) * load / (c2 * fit.diameter**2 * (1 - 1 / outer_ratio**2))
        web.append(at_least(Phrase("boss_grip"), "D2.3.2-4(1)", thickness, needed, "mm"))
    if not gripped or any(check.failed for check in web):
        holding = 1e3 * interference_to_hold(fit, throw.journal.bore, thickness) / fit.diameter
        alternatives = [at_least(Phrase("boss_torque"), "D2.3.2-6(2)", low, holding, "‰")]
        if in_line:
            pressure = min(fit_pressure(a, fit.web_yield_strength, outer_ratio, bore_ratio) for a in (low, high))
            needed = (103 if throw.two_stroke else 165) * load / (fit.diameter**2 * thickness)
            alternatives.insert(0, at_least(Phrase("boss_pressure"), "D2.3.2-6(1)", pressure, needed, "MPa"))
        web += alternatives
        if not all(check.failed for check in alternatives):
            web = supersede(web)
    return (bore_check(throw, fit, "D2.3.2-2(2)"), *web, *_interference_checks(throw, fit, low, high, bore_ratio))


def _interference_checks(throw: Throw, fit: ShrinkFit, low: float, high: float, bore_ratio: float) -> list[Check]:
    """D2.3.2-5. For a strong web or a narrow gap the society approves α in place of these limits."""
    gap = (2 * throw.crank_radius - throw.pin.diameter - throw.journal.diameter) / (2 * throw.pin.diameter)
    scope = [
        at_most(Phrase("boss_yield"), "D2.3.2-5", fit.web_yield_strength, 390.0, "MPa", otherwise="review"),
        at_least(Phrase("boss_gap"), "D2.3.2-5", gap, 0.1, "", otherwise="review"),
    ]
    otherwise: CheckVerdict = "failed" if all(check.verdict == "passed" for check in scope) else "review"
    least = 1.1 * fit.web_yield_strength / 225
    return [
        *scope,
        at_least(Phrase("boss_interference_min"), "D2.3.2-5", low, least, "‰", otherwise),
        at_most(Phrase("boss_interference_max"), "D2.3.2-5", high, (least + 0.8) / (1 - bore_ratio**2), "‰", otherwise),
    ]
