"""Searches that the estimate leads. Where many solves would be needed, a distorted estimate stands in for them."""

import itertools
import json
from random import Random

import numpy as np
import pytest
from typer.testing import CliRunner

from crankscf import InputError, NoResultError, analyse, load_case, optimise, size
from crankscf.api.case import design_of
from crankscf.cli import app
from crankscf.errors import CrankscfError
from crankscf.geometry.mass import throw_mass
from crankscf.stage2_resolve.resolve import varied
from crankscf.studies.guide import foreseen, sees_all
from crankscf.studies.guided_search import GuidedSearch
from crankscf.studies.outcome import Q_NAMES, Outcome
from crankscf.studies.search import Search
from crankscf.studies.trials import Trials

LIMITS = {"web.thickness": (40, 75), "web.width": (135, 200)}


def test_a_guided_search_needs_three_solves_as_a_rule():
    """The guide is up to 4 % off and has another slope, and each solve has the scatter of a mesh."""
    random, counts = Random(1), []
    for _ in range(40):
        root, power = random.uniform(7.3, 8.7), random.uniform(0.38, 0.46)

        def solve(x, root=root, power=power):
            return {"Q": 1.15 * (x / root) ** power * random.gauss(1, 0.0005)}

        search = Search(solve, 5, 15, 1.15, lambda value: round(value, 3))
        guided = GuidedSearch(search, lambda x: {"Q": 1.15 * (x / 8) ** 0.42})
        assert guided.run() and guided.value == pytest.approx(root, abs=0.08)
        assert 1.15 <= search.tried[guided.value]["Q"] <= 1.15 * 1.003
        counts.append(len(search.tried))
    assert np.mean(np.array(counts) <= 3) >= 0.95


def test_a_guide_that_sees_no_crossing_is_believed_only_from_afar():
    for level, settled in ((2.0, True), (1.17, False)):
        search = Search(lambda x, level=level: {"Q": level + x / 1000}, 5, 15, 1.15, lambda value: round(value, 3))
        guided = GuidedSearch(search, lambda x: {"Q": 2 + x / 100})
        assert (guided.run(), guided.value, len(search.tried)) == (settled, None, 1)


def test_size_takes_few_solves_on_a_web_that_the_estimate_refuses(thick):
    case = thick.vary({"web.corner_radius": 50})
    found = size(case, "web.thickness", (45, 80), target=1.4)
    assert found.solves <= 3 and 1.4 <= found.q <= 1.4 * 1.003 and found.trials[-1]["by_fe"]


def test_a_guide_that_is_blind_to_the_key_cannot_show_that_there_is_no_answer(thick, monkeypatch):
    """The estimate knows no undercut. By finite elements, Q falls from 1.5 to 0.9 over this range."""

    def solved(trials, values):
        return Outcome("passed", figures=dict.fromkeys(("Q", Q_NAMES[0]), 1.5 - 0.05 * values["pin.fillet_undercut"]))

    monkeypatch.setattr(Trials, "outcome", solved)
    found = size(thick.vary({"web.above_pin": 72}), "pin.fillet_undercut", (0, 11))
    assert found.value == pytest.approx(7, abs=0.1)


def test_the_guide_sees_all_of_plain_throws_only(thick, examples):
    assert sees_all(design_of(thick), "fe") and not sees_all(design_of(thick.vary({"web.corner_radius": 50})), "fe")
    for name in ("induction_hardened", "generator_set"):
        assert not sees_all(design_of(load_case(examples / f"{name}.toml")), "fe")


def distorted(case, values):
    design = varied(case, values)
    curves, checks = foreseen(design, "fe")
    q = 0.95 * min(curves.values()) * (values.get("web.width", 170) / 170) ** 0.05
    passed = q >= 1.15 and not any(check.failed for check in checks)
    figures = {"Q": q, Q_NAMES[0]: q, "mass": throw_mass(design.throw), "Q_error_percent": 0.5}
    return Outcome("passed" if passed else "failed", figures=figures)


@pytest.fixture
def without_solves(monkeypatch):
    monkeypatch.setattr(Trials, "outcome", lambda trials, values, finer: distorted(trials.base.case, values))


def test_the_corrected_search_finds_what_a_fine_grid_does(thick, without_solves):
    found, passing = optimise(thick, LIMITS, target=1.3), []
    for values in itertools.product(np.linspace(40, 75, 36), np.linspace(135, 200, 14)):
        figures = distorted(thick, dict(zip(LIMITS, values, strict=True))).figures
        passing += [figures["mass"]] * bool(figures["Q"] >= 1.3 * 1.007)
    assert found.trials[0]["Q"] < 1.3 < 0.995 * found.q and len(found.trials) <= 4
    assert 0.98 * min(passing) < found.mass <= 1.001 * min(passing)
    assert Q_NAMES[0] in [limit.name for limit in found.binding]


def test_the_other_checks_are_held_and_named(semi_built, without_solves):
    found = optimise(semi_built, {"web.thickness": (250, 340), "web.width": (1000, 1400)})
    checks = foreseen(varied(semi_built, found.values), "fe")[1]
    assert not [check for check in checks if check.failed] and "check" in [limit.kind for limit in found.binding]


def test_keys_that_leave_the_mass_alone_are_no_optimisation(semi_built):
    with pytest.raises(InputError, match="none of these keys changes"):
        optimise(semi_built, {"shrink_fit.length": (300, 325)})


def test_limits_that_hold_no_passing_throw_give_no_answer(thick, without_solves, tmp_path):
    found = optimise(thick, LIMITS, target=5, out=tmp_path)
    assert (found.passed, found.values, len(found.trials)) == (False, None, 1)
    page = (tmp_path / "optimum.html").read_text("utf-8")
    assert "No throw within these limits" in page and "not clear of 5" in page and ">passed<" not in page


def test_solves_without_a_result_confirm_nothing(thick, make_mesher_late):
    make_mesher_late()
    with pytest.raises(NoResultError, match="gmsh did not finish"):
        optimise(thick, {"web.thickness": (40, 75)})


def test_an_oil_bore_without_its_edge_is_bad_input(inline):
    with pytest.raises(InputError, match=r"need oil_bore.outlet_radius.*give one$"):
        optimise(inline.vary({"oil_bore.outlet_radius": None}), {"web.thickness": (22, 36)})


def test_the_commands_answer_passes_by_finite_elements(bench, thick, monkeypatch):
    monkeypatch.chdir(bench.folder)
    command = ["optimise", "case.toml", "--vary", "web.thickness=40:75", "--vary", "pin.fillet_radius=10:14"]
    ran = CliRunner().invoke(app, [*command, "--json", "--out", "out"])
    found = json.loads(ran.stdout)
    result = analyse(thick.vary(found["values"]))
    assert ran.exit_code == 0 and found["solves"] <= 4 and result.q.min == pytest.approx(found["q"], rel=1e-4)
    assert 1.15 <= result.q.range[0] < 1.165 and not result.q.undecided
    assert {limit["name"] for limit in found["binding"]} == {"Q_pin_fillet", "pin.fillet_radius"}
    assert "The highest pin.fillet_radius, 14" in (bench.out / "optimum.html").read_text("utf-8")
    assert "loads.web_moment stayed as given" in found["message"]
    assert json.loads(CliRunner().invoke(app, [*command, "--json", "--out", "out"]).stdout) == found | {"solves": 0}


@pytest.mark.parametrize(
    ("changes", "limits", "message"),
    [
        ({}, {}, "name 1 to"),
        ({}, {"web.thick": (40, 70)}, "not a known key"),
        ({}, {"web.thickness": (40, 70), "Web.Thickness": (50, 60)}, "twice"),
        ({}, {"loads.torque": (10, 70)}, "no dimension"),
        ({}, {"web.thickness": (40, 40)}, "two different values"),
        ({}, {"pin.fillet_radius": (60, 70)}, "at most half"),
        ({}, {"pin.fillet_radius": (1, 2)}, "estimate does not cover"),
        ({"factors": {"alpha_B": 3.5}}, LIMITS, "factors.alpha_B would stay as given"),
        ({"throw.web_lever": 90}, LIMITS, "web_lever would stay as given while web.thickness"),
        ({"loads": None}, LIMITS, "no loads"),
    ],
)
def test_bad_requests_are_refused(thick, changes, limits, message):
    with pytest.raises(CrankscfError, match=message) as raised:
        optimise(thick.vary(changes), limits)
    assert isinstance(raised.value, InputError) == ("estimate" not in message)
