"""From a case's [factors], [shrink_fit] and [scantlings] to the values that their checks take."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

from crankscf.case.agreement import check_peak_pressure
from crankscf.case.build_engine import build_mechanism, firing_interval, pressure_curve
from crankscf.case.build_loads import check_size, operating_points
from crankscf.case.sections.service import EngineSection, ScantlingsSection
from crankscf.case.validators import needed
from crankscf.errors import InputError
from crankscf.geometry.throw import Throw, WebNumber, polar_modulus
from crankscf.geometry.web_outline import polygon, web_loops
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.scf.formulas import FACTORS, places
from crankscf.strength.engine_constants import engine_constants
from crankscf.strength.scantlings import Duty, manufacture_factor, material_factor
from crankscf.strength.shrinkfit import ShrinkFit

if TYPE_CHECKING:
    from crankscf.case.model import Case


def given_factors(case: Case) -> dict[str, float]:
    return {name: value for name, value in case.factors or () if value is not None}


def check_given_factors(case: Case, throw: Throw) -> None:
    given = given_factors(case)
    for name in given:
        if not any(name in FACTORS[place] for place in places(throw)):
            lacking = "has no [oil_bore]" if name in FACTORS["oil_bore"] else "is semi-built and has no journal fillet"
            raise InputError(f"factors.{name} does not apply: this throw {lacking}; leave it out")
    journal = given.keys() & {"beta_B", "beta_Q", "beta_BQ"}
    if journal not in (set(), {"beta_B", "beta_Q"}, {"beta_BQ"}):
        raise InputError(
            f"[factors] has {' and '.join(sorted(journal))}; give either beta_B with beta_Q, or beta_BQ alone, "
            "since factors from different sources do not add up to the journal fillet's stress"
        )


def build_fit(case: Case, throw: Throw) -> ShrinkFit | None:
    section = case.shrink_fit
    if section is None:
        if throw.semi_built and case.scantlings:
            raise InputError("the section [shrink_fit] is missing; a semi-built throw's [scantlings] need it (D2.3.2)")
        return None
    if not throw.semi_built:
        raise InputError('[shrink_fit] is for throw.construction = "semi-built"; set that, or leave the section out')
    values = dict(section)
    single = values.pop("interference")
    ends = [values["interference_min"], values["interference_max"]]
    if ends.count(None) != (0 if single is None else 2):
        raise InputError("[shrink_fit] needs either interference, or interference_min with interference_max")
    if single is not None:
        values |= {"interference_min": single, "interference_max": single}
    room = 2 * min(_edge_distance(throw, 1), _edge_distance(throw, 2))
    fit = ShrinkFit(**values | {"web_diameter": section.web_diameter or room})
    _check_fit(fit, throw, None if throw.cad else room)
    return fit


def _edge_distance(throw: Throw, web: WebNumber) -> float:
    """From the journal's axis to the nearest point of a web's outline."""
    points = [complex(*point) for point in polygon(web_loops(throw, web)[0])]
    shares = ((p, q, (-p / (q - p)).real) for p, q in pairwise([*points, points[0]]))
    return min(abs(p + min(1.0, max(0.0, share)) * (q - p)) for p, q, share in shares)


def _check_fit(fit: ShrinkFit, throw: Throw, room: float | None) -> None:
    if fit.interference_min > fit.interference_max:
        raise InputError(
            f"shrink_fit.interference_min = {fit.interference_min:g} must be at most "
            f"shrink_fit.interference_max = {fit.interference_max:g}; swap them"
        )
    if not throw.journal.bore < fit.diameter < fit.web_diameter:
        raise InputError(
            f"shrink_fit.diameter = {fit.diameter:g} must lie between journal.bore = {throw.journal.bore:g} and the "
            f"web's diameter round the fit, shrink_fit.web_diameter = {fit.web_diameter:g}"
        )
    if room is not None and fit.web_diameter > 1.001 * room:
        raise InputError(
            f"shrink_fit.web_diameter = {fit.web_diameter:g} must be at most {room:.5g}, twice the distance from the "
            "journal's axis to the web's outline (1.9.1); leave it out, or correct web.width and web.below_journal"
        )
    if fit.length > (longest := (throw.bearing_span - throw.pin_length) / 2):
        raise InputError(f"shrink_fit.length = {fit.length:g} must be less than the {longest:g} mm beside the pin")
    check_size(f"shrink_fit.max_torque = {fit.max_torque:g}", 1e3 * fit.max_torque / polar_modulus(throw.pin), "N·m")


def build_duty(case: Case, throw: Throw) -> Duty | None:
    section, purpose = case.scantlings, "[scantlings]"
    if section is None:
        return None
    bore = needed(case.engine, "engine", "bore", purpose)
    strength = needed(case.material, "material", "tensile_strength", purpose)
    assert case.engine is not None
    if strength < 400:
        raise InputError(f"material.tensile_strength = {strength:g} is below the 400 MPa from which D2.3.1-2 gives K_m")
    if section.special_forging and section.surface_gain:
        raise InputError("scantlings.special_forging and scantlings.surface_gain are alternatives in K_s; give one")
    return Duty.of(
        throw,
        _constants(section, case.engine, throw),
        _pressures(section, case, throw),
        bore,
        material_factor(strength, section.steel),
        manufacture_factor(section.special_forging, section.surface_gain),
    )


def _constants(section: ScantlingsSection, engine: EngineSection, throw: Throw) -> tuple[float, float]:
    if section.constant_a is not None and section.constant_b is not None:
        return section.constant_a, section.constant_b
    if section.constant_a is not None or section.constant_b is not None:
        raise InputError("scantlings.constant_a and scantlings.constant_b go together; give both or neither")
    cylinders = needed(section, "scantlings", "cylinders", "the table of A and B")
    tabled = engine.vee is None or engine.vee.rods == "side-by-side"
    constants = engine_constants(throw.two_stroke, cylinders, firing_interval(engine)) if tabled else None
    if constants is None:
        raise InputError(
            f"the tables of D2.3.1-2 have no A and B for this engine with scantlings.cylinders = {cylinders}: "
            "they list 1 to 12 in line, and 6 to 20 in a V of 45, 60 or 90 degrees with rods side by side; "
            "give scantlings.constant_a and constant_b as agreed with the society"
        )
    return constants


def _pressures(section: ScantlingsSection, case: Case, throw: Throw) -> tuple[float, float]:
    """P_max and P_mi: the highest of those given and those of any cycle of the case's curves."""
    peak, mean = curve_pressures(case, throw)
    for name, found in (("max_pressure", peak), ("mean_pressure", mean)):
        if found is None and getattr(section, name) is None:
            if case.engine and case.engine.pressure:
                build_mechanism(case.engine, throw, None, "engine.speed")  # It names the key that is missing.
            raise InputError(f"scantlings.{name} is missing; give it, or a curve in [engine.pressure]")
    if section.max_pressure and peak:
        check_peak_pressure(section.max_pressure, peak)
    if section.mean_pressure is None and mean is not None and mean < 0.4:
        raise InputError(
            f"the pressure curves have a mean indicated pressure of {mean:.2f} MPa, under the 0.4 of any engine at "
            "full load; check their firing_tdc, or give scantlings.mean_pressure"
        )
    return max(section.max_pressure or 0.0, peak or 0.0), max(section.mean_pressure or 0.0, mean or 0.0)


def curve_pressures(case: Case, throw: Throw) -> tuple[float | None, float | None]:
    """The highest peak and mean indicated pressure of the case's curves; None for what they do not show."""
    engine = case.engine
    running = [point.bending for point in operating_points(case, throw) if isinstance(point.bending, PressureLoads)]
    curves = [loads.curve for loads in running]
    mechanism = running[0].mechanism if running else None
    if engine and engine.pressure:
        curves.append(pressure_curve(dict(engine.pressure), throw, "engine.pressure"))
        if mechanism is None and None not in (engine.rod_length, engine.reciprocating_mass, engine.speed):
            mechanism = build_mechanism(engine, throw, None, "engine.speed")
    cycles = [cycle for curve in dict.fromkeys(curves) for cycle in curve.cycles]
    peak = max((float(cycle.pressure.max()) for cycle in cycles), default=None)
    if mechanism is None:
        return peak, None
    from crankscf.loadcases.engine import mean_indicated_pressure, rod_forces

    return peak, max(mean_indicated_pressure(rod_forces(mechanism, cycle)[0]) for cycle in cycles)
