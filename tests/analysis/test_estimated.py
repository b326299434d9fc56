"""The estimate in a check: its Q, what every output says of it, and its second opinion on the formulas."""

import json
import re

import pytest
from typer.testing import CliRunner

from crankscf import InputError, Result, Study, analyse, load_case, sweep
from crankscf.cli import app


def on_own_factors(case, result, end):
    given = {name: getattr(factor, end) for name, factor in result.factors.items() if name != "beta_BQ"}
    return analyse(case.vary({"factors": given}), "formula")


@pytest.mark.parametrize(
    "example", ["high_speed_inline", "medium_speed_vee", "two_stroke_semi_built", "induction_hardened"]
)
def test_q_takes_the_unsafe_end_of_every_bound(examples, example):
    case = load_case(examples / f"{example}.toml")
    result = analyse(case, "estimate")
    for name, factor in result.factors.items():
        assert factor.source == "estimate"
        assert name == "beta_Q" or factor.unsafe_end == pytest.approx(factor.value * (1 + factor.error_percent / 100))
    assert result.q.min == pytest.approx(on_own_factors(case, result, "unsafe_end").q.min) == result.q.range[0]
    assert result.q.min < on_own_factors(case, result, "value").q.min < result.q.range[1]
    assert result.q.by_formula == pytest.approx(analyse(case, "formula").q.min)


def test_the_journals_stress_does_not_depend_on_the_lever_that_defines_its_factors(loaded):
    case = loaded.vary({"loads.web_moment": None})
    own, given = (analyse(each, "estimate") for each in (case, case.vary({"throw.web_lever": 105})))
    assert given.factors["beta_BQ"].value == pytest.approx(own.factors["beta_BQ"].value * 115 / 105)
    assert given.q.journal_fillet == pytest.approx(own.q.journal_fillet)


def test_every_output_says_that_it_is_no_result_by_the_rule(examples, inline, tmp_path):
    command = ["run", str(examples / "high_speed_inline.toml"), "--method", "estimate"]
    shown = CliRunner().invoke(app, [*command, "--out", str(tmp_path)])
    assert shown.exit_code == 0 and "ESTIMATE ONLY" in shown.stdout and "PASSED" not in shown.stdout
    result = Result.load(tmp_path)
    result.report(tmp_path / "ja.html", lang="ja")
    assert "規則による結果ではない" in (tmp_path / "ja.html").read_text("utf-8")
    (row,) = sweep(Study(inline, grid={"web.thickness": [32]}, method="estimate"), tmp_path)
    assert (row["Q"], row["Q_formula"], row["by_fe"]) == (result.q.min, result.q.by_formula, None)
    assert row["by_estimate"].split() == list(result.factors)
    sized = CliRunner().invoke(app, ["size", *command[1:], "--vary", "loads.torque_max", "--between", "7000", "40000"])
    in_vain = CliRunner().invoke(app, ["size", *command[1:], "--vary", "web.thickness", "--between", "30", "34"])
    (tmp_path / "study.toml").write_text(f"case = {json.dumps(command[1])}\ngrid.'web.thickness' = [32]")
    swept = CliRunner().invoke(app, ["sweep", str(tmp_path / "study.toml"), *command[2:], "--out", str(tmp_path)])
    assert "No value of" in in_vain.stdout and "1 passed" in swept.stdout
    files = [
        (tmp_path / name).read_text("utf-8") for name in ("report.html", "result.json", "results.csv", "results.html")
    ]
    for text in (shown.stdout, sized.stdout, in_vain.stdout, swept.stdout, str(result), result._repr_html_(), *files):
        assert "no result by the rule" in " ".join(text.split())


def test_a_refusal_exits_with_3_and_a_tolerance_is_bad_input(reference_case, tmp_path, loaded):
    with open(reference_case("medium_speed")) as file:
        (tmp_path / "case.toml").write_text(file.read() + "counterweight_radius = 220\n")
    ran = CliRunner().invoke(app, ["run", str(tmp_path / "case.toml"), "--method", "estimate", "--json"])
    assert ran.exit_code == 3 and "counterweight" in json.loads(ran.stdout)["error"]
    with pytest.raises(InputError, match="tolerance"):
        analyse(loaded, "estimate", tolerance=1)


def test_an_oil_bore_that_it_has_not_seen_can_be_given_by_the_user(inline):
    case = inline.vary({"oil_bore.outlet_radius": 0, "factors": {"gamma_B": 3, "gamma_T": 4}})
    sources = {name: factor.source for name, factor in analyse(case, "estimate").factors.items()}
    assert (sources["alpha_B"], sources["gamma_T"]) == ("estimate", "user")


@pytest.mark.parametrize("method", ["formula", "rule"])
def test_a_formula_far_on_the_unsafe_side_is_warned_of_and_keeps_its_numbers(loaded, method):
    """By finite elements γ_B is 3.871 and γ_T 4.471; the formulas give 2.774 and 3.704."""
    case = loaded.vary({"loads": {"web_force": 165e3, "oil_bore_moment": 31e3, "torque": 33e3}})
    result = analyse(case, method)
    (note,) = (note for note in result.warnings if note.key.startswith("formula_unsafe"))
    low = {name: int(percent) for name, percent in re.findall(r"(\w+) (\d+) %", note.values["names"])}
    assert (low["gamma_B"], low["gamma_T"]) == pytest.approx((28, 17), abs=2) and "alpha_T" not in low
    assert note.values["q"] == pytest.approx(analyse(case, "estimate").q.min, abs=1e-3)
    assert result.factors["gamma_B"].value == result.factors["gamma_B"].formula
    assert result.passed and note.values["q"] < 1.15 and note in result.scope.for_review


def test_the_warning_is_plain_where_the_verdict_would_stand_and_absent_where_the_formulas_are_near(inline):
    result = analyse(inline, "formula")
    assert "formula_unsafe_q" in [note.key for note in result.warnings] and not result.scope.for_review
    near = inline.vary({"oil_bore": None, "journal.diameter": 98, "throw.crank_radius": 70})
    assert not [note for note in analyse(near, "formula").warnings if note.key.startswith("formula_unsafe")]
