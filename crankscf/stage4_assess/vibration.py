"""A result's account of its shaft line: Q for every throw, the ranges to bar, and what a reviewer must know."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crankscf.arrays import Floats
from crankscf.case.line_sizes import unusual
from crankscf.case.model import Case, resolve
from crankscf.geometry.stiffness import FORMULA_PERCENT
from crankscf.loadcases.barred_ranges import excesses, too_narrow
from crankscf.loadcases.modes import natural_modes
from crankscf.loadcases.torque import HIGHEST_BARRED
from crankscf.loadcases.vibration import spectra, transfer
from crankscf.notes import Note
from crankscf.results.records import PointResult
from crankscf.results.vibration_records import Excess, FiringResult, LineMass, LineSpring, ThrowResult, Vibration
from crankscf.scf.summary import Properties
from crankscf.stage4_assess.fatigue_check import Basis, FatigueCheck
from crankscf.stage4_assess.line_torque import Shaken, SolvedLine, solve_line
from crankscf.strength.fatigue import REQUIRED_Q, Assessment, assess

_PLOTTED_ORDERS = 6
_STIFFNESS_STEP = 1.12
"""It moves a resonance by 6 % at most, which is less than the least barred range."""


def vibration(
    case: Case, solved: SolvedLine, properties: Properties | None, basis: Basis, check: FatigueCheck
) -> Vibration:
    line, settings = solved.line, solved.settings
    frequencies, shapes = natural_modes(line)
    rated, first = settings.mechanism.speed, settings.conditions[0].firings[0]
    firings = [_firing(shaken, _points(basis, check, kind), rated) for kind, shaken in solved.shaken.items()]
    throws = tuple(_throws(solved, basis, check))
    misfiring = min(zip(basis.points, check.points, strict=True), key=lambda pair: pair[1].worst.q)[0].misfiring
    governing, other, lowest = next(firing for firing in firings if firing.misfiring == misfiring), None, None
    if properties and solved.stiffness_source:
        lines = [solve_line(case, properties, True), *(solve_line(case, each) for each in _between(properties))]
        other, *between = (min(throw.q for throw in _throws(each, basis, check)) for each in lines)
        lowest = min(other, *between, *(throw.q for throw in throws))
    return Vibration(
        frequencies=tuple((frequencies / math.tau).tolist()),
        modes=tuple(tuple(shape.tolist()) for shape in shapes[:, [mass.node for mass in line.masses]].round(6) + 0.0),
        orders=tuple(first.orders.tolist()),
        speed_range=settings.speeds,
        rated_speed=rated,
        masses=tuple(_masses(solved, first.angles)),
        springs=tuple(
            LineSpring(
                (s.first + 1, s.second + 1), s.stiffness, settings.layout.takes_own_stiffness(s.first), s.damping,
                s.loss_factor,
            )
            for s in line.springs
        ),
        stiffness_source=solved.stiffness_source,
        q_with_other_stiffness=other,
        throw=governing.throw,
        speed=governing.speed,
        misfiring=misfiring,
        firings=tuple(firings),
        throws=throws,
        q_with_any_stiffness=lowest,
    )  # fmt: skip


def _between(properties: Properties) -> Iterator[Properties]:
    """A resonance may be barred with the free throw, and lie above the speeds with the throw in line."""
    ends = properties.stiffness_free, properties.stiffness_in_line
    steps = math.ceil(abs(math.log(ends[1] / ends[0], _STIFFNESS_STEP)))
    for stiffness in np.geomspace(*ends, steps + 1)[1:-1].tolist():
        yield replace(properties, stiffness_free=stiffness, stiffness_in_line=stiffness)


def _points(basis: Basis, check: FatigueCheck, misfiring: bool) -> list[PointResult]:
    return [found for point, found in zip(basis.points, check.points, strict=True) if point.misfiring == misfiring]


def _masses(solved: SolvedLine, angles: tuple[float, ...]) -> Iterator[LineMass]:
    layout = solved.settings.layout
    for index, (entry, mass) in enumerate(zip(layout.entries, solved.line.masses, strict=True)):
        yield LineMass(
            name=mass.name,
            cylinder=entry.cylinder,
            firing_angle=angles[entry.cylinder - 1] if entry.cylinder else None,
            inertia=mass.inertia,
            own_inertia=entry.inertia is None,
            speed_ratio=mass.speed_ratio,
            damping=mass.damping + mass.damping_per_rpm * solved.settings.mechanism.speed,
            damping_ratio=mass.damping_ratio,
            meshes_with=next((second + 1 for first, second in layout.meshes if first == index), None),
        )


def _throws(solved: SolvedLine, basis: Basis, check: FatigueCheck) -> Iterator[ThrowResult]:
    for number in range(len(solved.line.throws)):
        found = []
        for misfiring, shaken in solved.shaken.items():
            worst = shaken.of_throw(number)
            for point in _points(basis, check, misfiring):
                for assessed in _with_torque(point, worst.torque, basis, check):
                    found.append(
                        ThrowResult(number + 1, worst.torque, worst.speed, misfiring, assessed.q, assessed.place)
                    )
        yield min(found, key=lambda throw: throw.q)


def _with_torque(point: PointResult, torque: float, basis: Basis, check: FatigueCheck) -> Iterator[Assessment]:
    for place, web in ((assessed.place, assessed.web) for assessed in point.assessments):
        factors = {name: factor.used for name, factor in (basis.webs[web - 1].factors if web else basis.gamma).items()}
        loads = replace(point.loads[(web or 1) - 1], torque=torque)
        yield check.judge(assess(place, basis.throw.side(web), factors, loads, basis.service))


def _firing(shaken: Shaken, points: list[PointResult], rated: float) -> FiringResult:
    response, condition, (throw, worst) = shaken.response, shaken.condition, shaken.governing()
    limits = [assessed.torque_limit for point in points for assessed in point.assessments]
    limit = None if None in limits else min(limit for limit in limits if limit is not None)
    speeds, firing, found = response.speeds, worst.firing, []
    for low, high, critical in excesses(speeds, response.crank, limit, condition.barred_ranges, rated) if limit else ():
        allowed = not low < rated < high if condition.misfiring else high <= HIGHEST_BARRED * rated
        found.append(Excess(low, high, critical, critical is not None and allowed))
    by_order = np.abs(spectra(transfer(shaken.line, speeds, firing.orders), firing, speeds)[:, worst.spring, 1:])
    strongest = np.sort(np.argsort(-by_order.max(axis=0))[:_PLOTTED_ORDERS])
    springs = [shaken.worst([index]) for index in range(len(shaken.line.springs))]
    vee = len(firing.mechanism.rod_positions) > 1

    def listed(values: Floats) -> tuple[float, ...]:
        return tuple(values.round(3).tolist())

    return FiringResult(
        misfiring=condition.misfiring,
        torque=worst.torque,
        throw=throw + 1,
        speed=worst.speed,
        misfiring_cylinder=firing.misfiring[0] + 1 if firing.misfiring else None,
        misfiring_bank=firing.misfiring[1] + 1 if firing.misfiring and vee else None,
        largest=response.largest,
        torque_limit=limit,
        barred_ranges=condition.barred_ranges,
        excesses=tuple(found),
        spring_torques=tuple(spring.torque for spring in springs),
        spring_speeds=tuple(spring.speed for spring in springs),
        speeds=listed(speeds),
        envelope=listed(response.crank),
        summed=listed(response.amplitudes[response.firings.index(firing), :, worst.spring]),
        orders={f"{firing.orders[index]:g}": listed(by_order[:, index]) for index in strongest},
    )


def line_warnings(case: Case, found: Vibration, q: float) -> Iterator[Note]:
    resolved = resolve(case)
    assert resolved.line is not None and case.shaft_line is not None
    settings = resolved.line
    yield from settings.notes
    if found.stiffness_source == "formula":
        yield Note.review("line_stiffness_by_formula", **dict(zip(("low", "high"), FORMULA_PERCENT, strict=True)))
    if (other := found.q_with_any_stiffness) is not None and other < REQUIRED_Q <= q:
        key = "line_other_stiffness" if case.shaft_line.throw_stiffness else "line_stiffness_decides"
        yield Note(
            key,
            {"q": math.floor(1e3 * other) / 1e3},
            severity="remark" if case.shaft_line.throw_stiffness else "review",
        )
    if settings.takes_inertia and not settings.mechanism.rotating_mass:
        yield Note.review("line_without_big_end")
    if (settings.takes_inertia or settings.takes_stiffness) and (model := resolved.model):
        if len(model.throws) < len(model.model.throws):
            yield Note.review("line_throws_alike", number=model.throws[0].number)
        if settings.takes_inertia and model.model.left_out:
            yield Note.review("line_solids_left_out")
    for firing in found.firings:
        kind = "line_misfiring" if firing.misfiring else "line_normal"
        if firing.torque_limit is not None:
            curve = np.array(firing.speeds), np.array(firing.envelope)
            for given, least in too_narrow(*curve, firing.torque_limit, firing.barred_ranges, found.rated_speed):
                key = "barred_ranges" if given in case.shaft_line.barred_ranges else "misfiring_barred_ranges"
                yield unusual(key, "[{:g}, {:g}]".format(*given), str(list(least)), "barred")
        for excess in firing.excesses:
            where: dict[str, float | int | str] = {"load": kind, "low": excess.low, "high": excess.high}
            if excess.critical is None:
                yield Note.remark("line_excess", **where)
                continue
            key = "line_bar" if excess.allowed else "line_bar_rated" if firing.misfiring else "line_bar_not_allowed"
            yield Note.remark(key, **where, critical=float(f"{excess.critical:.4g}"))
