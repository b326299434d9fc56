"""A throw's factors by finite elements: choose the models, solve, and refine until the rule's criteria hold."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.errors import CrankscfError, InputError, NoResultError, UnsettledError
from crankscf.geometry.feasibility import check_buildable, check_throw
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.retry import RuleMesh, start_mesh
from crankscf.geometry.notches import Outlet
from crankscf.geometry.oil_bore import Drilling, mouths
from crankscf.geometry.symmetry import mirror_planes
from crankscf.geometry.throw import Throw
from crankscf.notes import Note
from crankscf.scf.error_estimate import STEP, against_coarser, largest_error
from crankscf.scf.summary import (
    AVERAGING_LIMIT,
    PRINCIPAL_LIMIT,
    FeFactor,
    FeOptions,
    FeSummary,
    JournalOutlet,
    ModelName,
    Solved,
    Step,
)

if TYPE_CHECKING:
    from crankscf.scf.solved_mesh import SolvedModel

MOST_UNKNOWNS = 2_500_000
"""No larger mesh is begun. It takes about 4 GB."""
MOST_DIVISIONS = 17.0
_MOST_DIVISIONS_FOR_TOLERANCE = 33.0
_NEAR_NODE_LEEWAY = 2.0
"""A peak's own node may pass by luck: the nodes near it must be within this many times the limits."""

_CLEAR_OF_END = 0.5
"""In journal diameters, from an outlet to the rigid end face of its model."""

Progress = Callable[[str], None]


def solve_throw(throw: Throw, options: FeOptions, progress: Progress | None = None) -> Solved:
    """Raises InputError for a throw without a model, and NoResultError where the factors cannot be trusted."""
    plans, notes = plan_models(throw, options)
    models: dict[ModelName, SolvedModel] = {}
    history: list[Step] = []
    progress = progress or (lambda text: None)
    with ExitStack() as children:
        waits = {
            name: children.enter_context(start_mesh(plan))
            for name, plan in list(plans.items())[: options.threads]
            if plan.estimated_unknowns() <= MOST_UNKNOWNS
        }
        for name, plan in plans.items():
            try:
                _check_size(plan)
                models[name] = _refine(name, plan, options, waits.get(name), history, progress)
            except CrankscfError as error:
                if name == "fillets" or "fillets" not in plans:
                    raise
                notes.append(Note.not_checked("outlet_failed", reason=str(error)))
    notes += [note for model in models.values() for note in model.notes]
    outlets: tuple[JournalOutlet, ...] = ()
    if options.fillets and options.journal_outlets and mouths(throw, "journal_outlet"):
        try:
            outlets = _journal_outlets(throw, options, progress)
        except CrankscfError as error:
            notes.append(Note.remark("journal_outlet_failed", reason=str(error)))
    summary = FeSummary(
        factors=tuple(factor for model in models.values() for factor in _reported(model.factors)),
        models=tuple(model.figures for model in models.values()),
        history=tuple(step for step in history if step.model in models),
        notes=tuple(note for index, note in enumerate(notes) if note not in notes[:index]),
        journal_outlets=outlets,
    )
    return Solved(summary, {name: model.fields for name, model in models.items()})


def plan_models(throw: Throw, options: FeOptions) -> tuple[dict[ModelName, Plan], list[Note]]:
    """The first mesh of each model that is asked for, on the smallest part that symmetry allows."""
    check_throw(throw)
    assert throw.drawn or not throw.cad
    bore = throw.oil_bore
    near = bore is not None and not throw.cad and Drilling(throw).near_fillet()
    check_buildable(throw if options.oil_bore or near or throw.cad else replace(throw, oil_bore=None))
    notes: list[Note] = []
    wanted: dict[ModelName, tuple[tuple[str, ...], bool]] = {}
    if options.fillets:
        places: tuple[str, ...] = ("pin_fillet",) if throw.semi_built else ("pin_fillet", "journal_fillet")
        wanted["fillets"] = places, near or bool((throw.cad or options.bore_with_fillets) and mouths(throw))
        notes += [Note.remark("bore_in_fillet_model")] * near
    if options.oil_bore and bore:
        wanted["oil_bore"] = ("oil_bore",), True
    plans = {}
    for name, (places, with_bore) in wanted.items():
        cuts = mirror_planes(throw, with_bore, places)
        if throw.rod_offset and (options.rod_fields or (name == "fillets" and not throw.semi_built)):
            cuts = tuple(axis for axis in cuts if axis != 0)
        plans[name] = Plan(throw, cuts, places, with_bore, options.divisions, fine_depth=options.fine_depth)
        if name == "fillets" or not throw.cad:  # A model's outlet cannot be retyped, and must not block the fillets.
            _check_size(plans[name])
    return plans, notes


def _journal_outlets(throw: Throw, options: FeOptions, progress: Progress) -> tuple[JournalOutlet, ...]:
    """They lie at or near the rule's rigid end faces, so their model has longer journals."""
    outlets, (low, high) = mouths(throw, "journal_outlet"), throw.ends
    for mouth in outlets:
        rim = [x for x, _, _ in mouth.rim(mouth.rounding + mouth.chamfer, 24)]
        if throw.drawn and not throw.drawn.journal_ends[0] < min(rim) < max(rim) < throw.drawn.journal_ends[1]:
            raise NoResultError("the model's journal ends within the outlet")
        clear = _CLEAR_OF_END * mouth.shaft_diameter
        low, high = min(low, min(rim) - clear), max(high, max(rim) + clear)
    longer = replace(throw, bearing_span=high - low, span_offset=round((high + low) / 2, 6))
    places = ("journal_outlet",)
    plan = Plan(longer, mirror_planes(longer, True, places), places, True, options.divisions)
    _check_size(plan)
    model = _refine("oil_bore", plan, replace(options, rod_fields=False, tolerance=None), None, [], progress)
    values = {(factor.web, factor.name): factor.value for factor in model.factors}
    return tuple(
        JournalOutlet(
            1 if mouth.point[0] > 0 else 2,
            mouth.point,
            mouth.diameter,
            values[mouth.number, "gamma_B"],
            values[mouth.number, "gamma_T"],
        )
        for mouth in outlets
        if (mouth.number, "gamma_B") in values
    )


def _check_size(plan: Plan) -> None:
    unknowns = plan.estimated_unknowns()
    if unknowns <= MOST_UNKNOWNS:
        return
    notch = max(plan.notches, key=lambda notch: notch.estimated_cells())
    key = "oil_bore.outlet_radius" if isinstance(notch, Outlet) else notch.place.replace("_", ".", 1) + "_radius"
    cause = f"{key} = {notch.radius:g}" + (f" with a treated depth of {notch.plateau:g}" if notch.plateau else "")
    if plan.throw.cad and not any(shoulder.added for shoulder in plan.throw.shoulders if shoulder.place == notch.place):
        raise NoResultError(
            f"the model's {notch.place.replace('_', ' ')}, with its least radius of {notch.radius:.3g} mm, "
            f"needs about {unknowns / 1e6:.1f} million unknowns, and the limit is {MOST_UNKNOWNS / 1e6:g} million"
        )
    raise InputError(
        f"{cause} needs a mesh of about {unknowns / 1e6:.1f} million unknowns, and the limit is "
        f"{MOST_UNKNOWNS / 1e6:g} million; check that it is in mm, or make it larger",
        key=key,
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
    proven = None
    while True:
        label = f"{(name if name == 'fillets' else plan.places[0]).replace('_', ' ')}, a = R/{plan.divisions:.3g}"
        progress(f"Meshing ({label})")
        clock = time.perf_counter()
        with ExitStack() as children:
            wait, started = started or children.enter_context(start_mesh(plan, proven)), None
            from crankscf.scf.solved_mesh import solve_model  # noqa: PLC0415 (loads while gmsh meshes)

            meshed = wait()
        seconds = {"mesh": time.perf_counter() - clock}
        progress(f"Solving {meshed.mesh.points.size:,} unknowns ({label})")
        model = solve_model(name, plan, meshed, options)
        factors = list(model.factors)
        if options.tolerance is not None and before:
            factors = against_coarser(factors, before)
        history.append(_step(name, plan, model, seconds | model.seconds))
        beyond = tuple(place for place in model.high_on_far_side if place not in plan.all_round)
        if beyond:
            fault = "stress is high beyond ±90° of the crank plane"
            finer = replace(plan, all_round=plan.all_round + beyond)
        elif fault := next(_faults(factors, options.tolerance, bool(before)), ""):
            misses.append(
                max(
                    max(f.peak.principal_percent / PRINCIPAL_LIMIT, f.peak.averaging_percent / AVERAGING_LIMIT)
                    for f in factors
                )
            )
            before, finer = factors, replace(plan, divisions=plan.divisions * STEP)
        else:
            return replace(model, factors=tuple(factors))
        limit = MOST_DIVISIONS if options.tolerance is None else _MOST_DIVISIONS_FOR_TOLERANCE
        unknowns = model.figures.unknowns * finer.estimated_unknowns() / plan.estimated_unknowns()
        # At a sharp corner stress has no limit, and no mesh would ever pass.
        hopeless = len(misses) > 2 and min(misses[-2:]) > max(1.0, misses[-3])
        if not (options.refine or beyond) or hopeless or finer.divisions > limit or unknowns > MOST_UNKNOWNS:
            raise UnsettledError(
                f"no trustworthy factors: {fault}, on the finest mesh tried ({label}, "
                f"{model.figures.unknowns:,} unknowns)"
            )
        plan, proven = finer, meshed.mesh.attempt
        del model, meshed


def _faults(factors: Sequence[FeFactor], tolerance: float | None, compared: bool) -> Iterator[str]:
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
    if tolerance is not None and ((error := largest_error(factors)) > tolerance or not compared):
        state = f"are good to {error:.2f} % only" if compared else "have not been compared with a second mesh"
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
