"""The speeds at which a throw is bent most. Inertia takes off the gas force, so that need not be the rated one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from crankscf.arrays import Floats
from crankscf.loadcases.beam import Ends, Outlet, cycle_amplitudes, outlet_moment, web_force
from crankscf.loadcases.engine import Mechanism, PressureCycle, rod_forces
from crankscf.loadcases.excitation import Schedule, no_pressure
from crankscf.loadcases.operating_point import PressureLoads

_SPEEDS = 17
"""Tried over the range, beside those of the curves. The amplitudes change slowly with speed."""
_NOTICED = 1.0001


def heavier_bending(
    mechanism: Mechanism,
    schedules: Sequence[Schedule],
    speeds: tuple[float, float],
    ends: Ends,
    bore: tuple[Outlet, ...],
    checked: Sequence[PressureLoads],
) -> Iterator[PressureLoads]:
    """The loads with the largest amplitude on each web and at the oil bore, where that passes all the ``checked``."""
    knots = [speed for schedule in schedules for speed in schedule.speeds if speeds[0] < speed < speeds[1]]
    tried = np.unique([*speeds, *np.linspace(*speeds, _SPEEDS)[1:-1].round(), *knots])
    inertia, sizes = _histories(mechanism, None, ends, bore), []
    for schedule in schedules:
        gas = np.array([_histories(mechanism, cycle, ends, bore) - inertia for cycle in schedule.cycles])
        both = np.column_stack([schedule.weights(tried), (tried / mechanism.speed) ** 2])
        sizes.append(np.ptp(np.tensordot(both, np.concatenate([gas, inertia[None]]), 1), axis=2) / 2)
    found = np.array(sizes)
    by_load = [found[..., 0], found[..., 1], *([found[..., 2:].max(axis=2)] if bore else [])]
    known = [cycle_amplitudes(loads.mechanism, loads.curve.cycles, ends, bore) for loads in checked]
    reached = np.max([(0.0, 0.0, 0.0), *((*own.web_force, own.oil_bore_moment or 0.0) for own in known)], axis=0)
    heavier = (
        divmod(int(size.argmax()), len(tried))
        for size, most in zip(by_load, reached, strict=False)
        if size.max() > _NOTICED * most
    )
    for number, index in dict.fromkeys(heavier):
        yield _loads_at(mechanism, schedules[number], float(tried[index]))


@lru_cache(maxsize=32)
def _loads_at(mechanism: Mechanism, schedule: Schedule, speed: float) -> PressureLoads:
    """A curve between two tables is put down to the nearer one."""
    cycle, curve = schedule.cycle_at(speed), schedule.curves[int(schedule.weights(np.array([speed])).argmax())]
    if cycle not in curve.cycles:
        curve = replace(curve, cycles=(cycle,), peaks=(max(curve.peaks, key=lambda peak: peak.value),))
    return PressureLoads(replace(mechanism, speed=speed), curve)


@lru_cache(maxsize=32)
def _histories(mechanism: Mechanism, cycle: PressureCycle | None, ends: Ends, bore: tuple[Outlet, ...]) -> Floats:
    """Q_RF of both webs, then M_BO at each outlet."""
    rods = rod_forces(mechanism, cycle or no_pressure(mechanism))
    moments = [outlet_moment(rods, ends, outlet) for outlet in bore]
    return np.array([web_force(rods, ends, 1), web_force(rods, ends, 2), *moments])
