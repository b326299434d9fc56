"""Regression pins: one throw for each way in which meshing has failed, and one for each real shape."""

from dataclasses import replace

import pytest

from crankscf.errors import InputError
from crankscf.geometry.feasibility import check_buildable, check_throw
from crankscf.geometry.mass import DENSITY, throw_mass
from crankscf.geometry.mesh.retry import start_mesh
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.notes import Note
from crankscf.scf.refinement import plan_models, solve_throw
from crankscf.scf.summary import FeOptions

BASE = Throw(120.0, 300.0, 80.0, Shaft(100.0, 12.0), Shaft(110.0, 12.0), Web(50.0, 160.0))


def web(**changes):
    return replace(BASE, web=replace(BASE.web, **changes))


SHAPES = {
    "narrow wall of a deep recess": replace(BASE, pin=Shaft(100.0, 6.0, 10.0), semi_built=True, two_stroke=True),
    "recess that breaks out of the side": replace(web(width=113.0), pin=Shaft(100.0, 8.0, 12.0)),
    "recessed fillet tangent to the side": replace(web(width=148.0), pin=Shaft(100.0, 12.0, 12.0)),
    "layers as thick as the web's sixth": replace(BASE, pin=Shaft(100.0, 20.0), journal=Shaft(110.0, 20.0)),
    "fillets of 0.4 D": Throw(200.0, 480.0, 110.0, Shaft(100.0, 40.0), Shaft(100.0, 40.0), Web(130.0, 200.0)),
    "thin wall": replace(BASE, crank_radius=130.0, pin=Shaft(100.0, 12.0, bore=80.0)),
    "steep blind bore": replace(BASE, oil_bore=OilBore(18.0, 90.0, 8.0, 22.0, -20.0, depth=60.0)),
    "rounded outline": web(outline="rounded", width=None),
    "lopsided polygon": web(outline="polygon", width=None, points=((-80, 70), (200, 90), (200, -70), (-80, -85))),
    "slopes, shoulders and counterweight": web(
        back_slope_length=80.0, back_slope_depth=25.0, front_slope_length=90.0, front_slope_depth=15.0,
        shoulder_length=40.0, shoulder_depth=25.0, corner_radius=10.0, counterweight_radius=140.0,
    ),
    "two radii, undercut and eccentric bore": replace(
        BASE,
        pin=Shaft(100.0, 16.0, 2.0, 40.0, 8.0, fillet_second_radius=10.0),
        journal=Shaft(110.0, 12.0, fillet_undercut=2.0),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SHAPES)
def test_it_meshes_by_the_rule_and_has_the_mass_of_its_dimensions(name):
    throw = SHAPES[name]
    plan = list(plan_models(throw, FeOptions())[0].values())[-1]
    with start_mesh(plan) as wait:
        meshed = wait()
    assert all(0 < max(zone.across, zone.around) <= zone.required for zone in meshed.zones if zone)
    assert meshed.through_web is None or meshed.through_web >= 6
    assert meshed.mesh.attempt.size_factor == 1, "a fallback was needed"
    # The nudge past a tangency grows the web by this much.
    assert DENSITY * meshed.mesh.volume * 2 ** len(plan.cuts) == pytest.approx(throw_mass(throw), rel=2e-3)


def test_layers_deeper_than_the_pins_radius_stop_short_of_its_axis():
    throw = Throw(150.0, 400.0, 80.0, Shaft(100.0, 25.0), Shaft(100.0, 25.0), Web(110.0, 160.0))
    with start_mesh(plan_models(throw, FeOptions(divisions=2))[0]["fillets"]) as wait:
        mesh = wait().mesh
    assert all(sum(zone.notch.layers) > 50 for zone in mesh.zones)
    assert mesh.attempt.size_factor == 1, "a fallback was needed"


def test_a_peak_on_the_edge_of_a_recess_that_runs_off_needs_no_refinement():
    throw = Throw(153.0, 316.0, 79.0, Shaft(100.0, 12.7, 12.7), Shaft(120.0, 13.3, 13.3), Web(71.0, 124.0))
    summary = solve_throw(throw, FeOptions(refine=False)).summary
    assert Note.review("peak_at_edge", place="journal_fillet") in summary.notes


def test_width_is_measured_on_the_outline():
    tapered = web(outline="polygon", width=None, points=((-80, 100), (200, 72), (200, -72), (-80, -100)))
    assert tapered.width() == pytest.approx(2 * 86)
    # The pin fillet's centre lies at y = 120 - 62.
    assert replace(tapered, semi_built=True, two_stroke=True).width() == pytest.approx(2 * 86.2)


@pytest.mark.parametrize(
    ("throw", "key"),
    [
        (replace(BASE, pin=Shaft(100.0, 12.0, bore=100.0)), "pin.bore"),
        (replace(BASE, crank_radius=90.0, pin=Shaft(100.0, 12.0, bore=60.0)), "break into the journal fillet"),
        (replace(BASE, pin_length=20.0), "pin.length"),
        (replace(BASE, bearing_span=200.0), "throw.bearing_span"),
        (replace(BASE, pin=Shaft(100.0, 12.0, 30.0), journal=Shaft(110.0, 12.0, 30.0)), "meet inside"),
        (web(width=105.0), "web.width"),
        (web(back_slope_length=80.0, back_slope_depth=55.0), "web.back_slope_depth"),
        (web(outline="polygon", width=None, points=((-80, 80), (200, -80), (200, 80), (-80, -80))), "crosses"),
        (replace(BASE, oil_bore=OilBore(14.0, 90.0, 4.0, inclination=30.0)), "runs into the pin fillet"),
        (replace(BASE, oil_bore=OilBore(14.0, 90.0)), "oil_bore.outlet_radius"),
    ],
)
def test_impossible_shapes_name_their_key(throw, key):
    with pytest.raises(InputError, match=key):
        check_throw(throw)
        check_buildable(throw)
