"""The files in faults/ once gave a wrong value or a dead end. All hold one engine, whose Q is 1.049 by formula."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from crankscf import InputError, analyse, load_case
from crankscf.cli import app

FAULTS = Path(__file__).with_name("faults")


def run(section, file, **keys):
    table = {"file": file, **keys} | ({"firing_tdc": 0} if section == "engine.pressure" else {})
    return analyse(load_case(FAULTS / "case.toml").vary({section: table}, folder=FAULTS), "formula")


def staircase(name, *options):
    ran = CliRunner().invoke(app, ["staircase", str(FAULTS / f"staircase_{name}.csv"), "--json", *options])
    return json.loads(ran.stdout)


def reviewed(test):
    return [note["key"] for note in test["warnings"] if note["severity"] == "review"]


@pytest.mark.parametrize(
    "name",
    ["right", "ft_lbs", "unit_row", "banner", "pk_pk", "nominal", "multiplier", "max_min_amplitude", "synthesis"],
)
def test_torque_tables_that_are_understood(name):
    result = run("loads.torque_table", f"torque_{name}.csv")
    assert (round(result.loads.torque), round(result.q.min, 3), result.passed) == (12400, 1.049, False)


def test_two_torques_are_asked_about_and_the_vibratory_one_is_advised(problems):
    (problem,) = problems(run, "loads.torque_table", "torque_tvib.csv")
    assert (problem.key, problem.choices) == ("loads.torque_table.column", (3,))
    assert run("loads.torque_table", "torque_tvib.csv", column=3).loads.torque == 12400
    warnings = run("loads.torque_table", "torque_tvib.csv", column=2).warnings
    assert [note.values["text"] for note in warnings if note.key == "table_overruled"] == ['column 3 "Tvib"']


@pytest.mark.parametrize(
    ("name", "column", "why"),
    [
        ("per_order.csv", 3, "single orders"),
        ("rms.csv", 2, "RMS value"),
        ("stress.csv", 2, "is a stress"),
        ("unsaved_formulas.xlsx", 2, "cell A3 .* no saved value"),
    ],
)
def test_torque_tables_that_cannot_serve(name, column, why):
    for keys in ({}, {"column": column, "unit": "N·m", "kind": "amplitude"}):
        with pytest.raises(InputError, match=why):
            run("loads.torque_table", f"torque_{name}", **keys)


@pytest.mark.parametrize(
    ("name", "keys"),
    [("three_cylinders", {"column": "all"}), ("cycles_in_columns", {"column": "all", "unit": "bar"})],
)
def test_curves_side_by_side(asked, name, keys):
    assert asked(run, "engine.pressure", f"pressure_{name}.csv") == list(keys)
    assert round(run("engine.pressure", f"pressure_{name}.csv", **keys).loads.web_force) == 43097


def test_a_banner_that_opens_with_a_number():
    assert round(run("engine.pressure", "pressure_numeric_banner.csv", unit="bar").loads.web_force) == 43097


@pytest.mark.parametrize("keys", [{}, {"depth_column": 1, "depth_unit": "mm"}])
def test_indent_numbers_are_no_depths(keys):
    layer = {"process": "induction-hardening", "hardness": {"file": "hardness_index_as_depth.csv", **keys}}
    with pytest.raises(InputError, match="only counts the rows"):
        load_case(FAULTS / "case.toml").vary({"treatment.pin_fillet": layer}, folder=FAULTS)


@pytest.mark.parametrize("name", ["range_as_amplitude", "true_false", "shaft_and_throw", "two_line_remark"])
def test_staircases(name):
    test = staircase(name)
    assert (test["mean"], round(test["strength"], 1)) == (377.5, 325.8)


def test_one_and_zero_are_asked_about():
    assert "--failure-mark" in staircase("one_zero")["error"]
    assert "--failure-mark" in staircase("one_zero", "--outcome-column", "censor")["error"]
    assert staircase("one_zero", "--failure-mark", "1")["mean"] == 377.5


@pytest.mark.parametrize("name", ["of_a_bearing", "after_flywheel"])
def test_a_torque_that_is_not_the_cranks_gives_no_plain_pass(name):
    keys = {"column": 2, "kind": "amplitude", "unit": "N·m"}
    assert run("loads.torque_table", f"torque_{name}.csv", **keys).verdict == "passed"
    for given in ({}, *({key: value for key, value in keys.items() if key != left_out} for left_out in keys)):
        result = run("loads.torque_table", f"torque_{name}.csv", **given)
        assert (round(result.q.min, 3), result.verdict) == (1.655, "for_review")


@pytest.mark.parametrize(("unit", "size", "review"), [("mNm", 1e-3, True), ("MNM", 1e6, False), ("knm", 1e3, False)])
def test_the_case_of_a_prefix(tmp_path, unit, size, review):
    (tmp_path / "t.csv").write_text(f"rpm,Vibratory torque [{unit}]\n1000,{12400 / size}\n1800,{8400 / size}")
    for keys in ({}, {"unit": unit}):
        result = run("loads.torque_table", tmp_path / "t.csv", **keys)
        assert result.loads.torque == pytest.approx(12400)
        assert ("table_unconfirmed" in [note.key for note in result.warnings]) == review


def test_a_staircase_that_the_first_release_read():
    flags = ("--stress-column", "2", "--stress-kind", "amplitude", "--stress-unit", "MPa")
    for given, expected in ((flags[:0], ["table_unconfirmed"]), (flags[:4], ["table_unconfirmed"]), (flags, [])):
        test = staircase("gauge_header", *given)
        assert (test["mean"], reviewed(test)) == (377.5, expected)


def test_thousands_in_groups_with_spaces():
    test = staircase("spaced_thousands")
    assert (test["mean"], [run["cycles"] for run in test["runs"][1:3]], reviewed(test)) == (377.5, [1e7, 814000], [])


@pytest.mark.parametrize("name", ["unnamed_columns", "outcome_in_two_columns"])
def test_staircases_as_laboratories_lay_them_out(name):
    """Failures at 300, three times at 320 and at 340, in steps of 20, give 300 + 20·(5/5 − ½)."""
    test = staircase(name)
    assert "".join(run["outcome"][0] for run in test["runs"]) == "frffrrrffr"
    assert (test["mean"], test["runs"][0]["cycles"], test["warnings"]) == (310, 412000, [])
