"""Which source each factor comes from: the user, the formulas, finite elements or the estimate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.errors import NoResultError
from crankscf.geometry.throw import Throw, WebNumber, bending_modulus, web_numbers
from crankscf.results.records import Factor, Method, WebResult
from crankscf.scf.formulas import FACTORS, FormulaValue, by_formula, combined, ratios
from crankscf.scf.summary import FeFactor, FeSummary
from crankscf.strength.scantlings import Scantlings
from crankscf.texts import say

if TYPE_CHECKING:
    from crankscf.stage4_assess.estimated import Estimates

RADIAL = ("beta_B", "beta_Q", "beta_BQ")
"""These describe one stress between them, so they always come from one source."""


def beyond_formulas(throw: Throw, given: Mapping[str, float], method: Method) -> set[str]:
    """The factors that need a solve or the estimate. Under ``formula``, any that would raises NoResultError."""
    wanted: dict[str, FormulaValue] = {}
    for web in web_numbers(throw):
        for name, ruled in by_formula(throw, web).items():
            if not _settled(name, given) and (method in ("fe", "estimate") or ruled.value is None):
                wanted[name] = ruled
    if wanted and method == "formula":
        reasons = dict.fromkeys(say(reason) for ruled in wanted.values() for reason in ruled.reasons)
        raise NoResultError(
            f"the formulas of 1.4 do not cover {', '.join(wanted)} of this throw: {'; '.join(reasons)}. "
            "Use --method rule or --method fe"
        )
    return set(wanted)


def web_results(
    throw: Throw,
    given: Mapping[str, float],
    solved: set[str],
    summary: FeSummary | None,
    side_by_side: bool,
    scantlings: Scantlings | None,
    estimates: Estimates | None = None,
) -> tuple[tuple[WebResult, ...], dict[str, Factor]]:
    """Each web with its fillet factors, and the oil bore's factors.

    Those named in ``solved`` are taken from the estimates, if there are any, and else from the summary.
    """
    webs = []
    oil_bore: dict[str, Factor] = {}
    for web in web_numbers(throw):
        supplied, guidance = dict(given), _guidance(throw, web, scantlings)
        if "beta_Q" in given:
            supplied["beta_BQ"] = combined(throw, web, given["beta_B"], given["beta_Q"])
        factors: dict[str, Factor] = {}
        for name, ruled in by_formula(throw, web).items():
            at_bore = name in FACTORS["oil_bore"]
            formula, reasons, where = ruled.value, ruled.reasons, None if at_bore else web
            if name in supplied:
                factor = Factor(supplied[name], "user", formula, None, reasons, where, guidance.get(name))
            elif name in solved and estimates:
                own = estimates[name, web]
                factor = Factor(
                    own.value, "estimate", formula, own.error_percent, reasons, where, guidance.get(name), None,
                    own.unsafe_end,
                )  # fmt: skip
            elif name in solved:
                fe = _solved(summary, name, None if at_bore else _solved_web(throw, summary, name, web, side_by_side))
                factor = Factor(fe.value, "fe", formula, fe.error_percent, reasons, where, guidance.get(name), fe.peak)
            elif formula is not None and not _settled(name, given):
                factor = Factor(formula, "formula", formula, None, (), where, guidance.get(name))
            else:
                continue
            (oil_bore if at_bore else factors)[name] = factor
        section = throw.thickness(web), throw.width(web), throw.lever(web), throw.web_modulus(web), throw.web_area(web)
        webs.append(WebResult(web, *section, tuple(ratios(throw, web).values()), factors))
    return tuple(webs), oil_bore


def calculated(
    throw: Throw,
    webs: tuple[WebResult, ...],
    gamma: Mapping[str, Factor],
    names: Sequence[str],
    summary: FeSummary | None,
) -> tuple[tuple[WebResult, ...], dict[str, Factor]]:
    """The same factors, with the named ones from the solve or else by formula. NoResultError if neither has them."""
    solved = {factor.name for factor in summary.factors} if summary else set()

    def own(factors: Mapping[str, Factor], web: WebNumber | None) -> dict[str, Factor]:
        found = dict(factors)
        for name, ruled in by_formula(throw, web or 1).items():
            if name not in names or (name in FACTORS["oil_bore"]) != (web is None):
                continue
            if name in solved:
                found[name] = Factor(_solved(summary, name, web).value, "fe", ruled.value, None)
            elif ruled.value is not None:
                found[name] = Factor(ruled.value, "formula", ruled.value, None)
            else:
                raise NoResultError(f"neither the formulas nor a solve give {name} of this throw")
        return found

    return tuple(replace(web, factors=own(web.factors, web.number)) for web in webs), own(gamma, None)


def _settled(name: str, given: Mapping[str, float]) -> bool:
    return name in given or (name in RADIAL and any(other in given for other in RADIAL))


def _solved_web(throw: Throw, summary: FeSummary | None, name: str, web: WebNumber, side_by_side: bool) -> int:
    """The web whose finite-element value holds for ``web``.

    The 3-point case has one rod, near one web and far from the other. With two rods each web has a near one and a
    far one, so webs of one shape both take the set with the higher stress.
    """
    if side_by_side and name in RADIAL and not (throw.second_web or throw.cad):
        return max((1, 2), key=lambda number: _solved(summary, "beta_BQ", number).value)
    return web


def _solved(summary: FeSummary | None, name: str, web: int | None) -> FeFactor:
    """A web without an entry of its own is like the other one. At the oil bore the worse outlet counts."""
    entries = [factor for factor in (summary.factors if summary else ()) if factor.name == name]
    if not entries:
        raise NoResultError(f"the finite-element analysis gave no {name}; solve again with this case's options")
    return max([entry for entry in entries if entry.web == web] or entries, key=lambda entry: entry.value)


def _guidance(throw: Throw, web: WebNumber, scantlings: Scantlings | None) -> dict[str, float]:
    """α_KB and α_KT on the nominal stresses of 1.3. α_KB's own is that of the shaft under the web's moment."""
    found, side = {}, throw.side(web)
    for form in scantlings.form_factors if scantlings else ():
        if form.web == (web if throw.sides_differ else 1) and form.bending is not None and form.torsion is not None:
            letter, shaft = ("alpha", side.pin) if form.shaft == "pin" else ("beta", side.journal)
            found[f"{letter}_B"] = form.bending * throw.web_modulus(web) / bending_modulus(shaft)
            found[f"{letter}_T"] = form.torsion
    return found
