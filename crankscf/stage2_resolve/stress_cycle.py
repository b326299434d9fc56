"""From [stress_cycle] to what its evaluation needs, checked."""

from __future__ import annotations

import numpy as np

from crankscf.case.model import CaseData
from crankscf.case.treatment import CyclePlaceSection
from crankscf.design.stress_cycle import CycleSettings
from crankscf.errors import InputError
from crankscf.geometry.throw import Place, Throw, polar_modulus, shaft_at
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.scf.formulas import places
from crankscf.stage2_resolve.loads import SHARED_POINT, check_size
from crankscf.stage2_resolve.treatment import named_places
from crankscf.strength.fatigue import fatigue_strength, process_factors
from crankscf.strength.multiaxial import Limits, goodman_pulsating
from crankscf.tables.cache import cached_table
from crankscf.tables.history import read_history


def build_stress_cycle(case: CaseData, throw: Throw, points: tuple[OperatingPoint, ...]) -> CycleSettings:
    section = case.stress_cycle
    assert section is not None
    named_places(section, "stress_cycle", throw)
    running = tuple(point for point in points if isinstance(point.bending, PressureLoads))
    if not running:
        raise InputError(
            "[stress_cycle] needs the forces over a cycle; add [engine.pressure] and loads.torque", key="stress_cycle"
        )
    choices = tuple(point.name for point in running if point.name)
    names = ", ".join(map(repr, choices))
    if section.point is not None:
        running = tuple(point for point in running if point.name == section.point)
        if not running:
            remedy = f"give one of {names}" if case.operating_points else "leave it out"
            raise InputError.about(
                "stress_cycle.point",
                f"= {section.point!r} names no point with a pressure curve; {remedy}",
                choices=choices or None,
            )
    history, per_torque = None, 1e3 / polar_modulus(throw.pin)
    if section.torque:
        running = tuple(point for point in running if point.name != SHARED_POINT) or running
        if len(running) > 1:
            raise InputError.about(
                "stress_cycle.point", f"is missing; say to which of {names} the torque history belongs"
            )
        if section.mean_torque is not None:
            raise InputError.about(
                "stress_cycle.mean_torque", "and [stress_cycle.torque] both give the mean; keep one of them"
            )
        options = {name: value for name, value in section.torque if name != "side"}
        history = cached_table(read_history, options | {"cycle": throw.cycle_degrees}, "stress_cycle.torque")
        largest = float(np.abs(history.torque).max())
        what = f"the torque of {largest:g} N·m in stress_cycle.torque"
        check_size("stress_cycle.torque", what, largest * per_torque, "the unit that stress_cycle.torque.unit names")
    elif section.mean_torque:
        check_size(
            "stress_cycle.mean_torque",
            f"stress_cycle.mean_torque = {section.mean_torque:g}",
            abs(section.mean_torque) * per_torque,
            "N·m",
        )
    limits = {place: _limits(case, throw, place, getattr(section, place)) for place in places(throw)}
    untreated = tuple(place for place in limits if not getattr(getattr(section, place), "fatigue_limit", None))
    side = section.torque.side if section.torque else None
    return CycleSettings(tuple(point.name for point in running), limits, history, side, section.mean_torque, untreated)


def _limits(case: CaseData, throw: Throw, place: Place, given: CyclePlaceSection | None) -> Limits:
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
            raise InputError.about(
                f"{key}.{name}",
                f"= {value:g} must be smaller in size than material.tensile_strength = {tensile:g}; "
                "correct one of them",
            )
    pulsating = given.pulsating_limit or goodman_pulsating(limit, tensile)
    if not limit / 2 < pulsating <= limit:
        raise InputError.about(
            f"{key}.pulsating_limit",
            f"= {pulsating:g} must lie above {limit / 2:.4g} and at most at the fatigue limit of "
            f"{limit:.4g}; give the amplitude at R = 0, not the range",
        )
    return Limits(tensile, limit, pulsating, given.residual_stress)
