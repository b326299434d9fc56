"""The throw's mass, inertia and stiffness. test_reference_throws.py holds them against another solver."""

from dataclasses import astuple, replace
from types import SimpleNamespace

import numpy as np
import pytest

from crankscf.geometry.mass import DENSITY, throw_inertia, throw_mass
from crankscf.geometry.mesh.types import mirror
from crankscf.geometry.stiffness import formula_stiffness
from crankscf.geometry.throw import Web
from crankscf.loadcases.unit_loads import TORSION, ThrowModel
from crankscf.scf.properties import throw_properties
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions


def test_a_block_web_has_its_exact_mass_and_centre(small, solved):
    top, bottom = 130 + small.above_pin(), -small.below_journal()
    for web, x in zip(solved.summary.properties.webs, (90, -90), strict=True):
        assert web.mass == pytest.approx(DENSITY * 90 * 170 * (top - bottom))
        assert web.centre_of_gravity == pytest.approx((x, (top + bottom) / 2, 0))


@pytest.mark.parametrize("cuts", [(0,), (2,)])
def test_a_larger_part_of_the_same_mesh_gives_the_same(small, solved, cuts):
    points, cells = solved.fields["fillets"].points, solved.fields["fillets"].cells
    for axis in {0, 2} - set(cuts):
        points, cells, _ = mirror(points, cells, axis)
    model = ThrowModel(points, cells, cuts, small.bearing_span, small.crank_radius)
    sides = np.sort(cells[:, [(4, 5, 6), (4, 7, 8), (5, 8, 9), (6, 7, 9)]].reshape(-1, 3), axis=1)
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    mesh = SimpleNamespace(points=points, cells=cells, cuts=cuts, skin=sides[counts == 1])
    found = throw_properties(small, mesh, model.solve(model.assemble(), [TORSION], twists=True)[0])
    own = solved.summary.properties
    assert astuple(found)[:4] == pytest.approx(astuple(own)[:4], rel=3e-3)
    for web, same in zip(found.webs, own.webs, strict=True):
        assert (web.mass, *web.centre_of_gravity) == pytest.approx((same.mass, *same.centre_of_gravity), abs=1e-6)


def test_the_dimensions_give_the_inertia_of_the_mesh(small):
    web = Web(80.0, 170.0, counterweight_radius=150.0, back_slope_length=50.0, back_slope_depth=20.0)
    throw = replace(small, pin=replace(small.pin, bore=30.0, bore_offset=8.0), web=web)
    own = solve_throw(throw, FeOptions()).summary.properties
    assert (throw_mass(throw), throw_inertia(throw)) == pytest.approx((own.mass, own.inertia), rel=1e-3)


def test_ker_wilsons_formula(reference):
    length = (160 + 0.4 * 210) / 210**4 + (120 + 0.4 * 180) / 180**4 + (160 - 0.2 * 390) / (70 * 280**3)
    assert formula_stiffness(reference("medium_speed")) == pytest.approx(7.7407 / length, rel=1e-4)
