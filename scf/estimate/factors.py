"""A throw's estimated factors, each with a bound on its distance from the finite-element value."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from crankscf.geometry.throw import Place, Throw, WebNumber, shaft_at
from crankscf.notes import Phrase
from crankscf.scf.estimate.coverage import out_of_range, unseen_shapes
from crankscf.scf.estimate.inputs import bore_inputs, fillet_inputs
from crankscf.scf.estimate.process import Model, fitted_model

WIDEST_BOUND = 20.0
"""Per cent. A throw with a wider bound lies too far from those that were solved, and gets no estimate."""
FOLLOWS_BENDING = 0.8
"""The 3-point stress follows the 4-point one, which twice as many solves give. It is fitted over this power of it."""
_OFF_CENTRE_ROD = 0.01
"""Added to the bound of β_BQ for a rod beside the pin's middle, which no fitted solve has."""


@dataclass(frozen=True)
class Estimated:
    value: float
    error_percent: float
    unsafe_end: float


@dataclass(frozen=True)
class Estimate:
    """The factors at one place, or the reasons why there are none."""

    factors: Mapping[str, Estimated] = field(default_factory=dict)
    reasons: tuple[Phrase, ...] = ()
    rough: Mapping[str, Estimated] = field(default_factory=dict)
    """The same, however wide their bounds. They can still lead a search, or show a formula to be far too low."""


@lru_cache(maxsize=32)
def estimate(throw: Throw, place: Place, model: Model | None = None) -> Estimate:
    """Both webs of a covered throw are alike, and so are their factors."""
    if reasons := unseen_shapes(throw, place) or out_of_range(throw, place):
        return Estimate(reasons=reasons)
    model = model or fitted_model()
    found = _oil_bore(throw, model) if place == "oil_bore" else _fillet(throw, place, model)
    name = max(found.keys() - {"beta_Q"}, key=lambda name: found[name].error_percent)
    if not found[name].error_percent <= WIDEST_BOUND:
        return Estimate(reasons=(Phrase("estimate_too_wide", {"name": name, "limit": WIDEST_BOUND}),), rough=found)
    return Estimate(found, rough=found)


def bending_scale(throw: Throw, place: Place, web: WebNumber = 1) -> float:
    """α_B or β_B over the stress in units of M/D³. The stress is the smoother of the two, so it is what is fitted."""
    return throw.web_modulus(web) / shaft_at(throw, place).diameter ** 3


def true_lever(throw: Throw, web: WebNumber = 1) -> float:
    """L1 as the throw is solved, whatever the user gives for the nominal stress."""
    return replace(throw, web_lever=None).lever(web)


def _bounded(logarithm: float, bound: float, scale: float = 1.0) -> Estimated:
    value = scale * math.exp(logarithm)
    return Estimated(value, 100 * math.expm1(bound), value * math.exp(bound))


def _oil_bore(throw: Throw, model: Model) -> dict[str, Estimated]:
    inputs = bore_inputs(throw, model.processes["bending"])
    return {name: _bounded(*model.processes[name].predict(inputs)) for name in ("gamma_B", "gamma_T")}


def _fillet(throw: Throw, place: Place, model: Model) -> dict[str, Estimated]:
    inputs, scale = fillet_inputs(throw, place == "journal_fillet"), bending_scale(throw, place)
    stress, bound = model.processes["bending"].predict(inputs)
    bending, torsion = _bounded(stress, bound, scale), _bounded(*model.processes["torsion"].predict(inputs))
    if place == "pin_fillet":
        return {"alpha_B": bending, "alpha_T": torsion}
    rest, own = model.processes["three_point"].predict(inputs)
    bound = math.hypot(FOLLOWS_BENDING * bound, own) + _OFF_CENTRE_ROD * bool(throw.rod_offset)
    both = _bounded(FOLLOWS_BENDING * stress + rest, bound, scale * true_lever(throw) / throw.lever())
    per_unit = throw.lever() * throw.web_area() / throw.web_modulus()
    shear = per_unit * (both.value - bending.value)
    error = per_unit * max(each.unsafe_end - each.value for each in (bending, both))
    return {
        "beta_B": bending,
        "beta_T": torsion,
        # With this end of β_Q, the stress that β_B and β_Q give together is that of β_BQ's unsafe end.
        "beta_Q": Estimated(
            shear, 100 * error / max(abs(shear), 1e-9), per_unit * (both.unsafe_end - bending.unsafe_end)
        ),
        "beta_BQ": both,
    }
