"""A case's operating points, each with its torque and either a pressure curve or given amplitudes."""

from __future__ import annotations

import math
from typing import Any

from crankscf.case.engine import EngineSection, LoadsSection, OperatingPointSection
from crankscf.case.keys import given
from crankscf.case.model import CaseData
from crankscf.case.parse import needed
from crankscf.errors import InputError
from crankscf.geometry.throw import Throw, bending_modulus, polar_modulus
from crankscf.loadcases.operating_point import GivenAmplitudes, OperatingPoint, PressureLoads, Torque
from crankscf.loadcases.torque import largest_outside
from crankscf.notes import Note
from crankscf.stage2_resolve.engine import build_mechanism, check_rods, pressure_curve, torque_record
from crankscf.stage2_resolve.given_amplitudes import agreed_amplitudes, check_lever
from crankscf.stage2_resolve.masses import mass_entries

_TORQUE_KEYS = ("torque", "torque_max", "torque_min", "torque_table")
_BENDING_KEYS = ("web_moment", "web_force", "oil_bore_moment")
_CURVE_KEYS = ("file", "sheet", "column")
"""Those that say which curve is meant."""
_NOMINAL_RANGE = (0.2, 2000.0)
"""MPa. An amplitude in kN·m or N·mm gives a nominal stress outside this."""
_LEAST_IN_WEB = 1.0
"""MPa. A thin web's nominal stress passes 200, so there a factor of 1000 can stay inside that range."""
SHARED_POINT = "[loads]"
"""The name of the point that [loads] makes, beside those that are listed."""
ENGINE_POINT = "[engine]"
"""The same with a shaft line, which takes the place of [loads]."""
_FROM_LINE = Torque(math.nan, math.nan)
"""Stands in until the line is solved."""


def operating_points(case: CaseData, throw: Throw) -> tuple[OperatingPoint, ...]:
    """Those of [[operating_points]], then that of [loads] if it is whole; none for a case that asks for no Q."""
    engine = case.engine
    if engine:
        check_rods(engine, throw)
    _check_against_line(case)
    if case.loads is None and not case.operating_points and case.shaft_line is None:
        if engine and engine.pressure and not case.scantlings:
            raise InputError.about(
                "loads.torque", "is missing; with [engine.pressure], Q needs that torque or a [shaft_line]"
            )
        return ()
    if case.material is None:
        raise InputError("the section [material] is missing; Q needs its tensile_strength and process", key="material")
    if engine is None:
        raise InputError("the section [engine] is missing; Q needs its cycle and type", key="engine")
    if needed(engine, "engine", "type", "Q") != "crosshead" and engine.axial_stress is not None:
        raise InputError.about(
            "engine.axial_stress", 'replaces a part of σ_add that only type = "crosshead" has; leave it out'
        )
    check_lever(throw)
    shared = case.loads or LoadsSection()
    if engine.pressure and (twice := _present(shared, _BENDING_KEYS)):
        raise InputError.about(
            f"loads.{twice[0]}", "and [engine.pressure] both give the bending loads; keep one of them"
        )
    points = tuple(
        _point(_at_load(own, case), f"operating_points.{number}", own.name or str(number), case, throw)
        for number, own in enumerate(case.operating_points, 1)
    )
    if (points or case.shaft_line) and _is_own_point(case, throw):
        name = ENGINE_POINT if case.shaft_line else SHARED_POINT
        points += (_point(OperatingPointSection(), "loads", name, case, throw),)
    names = [point.name for point in points]
    if len(set(names)) < len(names):
        raise InputError(
            f"two operating points are named {max(names, key=names.count)!r}; give each its own name",
            key="operating_points",
        )
    return points or (_point(OperatingPointSection(), "loads", "", case, throw),)


def _check_against_line(case: CaseData) -> None:
    listed = [(f"operating_points.{number}", own) for number, own in enumerate(case.operating_points, 1)]
    for key, own in listed:
        if own.load is not None and (case.shaft_line is None or own.speed is not None):
            raise InputError.about(f"{key}.load", f"stands for a speed of a [shaft_line]; give {key}.speed alone")
        if own.load not in (None, 100) and not own.pressure:
            raise InputError.about(
                f"{key}.load",
                f"= {own.load:g} says at which load a pressure curve holds, and scales none; "
                f"give that curve in {key}.pressure.file",
            )
    if case.shaft_line is None:
        return
    given = [
        f"{key}.{name}" for key, own in [("loads", case.loads), *listed] if own for name in _present(own, _TORQUE_KEYS)
    ]
    given += [
        f"stress_cycle.{name}"
        for name in ("torque", "mean_torque")
        if getattr(case.stress_cycle, name, None) is not None
    ]
    if given:
        raise InputError(f"{given[0]} and [shaft_line] both give the torque; keep one of them", key=given[0])
    if case.engine:
        for name in ("speed", "bore", "rod_length", "reciprocating_mass"):
            needed(case.engine, "engine", name, "[shaft_line]")
        if not (case.engine.pressure or any(own.pressure for _, own in listed)):
            raise InputError(
                "[shaft_line] needs the cylinder pressure that drives it; add [engine.pressure]", key="shaft_line"
            )


def _at_load(own: OperatingPointSection, case: CaseData) -> OperatingPointSection:
    """A propeller's power goes with the cube of its speed. Any other load is driven at the rated speed."""
    if own.load is None:
        return own
    assert case.shaft_line and case.engine and case.engine.speed
    speed = case.engine.speed
    if own.load != 100 and any(mass.propeller_power for mass in mass_entries(case.shaft_line)[0]):
        speed = round((own.load / 100) ** (1 / 3) * speed, 2)
    return own.model_copy(update={"speed": speed})


def _is_own_point(case: CaseData, throw: Throw) -> bool:
    """Whether [loads] and [engine] give a whole operating point, and no listed point is that very one."""
    shared, engine = case.loads or LoadsSection(), case.engine
    assert engine is not None
    if engine.pressure:
        bending = None not in (engine.speed, engine.bore, engine.rod_length, engine.reciprocating_mass)
    else:
        on_web = shared.web_moment is not None or shared.web_force is not None
        bending = on_web and (throw.oil_bore is None or shared.oil_bore_moment is not None)
    repeated = any(
        not (own.misfiring or own.pressure or _present(own, _TORQUE_KEYS + _BENDING_KEYS))
        and _at_load(own, case).speed in (None, engine.speed)
        for own in case.operating_points
    )
    return bending and bool(case.shaft_line or _present(shared, _TORQUE_KEYS)) and not repeated


def unused_loads(case: CaseData, throw: Throw) -> list[str]:
    """The keys of loads that make no whole point, and that every listed point replaces with its own."""
    listed, shared = case.operating_points, case.loads or LoadsSection()
    if not listed or _is_own_point(case, throw):
        return []
    unused = []
    if all(_present(own, _TORQUE_KEYS) for own in listed):
        unused += [f"loads.{key}" for key in _present(shared, _TORQUE_KEYS)]
    if all(own.pressure or _present(own, _BENDING_KEYS) for own in listed):
        unused += [f"loads.{key}" for key in _present(shared, _BENDING_KEYS)]
    if curve := case.engine and case.engine.pressure:
        running = [own.pressure for own in listed if not _present(own, _BENDING_KEYS)]
        if not any(
            own is None or all(getattr(own, key) in (None, getattr(curve, key)) for key in _CURVE_KEYS)
            for own in running
        ):
            unused.append("engine.pressure")
    return unused


def _point(own: OperatingPointSection, key: str, name: str, case: CaseData, throw: Throw) -> OperatingPoint:
    shared, engine = case.loads or LoadsSection(), case.engine
    assert engine is not None
    source, source_key = (
        (own, key) if _present(own, _TORQUE_KEYS) or not _present(shared, _TORQUE_KEYS) else (shared, "loads")
    )
    torque = _FROM_LINE if case.shaft_line else _torque(source, source_key, engine, throw)
    bending: PressureLoads | GivenAmplitudes
    notes: tuple[Note, ...] = ()
    if given := _present(own, _BENDING_KEYS):
        if own.pressure:
            raise InputError.about(
                f"{key}.{given[0]}", f"and {key}.pressure both give the bending loads; keep one of them"
            )
        bending, notes = _given(own, key, throw)
    elif own.pressure or engine.pressure:
        bending = _running(own, key, engine, throw)
    else:
        bending, notes = _given(shared, "loads" if _present(shared, _BENDING_KEYS) else key, throw)
    if isinstance(bending, GivenAmplitudes) and throw.oil_bore and not (bending.oil_bore_moment or torque.amplitude):
        raise InputError(
            f"{key}: torque and oil_bore_moment are both 0, so the oil bore has no Q; give one of them",
            key=f"{key}.torque",
        )
    return OperatingPoint(name, own.misfiring, torque, bending, notes)


def _present(section: LoadsSection, keys: tuple[str, ...]) -> list[str]:
    return [key for key in keys if getattr(section, key) is not None]


def _running(own: OperatingPointSection, key: str, engine: EngineSection, throw: Throw) -> PressureLoads:
    options: dict[str, Any] = dict(engine.pressure or {}) | given(own.pressure)
    table_key = f"{key}.pressure" if own.pressure else "engine.pressure"
    for name in ("file", "firing_tdc"):
        if name not in options:
            raise InputError.about(
                f"{table_key}.{name}", "is missing; add it there, or in [engine.pressure] for all points"
            )
    return PressureLoads(
        build_mechanism(engine, throw, own.speed, f"{key}.speed"), pressure_curve(options, throw, table_key)
    )


def _given(loads: LoadsSection, key: str, throw: Throw) -> tuple[GivenAmplitudes, tuple[Note, ...]]:
    if loads.web_moment is None and loads.web_force is None:
        raise InputError.about(
            f"{key}.web_moment", f"is missing; give it or {key}.web_force, or a curve in [engine.pressure]"
        )
    if throw.oil_bore and loads.oil_bore_moment is None:
        raise InputError.about(f"{key}.oil_bore_moment", "is missing; a throw with an [oil_bore] needs it")
    for name, per_unit, unit, least in (
        ("web_moment", 1e3 / throw.web_modulus(), "N·m", _LEAST_IN_WEB),
        ("web_force", throw.lever() / throw.web_modulus(), "N", _LEAST_IN_WEB),
        ("oil_bore_moment", 1e3 / bending_modulus(throw.pin), "N·m", _NOMINAL_RANGE[0]),
    ):
        if value := getattr(loads, name):
            check_size(f"{key}.{name}", f"{key}.{name} = {value:g}", value * per_unit, unit, least)
    given = GivenAmplitudes(loads.web_moment, loads.web_force, loads.oil_bore_moment if throw.oil_bore else None, key)
    return agreed_amplitudes(given, throw)


def _torque(loads: LoadsSection, key: str, engine: EngineSection, throw: Throw) -> Torque:
    given = _present(loads, _TORQUE_KEYS)
    if given not in (["torque"], ["torque_max", "torque_min"], ["torque_table"]):
        fault = f"{key} has {' and '.join(given)}" if given else f"{key}.torque is missing"
        raise InputError(
            f"{fault}; give either torque (the amplitude), torque_max with torque_min, or torque_table",
            key=f"{key}.torque",
        )
    if loads.torque is not None:
        torque, what = Torque(loads.torque, loads.torque), f"{key}.torque = {loads.torque:g}"
    elif loads.torque_max is not None and loads.torque_min is not None:
        high, low = loads.torque_max, loads.torque_min
        if high < low:
            raise InputError.about(
                f"{key}.torque_max", f"= {high:g} must be at least {key}.torque_min = {low:g}; swap them"
            )
        torque = Torque((high - low) / 2, max(high, -low), mean=(high + low) / 2)
        what = f"the amplitude of {torque.amplitude:g} between {key}.torque_max and torque_min"
    else:
        torque = _tabled_torque(loads, f"{key}.torque_table", engine)
        what = f"the amplitude of {torque.amplitude:g} N·m from {key}.torque_table"
    if torque.amplitude:
        remedy = f"the unit that {key}.torque_table.unit names" if torque.record else "N·m"
        check_size(f"{key}.{given[0]}", what, 1e3 * torque.amplitude / polar_modulus(throw.pin), remedy)
    return torque


def _tabled_torque(loads: LoadsSection, key: str, engine: EngineSection) -> Torque:
    assert loads.torque_table is not None
    barred = loads.torque_table.barred_ranges
    for low, high in barred:
        if low >= high:
            raise InputError.about(
                f"{key}.barred_ranges", f"has [{low:g}, {high:g}]; write each range as [lower, upper] in rpm"
            )
    if barred:
        needed(engine, "engine", "speed", "the check of a barred range against the rated speed")
    record = torque_record(loads.torque_table, key)
    found = largest_outside(record.curve, barred)
    if found is None:
        raise InputError.about(
            f"{key}.barred_ranges", "leave none of the table's speeds; narrow them or extend the table"
        )
    return Torque(found[1], record.largest, found[0], record, barred)


def check_size(key: str, what: str, stress: float, unit: str, low: float = _NOMINAL_RANGE[0]) -> None:
    """Refuse a load whose nominal stress in MPa shows a mistake of its unit."""
    high = _NOMINAL_RANGE[1]
    if not low <= stress <= high:
        raise InputError(
            f"{what} gives a nominal stress of {stress:.3g} MPa, outside the plausible {low:g} to {high:g}; "
            f"give it in {unit}",
            key=key,
        )
