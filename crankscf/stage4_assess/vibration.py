"""A result's account of its shaft line: Q for every throw, the ranges to bar, and what a reviewer must know."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from crankscf.arrays import Floats
from crankscf.design.shaft_line import LineSettings, unusual
from crankscf.geometry.stiffness import FORMULA_PERCENT
from crankscf.loadcases.barred_ranges import excesses, too_narrow
from crankscf.loadcases.modes import natural_modes
from crankscf.loadcases.torque import HIGHEST_BARRED
from crankscf.loadcases.vibration import spectra, transfer
from crankscf.notes import Note
from crankscf.results.records import PointResult
from crankscf.results.vibration_records import Excess, FiringResult, LineMass, LineSpring, ThrowResult, Vibration
from crankscf.scf.summary import Properties
from crankscf.stage4_assess.fatigue_check import FatigueCheck
from crankscf.stage4_assess.shaft_line import FiringResponse, SolvedLine, solve_line
from crankscf.strength.fatigue import REQUIRED_Q

_PLOTTED_ORDERS = 6
_STIFFNESS_STEP = 1.12
"""It moves a resonance by 6 % at most, which is less than the least barred range."""


def vibration_result(
    solved: SolvedLine, properties: Properties | None, check: FatigueCheck
) -> tuple[Vibration, list[Note]]:
    line, settings = solved.line, solved.settings
    frequencies, shapes = natural_modes(line)
    rated, first = settings.mechanism.speed, settings.conditions[0].firings[0]
    firings = [_firing(each, _points(check, kind), rated) for kind, each in solved.responses.items()]
    throws = tuple(_throws(solved, check))
    misfiring = min(zip(check.design.points, check.points, strict=True), key=lambda pair: pair[1].worst.q)[0].misfiring
    governing, other, lowest = next(firing for firing in firings if firing.misfiring == misfiring), None, None
    if properties and solved.stiffness_source:
        again = partial(solve_line, settings, check.design.throw)
        lines = [again(properties, True), *map(again, _between(properties))]
        other, *between = (min(throw.q for throw in _throws(each, check)) for each in lines)
        lowest = min(other, *between, *(throw.q for throw in throws))
    vibration = Vibration(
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
    return vibration, list(_warnings(settings, vibration, min(check.lowest().values())))


def _between(properties: Properties) -> Iterator[Properties]:
    """A resonance may be barred with the free throw, and lie above the speeds with the throw in line."""
    ends = properties.stiffness_free, properties.stiffness_in_line
    steps = math.ceil(abs(math.log(ends[1] / ends[0], _STIFFNESS_STEP)))
    for stiffness in np.geomspace(*ends, steps + 1)[1:-1].tolist():
        yield replace(properties, stiffness_free=stiffness, stiffness_in_line=stiffness)


def _points(check: FatigueCheck, misfiring: bool) -> list[PointResult]:
    return [
        found for point, found in zip(check.design.points, check.points, strict=True) if point.misfiring == misfiring
    ]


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


def _throws(solved: SolvedLine, check: FatigueCheck) -> Iterator[ThrowResult]:
    for number in range(len(solved.line.throws)):
        found = []
        for misfiring, line in solved.responses.items():
            worst = line.of_throw(number)
            for point in _points(check, misfiring):
                for assessed in check.again(point, torque=worst.torque):
                    found.append(
                        ThrowResult(number + 1, worst.torque, worst.speed, misfiring, assessed.q, assessed.place)
                    )
        yield min(found, key=lambda throw: throw.q)


def _firing(under: FiringResponse, points: list[PointResult], rated: float) -> FiringResult:
    response, condition, (throw, worst) = under.response, under.condition, under.governing()
    limits = [assessed.torque_limit for point in points for assessed in point.assessments]
    limit = None if None in limits else min(limit for limit in limits if limit is not None)
    speeds, firing, found = response.speeds, worst.firing, []
    for low, high, critical in excesses(speeds, response.crank, limit, condition.barred_ranges, rated) if limit else ():
        allowed = not low < rated < high if condition.misfiring else high <= HIGHEST_BARRED * rated
        found.append(Excess(low, high, critical, critical is not None and allowed))
    by_order = np.abs(spectra(transfer(under.line, speeds, firing.orders), firing, speeds)[:, worst.spring, 1:])
    strongest = np.sort(np.argsort(-by_order.max(axis=0))[:_PLOTTED_ORDERS])
    springs = [under.worst([index]) for index in range(len(under.line.springs))]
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


def _warnings(settings: LineSettings, vibration: Vibration, q: float) -> Iterator[Note]:
    if vibration.stiffness_source == "formula":
        yield Note.review("line_stiffness_by_formula", **dict(zip(("low", "high"), FORMULA_PERCENT, strict=True)))
    if (other := vibration.q_with_any_stiffness) is not None and other < REQUIRED_Q <= q:
        shown, chosen = math.floor(1e3 * other) / 1e3, settings.throw_stiffness
        yield Note.remark("line_other_stiffness", q=shown) if chosen else Note.review("line_stiffness_decides", q=shown)
    for firing in vibration.firings:
        kind = "line_misfiring" if firing.misfiring else "line_normal"
        if firing.torque_limit is not None:
            curve = np.array(firing.speeds), np.array(firing.envelope)
            for given, least in too_narrow(*curve, firing.torque_limit, firing.barred_ranges, vibration.rated_speed):
                key = "barred_ranges" if given in settings.barred_ranges else "misfiring_barred_ranges"
                yield unusual(key, "[{:g}, {:g}]".format(*given), str(list(least)), "barred")
        for excess in firing.excesses:
            where: dict[str, float | int | str] = {"load": kind, "low": excess.low, "high": excess.high}
            if excess.critical is None:
                yield Note.remark("line_excess", **where)
                continue
            key = "line_bar" if excess.allowed else "line_bar_rated" if firing.misfiring else "line_bar_not_allowed"
            yield Note.remark(key, **where, critical=float(f"{excess.critical:.4g}"))
