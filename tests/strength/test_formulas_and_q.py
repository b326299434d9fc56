"""The formulas of 1.4 to 1.7: limits that the rule states, and values worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from crankscf.geometry.throw import Shaft, Throw, Web
from crankscf.scf import formulas
from crankscf.strength import fatigue

THROW = Throw(160, 420, 120, Shaft(180, 12), Shaft(210, 12), Web(70, 280))


def values(throw):
    return {name: formula.value for name, formula in formulas.by_formula(throw).items()}


def test_a_recess_raises_bending_and_compression_alone():
    plain = values(THROW)
    recessed = values(replace(THROW, pin=Shaft(180, 12, 6), journal=Shaft(210, 12, 3)))
    gain = 1 + 9 / 180 * (1.8 + 3.2 * 35 / 180)
    assert recessed == approx({name: value * (1 if name.endswith("T") else gain) for name, value in plain.items()})
    assert formulas.recess_factor(0.1, -1.0) == 1


def test_bores_by_hand():
    """With d_H = 0.3 and d_G = 0.4."""
    plain = values(THROW)
    hollow = values(replace(THROW, pin=Shaft(180, 12, bore=54), journal=Shaft(210, 12, bore=72)))
    assert hollow["alpha_B"] / plain["alpha_B"] == approx(0.9778824 / 0.9993 * 1.0201779 / 0.9978)
    assert hollow["beta_B"] / plain["beta_B"] == approx(0.9398 / 1.0012 * 0.945767 / 1.0022)
    assert hollow["beta_Q"] / plain["beta_Q"] == approx(0.791587 / 0.9937)


def test_below_the_least_overlap():
    at_limit, beyond = (values(replace(THROW, crank_radius=radius)) for radius in (285, 400))
    assert None not in at_limit.values()
    assert beyond == at_limit | dict.fromkeys(["beta_B", "beta_Q", "beta_BQ"])


@pytest.mark.parametrize(("radius", "inside"), [(5.39, False), (5.4, True), (23.4, True), (23.41, False)])
def test_the_limits_belong_to_the_range(radius, inside):
    found = values(replace(THROW, pin=Shaft(180, radius)))
    assert (found["alpha_B"] is not None, found["beta_B"] is not None) == (inside, True)


@pytest.mark.parametrize(("bending", "torsion"), np.random.default_rng(1).uniform(1, 300, (5, 2)))
def test_the_oil_bore_stress_is_the_rules(bending, torsion):
    printed = bending / 3 * (1 + 2 * math.sqrt(1 + 9 / 4 * (torsion / bending) ** 2))
    assert fatigue.oil_bore_equivalent(bending, torsion) == approx(printed)
    assert fatigue.oil_bore_equivalent(0, torsion) == approx(torsion)


def test_fatigue_strength_by_hand():
    assert fatigue.fatigue_strength(785, 1, 32, 4) == approx(369 * (0.264 + 0.5365 + 98 / 785))
    assert fatigue.fatigue_strength(785, 1, 32, 0.5) == fatigue.fatigue_strength(785, 1, 32, 2)


@pytest.mark.parametrize(
    ("process", "approved", "expected"),
    [
        ("drop-forged", None, (1.05, 1)),
        ("cast-cold-rolled", None, (0.93, 0.93)),
        ("cast-cold-rolled", 1.2, (1.2, 0.93)),
        ("free-form-forged", 0.9, (0.9, 0.9)),
    ],
)
def test_k(process, approved, expected):
    assert fatigue.process_factors(process, approved) == expected


def test_two_radii_take_the_lower_strength():
    def strength(*radii):
        throw = replace(THROW, pin=Shaft(180, radii[0], fillet_second_radius=radii[1]))
        loads, service = fatigue.Loads(1e4, 1e5, None, 1e4), fatigue.Service(1, 10, 900, 1, 1)
        return fatigue.assess("pin_fillet", throw, {"alpha_B": 2, "alpha_T": 2}, loads, service).strength

    assert strength(8, 16) == strength(16, 8) == strength(16, None) < strength(8, None)
