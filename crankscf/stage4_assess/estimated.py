"""The estimate in a check: as the source of its factors, and as a second opinion on the formulas."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from crankscf.errors import NoResultError
from crankscf.geometry.throw import Throw, WebNumber, web_numbers
from crankscf.notes import Note
from crankscf.results.records import Factor, WebResult
from crankscf.scf.estimate.factors import Estimated, estimate
from crankscf.scf.estimate.stand_in import stand_in
from crankscf.scf.formulas import FACTORS, places
from crankscf.stage4_assess.fatigue_check import Basis, FatigueCheck
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.texts import say, term

UNSAFE_PERCENT = 10.0
"""By how much a formula must lie below the estimate to be warned of."""

Estimates = Mapping[tuple[str, WebNumber], Estimated]


def estimated_factors(throw: Throw, names: Collection[str], as_guide: bool = False) -> Estimates:
    """By name and web. Raises NoResultError where the estimate does not cover the throw.

    A guide takes any shape for the nearest plain one, and has no margin for its error.
    """
    found: dict[tuple[str, WebNumber], Estimated] = {}
    refused: dict[str, tuple[Note, ...]] = {}
    for web in web_numbers(throw):
        for place in (place for place in places(throw) if set(FACTORS[place]) & set(names)):
            own = estimate(stand_in(throw, web) if as_guide else throw, place)
            refused |= {term(place): own.reasons} if not (own.rough if as_guide else own.factors) else {}
            for name, each in own.rough.items():
                found[name, web] = replace(each, unsafe_end=each.value) if as_guide else each
    if refused:
        reasons = dict.fromkeys(say(reason) for own in refused.values() for reason in own)
        raise NoResultError(
            f"the estimate does not cover the {' and the '.join(refused)} of this throw: {'; '.join(reasons)}. "
            "Use --method fe"
        )
    return found


def unsafe_formulas(
    throw: Throw, webs: tuple[WebResult, ...], gamma: dict[str, Factor], checked: tuple[Basis, FatigueCheck] | None
) -> tuple[Note, ...]:
    """A warning where a formula that is in use lies far below the estimate, with the Q that the estimate gives."""
    every = [*(pair for web in webs for pair in web.factors.items()), *gamma.items()]
    used = {name for name, factor in every if factor.source == "formula"}
    found = {
        name: each
        for place in places(throw)
        if used & set(FACTORS[place])
        for name, each in estimate(throw, place).rough.items()
        if name in used
    }
    low = dict(_shortfalls(every, found))
    if not low:
        return ()
    values: dict[str, float | int | str] = {
        "names": ", ".join(f"{name} {percent:.0f} %" for name, percent in low.items())
    }
    if checked is None:
        return (Note.remark("formula_unsafe", **values),)

    def swapped(factors: Mapping[str, Factor]) -> dict[str, Factor]:
        return {
            name: replace(factor, unsafe_end=found[name].unsafe_end) if name in found else factor
            for name, factor in factors.items()
        }

    basis, check = checked
    q = check.lowest_with(basis, tuple(replace(web, factors=swapped(web.factors)) for web in webs), swapped(gamma))
    fails = q < REQUIRED_Q <= min(check.lowest().values())
    return (
        Note(
            "formula_unsafe_fails" if fails else "formula_unsafe_q",
            values | {"q": math.floor(1e3 * q) / 1e3},
            severity="review" if fails else "remark",
        ),
    )


def _shortfalls(every: list[tuple[str, Factor]], found: Mapping[str, Estimated]) -> Iterator[tuple[str, float]]:
    """β_Q passes through zero, so it counts through β_BQ. Within the bound, nothing is shown."""
    for name, factor in every:
        if name in found and name != "beta_Q":
            percent = 100 * (1 - factor.value / found[name].value)
            if percent > UNSAFE_PERCENT and factor.value * (1 + found[name].error_percent / 100) < found[name].value:
                yield name, percent
