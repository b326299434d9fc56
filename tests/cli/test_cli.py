"""The command line: its streams and its exit codes."""

import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from crankscf import NoResultError, Result
from crankscf.cli import app


def call(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.fixture
def case(tmp_path):
    assert call("new", tmp_path / "case.toml").exit_code == 0
    return tmp_path / "case.toml"


def edit(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_a_new_case_runs_and_is_never_overwritten(case):
    edit(case, "My throw", "[bold]mine[/red] \\u001b[2J")
    assert call("new", case).exit_code == 2
    ran = call("run", case, "--method", "formula")
    assert ran.exit_code == 0
    assert "[bold]mine[/red] ?[2J" in ran.stdout and "PASSED" in ran.stdout


@pytest.mark.parametrize("name", ["high_speed_inline", "medium_speed_vee", "two_stroke_semi_built"])
def test_the_examples_pass(examples, tmp_path, name):
    ran = call("run", examples / f"{name}.toml", "--method", "rule", "--out", tmp_path / "new" / "folder")
    assert ran.exit_code == 0
    assert f"Q = {Result.load(tmp_path / 'new/folder/result.json').q.min:.3f}" in ran.stdout


def test_a_failed_design_gives_json_and_exit_1(case):
    edit(case, "web_moment = 17250", "web_moment = 30000")
    ran = call("run", case, "--method", "formula", "--json")
    data = json.loads(ran.stdout)
    assert (ran.exit_code, data["format"], data["q"]["passed"], data["accuracy"]["passed"]) == (1, 1, False, True)
    assert data["factors"]["alpha_B"]["source"] == "formula" and data["factors"]["alpha_B"]["error_percent"] is None
    assert {note["key"]: note["text"] for note in data["warnings"]}["lever_differs"] in ran.stderr


def test_out_of_range_gives_exit_3_and_no_factors(case, tmp_path):
    edit(case, "fillet_radius = 12", "fillet_radius = 4")
    ran = call("run", case, "--method", "formula", "--json", "--out", tmp_path / "out")
    data = json.loads(ran.stdout)
    assert (ran.exit_code, data["accuracy"], "factors" in data) == (3, {"passed": False}, False)
    assert "r_H" in data["error"] and not (tmp_path / "out").exists()


@pytest.mark.parametrize("extra", [["--tolerance", "nan"], ["--tolerance", "0"], ["--method", "guess"]])
def test_bad_options_give_exit_2(case, extra):
    assert call("run", case, *extra).exit_code == 2


@pytest.mark.parametrize("command", ["run", "compare", "size case.toml"])
def test_a_missing_argument_gives_exit_2(command):
    """Typer 0.16 with a later Click passes None in its place."""
    ran = call(*command.split())
    assert ran.exit_code == 2 and "Missing" in ran.stderr


def test_bad_places_give_exit_2(case, tmp_path):
    assert call("run", tmp_path / "absent.toml").exit_code == 2
    assert call("run", tmp_path).exit_code == 2
    assert "is a file" in call("run", case, "--out", case / "out").stderr


@pytest.mark.parametrize(("error", "code"), [(NoResultError("x"), 3), (KeyError("x"), 3), (KeyboardInterrupt(), 130)])
def test_no_error_looks_like_a_verdict(case, monkeypatch, error, code):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("crankscf.api.analyse.analyse", fail)
    ran = call("run", case)
    assert (ran.exit_code, ran.stdout) == (code, "")
    assert ran.stderr.startswith("error: ") and "Traceback" not in ran.stderr


def test_the_formulas_need_no_heavy_library_and_no_unicode_console(examples, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "crankscf", "run", "--method", "formula"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    ran = subprocess.run(
        [*command, examples / "medium_speed_vee.toml"], capture_output=True, text=True, env=environment, cwd=tmp_path
    )
    assert ran.returncode == 0 and ">= 1.15" in ran.stdout
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in ran.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"gmsh", "vtkmodules", "pyvista", "scipy", "matplotlib", "openpyxl"}


def test_the_geometry_does_not_bring_in_the_front(examples):
    code = "import sys, crankscf.geometry.throw; sys.exit('pydantic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=examples.parent).returncode == 0


@pytest.mark.parametrize("method", ["formula", "estimate"])
def test_a_run_without_a_solve_needs_numpy_alone(examples, method):
    code = "import sys, crankscf as c; c.analyse(c.load_case(sys.argv[1]), sys.argv[2]).q.min; print(*sys.modules)"
    case = examples.parent / "validation/throws/rule_check.toml"
    ran = subprocess.run([sys.executable, "-c", code, case, method], capture_output=True, text=True, check=True)
    assert not {"scipy", "gmsh", "skfem", "matplotlib", "jinja2"} & set(ran.stdout.split())
