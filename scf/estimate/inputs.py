"""What the fitted model is told of a throw. A change here needs a new fit.

Under a pure moment a throw hardly knows its pin from its journal, so one model serves both fillets. It sees each from
its own shaft, in that shaft's diameters, and every solve teaches it twice.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw
from crankscf.scf.estimate.process import Process


@dataclass(frozen=True)
class _Side:
    """The pin or the journal, with the part of the web that stands round it. In mm."""

    shaft: Shaft
    length: float
    height: float
    """From its axis to the web's nearer end."""


def journal_length(throw: Throw) -> float:
    """From this throw's web to the next throw's, if that is like it."""
    return throw.bearing_span - throw.pin_length - 2 * throw.web.thickness


def _sides(throw: Throw) -> tuple[_Side, _Side]:
    return (
        _Side(throw.pin, throw.pin_length, throw.above_pin()),
        _Side(throw.journal, journal_length(throw), throw.below_journal()),
    )


def fillet_inputs(throw: Throw, at_journal: bool) -> dict[str, float]:
    own, other = _sides(throw)[:: -1 if at_journal else 1]
    bore, near_end = throw.oil_bore, math.exp(-3 * own.length / own.shaft.diameter)
    # The solves leave the oil bore out of the fillets' model where the rule lets them.
    drilled = _closeness(throw) if bore and bore.radial and Drilling(throw).near_fillet() else 0.0
    turned = drilled * math.cos(2 * math.radians(bore.angle)) if bore else 0.0
    lever, shaft = throw.web.thickness / 2 + own.length / 2, own.shaft
    return _shape(throw, own, other) | {
        # The pin ends at a plane of symmetry, and the journal at a rigid face.
        "near_rigid_end": near_end * at_journal,
        "near_middle": near_end * (not at_journal),
        "other_near_end": math.exp(-3 * other.length / other.shaft.diameter),
        "drilled": drilled * (not at_journal),
        "drilled_turned": turned * (not at_journal),
        "other_drilled": drilled * at_journal,
        "lever": math.log(lever / shaft.diameter),
        "lever_to_face": own.length / 2 / lever,
        "fillet_on_lever": (shaft.fillet_radius - shaft.fillet_recess) / lever,
    }


def bore_inputs(throw: Throw, bending: Process) -> dict[str, float]:
    """A web disturbs the stress at the pin's middle by as much as it is stressed itself, which ``bending`` knows."""
    bore, pin, fillet = throw.oil_bore, throw.pin, fillet_inputs(throw, at_journal=False)
    assert bore is not None and bore.outlet_radius
    return fillet | {
        "oil_bore": bore.diameter / pin.diameter,
        "rounding": math.sqrt(bore.outlet_radius / bore.diameter),
        "angle": abs(math.remainder(bore.angle, 180)),
        "length": throw.pin_length / pin.diameter,
        "plain_thickness": throw.web.thickness / pin.diameter,
        "web_stress": bending.predict(fillet)[0] + 0.45 * fillet["radius"],  # less the fillet's own share
    }


def _shape(throw: Throw, own: _Side, other: _Side) -> dict[str, float]:
    """Beside the ratios, the shortest line between the two fillets, which is where the web is thinnest."""
    shaft, thickness = own.shaft, throw.web.thickness
    size, radii = shaft.diameter, shaft.fillet_radius + other.shaft.fillet_radius
    along, across = thickness + radii - shaft.fillet_recess - other.shaft.fillet_recess, throw.overlap + radii
    between, behind = max(math.hypot(along, across) - radii, 0.01 * size), thickness - shaft.fillet_recess
    wall = between if across > 0 else min(between, behind)
    return {
        "thickness": math.log(thickness / size),
        "width": math.log(throw.width() / size),
        "other_diameter": math.log(other.shaft.diameter / size),
        "overlap": math.tanh(throw.overlap / size),
        "overlapping": math.tanh(across / (0.15 * size)),
        "overlap_to_web": math.asinh(across / thickness),
        "own_overlap_to_web": math.asinh(2 * (throw.overlap + shaft.fillet_radius) / thickness),
        "slope": math.atan2(across, along),
        "wall": math.log(wall / size),
        "behind_recess": math.log(behind / size),
        "radius_to_wall": math.log(shaft.fillet_radius / wall),
        **_side(throw, own, other),
        **{f"other_{name}": value for name, value in _side(throw, other, own).items()},
    }


def _side(throw: Throw, side: _Side, other: _Side) -> dict[str, float]:
    shaft, size = side.shaft, side.shaft.diameter
    to_other_fillet = max(throw.crank_radius - other.shaft.profile.reach - shaft.bore / 2, 0.0)
    return {
        "radius": math.log(shaft.fillet_radius / size),
        "recess": shaft.fillet_recess / shaft.fillet_radius,
        "recess_to_web": math.log(1 - shaft.fillet_recess / throw.web.thickness),
        "bore": (shaft.bore / size) ** 2,
        "wide_bore": (shaft.bore / size) ** 4,
        "bore_near_fillet": shaft.bore / size * math.exp(-to_other_fillet / (0.15 * size)),
        "low": math.exp(-(side.height - size / 2) / (0.25 * size)),
        "narrow": math.exp(-(throw.width() - size) / (0.3 * size)),
        "clear_of_edge": math.tanh((throw.width() / 2 - shaft.profile.reach) / shaft.fillet_radius),
    }


def _closeness(throw: Throw) -> float:
    """A hole disturbs the stress by about the square of its radius over the distance."""
    bore = throw.oil_bore
    assert bore is not None
    distance = throw.pin_length / 2 - 0.6 * throw.pin.fillet_radius + throw.pin.fillet_recess
    return ((bore.diameter + (bore.outlet_radius or 0.0)) / 2 / distance) ** 2
