"""ClassNK's scantling guidance for solid and semi-built shafts (D2.3.1). In mm and MPa."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.throw import Shaft, Throw, WebNumber, shaft_at
from crankscf.notes import Phrase
from crankscf.scf.formulas import Ratio
from crankscf.scf.guidance import Junction, bending_form_factor, torsion_form_factor
from crankscf.strength.checks import Check, at_least, at_most, supersede

STRENGTH_CAPS = {"carbon": 760.0, "low-alloy": 1080.0}
"""The most tensile strength that counts in K_m."""


@dataclass(frozen=True)
class Duty:
    """The terms of D2.3.1-2 that pin and journal share."""

    constant_a: float
    constant_b: float
    max_pressure: float
    mean_pressure: float
    cylinder_bore: float
    bending: float
    """M = 0.01·A·L·P_max."""
    torsion: float
    """T = 0.01·B·S·P_mi."""
    k_m: float
    k_s: float

    @classmethod
    def of(
        cls, throw: Throw, constants: tuple[float, float], pressures: tuple[float, float], bore: float, k_m: float,
        k_s: float,
    ) -> Duty:  # fmt: skip
        (a, b), (peak, mean) = constants, pressures
        bending, torsion = 0.01 * a * throw.bearing_span * peak, 0.01 * b * 2 * throw.crank_radius * mean
        return cls(a, b, peak, mean, bore, bending, torsion, k_m, k_s)


@dataclass(frozen=True)
class FormFactors:
    """α_KB and α_KT of one shaft at one web; None outside their range."""

    shaft: str
    """pin or journal."""
    web: WebNumber
    junction: Junction
    ratios: tuple[Ratio, ...]
    bending: float | None
    torsion: float | None


@dataclass(frozen=True)
class Scantlings:
    """The figures behind the guidance's checks."""

    duty: Duty
    k_h: dict[str, float]
    """For pin and journal."""
    required_diameter: dict[str, float]
    form_factors: tuple[FormFactors, ...]


def material_factor(tensile_strength: float, steel: str) -> float:
    """K_m (D2.3.1-2), for a tensile strength of 400 or more."""
    counted = min(max(tensile_strength, 440.0), STRENGTH_CAPS[steel])
    return math.cbrt(440 / (440 + 2 / 3 * (counted - 440)))


def manufacture_factor(special_forging: bool, surface_gain: float) -> float:
    """K_s (D2.3.1-2): for an approved forging method, or an approved surface treatment's gain ρ in per cent."""
    return math.cbrt(1 / (1.15 if special_forging else 1 + surface_gain / 100))


def bore_factor(shaft: Shaft) -> float:
    """K_h (D2.3.1-2)."""
    return math.cbrt(1 / (1 - (shaft.bore / shaft.diameter) ** 4)) if 3 * shaft.bore >= shaft.diameter else 1.0


def required_diameter(duty: Duty, shaft: Shaft, alpha_kb: float = 5.0, alpha_kt: float = 1.8) -> float:
    """d_c (D2.3.1-2), or with form factors that of D2.3.1-5(1)."""
    m, t = duty.bending * alpha_kb / 5, duty.torsion * alpha_kt / 1.8
    return math.cbrt((m + math.hypot(m, t)) * duty.cylinder_bore**2) * duty.k_m * duty.k_s * bore_factor(shaft)


def web_proportion(junction: Junction, required: float) -> float:
    """The left side of D2.3.1-4(1), eased for a shaft that is thicker than required."""
    d = junction.d
    plain = (0.122 * (2.20 - junction.b / d) ** 2 + 0.337) * math.pow(d / junction.t, 1.4)
    return plain * min(1.0, required / d) ** 3


def check_scantlings(throw: Throw, duty: Duty) -> tuple[Scantlings, tuple[Check, ...]]:
    """D2.3.1-2, -4 and -5(1). A semi-built throw's web is checked at the pin only (D2.3.2-4(2))."""
    journals = throw.journal, throw.side(2).journal
    shafts = {"pin": throw.pin, "journal": min(journals, key=lambda own: own.diameter / required_diameter(duty, own))}
    required = {name: required_diameter(duty, shaft) for name, shaft in shafts.items()}
    checks = [
        at_least(Phrase("diameter", {"shaft": name}), "D2.3.1-2", shaft.diameter, required[name], "mm")
        for name, shaft in shafts.items()
    ]
    webs: tuple[WebNumber, ...] = (1, 2) if throw.sides_differ else (1,)
    forms = [
        _form_factors(throw.side(web), name, web) for web in webs for name in (["pin"] if throw.semi_built else shafts)
    ]
    for form in forms:
        shaft = shaft_at(throw, f"{form.shaft}_fillet", form.web)
        checks += _web_checks(form, shaft, duty, required_diameter(duty, shaft))
    k_h = {name: bore_factor(shaft) for name, shaft in shafts.items()}
    return Scantlings(duty, k_h, required, tuple(forms)), tuple(checks)


def _form_factors(throw: Throw, shaft: str, web: WebNumber) -> FormFactors:
    junction = Junction.of(throw, throw.pin if shaft == "pin" else throw.journal, web)
    if not junction.in_range:
        return FormFactors(shaft, web, junction, junction.ratios, None, None)
    return FormFactors(
        shaft, web, junction, junction.ratios, bending_form_factor(junction), torsion_form_factor(junction)
    )


def _web_checks(form: FormFactors, shaft: Shaft, duty: Duty, required: float) -> list[Check]:
    junction = form.junction
    where: dict[str, float | int | str] = {"shaft": form.shaft, "web": form.web}
    checks = [
        at_most(Phrase("web_proportion", where), "D2.3.1-4(1)", web_proportion(junction, required), 1.0, ""),
        at_least(Phrase("web_thickness", where), "D2.3.1-4(1)", junction.t, 0.36 * junction.d, "mm"),
        at_least(Phrase("fillet_radius", where), "D2.3.1-4(2)", junction.r, 0.05 * required, "mm"),
    ]
    if not any(check.failed for check in checks) or form.bending is None or form.torsion is None:
        return checks
    corrected = required_diameter(duty, shaft, form.bending, form.torsion)
    alternative = at_least(Phrase("diameter_by_form", where), "D2.3.1-5(1)", junction.d, corrected, "mm")
    return [*(checks if alternative.failed else supersede(checks)), alternative]
