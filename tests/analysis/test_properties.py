"""Seeded properties of the whole check, on cases drawn from every kind of load, web and treatment."""

import random

import numpy as np
import pytest
from pytest import approx

from crankscf import analyse

PLACES = ("pin_fillet", "journal_fillet", "oil_bore")
LAYERS = (
    None,
    {"process": "induction-hardening", "depth": 2, "surface_hardness": 550},
    {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 700, "core_hardness": 300},
)
SEEDS = range(12)


def draw_point(rng, with_curve):
    point = {"torque": rng.uniform(2000, 12000), "misfiring": rng.random() < 0.3}
    if with_curve and rng.random() < 0.5:
        return point | {"speed": rng.uniform(900, 1800)}
    force = rng.uniform(2e4, 6e4)
    web = {"web_moment": 0.04 * force * rng.uniform(0.8, 1.25), "web_force": force}
    kept = rng.choice([["web_moment"], ["web_force"], list(web)])
    return point | {key: web[key] for key in kept} | {"oil_bore_moment": 0.08 * force * rng.uniform(0.4, 1)}


def draw(inline, seed):
    """A case without its loads, whether it has a pressure curve, and three operating points for it."""
    rng = random.Random(seed)
    with_curve, layer = seed % 2 == 0, LAYERS[seed % 3]
    changes = {
        "web.thickness": rng.uniform(26, 36),
        "pin.fillet_radius": rng.uniform(4, 8),
        "oil_bore.angle": rng.uniform(0, 180),
        "material.tensile_strength": rng.uniform(700, 1100),
        "second_web.thickness": rng.choice([None, 30]),
        "tested_strength.journal_fillet.bending": rng.choice([None, 400]),
        "treatment": layer and dict.fromkeys(rng.sample(PLACES, 2), layer),
        "loads": None,
    }
    changes |= {} if with_curve else {"engine.pressure": None}
    points = [draw_point(rng, with_curve) | {"name": name} for name in "abc"]
    return inline.vary(changes | {"operating_points": points}), rng, points


def q(case, changes):
    found = analyse(case.vary(changes), "formula").q
    return np.array([getattr(found, place) for place in PLACES])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_higher_load_never_raises_q(inline, seed):
    case, rng, points = draw(inline, seed)
    for point in points[:2]:
        before = q(case, {"operating_points": [point]})
        for key in sorted(point.keys() & {"torque", "web_moment", "web_force", "oil_bore_moment"}):
            after = q(case, {"operating_points": [point | {key: point[key] * rng.uniform(1.01, 1.5)}]})
            assert (after <= before).all() and (after < before).any(), key


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_higher_pressure_never_raises_q_in_the_fillets(inline, curve, tmp_path, seed):
    case, rng, _ = draw(inline, seed)
    np.savetxt(tmp_path / "higher.csv", (curve * [[1], [rng.uniform(1.01, 1.3)]]).T)
    case = case.vary({"operating_points": [{"torque": 5000}]})
    higher = {"engine.pressure.file": tmp_path / "higher.csv", "engine.pressure.unit": "bar"}
    assert (q(case, higher)[:2] < q(case, {})[:2]).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_one_more_point_never_raises_q(inline, seed):
    """The first is [loads] itself, with no point listed."""
    case, rng, points = draw(inline, seed)
    shared = {key: value for key, value in draw_point(rng, False).items() if key != "misfiring"}
    shared = {"torque": shared["torque"]} if case.engine.pressure else shared
    found = [q(case, {"loads": shared, "operating_points": points[:count]}) for count in range(4)]
    assert (np.diff(found, axis=0) <= 0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_the_points_changes_nothing(inline, seed):
    case, _, (a, b, c) = draw(inline, seed)
    first, *others = (analyse(case.vary({"operating_points": p}), "formula") for p in ([a, b, c], [c, a, b], [b, a, c]))
    for other in others:
        assert (other.q, other.checks, other.loads, other.factors) == (
            first.q,
            first.checks,
            first.loads,
            first.factors,
        )
        assert sorted(note.key for note in other.warnings) == sorted(note.key for note in first.warnings)
        assert other.scope.q_without_own_figures == first.scope.q_without_own_figures


@pytest.mark.parametrize("seed", SEEDS)
def test_the_form_in_which_a_torque_is_given_changes_nothing(inline, seed):
    case, rng, (point, *_) = draw(inline, seed)
    mean, amplitude = rng.uniform(-5000, 5000), point["torque"]
    extremes = point | {"torque": None, "torque_max": mean + amplitude, "torque_min": mean - amplitude}
    assert q(case, {"operating_points": [extremes]}) == approx(q(case, {"operating_points": [point]}))
