"""The finite-element core, against scikit-fem's stock form and SciPy's direct solver."""

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve
from skfem import Basis, ElementTetP2, ElementVector, MeshTet2
from skfem.models.elasticity import linear_elasticity

from crankscf.errors import NoResultError
from crankscf.fem import solver, triangular
from crankscf.fem.constraints import Load, Support
from crankscf.fem.elasticity import STEEL, assemble
from crankscf.fem.probe import Probe
from crankscf.fem.section_load import section_weights
from crankscf.fem.stress import equivalent_shear, largest_principal, von_mises
from crankscf.geometry.mesh.second_order import check_elements
from crankscf.scf.peaks import principal_criterion


@pytest.fixture(scope="module")
def ball():
    """Points, cells and the stock stiffness matrix of a curved mesh."""
    mesh = MeshTet2.init_ball(2)
    points, cells = mesh.doflocs.T.copy(), mesh.dofs.element_dofs.T.copy()
    turned = np.linalg.det(points[cells[:, 1:4]] - points[cells[:, :1]]) < 0
    cells[turned] = cells[turned][:, [1, 0, 2, 3, 4, 6, 5, 8, 7, 9]]
    basis = Basis(mesh, ElementVector(ElementTetP2()), intorder=2)
    return points, cells, linear_elasticity(STEEL.lame, STEEL.shear).assemble(basis)


def clamped(points):
    return np.repeat(np.linalg.norm(points, axis=1, keepdims=True) > 0.999, 3, axis=1)


@pytest.mark.parametrize("kernel", [True, False])
def test_stiffness_and_solution_equal_the_stock_ones(ball, monkeypatch, kernel):
    monkeypatch.setattr(triangular, "KERNEL_SUBSTITUTES", kernel and triangular.KERNEL_SUBSTITUTES)
    points, cells, stock = ball
    fixed, vector = clamped(points), np.random.default_rng(1).normal(size=points.shape)
    stiffness = assemble(points, cells, fixed, threads=2)
    assert stiffness.forces(vector).ravel() == pytest.approx(stock @ vector.ravel(), abs=1e-9 * STEEL.young)
    free = np.flatnonzero(~fixed.ravel())
    direct = spsolve(stock[free][:, free].tocsc(), vector.ravel()[free])
    found = solver.Solver(points, stiffness, Support(fixed)).solve(Load(vector), 1e-10)
    assert found.displacement.ravel()[free] == pytest.approx(direct, abs=1e-8 * np.abs(direct).max())
    assert found.reactions.sum(axis=0) == pytest.approx(-vector.sum(axis=0))


def test_an_unfinished_solve_is_an_error(ball, monkeypatch):
    monkeypatch.setattr(solver, "_MOST_STEPS", 2)
    points, cells, _ = ball
    fixed = clamped(points)
    with pytest.raises(NoResultError, match="did not converge"):
        solver.Solver(points, assemble(points, cells, fixed), Support(fixed)).solve(Load(np.ones(points.shape)))


def test_an_element_inverted_only_near_a_corner_is_found(ball):
    points, cells, _ = ball
    least, volume = check_elements(points, cells)
    assert least > 0.1
    assert volume == pytest.approx(4 / 3 * np.pi, rel=0.01)
    # Past the quarter point the Jacobian is negative at the corner, though still positive at the Gauss points.
    spoilt, (start, end, *_, middle) = points.copy(), cells[0, :5]
    spoilt[middle] = 0.8 * points[start] + 0.2 * points[end]
    with pytest.raises(NoResultError, match="inverted"):
        check_elements(spoilt, cells)


def test_a_flat_element_is_found(ball):
    points, cells, _ = ball
    with pytest.raises(NoResultError, match="flat"):
        check_elements(points * (1, 1, 1e-13), cells)


def test_a_section_that_the_mesh_does_not_follow(ball):
    points, cells, _ = ball
    weights = section_weights(points, cells, np.array([1.0, 0.0, 0.0]), 0.3)
    assert weights.sum() == pytest.approx(np.pi * (1 - 0.3**2), rel=0.02)
    assert weights @ points / weights.sum() == pytest.approx([0.3, 0, 0], abs=0.005)


def test_probing_curved_elements_gives_a_linear_field_back(ball):
    points, cells, _ = ball
    where = np.random.default_rng(2).normal(size=(200, 3))
    where *= 0.99 / np.linalg.norm(where, axis=1, keepdims=True)
    probe = Probe(points, cells)
    assert probe.interpolate(points, where) == pytest.approx(where, abs=1e-9)
    assert np.isnan(probe.interpolate(points, 1.2 * where)).all()


def test_measures_of_a_known_stress():
    stress = np.array([30.0, -30.0, 1.0, 40.0, 0.0, 0.0])  # principal stresses -50, 1, 50
    assert equivalent_shear(stress) == pytest.approx(50)
    assert largest_principal(stress) == pytest.approx(50)
    assert von_mises(stress) == pytest.approx(np.sqrt((100**2 + 51**2 + 49**2) / 2))
    assert principal_criterion(stress) == pytest.approx(2)
