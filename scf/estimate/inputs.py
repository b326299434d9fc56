"""What the fitted networks are told of a throw. A change here needs a new fit.

Under a pure moment a throw hardly knows its pin from its journal, so one network serves both fillets. It sees each from
its own shaft, in that shaft's diameters, and every solve teaches it twice.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw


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


def fillet_inputs(throw: Throw, at_journal: bool) -> list[float]:
    own, other = _sides(throw)[:: -1 if at_journal else 1]
    size = own.shaft.diameter
    near_end = math.exp(-3 * own.length / size), math.exp(-3 * other.length / other.shaft.diameter)
    drilled = _drilling(throw)
    return [
        *_web(throw, own, other),
        *_side(throw, own, other),
        *_side(throw, other, own),
        # The pin ends at a plane of symmetry, and the journal at a rigid face.
        *(value * (side == at_journal) for value in near_end for side in (True, False)),
        *(value * (not at_journal) for value in drilled),
        *(value * at_journal for value in drilled[:2]),
    ]


def bore_inputs(throw: Throw) -> list[float]:
    bore, (pin, journal) = throw.oil_bore, _sides(throw)
    assert bore is not None and bore.outlet_radius
    size, psi = pin.shaft.diameter, math.radians(bore.angle)
    return [
        *_web(throw, pin, journal),
        *_side(throw, pin, journal),
        *_side(throw, journal, pin),
        bore.diameter / size,
        math.sqrt(bore.outlet_radius / bore.diameter),
        bore.diameter / (size - pin.shaft.bore),
        math.cos(2 * psi),
        math.cos(4 * psi),
        abs(math.sin(2 * psi)),
        math.exp(-3 * pin.length / size),
        math.exp(-3 * journal.length / journal.shaft.diameter),
        _closeness(throw),
    ]


def _web(throw: Throw, own: _Side, other: _Side) -> list[float]:
    """The web's ratios, and the shortest line between the two fillets: its length and its slope."""
    size, thickness = own.shaft.diameter, throw.web.thickness
    radii = own.shaft.fillet_radius + other.shaft.fillet_radius
    along = thickness + radii - own.shaft.fillet_recess - other.shaft.fillet_recess
    across = throw.overlap + radii
    length = max(math.hypot(along, across) - radii, 0.01 * size)
    return [
        math.log(thickness / size),
        math.log(throw.width() / size),
        math.log(other.shaft.diameter / size),
        math.tanh(throw.overlap / size),
        math.log(length / size),
        math.atan2(across, along),
        # Where the two shafts overlap, the lens between them carries the load; where not, the web alone does.
        math.log(math.hypot(along - radii / 2, max(across, 0.0)) / size),
        math.tanh(across / (0.15 * size)),
    ]


def _side(throw: Throw, side: _Side, other: _Side) -> list[float]:
    shaft, size, thickness = side.shaft, side.shaft.diameter, throw.web.thickness
    radius, recess, reach = shaft.fillet_radius, shaft.fillet_recess, shaft.profile.reach
    wall = throw.crank_radius - other.shaft.profile.reach - shaft.bore / 2
    return [
        math.log(radius / size),
        recess / radius,
        math.log(1 - recess / thickness),
        (shaft.bore / size) ** 2,
        (shaft.bore / size) ** 4,
        # This shaft's bore beside the other shaft's fillet.
        shaft.bore / size * math.exp(-max(wall, 0.0) / (0.15 * size)),
        math.exp(-(side.height - size / 2) / (0.25 * size)),
        math.exp(-(throw.width() / 2 - size / 2) / (0.15 * size)),
        # Where the fillet runs off the web's side.
        math.tanh((throw.width() / 2 - reach) / radius),
    ]


def _drilling(throw: Throw) -> list[float]:
    """Zeros where the solves leave the oil bore out of the fillets' model, as the rule lets them."""
    bore = throw.oil_bore
    if bore is None or not bore.radial or not Drilling(throw).near_fillet():
        return [0.0] * 4
    psi, closeness = math.radians(bore.angle), _closeness(throw)
    return [closeness, closeness * math.cos(2 * psi), closeness * math.cos(4 * psi), bore.diameter / throw.pin.diameter]


def _closeness(throw: Throw) -> float:
    """A hole disturbs the stress by about the square of its radius over the distance."""
    bore, pin = throw.oil_bore, throw.pin
    assert bore is not None
    distance = throw.pin_length / 2 - 0.5 * pin.fillet_radius + pin.fillet_recess
    return ((bore.diameter + (bore.outlet_radius or 0.0)) / 2 / distance) ** 2
