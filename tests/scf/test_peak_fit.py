"""The surface's stress and its peak, on fields that are known exactly."""

import numpy as np
import pytest
from skfem import MeshTri, MeshTri2

from crankscf.fem.elasticity import STEEL
from crankscf.fem.stress import tensor
from crankscf.fem.surface_stress import surface_stress, triangle_functions
from crankscf.scf.peak_fit import SAMPLES, summit


@pytest.fixture(scope="module")
def sheet():
    """Points and 6-node triangles in the plane y = 0, with x from 0 to 8 and z from 0 to 24."""
    mesh = MeshTri2.from_mesh(MeshTri.init_tensor(np.arange(9.0), 3 * np.arange(9.0)))
    return np.insert(mesh.doflocs.T, 1, 0.0, axis=1), mesh.dofs.element_dofs.T


def test_a_stretched_and_turned_sheet_is_in_plane_stress(sheet):
    points, triangles = sheet
    turn = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]
    stretch = points * (1, 0, -STEEL.poisson) * 100 / STEEL.young + np.cross((1e-3, 2e-3, -1e-3), points)
    found = tensor(surface_stress(points @ turn, triangles, stretch @ turn, SAMPLES))
    assert np.abs(found - 100 * np.outer(turn[0], turn[0])).max() < 1e-8


def as_elements_see(field, points, triangles):
    """The field's best linear fit in each triangle."""
    x, _, z = np.moveaxis(triangle_functions(SAMPLES)[0] @ points[triangles], -1, 0)
    linear = np.column_stack([np.ones(SAMPLES.shape[1]), SAMPLES.T])
    weights = np.where(np.min([*SAMPLES, 1 - SAMPLES.sum(axis=0)], axis=0) > 0.1, 0.223381589678, 0.109951743655)
    return field(x, z) @ (linear @ np.linalg.solve(linear.T * weights @ linear, linear.T * weights)).T


@pytest.mark.parametrize(("z0", "cuts"), [(10.5, ()), (0.0, (2,))])
def test_a_peak_between_the_nodes_is_found_from_linear_elements(sheet, z0, cuts):
    def field(x, z):
        return 100 - 6 * (x - 4.333) ** 2 + 0.5 * (x - 4.333) ** 3 - 0.3 * (z - z0) ** 2

    values = as_elements_see(field, *sheet)
    top = summit(*sheet, values, cuts)
    assert top.value == pytest.approx(100, abs=0.01) != values.max()
    assert top.point == pytest.approx((4.333, 0, z0), abs=0.01)
    assert top.misfit < 1e-5


def test_scatter_between_elements_shows_as_misfit(sheet):
    values = as_elements_see(lambda x, z: 100 - (x - 4) ** 2 - 0.1 * (z - 12) ** 2, *sheet)
    values += np.random.default_rng(4).choice([-0.5, 0.5], size=(len(values), 1))
    assert 0.003 < summit(*sheet, values, ()).misfit < 0.006
