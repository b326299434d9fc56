"""The plain throw that is nearest to any other. Its estimate can guide a search, but is never a result."""

from __future__ import annotations

from dataclasses import replace

from crankscf.geometry.throw import OilBore, Shaft, Throw, Web, WebNumber


def stand_in(throw: Throw, web: WebNumber = 1) -> Throw:
    """Both its webs are blocks with the section of this one. Lengths and heights are brought into range."""
    side, bore, d = throw.side(web), throw.oil_bore, throw.pin.diameter
    pin, journal = (
        Shaft(shaft.diameter, shaft.fillet_radius, shaft.fillet_recess, shaft.bore)
        for shaft in (side.pin, side.journal)
    )
    above, below = (
        _within(
            height, max(shaft.profile.reach - 0.079 * d, shaft.diameter / 2 + 0.03 * d), shaft.profile.reach + d / 2
        )
        for height, shaft in ((throw.above_pin(web), pin), (throw.below_journal(web), journal))
    )
    shortest = 0.28 if throw.semi_built else 0.4
    if bore:
        rounding = _within(bore.outlet_radius or bore.outlet_chamfer, 0.15 * bore.diameter, 0.65 * bore.diameter)
        bore = OilBore(bore.diameter, bore.angle, rounding)
    thickness, length = throw.web_at(web).thickness, _within(throw.pin_length, shortest * d, 1.4 * d)
    between = 2 * abs(throw.ends[2 - web]) - throw.pin_length - 2 * thickness
    # A web may be narrower than the journal at the section of B, and still cover it.
    width = max(throw.width(web), min(throw.width(web, 0.0), 1.01 * journal.diameter))
    return replace(
        throw,
        bearing_span=length + 2 * thickness + _within(between, shortest * d, 1.5 * d),
        pin_length=length,
        pin=pin,
        journal=journal,
        web=Web(thickness, width, above, below),
        oil_bore=bore,
        second_web=None,
        second_pin=None,
        second_journal=None,
        span_offset=0.0,
        cad=None,
    )


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
