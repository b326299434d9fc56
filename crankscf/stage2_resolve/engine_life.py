"""From a case's [life] to its events, checked: those that the engine brings about, and those given by their stress."""

from __future__ import annotations

from typing import cast

import numpy as np

from crankscf.case.life import CaseEventSection, CaseLifeSection, PassageSection, StartSection
from crankscf.case.model import CaseData
from crankscf.design.life import EngineEvent, LifeSettings, PassageSettings, check_no_mean, throw_torque
from crankscf.design.shaft_line import LineSettings
from crankscf.errors import InputError
from crankscf.geometry.throw import Place, Throw, polar_modulus
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.scf.formulas import places
from crankscf.stage2_resolve.life import build_event, build_material, check_slow, event_names
from crankscf.stage2_resolve.loads import check_size
from crankscf.strength.cycles import count_cycles
from crankscf.tables.cache import cached_table
from crankscf.tables.torque_record import MeasuredTorque, read_measured_torque

_LEAST_SPEED = 0.02
"""Of the rated one."""
_LONGEST_STEP = 90.0
"""Degrees between a measured torque's samples. It catches slips of the unit; a record must be much finer."""
_LEAST_STEP = 1e-3
_RUNNING = CaseEventSection(per_year=1, start=StartSection(hours=1000))


def build_life(
    case: CaseData, throw: Throw, points: tuple[OperatingPoint, ...], line: LineSettings | None
) -> LifeSettings:
    life = case.life
    assert life is not None
    material, names = build_material(life), event_names(life)
    placed = any(_from_engine(event) or event.place for event in life.events)
    engine, notch, tables = [], [], []
    for number, (name, given) in enumerate(zip(names, life.events, strict=True), 1):
        key = f"life.events.{number}"
        _check_keys(life, given, key)
        if _from_engine(given):
            engine.append(_engine_event(throw, given, name, key, points, line))
            if record := engine[-1].torque:
                tables.append((record.echo, record.digest))
            continue
        event = build_event(life, number)
        if life.mean_stress_factor is None:
            check_no_mean(name, count_cycles(event.history, material.cyclic_curve))
        notch.append((_place(given, key, throw, placed), event))
        if event.table:
            tables.append((event.table.echo, event.table.digest))
    if life.required_years is not None and not any(event.passage for event in engine):
        raise InputError.about(
            "life.required_years", "asks for the slowest passage, and no event has a passage; leave it out"
        )
    running = None
    held = any(event.torque or (event.start and event.start.hours) for event in engine)
    if engine and line and not held and any(not own.misfiring for own in line.conditions):
        running = _engine_event(throw, _RUNNING, "running", "life.events", points, line)
    return LifeSettings(
        material, tuple(names), tuple(engine), tuple(notch), life.required_years, tuple(tables), running
    )


def _from_engine(event: CaseEventSection) -> bool:
    return bool(event.start or event.passage or event.torque)


def _check_keys(life: CaseLifeSection, event: CaseEventSection, key: str) -> None:
    given = [name for name in ("start", "passage", "torque", "stress", "blocks") if getattr(event, name)]
    if not given:
        raise InputError.about(key, "has no load; give start, passage, torque.file, stress.file or blocks")
    if len(given) > 1 and given not in (["start", "passage"], ["stress", "blocks"]):
        raise InputError.about(key, f"has {' and '.join(given)}; give each an event of its own")
    if event.point is not None and not (event.start or event.torque):
        raise InputError.about(f"{key}.point", "is for a start or a measured torque; leave it out")
    if not _from_engine(event):
        return
    if event.place is not None:
        raise InputError.about(
            f"{key}.place", f"is for a given stress, while {given[0]} loads every place; leave it out"
        )
    if event.slow_range is not None:
        raise InputError.about(
            f"{key}.slow_range", "is for a given stress, since each place has its own; give slow instead"
        )
    check_slow(life, event, key)
    if life.mean_stress_factor is None:
        raise InputError.about(
            "life.mean_stress_factor",
            f"is missing; {key}.{given[0]} needs it. Give k of σ_e = σ_a + k·σ_m, or 0 to ignore the mean",
        )


def _place(event: CaseEventSection, key: str, throw: Throw, placed: bool) -> Place | None:
    """With ``placed``, other events load a named place, and damage that is left without one would not add to theirs."""
    choices = ", ".join(f'"{place}"' for place in places(throw))
    if event.place is None and placed:
        raise InputError.about(
            f"{key}.place", f'is missing; its damage adds to that of other events at one of {choices}, or give "other"'
        )
    if event.place in (None, "other"):
        return None
    if event.place not in places(throw):
        raise InputError.about(
            f"{key}.place", f'= "{event.place}" is no place of this throw; give {choices} or "other"'
        )
    return cast(Place, event.place)


def _engine_event(
    throw: Throw,
    given: CaseEventSection,
    name: str,
    key: str,
    points: tuple[OperatingPoint, ...],
    line: LineSettings | None,
) -> EngineEvent:
    passage = _passage(given.passage, f"{key}.passage", line, bool(given.start)) if given.passage else None
    chosen = _points(given, key, points) if given.start or given.torque else []
    record = None
    if given.start:
        _check_start(throw, given.start, f"{key}.start", [point for point, _ in chosen], line)
    if given.torque:
        record = cached_table(read_measured_torque, dict(given.torque), f"{key}.torque")
        _check_sampling(record, chosen[0][1], f"{key}.torque")
        largest = float(np.abs(record.torque).max())
        what = f"the torque of {largest:g} N·m in {key}.torque"
        check_size(
            f"{key}.torque", what, largest * 1e3 / polar_modulus(throw.pin), f"the unit that {key}.torque.unit names"
        )
    names = tuple(point.name for point, _ in chosen)
    return EngineEvent(name, given.per_year, given.slow, given.start, passage, record, names)


def _points(
    event: CaseEventSection, key: str, points: tuple[OperatingPoint, ...]
) -> list[tuple[OperatingPoint, float]]:
    """The point that is named, or else those of normal firing at the speed of most power; each with its speed."""
    firing = [(own, own.bending) for own in points if isinstance(own.bending, PressureLoads) and not own.misfiring]
    running = [(point, loads.mechanism.speed) for point, loads in firing]
    if not running:
        raise InputError.about(
            key, "needs the rods' forces over a cycle; add [engine.pressure], with loads.torque or a [shaft_line]"
        )
    if event.point is None:
        strongest = max((loads for _, loads in firing), key=lambda loads: throw_torque(loads) * loads.mechanism.speed)
        return [pair for pair in running if pair[1] == strongest.mechanism.speed]
    if not (named := [pair for pair in running if pair[0].name == event.point]):
        names = tuple(point.name for point, _ in running if point.name)
        remedy = f"give one of {', '.join(map(repr, names))}" if names else "leave it out"
        raise InputError.about(
            f"{key}.point",
            f"= {event.point!r} names no point of normal firing with a curve; {remedy}",
            choices=names or None,
        )
    return named


def _check_start(
    throw: Throw, start: StartSection, key: str, points: list[OperatingPoint], line: LineSettings | None
) -> None:
    if line:
        if start.mean_torque is not None:
            raise InputError.about(f"{key}.mean_torque", "and [shaft_line] both give the mean torque; leave it out")
        return
    if start.hours:
        raise InputError.about(
            f"{key}.hours",
            "needs a [shaft_line], since an amplitude does not tell how often the torque swings; or give "
            "the running as an event with a measured torque",
        )
    if mean := start.mean_torque:
        check_size(
            f"{key}.mean_torque", f"{key}.mean_torque = {mean:g}", abs(mean) * 1e3 / polar_modulus(throw.pin), "N·m"
        )
    if start.mean_torque is None and not all(point.torque.mean for point in points):
        raise InputError.about(
            f"{key}.mean_torque",
            "is missing; a start rises from no torque to that in this throw. Give it in N·m, or "
            "give torque_max and torque_min",
        )


def _passage(given: PassageSection, key: str, line: LineSettings | None, starts: bool) -> PassageSettings:
    if line is None:
        raise InputError.about(key, "is integrated on the shaft line; add [shaft_line], or give a measured torque")
    condition = next((own for own in line.conditions if own.misfiring == given.misfiring), None)
    if condition is None:
        raise InputError.about(
            key, f"needs an operating point with misfiring = {str(given.misfiring).lower()}; add one"
        )
    if given.speeds is None and not condition.barred_ranges:
        raise InputError.about(
            f"{key}.speeds", "is missing, and the shaft line has no barred range; give [lowest, highest]"
        )
    edges = [edge for pair in condition.barred_ranges for edge in pair]
    least, most = _LEAST_SPEED * line.mechanism.speed, line.speeds[1]
    low, high = given.speeds or (max(min(edges), line.speeds[0]), min(max(edges), most))
    if not least <= low < high <= most:
        raise InputError.about(
            f"{key}.speeds",
            f"= [{low:g}, {high:g}] must rise, from at least {least:g} to at most the {most:g} rpm of "
            'shaft_line.speeds; for a run down, give direction = "down"',
        )
    direction = given.direction or ("both" if starts else "up")
    runs = {"up": ((low, high),), "down": ((high, low),), "both": ((low, high), (high, low))}[direction]
    return PassageSettings(given.rate, runs, given.misfiring)


def _check_sampling(record: MeasuredTorque, speed: float, key: str) -> None:
    steps = 6 * speed * np.diff(record.time)
    if not steps.size or steps.mean() < _LEAST_STEP or steps.max() > _LONGEST_STEP:
        raise InputError(
            f"{key}: at {speed:g} rpm its rows lie up to {steps.max(initial=0):.3g}° of the crank apart, which must be "
            f"{_LEAST_STEP:g} to {_LONGEST_STEP:g}°; check the time's unit, and give a record without gaps",
            key=key,
        )
