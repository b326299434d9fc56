"""What each factor is (Appendix 1, 3.1; Appendix 4, 3.1): a measure of stress in a load case, over a nominal stress."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from crankscf.arrays import Floats
from crankscf.fem.stress import equivalent_shear, largest_principal, von_mises
from crankscf.geometry.throw import Throw, WebNumber, bending_modulus, polar_modulus
from crankscf.loadcases.unit_loads import MOMENT, bearing_reaction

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
    if place == "oil_bore":
        assert throw.oil_bore is not None
        bending = "outlet_bending_2" if number == 2 and throw.oil_bore.lateral_offset else "outlet_bending"
        yield Definition("gamma_B", bending, largest_principal, MOMENT / bending_modulus(throw.pin))
        yield Definition("gamma_T", "torsion", largest_principal, MOMENT / polar_modulus(throw.pin))
        return
    letter, shaft = ("alpha", throw.pin) if place == "pin_fillet" else ("beta", throw.journal)
    yield Definition(f"{letter}_B", "bending", von_mises, MOMENT / throw.web_modulus(web))
    yield Definition(f"{letter}_T", "torsion", equivalent_shear, MOMENT / polar_modulus(shaft))
    if place == "journal_fillet":
        moment = bearing_reaction(throw, web) * throw.lever(web)
        yield Definition("beta_BQ", "three_point", von_mises, moment / throw.web_modulus(web))


def shear_factor(throw: Throw, number: int, beta_B: float, beta_BQ: float) -> float:
    """β_Q from σ_3P = σ_N3P·β_B + σ_Q3P·β_Q (Appendix 1, 3.1.3). It may be negative."""
    web: WebNumber = 1 if number == 1 else 2
    return (beta_BQ - beta_B) * throw.lever(web) * throw.web_area(web) / throw.web_modulus(web)
