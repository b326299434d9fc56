"""An operating point's curves, cut down to what a plot can show."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from crankscf.design.design import Design
from crankscf.echo import GoverningRow, TableEcho
from crankscf.loadcases.beam import Ends, Outlet, amplitude, outlet_moment, outlets, web_force
from crankscf.loadcases.engine import Array, Mechanism, PressureCycle, crank_angles, mean_indicated_pressure, rod_forces
from crankscf.loadcases.operating_point import PressureLoads, Torque
from crankscf.results.records import CycleLoads, PointResult, TorqueTable
from crankscf.stage4_assess.fatigue_check import FatigueCheck, amplitudes

_POINTS = 360


def with_curves(check: FatigueCheck) -> tuple[PointResult, ...]:
    """The check's points, each with its torque table and with the cycle that loads its weakest place most."""
    throw, levers, results = check.design.throw, tuple(web.lever for web in check.factors.webs), []
    for point, untreated, result in zip(check.design.points, check.untreated, check.points, strict=True):
        result = replace(result, torque_table=_torque_table(point.torque))
        if isinstance(running := point.bending, PressureLoads):
            worst, web = amplitudes(running, throw), untreated.worst.web
            index = worst.web_cycle[web - 1] if web else worst.oil_bore_cycle
            cycle = _cycle_loads(running.mechanism, running.curve.cycles, index, throw.ends, levers, outlets(throw))
            result = replace(result, speed=running.mechanism.speed, cycle=cycle)
        results.append(result)
    return tuple(results)


def with_governing_peaks(design: Design, results: tuple[PointResult, ...]) -> tuple[TableEcho, ...]:
    """The tables that were read. A pressure curve shows the cycle that governs, at its point of the lowest Q."""
    peaks: dict[str, GoverningRow] = {}
    for point, result in sorted(zip(design.points, results, strict=True), key=lambda pair: pair[1].worst.q):
        if isinstance(point.bending, PressureLoads) and result.cycle:
            peaks.setdefault(point.bending.curve.echo.key, point.bending.curve.peaks[result.cycle.number - 1])
    return tuple(replace(echo, governing=peaks.get(echo.key, echo.governing)) for echo in design.provenance.tables)


@lru_cache(maxsize=32)
def _cycle_loads(
    mechanism: Mechanism,
    cycles: tuple[PressureCycle, ...],
    index: int,
    ends: Ends,
    levers: tuple[float, ...],
    bore: tuple[Outlet, ...],
) -> CycleLoads:
    """One cycle's loads on the webs that have these levers L1, and on the more heavily loaded outlet."""
    rods = rod_forces(mechanism, cycles[index])
    forces = [web_force(rods, ends, 1), web_force(rods, ends, 2)][: len(levers)]
    moment = max((outlet_moment(rods, ends, outlet) for outlet in bore), key=amplitude, default=None)
    curves = [rods[0].pressure, *forces, *([] if moment is None else [moment])]
    extremes = [int(pick(curve)) for curve in curves for pick in (np.argmin, np.argmax)]
    size = len(rods[0].pressure)
    kept = sorted({*range(0, size, size // _POINTS), *extremes})

    def thinned(curve: Array) -> tuple[float, ...]:
        return tuple(curve[kept].round(3).tolist())

    return CycleLoads(
        count=len(cycles),
        number=index + 1,
        max_pressure=float(cycles[index].pressure.max()),
        mean_pressure=mean_indicated_pressure(rods[0]),
        mean_torque=float(sum(rod.tangential.mean() for rod in rods)) * mechanism.crank_radius / 1e3,
        angle=thinned(crank_angles(mechanism)),
        pressure=thinned(rods[0].pressure),
        radial=tuple(thinned(rod.radial) for rod in rods),
        tangential=tuple(thinned(rod.tangential) for rod in rods),
        web_force=tuple(map(thinned, forces)),
        web_moment=tuple(thinned(force * lever / 1e3) for force, lever in zip(forces, levers, strict=True)),
        oil_bore_moment=None if moment is None else thinned(moment),
    )


def _torque_table(torque: Torque) -> TorqueTable | None:
    """A long table keeps the highest row of each stretch, so that no resonance is lost."""
    if torque.record is None or torque.speed is None:
        return None
    speed, size = torque.record.curve.speed, torque.record.curve.amplitude
    stretch = math.ceil(len(speed) / _POINTS)
    padded = np.append(size, np.full(-len(size) % stretch, -1.0)).reshape(-1, stretch)
    kept = padded.argmax(axis=1) + stretch * np.arange(len(padded))
    return TorqueTable(tuple(speed[kept].tolist()), tuple(size[kept].tolist()), torque.barred_ranges, torque.speed)
