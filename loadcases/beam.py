"""The throw as a simply supported beam (Annex 2.3.1, 1.3.1-1): from the rods' forces to the loads' amplitudes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Throw, WebNumber
from crankscf.loadcases.engine import STEP, Array, Mechanism, PressureCycle, RodForces, rod_forces

Outlet = tuple[float, float]
"""An oil bore's outlet: its x, and its angle ψ round the pin."""
Ends = tuple[float, float]
"""The x of the journal centres at web 2 and at web 1."""
TURNS = np.arange(180.0)
"""The angles by which the oil bore is turned in search of its best one. Half a turn only changes the sign."""


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """The largest amplitudes of any recorded cycle, in N and N·m, with the index of that cycle."""

    web_force: tuple[float, float]
    """Q_RFN of webs 1 and 2."""
    web_cycle: tuple[int, int]
    oil_bore_moment: float | None
    oil_bore_cycle: int | None
    turned_moments: Array | None
    """M_BON with the bore turned on by each of ``TURNS``, from one sample a degree."""


def amplitude(history: Array) -> float:
    """Half the range; the mean is ignored (1.3.1-1(5))."""
    return float(np.ptp(history)) / 2


def web_force(rods: tuple[RodForces, ...], ends: Ends, web: WebNumber) -> Array:
    """Q_RF: the radial reaction of the bearing beside a web, N. Its moment M_BRF is Q_RF·L1."""
    other = ends[web - 1]
    return np.sum([rod.radial * abs(rod.position - other) / (ends[1] - ends[0]) for rod in rods], axis=0)


def pin_moments(rods: tuple[RodForces, ...], ends: Ends, x: float) -> tuple[Array, Array]:
    """M_BRO and M_BTO in the pin's section at ``x``, N·m."""
    low, high = ends
    arms = [(min(x, rod.position) - low) * (high - max(x, rod.position)) / (high - low) / 1e3 for rod in rods]
    return np.dot(arms, [rod.radial for rod in rods]), np.dot(arms, [rod.tangential for rod in rods])


def outlet_moment(rods: tuple[RodForces, ...], ends: Ends, outlet: Outlet) -> Array:
    """M_BO = M_BTO·cos ψ + M_BRO·sin ψ, N·m."""
    radial, tangential = pin_moments(rods, ends, outlet[0])
    return tangential * math.cos(math.radians(outlet[1])) + radial * math.sin(math.radians(outlet[1]))


def outlets(throw: Throw, turn: float = 0.0) -> tuple[Outlet, ...]:
    """Where drillings meet the pin's surface; also where they would, if the shaft may turn the other way."""
    found = [(mouth.point[0], mouth.angle) for mouth in mouths(throw, "oil_bore")]
    if throw.oil_bore and throw.oil_bore.radial and len(found) == 2:  # Its far outlet has the first one's amplitude.
        found = [(throw.oil_bore.axial_offset, throw.oil_bore.angle)]
    if throw.drawn and not throw.drawn.sense_known:
        found += [(x, 180 - angle) for x, angle in found]
    return tuple((x, angle + turn) for x, angle in found)


@lru_cache(maxsize=32)
def cycle_amplitudes(
    mechanism: Mechanism, cycles: tuple[PressureCycle, ...], ends: Ends, bore: tuple[Outlet, ...]
) -> Amplitudes:
    """Each cycle is taken by itself, and the worst one governs each load."""
    first, second, moments = [], [], []
    turned = np.zeros_like(TURNS)
    for cycle in cycles:
        rods = rod_forces(mechanism, cycle)
        first.append(amplitude(web_force(rods, ends, 1)))
        second.append(amplitude(web_force(rods, ends, 2)))
        moments.append(max((amplitude(outlet_moment(rods, ends, outlet)) for outlet in bore), default=0.0))
        for x, angle in bore:
            psi = np.radians(angle + TURNS)
            thinned = np.array(pin_moments(rods, ends, x))[:, :: round(1 / STEP)]
            turned = np.maximum(turned, np.ptp(np.column_stack([np.sin(psi), np.cos(psi)]) @ thinned, axis=1) / 2)
    return Amplitudes(
        web_force=(max(first), max(second)),
        web_cycle=(int(np.argmax(first)), int(np.argmax(second))),
        oil_bore_moment=max(moments) if bore else None,
        oil_bore_cycle=int(np.argmax(moments)) if bore else None,
        turned_moments=turned if bore else None,
    )
