"""A throw's factors by finite elements: choose the models, solve, and refine until the rule's criteria hold."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from crankscf.errors import InputError, UnsettledError
from crankscf.geometry.feasibility import check_buildable, check_throw
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.retry import RuleMesh, start_mesh
from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.symmetry import mirror_planes
from crankscf.geometry.throw import Throw
from crankscf.notes import Note
from crankscf.scf.error_estimate import STEP, largest_error, with_errors
from crankscf.scf.summary import AVERAGING_LIMIT, PRINCIPAL_LIMIT, FeFactor, FeOptions, FeSummary, ModelName, Step

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields
    from crankscf.scf.solved_mesh import SolvedModel

MOST_UNKNOWNS = 2_500_000
"""No larger mesh is begun. It takes about 4 GB."""
_MOST_DIVISIONS = 17.0
_MOST_DIVISIONS_FOR_TOLERANCE = 33.0
_NEAR_NODE_LEEWAY = 2.0
"""A peak's own node may pass by luck: the nodes near it must be within this many times the limits."""

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Solved:
    summary: FeSummary
    fields: dict[ModelName, ThrowFields]


def solve_throw(throw: Throw, options: FeOptions, progress: Progress | None = None) -> Solved:
    """Raises InputError for a throw without a model, and NoResultError where the factors cannot be trusted."""
    plans, notes = plan_models(throw, options)
    models: dict[ModelName, SolvedModel] = {}
    history: list[Step] = []
    with ExitStack() as children:
        waits = {
            name: children.enter_context(start_mesh(plan)) for name, plan in list(plans.items())[: options.threads]
        }
        for name, plan in plans.items():
            models[name] = _refine(name, plan, options, waits.get(name), history, progress or (lambda text: None))
    notes += [note for model in models.values() for note in model.notes]
    summary = FeSummary(
        factors=tuple(factor for model in models.values() for factor in _reported(model.factors)),
        models=tuple(model.figures for model in models.values()),
        history=tuple(history),
        notes=tuple(note for index, note in enumerate(notes) if note not in notes[:index]),
    )
    return Solved(summary, {name: model.fields for name, model in models.items()})


def plan_models(throw: Throw, options: FeOptions) -> tuple[dict[ModelName, Plan], list[Note]]:
    """The first mesh of each model that is asked for, on the smallest part that symmetry allows."""
    check_throw(throw)
    bore = throw.oil_bore
    near = bore is not None and Drilling(throw).near_fillet()
    check_buildable(throw if options.oil_bore or near or throw.cad else replace(throw, oil_bore=None))
    notes: list[Note] = []
    wanted: dict[ModelName, tuple[tuple[str, ...], bool]] = {}
    if options.fillets:
        places: tuple[str, ...] = ("pin_fillet",) if throw.semi_built else ("pin_fillet", "journal_fillet")
        wanted["fillets"] = places, near or bool(bore and throw.cad)
        notes += [Note("bore_in_fillet_model")] * near
    if options.oil_bore and bore:
        wanted["oil_bore"] = ("oil_bore",), True
    if throw.cad:
        from crankscf.geometry.cad.survey import survey

        found = survey(throw)
        notes += [Note("cad_scaled", {"factor": found.scale})] * (found.scale != 1)
    plans = {}
    for name, (places, with_bore) in wanted.items():
        cuts = mirror_planes(throw, with_bore)
        if throw.cad:
            cuts = tuple(axis for axis in cuts if axis in found.mirror_planes)
        if throw.rod_offset and (options.rod_fields or (name == "fillets" and not throw.semi_built)):
            cuts = tuple(axis for axis in cuts if axis != 0)
        plans[name] = Plan(throw, cuts, places, with_bore, options.divisions, fine_depth=options.fine_depth)
        _check_size(plans[name])
    return plans, notes


def _check_size(plan: Plan) -> None:
    unknowns = plan.estimated_unknowns()
    if unknowns <= MOST_UNKNOWNS:
        return
    notch = max(plan.notches, key=lambda notch: notch.estimated_cells())
    key = "oil_bore.outlet_radius" if notch.place == "oil_bore" else notch.place.replace("_", ".", 1) + "_radius"
    cause = f"{key} = {notch.radius:g}" + (f" with a treated depth of {notch.plateau:g}" if notch.plateau else "")
    raise InputError(
        f"{cause} needs a mesh of about {unknowns / 1e6:.1f} million unknowns, and the limit is "
        f"{MOST_UNKNOWNS / 1e6:g} million; check that it is in mm, or make it larger"
    )


def _refine(
    name: ModelName,
    plan: Plan,
    options: FeOptions,
    started: Callable[[], RuleMesh] | None,
    history: list[Step],
    progress: Progress,
) -> SolvedModel:
    before: Sequence[FeFactor] = ()
    misses: list[float] = []
    while True:
        label = f"{name.replace('_', ' ')}, a = R/{plan.divisions:.3g}"
        progress(f"Meshing ({label})")
        clock = time.perf_counter()
        with ExitStack() as children:
            wait, started = started or children.enter_context(start_mesh(plan)), None
            from crankscf.scf.solved_mesh import solve_model

            meshed = wait()
        seconds = {"mesh": time.perf_counter() - clock}
        progress(f"Solving {meshed.mesh.points.size:,} unknowns ({label})")
        model = solve_model(name, plan, meshed, options)
        factors = list(model.factors)
        if options.tolerance is not None and before:
            factors = with_errors(plan.throw, factors, before, plan.divisions)
        history.append(_step(name, plan, model, seconds | model.seconds))
        beyond = tuple(place for place in model.high_on_far_side if place not in plan.all_round)
        if beyond:
            fault = "stress is high beyond ±90° of the crank plane"
            finer = replace(plan, all_round=plan.all_round + beyond)
        elif fault := next(_faults(factors, options.tolerance), ""):
            misses.append(
                max(
                    max(f.peak.principal_percent / PRINCIPAL_LIMIT, f.peak.averaging_percent / AVERAGING_LIMIT)
                    for f in factors
                )
            )
            before, finer = factors, replace(plan, divisions=plan.divisions * STEP)
        else:
            return replace(model, factors=tuple(factors))
        limit = _MOST_DIVISIONS if options.tolerance is None else _MOST_DIVISIONS_FOR_TOLERANCE
        unknowns = model.figures.unknowns * finer.estimated_unknowns() / plan.estimated_unknowns()
        # At a sharp corner stress has no limit, and no mesh would ever pass.
        hopeless = len(misses) > 2 and min(misses[-2:]) > max(1.0, misses[-3])
        if not (options.refine or beyond) or hopeless or finer.divisions > limit or unknowns > MOST_UNKNOWNS:
            raise UnsettledError(
                f"no trustworthy factors: {fault}, on the finest mesh tried ({label}, "
                f"{model.figures.unknowns:,} unknowns)"
            )
        plan = finer
        del model, meshed


def _faults(factors: Sequence[FeFactor], tolerance: float | None) -> Iterator[str]:
    leeway = _NEAR_NODE_LEEWAY if tolerance is None else 1.0
    for factor in factors:
        peak = factor.peak
        for clause, own, near, limit in (
            (
                "principal stress criterion (2.2.1)",
                peak.principal_percent,
                peak.near_principal_percent,
                PRINCIPAL_LIMIT,
            ),
            ("averaging criterion (2.2.2)", peak.averaging_percent, peak.near_averaging_percent, AVERAGING_LIMIT),
        ):
            if not (own < limit and near < leeway * limit):
                yield (
                    f"for {factor.name} the {clause} gives {own:.1f} % at the peak and up to {near:.1f} % near it, "
                    f"against {limit:g} %"
                )
    if tolerance is not None and (error := largest_error(factors)) > tolerance:
        state = "have not been compared with a second mesh" if math.isinf(error) else f"are good to {error:.2f} % only"
        yield f"the factors {state}, against a tolerance of {tolerance:g} %"


def _worst(factors: Sequence[FeFactor]) -> dict[str, FeFactor]:
    """By name, the factor of the most highly stressed web or outlet."""
    return {
        name: max((f for f in factors if f.name == name), key=lambda f: f.peak.stress)
        for name in (f.name for f in factors)
    }


def _reported(factors: Sequence[FeFactor]) -> Iterator[FeFactor]:
    """Each web's own factors, and the worse outlet's."""
    worst = _worst(factors)
    return (factor for factor in factors if factor.peak.place != "oil_bore" or worst[factor.name] is factor)


def _step(name: ModelName, plan: Plan, model: SolvedModel, seconds: dict[str, float]) -> Step:
    peaks = [factor.peak for factor in model.factors]
    return Step(
        model=name,
        divisions=plan.divisions,
        unknowns=model.figures.unknowns,
        factors={key: factor.value for key, factor in _worst(model.factors).items()},
        principal_percent=max(peak.principal_percent for peak in peaks),
        averaging_percent=max(peak.averaging_percent for peak in peaks),
        passed=all(peak.passed for peak in peaks),
        seconds=seconds,
    )
