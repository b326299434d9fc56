import json
import math
from pathlib import Path

import pytest
from refusals import refused
from scipy.optimize import brentq

from crankscf import NoResultError, analyse, load_case, size
from crankscf.studies.search import Search
from crankscf.validation.study_benchmark import scatter

RADIUS = "pin.fillet_radius"


def searched(*curves):
    def evaluate(value):
        found = {str(number): curve(value) for number, curve in enumerate(curves)}
        return None if None in found.values() else found

    search = Search(evaluate, 5, 15, 1.15, lambda value: round(value, 2))
    return search.run(cheap=False), search


@pytest.mark.parametrize(
    ("curves", "root", "crossings"),
    [
        ([lambda x: 1.15 * (x / 7) ** 0.4], 7, 1),
        ([lambda x: 1.15 * (13 / x) ** 2], 13, 1),
        ([lambda x: 1.15 + 0.03 * (x - 8) + 0.002 * math.sin(40 * x)], 8, 1),
        ([lambda x: 1.15 * (x / 6) ** 0.5, lambda x: 1.151], 6, 1),
        ([lambda x: 1.15 * (x / 7) ** 0.5, lambda x: 1.15 * (7.6 / x) ** 0.7], 7, 2),
        ([lambda x: 1.16 - 0.01 * (x - 12.5) ** 2], 11.5, 2),
        ([lambda x: 1.14 + 0.01 * (x - 8) ** 2], 7, 2),
    ],
    ids=["rising", "falling", "noisy", "plateau", "narrow peak", "hill", "valley"],
)
def test_the_lowest_crossing_is_found_in_few_trials(curves, root, crossings):
    value, search = searched(*curves)
    assert value == pytest.approx(root, abs=0.15)
    assert 1.15 <= min(search.tried[value].values()) <= 1.15 * 1.003
    assert list(search.tried)[-1] == value and len(search.tried) <= 8
    assert len(search.crossings()) == crossings


@pytest.mark.parametrize("curve", [lambda x: 0.5 + x / 40, lambda x: 2 - x / 40, lambda x: 1.1 - (x - 9) ** 2 / 99])
def test_a_range_without_a_crossing_is_given_up(curve):
    value, search = searched(curve)
    assert value is None and len(search.tried) == 8


def test_a_jump_and_a_gap_end_on_the_passing_side():
    value, _ = searched(lambda x: 1.0 if x < 8.3 else 1.3)
    assert 8.3 <= value < 8.6
    value, _ = searched(lambda x: None if 8.8 < x < 9.2 else 1.15 * (x / 9) ** 0.5)
    assert 9.2 <= value < 9.5


def test_sizing_by_formula_agrees_with_a_root_finder(inline):
    root = brentq(lambda value: analyse(inline.vary({"web.thickness": value}), "formula").q.min - 1.3, 20, 40)
    found = size(inline, "web.thickness", (40, 5), target=1.3, method="formula")
    assert root <= found.value < 1.002 * root and found.passed and found.solves == 0
    assert found.q == analyse(inline.vary({"web.thickness": found.value}), "formula").q.min
    assert found.between == (pytest.approx(0.2 * 94, abs=0.02), 40) and "The search ends at" in found.message


def test_sizing_a_load_takes_its_solve_from_a_sweep(stored, thick):
    found = size(thick, "loads.torque", (5000, 40000), out=stored.out)
    assert found.solves == 0 and 9000 < found.value < 20000 and "Higher values fall short" in found.message
    assert 1.15 <= found.q < 1.153


def test_the_command_sizes_a_fillet_by_finite_elements(stored):
    arguments = ["case.toml", "--vary", RADIUS, "--between", "12", "15", "--target", "1.6", "--json", "--out", "out"]
    process = stored.python("-m", "crankscf", "size", *arguments)
    found = json.loads(process.communicate(timeout=600)[0])
    assert process.returncode == 0 and 13 < found["value"] < 15 and 1.6 <= found["q"] <= 1.6 * 1.003
    last = found["trials"][-1]
    assert (last["value"], last["Q"], last["by_fe"]) == (found["value"], found["q"], "alpha_B alpha_T")
    assert 1 <= found["solves"] <= len(found["trials"]) <= 3


def test_the_command_says_when_there_is_no_such_value(bench):
    arguments = ["case.toml", "--vary", RADIUS, "--between", "10", "12", "--method", "formula"]
    assert "Q is above it at all" in bench.finish(bench.python("-m", "crankscf", "size", *arguments), 1)


def test_solves_without_a_result_prove_nothing(thick, make_mesher_late):
    make_mesher_late()
    with pytest.raises(NoResultError, match="cannot tell"):
        size(thick, RADIUS, (10, 12))


@pytest.mark.parametrize(
    ("changes", "key", "between", "faulty"),
    [
        ({}, "pin.radius", (9, 12), "pin.radius"),
        ({}, "material.process", (9, 12), "material.process"),
        ({}, RADIUS, (9, 9), "pin.fillet_radius"),
        ({}, RADIUS, (9, math.inf), "pin.fillet_radius"),
        ({}, RADIUS, (300, 400), "pin.fillet_radius"),
        ({"loads": None}, RADIUS, (9, 12), "loads"),
    ],
)
def test_bad_requests_are_refused(thick, changes, key, between, faulty):
    with refused(faulty):
        size(thick.vary(changes), key, between)


def test_the_benchmark_s_scatter_sees_an_outlier():
    radii = [5 + step / 2 for step in range(20)]
    values = [9 * radius**-0.5 for radius in radii]
    assert scatter(radii, values)[0] < 1e-9
    values[10] *= 1.01
    assert 0.8 < scatter(radii, values)[0] < 1


def test_a_search_in_vain_names_the_place_that_governs():
    case = load_case(Path(__file__).parents[2] / "validation/throws/rule_check.toml")
    found = size(case, "journal.fillet_radius", (8, 22), method="formula")
    assert found.value is None and "The oil bore governs" in found.message


def test_given_figures_that_the_answer_has_left_behind_are_for_review(thick):
    def sized(case):
        q = analyse(case.vary({"web.thickness": 52}), "formula").q.min
        return size(case, "web.thickness", (45, 70), target=q, method="formula").message

    # From W = 70 to 52, L1 grows from 90 to 99.
    assert "loads.web_moment stayed as given, although the dimensions make L1 10 % longer" in sized(thick)
    forced = thick.vary({"loads": {"web_force": 78e3, "torque": 9000}})
    assert "stayed" not in sized(forced)
    assert "throw.web_lever stayed as given" in sized(forced.vary({"throw.web_lever": 90}))
    assert "given factors (alpha_B) stayed" in sized(forced.vary({"factors": {"alpha_B": 3.5}}))
