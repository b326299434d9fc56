"""From load amplitudes and factors to the acceptability factor Q (Annex 2.3.1, 1.3 and 1.5 to 1.8).

Stresses are amplitudes in MPa, forces in N, moments in N·m and lengths in mm.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from crankscf.geometry.throw import Place, Throw, WebNumber, bending_modulus, polar_modulus

if TYPE_CHECKING:
    from crankscf.arrays import Floats

Stress = TypeVar("Stress", float, "Floats")

REQUIRED_Q = 1.15
"""1.8."""
PROCESS_FACTORS = {
    "free-form-forged": 1.0,
    "continuous-grain-flow": 1.05,
    "drop-forged": 1.05,
    "cast-cold-rolled": 0.93,
}
"""K of 1.7.1."""


@dataclass(frozen=True)
class Loads:
    """The amplitudes on one web, and on the pin."""

    web_moment: float
    """M_BRFN."""
    web_force: float
    """Q_RFN."""
    oil_bore_moment: float | None
    """M_BON; None without an oil bore."""
    torque: float
    """M_TN."""
    web: WebNumber = 1


@dataclass(frozen=True)
class Service:
    """What the engine and the material bring to the check."""

    ke: float
    additional: float
    """σ_add."""
    tensile_strength: float
    fillet_k: float
    oil_bore_k: float


@dataclass(frozen=True)
class Assessment:
    """Every stress on the way from the loads to Q at one place."""

    place: Place
    web: WebNumber | None
    """None at the oil bore."""
    nominal_bending: float
    """σ_BFN, or σ_BON."""
    nominal_compression: float | None
    """σ_QFN, at the journal fillet."""
    nominal_torsion: float
    """τ_N."""
    bending: float
    """σ_BH, σ_BG or σ_BO."""
    torsion: float
    """τ_H, τ_G or σ_TO."""
    additional: float
    """σ_add; 0 at the oil bore."""
    equivalent: float
    """σ_V."""
    k: float
    diameter: float
    """The diameter and the radius that enter σ_DW."""
    radius: float
    strength: float
    """σ_DW."""
    q: float
    torque_limit: float | None
    """The torque amplitude at which Q is 1.15; None if bending alone takes Q below that."""
    zone: str | None = field(default=None, metadata={"optional": True})
    """At a treated or tested place, its weakest zone. The local stresses, the strength and Q are then that zone's."""
    depth: float | None = field(default=None, metadata={"optional": True})


def engine_factor(two_stroke: bool) -> float:
    """K_e (1.3.1-2)."""
    return 0.8 if two_stroke else 1.0


def additional_stress(crosshead: bool, axial: float | None = None) -> float:
    """σ_add (1.5): 10 for misalignment, and in a crosshead engine 20 for axial vibration unless that is calculated."""
    if axial is None:
        axial = 20.0 if crosshead else 0.0
    return 10.0 + axial


def process_factors(process: str, approved: float | None = None) -> tuple[float, float]:
    """K for the fillets (1.7.1) and for the oil bore (1.7.3), which gains nothing from a fillet's better K."""
    tabled = PROCESS_FACTORS[process]
    fillets = tabled if approved is None else approved
    return fillets, min(fillets, tabled, 1.0)


def fatigue_strength(tensile_strength: float, k: float, diameter: float, radius: float) -> float:
    """σ_DW (1.7). The radius counts as at least 2 mm."""
    size = 0.264 + 1.073 * math.pow(diameter, -0.2) + (785 - tensile_strength) / 4900
    gradient = 196 / tensile_strength * math.sqrt(1 / max(radius, 2.0))
    return k * (0.42 * tensile_strength + 39.3) * (size + gradient)


def fillet_equivalent(bending: float, additional: float, shear: float) -> float:
    """σ_V in a fillet (1.6.1, 1.6.2)."""
    return math.sqrt((bending + additional) ** 2 + 3 * shear**2)


def oil_bore_equivalent(bending: Stress, torsion: Stress) -> Stress:
    """σ_V at the oil bore (1.6.3), with σ_BO taken under the root so that it may be zero."""
    return (bending + 2 * (bending**2 + 2.25 * torsion**2) ** 0.5) / 3


def assess(place: Place, throw: Throw, factors: Mapping[str, float], loads: Loads, service: Service) -> Assessment:
    """Q at one place, with the factors and the loads of the same web."""
    if place == "oil_bore":
        return _assess_oil_bore(throw, factors, loads, service)
    nominal = service.ke * 1e3 * loads.web_moment / throw.web_modulus(loads.web)
    compression = None
    if place == "pin_fillet":
        shaft, torsion_factor, bending = throw.pin, factors["alpha_T"], factors["alpha_B"] * nominal
    elif "beta_Q" in factors:
        shaft, torsion_factor = throw.journal, factors["beta_T"]
        compression = service.ke * loads.web_force / throw.web_area(loads.web)
        # β_Q may be negative, but an amplitude has no sign that could cancel σ_add.
        bending = abs(factors["beta_B"] * nominal + factors["beta_Q"] * compression)
    else:
        shaft, torsion_factor, bending = throw.journal, factors["beta_T"], factors["beta_BQ"] * nominal
    per_torque = 1e3 / polar_modulus(shaft)
    shear = torsion_factor * per_torque * loads.torque
    radius = max(*shaft.radii, 2.0)
    strength = fatigue_strength(service.tensile_strength, service.fillet_k, shaft.diameter, radius)
    equivalent = fillet_equivalent(bending, service.additional, shear)
    spare = (strength / REQUIRED_Q) ** 2 - (bending + service.additional) ** 2
    return Assessment(
        place=place,
        web=loads.web,
        nominal_bending=nominal,
        nominal_compression=compression,
        nominal_torsion=per_torque * loads.torque,
        bending=bending,
        torsion=shear,
        additional=service.additional,
        equivalent=equivalent,
        k=service.fillet_k,
        diameter=shaft.diameter,
        radius=radius,
        strength=strength,
        q=strength / equivalent,
        torque_limit=math.sqrt(spare / 3) / (torsion_factor * per_torque) if spare >= 0 else None,
    )


def _assess_oil_bore(throw: Throw, factors: Mapping[str, float], loads: Loads, service: Service) -> Assessment:
    assert throw.oil_bore is not None and loads.oil_bore_moment is not None
    nominal = 1e3 * loads.oil_bore_moment / bending_modulus(throw.pin)
    per_torque = 1e3 / polar_modulus(throw.pin)
    bending, torsion = factors["gamma_B"] * nominal, factors["gamma_T"] * per_torque * loads.torque
    radius = max(throw.oil_bore.diameter / 2, 2.0)
    strength = fatigue_strength(service.tensile_strength, service.oil_bore_k, throw.pin.diameter, radius)
    equivalent, allowed = oil_bore_equivalent(bending, torsion), strength / REQUIRED_Q
    limit = None
    if allowed >= bending:
        limit = math.sqrt((allowed - bending) * (allowed + bending / 3)) / (factors["gamma_T"] * per_torque)
    return Assessment(
        place="oil_bore",
        web=None,
        nominal_bending=nominal,
        nominal_compression=None,
        nominal_torsion=per_torque * loads.torque,
        bending=bending,
        torsion=torsion,
        additional=0.0,
        equivalent=equivalent,
        k=service.oil_bore_k,
        diameter=throw.pin.diameter,
        radius=radius,
        strength=strength,
        q=strength / equivalent,
        torque_limit=limit,
    )
