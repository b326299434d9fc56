"""Each factor from its source: the user, the formulas, finite elements or the estimate."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from crankscf.design.design import Design
from crankscf.errors import NoResultError
from crankscf.geometry.throw import Throw, WebNumber, web_numbers
from crankscf.results.records import Factor, WebResult
from crankscf.results.solution import RADIAL, Factors, Solution
from crankscf.scf.formulas import FACTORS, by_formula, combined, ratios
from crankscf.scf.summary import FeFactor, FeSummary, Solved, model_of
from crankscf.stage3_solve.plan import Plan, is_given

Source = Callable[[str, WebNumber, Factor], Factor | None]
"""From a factor's name, its web and what the formulas say of it, to that factor."""


def solution(design: Design, plan: Plan, solved: Solved | None = None) -> Solution:
    """``solved`` is the solve that the plan asked for."""
    if plan.needs_fields and design.lost_outlet is None and not (solved and solved.fields):
        raise NoResultError("the treatment, the stress cycle or the life of this case needs stress fields; solve again")
    throw, given, summary = design.throw, design.factors, solved.summary if solved else None
    in_solve = {factor.name for factor in summary.factors} if summary else set()

    def counting(name: str, web: WebNumber, formula: Factor) -> Factor | None:
        if name in given:
            return replace(formula, value=given[name], source="user")
        if name == "beta_BQ" and "beta_Q" in given:
            return replace(formula, value=combined(throw, web, given["beta_B"], given["beta_Q"]), source="user")
        if name not in plan.open_factors:
            return None if formula.formula is None or is_given(name, given) else formula
        if plan.estimates:
            return replace(formula, source="estimate", **vars(plan.estimates[name, web]))
        fe = _solved(summary, name, formula.web and _solved_web(design, summary, name, web))
        return replace(formula, value=fe.value, source="fe", error_percent=fe.error_percent, peak=fe.peak)

    def calculated(name: str, web: WebNumber, formula: Factor) -> Factor | None:
        if name in in_solve:
            return replace(formula, value=_solved(summary, name, formula.web).value, source="fe")
        return None if formula.formula is None else formula

    factors, fields = _factors(throw, counting), solved.fields if solved else {}
    treated = (each.place for each in design.treatments if each.place in plan.under_surface)
    return Solution(
        method=plan.method,
        factors=factors,
        calculated=_factors(throw, calculated) if given or plan.estimates else factors,
        summary=summary,
        tolerance=plan.options.tolerance if plan.options and solved else None,
        fields=fields or None,
        under_surface={place: fields[model_of(place)] for place in treated},
    )


def _factors(throw: Throw, source: Source) -> Factors:
    def of_web(web: WebNumber, at_bore: bool) -> Iterator[tuple[str, Factor]]:
        for name, ruled in by_formula(throw, web).items():
            if (name in FACTORS["oil_bore"]) == at_bore:
                formula = Factor(
                    ruled.value or 0.0, "formula", ruled.value, None, ruled.reasons, None if at_bore else web
                )
                if factor := source(name, web, formula):
                    yield name, factor

    webs = []
    for web in web_numbers(throw):
        section = throw.thickness(web), throw.width(web), throw.lever(web), throw.web_modulus(web), throw.web_area(web)
        webs.append(WebResult(web, *section, tuple(ratios(throw, web).values()), dict(of_web(web, False))))
    return Factors(tuple(webs), dict(of_web(webs[-1].number, True)))


def _solved_web(design: Design, summary: FeSummary | None, name: str, web: WebNumber) -> int:
    """The web whose finite-element value holds for ``web``.

    The 3-point case has one rod, near one web and far from the other. With two rods each web has a near one and a
    far one, so webs of one shape both take the set with the higher stress.
    """
    if design.rods == "side-by-side" and name in RADIAL and not (design.throw.second_web or design.throw.cad):
        return max((1, 2), key=lambda number: _solved(summary, "beta_BQ", number).value)
    return web


def _solved(summary: FeSummary | None, name: str, web: int | None) -> FeFactor:
    """A web without an entry of its own is like the other one. At the oil bore the worse outlet counts."""
    entries = [factor for factor in (summary.factors if summary else ()) if factor.name == name]
    if not entries:
        raise NoResultError(f"the finite-element analysis gave no {name}; solve again with this case's options")
    return max([entry for entry in entries if entry.web == web] or entries, key=lambda entry: entry.value)
