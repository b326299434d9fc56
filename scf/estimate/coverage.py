"""The throws that the estimate has seen. The solves were drawn from these ranges or slightly wider ones."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Place, Throw
from crankscf.notes import Phrase
from crankscf.scf.estimate.inputs import journal_length
from crankscf.scf.formulas import Ratio, outside


def unseen_shapes(throw: Throw, place: Place) -> tuple[Phrase, ...]:
    """What the throw has beyond two equal block webs, plain fillets, central bores and a radial oil bore."""
    if throw.cad:
        return (Phrase("unseen_model"),)
    web, shafts, bore = throw.web, (throw.pin, throw.journal), throw.oil_bore
    drilled = bore is not None and (place == "oil_bore" or Drilling(throw).near_fillet())
    present = {
        "unseen_outline": web.outline != "block" or web.corner_radius or web.shoulder_length,
        "unseen_slope": web.back_slope_length or web.front_slope_length,
        "unseen_counterweight": web.counterweight_radius,
        "unseen_sides": throw.sides_differ or throw.span_offset,
        "two_radius_fillet": any(len(set(shaft.radii)) > 1 for shaft in shafts),
        "undercut_fillet": any(shaft.fillet_undercut for shaft in shafts),
        "eccentric_bore": any(shaft.bore_offset for shaft in shafts),
        "bore_not_radial": drilled and bore and not bore.radial,
        "unseen_bore_offset": drilled and bore and bore.axial_offset,
        "unseen_outlet": drilled and bore and not bore.outlet_radius,
    }
    return tuple(Phrase(key) for key, found in present.items() if found)


def out_of_range(throw: Throw, place: Place) -> tuple[Phrase, ...]:
    return tuple(outside(ratio) for ratio in _ratios(throw, place) if not ratio.inside)


def _ratios(throw: Throw, place: Place) -> Iterator[Ratio]:
    pin, journal, d, built = throw.pin, throw.journal, throw.pin.diameter, throw.semi_built
    yield Ratio("r_H", pin.fillet_radius / d, 0.024, 0.155)
    yield Ratio("r_G", journal.fillet_radius / d, 0.015 if built else 0.024, 0.155)
    yield Ratio("W/D", throw.web.thickness / d, 0.165, 1.02)
    yield Ratio("b", throw.width() / d, 1.06, 2.45)
    # Finite elements have no model of a journal that stands out beyond the web's sides.
    yield Ratio("B/D_G", throw.width() / journal.diameter, 1 + 0.002 * d / journal.diameter)
    yield Ratio("s", throw.overlap / d, -1.5 if built else -0.92, 0.58)
    yield Ratio("D_G/D", journal.diameter / d, 0.945, 1.42)
    yield Ratio("pin.length/D", throw.pin_length / d, 0.28 if built else 0.39, 1.4)
    yield Ratio("journal length/D", journal_length(throw) / d, 0.23 if built else 0.4, 1.5)
    yield Ratio("T_H/R_H", pin.fillet_recess / pin.fillet_radius, 0.0, 2.5 if built else 1.45)
    yield Ratio("T_G/R_G", journal.fillet_recess / journal.fillet_radius, 0.0, 1.45)
    yield Ratio("d_H", pin.bore / d, 0.0, 0.72)
    yield Ratio("D_BG/D_G", journal.bore / journal.diameter, 0.0, 0.74)
    for name, height, shaft in (
        ("above_pin", throw.above_pin(), pin),
        ("below_journal", throw.below_journal(), journal),
    ):
        least = max(shaft.profile.reach - 0.08 * d, shaft.diameter / 2 + 0.029 * d)
        yield Ratio(f"web.{name}/D", height / d, least / d - 1e-4, shaft.profile.reach / d + 0.52)
    if (bore := throw.oil_bore) and (place == "oil_bore" or Drilling(throw).near_fillet()):
        yield Ratio("d_O", bore.diameter / d, 0.03, 0.21)
        if bore.outlet_radius:
            yield Ratio("outlet_radius/D_O", bore.outlet_radius / bore.diameter, 0.149, 0.651)
