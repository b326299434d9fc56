"""From a case file and its tables to the verdict's JSON, against a calculation that shares no code with the product.

The engine and its line are those of doi 10.1243/14644193JMBD126; the throw, its factors and the pressures are assumed.
The check solves a dense matrix for each order at every second rpm, and then follows 1.3 to 1.8 by hand.
"""

import json
import math

import numpy as np
import pytest

from crankscf import analyse, load_case

INERTIAS = np.array([0.017, 0.009, 0.0467, 0.0327, 0.0467, 0.0467, 0.0327, 0.0487, 2.075])
STIFFNESSES = 1e6 * np.array([1.106, 1.631, 1.253, 1.253, 1.678, 1.253, 1.253, 1.976])
FIRES_AT = np.array([0, 480, 240, 600, 120, 360])
SPEEDS = np.arange(1000.0, 2551, 2)
ANGLES = np.arange(-360, 360, 0.5)
CASE = """
throw = { crank_radius = 68.5, bearing_span = 134 }
pin = { diameter = 74, length = 42, fillet_radius = 4.5 }
journal = { diameter = 88, fillet_radius = 4.5 }
web = { thickness = 27, width = 118 }
oil_bore = { diameter = 6, angle = 90, outlet_radius = 2 }
material = { tensile_strength = 500, process = "free-form-forged" }
factors = { alpha_B = 2.3, alpha_T = 1.9, beta_BQ = 3.0, beta_T = 2.1, gamma_B = 2.8, gamma_T = 3.7 }
operating_points = [{ speed = 1200, pressure.file = "1200.csv" }, { misfiring = true }]

[engine]
cycle = "four-stroke"
type = "trunk-piston"
bore = 105
rod_length = 207
speed = 2200
reciprocating_mass = 2.521
pressure = { file = "2200.csv", firing_tdc = 0 }

[shaft_line]
firing_order = [1, 5, 3, 6, 2, 4]
speeds = [1000, 2550]
loss_factor = 0.035
table.file = "masses.csv"
"""


def pressure(speeds, fires=True):
    """(speeds, angles) in MPa. Combustion starts at top dead centre, and the boost rises from 1200 to 2200 rpm."""
    burnt = np.clip(ANGLES, 0, None) / 25
    shape = 0.2 + 8 / (1 + (ANGLES / 22) ** 2) + fires * 22 * burnt**2 * np.exp(-1.5 * burnt)
    return np.outer(np.interp(speeds, (1200, 2200), (0.8, 1.0)), shape)


def pin_forces(speeds, fires=True):
    """Radial and tangential, in N, by the rod's angle. The piston's acceleration is by differences."""
    crank = np.radians(ANGLES)
    rod = np.arcsin(68.5 / 207 * np.sin(crank))
    down = -0.0685 * np.cos(crank) - 0.207 * np.cos(rod)
    curvature = (np.roll(down, 1) - 2 * down + np.roll(down, -1)) / math.radians(0.5) ** 2
    piston = pressure(speeds, fires) * math.pi / 4 * 105**2 - 2.521 * np.outer((speeds * math.pi / 30) ** 2, curvature)
    return piston * np.cos(crank + rod) / np.cos(rod), piston * np.sin(crank + rod) / np.cos(rod)


@pytest.fixture(scope="module")
def amplitudes():
    """(7, speeds, springs): in normal firing, and then with each cylinder misfiring."""
    orders, twist = np.arange(1, 25) / 2, np.eye(8, 9) - np.eye(8, 9, 1)
    omega = np.outer(SPEEDS * math.pi / 30, orders)[..., None, None]
    matrix = (1 + 0.035j) * twist.T * STIFFNESSES @ twist - omega**2 * np.diag(INERTIAS)
    angles = np.linalg.inv(matrix + 1j * omega * np.diag([0, 0, 2, 2, 2, 2, 2, 2, 0]))[..., 2:8]
    each = STIFFNESSES[:, None] * (twist @ angles) * np.exp(-1j * np.outer(orders, np.radians(FIRES_AT)))[:, None]
    fired, dead = (np.fft.rfft(0.0685 * pin_forces(SPEEDS, fires)[1])[:, 1:25, None] for fires in (True, False))
    normal = fired * each.sum(axis=3)
    spectra = [normal, *(normal + (dead - fired) * each[..., number] for number in range(6))]
    waves = (np.fft.irfft(np.pad(own, ((0, 0), (1, 0), (0, 0))), 720, axis=1) / 2 for own in spectra)
    return np.array([np.ptp(wave, axis=1) / 2 for wave in waves])


def q_by_hand(torque):
    """At the pin fillet, the journal fillet and the oil bore, with the largest bending at any speed."""
    force = np.ptp(pin_forces(SPEEDS[::5])[0], axis=1).max() / 2
    web = force / 2 * (67 - 21 - 13.5) / (118 * 27**2 / 6)
    pin, journal = (1e3 * torque / (math.pi / 16 * diameter**3) for diameter in (74, 88))
    bore = 2.8 * force / 2 * 67 / (math.pi / 32 * 74**3)
    stresses = [math.hypot(2.3 * web + 10, 3**0.5 * 1.9 * pin), math.hypot(3.0 * web + 10, 3**0.5 * 2.1 * journal)]
    stresses.append(bore / 3 * (1 + 2 * math.sqrt(1 + 9 / 4 * (3.7 * pin / bore) ** 2)))
    return [
        (0.42 * 500 + 39.3) * (0.264 + 1.073 * size**-0.2 + (785 - 500) / 4900 + 196 / 500 / radius**0.5) / stress
        for stress, (size, radius) in zip(stresses, ((74, 4.5), (88, 4.5), (74, 3)), strict=True)
    ]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    for speed in (1200, 2200):
        rows = np.column_stack([ANGLES, 10 * pressure([speed])[0]])
        np.savetxt(folder / f"{speed}.csv", rows, delimiter=",", header="crank angle [deg],pressure [bar]", comments="")
    names = ["pulley", "gears", *(f"Cyl. {number}" for number in range(1, 7)), "flywheel"]
    rows = [
        f"{name},{1e4 * inertia:g},{stiffness / 1e3:g},{2 * name.startswith('Cyl')}"
        for name, inertia, stiffness in zip(names, INERTIAS, [*STIFFNESSES, 0], strict=True)
    ]
    header = "name,inertia [kg·cm²],stiffness [kN·m/rad],damping [N·m·s/rad]"
    (folder / "masses.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    (folder / "case.toml").write_text(CASE)
    return json.loads(analyse(load_case(folder / "case.toml"), "formula").to_json())


def test_frequencies_and_torques(found, amplitudes):
    assert found["vibration"]["frequencies"][:3] == pytest.approx([216.58, 592.74, 984.92], rel=3e-5)
    for firing, own in zip(found["vibration"]["firings"], (amplitudes[:1], amplitudes[1:]), strict=True):
        assert firing["spring_torques"] == pytest.approx(own.max(axis=(0, 1)), rel=2e-3)
        envelope = own[..., 1:].max(axis=(0, 2))
        assert firing["envelope"] == pytest.approx(np.interp(firing["speeds"], SPEEDS, envelope), rel=1e-2)
        assert firing["speed"] == pytest.approx(SPEEDS[envelope.argmax()], abs=3)
    assert firing["misfiring_cylinder"] == own.max(axis=(1, 2)).argmax() + 1


def test_q_of_every_place_and_throw(found, amplitudes):
    springs = amplitudes.max(axis=(0, 1))
    assert found["loads"]["torque"] == pytest.approx(springs.max(), rel=2e-3)
    places = [found["q"][place] for place in ("pin_fillet", "journal_fillet", "oil_bore")]
    assert places == pytest.approx(q_by_hand(springs.max()), rel=2e-3)
    throws = [min(q_by_hand(springs[number : number + 2].max())) for number in range(1, 7)]
    assert [throw["q"] for throw in found["vibration"]["throws"]] == pytest.approx(throws, rel=2e-3)
    assert found["vibration"]["throw"] == np.argmin(throws) + 1 and min(throws) < 1.15 and not found["passed"]


def test_the_range_to_bar_covers_every_speed_that_fails(found, amplitudes):
    normal, envelope = found["vibration"]["firings"][0], amplitudes[0].max(axis=1)
    assert min(q_by_hand(normal["torque_limit"])) == pytest.approx(1.15, rel=1e-3)
    failing, critical = SPEEDS[envelope > normal["torque_limit"]], SPEEDS[envelope.argmax()]
    assert all(any(each["low"] < speed < each["high"] for each in normal["excesses"]) for speed in failing)
    last = normal["excesses"][-1]
    assert last["high"] == pytest.approx((18 - critical / 2200) * critical / 16, abs=4) and not last["allowed"]
