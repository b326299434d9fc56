"""Treated and tested places by formula, against Appendices 2 and 3 worked out here a second time."""

import math

import numpy as np
import pytest
from refusals import refused
from stages import assessed, planned

from crankscf import Case, InputError, NoResultError, Result, analyse, load_case

HARDENED = {"process": "induction-hardening", "depth": 3, "surface_hardness": 550}
NITRIDED = {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 700, "core_hardness": 300}


def at(result, place="pin_fillet"):
    return next(one for one in result.operating_points[0].assessments if one.place == place)


def run(case, changes):
    return analyse(case.vary(changes), "formula")


def spots(result):
    return {spot.zone: spot for spot in result.treatment[0].spots}


@pytest.fixture(scope="module")
def before(plain):
    return analyse(plain, "formula")


def fillet_stress(before, place, t):
    letter, diameter = ("alpha", 94) if place == "pin_fillet" else ("beta", 112)
    b, s, one = before.factors[f"{letter}_B"].value, before.factors[f"{letter}_T"].value, at(before, place)
    bending = (b - 1) * math.exp(-2 * t / 8) + 1 - (2 * t / math.hypot(32, 28)) ** (0.6 / b**0.5)
    torsion = (s - 1) * math.exp(-t / 8) + 1 - (2 * t / diameter) ** (1 / s**0.5)
    return math.hypot(one.bending * bending / b + 10, 3**0.5 * torsion * one.nominal_torsion)


@pytest.mark.parametrize("place", ["pin_fillet", "journal_fillet"])
def test_an_induction_hardened_fillet(plain, before, place):
    result = run(plain, {f"treatment.{place}": HARDENED})
    transition = 0.8 * at(before, place).strength / fillet_stress(before, place, 3)
    assert spots(result)["surface"].q == pytest.approx(475 / at(before, place).equivalent)
    assert (result.treatment[0].weakest, at(result, place).depth) == ("transition", 3)
    assert getattr(result.q, place) == pytest.approx(transition)
    assert result.q.oil_bore == pytest.approx(before.q.oil_bore * (0.8 if place == "pin_fillet" else 1))
    assert result.treatment[0].curves.depth[-1] == pytest.approx(3.6)


def test_a_nitrided_fillet(plain, before):
    result, one = run(plain, {"treatment.pin_fillet": NITRIDED}), at(before)
    first = (one.bending + 10) * 2 / 3**0.5  # With half of it around the fillet, von Mises's stress is least.
    principal = np.linalg.eigvalsh([[first, 2 * one.torsion], [2 * one.torsion, first / 2]]).max()
    assert spots(result)["surface"].q == pytest.approx(450 / principal)
    assert spots(result)["transition"].q == pytest.approx(one.strength / fillet_stress(before, "pin_fillet", 0.6))
    assert result.treatment[0].curves.hardness[-1] == pytest.approx(320, abs=0.1)  # 5.2.3-6: 20 HV above the core.


def test_a_nitrided_fillet_tested_in_torsion_alone_keeps_450_as_a_principal_stress(plain):
    result = run(plain, {"treatment.pin_fillet": NITRIDED, "tested_strength.pin_fillet.torsion": 300})
    assert result.treatment[0].bending_strength == pytest.approx(450 * 3**0.5 / 2)


def test_a_nitrided_oil_bore_has_principal_stresses_already(plain, before):
    surface = spots(run(plain, {"treatment.oil_bore": NITRIDED}))["surface"]
    assert surface.q == pytest.approx(450 / at(before, "oil_bore").equivalent)


def test_a_hardened_oil_bore_is_weakest_where_the_hardening_ends(plain, before):
    shallow, deep = (run(plain, {"treatment.oil_bore": HARDENED | more}) for more in ({}, {"wall_depth": 12}))
    one, factors = at(before, "oil_bore"), before.factors
    bending = one.nominal_bending * ((factors["gamma_B"].value - 1) * math.exp(-1.2) + 1)
    torsion = one.nominal_torsion * ((factors["gamma_T"].value - 1) * math.exp(-0.6) + 1)
    equivalent = bending / 3 * (1 + 2 * math.sqrt(1 + 9 / 4 * (torsion / bending) ** 2))
    assert spots(shallow)["transition"].q == pytest.approx(0.8 * one.strength / equivalent)
    assert shallow.q.oil_bore == pytest.approx(0.8 * one.q)
    assert deep.q.oil_bore == pytest.approx(0.8 * one.q / (1 - 24 / 94))
    assert "treatment_weakens" in [note.key for note in shallow.warnings]
    turned = {"treatment.oil_bore": HARDENED, "oil_bore.angle": shallow.q.best_oil_bore_angle}
    assert run(plain, turned).q.oil_bore == pytest.approx(shallow.q.oil_bore_at_best_angle)


@pytest.mark.parametrize(("distance", "kept"), [(0, 0.8), (4, 0.8), (4.1, 0.88), (8.1, 0.94), (12, 1)])
def test_hardening_that_ends_short_of_the_fillet(plain, before, distance, kept):
    layer = {"process": "induction-hardening", "end_distance": distance, "max_depth": 4}
    plain = plain.vary({"treatment.oil_bore.process": "none"})
    assert run(plain, {"treatment.pin_fillet": layer}).q.pin_fillet == pytest.approx(kept * before.q.pin_fillet)
    assert planned(plain.vary({"treatment.pin_fillet": layer}), "rule").needs_fields == (kept < 1)


def test_the_least_depth_and_the_torque_limit_just_pass(plain):
    case = plain.vary({"oil_bore": None, "loads": {"torque": 14000}, "treatment.pin_fillet": HARDENED})
    result = analyse(case, "formula")
    least = result.treatment[0].least_depth
    assert least > 1 and 0 <= run(case, {"treatment.pin_fillet.depth": least}).q.pin_fillet - 1.15 < 1e-5
    assert run(case, {"loads.torque": result.q.torque_limit}).q.min == pytest.approx(1.15)
    too_soft = run(case, {"treatment.pin_fillet.surface_hardness": 200}).treatment[0]
    assert (too_soft.weakest, too_soft.least_depth) == ("surface", None)


@pytest.mark.parametrize(
    ("process", "text", "depth"),
    [
        ("induction-hardening", "depth,HV\n0,600\n2,580\n4,380\n6,300", 3.0),
        ("induction-hardening", "Härte HV1;Tiefe [µm]\n380;4000\n600;0\n590;2000\n580;2000", 3.0),
        ("gas-nitriding", "0 700\n0.2 600\n0.4 400\n0.6 300\n1 300", 0.5),
    ],
)
def test_a_measured_profile_gives_the_depth(plain, tmp_path, process, text, depth):
    (tmp_path / "hv.csv").write_text(text, "utf-8")
    result = run(plain, {"treatment.pin_fillet": {"process": process, "hardness": {"file": tmp_path / "hv.csv"}}})
    assert result.treatment[0].depth == pytest.approx(depth)
    assert "treatment.pin_fillet.hardness.file" in [file.key for file in result.files]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,HV\nabout 0,600\n1,580\n4,380\n6,300", "neither a header nor a whole row"),
        ("depth,HV\n0 mm,600\n1 mm,580\n4 mm,380\n6 mm,300", "line 2"),
        ("depth,HRC\n0,55\n2,52\n4,30", "convert it to HV"),
        ("0,600\n1,590\n2,580", "fall to it"),
    ],
)
def test_a_bad_profile_is_refused(plain, tmp_path, text, words):
    (tmp_path / "hv.csv").write_text(text)
    layer = {"process": "induction-hardening", "hardness": {"file": tmp_path / "hv.csv"}}
    with pytest.raises(InputError, match=words):
        plain.vary({"treatment.pin_fillet": layer})


def test_tested_strengths_combine_by_gough_and_pollard(plain, before):
    tests = {"pin_fillet": {"bending": 400, "torsion": 190}, "oil_bore": {"principal": 350}}
    result, one = run(plain, {"tested_strength": tests}), at(before)
    assert result.q.pin_fillet == pytest.approx(1 / math.hypot((one.bending + 10) / 400, one.torsion / 190))
    assert result.q.oil_bore == pytest.approx(350 / at(before, "oil_bore").equivalent)


@pytest.mark.parametrize(
    ("process", "gain", "in_torsion"),
    [("cold-rolling", 1.3, 1.2), ("stroke-peening", 1.6, 1.4), ("cold-rolling", 0.9, 0.9), (None, 1.3, 1.0)],
)
def test_untested_torsion_gains_less_than_bending(plain, before, process, gain, in_torsion):
    core = at(before).strength
    changes = {"tested_strength.pin_fillet.bending": gain * core, "treatment.pin_fillet.process": process}
    assert run(plain, changes).treatment[0].torsion_strength == pytest.approx(in_torsion * core / 3**0.5)


@pytest.mark.parametrize(
    ("changes", "faulty"),
    [
        ({"treatment": {}}, "treatment"),
        ({"treatment.pin_fillet": HARDENED | {"depth": 30}}, "treatment.pin_fillet.depth"),
        ({"treatment.pin_fillet": HARDENED | {"depth": None}}, "treatment.pin_fillet.depth"),
        ({"treatment.pin_fillet": HARDENED | {"surface_hardness": 55}}, "treatment.pin_fillet.surface_hardness"),
        ({"treatment.pin_fillet": HARDENED | {"end_distance": 2}}, "treatment.pin_fillet.max_depth"),
        ({"treatment.pin_fillet": NITRIDED | {"surface_hardness": 550}}, "treatment.pin_fillet.surface_hardness"),
        ({"treatment.pin_fillet": NITRIDED | {"end_distance": 1}}, "treatment.pin_fillet.end_distance"),
        ({"treatment.pin_fillet.process": "cold-rolling"}, "tested_strength.pin_fillet.bending"),
        ({"treatment.oil_bore": HARDENED, "oil_bore": None}, "treatment.oil_bore"),
        ({"tested_strength.pin_fillet.bending": 950}, "tested_strength.pin_fillet"),
        ({"stress_cycle.pin_fillet.pulsating_limit": 500}, "stress_cycle.pin_fillet.pulsating_limit"),
        ({"stress_cycle.point": "idle"}, "stress_cycle.point"),
    ],
)
def test_bad_input_is_refused(plain, changes, faulty):
    with refused(faulty):
        plain.vary(changes)


def test_the_depth_formulas_keep_to_their_range_even_with_the_users_factors(plain):
    factors = {"alpha_B": 2, "alpha_T": 2}
    case = plain.vary({"pin.fillet_radius": 2.5, "factors": factors, "treatment.pin_fillet": HARDENED})
    with pytest.raises(NoResultError, match="depth formulas"):
        analyse(case, "formula")
    assert planned(case, "rule").options.fine_depth == (("pin_fillet", pytest.approx(3.6)),)


@pytest.mark.parametrize("changes", [{"treatment.pin_fillet": HARDENED}, {"stress_cycle": {}}])
def test_missing_fields_are_never_passed_over(plain, changes):
    case = plain.vary(changes)
    assert (
        planned(case, "fe").needs_fields
        and not planned(case, "formula").needs_fields
        and not planned(plain, "fe").needs_fields
    )
    with pytest.raises(NoResultError, match="needs stress fields"):
        assessed(case, "fe")


@pytest.mark.parametrize("name", ["induction_hardened", "cold_rolled_tested", "real_stress_cycle"])
def test_the_examples_pass_and_come_back_whole(examples, tmp_path, name):
    result = analyse(load_case(examples / f"{name}.toml"), "formula")
    result.save(tmp_path / "result.json")
    assert result.passed and Result.load(tmp_path / "result.json") == result
    again = analyse(Case(**result.input), "formula")
    assert (again.treatment, again.input_hash) == (result.treatment, result.input_hash)
