"""Python does what the command line does."""

import json
import tomllib

import pytest
from refusals import refused
from typer.testing import CliRunner

import crankscf
from crankscf.cli import app


def printed(*words):
    return CliRunner().invoke(app, list(map(str, words))).stdout


def test_a_staircase(examples, tmp_path):
    table, case = examples / "staircase.csv", examples / "cold_rolled_tested.toml"
    test = crankscf.staircase(table, case=crankscf.load_case(case), service_cycles=1e9, stress_kind="amplitude")
    command = ("staircase", table, "--case", case, "--service-cycles", 1e9, "--stress-kind", "amplitude")
    assert json.loads(test.to_json()) == json.loads(printed(*command, "--json"))
    assert test.decade_factor == pytest.approx(0.9) and str(test).startswith(printed(*command).rstrip())
    test.plot(tmp_path / "test.svg")
    assert "<svg" in (tmp_path / "test.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "key"),
    [({"kind": "odd"}, "--kind"), ({"diameter": 100}, "--tensile-strength"), ({"stress_kind": "rms"}, "--stress-kind")],
)
def test_a_staircases_options_are_checked(examples, options, key):
    with refused(key):
        crankscf.staircase(examples / "staircase.csv", **options)


def test_the_hardened_depth():
    assert crankscf.hardened_depth(tested_limit=400, core_limit=300, specimen_radius=5) == pytest.approx(1.25)


def test_a_life_from_a_file_or_a_dict(examples):
    file = examples / "notch_life.toml"
    result = crankscf.life(file)
    assert json.loads(result.to_json()) == json.loads(printed("life", file, "--json"))
    assert crankscf.life(tomllib.loads(file.read_text("utf-8"))["life"]).life == result.life
    assert str(result).startswith(printed("life", file).rstrip())


def test_a_life_by_hand():
    events = [{"per_year": 10, "blocks": [{"count": 1000, "amplitude": 200}]}]
    section = {"curve": {"amplitude": 100, "cycles": 1e7, "slope": 3}, "events": events}
    assert crankscf.life(section).life.years == pytest.approx(1e7 / 2**3 / 1e4)


def test_a_new_case_replaces_no_file(tmp_path):
    crankscf.new_case(file := tmp_path / "case.toml")
    printed("new", tmp_path / "other.toml")
    assert (text := file.read_bytes()) == (tmp_path / "other.toml").read_bytes()
    with pytest.raises(crankscf.InputError):
        crankscf.new_case(file)
    assert file.read_bytes() == text


def test_an_exported_throw_gives_a_new_case_of_its_dimensions(loaded, tmp_path):
    crankscf.export(loaded, tmp_path / "throw.step")
    crankscf.new_case(tmp_path / "case.toml", model=tmp_path / "throw.step")
    case = crankscf.load_case(tmp_path / "case.toml", throw=1)
    assert (case.pin.diameter, case.web.thickness, case.throw.bearing_span) == (180, 70, 420)


def test_a_case_keeps_the_tables_that_it_read(inline, examples, tmp_path):
    (curve := tmp_path / "curve.csv").write_bytes((examples / "high_speed_pressure.csv").read_bytes())
    case = inline.vary({"engine.pressure.file": curve})
    curve.unlink()
    assert crankscf.analyse(case, "formula").q == crankscf.analyse(inline, "formula").q


def test_an_error_in_json_has_its_problems(tmp_path):
    crankscf.new_case(file := tmp_path / "case.toml")
    lines = file.read_text("utf-8").splitlines()
    number = lines.index('construction = "solid"')
    file.write_text("\n".join([*lines[:number], 'construction = "welded"', *lines[number + 1 :]]), "utf-8")
    (problem,) = json.loads(printed("run", file, "--json"))["problems"]
    place = {"key": "throw.construction", "file": str(file), "line": number + 1, "choices": ["solid", "semi-built"]}
    assert problem == {"text": problem["text"], **place}
