"""From [shaft_line] to all that its calculation needs but the throw's own properties, checked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from crankscf.case.model import CaseData
from crankscf.case.shaft_line import ShaftLineSection
from crankscf.design.model import Model
from crankscf.design.shaft_line import Condition, Layout, LineSettings, running_gear
from crankscf.errors import InputError
from crankscf.geometry.mass import throw_inertia
from crankscf.geometry.stiffness import formula_stiffness
from crankscf.geometry.throw import Throw
from crankscf.loadcases.engine import Mechanism
from crankscf.loadcases.excitation import Firing, mean_torque, orders, schedules
from crankscf.loadcases.modes import check_damped
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.loadcases.vibration import Ranges
from crankscf.notes import Note
from crankscf.stage2_resolve.engine import build_mechanism
from crankscf.stage2_resolve.line_layout import lay_out
from crankscf.stage2_resolve.line_sizes import check_sizes
from crankscf.stage2_resolve.masses import located_in_table, mass_entries

_TOP_SPEEDS = (0.2, 2.0)
"""Of the rated speed. A range that ends outside this is not in rpm."""
_MOST_POWER = (1.1, 2.0)
"""The propellers' power over the cylinders': for review, and refused."""


def build_shaft_line(
    case: CaseData, throw: Throw, points: tuple[OperatingPoint, ...], model: Model | None
) -> LineSettings:
    section, engine = case.shaft_line, case.engine
    assert section is not None and engine is not None
    mechanism = build_mechanism(engine, throw, None, "engine.speed")
    rated = mechanism.speed
    entries, places, table = mass_entries(section)
    with located_in_table(section):
        layout = lay_out(entries, places)
    _check_speeds(section, rated)
    angles = _firing_angles(section, len(layout.throws), mechanism)
    cylinders = len(angles) * len(mechanism.rod_positions)
    if case.scantlings and case.scantlings.cylinders not in (None, cylinders):
        raise InputError.about(
            "scantlings.cylinders",
            f"= {case.scantlings.cylinders} contradicts the {cylinders} of [shaft_line]; correct one of them",
        )
    inertia, stiffness = throw_inertia(throw), formula_stiffness(throw)
    conditions = tuple(_conditions(section, points, mechanism, angles))
    notes = (
        *check_sizes(layout, section.loss_factor, inertia + running_gear(mechanism), stiffness),
        *_check_power(layout, conditions[0].firings),
        *(_on_angles(angles, mechanism) if section.firing_angles else ()),
    )
    settings = LineSettings(
        layout,
        section.loss_factor,
        section.speeds,
        section.barred_ranges,
        section.throw_stiffness,
        mechanism,
        conditions,
        table,
        notes,
    )
    if section.throw_stiffness and not settings.takes_stiffness:
        raise InputError.about("shaft_line.throw_stiffness", "is for cylinders that give no stiffness; leave it out")
    line = settings.line(inertia, stiffness)
    # The throw's own properties move the resonances, so with them only a line without any damping is refused here.
    if not (settings.takes_inertia or settings.takes_stiffness) or not line.damping(rated, 1.0).any():
        check_damped(line, orders(throw.two_stroke), section.speeds)
    return replace(settings, notes=(*notes, *_on_own_properties(settings, model)))


def _on_own_properties(line: LineSettings, model: Model | None) -> Iterator[Note]:
    """Of the inertia and the stiffness that cylinders take from the throw."""
    if line.takes_inertia and not line.mechanism.rotating_mass:
        yield Note.review("line_without_big_end")
    if model and (line.takes_inertia or line.takes_stiffness):
        if len(model.distinct) > 1:
            raise InputError(
                "the model's throws differ, so no one inertia and stiffness is the throw's own; give them to each "
                "cylinder of [shaft_line], as 'crankscf run MODEL --throw N' shows them",
                key="shaft_line.masses",
            )
        if len(model.throws) < model.throw_count:
            yield Note.review("line_throws_alike", number=model.throws[0].number)
        if line.takes_inertia and model.left_out:
            yield Note.review("line_solids_left_out")


def _check_speeds(section: ShaftLineSection, rated: float) -> None:
    low, high = section.speeds
    if low > high:
        raise InputError.about("shaft_line.speeds", f"= [{low:g}, {high:g}] must be [lowest, highest]; swap them")
    if not _TOP_SPEEDS[0] * rated <= high <= _TOP_SPEEDS[1] * rated:
        raise InputError.about(
            "shaft_line.speeds", f"end at {high:g}, far from engine.speed = {rated:g}; give both in rpm"
        )
    barred: Ranges = ()
    for key in ("barred_ranges", "misfiring_barred_ranges"):
        barred += getattr(section, key)
        for start, end in barred:
            if start >= end:
                raise InputError.about(
                    f"shaft_line.{key}", f"has [{start:g}, {end:g}]; write each range as [lower, upper]"
                )
        edges = [speed for pair in (section.speeds, *barred) for speed in pair if low <= speed <= high]
        if all(any(start < speed < end for start, end in barred) for speed in edges):
            raise InputError.about(f"shaft_line.{key}", "leave none of shaft_line.speeds; narrow them")


def _firing_angles(section: ShaftLineSection, count: int, mechanism: Mechanism) -> tuple[float, ...]:
    order, angles, cycle = section.firing_order, section.firing_angles, mechanism.cycle
    vee = " In a V engine it lists the first bank; the second follows by engine.vee.firing_interval."
    advice = vee * (len(mechanism.rod_positions) > 1)
    if order is not None and angles is not None:
        raise InputError.about(
            "shaft_line.firing_order",
            "and firing_angles both say when the cylinders fire; keep the order for even "
            "firing, or else the angles, listed by the cylinders' numbers and not in the order of firing",
        )
    if angles is None:
        if order is None and count > 1:
            raise InputError.about("shaft_line.firing_order", "is missing; give it, or firing_angles for uneven firing")
        order = (1,) if order is None else order
        if sorted(order) != list(range(1, count + 1)):
            raise InputError.about(
                "shaft_line.firing_order",
                f"= {list(order)} does not match the masses: it must name each of the "
                f"cylinders 1 to {count} once.{advice}",
            )
        return tuple((order.index(number) - order.index(1)) % count * cycle / count for number in range(1, count + 1))
    if len(angles) != count:
        raise InputError.about(
            "shaft_line.firing_angles",
            f"has {len(angles)} angles for the {count} cylinders of the masses; give one "
            f"for each, in the order of their numbers.{advice}",
        )
    if (spread := max(angles) - min(angles)) > cycle or 0 < spread <= max(2 * math.tau, count):
        raise InputError.about(
            "shaft_line.firing_angles", f"span {spread:g}; give degrees within one working cycle of {cycle:g}"
        )
    return tuple((angle - angles[0]) % cycle for angle in angles)


def _on_angles(angles: tuple[float, ...], mechanism: Mechanism) -> Iterator[Note]:
    """The cranks' angles, typed for those of firing, leave a four-stroke engine's second turn empty.

    Angles that rise from each cylinder to the next are more likely listed in the order of firing.
    """
    ordered = sorted(angles)
    gaps = [later - earlier for earlier, later in zip(ordered, [*ordered[1:], mechanism.cycle], strict=True)]
    bunched = min(gaps) == 0 or (len(angles) > 2 and max(gaps) > mechanism.cycle / 2)
    if bunched or (len(angles) > 3 and ordered == list(angles)):
        order = "-".join(str(index + 1) for index in sorted(range(len(angles)), key=angles.__getitem__))
        yield Note.review("line_firing_bunched", order=order, least=min(gaps), most=max(gaps))


def _conditions(
    section: ShaftLineSection, points: tuple[OperatingPoint, ...], mechanism: Mechanism, angles: tuple[float, ...]
) -> Iterator[Condition]:
    """A cylinder may misfire at any load, so the curves of normal firing are tried with it too."""
    running = [(point.misfiring, point.bending) for point in points if isinstance(point.bending, PressureLoads)]
    if not running:
        raise InputError("[shaft_line] needs an operating point with a pressure curve", key="shaft_line")
    normal, own = (
        [(loads.mechanism.speed, loads.curve) for misfiring, loads in running if misfiring == wanted]
        for wanted in (False, True)
    )
    usual = schedules(mechanism, normal or own)
    if not all(point.misfiring for point in points):
        yield Condition(False, tuple(Firing(mechanism, angles, each) for each in usual), section.barred_ranges)
    if any(point.misfiring for point in points):
        every = dict.fromkeys([*usual, *schedules(mechanism, normal + own)])
        firings = tuple(firing for each in every for firing in Firing(mechanism, angles, each).each_misfiring())
        yield Condition(True, firings, section.barred_ranges + section.misfiring_barred_ranges)
    elif section.misfiring_barred_ranges:
        raise InputError.about("shaft_line.misfiring_barred_ranges", "needs an operating point with misfiring = true")


def _check_power(layout: Layout, firings: tuple[Firing, ...]) -> Iterator[Note]:
    """A propeller's power that is too high would damp too much."""
    given, mechanism = sum(entry.propeller_power or 0.0 for entry in layout.entries), firings[0].mechanism
    torque = max(mean_torque(mechanism, cycle) for firing in firings for cycle in firing.schedule.cycles)
    made = max(0.0, len(layout.throws) * torque * mechanism.speed * math.pi / 30e3)
    if given > _MOST_POWER[1] * made:
        raise InputError(
            f"the shaft line's propeller_power of {given:g} contradicts the pressure curves, which give the engine "
            f"{made:.4g} kW; give it in kW",
            key="shaft_line.masses",
        )
    if given > _MOST_POWER[0] * made:
        yield Note.review("line_power_high", given=given, made=made)
