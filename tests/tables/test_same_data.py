"""The same engine, saved in any unit and layout, gives the same Q or a refusal."""

import random
from pathlib import Path

import numpy as np
import pytest

from crankscf import InputError, analyse, load_case

FAULTS = Path(__file__).with_name("faults")
TORQUES = {"Nm": 1, "kN·m": 1e3, "daNm": 10, "kgf-m": 9.80665, "ft-lbs": 1.3558179483, "in-lb": 0.11298482903}
TORQUES |= {"x10 Nm": 10, "10^3 Nm": 1e3, "tf·m": 9806.65, "N mm": 1e-3}
PRESSURES = {"bar": 1, "MPa": 10, "kPa": 0.01, "psi": 0.06894757293, "kgf/cm²": 0.980665, "N/mm2": 10, "atm": 1.01325}
WORDS = {
    "speed": ("Speed", "n", "Drehzahl", "回転数"),
    "angle": ("Crank angle", "CA", "Kurbelwinkel", "クランク角"),
    "pressure": ("Pressure", "p_cyl", "Zylinderdruck", "筒内圧"),
    "torque": ("Torque", "Vibratory torque", "Wechselmoment", "変動トルク"),
    "range": ("Torque pk-pk", "Double amplitude", "Schwingbreite", "トルク両振幅"),
}
REMARKS = ("Values in {}", "Unit: {}", "# Werte in {}", "単位：{}", "Logged aboard Aurora, {}")


def written(rng, path, axis, quantity, units, rows):
    """A table with its unit in any of the places where people put it."""
    unit, language = rng.choice(list(units)), rng.randrange(4)
    header, under, above, below = [WORDS[axis][language], WORDS[quantity][language]], ["", ""], [], []
    place = rng.choice(("header", "header", "under", "above", "below"))
    if place == "header":
        header[1] += rng.choice((" [{}]", " ({})", " {}", " in {}")).format(unit)
    elif place == "under":
        under = ["rpm" if axis == "speed" else "deg", unit]
    else:
        (above if place == "above" else below).append(rng.choice(REMARKS).format(unit))
    above += rng.sample(["Engine 6L20, run 12", "1800 RPM", "", "# checked"], rng.randrange(3))
    separator = rng.choice(",;\t")
    mark = rng.choice(".,") if separator != "," else "."
    table = [
        header,
        under,
        *([f"{a:.1f}".replace(".", mark), f"{b / units[unit]:.9e}".replace(".", mark)] for a, b in rows),
    ]
    if rng.random() < 0.3:
        table = [["No." if n == 0 else str(n) * (n > 1), *row] for n, row in enumerate(table)]
    elif rng.random() < 0.3:
        table = [row[::-1] for row in table]
    text = rng.choice(("\n", "\r\n")).join([*above, *map(separator.join, table), *below])
    path.write_bytes(text.encode(rng.choice(("utf-8", "utf-8-sig", "utf-16"))))


def test_any_unit_and_layout(tmp_path):
    case, rng, read = load_case(FAULTS / "case.toml"), random.Random(12), 0
    expected = analyse(case, "formula").q.min
    pressure, torque = (
        np.loadtxt(FAULTS / f"{n}.csv", delimiter=",", skiprows=1) for n in ("pressure", "torque_right")
    )
    for number in range(200):
        kind, path = rng.choice(("pressure", "torque", "range")), tmp_path / f"{number}.csv"
        if kind == "pressure":
            written(rng, path, "angle", kind, PRESSURES, pressure)
        else:
            written(rng, path, "speed", kind, TORQUES, rng.sample((torque * [1, 1 + (kind == "range")]).tolist(), 5))
        try:
            varied = case.vary({"engine.pressure.file" if kind == "pressure" else "loads.torque_table.file": path})
        except InputError:
            continue
        read += 1
        assert analyse(varied, "formula").q.min == pytest.approx(expected, rel=1e-6), path.read_bytes()
    assert read > 160  # Refusing everything would be safe too, and useless.
