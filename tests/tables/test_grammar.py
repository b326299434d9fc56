"""A header in the grammar is understood. Any other is for review until it is confirmed, or is asked about."""

import hashlib
import json
import tomllib
from functools import partial
from importlib.resources import files
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from crankscf.tables.hardness import read_hardness
from crankscf.tables.history import read_history
from crankscf.tables.pressure import read_pressure
from crankscf.tables.stress_history import read_stress_history
from crankscf.tables.torque import read_torque
from crankscf.tables.torque_record import read_measured_torque
from crankscf.tables.trials import read_trials

ROOT = Path(__file__).parents[2]
TORQUES = [5200, 12400, 6100, 7800, 8400]
KINDS = {
    "torque": (read_torque, (range(1000, 2000, 200), TORQUES)),
    "extremes": (read_torque, (range(1000, 2000, 200), TORQUES, np.negative(TORQUES))),
    "pressure": (
        partial(read_pressure, cycle=720, firing_tdc=0),
        np.loadtxt(ROOT / "examples/high_speed_pressure.csv", delimiter=",", skiprows=1).T,
    ),
    "history": (partial(read_history, cycle=720, firing_tdc=0), (range(0, 720, 10), range(3000, 3720, 10))),
    "hardness": (read_hardness, ([0.1, 0.5, 2, 4], [620, 600, 470, 280])),
    "stress": (read_stress_history, ([0, 0.5, 1, 1.5], [10, 400, -200, 10])),
    "record": (read_measured_torque, (range(5), TORQUES)),
    "staircase": (
        lambda path, **flags: SimpleNamespace(echo=read_trials(path, **flags)[2]),
        ([350, 375, 400, 375], "ooxx"),
    ),
}


@pytest.fixture
def read(tmp_path):
    def read_under(kind, above, /, **settings):
        reader, columns = KINDS[kind]
        rows = (";".join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "t.csv").write_text("\n".join([above, *rows]), "utf-8")
        return reader(tmp_path / "t.csv", **settings)

    return read_under


def test_the_tolerated_words_never_grow():
    """Do not renew this checksum to let a header pass: its user can confirm the column."""
    words = tomllib.loads((files("crankscf.tables") / "tolerated.toml").read_text("utf-8"))
    entries = sorted(
        (table, tags, word) for table in words for tags in words[table] for word in words[table][tags].split()
    )
    assert (len(entries), hashlib.sha256(json.dumps(entries).encode()).hexdigest()[:16]) == (798, "c6e962754ac52c92")


@pytest.mark.parametrize(
    ("kind", "above"),
    [
        ("torque", "Engine speed [rpm];Torsional vibration torque, throw 6 [Nm]"),
        ("torque", "Speed [rpm];Vibratory torque in the crankshaft (single amplitude) [N·m]"),
        ("torque", "Drehzahl [U/min];Dyn. Drehmoment der Kurbelwelle [Nm]"),
        ("torque", "機関回転数 (rpm);クランク軸の変動トルク (N·m)"),
        ("torque", "Bearing loads are in the appendix\nSpeed;Torque amplitude"),
        ("extremes", "n;Max. torque [Nm];Min. torque [Nm]"),
        ("pressure", "Crank angle [deg];Cylinder pressure (bar)"),
        ("pressure", "Crank Angle (deg ATDC);In-cylinder pressure [bar abs]"),
        ("pressure", "Crankshaft angle [°CA];Gas pressure cyl. 3 [bar(a)]"),
        ("pressure", "theta_deg;p_cyl_bar"),
        ("pressure", "Kurbelwinkel [°KW];Zylinderdruck [bar]"),
        ("pressure", "Kurbelwellenwinkel nach OT;Brennraumdruck in bar"),
        ("pressure", "クランク角度 (度);筒内圧力 (bar)"),
        ("pressure", "クランク角 [deg];シリンダ内圧 [bar]"),
        ("history", "Crank angle [deg];Total torque [Nm]"),
        ("hardness", "Depth below surface [mm];Vickers hardness HV0.5"),
        ("hardness", "Randabstand [mm];Härte HV1"),
        ("hardness", "Abstand von der Oberfläche [mm];Mikrohärte"),
        ("hardness", "表面からの距離 (mm);ビッカース硬さ"),
        ("stress", "Time [s];Notch stress [MPa]"),
        ("record", "t_ms;Torque [Nm]"),
        ("record", "Zeit [s];Drehmoment [Nm]"),
        ("staircase", "Stress level [MPa];Result"),
        ("staircase", "Local bending stress amplitude σa [N/mm²];Result"),
        ("staircase", "Spannungsamplitude [MPa];Ergebnis"),
        ("staircase", "繰返し応力 (MPa);結果"),
    ],
)
def test_a_header_in_the_grammar_gives_no_warning(read, kind, above):
    assert read(kind, above).echo.notes == ()


AMPLITUDE = {"column": 2, "kind": "amplitude", "unit": "N·m"}


@pytest.mark.parametrize(
    ("kind", "above", "settings"),
    [
        ("torque", "rpm;Vibratory torque at flange [Nm]", AMPLITUDE),
        ("torque", "rpm;Vibratory torque with flexible coupling [Nm]", AMPLITUDE),
        ("torque", "rpm;Vibratory torque (gearbox) [Nm]", AMPLITUDE),
        ("torque", "rpm;Shaft torque amplitude [Nm]", AMPLITUDE),
        ("torque", "rpm;Cylinder torque amplitude [Nm]", AMPLITUDE),
        ("torque", "rpm;Torque amplitude / throw [Nm]", AMPLITUDE),
        ("torque", "rpm;Torque amplitude at 50 % [Nm]", AMPLITUDE),
        ("torque", "Vibratory torque after flywheel\nrpm;Amplitude [Nm]", AMPLITUDE),
        ("torque", ";Gearbox\nrpm;Torque amplitude [Nm]", AMPLITUDE),
        ("torque", "Shaft speed [rpm];Torque amplitude", {"speed_column": 1, "speed_unit": "rpm"}),
        ("extremes", "rpm;Max torque [Nm];Min torque flange [Nm]", {"max_column": 2, "min_column": 3, "unit": "N·m"}),
        ("pressure", "Angle;Engine pressure [bar]", {"column": 2, "unit": "bar"}),
        ("pressure", "Angle;Pressure amplitude [bar]", {"column": 2, "unit": "bar"}),
        ("pressure", "Angle;Cylinder pressure new injector [bar]", {"column": 2, "unit": "bar"}),
        ("pressure", "Angle;Miller timing [bar]", {"column": 2, "unit": "bar"}),
        ("pressure", "Cam angle;Pressure [bar]", {"angle_column": 1, "angle_unit": "degrees"}),
        ("history", "Angle;Torque after flywheel [Nm]", {"column": 2, "unit": "N·m"}),
        ("hardness", "Depth [mm];Hardness as quenched [HV]", {"column": 2}),
        ("hardness", "Position [mm];HV", {"depth_column": 1, "depth_unit": "mm"}),
        ("stress", "Time;Web stress [MPa]", {"column": 2, "unit": "MPa"}),
        ("record", "Dwell time [s];Torque [Nm]", {"time_column": 1, "time_unit": "s"}),
        (
            "staircase",
            "Nominal stress;Result",
            {"stress_column": "1", "stress_kind": "amplitude", "stress_unit": "MPa"},
        ),
    ],
)
def test_other_words_are_for_review_until_every_key_is_given(read, reviews, kind, above, settings):
    assert not read(kind, above, **settings).echo.notes
    (note,) = read(kind, above).echo.notes
    assert all(key.replace("_", "-" if kind == "staircase" else "_") in note.values["settings"] for key in settings)
    for some in (keys for count in range(len(settings)) for keys in combinations(settings, count)):
        if ("max_column" in some) == ("min_column" in some):
            assert reviews(read(kind, above, **{key: settings[key] for key in some})) == ["table_unconfirmed"]


def test_all_names_no_column(read, reviews):
    record = read("torque", "rpm;Bearing moment amplitude [Nm]", **AMPLITUDE | {"column": "all"})
    assert reviews(record) == ["table_unconfirmed"]


@pytest.mark.parametrize(
    ("kind", "above", "keys"),
    [
        ("torque", "rpm;Vääntö", ["column", "kind", "unit"]),
        ("torque", "rpm;Vääntömomentti", ["column", "kind", "unit"]),
        ("torque", "rpm;Torque [furlongs]", ["column", "unit", "kind"]),
        ("torque", "rpm;Torque kilo Nm", ["column", "kind", "unit"]),
        ("torque", "rpm;Torque amplitude with RMS meter [Nm]", [None]),
        ("torque", "Kierrosluku;Torque", ["speed_column", "speed_unit"]),
        ("stress", "Time;Stress at gauge 1 [MPa]", ["column", "unit"]),
        ("record", "Time [s];Gearbox torque [Nm]", ["column", "unit"]),
        ("staircase", "Jännitys;Result", ["--stress-column", "--stress-kind", "--stress-unit"]),
    ],
)
def test_anything_else_is_asked_about_with_a_problem_for_each_key(read, asked, kind, above, keys):
    assert asked(read, kind, above) == keys


@pytest.mark.parametrize(
    ("remark", "settings"),
    [("See the appendix for RMS values", {"kind": "amplitude"}), ("Aurora has a sensor in kNm", {"unit": "N·m"})],
)
def test_prose_does_not_overrule_a_header_but_is_for_review(read, reviews, remark, settings):
    above = f"{remark}\nrpm;Torque amplitude [Nm]"
    record = read("torque", above)
    assert (record.curve.amplitude.tolist(), reviews(record)) == (TORQUES, ["table_disputed"])
    assert not reviews(read("torque", above, **settings))


def test_every_table_that_comes_with_the_project_is_understood():
    names = {"pressure": "pressure", "history": "history", "torque": "torque", "hardness": "hardness"}
    paths = [*ROOT.glob("examples/*.csv"), *ROOT.glob("tests/released/*/input/*.csv")]
    kinds = {path: next((kind for name, kind in names.items() if name in path.stem), path.stem) for path in paths}
    read = [path for path, kind in kinds.items() if kind in KINDS]
    for path in read:
        cycle = {"cycle": 360} if "two_stroke_pressure" in path.stem else {}
        assert KINDS[kinds[path]][0](path, **cycle).echo.notes == (), path
    assert [path.name for path in paths if path not in read] == ["two_stroke_masses.csv"]
