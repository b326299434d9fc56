"""Warnings where two sections of a case say different things. ``case.agreement`` refuses the plain contradictions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache

from crankscf.case.agreement import DIFFERENCE
from crankscf.case.build_checks import curve_pressures
from crankscf.case.model import Case, resolve
from crankscf.notes import Note
from crankscf.results.records import Record
from crankscf.strength.terms import INDUCTION, NITRIDING

SMALL_STRESS = 2.0
"""MPa. A load with a lower nominal stress would be one that a shaft can meet if it were 1000 times as large."""
LEAST_FORCE_SHARE = 0.6
"""Of a quarter of the peak gas force, which is the web's force amplitude without inertia."""
LEAST_TORQUE_SHARE = 0.4
"""Of the amplitude of the throw's own torque: a half, less an allowance for the throw's inertia."""
USUAL_LAYERS = {INDUCTION: ("surface_hardness", 900.0), NITRIDING: ("depth", 1.5)}
"""The most that a process gives in steel, in HV or mm."""
STRENGTH_PER_HV = 4.0
"""MPa. Steel has about 3.2, so a tensile strength above this contradicts the hardness."""
THICKEST_PIN = {"four-stroke": 1.1, "two-stroke": 1.6}
"""Over the cylinder's bore. A bore that is typed too small lowers the gas force by its square."""


def disagreements(case: Case, result: Record) -> Iterator[Note]:
    for point in resolve(case).points:
        yield from point.notes
    yield from _small_loads(result)
    if not case.shaft_line:  # Its torque is the engine's own, with the mean.
        yield from _torque_of_throw(result)
        yield from _mean_torque(case, result)
    yield from _torques(case, result)
    yield from _pressures(case, result)
    yield from _treatments(case)
    engine, pin = case.engine, result.throw.pin.diameter
    if engine and engine.bore and pin > THICKEST_PIN[engine.cycle] * engine.bore:
        yield Note.review("cylinder_small", bore=engine.bore, pin=pin)
    if case.shrink_fit and case.material:
        highest = max(case.shrink_fit.web_yield_strength, case.shrink_fit.journal_yield_strength)
        if highest > case.material.tensile_strength:
            yield Note.review("yield_above_tensile", highest=highest, tensile=case.material.tensile_strength)


def _small_loads(result: Record) -> Iterator[Note]:
    for point in result.operating_points:
        pin = point.assessments[0]
        for load, stress in (("load_bending", pin.nominal_bending), ("load_torque", pin.nominal_torsion)):
            if 0 < stress < SMALL_STRESS:
                yield Note.review("load_small", load=load, stress=stress)
    pins = [point.assessments[0] for point in result.operating_points]
    if pins and not any(pin.nominal_bending for pin in pins):
        yield Note.not_checked("load_zero", load="load_bending")
    if pins and not any(pin.nominal_torsion for pin in pins):
        yield Note.not_checked("load_zero", load="load_torque")


def _torque_of_throw(result: Record) -> Iterator[Note]:
    """The torques on a throw's two sides differ by its own, so one of them has at least half its amplitude."""
    cycles = [point.cycle for point in result.operating_points if point.cycle]
    if not cycles or not (given := max(point.loads[0].torque for point in result.operating_points)):
        return
    own = min(_swing(cycle.tangential) for cycle in cycles) * result.throw.crank_radius / 1e3
    if given < LEAST_TORQUE_SHARE * own:
        yield Note.review("torque_below_throw", given=given, own=own)


@lru_cache(maxsize=32)
def _swing(forces: tuple[tuple[float, ...], ...]) -> float:
    """The amplitude of their sum."""
    summed = list(map(sum, zip(*forces, strict=True)))
    return (max(summed) - min(summed)) / 2


def _torques(case: Case, result: Record) -> Iterator[Note]:
    if case.shrink_fit and result.shrink_fit and result.shrink_fit.max_torque > case.shrink_fit.max_torque:
        yield Note.remark("fit_torque_low", given=case.shrink_fit.max_torque, largest=result.shrink_fit.max_torque)
    resolved = resolve(case)
    if resolved.cycle_settings and (history := resolved.cycle_settings.history):
        amplitude = float(history.torque.max() - history.torque.min()) / 2
        rule = max(point.torque.amplitude for point in resolved.points)
        if amplitude > DIFFERENCE * rule:
            yield Note.review("history_above_torque", history=amplitude, rule=rule)


def _mean_torque(case: Case, result: Record) -> Iterator[Note]:
    """The last fit carries the mean torque of all cylinders, with that speed's amplitude on top of it."""
    cylinders = case.scantlings.cylinders if case.scantlings else None
    if not (result.shrink_fit and cylinders):
        return
    for point, assessed in zip(resolve(case).points, result.operating_points, strict=True):
        if assessed.cycle is None or assessed.speed is None:
            continue
        amplitude = point.torque.amplitude
        if point.torque.record:
            import numpy as np

            curve = point.torque.record.curve
            amplitude = float(np.interp(assessed.speed, curve.speed, curve.amplitude))
        mean = assessed.cycle.mean_torque * cylinders / len(assessed.cycle.radial)
        if mean + amplitude > DIFFERENCE * result.shrink_fit.max_torque:
            yield Note.review("fit_without_mean", used=result.shrink_fit.max_torque, mean=mean, amplitude=amplitude)


def _pressures(case: Case, result: Record) -> Iterator[Note]:
    if not (case.scantlings and result.scantlings):
        return
    duty = result.scantlings.duty
    for name in ("max_pressure", "mean_pressure"):
        if (given := getattr(case.scantlings, name)) is not None and given < getattr(duty, name):
            yield Note.remark("pressure_raised", key=f"scantlings.{name}", given=given, used=getattr(duty, name))
    if not result.q:
        return
    peaks = [point.cycle.max_pressure for point in result.operating_points if point.cycle]
    if len(peaks) == len(result.operating_points):
        peak = curve_pressures(case, result.throw)[0] or max(peaks)
        if duty.max_pressure > DIFFERENCE * peak:
            yield Note.review("curves_below_peak", given=duty.max_pressure, peak=peak)
        return
    force = max(loads.web_force for point in result.operating_points for loads in point.loads)
    by_gas = duty.max_pressure * math.pi / 4 * duty.cylinder_bore**2 / 4
    if force < LEAST_FORCE_SHARE * by_gas:
        yield Note.review("web_force_below_peak", given=duty.max_pressure, force=force, by_gas=by_gas)


def _treatments(case: Case) -> Iterator[Note]:
    found = {treatment.place: treatment for treatment in resolve(case).treatments}
    pin, bore = found.get("pin_fillet"), found.get("oil_bore")
    if pin and bore:
        if {pin.process, bore.process} == {INDUCTION, NITRIDING}:
            yield Note.review("pin_processes_differ")
        elif pin.max_depth and bore.depth and bore.depth > pin.max_depth:
            yield Note.review("bore_layer_deeper", depth=bore.depth, deepest=pin.max_depth)
    for treatment in found.values():
        assert case.material is not None
        name, most = USUAL_LAYERS.get(treatment.process or "", ("depth", math.inf))
        if (value := getattr(treatment, name) or 0.0) > most:
            yield Note.review("layer_unusual", key=f"treatment.{treatment.place}.{name}", value=value, most=most)
        tensile, core = case.material.tensile_strength, treatment.core_hardness
        if core and tensile > STRENGTH_PER_HV * core:
            yield Note.review("core_softer", place=treatment.place, hardness=core, tensile=tensile)
