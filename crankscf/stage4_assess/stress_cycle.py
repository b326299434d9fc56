"""The unit fields superposed over a working cycle, and safety factors at every node of the fillets and outlets."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.design.design import Design
from crankscf.design.stress_cycle import CycleSettings
from crankscf.fem.elasticity import STEEL
from crankscf.fem.stress import tensor
from crankscf.geometry.notches import Ring
from crankscf.geometry.throw import Place, Throw
from crankscf.loadcases.engine import RodForces, crank_angles, rod_forces
from crankscf.loadcases.operating_point import PressureLoads, Torque
from crankscf.loadcases.unit_loads import FORCE, MOMENT
from crankscf.notes import Note
from crankscf.resources import one_blas_thread
from crankscf.results.records import Fields, PointResult
from crankscf.results.treatment_records import CyclePlace, SafetyMap, StressCycle
from crankscf.scf.fields import ThrowFields
from crankscf.stage4_assess.shaft_line import SolvedLine
from crankscf.strength import multiaxial
from crankscf.strength.multiaxial import Limits, safety_factors
from crankscf.strength.terms import Criterion

_CELL = (10.0, 15.0)
"""Of a map, in degrees around and across."""
_PATH_ERROR = 0.002
"""Of the largest amplitude: by how much the instants that are kept may miss an extreme."""
_DIRECTIONS = np.array([direction for direction in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(direction)])


def stress_cycle(
    design: Design, results: tuple[PointResult, ...], fields: Fields, line: SolvedLine | None
) -> tuple[StressCycle, list[Note]]:
    """The safety factors of one operating point, and the warnings that go with them."""
    settings = design.cycle
    assert settings is not None
    points = {point.name: point for point in design.points if point.name in settings.points}
    result = min((result for result in results if result.name in points), key=lambda result: result.worst.q)
    point = points[result.name]
    assert isinstance(point.bending, PressureLoads) and result.cycle is not None
    rods = rod_forces(point.bending.mechanism, point.bending.curve.cycles[result.cycle.number - 1])
    angles, speed = crank_angles(point.bending.mechanism), point.bending.mechanism.speed
    # The largest torque may lie at part load, where the throw is bent less than at the point's own speed.
    histories = list(line.responses[point.misfiring].histories(speed)) if line else []
    treated = (each.place for each in design.treatments if each.place in settings.untreated_limits)
    found, notes = (
        [],
        [Note.remark("cycle_beyond_rule"), *(Note.remark("cycle_core_limit", place=at) for at in treated)],
    )
    with one_blas_thread():
        for part in fields.values():
            whole = part.whole()
            for (name, number), triangles in sorted(
                whole.zones.items(), key=lambda item: (item[0][0] != "pin_fillet", item[0])
            ):
                place, nodes = cast(Place, name), np.unique(triangles)
                loads = [
                    (forces, [line_torque(journals, forces, whole.throw, place, number)])
                    for forces, journals in histories
                ] or [(rods, mean_torques(settings, point.torque, rods, angles, whole.throw, place, number))]
                own = [assessed for assessed in result.assessments if assessed.place == place]
                q = next((assessed for assessed in own if assessed.web == number), own[0]).q
                limits = settings.limits[place]
                factors: dict[Criterion, Floats] = {}
                for forces, torques in loads:
                    paths = stress_paths(whole, place, number, nodes, load_history(whole.throw, forces, torques))
                    each = safety_factors(paths, limits)
                    factors = {key: np.minimum(values, factors.get(key, values)) for key, values in each.items()}
                    lowest = [int(values.argmin()) for values in each.values()]
                    if (multiaxial.mean_normal_sum(paths[lowest]) + 2 * limits.residual < 0).any():
                        notes.append(Note.remark("sines_unsafe", place=place))
                around, across = whole.notch(place, number).angles(whole.points[nodes])
                found.append(_place(place, number, q, limits, around, across, factors))
    if settings.history:
        amplitude = float(np.ptp(settings.history.torque)) / 2
        if abs(amplitude - point.torque.amplitude) > 0.1 * amplitude:
            notes.append(Note.remark("cycle_torque_differs", history=amplitude, rule=point.torque.amplitude))
    return StressCycle(
        point.name,
        "shaft_line" if line else "history" if settings.history else "envelope",
        multiaxial.CAP,
        tuple(found),
    ), notes


def line_torque(journals: Floats, rods: tuple[RodForces, ...], throw: Throw, place: Place, number: int) -> Floats:
    """As ``mean_torques``, from the free-end and the output journal's own.

    These differ by the throw's inertia too, which the fields lack. So a journal's fillet is given just its own torque.
    """
    if place != "journal_fillet":
        return np.asarray(journals.mean(axis=0))
    half = throw.crank_radius / 2e3 * np.sum([rod.tangential for rod in rods], axis=0)
    return np.asarray(journals[1] - half if number == 1 else journals[0] + half)


def mean_torques(
    settings: CycleSettings,
    torque: Torque,
    rods: tuple[RodForces, ...],
    angles: Floats,
    throw: Throw,
    place: Place,
    number: int,
) -> list[Floats]:
    """The mean of the two journals' torques in N·m, positive when driving: one history, or the two that bound it.

    The tangential field adds half of F_T·E to the output journal and takes it from the other. Without a history, the
    shaft at this place is to carry just the rule's torque range, so that share is taken out beforehand.
    """
    arm = throw.crank_radius / 1e3
    half = arm / 2 * np.sum([rod.tangential for rod in rods], axis=0)
    if settings.history:
        return [settings.history.at(angles) + {"output": -1, "free-end": 1, "mean": 0}[settings.side or "mean"] * half]
    if place == "journal_fillet":
        shift = -half if number == 1 else half
    else:
        shift = (
            arm
            / throw.bearing_span
            * np.sum([(rod.position - throw.span_offset) * rod.tangential for rod in rods], axis=0)
        )
    mean = torque.mean if settings.mean_torque is None else settings.mean_torque
    return [mean + shift + sign * torque.amplitude for sign in (-1, 1)]


def load_history(throw: Throw, rods: tuple[RodForces, ...], torques: list[Floats]) -> dict[str, Floats]:
    """By unit field, its multiple at each instant. The driven end, at +x, resists the rotation."""
    history = {"torsion": -1e3 / MOMENT * np.concatenate(torques)}
    for rod in rods:
        number = 1 if rod.position == throw.rod_offset else 2
        for name, force in ((f"radial_{number}", rod.radial), (f"tangential_{number}", rod.tangential)):
            history[name] = history.get(name, 0.0) + np.tile(force, len(torques)) / FORCE
    return history


def stress_paths(fields: ThrowFields, place: Place, number: int, nodes: Ints, loads: Mapping[str, Floats]) -> Floats:
    """(nodes, instants, 3) in the surface. The main direction runs across a fillet, and round an outlet."""
    notch, points = fields.notch(place, number), fields.points[nodes]
    normal = notch.inward(points)
    if isinstance(notch, Ring):
        main = np.cross(np.cross([1.0, 0.0, 0.0], points - (0.0, notch.axis_y, 0.0)), normal)
    else:
        main = np.cross(notch.mouth.direction, points - notch.mouth.point)
        main -= (main * normal).sum(axis=1, keepdims=True) * normal
    main /= np.linalg.norm(main, axis=1, keepdims=True)
    second = np.cross(normal, main)
    tensors = tensor(np.array([fields.stress[name][nodes] for name in loads]))
    pairs = ((main, main), (second, second), (main, second))
    unit = np.stack([np.einsum("ni,lnij,nj->nl", a, tensors, b) for a, b in pairs], axis=-1).astype(np.float32)
    # The surface is free. As for the factors, its strains are kept and the elements' false normal stress goes.
    false_stress = np.einsum("ni,lnij,nj->nl", normal, tensors, normal)[..., None]
    unit[..., :2] -= STEEL.poisson / (1 - STEEL.poisson) * false_stress
    history = np.array(list(loads.values()), dtype=np.float32).T
    return history[_extreme_instants(unit, history)] @ unit


def _extreme_instants(unit: Any, history: Any) -> list[int]:
    """Few instants that hold the extremes of the stress in every direction, judged on nodes all over the zone."""
    size = np.abs(unit).sum(axis=2) @ np.ptp(history, axis=0)
    sample = unit[np.argsort(size)[np.linspace(0, len(unit) - 1, 60).astype(int)]]
    weights = (sample @ _DIRECTIONS.T.astype(np.float32)).swapaxes(0, 1).reshape(history.shape[1], -1)
    values = weights.T @ history.T
    best, highest = values.argmax(axis=1), values.max(axis=1)
    allowed = _PATH_ERROR * float((highest - values.min(axis=1)).max()) / 2
    kept, reached = [0], values[:, 0]
    while (highest - reached).max() > allowed:
        kept.append(int(best[(highest - reached).argmax()]))
        reached = np.maximum(reached, values[:, kept[-1]])
    return kept


def _place(
    place: Place,
    number: int,
    q: float,
    limits: Limits,
    around: Floats,
    across: Floats,
    factors: Mapping[Criterion, Floats],
) -> CyclePlace:
    columns = np.arange(-180, 180, _CELL[0]) + _CELL[0] / 2
    first, last = np.floor((across.min() + 1) / _CELL[1]), np.ceil((across.max() - 1) / _CELL[1])
    rows = (np.arange(first, max(last, first + 1)) + 0.5) * _CELL[1]
    cells = np.abs(across[:, None] - rows).argmin(axis=1), np.abs(around[:, None] - columns).argmin(axis=1)
    maps = []
    for criterion, values in factors.items():
        grid, node = np.full((len(rows), len(columns)), np.inf), int(values.argmin())
        np.minimum.at(grid, cells, values)
        listed = tuple(tuple(round(cell, 3) if cell < np.inf else None for cell in row) for row in grid.tolist())
        maps.append(SafetyMap(criterion, float(values[node]), float(around[node]), float(across[node]), listed))
    return CyclePlace(
        place=place,
        number=number,
        rule_q=q,
        fatigue_limit=limits.reversed,
        pulsating_limit=limits.pulsating,
        residual_stress=limits.residual,
        nodes=len(around),
        around=tuple(columns.tolist()),
        across=tuple(rows.tolist()),
        maps=tuple(maps),
    )
