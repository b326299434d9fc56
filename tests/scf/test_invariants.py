"""What must hold whatever the throw: symmetry, scale, statics, and criteria that can fail."""

from dataclasses import replace

import numpy as np
import pytest

from crankscf.errors import InputError, NoResultError
from crankscf.fem.constraints import Load
from crankscf.fem.solver import Solver
from crankscf.fem.stress import averaged_stress, von_mises
from crankscf.geometry.mass import throw_mass
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.loadcases import unit_loads as unit
from crankscf.loadcases.unit_loads import ThrowModel
from crankscf.scf.refinement import plan_models, solve_throw
from crankscf.scf.summary import FeOptions


def values(solved, web=1):
    return {f.name: f.value for f in solved.summary.factors if f.web == web and f.name != "beta_Q"}


def test_the_quarter_equals_the_whole_throw_under_the_rules_end_conditions(small):
    whole = solve_throw(small, FeOptions(rod_fields=True)).fields["fillets"].whole()
    model = ThrowModel(whole.points, whole.cells, (), small.bearing_span, small.crank_radius)
    stiffness = model.assemble()
    assert set(whole.zones) == {(place, web) for place in ("pin_fillet", "journal_fillet") for web in (1, 2)}
    nodes = np.unique(np.concatenate(list(whole.zones.values())))
    for load in (unit.TORSION, unit.BENDING, unit.radial_force(0.0), unit.tangential_force(0.0, "tangential_1")):
        support, applied = model.as_in_rule(load)
        displacement = Solver(whole.points, stiffness, support).solve(applied, 1e-6).displacement
        direct = averaged_stress(whole.points, whole.cells, displacement[None]).stress[0, nodes]
        # What is left is the iterative solver's error.
        assert np.abs(whole.stress[load.name][nodes] - direct).max() < 1e-3 * von_mises(direct).max(), load.name


@pytest.mark.parametrize("scale", [0.4, 9.0])
def test_scaling_a_throw_leaves_its_factors_alone(solved, scale):
    size = (scale * np.array([130.0, 360.0, 90.0, 100.0, 20.0, 110.0, 22.0, 90.0, 170.0])).tolist()
    scaled = Throw(*size[:3], Shaft(*size[3:5]), Shaft(*size[5:7]), Web(*size[7:]))
    # Rounding may change the core's mesh, which moves a factor by less than this.
    assert values(solve_throw(scaled, FeOptions())) == pytest.approx(values(solved), rel=2e-3)


def test_a_coarse_mesh_fails_the_criteria_and_is_refined(reference):
    throw = reference("medium_speed")
    with pytest.raises(NoResultError, match=r"no trustworthy factors.*criterion"):
        solve_throw(throw, FeOptions(divisions=2, refine=False))
    refined = solve_throw(throw, FeOptions(divisions=2))
    assert [refined.summary.history[end].passed for end in (0, -1)] == [False, True]
    assert values(refined)["alpha_B"] == pytest.approx(2.255, rel=0.015)


def test_the_fields_give_beam_theory_in_the_journal(solved, small):
    """Half a diameter from both the fillet and the rigid end, on the far web, which is known only by symmetry."""
    long = solve_throw(replace(small, bearing_span=700.0), FeOptions()).fields["fillets"]
    x, y, radius = -260.0, -54.0, 55.0
    inertia = np.pi * radius**4 / 4
    where = np.array([[x, y, 0.0], [x, 0.0, y], [x, 0.0, -60.0]])
    assert long.stress_at("bending", where)[0, 0] == pytest.approx(-unit.MOMENT * y / inertia, rel=0.01)
    assert long.stress_at("three_point", where)[0, 0] == pytest.approx(
        -unit.FORCE / 2 * (350 + x) * y / inertia, rel=0.02
    )
    twisted = long.stress_at("torsion", where)
    assert twisted[1, 3] == pytest.approx(-unit.MOMENT * y / (2 * inertia), rel=0.01)
    assert np.isnan(twisted[2]).all()


def test_unequal_webs_and_an_off_centre_rod_are_each_evaluated(small, solved):
    throw = replace(small, second_web=replace(small.web, thickness=70.0), rod_offset=15.0)
    found = solve_throw(throw, FeOptions())
    assert found.summary.models[0].part == "half_z"
    # Web 1 is the symmetric throw's; the other web lies a pin's length away and tells on it only a little.
    assert values(found) == pytest.approx(values(solved), rel=0.03)
    stress = {f.web: f.peak.stress for f in found.summary.factors if f.name == "alpha_B"}
    assert stress[2] > 1.1 * stress[1]
    assert found.summary.history[-1].factors["alpha_B"] == values(found, 2)["alpha_B"]


def test_a_slightly_turned_bore_on_the_half_model_equals_the_quarter(small):
    def gamma(angle):
        found = solve_throw(replace(small, oil_bore=OilBore(16.0, angle, 6.0)), FeOptions(fillets=False)).summary
        return found.models[0].part, {f.name: f.value for f in found.factors}

    assert gamma(180.5) == ("half_x", pytest.approx((quarter := gamma(180.0))[1], rel=0.01))
    assert quarter[0] == "quarter"


@pytest.mark.parametrize(
    ("bore", "fillet_cuts", "bore_cuts", "joined"),
    [
        (OilBore(10.0, 40.0, 3.0), (0, 2), (0,), False),
        (OilBore(10.0, 90.0, 3.0, axial_offset=40.0), (2,), (2,), True),
        (OilBore(10.0, 0.0, 3.0, inclination=5.0), (0, 2), (), False),
    ],
)
def test_the_model_is_chosen_by_symmetry_and_the_bores_distance(small, bore, fillet_cuts, bore_cuts, joined):
    plans = plan_models(replace(small, pin_length=160.0, bearing_span=430.0, oil_bore=bore), FeOptions())[0]
    assert (plans["fillets"].cuts, plans["oil_bore"].cuts, plans["fillets"].with_bore) == (
        fillet_cuts,
        bore_cuts,
        joined,
    )


def test_reactions_that_miss_the_load_are_caught(solved, small):
    class Slipping(ThrowModel):
        def conditions(self, load):
            support, applied = super().conditions(load)
            return support, Load(1.02 * applied.forces, applied.on_rigid)

    fields = solved.fields["fillets"]
    model = Slipping(fields.points, fields.cells, fields.cuts, small.bearing_span, small.crank_radius)
    with pytest.raises(NoResultError, match="reactions miss the load"):
        model.solve(model.assemble(), [unit.radial_force(0.0)])


def test_mass_by_dimensions_equals_the_meshs(small, solved):
    assert throw_mass(small) == pytest.approx(solved.summary.models[0].mass, rel=1e-3)


def test_a_tiny_fillet_is_refused_before_any_meshing(small):
    with pytest.raises(InputError, match=r"journal\.fillet_radius = 0\.05 .* limit is 2\.5 million"):
        plan_models(replace(small, journal=Shaft(110.0, 0.05)), FeOptions())
