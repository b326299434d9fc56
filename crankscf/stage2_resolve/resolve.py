"""From a case to its design."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from crankscf.case.model import CaseData
from crankscf.case.parse import Folder, changed
from crankscf.design.design import Design
from crankscf.errors import CrankscfError, InputError
from crankscf.geometry.throw import Throw
from crankscf.scf.formulas import FACTORS, places
from crankscf.stage2_resolve.doubts import input_notes
from crankscf.stage2_resolve.loads import operating_points
from crankscf.stage2_resolve.provenance import provenance
from crankscf.stage2_resolve.scantlings import build_duty
from crankscf.stage2_resolve.shrink_fit import build_fit
from crankscf.stage2_resolve.throw import check_cad, throw_from_case
from crankscf.stage2_resolve.treatment import build_treatments
from crankscf.strength.fatigue import PROCESS_FACTORS, Service, additional_stress, engine_factor, process_factors

if TYPE_CHECKING:
    from crankscf.design.model import Model


def resolve(case: CaseData) -> Design:
    """Raises InputError for keys that do not fit together, and for a table or a model that cannot be used."""
    if case.cad is None:
        return _design(case, throw_from_case(case))
    from crankscf.stage2_resolve.cad.choose_throws import choose_throws  # noqa: PLC0415 (only with a STEP model)

    check_cad(case)
    try:
        model = choose_throws(case)
        return _design(case, model.throws[0].throw, model)
    except CrankscfError as fault:
        with suppress(InputError):
            if not case.cad.add_fillets:
                return _design(case, throw_from_case(case), model_fault=fault)
        raise


def varied(case: CaseData, changes: Mapping[str, Any], folder: Folder = None) -> Design:
    """The design of a case with some of its keys changed."""
    return resolve(changed(CaseData, case, changes, folder))


def each_throw(design: Design) -> dict[int, Design]:
    """Of a STEP model whose throws differ: the design of each, by its number. Otherwise nothing."""
    numbers = [drawn.number for drawn in design.model.distinct] if design.model else []
    return {n: varied(design.case, {"cad.throw": n}) for n in numbers if len(numbers) > 1}


def _design(
    case: CaseData, throw: Throw, model: Model | None = None, model_fault: CrankscfError | None = None
) -> Design:
    factors, points, fit = _own_factors(case, throw), operating_points(case, throw), build_fit(case, throw)
    duty, on_duty = build_duty(case, throw, points)
    line = cycle = life = None
    if case.shaft_line:
        from crankscf.stage2_resolve.shaft_line import build_shaft_line  # noqa: PLC0415 (only with a shaft line)

        line = build_shaft_line(case, throw, points, model)
    treatments = build_treatments(case, throw)
    if case.stress_cycle:
        from crankscf.stage2_resolve.stress_cycle import build_stress_cycle  # noqa: PLC0415 (only with a stress cycle)

        cycle = build_stress_cycle(case, throw, points)
    if case.life:
        from crankscf.stage2_resolve.engine_life import build_life  # noqa: PLC0415 (only with a life)

        life = build_life(case, throw, points, line)
    design = Design(
        case=case,
        throw=throw,
        factors=factors,
        points=points,
        service=_service(case, throw) if points else None,
        process_k=PROCESS_FACTORS[case.material.process] if case.material else 1.0,
        rods=case.engine.vee.rods if case.engine and case.engine.vee else None,
        fit=fit,
        duty=duty,
        treatments=treatments,
        cycle=cycle,
        line=line,
        life=life,
        model=model,
        model_fault=model_fault,
    )
    design = replace(design, provenance=provenance(design))
    return replace(design, notes=(*input_notes(design), *on_duty))


def _service(case: CaseData, throw: Throw) -> Service:
    assert case.engine is not None and case.material is not None
    return Service(
        engine_factor(throw.two_stroke),
        additional_stress(case.engine.type == "crosshead", case.engine.axial_stress),
        case.material.tensile_strength,
        *process_factors(case.material.process, case.material.approved_k),
    )


def _own_factors(case: CaseData, throw: Throw) -> dict[str, float]:
    factors = {name: value for name, value in case.factors or () if value is not None}
    for name in factors:
        if not any(name in FACTORS[place] for place in places(throw)):
            lacking = "has no [oil_bore]" if name in FACTORS["oil_bore"] else "is semi-built and has no journal fillet"
            raise InputError.about(f"factors.{name}", f"does not apply: this throw {lacking}; leave it out")
    journal = factors.keys() & {"beta_B", "beta_Q", "beta_BQ"}
    if journal not in (set(), {"beta_B", "beta_Q"}, {"beta_BQ"}):
        raise InputError(
            f"[factors] has {' and '.join(sorted(journal))}; give either beta_B with beta_Q, or beta_BQ alone, "
            "since factors from different sources do not add up to the journal fillet's stress",
            key="factors",
        )
    return factors
