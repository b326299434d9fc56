"""From [stress_cycle] to what its evaluation needs, checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crankscf.case.build_loads import check_size
from crankscf.case.build_treatment import named_places
from crankscf.case.sections.treatment import CyclePlaceSection
from crankscf.errors import InputError
from crankscf.geometry.throw import Place, Throw, polar_modulus, shaft_at
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.scf.formulas import places
from crankscf.strength.fatigue import fatigue_strength, process_factors
from crankscf.strength.multiaxial import Limits, goodman_pulsating
from crankscf.tables.cache import cached_table
from crankscf.tables.history import TorqueHistory, read_history

if TYPE_CHECKING:
    from crankscf.case.model import Case


@dataclass(frozen=True, eq=False)
class StressCycleSettings:
    points: tuple[OperatingPoint, ...]
    """Those that may be evaluated; the one with the lowest Q is."""
    limits: dict[Place, Limits]
    history: TorqueHistory | None
    side: str | None
    """Whose torque the history is."""
    mean_torque: float | None


def build_stress_cycle(case: Case, throw: Throw, points: tuple[OperatingPoint, ...]) -> StressCycleSettings | None:
    section = case.stress_cycle
    if section is None:
        return None
    named_places(section, "stress_cycle", throw)
    running = tuple(point for point in points if isinstance(point.bending, PressureLoads))
    if not running:
        raise InputError("[stress_cycle] needs the forces over a cycle; add [engine.pressure] and loads.torque")
    names = ", ".join(repr(point.name) for point in running)
    if section.point is not None:
        running = tuple(point for point in running if point.name == section.point)
        if not running:
            remedy = f"give one of {names}" if case.operating_points else "leave it out"
            raise InputError(f"stress_cycle.point = {section.point!r} names no point with a pressure curve; {remedy}")
    history, per_torque = None, 1e3 / polar_modulus(throw.pin)
    if section.torque:
        running = tuple(point for point in running if point.name != "[loads]") or running
        if len(running) > 1:
            raise InputError(f"stress_cycle.point is missing; say to which of {names} the torque history belongs")
        if section.mean_torque is not None:
            raise InputError("stress_cycle.mean_torque and [stress_cycle.torque] both give the mean; keep one of them")
        options = {name: value for name, value in section.torque if name != "side"}
        history = cached_table(read_history, options | {"cycle": throw.cycle_degrees}, "stress_cycle.torque")
        largest = float(np.abs(history.torque).max())
        what = f"the torque of {largest:g} N·m in stress_cycle.torque"
        check_size(what, largest * per_torque, "the unit that stress_cycle.torque.unit names")
    elif section.mean_torque:
        check_size(f"stress_cycle.mean_torque = {section.mean_torque:g}", abs(section.mean_torque) * per_torque, "N·m")
    limits = {place: _limits(case, throw, place, getattr(section, place)) for place in places(throw)}
    return StressCycleSettings(
        running, limits, history, section.torque.side if section.torque else None, section.mean_torque
    )


def _limits(case: Case, throw: Throw, place: Place, given: CyclePlaceSection | None) -> Limits:
    """By default σ_DW of 1.7, and the modified Goodman line through it."""
    assert case.material is not None
    given, key, tensile = given or CyclePlaceSection(), f"stress_cycle.{place}", case.material.tensile_strength
    shaft, (k, bore_k) = shaft_at(throw, place), process_factors(case.material.process, case.material.approved_k)
    radius = max(shaft.radii)
    if place == "oil_bore" and throw.oil_bore:
        k, radius = bore_k, throw.oil_bore.diameter / 2
    limit = given.fatigue_limit or fatigue_strength(tensile, k, shaft.diameter, radius)
    for name, value in (("fatigue_limit", limit), ("residual_stress", given.residual_stress)):
        if abs(value) >= tensile:
            raise InputError(
                f"{key}.{name} = {value:g} must be smaller in size than material.tensile_strength = {tensile:g}; "
                "correct one of them"
            )
    pulsating = given.pulsating_limit or goodman_pulsating(limit, tensile)
    if not limit / 2 < pulsating <= limit:
        raise InputError(
            f"{key}.pulsating_limit = {pulsating:g} must lie above {limit / 2:.4g} and at most at the fatigue limit of "
            f"{limit:.4g}; give the amplitude at R = 0, not the range"
        )
    return Limits(tensile, limit, pulsating, given.residual_stress)
