"""The verdict follows from the severities and the checks, and is the same at every front."""

import csv
import json
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from crankscf import Result, Study, analyse, size, sweep
from crankscf.api.case import design_of
from crankscf.cli import app
from crankscf.notes import Note
from crankscf.pipeline import run
from crankscf.studies.sweep import summary_lines

PASSING = {"loads.torque": 20000, "loads.web_moment": 13800, "loads.web_force": 120000, "loads.oil_bore_moment": 16000}
CASES = {
    "passed": ("formula", PASSING),
    "failed": ("formula", {}),
    "in_part": ("formula", PASSING | {"loads.torque": 0}),
    "for_review": ("formula", PASSING | {"loads.web_force": 90000}),
    "on_users_figures": ("formula", {"material.approved_k": 1.5, "loads.oil_bore_moment": 16000, "loads.torque": 3e4}),
    "estimate_only": ("estimate", PASSING),
    "factors_only": ("formula", {"loads": None}),
}


def toml(case):
    sections = case.model_dump(exclude_unset=True)
    return "".join(
        f"{name}.{key} = {json.dumps(value)}\n" for name in sections for key, value in sections[name].items()
    )


def test_a_note_cannot_be_made_without_a_severity():
    with pytest.raises(TypeError):
        Note("anything", {})


@pytest.mark.parametrize(
    ("note", "verdict"), [(Note.remark, "passed"), (Note.review, "for_review"), (Note.not_checked, "in_part")]
)
def test_a_note_that_no_list_knows_bears_on_the_verdict(loaded, note, verdict):
    assert run(replace(design_of(loaded.vary(PASSING)), notes=(note("never_seen"),)), "formula").verdict == verdict


@pytest.mark.parametrize("verdict", CASES)
def test_every_front_gives_it(loaded, tmp_path, verdict):
    method, changes = CASES[verdict]
    case = loaded.vary(changes)
    (tmp_path / "case.toml").write_text(toml(case))
    command = ["run", str(tmp_path / "case.toml"), "--method", method, "--json"]
    plain, strict = CliRunner().invoke(app, command), CliRunner().invoke(app, [*command, "--strict"])
    assert analyse(case, method).verdict == json.loads(strict.stdout)["verdict"] == verdict
    assert (plain.exit_code, strict.exit_code) == (verdict == "failed", verdict not in ("passed", "factors_only"))


def test_a_study_has_it_in_its_table(loaded, tmp_path):
    verdicts = [name for name in CASES if not name.endswith("_only")]
    variants = [CASES[name][1] or {"name": "as it is"} for name in verdicts]
    found = sweep(Study(loaded, table=[*variants, {"pin.bore": 500}], method="formula"), tmp_path)
    rows = csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines())
    assert [row["verdict"] for row in rows] == [*verdicts, ""]
    for shown in (summary_lines(found)[0], (tmp_path / "results.html").read_text("utf-8")):
        assert "4 passed" not in shown and "1 passed in part" in shown and "1 passed for review" in shown


def test_a_search_names_a_check_that_is_left_to_the_society(semi_built):
    close = semi_built.vary({"shrink_fit.web_yield_strength": 400})
    left = [check for check in analyse(close, "formula").checks if check.verdict == "review"]
    sizing = size(close, "pin.fillet_radius", (22, 60), method="formula", target=2.7)
    assert left and sizing.verdict == "for_review" and all(check.clause in str(sizing) for check in left)


def test_a_sizing_under_figures_that_stay_fixed_is_for_review(loaded):
    sizing = size(loaded.vary(PASSING), "throw.bearing_span", (330, 480), method="formula", target=1.0)
    longer = [trial for trial in sizing.trials if trial["value"] > 430]
    assert longer and {trial["verdict"] for trial in longer} == {"for_review"}


def test_an_estimate_of_factors_alone_is_no_plain_result(loaded):
    assert analyse(loaded.vary({"loads": None}), "estimate").verdict == "estimate_only"


def test_other_checks_without_q_pass_only_in_part(semi_built):
    result = analyse(semi_built.vary({"loads": None, "operating_points": None}), "formula")
    assert (result.q, result.verdict) == (None, "in_part")
    assert "not_checked" in [note.severity for note in result.warnings]


@pytest.mark.parametrize("verdict", CASES)
def test_a_result_saved_without_it_gets_the_same(loaded, tmp_path, verdict):
    def without(data):
        return {key: item for key, item in data.items() if key not in ("severity", "on_users_figures")}

    result = analyse(loaded.vary(CASES[verdict][1]), CASES[verdict][0])
    old = json.loads(result.to_json(), object_hook=without)
    del old["verdict"]
    (tmp_path / "old.json").write_text(json.dumps(old))
    opened = Result.load(tmp_path / "old.json")
    assert (opened.verdict, opened.warnings, opened.scope) == (verdict, result.warnings, result.scope)
