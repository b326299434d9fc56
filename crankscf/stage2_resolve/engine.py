"""From a case's [engine] to its running gear and its tables."""

from __future__ import annotations

import math
from typing import Any

from crankscf.case.engine import EngineSection, VeeSection
from crankscf.case.parse import needed
from crankscf.case.tables import TorqueTableSection
from crankscf.errors import InputError
from crankscf.geometry.mass import DENSITY
from crankscf.geometry.throw import Throw
from crankscf.loadcases.engine import Link, Mechanism, PressureCurve
from crankscf.loadcases.torque import TorqueRecord
from crankscf.tables.cache import cached_table

_LINK_KEYS = ("link_radius", "link_length", "link_angle", "link_reciprocating_mass")
_FASTEST_PISTON = 35.0
"""Mean piston speed, m/s."""


def firing_interval(engine: EngineSection) -> float | None:
    """By how much a V engine's second cylinder fires after the first; None for an in-line engine."""
    if engine.vee is None:
        return None
    bank, interval = engine.vee.bank_angle, engine.vee.firing_interval
    possible = sorted({bank, 360 - bank} | (set() if engine.cycle == "two-stroke" else {360 + bank, 720 - bank}))
    if interval is None and engine.cycle == "two-stroke":
        return bank
    if interval is None or not any(math.isclose(interval, value, abs_tol=0.05) for value in possible):
        fault = "is missing" if interval is None else f"= {interval:g} is impossible"
        raise InputError.about(
            "engine.vee.firing_interval",
            f"{fault}: two cylinders on one pin with bank_angle = {bank:g} fire "
            f"{' or '.join(f'{value:g}' for value in possible)} degrees apart; give one of these",
            choices=tuple(possible),
        )
    return interval


def check_rods(engine: EngineSection, throw: Throw) -> None:
    vee = engine.vee
    if vee is None:
        return
    firing_interval(engine)
    if vee.rods == "side-by-side" and not throw.rod_offset:
        raise InputError.about(
            "engine.vee.rods", "= \"side-by-side\" needs throw.rod_offset, from the pin's middle to each rod's centre"
        )
    for key in _LINK_KEYS:
        if vee.rods != "articulated" and getattr(vee, key) is not None:
            raise InputError.about(f"engine.vee.{key}", 'is for rods = "articulated"; leave it out')


def build_mechanism(engine: EngineSection, throw: Throw, speed: float | None, speed_key: str) -> Mechanism:
    """The running gear at ``speed``, or at the engine's own."""
    purpose = "a pressure curve"
    bore, rod, mass = (needed(engine, "engine", key, purpose) for key in ("bore", "rod_length", "reciprocating_mass"))
    if speed is None:
        speed, speed_key = needed(engine, "engine", "speed", purpose), "engine.speed"
    if not 1.5 * throw.crank_radius <= rod <= 15 * throw.crank_radius:
        raise InputError.about(
            "engine.rod_length",
            f"= {rod:g} must be 1.5 to 15 times throw.crank_radius = {throw.crank_radius:g}; "
            "give it in mm between the rod's two centres",
        )
    if (piston_speed := throw.crank_radius * speed / 15e3) > _FASTEST_PISTON:
        raise InputError.about(
            speed_key,
            f"= {speed:g} gives a mean piston speed of {piston_speed:.0f} m/s, above the limit of "
            f"{_FASTEST_PISTON:g}; give it in rpm, and throw.crank_radius as half the stroke",
        )
    _check_mass("engine.reciprocating_mass", mass, bore)
    _check_mass("engine.vee.link_reciprocating_mass", engine.vee.link_reciprocating_mass if engine.vee else None, bore)
    vee, interval = engine.vee, firing_interval(engine) or 0.0
    positions = [throw.rod_offset]
    if vee:
        positions.append(-throw.rod_offset if vee.rods == "side-by-side" else throw.rod_offset)
    link = _link(vee, throw, rod, mass, interval) if vee and vee.rods == "articulated" else None
    return Mechanism(
        throw.two_stroke,
        throw.crank_radius,
        bore,
        rod,
        speed,
        mass,
        engine.rotating_mass,
        tuple(positions),
        interval,
        link,
    )


def _check_mass(key: str, mass: float | None, bore: float) -> None:
    """Running gear weighs of the order of a steel cube of the bore; grams or tonnes fall far from that."""
    cube = DENSITY * bore**3
    if mass and not cube / 50 <= mass <= 30 * cube:
        raise InputError.about(
            key,
            f"= {mass:g} must be 0 or lie between {cube / 50:.3g} and {30 * cube:.0f} for "
            f"engine.bore = {bore:g}; give it in kg",
        )


def _link(vee: VeeSection, throw: Throw, rod: float, mass: float, interval: float) -> Link:
    radius, length = (needed(vee, "engine.vee", key, "an articulated rod") for key in _LINK_KEYS[:2])
    angle = vee.bank_angle if vee.link_angle is None else vee.link_angle
    if not throw.pin.diameter / 2 < radius < rod:
        raise InputError.about(
            "engine.vee.link_radius",
            f"= {radius:g} must lie between the pin's radius of {throw.pin.diameter / 2:g} "
            f"and engine.rod_length = {rod:g}",
        )
    swing = min(math.pi / 2, math.asin(throw.crank_radius / rod) + math.radians(abs(angle - vee.bank_angle)))
    if length < (least := 1.05 * (throw.crank_radius + radius * math.sin(swing))):
        raise InputError.about(
            "engine.vee.link_length", f"= {length:g} must be at least {least:.4g}, or the rod would jam"
        )
    # The link pin lies on the side of its own bank, whether that follows the master's or leads it.
    sense = 1 if interval % 360 <= 180.05 else -1
    return Link(
        radius, sense * angle, length, mass if vee.link_reciprocating_mass is None else vee.link_reciprocating_mass
    )


def pressure_curve(options: dict[str, Any], throw: Throw, key: str) -> PressureCurve:
    """``options`` are the keys of a pressure section."""
    from crankscf.tables.pressure import read_pressure  # noqa: PLC0415 (only with a table)

    return cached_table(read_pressure, options | {"cycle": throw.cycle_degrees}, key)


def torque_record(section: TorqueTableSection, key: str) -> TorqueRecord:
    from crankscf.tables.torque import read_torque  # noqa: PLC0415 (only with a table)

    return cached_table(read_torque, {name: value for name, value in section if name != "barred_ranges"}, key)
