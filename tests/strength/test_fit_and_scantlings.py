"""The shrink fit (1.9) and ClassNK's guidance (D2.3.1, D2.3.2): mechanics, and values worked by hand."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from crankscf.geometry.throw import Shaft, Throw, Web
from crankscf.scf.guidance import Junction, bending_form_factor, torsion_form_factor
from crankscf.strength import scantlings
from crankscf.strength.builtup import check_built_up
from crankscf.strength.engine_constants import engine_constants
from crankscf.strength.scantlings import Duty, check_scantlings
from crankscf.strength.shrinkfit import ShrinkFit, check_shrink_fit, interference_to_hold

SOLID = Throw(160, 420, 120, Shaft(180, 12), Shaft(210, 12), Web(80, 280))
BUILT = Throw(1100, 1100, 230, Shaft(720, 42), Shaft(700, 15), Web(340, 1400), semi_built=True, two_stroke=True)
FIT = ShrinkFit(700, 340, 1400, 1.3, 1.6, 2e6, 350, 400)
SMALL = Duty.of(SOLID, (1.25, 5.4), (16, 2), 200, 1.0, 1.0)
LARGE = Duty.of(BUILT, (1.0, 11.7), (14, 1.8), 600, 0.9, 1.0)


def by_key(checks, field):
    return {check.name.key: getattr(check, field) for check in checks}


def unmet(checks):
    return {check.name.key: check.verdict for check in checks if check.verdict != "passed"}


@pytest.mark.parametrize("bore", [0, 250])
def test_the_least_interference_carries_the_torque_by_lame(bore):
    """Two thick rings of one material, pressed together by that interference, slip at S_R times the torque."""
    hub, shaft = (1400**2 + 700**2) / (1400**2 - 700**2), (700**2 + bore**2) / (700**2 - bore**2)
    pressure = interference_to_hold(FIT, bore, 340) * 2.05e5 / (700 * (hub + shaft))
    assert 0.2 * pressure * math.pi * 700 * 340 * 0.35 == approx(2 * 2e6)


def test_the_fits_limits_by_hand():
    checks = check_shrink_fit(BUILT, FIT)
    expected = {"fit_gap": 35, "fit_gap_clear": 70, "fit_transition": 10.5, "fit_journal_bore": 550.23}
    expected |= {"fit_interference_yield": 1.19512, "fit_interference_torque": 0.69584, "fit_interference_max": 1.75512}
    assert by_key(checks, "limit") == approx(expected, rel=1e-4)
    assert (checks[0].value, unmet(checks)) == (390, {})


@pytest.mark.parametrize(
    ("throw", "fit", "expected"),
    [
        (replace(BUILT, crank_radius=760), FIT, {"fit_gap_clear": "review"}),
        (replace(BUILT, crank_radius=740), FIT, {"fit_gap": "failed", "fit_gap_clear": "review"}),
        (BUILT, replace(FIT, diameter=740), {"fit_transition": "failed"}),
        (BUILT, replace(FIT, interference_min=1.1), {"fit_interference_yield": "failed"}),
        (BUILT, replace(FIT, max_torque=4e6), {"fit_interference_torque": "failed"}),
        (BUILT, replace(FIT, interference_max=1.8), {"fit_interference_max": "failed"}),
        (replace(BUILT, journal=Shaft(700, 15, bore=560)), FIT, {"fit_journal_bore": "failed"}),
        (BUILT, replace(FIT, max_torque=6e6), {"fit_torque": "failed"}),
    ],
)
def test_each_condition_of_the_fit_can_fail(throw, fit, expected):
    assert unmet(check_shrink_fit(throw, fit)) == expected


@pytest.mark.parametrize(
    ("engine", "expected"),
    [
        ((True, 6, None), (1.0, 11.7)),
        ((False, 9, None), (1.25, 6.8)),
        ((True, 20, 300), (1.0, 24.2)),
        ((False, 12, 45), (1.6, 7.5)),
        ((False, 12, 405), (1.2, 6.6)),
        ((False, 16, 420), (1.3, 8.2)),
        ((False, 12, 50), None),
        ((False, 13, None), None),
        ((False, 7, 45), None),
    ],
)
def test_constants_a_and_b(engine, expected):
    assert engine_constants(*engine) == expected


def test_the_required_diameter_by_hand():
    assert (SMALL.bending, SMALL.torsion) == approx((84, 34.56))
    assert scantlings.required_diameter(SMALL, SOLID.pin) == approx(191.23, abs=0.01)
    assert scantlings.material_factor(900, "carbon") ** -3 == approx(1 + 2 / 3 * 320 / 440)
    assert scantlings.material_factor(1200, "low-alloy") ** -3 == approx(1 + 2 / 3 * 640 / 440)
    assert scantlings.material_factor(420, "carbon") == 1
    assert (
        scantlings.manufacture_factor(True, 0) == approx(scantlings.manufacture_factor(False, 15)) == 1.15 ** (-1 / 3)
    )
    assert [scantlings.bore_factor(Shaft(180, 12, bore=bore)) ** 3 for bore in (59, 60)] == approx([1, 81 / 80])


@pytest.mark.parametrize(("h", "t", "f5"), [(20, 40, 0.9), (20, 30, 0.8785), (-20, 30, 1.0)])
def test_form_factors_by_hand(h, t, f5):
    junction = Junction(d=100, r=100 / 15.864, q=50 / 15.864, h=h, b=120, t=t)
    f2 = 1 + 40.5 * (0.769 - (0.407 - h / 100) ** 2) / 15.864**2
    assert bending_form_factor(junction) == approx(4.84 * 0.9 * f2 * 1.07 * 0.444 * (100 / t) ** 1.4 * f5)
    assert torsion_form_factor(junction) == approx(1.75 * 0.920101 * (1.04 + 0.00317 * h) * 1.0304, rel=1e-5)


def test_a_thin_web_is_judged_by_its_form_factors():
    def verdicts(thickness, k_m):
        throw = replace(SOLID, web=Web(thickness, 280))
        checks = check_scantlings(throw, replace(SMALL, k_m=k_m))[1]
        return {check.name.key: check.verdict for check in checks if check.name.values["shaft"] == "pin"}

    assert set(verdicts(80, 0.8).values()) == {"passed"} and "diameter_by_form" not in verdicts(80, 0.8)
    assert verdicts(80, 1.0)["diameter"] == "failed"
    assert (verdicts(60, 0.8)["web_thickness"], verdicts(60, 0.8)["diameter_by_form"]) == ("superseded", "passed")
    assert (verdicts(60, 0.9)["web_thickness"], verdicts(60, 0.9)["diameter_by_form"]) == ("failed", "failed")
    assert verdicts(30, 0.5)["web_thickness"] == "failed" and "diameter_by_form" not in verdicts(30, 0.5)


def test_the_built_up_shafts_limits_by_hand():
    checks = check_built_up(BUILT, FIT, LARGE, in_line=True)
    expected = {
        "boss_thickness": 0.525 * ((154 + 488.243) * 600**2) ** (1 / 3),
        "boss_grip": 292.94,
        "boss_interference_min": 1.7111,
    }
    expected |= {"boss_interference_max": 2.5111}
    assert {key: by_key(checks, "limit")[key] for key in expected} == approx(expected, rel=1e-4)
    assert unmet(checks) == {}


def test_a_short_fit_may_pass_by_either_alternative():
    short = replace(FIT, length=300)
    checks = check_built_up(BUILT, short, LARGE, in_line=True)
    assert unmet(checks) == {"boss_thickness": "superseded"}
    assert by_key(checks, "value")["boss_pressure"] == approx(350 * (0.042116 + 0.364015), rel=1e-5)  # K = 1.043015
    assert by_key(checks, "limit")["boss_pressure"] == approx(103 * 463.32 * 600**2 / (700**2 * 300))
    hopeless = check_built_up(BUILT, replace(short, length=200, max_torque=3e6), LARGE, in_line=True)
    assert unmet(hopeless) == dict.fromkeys(["boss_thickness", "boss_grip", "boss_pressure", "boss_torque"], "failed")


def test_a_strong_web_leaves_the_interference_to_the_society():
    checks = check_built_up(BUILT, replace(FIT, web_yield_strength=420), LARGE, in_line=True)
    assert unmet(checks) == {"boss_yield": "review", "boss_interference_min": "review"}
