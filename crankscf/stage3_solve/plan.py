"""What a design needs by a method: which factors the formulas leave open, and what is to be solved."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import get_args

from crankscf.case.parse import checked
from crankscf.case.quantities import Tolerance
from crankscf.design.design import Design
from crankscf.errors import InputError, NoResultError
from crankscf.geometry.throw import Place, Throw, WebNumber, web_numbers
from crankscf.notes import Phrase
from crankscf.results.records import SOLVING, Method
from crankscf.results.solution import RADIAL
from crankscf.scf.estimate.factors import Estimated, estimate
from crankscf.scf.estimate.stand_in import stand_in
from crankscf.scf.formulas import FACTORS, FormulaValue, by_formula, places
from crankscf.scf.summary import FeOptions
from crankscf.strength.treatment import Treatment
from crankscf.texts import say, term

Estimates = Mapping[tuple[str, WebNumber], Estimated]


@dataclass(frozen=True, eq=False)
class Plan:
    method: Method
    open_factors: frozenset[str]
    """Those that come from the solve or the estimate."""
    estimates: Estimates
    """By name and web."""
    options: FeOptions | None = None
    """None where nothing is to be solved."""
    under_surface: tuple[Place, ...] = ()
    """The treated places whose stress under the surface comes from the solve."""
    needs_properties: bool = False
    """Whether the shaft line takes something of the throw that only a solve gives."""

    @property
    def needs_fields(self) -> bool:
        """Whether the checks need the solve's stress fields, and not only its summary."""
        return bool(self.under_surface or (self.options and self.options.rod_fields))


def check_method(method: Method, tolerance: float | None) -> None:
    """Refuse an unknown method, or a tolerance that does not go with it."""
    if method not in (methods := get_args(Method)):
        raise InputError.about("method", f"= {method!r} must be one of {', '.join(methods)}", choices=methods)
    if tolerance is not None:
        if method not in SOLVING:
            raise InputError.about("tolerance", "is for finite elements; leave it out, or use the method fe or rule")
        checked("tolerance", tolerance, Tolerance)


def plan_solve(design: Design, method: Method = "fe", tolerance: float | None = None) -> Plan:
    """Raises NoResultError where the method does not cover the throw."""
    check_method(method, tolerance)
    throw = design.one_throw()
    names = _open_factors(design, method)
    deep = [treatment for treatment in design.treatments if _by_fields(treatment, throw, method)]
    if method not in SOLVING:
        return Plan(method, names, _estimates(throw, names, as_guide=False))
    line, rod_fields = design.line, bool(design.cycle or (design.life and design.life.engine_events))
    properties = line is not None and (line.takes_stiffness or (line.takes_inertia and throw.cad is not None))
    wanted = {place for place in places(throw) if rod_fields or names & set(FACTORS[place])}
    wanted = wanted | {treatment.place for treatment in deep} or ({"pin_fillet"} if properties else set())
    if not wanted:
        return Plan(method, names, {})
    design.solid_throw()
    options = FeOptions(
        fillets=bool(wanted - {"oil_bore"}),
        oil_bore="oil_bore" in wanted,
        tolerance=tolerance,
        fine_depth=tuple((treatment.place, treatment.checked_depth) for treatment in deep if treatment.layered),
        rod_fields=rod_fields,
    )
    return Plan(method, names, {}, options, tuple(treatment.place for treatment in deep), properties)


def plan_guide(design: Design, method: Method) -> Plan:
    """For guiding a search only: the estimate of the nearest plain shape in place of a solve, with no margin."""
    throw, names = design.one_throw(), _open_factors(design, method)
    for treatment in design.treatments:
        _by_fields(treatment, throw, "estimate")
    return Plan("estimate", names, _estimates(throw, names, as_guide=True))


def is_given(name: str, given: Collection[str]) -> bool:
    """Whether the user's own factors settle this one."""
    return name in given or (name in RADIAL and any(other in given for other in RADIAL))


def _open_factors(design: Design, method: Method) -> frozenset[str]:
    wanted: dict[str, FormulaValue] = {}
    for web in web_numbers(design.throw):
        for name, formula in by_formula(design.throw, web).items():
            if not is_given(name, design.factors) and (method in ("fe", "estimate") or formula.value is None):
                wanted[name] = formula
    if wanted and method == "formula":
        reasons = [reason for formula in wanted.values() for reason in formula.reasons]
        raise _not_covered(f"the formulas of 1.4 do not cover {', '.join(wanted)}", reasons, ("rule", "fe"))
    return frozenset(wanted)


def _by_fields(treatment: Treatment, throw: Throw, method: Method) -> bool:
    """Whether the stress under this layer comes from finite elements. Without them, any such need raises."""
    if not (treatment.layered or treatment.ends_near):
        return False
    formulas = (pair for web in web_numbers(throw) for pair in by_formula(throw, web).items())
    reasons = [reason for name, formula in formulas if name in FACTORS[treatment.place] for reason in formula.reasons]
    if method not in SOLVING and reasons and treatment.layered:
        subject = f"the depth formulas of Appendix 3 do not cover the {term(treatment.place)}"
        raise _not_covered(subject, reasons, ("rule", "fe"))
    return method == "fe" or (method == "rule" and bool(reasons or treatment.ends_near))


def _estimates(throw: Throw, names: frozenset[str], as_guide: bool) -> Estimates:
    estimates: dict[tuple[str, WebNumber], Estimated] = {}
    refused: dict[str, tuple[Phrase, ...]] = {}
    for web in web_numbers(throw):
        for place in (place for place in places(throw) if names.intersection(FACTORS[place])):
            at_place = estimate(stand_in(throw, web) if as_guide else throw, place)
            if not (at_place.rough if as_guide else at_place.factors):
                refused[term(place)] = at_place.reasons
            for name, each in at_place.rough.items():
                estimates[name, web] = replace(each, unsafe_end=each.value) if as_guide else each
    if refused:
        reasons = [reason for each in refused.values() for reason in each]
        raise _not_covered(f"the estimate does not cover the {' and the '.join(refused)}", reasons, ("fe",))
    return estimates


def _not_covered(subject: str, reasons: list[Phrase], methods: tuple[Method, ...]) -> NoResultError:
    text = f"{subject} of this throw: {'; '.join(dict.fromkeys(map(say, reasons)))}"
    return NoResultError(text, advice=f"Use --method {' or --method '.join(methods)}", key="method", choices=methods)
