"""The three criteria against closed forms, and against the tests of Matsuda et al."""

from dataclasses import replace

import numpy as np
import pytest

from crankscf.strength.multiaxial import Limits, findley, findley_constants, goodman_pulsating, modified_iacs, sines

LIMITS = Limits(560, 240, goodman_pulsating(240, 560))  # Assumed: the paper's own are not in our copy.
CRITERIA = (modified_iacs, sines, findley)


def path(normal, mean=0.0, shear=0.0, shear_mean=0.0, phase=0.0):
    time = np.radians(np.arange(0, 360, 10))
    stress = [mean + normal * np.sin(time), 0 * time, shear_mean + shear * np.sin(time + np.radians(phase))]
    return np.array(stress).T[None]


@pytest.mark.parametrize("criterion", CRITERIA)
def test_each_gives_one_at_its_calibrating_limits(criterion):
    # Findley's planes lie 0.75° apart, so the best is missed by at most 1 − cos(0.75°) = 9e-5.
    tolerance = 9e-5 if criterion is findley else 1e-12
    assert criterion(path(240), LIMITS)[0] == pytest.approx(1, abs=tolerance)
    assert criterion(path(168, 168), LIMITS)[0] == pytest.approx(1, abs=tolerance)


def test_findleys_constants_solve_the_papers_equation():
    k, f = findley_constants(LIMITS)
    assert (k + np.hypot(1, k)) / (2 * k + np.hypot(1, 2 * k)) == pytest.approx(168 / 240, rel=1e-12)
    assert f == pytest.approx(240 * (k + np.hypot(1, k)) / 2, rel=1e-12)


@pytest.mark.parametrize(("normal", "mean", "shear"), [(0, 0, 100), (150, 0, 120), (200, 0, 30), (90, 60, 110)])
def test_findleys_search_agrees_with_the_closed_form_in_phase(normal, mean, shear):
    k, f = findley_constants(LIMITS)
    scale = 1 + mean / (normal or 1)  # Proportional loading: the maximum is this many amplitudes.
    radius = np.hypot(normal / 2, shear)
    exact = f / (radius * np.hypot(1, k * scale) + k * scale * normal / 2)
    found = findley(path(normal, mean, shear, shear * (scale - 1)), LIMITS)[0]
    assert found == pytest.approx(exact, rel=2e-4)  # 1 − cos 1°, for planes 1° apart.


def test_findleys_search_agrees_with_brute_force_out_of_phase():
    time = np.radians(np.arange(0, 360, 15))
    stress = np.array([60 + 140 * np.sin(time), 90 * np.sin(2 * time), 70 * np.cos(time)]).T
    tensors = np.zeros((len(time), 3, 3))
    tensors[:, 0, 0], tensors[:, 1, 1], tensors[:, 0, 1], tensors[:, 1, 0] = stress.T[[0, 1, 2, 2]]
    turn, tilt = (grid.ravel() for grid in np.meshgrid(*(np.radians(np.arange(0, top, 2)) for top in (180, 91))))
    normals = np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)]).T
    traction = np.einsum("tij,pj->pti", tensors, normals)
    normal = np.einsum("pti,pi->pt", traction, normals)
    shear = traction - normal[..., None] * normals[:, None]
    amplitude = np.linalg.norm(shear[:, :, None] - shear[:, None], axis=-1).max(axis=(1, 2)) / 2
    k, f = findley_constants(LIMITS)
    exact = ((f + k * 100 * np.sin(tilt) ** 2) / (amplitude + k * normal.max(axis=1)).clip(1e-9)).min()
    assert findley(stress[None], replace(LIMITS, residual=-100))[0] == pytest.approx(exact, rel=1e-3)


def test_only_modified_iacs_is_blind_to_phase():
    together, apart = path(150, shear=80), path(150, shear=80, phase=90)
    assert modified_iacs(apart, LIMITS) == pytest.approx(modified_iacs(together, LIMITS))
    assert sines(together, LIMITS)[0] == pytest.approx(240 / np.hypot(150, 3**0.5 * 80))
    assert sines(apart, LIMITS)[0] == pytest.approx(240 / 150)


def test_cold_rolling_gains_about_forty_per_cent():
    working = path(100, 100, 50, 50)
    gain = modified_iacs(working, replace(LIMITS, residual=-400)) / modified_iacs(working, LIMITS)
    assert round(100 * (gain[0] - 1)) == 41


def test_table_three_shows_sines_unsafe_under_a_compressive_mean():
    """The specimen broke, so a factor above 1 is unsafe. The assumed constants are good to some per cent only."""
    broken = path(210, -200, 105, 105)
    assert sines(broken, LIMITS)[0] == pytest.approx(240 / (np.hypot(210, 3**0.5 * 105) - 200 * 240 / 560))
    assert sines(broken, LIMITS)[0] > 1.2
    assert modified_iacs(broken, LIMITS)[0] == pytest.approx(1, abs=0.02)
    assert findley(broken, LIMITS)[0] < 1
