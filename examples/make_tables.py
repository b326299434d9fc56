"""Write the examples' pressure curves and torque table. They are modelled, not measured.

Run it from anywhere: python examples/make_tables.py
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
HERE = Path(__file__).parent


def pressure_curve(
    angle: Array, rod_ratio: float, compression: float, charge: float, heat: float, closed: tuple[float, float]
) -> Array:
    """Pressure in bar, at degrees from firing TDC, of one ideal gas heated by a Wiebe law.

    ``charge`` is the pressure while the ports or valves are open, ``closed`` the angles between which they are not,
    and ``heat`` the heat released per swept volume, in bar.
    """
    crank, kappa = np.radians(angle), 1.35
    travel = 1 - np.cos(crank) + (1 - np.sqrt(1 - (rod_ratio * np.sin(crank)) ** 2)) / rod_ratio
    volume = 1 / (compression - 1) + travel / 2
    burnt = 1 - np.exp(-6.9 * (np.clip(angle + 2, 0, None) / 70) ** 2.1)
    # The first law gives d(p·V^κ) = (κ − 1)·V^(κ−1)·dQ.
    gained = np.cumsum((kappa - 1) * volume ** (kappa - 1) * heat * np.diff(burnt, prepend=0))
    shut = (charge * np.interp(closed[0], angle, volume) ** kappa + gained) / volume**kappa
    blowdown = (np.interp(closed[1], angle, shut) - charge) * np.exp(-(((angle - closed[1]) / 20) ** 2))
    return np.where(angle < closed[0], charge, np.where(angle <= closed[1], shut, charge + blowdown))


def torque_amplitude(speed: Array) -> Array:
    """In kN·m: a damped resonance at 52 rpm and a small one at 88, driven harder as the load rises."""

    def response(critical: float, damping: float) -> Array:
        ratio = speed / critical
        return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)

    return (0.4 + 0.6 * (speed / 105) ** 2) * (900 + 330 * response(52, 0.03) + 25 * response(88, 0.03))


def write(name: str, header: str, *columns: Array) -> None:
    np.savetxt(HERE / name, np.column_stack(columns), fmt="%.5g", delimiter=",", header=header, comments="")


def main() -> None:
    four, two = np.arange(-360.0, 361), np.arange(-180.0, 180.5, 0.5)
    header = "crank angle [deg],pressure [bar]"
    write("high_speed_pressure.csv", header, four, pressure_curve(four, 0.30, 16.0, 3.0, 40, (-160, 130)))
    write("medium_speed_pressure.csv", header, four, pressure_curve(four, 0.235, 15.0, 3.8, 46, (-170, 130)))
    write("medium_speed_pressure_half_load.csv", header, four, pressure_curve(four, 0.235, 15.0, 2.4, 29, (-170, 130)))
    write("two_stroke_pressure.csv", header, two, pressure_curve(two, 0.44, 19.0, 3.6, 35, (-105, 110)))
    write("two_stroke_pressure_quarter_load.csv", header, two, pressure_curve(two, 0.44, 19.0, 1.6, 14, (-105, 110)))
    speed = np.arange(25.0, 111)
    write("two_stroke_torque.csv", "speed [rpm],torque amplitude [kNm]", speed, torque_amplitude(speed))


if __name__ == "__main__":
    main()
