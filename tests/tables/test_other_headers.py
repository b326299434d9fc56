"""Pressure curves, torque histories, hardness profiles and staircases choose their columns as torque tables do."""

import numpy as np
import pytest

from crankscf import InputError
from crankscf.tables.hardness import read_hardness
from crankscf.tables.history import read_history
from crankscf.tables.pressure import read_pressure
from crankscf.tables.trials import read_trials

DEPTH, HARDNESS = np.array([0.1, 0.5, 1, 2, 3, 4]), np.array([560, 555, 540, 430, 310, 290])
STRESS = np.array([325, 350, 375, 350, 375, 400, 375])
BROKE = ["o", "o", "x", "o", "o", "x", "x"]


def saved(folder, above, *columns):
    separator = ";" if ";" in above.rpartition("\n")[2] else ","
    rows = (separator.join(c if isinstance(c, str) else f"{c:.9g}" for c in row) for row in zip(*columns, strict=True))
    (folder / "t.csv").write_text("\n".join([above, *rows]), "utf-8")
    return folder / "t.csv"


def peaks(path, **settings):
    return [cycle.pressure.max() for cycle in read_pressure(path, 720, 0, **settings).cycles]


@pytest.mark.parametrize(
    ("above", "per_bar"),
    [
        ("CA,P [bar]", 1),
        ("theta_deg,p_cyl_Pa", 1e5),
        ("Crank Angle (deg ATDC),In-cylinder pressure (MPa)", 0.1),
        ("CAD,PCYL1 [bar]", 1),
        ("deg,bar(a)", 1),
        ("Kulma,Average pressure [barg]", 1),
        ("°KW;pZyl in bar", 1),
        ("Kurbelwinkel;Zylinderdruck\nKW;kp/cm²", 1.01971621),
        ("クランク角(度),筒内圧(kgf/cm2)", 1.01971621),
        ("angle,pressure [lbf/in²]", 14.5037738),
        ("angle,pressure [atm]", 1 / 1.01325),
        ("angle,pressure [10^5 Pa]", 1),
        ("angle,pressure [0.1 bar]", 10),
        ("Pressure in psi\nangle,pressure", 14.5037738),
        ("Boost pressure in kPa\nMEP 2.1 MPa\nangle,pressure [bar]", 1),
    ],
)
def test_pressure_headers(tmp_path, curve, above, per_bar):
    assert peaks(saved(tmp_path, above, curve[0], curve[1] * per_bar)) == pytest.approx([curve[1].max() / 10])


@pytest.mark.parametrize("other", ["dp/dθ [bar/deg]", "Pressure rise rate", "Saugrohrdruck [bar]", "Volume", "Foo"])
def test_other_columns_beside_the_pressure(tmp_path, curve, other):
    path = saved(tmp_path, f"angle,{other},p [bar]", curve[0], np.gradient(curve[1]), curve[1])
    assert peaks(path) == pytest.approx([curve[1].max() / 10])


@pytest.mark.parametrize("headers", ["p [bar],Foo", "Cycle 1 [bar],Cycle 2", "Motored [bar],Fired [bar]"])
def test_a_second_curve_is_never_passed_over(tmp_path, curve, headers, problems):
    path = saved(tmp_path, f"angle,{headers}", curve[0], 0.8 * curve[1], curve[1])
    assert set(problems(peaks, path)[0].choices) == {"all", 2, 3}
    assert max(peaks(path, column="all", unit="bar")) == pytest.approx(curve[1].max() / 10)


def test_cylinders_that_fire_in_turn(tmp_path, curve, asked):
    angle, pressure = curve[:, :-1]
    path = saved(tmp_path, "angle,Cyl 1 [bar],Cyl 2 [bar]", angle, 0.9 * pressure, np.roll(pressure, 240))
    assert (asked(peaks, path), asked(peaks, path, column="all")) == (["column"], ["firing_delays"])
    found = read_pressure(path, 720, 0, column=(2, "Cyl 2"), firing_delays=(0, 240))
    np.testing.assert_allclose(found.cycles[1].at(angle), pressure / 10)


@pytest.mark.parametrize(("header", "scale"), [("angle [rad]", np.pi / 180), ("deg BTDC", -1), ("angle [0.1°]", 10)])
def test_angles(tmp_path, curve, header, scale):
    found = read_pressure(saved(tmp_path, f"{header},p [bar]", curve[0] * scale, curve[1]), 720, 0)
    np.testing.assert_allclose(found.cycles[0].at(curve[0]), curve[1] / 10, rtol=1e-5)


def test_a_torque_history(tmp_path):
    angle = np.arange(0, 720, 10)

    def read(above, size=1.0):
        return read_history(saved(tmp_path, above, angle, (3000 + angle) / size), cycle=720, firing_tdc=0)

    for above, size in (("°KW;Drehmoment", 1), ("Torque in kgf-m\nangle,torque", 9.80665), ("CA,T [10 Nm]", 10)):
        np.testing.assert_allclose(read(above, size).torque, 3000 + angle)
    for header, words in (("Mean torque", "the mean"), ("Order 6", "one order"), ("Vibratory torque", "column = 2")):
        with pytest.raises(InputError, match=words):
            read(f"angle,{header}")


@pytest.mark.parametrize(
    ("above", "per_mm"),
    [
        ("Distance from surface (mm),Vickers hardness HV0.5", 1),
        ("x,HV 10", 1),
        ("depth_in,HV", 1 / 25.4),
        ("Depth,Hardness\nmils,HV", 1e3 / 25.4),
        ("Randabstand [1/100 mm];Härte HV1", 100),
        ("表面からの距離(μm),ビッカース硬さ", 1e3),
        ("Depths in microns\ndepth,hardness", 1e3),
        ("Magnification x100, load 1 kgf\ndepth,hardness", 1),
    ],
)
def test_hardness_headers(tmp_path, above, per_mm):
    found = read_hardness(saved(tmp_path, above, DEPTH * per_mm, HARDNESS))
    np.testing.assert_allclose([found.depth, found.hardness], [DEPTH, HARDNESS])


def test_a_testers_own_columns_and_several_traverses(tmp_path, problems):
    path = saved(tmp_path, "No.,Distance [mm],d1 [µm],d2 [µm],HV1", range(6), DEPTH, DEPTH, DEPTH, HARDNESS)
    assert read_hardness(path).depth.tolist() == DEPTH.tolist()
    path = saved(tmp_path, "depth,HV 1,2", DEPTH, HARDNESS + 10, HARDNESS)
    assert problems(read_hardness, path)[0].choices == ("all", 2, 3)
    assert read_hardness(path, column="all").hardness.tolist() == HARDNESS.tolist()


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("Messpunkt;Härte", "only counts"),
        ("測定点,硬さ", "only counts"),
        ("", "may only count"),
        ("Syvyys,HV", "depth_column"),
        ("depth,Hardness HB", "convert it to HV"),
        ("Hardness in HK\ndepth,hardness", "convert it to HV"),
        ("depth x10,HV", "depth_unit"),
        ("Indents every 100 µm\nposition,HV", "depth_unit"),
    ],
)
def test_doubtful_hardness_tables(tmp_path, above, words):
    with pytest.raises(InputError, match=words):
        read_hardness(saved(tmp_path, above, range(1, 7), HARDNESS))


@pytest.mark.parametrize(
    ("above", "per_mpa", "settings"),
    [
        ("σa,result", 1, {}),
        ("Δσ/2 [N/mm²],result", 1, {}),
        ("Stress level,result", 1, {}),
        ("Spannungsamplitude;Ergebnis", 1, {}),
        ("応力振幅(kgf/mm²),結果", 1 / 9.80665, {}),
        ("Stresses in ksi\nstress,result", 1 / 6.894757293, {}),
        ("Stress range,result", 2, {}),
        ("Stress range,result", 2, {"stress_column": "1"}),
        ("Spannungsschwingbreite;Ergebnis", 2, {}),
        ("応力範囲,結果", 2, {}),
        ("2σa,result", 2, {}),
        ("All stresses are ranges\nstress,result", 2, {"stress_kind": "range"}),
        ("Stress range 325 to 400 MPa, R = -1\nstress,result", 1, {}),
        ("σmax,result", 2, {"stress_kind": "range"}),
        ("Oberspannung;Ergebnis", 1, {"stress_kind": "amplitude"}),
        ("Jännitys,result", 0.1, {"stress_column": "1", "stress_unit": "daN/mm2"}),
    ],
)
def test_staircase_headers(tmp_path, above, per_mpa, settings, asked):
    path = saved(tmp_path, above, STRESS * per_mpa, BROKE)
    assert [trial.stress for trial in read_trials(path, **settings)[0]] == pytest.approx(STRESS)
    if settings.keys() - {"stress_column"}:
        assert {f"--{key.replace('_', '-')}" for key in settings} <= set(asked(read_trials, path))


@pytest.mark.parametrize("header", ["Mean stress", "Load [kN]", "Force", "Biegemoment", "Load [kg]", "Stress [%]"])
def test_what_is_no_stress_amplitude_is_refused_even_if_named(tmp_path, header):
    with pytest.raises(InputError, match=r"convert|not the amplitude"):
        read_trials(saved(tmp_path, f"{header},result", STRESS, BROKE), stress_column="1", stress_unit="MPa")


def test_a_mark_does_not_overrule_words(tmp_path, asked):
    path = saved(tmp_path, "stress,result", STRESS, ["failure" if mark == "x" else "run-out" for mark in BROKE])
    assert asked(read_trials, path, failure_mark="run-out") == ["--failure-mark"]


def test_ditto_marks_swallow_no_row(tmp_path):
    path = saved(tmp_path, "stress,result,remark", STRESS, BROKE, ["sound", *'"' * 6])
    assert len(read_trials(path)[0]) == 7
