"""An operating point's curves, cut down to what a plot can show."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from crankscf.loadcases.beam import Ends, Outlet, amplitude, outlet_moment, web_force
from crankscf.loadcases.engine import Array, Mechanism, PressureCycle, crank_angles, mean_indicated_pressure, rod_forces
from crankscf.loadcases.operating_point import Torque
from crankscf.results.records import CycleLoads, TorqueTable

_POINTS = 360


@lru_cache(maxsize=32)
def cycle_loads(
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


def torque_table(torque: Torque) -> TorqueTable | None:
    """A long table keeps the highest row of each stretch, so that no resonance is lost."""
    if torque.record is None or torque.speed is None:
        return None
    speed, size = torque.record.curve.speed, torque.record.curve.amplitude
    stretch = math.ceil(len(speed) / _POINTS)
    padded = np.append(size, np.full(-len(size) % stretch, -1.0)).reshape(-1, stretch)
    kept = padded.argmax(axis=1) + stretch * np.arange(len(padded))
    return TorqueTable(tuple(speed[kept].tolist()), tuple(size[kept].tolist()), torque.barred_ranges, torque.speed)
