"""What each release made must still open, and what it offered must still work.

A folder here holds what one release wrote, by record.py. Never rewrite it.
"""

import csv
import dataclasses
import json
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import crankscf
from crankscf.api.case import design_of
from crankscf.cli import app
from crankscf.studies import jobs, sweep

HERE = Path(__file__).parent
record = SimpleNamespace(**runpy.run_path(str(HERE / "record.py")))


@pytest.fixture(params=list(record.PLANS))
def release(request):
    return HERE / request.param


def for_each(part, argument):
    """Runs a test on each entry of this part of each release's plan."""
    pairs = [(name, entry) for name, plan in record.PLANS.items() for entry in getattr(plan, part)]
    return pytest.mark.parametrize(("release", argument), pairs, indirect=["release"])


@pytest.fixture
def promised(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


def values(data, path=""):
    """Each value in JSON data, by its path. A note is its key and values; its wording may change."""
    if isinstance(data, dict):
        items = [(key, item) for key, item in data.items() if key != "text" or "values" not in data]
    elif isinstance(data, list):
        items = list(enumerate(data))
    else:
        return {path: data}
    return {inner: value for key, item in items for inner, value in values(item, f"{path}.{key}").items()}


def test_the_names_are_there(promised):
    assert set(promised["names"]) <= set(crankscf.__all__)
    assert all(getattr(crankscf, name).__name__ == name for name in promised["names"])
    assert {crankscf.CrankscfError, ValueError} <= set(crankscf.InputError.__mro__)
    assert {crankscf.CrankscfError, RuntimeError} <= set(crankscf.NoResultError.__mro__)


def test_every_call_that_was_valid_is_valid_and_has_the_same_defaults(promised):
    present = record.signatures()
    for name, old in promised["signatures"].items():
        new = present[name]
        assert old.items() <= new.items(), name
        in_order = [key for key in old if old[key].startswith("POSITIONAL")]
        assert list(new)[: len(in_order)] == in_order, name
        assert not [key for key in new.keys() - old.keys() if new[key].endswith("required")], name


def test_every_command_keeps_its_arguments_and_flags(promised):
    present = record.command_line()
    for command, old in promised["commands"].items():
        new = present[command]
        for flag, was in old.items():
            now = new[flag]
            assert now["values"] == was["values"] and set(was["choices"]) <= set(now["choices"]), (command, flag)
            assert was["required"] or now["default"] == was["default"], (command, flag)
        assert all(old.get(flag, {}).get("required") for flag in new if new[flag]["required"]), command


@for_each("commands", "line")
def test_a_command_keeps_its_exit_code_and_json_keys(release, promised, monkeypatch, line):
    monkeypatch.chdir(release / "input")
    ran, was = CliRunner().invoke(app, line.split()), promised["answers"][line]
    assert ran.exit_code == was["exit_code"]
    assert not set(was["keys"]) - record.keys(json.loads(ran.stdout))


def test_objects_keep_their_documented_attributes(release, promised):
    made = record.objects(release)
    present = {path for name, value in made.items() for path in record.attributes(value, name)}
    assert not set(promised["attributes"]) - record.alike(present)
    assert made["stress"].von_mises == pytest.approx(promised["von_mises"], rel=1e-6)


@for_each("results", "name")
def test_a_saved_result_opens_whole_without_its_case(release, tmp_path, name):
    for file in release.glob(f"{name}.*"):
        shutil.copy(file, tmp_path)
    saved, result = (tmp_path / f"{name}.json").read_text("utf-8"), crankscf.Result.load(tmp_path / f"{name}.json")
    old, new = values(json.loads(saved)), values(json.loads(result.to_json()))
    assert {path: new.get(path, "absent") for path in old} == old
    assert bool(result.fields) == (release / f"{name}.fields.npz").exists()
    assert f"{result.q.min:.3f}" in str(result) and (result.verdict == "failed") == (not result.passed)
    for language in ("en", "ja"):
        dataclasses.replace(result, fields=None).report(tmp_path / "report.html", lang=language)
        assert f"{result.q.min:.3f}" in (tmp_path / "report.html").read_text("utf-8")


@for_each("results", "name")
def test_a_case_and_a_results_own_input_give_the_same_throw(release, monkeypatch, name):
    monkeypatch.chdir(release / "input")
    saved = crankscf.Result.load(release / f"{name}.json")
    for case in (crankscf.load_case(f"{name}.toml"), crankscf.Case(**saved.input)):
        throw = design_of(case).throw
        assert (throw.pin, throw.journal, throw.oil_bore) == (
            saved.throw.pin,
            saved.throw.journal,
            saved.throw.oil_bore,
        )
        assert [throw.above_pin(1), throw.lever(1)] == [saved.throw.above_pin(1), saved.throw.lever(1)]


def test_a_case_by_formula_gives_the_same_figures(release):
    saved = crankscf.Result.load(release / "engine.json")
    again = crankscf.analyse(crankscf.load_case(release / "input" / "engine.toml"), "formula")
    for name, factor in saved.factors.items():
        assert again.factors[name].value == pytest.approx(factor.value, rel=1e-9)
    # 0.1.0 took the oil bore of this hardened pin as untreated; the end of the hardening takes 20 % off.
    for place, kept in (("pin_fillet", 1), ("journal_fillet", 1), ("oil_bore", 0.8 if release.name == "0.1.0" else 1)):
        assert getattr(again.q, place) == pytest.approx(kept * getattr(saved.q, place), rel=1e-9)


@for_each("studies", "name")
def test_a_study_goes_on_from_its_folder(release, promised, tmp_path, monkeypatch, name):
    """Only a new METHOD_VERSION may retire stored solves, so it is held at the release's.

    Those of a STEP model are solved again, since the first release joined all its solids and did not check its fillets.
    Its bending factors read up to 1 % low.
    """
    drawn = name == "drawn_study"
    monkeypatch.setattr(jobs, "METHOD_VERSION", promised["method_version"])
    if not drawn:
        monkeypatch.setattr(sweep, "run_tasks", lambda tasks, *limits: (pytest.fail("solved again") for _ in tasks))
    shutil.copytree(release / name, tmp_path / name)
    crankscf.sweep(release / "input" / f"{name}.toml", tmp_path / name)
    old, new = (
        list(csv.DictReader((folder / name / "results.csv").read_text("utf-8-sig").splitlines()))
        for folder in (release, tmp_path)
    )
    for was, now in zip(old, new, strict=True):
        assert [column for column in now if column in was] == list(was)
        for column, cell in was.items():
            if column in ("status", "by_fe") or (not cell and column != "warnings"):
                assert now[column] == cell
            elif column not in ("reason", "warnings", "scope", *["beta_Q"] * drawn):
                assert float(now[column]) == pytest.approx(float(cell), rel=0.01 if drawn else 1e-9), column
