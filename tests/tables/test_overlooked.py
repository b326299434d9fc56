"""What a reader could pass over in silence: a higher column, a higher line, a note beside the cells, a test's marks."""

import numpy as np
import openpyxl
import pytest
from openpyxl.comments import Comment

from crankscf import InputError, Study
from crankscf.strength.staircase_test import evaluate
from crankscf.tables.hardness import read_hardness
from crankscf.tables.pressure import read_pressure
from crankscf.tables.torque import read_torque
from crankscf.tables.trials import read_trials

SPEED = np.array([1000, 1200, 1400, 1600, 1800])
TORQUE = np.array([5200, 12400, 6100, 7800, 8400])
HEADER = "Speed [rpm],Torque amplitude [Nm]"


def saved(folder, above, *columns, below=""):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    (folder / "t.csv").write_text("\n".join([above, *rows, below]).strip(), "utf-8")
    return folder / "t.csv"


def peak(path, **settings):
    return read_torque(path, **settings).curve.amplitude.max()


def notes(path):
    return [note.key for note in read_torque(path).echo.notes]


@pytest.mark.parametrize("name", ["Max", "Overload 110 %", "High load [Nm]", "Mode 2 [Nm]", "Stiffness +10% [Nm]"])
def test_a_second_case_is_a_rival(tmp_path, name, asked):
    path = saved(tmp_path, f"{HEADER},{name}", SPEED, 0.6 * TORQUE, TORQUE)
    assert asked(peak, path)[0] == "column"
    assert peak(path, column="all") == 12400


@pytest.mark.parametrize("name", ["MCR [Nm]", "Lower damping [Nm]", "Point B", "Amplitude with tolerance [Nm]"])
def test_a_higher_column_with_the_same_resonances_is_no_mean(tmp_path, name, asked, reviews):
    path = saved(tmp_path, f"{HEADER},{name}", SPEED, 0.6 * TORQUE, TORQUE)
    assert asked(read_torque, path) == ["column"]
    assert not reviews(read_torque(path, column=2))
    assert peak(path, column=2) == 7440


@pytest.mark.parametrize(("name", "cells"), [("MCR [Nm]", 10 * SPEED), ("Tmax", TORQUE + 900), ("Limit", 2 * TORQUE)])
def test_a_true_mean_crest_or_limit_is_passed_over(tmp_path, name, cells):
    assert peak(saved(tmp_path, f"{HEADER},{name}", SPEED, TORQUE, cells)) == 12400


@pytest.mark.parametrize(("early", "late"), [("", 12400), ("-", 12400), ("3000 Nm", "12400 Nm")])
def test_a_column_whose_numbers_begin_late_is_a_rival(tmp_path, early, late, asked):
    path = saved(tmp_path, f"{HEADER},Misfiring", range(600, 1800, 20), [3000] * 60, [early] * 50 + [late] * 10)
    assert asked(peak, path) == ["column"]


def test_a_torque_that_gives_the_power_is_the_mean(tmp_path, asked):
    mean = np.array([2500, 2800, 2750, 2600, 2400])
    path = saved(tmp_path, "Speed,Torque [Nm],Power [kW]", SPEED, mean, (SPEED * mean / 9549).round())
    assert asked(read_torque, path) == ["column"]
    assert peak(saved(tmp_path, "Speed,Torque [Nm],Power [kW]", SPEED, TORQUE, SPEED / 4)) == 12400


def test_speeds_in_the_second_column_of_a_bare_table(tmp_path, problems):
    path = saved(tmp_path, "", TORQUE, SPEED)
    (problem,) = problems(peak, path)
    assert (problem.key, problem.choices) == ("loads.torque_table.speed_column", (2, 1))
    assert peak(path, speed_column=2) == 12400


@pytest.mark.parametrize(
    "below",
    [
        "#1230,14000",
        "Peak,14000",
        "MCR,14000",
        "Max. amplitude 14 kNm at 1230 rpm",
        "Misfiring,1230,14000",
    ],
)
def test_a_higher_torque_outside_the_rows(tmp_path, below):
    assert notes(saved(tmp_path, HEADER, SPEED, TORQUE, below=below)) == ["table_states_more"]


@pytest.mark.parametrize("below", ["#1230,9000", "Max,12400", "Total,39900", "Max. permissible amplitude 15 kNm"])
def test_a_summary_that_agrees(tmp_path, below):
    assert not notes(saved(tmp_path, HEADER, SPEED, TORQUE, below=below))


@pytest.mark.parametrize("banner", ["Units: kgf, m, s", "Unit system: gravitational", "Gain 10", "Unités: kgf m"])
def test_a_banner_that_sets_another_unit_is_not_read_as_newton_metres(tmp_path, banner):
    path = saved(tmp_path, f"{banner}\nSpeed,Torque", SPEED, TORQUE / 9.80665)
    try:
        found = peak(path)
    except InputError:
        found = peak(path, unit="1 kgf·m")
    assert found == pytest.approx(12400)


@pytest.mark.parametrize("banner", ["Valeurs efficaces", "Ordre 6", "有效值"])
def test_a_kind_in_another_language(tmp_path, banner):
    with pytest.raises(InputError, match="summed wave"):
        peak(saved(tmp_path, f"{banner}\nSpeed,Torque", SPEED, TORQUE))


def test_unread_text_is_named_only_where_the_unit_is_assumed(tmp_path):
    assert notes(saved(tmp_path, "Arvot ovat kymmeniä\nSpeed,Torque", SPEED, TORQUE)) == ["table_remark_unread"]
    assert not notes(saved(tmp_path, f"Arvot ovat kymmeniä\n{HEADER}", SPEED, TORQUE))


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("Twisting moment [Nm]", 1),
        ("Vibratory torque Σ [Nm]", 1),
        ("Torque amplitude at the critical throw (propeller law) rev B [Nm]", 1),
        ("Torque [x103 Nm]", 1000),
    ],
)
def test_plain_headers(tmp_path, name, size):
    assert peak(saved(tmp_path, f"Speed,{name}", SPEED, TORQUE / size)) == pytest.approx(12400)


@pytest.mark.parametrize("name", ["Hardness [HV 300 gf]", "Hardness [kgf/mm2]", "Sample A [HV]"])
def test_plain_headers_of_hardness(tmp_path, name):
    assert read_hardness(saved(tmp_path, f"Depth,{name}", (0.1, 2, 4), (560, 500, 300))).hardness.tolist()[0] == 560


def test_a_curve_that_opens_with_whole_numbers_does_not_count_cycles(tmp_path, curve, asked):
    angle, pressure = curve
    path = saved(tmp_path, "Angle,Pressure [bar],Worst cycle", angle, 0.8 * pressure, pressure.round())
    assert asked(read_pressure, path, 720, 0) == ["column"]


def test_cylinders_that_share_the_rows_angle_by_angle(tmp_path, curve):
    angle, pressure = curve
    both, number = np.column_stack([pressure, 0.9 * pressure]), np.tile([1, 2], (len(angle), 1))
    with pytest.raises(InputError, match="sort the rows by cylinder"):
        read_pressure(saved(tmp_path, "Cylinder,Angle,p [bar]", number.flat, angle.repeat(2), both.flat), 720, 0)
    path = saved(tmp_path, "Cylinder,Angle,p [bar]", number.T.flat, np.tile(angle, 2), both.T.flat)
    assert read_pressure(path, 720, 0).echo.governing.value == pytest.approx(pressure.max() / 10)


def test_rounded_angles_are_one_curve(tmp_path, curve):
    fine = np.arange(-360, 360, 0.25)
    assert len(read_pressure(saved(tmp_path, "deg,bar", fine.round(), np.interp(fine, *curve)), 720, 0).cycles) == 1


@pytest.mark.parametrize("where", ["comment", "sheet", "page"])
def test_a_workbooks_notes_are_read(tmp_path, where, problems):
    book, text = openpyxl.Workbook(), "Torques in kgf m"
    for row in [("Speed", "Torque"), *zip(SPEED.tolist(), (TORQUE / 9.80665).tolist(), strict=True)]:
        book.active.append(row)
    if where == "comment":
        book.active["B1"].comment = Comment(text, "author")
    elif where == "sheet":
        book.create_sheet("Info").append([text])
    else:
        book.active.oddHeader.center.text = text
    book.save(tmp_path / "t.xlsx")
    (problem,) = problems(peak, tmp_path / "t.xlsx")
    assert (problem.key, problem.choices) == ("loads.torque_table.unit", ("kgf·m", "N·m"))
    assert peak(tmp_path / "t.xlsx", unit="kgf·m") == pytest.approx(12400)


LEVELS, MARKS = (350, 375, 400, 375, 350, 375, 400, 425), "ooxxooox"


@pytest.mark.parametrize("above", ["R = 0.1\nStress,Result", "Stress (R=0),Result", "片振り\n応力,結果"])
def test_a_stress_of_a_pulsating_test_may_be_the_upper_one(tmp_path, above, asked):
    path = saved(tmp_path, above, LEVELS, MARKS)
    assert asked(read_trials, path) == ["--stress-kind"]
    assert read_trials(path, stress_kind="range")[0][0].stress == 175
    assert read_trials(saved(tmp_path, "R = 0.1\nStress amplitude,Result", LEVELS, MARKS))[0][0].stress == 350


def test_marks_that_mean_the_opposite(tmp_path):
    path = saved(tmp_path, "Stress,Result", LEVELS, MARKS.translate(str.maketrans("ox", "xo")))
    with pytest.raises(InputError, match="wrong way round"):
        evaluate(read_trials(path)[0], "t")
    assert evaluate(read_trials(path, failure_mark="o")[0], "t").mean == pytest.approx(387.5)


@pytest.mark.parametrize(("name", "key"), [("Principal stress", "staircase_principal"), ("Load", "table_unconfirmed")])
def test_a_stress_that_may_not_be_the_one_to_use(tmp_path, name, key):
    assert [note.key for note in read_trials(saved(tmp_path, f"{name},Result", LEVELS, MARKS))[2].notes] == [key]


@pytest.mark.parametrize(
    ("text", "fault"),
    [("name,loads.torque,remarks\na,4283,kgf m", "speaks of kgf·m"), ("name,loads.torque\na,-\nb,42000", "line 2")],
)
def test_a_variants_row_is_not_misread_or_dropped(tmp_path, loaded, text, fault):
    with pytest.raises(InputError, match=fault):
        Study(loaded, table=saved(tmp_path, text), method="formula")


@pytest.mark.parametrize(("share", "doubts"), [(0.5, ["table_states_more"]), (1.0, [])])
def test_extremes_that_swing_wider_than_the_amplitude(tmp_path, reviews, share, doubts):
    path = saved(
        tmp_path, f"{HEADER},Max torque [Nm],Min torque [Nm]", SPEED, share * TORQUE, 900 + TORQUE, 900 - TORQUE
    )
    assert reviews(read_torque(path)) == doubts


def test_a_misfiring_column_is_among_the_choices(tmp_path, problems):
    path = saved(tmp_path, f"{HEADER},Misfiring", SPEED, 0.5 * TORQUE, TORQUE)
    assert problems(read_torque, path)[0].choices == ("all", 2, 3)
