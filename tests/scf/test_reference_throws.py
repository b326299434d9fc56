"""Against other solvers: much finer layered meshes, checked with NGSolve and CalculiX, good to about 0.5 %."""

from dataclasses import astuple

import pytest

from crankscf.scf.estimate.factors import estimate
from crankscf.scf.formulas import places
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions

NAMES = ("alpha_B", "alpha_T", "beta_B", "beta_T", "beta_Q", "beta_BQ")
EXPECTED = {
    "medium_speed": (2.255, 1.745, 2.175, 2.049, 1.98, 2.376),
    "recessed_hollow": (2.891, 1.835, 2.587, 2.029, 2.07, 2.797),
    "thin_web": (0.664, 2.663, 0.573, 4.368, 1.39, 0.700),
    "semi_built": (3.241, 1.852),
}
PROPERTIES = {
    "medium_speed": (195.8, 4.302, 23.12e6, 33.23e6),
    "recessed_hollow": (539.8, 26.43, 55.84e6, 78.33e6),
    "semi_built": (14950, 11690, 946.3e6, 1491e6),
}
"""Mass, inertia, and stiffness free and in line, by NGSolve."""


def expected(name, share):
    pairs = zip(NAMES, EXPECTED[name], strict=False)
    return {key: pytest.approx(value, abs=0.3 if key == "beta_Q" else share * value) for key, value in pairs}


@pytest.mark.parametrize("name", EXPECTED)
def test_default_settings(reference, name):
    summary = solve_throw(reference(name), FeOptions()).summary
    assert {factor.name: factor.value for factor in summary.factors} == expected(name, 0.005)
    assert all(
        factor.peak.passed and (0 < factor.error_percent < 1 or factor.name == "beta_Q") for factor in summary.factors
    )
    if name in PROPERTIES:
        assert astuple(summary.properties)[:4] == pytest.approx(PROPERTIES[name], rel=0.005)
    (model,) = summary.models
    assert model.through_web >= 6
    for zone in model.zones:
        a = zone.required_size
        assert a / 2 < min(zone.size_across, zone.size_around) <= max(zone.size_across, zone.size_around) <= a
        assert zone.layers == pytest.approx((a, 2 * a, 3 * a))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_estimate_s_bounds_hold_them(reference, name):
    found = {
        key: own for place in places(reference(name)) for key, own in estimate(reference(name), place).factors.items()
    }
    for key, value in zip(NAMES, EXPECTED[name], strict=False):
        assert found[key].value == pytest.approx(value, rel=found[key].error_percent / 100 + 0.005), key


def test_with_a_tolerance(reference):
    summary = solve_throw(reference("medium_speed"), FeOptions(tolerance=0.5)).summary
    assert {factor.name: factor.value for factor in summary.factors} == expected("medium_speed", 0.005)
    assert len(summary.history) > 1
    assert all(0 < f.error_percent <= 0.5 for f in summary.factors if f.name != "beta_Q")
    assert all(f.peak.near_principal_percent < 3 and f.peak.near_averaging_percent < 5 for f in summary.factors)


def test_oil_bore(reference):
    summary = solve_throw(reference("rule_check"), FeOptions(fillets=False)).summary
    assert {f.name: f.value for f in summary.factors} == pytest.approx({"gamma_B": 3.877, "gamma_T": 4.474}, rel=0.005)
    assert all(0 < max(zone.size_across, zone.size_around) <= 6 / 4 for zone in summary.models[0].zones)
    # This is medium_speed with a bore, which takes off a little.
    ratios = [own / plain for own, plain in zip(astuple(summary.properties), PROPERTIES["medium_speed"], strict=False)]
    assert all(0.98 < ratio < 1.002 for ratio in ratios)
