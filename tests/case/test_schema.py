"""The schema says what the model does, and the other fronts take their words from it."""

import json
import tomllib

import jsonschema
import pytest
from refusals import refused
from typer.testing import CliRunner

import crankscf
from crankscf import InputError
from crankscf.case.model import CaseData
from crankscf.case.parse import parse
from crankscf.cli import app

SCHEMA = crankscf.schema()


def entries(entry=SCHEMA, path=()):
    """Every key's path and entry. A list stands for its first item."""
    for name, inner in entry.get("properties", {}).items():
        yield (*path, name), inner
        yield from entries(inner, (*path, name))
        yield from entries(inner.get("items", {}), (*path, name, 0))


def problems_at(path, value):
    """Of a case that has nothing but this value."""
    for part in reversed(path):
        value = [value] if part == 0 else {part: value}
    with pytest.raises(InputError) as raised:
        parse(CaseData, value)
    key = ".".join("1" if part == 0 else part for part in path)
    return [problem for problem in raised.value.problems if problem.key == key]


def test_the_command_prints_a_valid_schema():
    printed = json.loads(CliRunner().invoke(app, ["schema"]).stdout)
    jsonschema.Draft202012Validator.check_schema(printed)
    assert printed == SCHEMA


def test_every_key_has_a_description_and_every_number_a_unit():
    assert len(list(entries())) > 318
    for path, entry in entries():
        assert entry["description"].endswith("."), path
        while "items" in entry:
            entry = entry["items"]
        assert entry["type"] not in ("number", "integer") or entry["unit"], path


def test_the_ranges_and_choices_are_those_that_the_model_keeps():
    for path, entry in entries():
        if "maximum" in entry:
            assert not problems_at(path, entry["minimum"]) and not problems_at(path, entry["maximum"]), path
            assert problems_at(path, entry["minimum"] - 1 - abs(entry["minimum"])), path
            assert problems_at(path, 2 * entry["maximum"]), path
        if "enum" in entry:
            assert not any(problems_at(path, choice) for choice in entry["enum"]), path
            assert problems_at(path, "other words")[0].choices == tuple(entry["enum"]), path


def test_a_default_is_what_a_result_records(semi_built):
    recorded, fit = crankscf.analyse(semi_built, "formula").input, SCHEMA["properties"]["shrink_fit"]["properties"]
    left_out = {name for name in fit if "default" in fit[name]} - semi_built.shrink_fit.model_fields_set
    assert left_out and all(recorded["shrink_fit"][name] == fit[name]["default"] for name in left_out)


def test_the_examples_are_valid_by_it_and_a_missing_dimension_is_not(examples):
    validator = jsonschema.Draft202012Validator(SCHEMA)
    cases = [data for file in examples.glob("*.toml") if "throw" in (data := tomllib.loads(file.read_text("utf-8")))]
    assert len(cases) > 5 and all(map(validator.is_valid, cases))
    del cases[0]["pin"]["diameter"]
    assert not validator.is_valid(cases[0]) and validator.is_valid(cases[0] | {"cad": {"file": "a.step"}})


def test_a_new_case_and_a_missing_key_are_explained_in_its_words(tmp_path, loaded):
    crankscf.new_case(tmp_path / "new.toml")
    text, description = (tmp_path / "new.toml").read_text("utf-8"), SCHEMA["properties"]["pin"]["properties"]["length"]
    with refused("pin.length") as raised:
        loaded.vary({"pin.length": None})
    assert description["description"] in text and description["description"] in str(raised.value)
    assert crankscf.analyse(crankscf.load_case(tmp_path / "new.toml"), "formula").verdict == "passed"


def test_a_caller_cannot_change_it():
    crankscf.schema()["properties"]["pin"]["properties"].clear()
    assert crankscf.schema() == SCHEMA


def test_a_key_that_is_inherited_has_no_default():
    web, second = (SCHEMA["properties"][name]["properties"] for name in ("web", "second_web"))
    assert web["corner_radius"]["default"] == 0 and not any("default" in entry for entry in second.values())
