"""What each factor is (Appendix 1, 3.1; Appendix 4, 3.1): a measure of stress in a load case, over a nominal stress."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from crankscf.arrays import Floats
from crankscf.fem.stress import equivalent_shear, largest_principal, von_mises
from crankscf.geometry.drawn import Mouth
from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Throw, WebNumber, bending_modulus, polar_modulus, shaft_at
from crankscf.loadcases.unit_loads import MOMENT, UnitLoad, bearing_reaction, outlet_bending

Measure = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Definition:
    name: str
    load_case: str
    measure: Measure
    nominal: float
    """MPa under the unit load."""


def definitions(throw: Throw, place: str, number: int) -> Iterator[Definition]:
    """The factors at one web's fillet or at one outlet, all but β_Q."""
    web: WebNumber = 1 if number == 1 else 2
    if place in ("oil_bore", "journal_outlet"):
        own = mouths(throw, place)
        mouth = next(mouth for mouth in own if mouth.number == number)
        shaft = throw.pin if place == "oil_bore" else throw.side(1 if mouth.point[0] > 0 else 2).journal
        yield Definition("gamma_B", outlet_load(own, mouth).name, largest_principal, MOMENT / bending_modulus(shaft))
        yield Definition("gamma_T", "torsion", largest_principal, MOMENT / polar_modulus(shaft))
        return
    letter, shaft = "alpha" if place == "pin_fillet" else "beta", shaft_at(throw, place, web)
    yield Definition(f"{letter}_B", "bending", von_mises, MOMENT / throw.web_modulus(web))
    yield Definition(f"{letter}_T", "torsion", equivalent_shear, MOMENT / polar_modulus(shaft))
    if place == "journal_fillet":
        moment = bearing_reaction(throw, web) * throw.lever(web)
        yield Definition("beta_BQ", "three_point", von_mises, moment / throw.web_modulus(web))


def outlet_load(every: tuple[Mouth, ...], mouth: Mouth) -> UnitLoad:
    """The bending that is turned to an outlet. Outlets in one plane through the shaft's axis share it."""
    first = next(other for other in every if abs(math.remainder(other.angle - mouth.angle, 180)) < 1e-3)
    angle = first.angle if abs(math.remainder(first.angle, 90)) >= 1e-3 else 90 * round(first.angle / 90)
    return outlet_bending(angle, "outlet_bending" if first is every[0] else f"outlet_bending_{first.number}")


def shear_factor(throw: Throw, number: int, beta_B: float, beta_BQ: float) -> float:
    """β_Q from σ_3P = σ_N3P·β_B + σ_Q3P·β_Q (Appendix 1, 3.1.3). It may be negative."""
    web: WebNumber = 1 if number == 1 else 2
    return (beta_BQ - beta_B) * throw.lever(web) * throw.web_area(web) / throw.web_modulus(web)
