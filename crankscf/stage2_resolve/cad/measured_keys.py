"""A drawn throw in the keys of a case."""

from __future__ import annotations

from crankscf.geometry.throw import Shaft, Throw, Web

Keys = dict[str, dict[str, float]]


def dimensions(throw: Throw) -> dict[str, float]:
    """By dotted key. Those of the pin and the journal at web 2, where they differ, end in ``@2``."""
    found = {f"{section}.{key}": value for section, keys in drawn_keys(throw).items() for key, value in keys.items()}
    for name, shaft, second in (("pin", throw.pin, throw.second_pin), ("journal", throw.journal, throw.second_journal)):
        others = _shaft_keys(second).items() if second else ()
        found |= {f"{name}.{key}@2": value for key, value in others if value != _shaft_keys(shaft).get(key)}
    return found


def drawn_keys(throw: Throw) -> Keys:
    """By section, what a case would have to say of this throw. Keys at their defaults are left out."""
    keys: Keys = {
        "throw": {
            "crank_radius": throw.crank_radius,
            "bearing_span": throw.bearing_span,
            "span_offset": throw.span_offset,
        },
        "pin": {"diameter": throw.pin.diameter, "length": throw.pin_length} | _shaft_keys(throw.pin),
        "journal": _shaft_keys(throw.journal),
        "web": _web_keys(throw.web),
    }
    if throw.second_web:
        keys["second_web"] = _web_keys(throw.second_web)
    if throw.drawn and not any(shoulder.axis_y == 0 for shoulder in throw.drawn.shoulders):
        del keys["journal"]["fillet_radius"]
    if bore := throw.oil_bore:
        keys["oil_bore"] = {
            name: getattr(bore, name) or 0.0 for name in ("diameter", "angle", "outlet_radius", "outlet_chamfer")
        }
        keys["oil_bore"] |= {name: getattr(bore, name) for name in ("inclination", "axial_offset", "lateral_offset")}
    kept = ("angle", "outlet_radius")
    return {
        section: {key: value for key, value in own.items() if value or key in kept} for section, own in keys.items()
    }


def _shaft_keys(shaft: Shaft) -> dict[str, float]:
    keys = {"diameter": shaft.diameter, "fillet_radius": shaft.fillet_radius}
    keys |= {"fillet_recess": shaft.fillet_recess, "fillet_undercut": shaft.fillet_undercut}
    if shaft.fillet_second_radius:
        keys["fillet_second_radius"] = shaft.fillet_second_radius
        keys |= {} if shaft.contour else {"fillet_split_angle": shaft.fillet_split_angle}
    return keys | {"bore": shaft.bore, "bore_offset": shaft.bore_offset}


def _web_keys(web: Web) -> dict[str, float]:
    return {"thickness": web.thickness, "width": web.width or 0.0}
