"""The estimate against solves that it has not seen, against today's solver, and at the edges of what it covers."""

import csv
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

from crankscf import InputError, NoResultError, analyse
from crankscf.api.case import design_of
from crankscf.geometry.feasibility import check_buildable, check_throw
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.scf.estimate.coverage import out_of_range
from crankscf.scf.estimate.factors import estimate
from crankscf.scf.estimate.process import fitted_model
from crankscf.scf.estimate.stand_in import stand_in
from crankscf.scf.formulas import places
from crankscf.scf.refinement import plan_models, solve_throw
from crankscf.scf.summary import METHOD_VERSION, FeOptions
from crankscf.validation import comparison
from crankscf.validation.estimate import fit, read_data, trial
from crankscf.validation.estimate_samples import SolvedThrow
from crankscf.validation.estimate_throws import BASE, held_out, variant

DATA = Path(__file__).parents[2] / "validation/data"


@pytest.fixture(scope="module")
def data():
    return read_data(DATA / "estimate.csv")


def compared():
    """The comparison's throws, which were drawn and solved apart from the estimate's."""
    rows = list(csv.DictReader((DATA / "comparison.csv").read_text().splitlines()))
    for sample, row in zip(comparison.samples(1, 150, 0, {}), rows, strict=False):
        factors = {name: float(row[f"{name}_fe"]) for name in comparison.NAMES if row[f"{name}_fe"]}
        yield SolvedThrow(sample.index, sample.throw(), factors)


def tried(data, throws):
    """The errors and bounds on unseen throws within the ranges, and the share of values that got an estimate."""
    unseen = [each for each in data if held_out(each.index)] if throws == "held out" else compared()
    inside = [each for each in unseen if not any(out_of_range(each.throw, place) for place in places(each.throw))]
    every = [pair for pairs in trial(inside, fitted_model()).values() for pair in pairs]
    errors, bounds = np.abs([pair for pair in every if pair]).T
    return errors, bounds, len(errors) / len(every)


@pytest.mark.parametrize("throws", ["held out", "compared"])
def test_on_unseen_throws_the_error_is_small_and_the_bounds_hold(data, throws):
    errors, bounds, answered = tried(data, throws)
    assert len(errors) > 300 and answered > 0.9
    assert np.median(errors) < 1 and np.mean(errors <= bounds) >= 0.95


MISSED = pytest.mark.xfail(strict=True, reason="the estimate misses this aim; docs/estimate.md has the figure")


@pytest.mark.parametrize("throws", [pytest.param("held out", marks=MISSED), "compared"])
def test_nineteen_errors_in_twenty_are_under_three_per_cent(data, throws):
    assert np.percentile(tried(data, throws)[0], 95) < 3


def test_the_solver_has_not_moved_away_from_the_data(data):
    """If it has, raise METHOD_VERSION and make the data and the fit again; docs/estimate.md says how."""
    assert fitted_model().method_version == METHOD_VERSION

    def work(each):
        return sum(plan.estimated_unknowns() for plan in plan_models(each.throw, FeOptions())[0].values())

    cheapest = min((each for each in data[:200] if {"gamma_B", "beta_B"} <= each.factors.keys()), key=work)
    now = {factor.name: factor.value for factor in solve_throw(cheapest.throw, FeOptions()).summary.factors}
    del now["beta_Q"]
    # Another version of gmsh gives another mesh, and so up to this much scatter.
    assert now == pytest.approx({name: cheapest.factors[name] for name in now}, rel=0.003)


def test_the_data_are_those_that_the_command_draws(data):
    assert [each.throw for each in data[:24]] == [design_of(BASE.vary(variant(each.index))).throw for each in data[:24]]


def test_a_small_fit_learns_and_never_sees_the_held_out_throws(data):
    spoilt = [
        replace(each, factors=dict.fromkeys(each.factors, float("nan"))) if held_out(each.index) else each
        for each in data[:150]
    ]
    model = fit(spoilt, 1, steps=8)
    errors = [pair[0] for pair in trial(data[150:250], model)["alpha_T"] if pair]
    assert len(errors) > 40 and np.median(np.abs(errors)) < 2.5


def test_it_answers_for_nine_in_ten_of_the_buildable_throws_in_its_range():
    random, answers = Random(3), []
    while len(answers) < 300:
        size, some = random.uniform, lambda high: random.uniform(0, high) * (random.random() < 0.5)
        journal, length, w, radii = size(95, 140), size(45, 100), size(17, 100), (size(2.5, 15), size(2.5, 15))
        pin, journal = (Shaft(d, r, some(1.4 * r), some(70)) for d, r in zip((100, journal), radii, strict=True))
        bore = OilBore(d := size(3, 20), size(0, 360), d * size(0.2, 0.6)) if random.random() < 0.3 else None
        stroke, span = (100 + journal.diameter) / 2 - size(-90, 55), length + 2 * w + size(45, 100)
        throw = Throw(stroke, span, length, pin, journal, Web(w, size(108, 240)), oil_bore=bore)
        try:
            check_throw(throw)
            check_buildable(throw)
        except InputError:
            continue
        answers.append(all(estimate(throw, place).factors for place in places(throw)))
    assert np.mean(answers) >= 0.9


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"web.corner_radius": 30}, "not a plain block"),
        ({"web.outline": "rounded", "web.width": None}, "not a plain block"),
        ({"web.shoulder_length": 40, "web.shoulder_depth": 20}, "not a plain block"),
        ({"web.back_slope_length": 60, "web.back_slope_depth": 20}, "sloped"),
        ({"web.front_slope_length": 60, "web.front_slope_depth": 20}, "sloped"),
        ({"web.counterweight_radius": 220}, "counterweight"),
        ({"second_web.thickness": 65}, "two sides"),
        ({"throw.span_offset": 8}, "two sides"),
        ({"pin.fillet_second_radius": 20}, "two-radius"),
        ({"journal.fillet_undercut": 1}, "undercut"),
        ({"pin.bore": 40, "pin.bore_offset": 10}, "eccentric"),
        ({"oil_bore.inclination": 5}, "not radial"),
        ({"oil_bore.depth": 80}, "not radial"),
        ({"oil_bore.axial_offset": 5}, "beside the pin's middle"),
        ({"oil_bore.outlet_radius": 0}, "outlet_radius"),
        ({"oil_bore.outlet_radius": None, "oil_bore.outlet_chamfer": 2}, "outlet_radius"),
        ({"pin.fillet_radius": 3}, "r_H = 0.01667 < 0.024"),
        ({"web.width": 500}, "b = 2.778 > 2.45"),
        ({"web.width": 208}, "B/D_G = 0.9905 <"),
        ({"web.below_journal": 260}, "below_journal"),
        ({"throw.bearing_span": 700, "loads.web_moment": None}, "journal length"),
    ],
)
def test_what_it_has_not_seen_is_refused_by_name(loaded, changes, reason):
    with pytest.raises(NoResultError, match=f"estimate does not cover.*{reason}"):
        analyse(loaded.vary(changes), "estimate")


def test_size_and_the_mirror_images_of_an_oil_bore_change_nothing(reference):
    throw = reference("rule_check")

    def values(throw):
        return [each.value for place in places(throw) for each in estimate(throw, place).factors.values()]

    for angle in (150, 210, 330, -30):
        turned = [replace(throw, oil_bore=replace(throw.oil_bore, angle=psi)) for psi in (30, angle)]
        assert values(turned[1]) == pytest.approx(values(turned[0]))
    half = Throw(80, 210, 60, Shaft(90, 6), Shaft(105, 6), Web(35, 140, 60, 67.5), oil_bore=OilBore(10, 90, 3))
    assert values(half) == pytest.approx(values(throw)) == values(stand_in(throw))
