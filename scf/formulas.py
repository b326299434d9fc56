"""The empirical stress concentration factors of Annex 2.3.1, 1.4, and the range in which they hold."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Place, Throw, WebNumber
from crankscf.notes import Phrase

FACTORS: dict[Place, tuple[str, ...]] = {
    "pin_fillet": ("alpha_B", "alpha_T"),
    "journal_fillet": ("beta_B", "beta_T", "beta_Q", "beta_BQ"),
    "oil_bore": ("gamma_B", "gamma_T"),
}
LEAST_S = -0.5
"""Below this overlap ratio α_B and the torsion factors are held, and β_B and β_Q have no formula."""
CLASSNK_LARGEST_W = 0.5
"""The upper limit of w as ClassNK's text reads; other editions have 0.8."""


@dataclass(frozen=True)
class Ratio:
    """A ratio of 1.4.1 with the limits of the formulas; None where there is no limit."""

    name: str
    value: float
    low: float | None = None
    high: float | None = None

    @property
    def inside(self) -> bool:
        slack = 1e-9  # A dimension chosen to lie on a limit must not fall outside by rounding.
        return (self.low is None or self.value >= self.low - slack) and (
            self.high is None or self.value <= self.high + slack
        )


@dataclass(frozen=True)
class FormulaValue:
    """A factor by formula, or the reasons why there is none."""

    value: float | None
    reasons: tuple[Phrase, ...] = ()


def places(throw: Throw) -> tuple[Place, ...]:
    """Where the rule assesses this throw."""
    return tuple(
        place
        for place in FACTORS
        if not (place == "journal_fillet" and throw.semi_built) and not (place == "oil_bore" and not throw.oil_bore)
    )


def ratios(throw: Throw, web: WebNumber = 1) -> dict[str, Ratio]:
    """The related dimensions of 1.4.1."""
    throw = throw.side(web)
    pin, journal, d = throw.pin, throw.journal, throw.pin.diameter
    found = [
        Ratio("r_H", pin.fillet_radius / d, 0.03, 0.13),
        *([] if throw.semi_built else [Ratio("r_G", journal.fillet_radius / d, 0.03, 0.13)]),
        Ratio("s", throw.overlap / d, None, 0.5),
        Ratio("w", throw.thickness(web) / d, 0.2, 0.8),
        Ratio("b", throw.width(web) / d, 1.1, 2.2),
        Ratio("d_H", pin.bore / d, 0.0, 0.8),
        Ratio("d_G", journal.bore / d, 0.0, 0.8),
        Ratio("t_H", pin.fillet_recess / d),
        Ratio("t_G", journal.fillet_recess / d),
        *([Ratio("d_O", throw.oil_bore.diameter / d, 0.0, 0.2)] if throw.oil_bore else []),
    ]
    return {ratio.name: ratio for ratio in found}


@lru_cache(maxsize=8)
def by_formula(throw: Throw, web: WebNumber = 1) -> Mapping[str, FormulaValue]:
    """Each factor that applies to this throw, by formula. None is given beyond its range."""
    throw = throw.side(web)
    related, values = ratios(throw, web), extrapolated(throw, web)
    overlap = Ratio("s", related["s"].value, LEAST_S)
    found: dict[str, FormulaValue] = {}
    for place in places(throw):
        if place == "journal_fillet" and not throw.has_journal(web):
            continue
        for_place = _reasons(throw, related, place) + (Phrase("web_to_pin"),) * (
            place == "pin_fillet" and not throw.has_journal(web)
        )
        for name in FACTORS[place]:
            too_low = name in ("beta_B", "beta_Q", "beta_BQ") and not overlap.inside
            reasons = for_place or ((outside(overlap),) if too_low else ())
            found[name] = FormulaValue(None if reasons else values[name], reasons)
    return found


def extrapolated(throw: Throw, web: WebNumber = 1) -> dict[str, float]:
    """The formulas' arithmetic with no regard to their range. Beyond it this is for study, never for a check."""
    throw = throw.side(web)
    pin, journal, d = throw.pin, throw.journal, throw.pin.diameter
    s, w, b = throw.overlap / d, throw.thickness(web) / d, throw.width(web) / d
    r_h, r_g, d_h, d_g = pin.fillet_radius / d, journal.fillet_radius / d, pin.bore / d, journal.bore / d
    recess = recess_factor((pin.fillet_recess + journal.fillet_recess) / d, s)
    values = {
        "alpha_B": pin_bending(s, w, b, r_h, d_g, d_h) * recess,
        "alpha_T": torsion(s, w, b, r_h),
        "beta_B": journal_bending(s, w, b, r_g, d_g, d_h) * recess,
        "beta_T": torsion(s, w, b, journal.fillet_radius / journal.diameter),
        "beta_Q": journal_compression(s, w, b, r_g, d_h) * recess,
    }
    values["beta_BQ"] = combined(throw, web, values["beta_B"], values["beta_Q"])
    if throw.oil_bore:
        values["gamma_B"] = oil_bore_bending(throw.oil_bore.diameter / d)
        values["gamma_T"] = oil_bore_torsion(throw.oil_bore.diameter / d)
    return values


def pin_bending(s: float, w: float, b: float, r: float, d_g: float, d_h: float) -> float:
    """α_B without its recess factor (1.4.2-1); r = R_H/D."""
    u = 1 - max(s, LEAST_S)
    f_sw = (
        _series(w, -4.1883, 29.2004, -77.5925, 91.9454, -40.0416)
        + u * _series(w, 9.5440, -58.3480, 159.3415, -192.5846, 85.2916)
        + u**2 * _series(w, -3.8399, 25.0444, -70.5571, 87.0328, -39.1832)
    )
    f_w = 2.1790 * math.pow(w, 0.7171)
    f_b = _series(b, 0.6840, -0.0077, 0.1473)
    f_r = 0.2081 * math.pow(r, -0.5231)
    f_dg = _series(d_g, 0.9993, 0.27, -1.0211, 0.5306)
    f_dh = _series(d_h, 0.9978, 0.3145, -1.5241, 2.4147)
    return 2.6914 * f_sw * f_w * f_b * f_r * f_dg * f_dh


def torsion(s: float, w: float, b: float, r: float) -> float:
    """α_T with r = R_H/D (1.4.2-2), and β_T with r = R_G/D_G (1.4.3)."""
    f_rs = math.pow(r, -0.322 + 0.1015 * (1 - max(s, LEAST_S)))
    return 0.8 * f_rs * _series(b, 7.8955, -10.654, 5.3482, -0.857) * math.pow(w, -0.145)


def journal_bending(s: float, w: float, b: float, r: float, d_g: float, d_h: float) -> float:
    """β_B without its recess factor (1.4.3); r = R_G/D."""
    u = 1 - s
    f_sw = (
        _series(w, -1.7625, 2.9821, -1.5276)
        + u * _series(w, 5.1169, -5.8089, 3.1391)
        + u**2 * _series(w, -2.1567, 2.3297, -1.2952)
    )
    f_w = 2.2422 * math.pow(w, 0.7548)
    f_b = _series(b, 0.5616, 0.1197, 0.1176)
    f_r = 0.1908 * math.pow(r, -0.5568)
    f_dg = _series(d_g, 1.0012, -0.6441, 1.2265)
    f_dh = _series(d_h, 1.0022, -0.1903, 0.0073)
    return 2.7146 * f_sw * f_w * f_b * f_r * f_dg * f_dh


def journal_compression(s: float, w: float, b: float, r: float, d_h: float) -> float:
    """β_Q without its recess factor (1.4.3); r = R_G/D."""
    f_s = _series(1 - s, 0.4368, 2.1630, -1.5212)
    f_w = w / (0.0637 + 0.9369 * w)
    f_r = 0.5331 * math.pow(r, -0.2038)
    f_dh = _series(d_h, 0.9937, -1.1949, 1.7373)
    return 3.0128 * f_s * f_w * (b - 0.5) * f_r * f_dh


def recess_factor(t: float, s: float) -> float:
    """f(recess) of 1.4.2-1; t = t_H + t_G."""
    return max(1.0, 1 + t * (1.8 + 3.2 * s))


def combined(throw: Throw, web: WebNumber, beta_b: float, beta_q: float) -> float:
    """The β_BQ that β_B and β_Q amount to when the web's moment is its force times L1 (Appendix 1, 3.1.3-2)."""
    return beta_b + beta_q * throw.thickness(web) / (6 * throw.lever(web))


def oil_bore_bending(d_o: float) -> float:
    """γ_B (1.4.4-1)."""
    return _series(d_o, 3, -5.88, 34.6)


def oil_bore_torsion(d_o: float) -> float:
    """γ_T (1.4.4-2)."""
    return _series(d_o, 4, -6, 30)


def _series(x: float, *coefficients: float) -> float:
    """c0 + c1·x + c2·x² + …"""
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _reasons(throw: Throw, related: dict[str, Ratio], place: Place) -> tuple[Phrase, ...]:
    names: tuple[str, ...]
    if place == "oil_bore":
        names = ("d_O", "d_H")
        shapes = {
            "bore_not_radial": throw.oil_bore is not None
            and not (throw.oil_bore.radial and len(mouths(throw, place)) == 2),
            "eccentric_bore": bool(throw.pin.bore_offset),
        }
    else:
        shaft, radius = (throw.pin, "r_H") if place == "pin_fillet" else (throw.journal, "r_G")
        names = (radius, "s", "w", "b", "d_H", "d_G")
        shapes = {
            "two_radius_fillet": len(set(shaft.radii)) > 1 and not shaft.contour,
            "free_form_fillet": shaft.contour is not None,
            "undercut_fillet": bool(shaft.fillet_undercut),
            "eccentric_bore": bool(throw.pin.bore_offset or throw.journal.bore_offset),
        }
    beyond = [outside(related[name]) for name in names if not related[name].inside]
    return (*beyond, *(Phrase(key) for key, present in shapes.items() if present))


def outside(ratio: Ratio) -> Phrase:
    """Which limit a ratio passes."""
    if ratio.low is not None and ratio.value < ratio.low:
        return Phrase("ratio_below", {"ratio": ratio.name, "value": ratio.value, "limit": ratio.low})
    assert ratio.high is not None
    return Phrase("ratio_above", {"ratio": ratio.name, "value": ratio.value, "limit": ratio.high})
