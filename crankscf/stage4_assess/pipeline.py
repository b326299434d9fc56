"""From a case to its result. ``fe_options`` and ``build_result`` are the two halves, for callers that store solves."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, get_args

from crankscf.case.build_checks import given_factors
from crankscf.case.model import Case, one_throw, resolve, solid_throw, with_points, without_oil_bore
from crankscf.errors import InputError, NoResultError
from crankscf.geometry.throw import Place
from crankscf.notes import Note
from crankscf.result import Result
from crankscf.results.records import (
    SOLVING,
    Acceptability,
    Accuracy,
    Factor,
    Fields,
    Method,
    OwnFigure,
    PointResult,
    Scope,
    WebResult,
)
from crankscf.results.treatment_records import StressCycle, TreatedPlace
from crankscf.results.verdict import verdict_of
from crankscf.results.versions import versions
from crankscf.scf.formulas import FACTORS, places
from crankscf.scf.summary import FeOptions, FeSummary, model_of
from crankscf.stage4_assess import q_error, warnings_and_readings
from crankscf.stage4_assess.acceptability import acceptability, build_service, weakest
from crankscf.stage4_assess.estimated import estimated_factors, unsafe_formulas
from crankscf.stage4_assess.factor_sources import beyond_formulas, calculated, web_results
from crankscf.stage4_assess.fatigue_check import Basis, FatigueCheck
from crankscf.stage4_assess.other_checks import all_checks, fit_under_all_torques
from crankscf.stage4_assess.own_figures import own_figures
from crankscf.stage4_assess.provenance import explicit_input, input_files, input_hash
from crankscf.stage4_assess.tables_read import tables_read
from crankscf.strength.fatigue import PROCESS_FACTORS, Loads, Service
from crankscf.strength.scantlings import check_scantlings

if TYPE_CHECKING:
    from crankscf.stage4_assess.line_torque import SolvedLine
    from crankscf.strength.treatment import Treatment

TOLERANCE_RANGE = (0.1, 10.0)
"""Per cent."""


def analyse(
    case: Case,
    method: Method = "fe",
    *,
    tolerance: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """The factors of a case and, where it has loads, Q and the other checks.

    ``method`` is "fe", "formula", "rule" for the formulas where they hold and finite elements elsewhere, or
    "estimate" for a model fitted to finite elements, which is no result by the rule.
    ``tolerance`` refines the mesh until the factors have settled within that many per cent. ``progress`` is told of
    each stage in a few words. Raises InputError for bad input, and NoResultError where no result can be trusted;
    a design that fails a check is a result, with ``passed`` false.
    """
    if isinstance(case, Case) and (model := resolve(case).model) and len(model.distinct) > 1:
        from crankscf.stage4_assess.whole_shaft import worst_throw

        def told(number: int) -> Callable[[str], None]:
            return lambda stage: progress(f"Throw {number}: {stage}") if progress else None

        cases = {drawn.number: case.vary({"cad.throw": drawn.number}) for drawn in model.distinct}
        return worst_throw(
            model, {n: analyse(own, method, tolerance=tolerance, progress=told(n)) for n, own in cases.items()}
        )
    options = fe_options(case, method, tolerance)
    if options is None:
        return build_result(case, method)
    from crankscf.scf.refinement import solve_throw

    throw = resolve(case).throw
    try:
        solved = solve_throw(throw, options, progress)
    except NoResultError as error:
        if options.fillets or not throw.cad:
            raise
        return build_result(case, method, lost_outlet=Note.not_checked("outlet_failed", reason=str(error)))
    result = build_result(case, method, solved.summary, tolerance=tolerance, fields=solved.fields)
    if undecided := q_error.models_to_refine(result):
        from crankscf.scf.closer_look import look_closer

        solved = look_closer(throw, options, solved, undecided, progress)
        result = build_result(case, method, solved.summary, tolerance=tolerance, fields=solved.fields)
    return result


def foresee(case: Case, method: Method = "fe") -> Result:
    """What ``analyse`` is likely to give, with the estimate in place of a solve. It is for guiding a search only."""
    one_throw(case)
    return build_result(case, "estimate", guide_for=method)


def fe_options(case: Case, method: Method = "fe", tolerance: float | None = None) -> FeOptions | None:
    """What to solve for ``resolve(case).throw``, or None if this case and method need no finite elements."""
    if not isinstance(case, Case):
        raise InputError(f"a Case is needed, not a {type(case).__name__}; load_case(path) reads one from a file")
    if method not in get_args(Method):
        raise InputError(f"method = {method!r} must be one of {', '.join(get_args(Method))}")
    if tolerance is not None:
        low, high = TOLERANCE_RANGE
        if method not in SOLVING:
            raise InputError("a tolerance is for finite elements; leave it out, or use the method fe or rule")
        if not low <= tolerance <= high:
            raise InputError(f"tolerance = {tolerance:g} must lie between {low:g} and {high:g}; give it in per cent")
    resolved = resolve(case)
    one_throw(case)
    factors = beyond_formulas(resolved.throw, given_factors(case), method)
    deep = _deep_treatments(case, method)
    if method == "estimate":
        estimated_factors(resolved.throw, factors)  # It refuses here, as the formulas do.
        return None
    cycle = _superposes(case, method)
    wanted = {place for place in places(resolved.throw) if cycle or factors & set(FACTORS[place])}
    wanted |= {treatment.place for treatment in deep}
    if not wanted and needs_properties(case, method):
        wanted = {"pin_fillet"}
    if not wanted:
        return None
    solid_throw(case)
    return FeOptions(
        fillets=bool(wanted - {"oil_bore"}),
        oil_bore="oil_bore" in wanted,
        tolerance=tolerance,
        fine_depth=tuple((treatment.place, treatment.checked_depth) for treatment in deep if treatment.layered),
        rod_fields=cycle,
    )


def needs_properties(case: Case, method: Method = "fe") -> bool:
    """Whether the shaft line takes something of the throw that this method gets from a solve alone."""
    line, drawn = resolve(case).line, resolve(case).throw.cad is not None
    return line is not None and method in SOLVING and (line.takes_stiffness or (line.takes_inertia and drawn))


def needs_fields(case: Case, method: Method = "fe") -> bool:
    """Whether ``build_result`` needs the solve's stress fields, and not only its summary."""
    options = fe_options(case, method)
    return bool(_deep_treatments(case, method)) or (options is not None and options.rod_fields)


def build_result(
    case: Case,
    method: Method,
    summary: FeSummary | None = None,
    *,
    tolerance: float | None = None,
    fields: Fields | None = None,
    lost_outlet: Note | None = None,
    guide_for: Method | None = None,
) -> Result:
    """The result of a case, given the solve that ``fe_options`` asked for; with its fields, if ``needs_fields``."""
    data, files = explicit_input(case), input_files(case)
    if lost_outlet := lost_outlet or (summary.lost_outlet if summary else None):
        case = without_oil_bore(case)
    _check_fields(case, method, fields)
    properties, line = summary.properties if summary else None, None
    if resolve(case).line:
        from crankscf.stage4_assess.line_torque import driven_points, solve_line

        line = solve_line(case, properties)
        case = with_points(case, driven_points(case, line))
    resolved, given = resolve(case), given_factors(case)
    throw, vee = resolved.throw, case.engine.vee if case.engine else None
    scantlings, guidance = check_scantlings(throw, resolved.duty) if resolved.duty else (None, ())
    solved, two_rods = (
        beyond_formulas(throw, given, guide_for or method),
        vee is not None and vee.rods == "side-by-side",
    )
    estimates = estimated_factors(throw, solved, guide_for is not None) if method == "estimate" else None
    webs, gamma = web_results(throw, given, solved, summary, two_rods, scantlings, estimates)
    fatigue = _fatigue(case, _basis(case, method, webs, gamma, fields), summary) if resolved.points else _Fatigue()
    cycle, further = _stress_cycle(case, fatigue.points, fields, line)
    shaking = None
    if line and fatigue.checked and fatigue.q and not guide_for:
        from crankscf.stage4_assess.vibration import line_warnings, vibration

        shaking = vibration(case, line, properties, *fatigue.checked)
        further = [*further, *line_warnings(case, shaking, fatigue.q.min)]
    life = None
    if resolved.life and not guide_for:
        from crankscf.stage4_assess.case_life import case_life

        life, notes = case_life(case, fatigue.points, fields if method in SOLVING else None, line)
        further = [*further, *notes]
    fit = fit_under_all_torques(case)
    checks = all_checks(case, fatigue.points, fit, guidance)
    result = Result(
        name=case.name,
        method=method,
        verdict="failed",
        passed=not any(check.failed for check in checks),
        factors=_governing_factors(webs, fatigue.points) | gamma,
        accuracy=Accuracy(True, tolerance, summary),
        loads=fatigue.loads,
        q=fatigue.q,
        checks=checks,
        warnings=(),
        readings=(),
        webs=webs,
        service=fatigue.service,
        operating_points=fatigue.points,
        shrink_fit=fit,
        scantlings=scantlings,
        treatment=fatigue.treatment,
        stress_cycle=cycle,
        properties=properties,
        vibration=shaking,
        life=life,
        throw=throw,
        input=data,
        files=files,
        tables=tables_read(case, fatigue.points),
        input_hash=input_hash(data, files),
        versions=versions(summary is not None),
        fields=fields,
    )
    on_method = (Note.review("estimate_only"),) if estimates else unsafe_formulas(throw, webs, gamma, fatigue.checked)
    warnings = (*on_method, *q_error.notes(fatigue.q), *warnings_and_readings.warnings(case, result, further))
    if lost_outlet:
        warnings = (
            *(note for note in warnings if note.key not in ("oil_bore_unchecked", lost_outlet.key)),
            lost_outlet,
        )
    if resolved.model:
        from crankscf.stage4_assess.whole_shaft import cad_model

        result = replace(result, cad=cad_model(resolved.model, result))
    notes = [*([] if fatigue.q else [Note.not_checked("no_q")]), *warnings]
    if fatigue.own_figures and (fatigue.q_without_own_figures or 0) < 1.15:
        checks = (replace(checks[0], on_users_figures=True), *checks[1:])
    return replace(
        result,
        checks=checks,
        verdict=verdict_of(checks, notes),
        warnings=warnings,
        readings=warnings_and_readings.readings(case, result),
        scope=Scope(
            all(n.severity != "not_checked" for n in notes),
            (*(n for n in notes if n.severity == "not_checked"), *(n for n in notes if n.omitted)),
            tuple(n for n in notes if n.severity == "review"),
            fatigue.own_figures,
            fatigue.q_without_own_figures,
        ),
    )


@dataclass(frozen=True)
class _Fatigue:
    """The parts of a result that come from the fatigue check; empty for a case without loads."""

    points: tuple[PointResult, ...] = ()
    service: Service | None = None
    q: Acceptability | None = None
    loads: Loads | None = None
    treatment: tuple[TreatedPlace, ...] | None = None
    own_figures: tuple[OwnFigure, ...] = ()
    q_without_own_figures: float | None = None
    checked: tuple[Basis, FatigueCheck] | None = None


def _basis(
    case: Case, method: Method, webs: tuple[WebResult, ...], gamma: dict[str, Factor], fields: Fields | None
) -> Basis:
    resolved = resolve(case)
    assert case.material is not None
    service, process_k = build_service(case, resolved.throw), PROCESS_FACTORS[case.material.process]
    deep = {layer.place: (fields or {})[model_of(layer.place)] for layer in _deep_treatments(case, method)}
    return Basis(resolved.throw, webs, gamma, resolved.points, service, process_k, resolved.treatments, deep)


def _fatigue(case: Case, basis: Basis, summary: FeSummary | None) -> _Fatigue:
    check = FatigueCheck(basis)
    q = acceptability(basis.points, check.points, basis.throw, basis.gamma, basis.service, check.judge)
    q = q_error.with_error(q, basis, check)
    every = [*basis.gamma.items(), *(pair for web in basis.webs for pair in web.factors.items())]
    if estimated := [name for name, factor in every if factor.source == "estimate"]:
        with suppress(NoResultError):
            formulas = calculated(basis.throw, basis.webs, basis.gamma, estimated, None)
            q = replace(q, by_formula=check.lowest_with(basis, *formulas))
    governing = next(point for point in check.points if point.name == q.point)
    loads = governing.loads[(weakest((governing,), "pin_fillet", "journal_fillet").web or 1) - 1]
    treatment = tuple(place.summary(basis.service) for place in check.treated.values()) or None
    return _Fatigue(
        check.points, basis.service, q, loads, treatment, *own_figures(case, basis, check, summary), (basis, check)
    )


def _stress_cycle(
    case: Case, points: tuple[PointResult, ...], fields: Fields | None, line: SolvedLine | None
) -> tuple[StressCycle | None, list[Note]]:
    settings = resolve(case).cycle_settings
    if not settings or not fields:
        return None, []
    from crankscf.stage4_assess.stress_cycle import evaluate

    return evaluate(settings, points, fields, line)


def _superposes(case: Case, method: Method) -> bool:
    """Whether the fields of the rods' forces are wanted at every place."""
    resolved = resolve(case)
    return method in SOLVING and bool(resolved.cycle_settings or (resolved.life and resolved.life.engine_events))


def _deep_treatments(case: Case, method: Method) -> list[Treatment]:
    """Those whose stress under the surface comes from finite elements."""
    resolved = resolve(case)
    if not resolved.treatments:
        return []
    from crankscf.stage4_assess.treatment import by_fields

    return [treatment for treatment in resolved.treatments if by_fields(treatment, resolved.throw, method)]


def _check_fields(case: Case, method: Method, fields: Fields | None) -> None:
    resolved = resolve(case)
    wanted = [(treatment.place, "torsion") for treatment in _deep_treatments(case, method)]
    if _superposes(case, method):
        wanted += [(place, "tangential_1") for place in places(resolved.throw)]
    for place, load_case in wanted:
        if not fields or model_of(place) not in fields or load_case not in fields[model_of(place)].stress:
            raise NoResultError(
                "the treatment, the stress cycle or the life of this case needs stress fields that were not given; "
                "solve again with this case's options"
            )


def _governing_factors(webs: tuple[WebResult, ...], points: tuple[PointResult, ...]) -> dict[str, Factor]:
    """At each fillet the factors of the web with the lower Q; without loads, of that with the higher bending stress."""
    factors: dict[str, Factor] = {}
    measures: dict[Place, str] = {"pin_fillet": "alpha_B", "journal_fillet": "beta_BQ"}
    for place, bending in measures.items():
        if not (having := [web for web in webs if bending in web.factors]):
            continue
        if points:
            web = webs[(weakest(points, place).web or 1) - 1]
        else:
            web = max(having, key=lambda web: web.factors[bending].value * web.lever / web.modulus)
        factors |= {name: factor for name, factor in web.factors.items() if name in FACTORS[place]}
    return factors
