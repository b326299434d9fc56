"""Inputs that say one thing twice."""

import pytest
from pytest import approx

from crankscf import Case, InputError, analyse

HARDENED = {"process": "induction-hardening", "depth": 3, "surface_hardness": 550}
NITRIDED = {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 700, "core_hardness": 300}
SHORT = {"process": "induction-hardening", "end_distance": 10, "max_depth": 2}
GUIDANCE = {"engine.bore": 230, "scantlings": {"cylinders": 6, "steel": "carbon", "mean_pressure": 2}}


def run(case, changes):
    return analyse(case.vary(changes), "formula")


def keys(notes):
    return [note.key for note in notes if not note.key.startswith("formula_unsafe")]


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        ("loaded", {"loads.web_force": 190000 / 3}, "factor of 3"),
        ("loaded", {"loads.web_moment": 21850 / 3}, "factor of 3"),
        (
            "loaded",
            {"operating_points": [{"web_moment": 2200, "web_force": 190000, "oil_bore_moment": 4e4}]},
            r"s\.1\.web",
        ),
        ("loaded", {"loads.web_moment": 2228, "loads.web_force": None}, "oil_bore_moment = 39900 contradicts"),
        ("loaded", {"loads.web_moment": 0, "loads.web_force": 0}, "oil_bore_moment = 39900 contradicts"),
        ("loaded", {"loads.oil_bore_moment": 399}, "oil_bore_moment = 399 contradicts"),
        ("loaded", {"loads.web_moment": 100, "loads.web_force": None, "oil_bore": None}, "plausible 1 to"),
        ("inline", {"throw.web_lever": 40.5 / 25.4}, "does not reach into the web"),
        ("inline", {"throw.web_lever": 33, "second_web.thickness": 22}, "lies 34.5 to 56.5"),
        ("inline", GUIDANCE | {"engine.bore": 130, "engine.pressure.unit": "bar", "scantlings.max_pressure": 40}, None),
    ],
)
def test_a_plain_contradiction_is_refused(request, base, changes, words):
    with pytest.raises(InputError, match=words or "max_pressure = 40 contradicts"):
        request.getfixturevalue(base).vary(changes)


@pytest.mark.parametrize(
    ("base", "changes", "key"),
    [
        ("loaded", {"loads.web_force": 190000 / 1.5}, "lever_differs"),
        ("loaded", {"loads.oil_bore_moment": 4069}, "bore_moment_differs"),
        ("loaded", {"loads.oil_bore_moment": 0}, "bore_moment_differs"),
        ("loaded", {"loads.torque": 400}, "load_small"),
        ("loaded", GUIDANCE | {"scantlings.max_pressure": 35}, "web_force_below_peak"),
        ("semi_built", {"loads": {"torque": 1.4e6}, "shrink_fit.max_torque": 1.5e6}, "fit_without_mean"),
        ("vee", {"scantlings.max_pressure": 30}, "curves_below_peak"),
        ("plain", {"treatment": {"pin_fillet": HARDENED, "oil_bore": NITRIDED}}, "pin_processes_differ"),
        ("plain", {"treatment": {"pin_fillet": SHORT, "oil_bore": HARDENED}}, "bore_layer_deeper"),
        ("plain", {"treatment.pin_fillet": NITRIDED | {"core_hardness": 200}}, "core_softer"),
        (
            "semi_built",
            {"material.tensile_strength": 400, "shrink_fit.journal_yield_strength": 450},
            "yield_above_tensile",
        ),
    ],
)
def test_a_smaller_one_is_for_review(request, base, changes, key):
    case = request.getfixturevalue(base)
    assert (keys(run(case, {}).scope.for_review), keys(run(case, changes).scope.for_review)) == ([], [key])


@pytest.mark.parametrize("zero", ["web_moment", "web_force"])
def test_a_zero_follows_from_the_other_amplitude(loaded, zero):
    result = run(loaded, {f"loads.{zero}": 0})
    assert result.q.min == approx(run(loaded, {}).q.min) and keys(result.warnings) == ["zero_replaced"]


def test_the_fit_meets_the_torque_of_a_barred_range(semi_built):
    assert run(semi_built, {"shrink_fit.max_torque": 3e6}).shrink_fit.max_torque == approx(3522.8e3)
    assert run(semi_built, {}).shrink_fit.max_torque == 3.8e6


@pytest.mark.parametrize(
    "changes",
    [
        {"operating_points": [{"misfiring": True, "torque_max": 1e6, "torque_min": -5e6}]},
        {"loads": {"torque": 2e6}, "stress_cycle.mean_torque": 3e6},
    ],
)
def test_the_fit_meets_every_torque_of_the_case(semi_built, changes):
    assert run(semi_built, changes).shrink_fit.max_torque == 5e6


def test_a_torque_history_is_held_against_the_fit_and_the_amplitude(semi_built, tmp_path):
    (tmp_path / "t.csv").write_text("\n".join(f"{n},{5e6 if n == 90 else 0}" for n in range(0, 360, 5)))
    history = {"file": tmp_path / "t.csv", "firing_tdc": 0, "side": "mean", "unit": "Nm"}
    result = run(semi_built, {"stress_cycle.torque": history})
    assert (result.shrink_fit.max_torque, keys(result.scope.for_review)) == (5e6, ["history_above_torque"])


@pytest.mark.parametrize(("name", "low"), [("max_pressure", 10), ("mean_pressure", 1)])
def test_the_guidance_takes_no_less_than_the_curves(vee, name, low):
    result = run(vee, {f"scantlings.{name}": low})
    assert result.scantlings == run(vee, {}).scantlings and keys(result.warnings) == ["pressure_raised"]


def test_the_guidance_takes_the_curves_of_the_points_alone(vee):
    own = {"operating_points": [{"torque": 48000, "pressure": dict(vee.engine.pressure)}], "engine.pressure": None}
    assert run(vee, own).scantlings == run(vee, {}).scantlings


@pytest.mark.parametrize(
    ("points", "names"),
    [
        ([{"torque": 3000}], ["1", "[loads]"]),
        ([{"speed": 900}], ["1", "[loads]"]),
        ([{"misfiring": True}], ["1", "[loads]"]),
        ([{"name": "rated", "speed": 1800}, {"torque": 3000}], ["rated", "2"]),
    ],
)
def test_whole_loads_are_checked_once_beside_the_points(inline, points, names):
    result = run(inline, {"operating_points": points})
    assert [point.name for point in result.operating_points] == names and result.q.min <= run(inline, {}).q.min
    assert analyse(Case(**result.input), "formula").operating_points == result.operating_points


@pytest.mark.parametrize(("hardened", "other"), [("pin_fillet", "oil_bore"), ("oil_bore", "pin_fillet")])
def test_the_rest_of_a_hardened_pin_takes_the_worst_until_the_case_says(plain, hardened, other):
    case, untreated = plain.vary({f"treatment.{hardened}": HARDENED}), getattr(run(plain, {}).q, other)
    assumed, clear = run(case, {}), run(case, {f"treatment.{other}.process": "none"})
    assert (getattr(assumed.q, other), getattr(clear.q, other)) == approx((0.8 * untreated, untreated))
    assert ["hardening_assumed" in keys(result.warnings) for result in (assumed, clear)] == [True, False]


def test_an_approved_k_does_not_reach_under_a_rolled_layer(plain):
    rolled = {
        "treatment.pin_fillet": {"process": "cold-rolling", "depth": 1},
        "tested_strength.pin_fillet.bending": 450,
    }
    with_k, without = run(plain, rolled | {"material.approved_k": 1.4}), run(plain, rolled)
    assert [spot.q for spot in with_k.treatment[0].spots] == approx([spot.q for spot in without.treatment[0].spots])
