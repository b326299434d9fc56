"""From [scantlings] to the engine's duty, which the guidance D2.3 sizes a shaft for."""

from __future__ import annotations

from crankscf.case.checks import ScantlingsSection
from crankscf.case.engine import EngineSection
from crankscf.case.model import CaseData
from crankscf.case.parse import needed
from crankscf.errors import InputError
from crankscf.geometry.throw import Throw
from crankscf.loadcases.engine import mean_indicated_pressure, rod_forces
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.notes import Note
from crankscf.stage2_resolve.engine import build_mechanism, firing_interval, pressure_curve
from crankscf.stage2_resolve.given_amplitudes import CONTRADICTION, DIFFERENCE
from crankscf.strength.engine_constants import engine_constants
from crankscf.strength.scantlings import Duty, manufacture_factor, material_factor


def build_duty(case: CaseData, throw: Throw, points: tuple[OperatingPoint, ...]) -> tuple[Duty | None, list[Note]]:
    section, purpose = case.scantlings, "[scantlings]"
    if section is None:
        return None, []
    bore = needed(case.engine, "engine", "bore", purpose)
    strength = needed(case.material, "material", "tensile_strength", purpose)
    assert case.engine is not None
    if strength < 400:
        raise InputError.about(
            "material.tensile_strength", f"= {strength:g} is below the 400 MPa from which D2.3.1-2 gives K_m"
        )
    if section.special_forging and section.surface_gain:
        raise InputError.about(
            "scantlings.special_forging", "and scantlings.surface_gain are alternatives in K_s; give one"
        )
    constants, of_curves = _constants(section, case.engine, throw), _curve_pressures(case.engine, throw, points)
    duty = Duty.of(
        throw,
        constants,
        _pressures(section, case.engine, throw, *of_curves),
        bore,
        material_factor(strength, section.steel),
        manufacture_factor(section.special_forging, section.surface_gain),
    )
    notes = [
        Note.remark("pressure_raised", key=f"scantlings.{name}", given=given, used=getattr(duty, name))
        for name in ("max_pressure", "mean_pressure")
        if (given := getattr(section, name)) is not None and given < getattr(duty, name)
    ]
    all_running = points and all(isinstance(point.bending, PressureLoads) for point in points)
    if all_running and (peak := of_curves[0]) and duty.max_pressure > DIFFERENCE * peak:
        notes.append(Note.review("curves_below_peak", given=duty.max_pressure, peak=peak))
    return duty, notes


def _constants(section: ScantlingsSection, engine: EngineSection, throw: Throw) -> tuple[float, float]:
    if section.constant_a is not None and section.constant_b is not None:
        return section.constant_a, section.constant_b
    if section.constant_a is not None or section.constant_b is not None:
        raise InputError.about("scantlings.constant_a", "and scantlings.constant_b go together; give both or neither")
    cylinders = needed(section, "scantlings", "cylinders", "the table of A and B")
    tabled = engine.vee is None or engine.vee.rods == "side-by-side"
    constants = engine_constants(throw.two_stroke, cylinders, firing_interval(engine)) if tabled else None
    if constants is None:
        raise InputError(
            f"the tables of D2.3.1-2 have no A and B for this engine with scantlings.cylinders = {cylinders}: "
            "they list 1 to 12 in line, and 6 to 20 in a V of 45, 60 or 90 degrees with rods side by side; "
            "give scantlings.constant_a and constant_b as agreed with the society",
            key="scantlings.constant_a",
        )
    return constants


def _pressures(
    section: ScantlingsSection, engine: EngineSection, throw: Throw, peak: float | None, mean: float | None
) -> tuple[float, float]:
    """P_max and P_mi: the highest of those given and those of any cycle of the case's curves."""
    for name, found in (("max_pressure", peak), ("mean_pressure", mean)):
        if found is None and getattr(section, name) is None:
            if engine.pressure:
                build_mechanism(engine, throw, None, "engine.speed")  # It names the key that is missing.
            raise InputError.about(f"scantlings.{name}", "is missing; give it, or a curve in [engine.pressure]")
    if section.max_pressure and peak and section.max_pressure >= CONTRADICTION * peak:
        raise InputError.about(
            "scantlings.max_pressure",
            f"= {section.max_pressure:g} contradicts the pressure curves, which reach only "
            f"{peak:.3g} MPa. It must be under {CONTRADICTION:g} times that; check the curve's unit, or add the curve "
            "at full load",
        )
    if section.mean_pressure is None and mean is not None and mean < 0.4:
        raise InputError(
            f"the pressure curves have a mean indicated pressure of {mean:.2f} MPa, under the 0.4 of any engine at "
            "full load; check their firing_tdc, or give scantlings.mean_pressure",
            key="scantlings.mean_pressure",
        )
    return max(section.max_pressure or 0.0, peak or 0.0), max(section.mean_pressure or 0.0, mean or 0.0)


def _curve_pressures(
    engine: EngineSection, throw: Throw, points: tuple[OperatingPoint, ...]
) -> tuple[float | None, float | None]:
    """The highest peak and mean indicated pressure of the case's curves; None for what they do not show."""
    running = [point.bending for point in points if isinstance(point.bending, PressureLoads)]
    curves = [loads.curve for loads in running]
    mechanism = running[0].mechanism if running else None
    if engine.pressure:
        curves.append(pressure_curve(dict(engine.pressure), throw, "engine.pressure"))
        if mechanism is None and None not in (engine.rod_length, engine.reciprocating_mass, engine.speed):
            mechanism = build_mechanism(engine, throw, None, "engine.speed")
    cycles = [cycle for curve in dict.fromkeys(curves) for cycle in curve.cycles]
    peak = max((float(cycle.pressure.max()) for cycle in cycles), default=None)
    if mechanism is None:
        return peak, None
    return peak, max(mean_indicated_pressure(rod_forces(mechanism, cycle)[0]) for cycle in cycles)
