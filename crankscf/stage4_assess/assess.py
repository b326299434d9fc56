"""From a design and its solution to a result. Each part is worked out once, from the parts above it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.design.design import Design
from crankscf.geometry.throw import Place, Throw, WebNumber, bending_modulus
from crankscf.notes import Note
from crankscf.results.records import Accuracy, Factor, Record, Scope
from crankscf.results.solution import Factors, Solution
from crankscf.results.verdict import ESTIMATE_ONLY, NO_Q, verdict_of
from crankscf.results.versions import versions
from crankscf.scf.formulas import FACTORS
from crankscf.scf.summary import Properties
from crankscf.stage4_assess import warnings
from crankscf.stage4_assess.acceptability import acceptability
from crankscf.stage4_assess.checks import fit_under_all_torques, other_checks, q_checks
from crankscf.stage4_assess.fatigue_check import FatigueCheck
from crankscf.stage4_assess.interpretations import readings
from crankscf.stage4_assess.load_curves import with_curves, with_governing_peaks
from crankscf.stage4_assess.second_opinion import on_unsafe_formulas
from crankscf.stage4_assess.user_overrides import user_overrides
from crankscf.stage4_assess.whole_shaft import cad_model
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import Loads
from crankscf.strength.scantlings import Scantlings, check_scantlings

if TYPE_CHECKING:
    from crankscf.stage4_assess.shaft_line import SolvedLine


def assess(design: Design, solution: Solution) -> Record:
    summary, fields = solution.summary, solution.fields
    properties = summary.properties if summary else None
    design, line = _driven(design, properties)
    scantlings = check_scantlings(design.throw, design.duty)[0] if design.duty else None
    factors = _with_guidance(solution.factors, design.throw, scantlings)

    fatigue = FatigueCheck(design, factors, solution.under_surface)
    points, treated = with_curves(fatigue), tuple(place.summary() for place in fatigue.treated.values())
    q = acceptability(fatigue, solution.calculated) if points else None
    overrides = user_overrides(fatigue, solution.calculated)
    checks = (*q_checks(fatigue.lowest(), overrides.needed_at), *other_checks(design))

    vibration, on_line = None, list[Note]()
    if line:
        from crankscf.stage4_assess.vibration import vibration_result  # noqa: PLC0415 (only with a shaft line)

        vibration, on_line = vibration_result(line, properties, fatigue)
    cycle, on_cycle = None, [Note.remark("cycle_needs_fe")] * bool(design.cycle)
    if design.cycle and fields:
        from crankscf.stage4_assess.stress_cycle import stress_cycle  # noqa: PLC0415 (loads SciPy)

        cycle, on_cycle = stress_cycle(design, points, fields, line)
    life, on_life = None, list[Note]()
    if design.life:
        from crankscf.stage4_assess.life.crank_life import crank_life  # noqa: PLC0415 (loads SciPy)

        life, on_life = crank_life(design, points, fields, line)

    notes = _once_each(
        *([ESTIMATE_ONLY] if factors.named("estimate") else on_unsafe_formulas(fatigue)),
        *design.notes,
        *warnings.on_factors(design, factors),
        *warnings.on_checks(design, q, checks),
        *warnings.on_treatments(design, treated, summary),
        *warnings.on_loads(design, points),
        *(*on_line, *on_cycle, *on_life),
        *(summary.notes if summary else ()),
    )
    governing = _governing_factors(fatigue)
    return Record(
        name=design.case.name,
        method=solution.method,
        verdict=verdict_of(checks, notes),
        passed=not any(check.failed for check in checks),
        scope=Scope.of(notes if checks else (NO_Q, *notes), overrides.figures, overrides.q_without),
        factors=governing,
        accuracy=Accuracy(True, solution.tolerance, summary),
        loads=_governing_loads(fatigue) if points else None,
        q=q,
        checks=checks,
        warnings=notes,
        readings=readings(design, factors, q, treated, vibration, cycle),
        webs=factors.webs,
        service=design.service,
        operating_points=points,
        shrink_fit=fit_under_all_torques(design),
        scantlings=scantlings,
        treatment=treated or None,
        stress_cycle=cycle,
        properties=properties,
        vibration=vibration,
        life=life,
        cad=cad_model(design, factors, governing, q) if design.model else None,
        throw=design.throw,
        input=design.provenance.input,
        files=design.provenance.files,
        tables=with_governing_peaks(design, points),
        input_hash=design.provenance.input_hash,
        versions=versions(summary is not None),
        fields=fields,
    )


def margins(design: Design, solution: Solution) -> tuple[dict[Place, float], tuple[Check, ...]]:
    """Only Q at each place and the other checks, for a search that tries many designs."""
    design = _driven(design, None)[0]
    return FatigueCheck(design, solution.factors, {}).lowest(), tuple(other_checks(design))


def _driven(design: Design, properties: Properties | None) -> tuple[Design, SolvedLine | None]:
    """With the torque of its shaft line, if it has one."""
    if design.line is None:
        return design, None
    from crankscf.stage4_assess.shaft_line import with_line_torque  # noqa: PLC0415 (only with a shaft line)

    return with_line_torque(design, properties)


def _once_each(*notes: Note) -> tuple[Note, ...]:
    return tuple(note for index, note in enumerate(notes) if note not in notes[:index])


def _with_guidance(factors: Factors, throw: Throw, scantlings: Scantlings | None) -> Factors:
    """With α_KB and α_KT on the nominal stresses of 1.3. α_KB's own is that of the shaft under the web's moment."""

    def guided(web: WebNumber | None) -> dict[str, Factor]:
        values, side = {}, throw.side(web)
        for form in scantlings.form_factors if scantlings and web else ():
            if form.web == (web if throw.sides_differ else 1) and form.bending is not None and form.torsion is not None:
                letter, shaft = ("alpha", side.pin) if form.shaft == "pin" else ("beta", side.journal)
                values[f"{letter}_B"] = form.bending * throw.web_modulus(web or 1) / bending_modulus(shaft)
                values[f"{letter}_T"] = form.torsion
        return {name: replace(each, guidance=values[name]) for name, each in factors.at(web).items() if name in values}

    return factors.changed(guided) if scantlings else factors


def _governing_factors(fatigue: FatigueCheck) -> dict[str, Factor]:
    """At each fillet the factors of the web with the lower Q; without loads, of that with the higher bending stress."""
    governing: dict[str, Factor] = {}
    measures: dict[Place, str] = {"pin_fillet": "alpha_B", "journal_fillet": "beta_BQ"}
    for place, bending in measures.items():
        if webs := [web for web in fatigue.factors.webs if bending in web.factors]:
            stressed = max(webs, key=lambda web: web.factors[bending].value * web.lever / web.modulus)
            factors = fatigue.factors.at(fatigue.weakest(place).web if fatigue.points else stressed.number)
            governing |= {name: factor for name, factor in factors.items() if name in FACTORS[place]}
    return governing | fatigue.factors.gamma


def _governing_loads(fatigue: FatigueCheck) -> Loads:
    """At the operating point of the lowest Q, on its worse web."""
    point = min(fatigue.points, key=lambda point: point.worst.q)
    fillet = min((assessed for assessed in point.assessments if assessed.web), key=lambda assessed: assessed.q)
    return point.loads[(fillet.web or 1) - 1]
