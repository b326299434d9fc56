"""Tables whose words would pass, but whose numbers, neighbours or remarks show that they may hold something else."""

from pathlib import Path

import numpy as np
import pytest

import crankscf
from crankscf import InputError
from crankscf.tables.hardness import read_hardness
from crankscf.tables.pressure import read_pressure
from crankscf.tables.torque import read_torque
from crankscf.tables.trials import read_trials

EXAMPLES = Path(__file__).parents[2] / "examples"
SPEED = np.array([800, 1000, 1200, 1400, 1600, 1800])
TORQUE = np.array([3100, 5200, 12400, 6100, 7800, 8400])
MEAN = np.array([1200, 1400, 1600, 1750, 1800, 1700])
ANGLE, BAR = np.loadtxt(EXAMPLES / "high_speed_pressure.csv", delimiter=",", skiprows=1).T
DEPTH, HV = [0.1, 0.5, 1, 2, 3, 4], np.array([620, 610, 600, 470, 290, 280])
LEVELS, OUTCOMES = np.array([350, 375, 400, 375]), ["run-out", "run-out", "failure", "failure"]


@pytest.fixture
def saved(tmp_path):
    def save(above, *columns):
        rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "t.csv").write_text("\n".join([above, *rows]), "utf-8")
        return tmp_path / "t.csv"

    return save


def notes(record):
    return [note.key for note in record.echo.notes]


@pytest.mark.parametrize(
    "name",
    [
        "Torque ½ p-p",
        "Torque 0.5*(max-min)",
        "Vibratory torque (one cylinder misfiring)",
        "Vibratory torque - highest stressed section",
        "Vibratory torque with silicone damper",
        "Torque amplitude (AVL Excite)",
        "Wechselmoment Kupplungsseite",
        "変動トルク 出力側",
    ],
)
def test_amplitudes_that_are_taken_as_they_stand(saved, name):
    assert read_torque(saved(f"Speed,{name} [Nm]", SPEED, TORQUE)).curve.amplitude.max() == 12400


@pytest.mark.parametrize(
    "name",
    [
        "Torque p-p (0-peak)",
        "Torque ± (max-min)",
        "Torque amplitude (max-min)",
        "Torque in range",
        "Torque double bank",
    ],
)
def test_no_column_is_halved_on_words_that_can_be_read_two_ways(saved, name, asked):
    path = saved(f"Speed,{name} [Nm]", SPEED, TORQUE)
    assert asked(read_torque, path) == ["kind"]
    assert read_torque(path, kind="amplitude").curve.amplitude.max() == 12400


@pytest.mark.parametrize(
    "name",
    ["Wechselmoment je Zylinder [Nm]", "Amplitude [Nm/bar]", "Amplitude i=6", "Web moment amplitude", "Driving torque"],
)
def test_a_part_of_the_torque_is_not_taken(saved, name):
    with pytest.raises(InputError):
        read_torque(saved(f"Speed,{name}", SPEED, TORQUE / 6))


@pytest.mark.parametrize(
    "banner",
    ["Torque values to be multiplied by ten", "Werte mal 10", "値は10分の1で表示", "Conversion factor 10", "Units: US"],
)
def test_a_scale_in_words(saved, banner, asked):
    path = saved(f"{banner}\nSpeed,Torque amplitude", SPEED, TORQUE / 10)
    assert asked(read_torque, path) == ["unit"]
    assert read_torque(path, unit="10 N·m").curve.amplitude.max() == pytest.approx(12400)


@pytest.mark.parametrize(
    ("header", "columns", "key"),
    [
        ("Torque [Nm],Stress [MPa]", (MEAN, TORQUE / 163), "column"),
        ("Torque [Nm],Deviation [Nm]", (MEAN, TORQUE), "column"),
        ("Torque [Nm],Power [kW]", (TORQUE, SPEED * TORQUE / 9549), "column"),
        ("Amplitude,Phase [deg]", (TORQUE / 2, SPEED / 10), "column"),
        ("Amplitude,Frequency [Hz]", (TORQUE / 2, SPEED / 10), "column"),
        ("Amplitude,Order", (TORQUE / 2, [6] * 6), "kind"),
        ("Amplitude,Low damping", (TORQUE * 0.7, TORQUE), "column"),
    ],
)
def test_what_the_next_column_shows(saved, asked, reviews, header, columns, key):
    path = saved(f"Speed,{header}", SPEED, *columns)
    assert asked(read_torque, path) == [key]
    assert not reviews(read_torque(path, column=2, kind="amplitude"))


@pytest.mark.parametrize(
    ("header", "named", "doubt"),
    [
        ("Torque [Nm],Temperature", {}, "table_may_be_mean"),
        ("Amplitude,Frequency [Hz]", {}, "table_may_be_one_order"),
        ("Amplitude,Phase [deg]", {"column": 2}, "table_may_be_one_order"),
    ],
)
def test_what_the_next_header_only_suggests_is_for_review(saved, reviews, header, named, doubt):
    path = saved(f"Speed,{header}", SPEED, TORQUE, [80] * 6)
    assert reviews(read_torque(path, **named)) == [doubt]
    assert not reviews(read_torque(path, column=2, kind="amplitude"))


def test_extremes_that_rise_together(saved, asked):
    path = saved("Speed,Tmax,Tmin", SPEED, MEAN + TORQUE, TORQUE - MEAN)
    assert asked(read_torque, path) == ["column", "max_column", "min_column"]


def test_named_extremes_that_rise_together(saved):
    named = {"max_column": 2, "min_column": 3}
    assert not notes(read_torque(saved("n,Max,Min", SPEED, MEAN + TORQUE, MEAN - TORQUE), **named))
    assert not notes(read_torque(saved("n,Max,Min", SPEED, MEAN + 300, MEAN - 300), **named))
    assert notes(read_torque(saved("n,Max,Min", SPEED, TORQUE, 0.8 * TORQUE), **named)) == ["table_minimum_rises"]


def test_a_bare_torque_without_a_resonance_is_for_review(saved):
    case = crankscf.load_case(EXAMPLES / "high_speed_inline.toml")

    def reviewed(header, torque, **settings):
        table = {"file": str(saved(header, SPEED, torque)), **settings}
        scope = crankscf.analyse(case.vary({"loads": {"torque_table": table}}), "formula").scope
        return [note.key for note in scope.for_review]

    assert reviewed("Speed,Crankshaft torque [Nm]", 2 * MEAN) == ["table_may_be_mean"]
    assert not reviewed("Speed,Crankshaft torque [Nm]", 2 * MEAN, kind="amplitude")
    assert not reviewed("Speed,Vibratory torque [Nm]", 2 * MEAN)
    assert not reviewed("Speed,Crankshaft torque [Nm]", TORQUE)


@pytest.mark.parametrize("name", ["Gas fuel [bar]", "Port [bar]", "Pressure cold ambient [bar]"])
def test_a_higher_pressure_is_not_passed_over_for_its_words(saved, asked, reviews, name):
    path = saved(f"Angle,Pressure [bar],{name}", ANGLE, 0.8 * BAR, BAR)
    assert asked(read_pressure, path, 720, 0) == ["column"]
    assert not reviews(read_pressure(path, 720, 0, column=2))


def test_a_pressure_at_the_speed_of_most_torque_is_a_rival(saved, asked):
    path = saved("Angle,Pressure [bar],Max torque", ANGLE, 0.8 * BAR, BAR)
    assert asked(read_pressure, path, 720, 0) == ["column"]
    assert read_pressure(path, 720, 0, column=2).column == 2


@pytest.mark.parametrize("banner", ["Scale factor 2", "Pressure scaled to 80 %", "Multiply by 1.25 for full load"])
def test_a_pressure_scaled_too_little_for_its_peak_to_show_it(saved, banner, asked):
    assert asked(read_pressure, saved(f"{banner}\nAngle,Pressure [bar]", ANGLE, 0.8 * BAR), 720, 0) == ["unit"]


@pytest.mark.parametrize("name", ["Net pressure [bar]", "Pressure unfired [bar]"])
def test_a_part_of_the_pressure_is_not_taken(saved, asked, name):
    assert asked(read_pressure, saved(f"Angle,{name}", ANGLE, BAR), 720, 0) == ["column", "unit"]


@pytest.mark.parametrize("above", ["Position,HV", "測定位置,HV", "Indent spacing 0.5 mm\nDepth,HV"])
def test_positions_that_may_only_count_the_indents(saved, above, asked):
    assert asked(read_hardness, saved(above, range(1, 7), HV)) == ["depth_unit"]


def test_a_lower_hardness_is_not_passed_over_for_its_words(saved, asked):
    assert asked(read_hardness, saved("Depth [mm],HV,Small radius", DEPTH, HV, 0.9 * HV)) == ["column"]


@pytest.mark.parametrize(
    ("name", "one_sided", "reversed_"),
    [("R", [0.1] * 4, [-1] * 4), ("Mean stress [MPa]", [200] * 4, [0] * 4), ("Min stress", [20] * 4, -LEVELS)],
)
def test_a_bare_stress_beside_a_mean_stress(saved, name, one_sided, reversed_, asked):
    assert asked(read_trials, saved(f"Stress [MPa],{name},Result", LEVELS, one_sided, OUTCOMES)) == ["--stress-kind"]
    assert read_trials(saved(f"Stress [MPa],{name},Result", LEVELS, reversed_, OUTCOMES))[0][0].stress == 350
    assert read_trials(saved(f"Amplitude [MPa],{name},Result", LEVELS, one_sided, OUTCOMES))[0][0].stress == 350


@pytest.mark.parametrize(
    "above", ["Full amplitude", "Readings in microstrain\nAmplitude", "Bending moment in Nm\nAmplitude"]
)
def test_an_amplitude_that_may_be_no_stress_amplitude(saved, above):
    with pytest.raises(InputError):
        read_trials(saved(f"{above},Result", 2 * LEVELS, OUTCOMES))


def test_a_curve_that_only_the_scantlings_use_has_its_checksum():
    case = crankscf.load_case(EXAMPLES / "high_speed_inline.toml")
    case = case.vary({"loads": None, "scantlings": {"steel": "low-alloy", "cylinders": 6}})
    assert [file.key for file in crankscf.analyse(case, "formula").files] == ["engine.pressure.file"]
