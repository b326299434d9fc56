"""A throw's estimated factors, each with a bound on its distance from the finite-element value."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from crankscf.geometry.throw import Place, Throw, WebNumber, shaft_at
from crankscf.notes import Note
from crankscf.scf.estimate.coverage import out_of_range, unseen_shapes
from crankscf.scf.estimate.inputs import bore_inputs, fillet_inputs
from crankscf.scf.estimate.network import Model, fitted_model

WIDEST_BOUND = 12.0
"""Per cent. A throw with a wider bound lies too far from those that were solved, and gets no estimate."""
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
    reasons: tuple[Note, ...] = ()


@lru_cache(maxsize=32)
def estimate(throw: Throw, place: Place, model: Model | None = None) -> Estimate:
    """Both webs of a covered throw are alike, and so are their factors."""
    if reasons := unseen_shapes(throw, place) or out_of_range(throw, place):
        return Estimate(reasons=reasons)
    model = model or fitted_model()
    found = _oil_bore(throw, model) if place == "oil_bore" else _fillet(throw, place, model)
    name = max(found.keys() - {"beta_Q"}, key=lambda name: found[name].error_percent)
    if not found[name].error_percent <= WIDEST_BOUND:
        return Estimate(reasons=(Note("estimate_too_wide", {"name": name, "limit": WIDEST_BOUND}),))
    return Estimate(found)


def bending_scale(throw: Throw, place: Place, web: WebNumber = 1) -> float:
    """α_B or β_B over the stress in units of M/D³. The stress is the smoother of the two, so it is what is fitted."""
    return throw.web_modulus(web) / shaft_at(throw, place).diameter ** 3


def true_lever(throw: Throw) -> float:
    """L1 as the throw is solved, whatever the user gives for the nominal stress."""
    return replace(throw, web_lever=None).lever()


def _bounded(value: float, bound: float) -> Estimated:
    """``bound`` is on the value's logarithm."""
    return Estimated(value, 100 * math.expm1(bound), value * math.exp(bound))


def _oil_bore(throw: Throw, model: Model) -> dict[str, Estimated]:
    logs, bounds = model.oil_bore.predict(bore_inputs(throw))
    return {name: _bounded(math.exp(logs[i]), bounds[i]) for i, name in enumerate(("gamma_B", "gamma_T"))}


def _fillet(throw: Throw, place: Place, model: Model) -> dict[str, Estimated]:
    """Under the rod's force the journal fillet has the stress of a pure moment with a somewhat different lever."""
    at_journal = place == "journal_fillet"
    (stress, torsion, extra), bounds = model.fillet.predict(fillet_inputs(throw, at_journal))
    bending = _bounded(math.exp(stress) * bending_scale(throw, place), bounds[0])
    if not at_journal:
        return {"alpha_B": bending, "alpha_T": _bounded(math.exp(torsion), bounds[1])}
    share = max(true_lever(throw) + extra * throw.journal.diameter, 1e-9) / throw.lever()
    both = _bounded(bending.value * share, bounds[2] + _OFF_CENTRE_ROD * bool(throw.rod_offset))
    per_unit = throw.lever() * throw.web_area() / throw.web_modulus()
    shear = per_unit * (both.value - bending.value)
    error = per_unit * max(each.unsafe_end - each.value for each in (bending, both))
    return {
        "beta_B": bending,
        "beta_T": _bounded(math.exp(torsion), bounds[1]),
        # With this end of β_Q, the stress that β_B and β_Q give together is that of β_BQ's unsafe end.
        "beta_Q": Estimated(
            shear, 100 * error / max(abs(shear), 1e-9), per_unit * (both.unsafe_end - bending.unsafe_end)
        ),
        "beta_BQ": both,
    }
