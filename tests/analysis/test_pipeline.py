"""From a case to its result, by formula and with made-up finite-element summaries."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from stages import assessed, planned

from crankscf import InputError, NoResultError, Result, analyse, texts
from crankscf.scf.summary import FeFactor, FeOptions, FeSummary, Peak

ROOT = Path(__file__).parents[2]
FILLETS = {"alpha_B": 2.25, "alpha_T": 1.75, "beta_B": 2.2, "beta_T": 2.05, "beta_Q": 2.0, "beta_BQ": 2.4}
GAMMA = {"gamma_B": 3.9, "gamma_T": 4.0}


def summary(*webs):
    peak = Peak("pin_fillet", "bending", 1, 2.0, 1.0, (0.0, 1.0, 2.0), 0.0, 45.0, 1.0, 1.0, 2.0, 2.0)
    factors = (FeFactor(name, n, value, None, peak) for n, web in enumerate(webs, 1) for name, value in web.items())
    return FeSummary(tuple(factors), (), (), ())


def keys(notes):
    return [note.key for note in notes]


def test_reference_values_by_formula(loaded):
    """Worked out independently from the rule, and given to five figures."""
    result = analyse(loaded, "formula")
    expected = {"alpha_B": 2.1954, "alpha_T": 1.8254, "beta_B": 2.4297, "beta_T": 1.8943, "beta_Q": 3.1684}
    expected |= {"gamma_B": 2.7738, "gamma_T": 3.7037}
    assert {name: result.factors[name].value for name in expected} == approx(expected, abs=1e-4)
    q = result.q
    assert (q.pin_fillet, q.journal_fillet, q.oil_bore) == approx((1.2047, 1.0392, 1.1427), abs=1e-4)
    assert (q.place, q.passed, result.passed, q.torque_limit) == ("journal_fillet", False, False, None)


@pytest.mark.parametrize("moment", [2000, 42000])
def test_the_torque_limit_gives_the_required_q(loaded, moment):
    case = loaded.vary({"loads.web_moment": 15000, "loads.web_force": None, "loads.oil_bore_moment": moment})
    limit = analyse(case, "formula").q.torque_limit
    assert analyse(case.vary({"loads.torque": limit}), "formula").q.min == approx(1.15)


def test_no_angle_beats_the_best_oil_bore_angle(vee):
    q = analyse(vee.vary({"oil_bore.angle": 70}), "formula").q
    tried = [analyse(vee.vary({"oil_bore.angle": angle}), "formula").q.oil_bore for angle in range(0, 180, 9)]
    assert q.oil_bore < max(tried) <= q.oil_bore_at_best_angle
    there = analyse(vee.vary({"oil_bore.angle": q.best_oil_bore_angle}), "formula").q.oil_bore
    assert there == approx(q.oil_bore_at_best_angle)


def test_the_worst_point_and_web_govern(vee):
    result = analyse(vee, "formula")
    every = [(one.q, point.name, one.web) for point in result.operating_points for one in point.assessments]
    assert (result.q.min, result.q.point, result.q.web) == min(every, key=lambda row: row[0])
    assert (result.q.point, result.loads.torque, result.loads.web) == ("misfiring", 64000, result.q.web)
    mirrored = analyse(vee.vary({"throw.rod_offset": -38}), "formula").q
    assert (mirrored.min, mirrored.web) == (approx(result.q.min), 3 - result.q.web)


def test_a_thinner_second_web_governs(loaded):
    result = analyse(loaded.vary({"second_web.thickness": 60}), "formula")
    both_thin = analyse(loaded.vary({"web.thickness": 60}), "formula")
    assert (result.q.web, result.q.min) == (2, approx(both_thin.q.min))
    assert result.factors["beta_B"].value == both_thin.factors["beta_B"].value


def test_the_worst_stacked_cycle_governs(inline, curve, tmp_path):
    def run(name, *scales):
        np.savetxt(tmp_path / name, np.hstack([curve * [[1], [scale]] for scale in scales]).T)
        return analyse(inline.vary({"engine.pressure.file": tmp_path / name, "engine.pressure.unit": "bar"}), "formula")

    stacked = run("three", 1.0, 1.1, 0.9)
    assert stacked.loads.web_force == approx(run("one", 1.1).loads.web_force)
    assert [note.values for note in stacked.warnings if note.key == "stacked_cycles"] == [{"count": 3, "number": 2}]


def test_the_plotted_cycle_keeps_the_amplitudes(inline):
    result = analyse(inline, "formula")
    cycle = result.operating_points[0].cycle
    assert len(cycle.angle) < 400
    assert np.ptp(cycle.web_moment[0]) / 2 == approx(result.loads.web_moment, rel=1e-5)
    assert np.ptp(cycle.oil_bore_moment) / 2 == approx(result.loads.oil_bore_moment, rel=1e-5)
    assert result.loads.torque == (6400 + 2800) / 2


def test_a_barred_range_near_rated_speed_fails_unless_misfiring(semi_built):
    high = semi_built.vary({"loads.torque_table.barred_ranges": [[47, 57], [80, 90]]})
    assert [check.value for check in analyse(high, "formula").checks if check.failed] == [90]
    misfiring = {"misfiring": True, "torque_table": high.loads.torque_table}
    assert analyse(semi_built.vary({"operating_points": [misfiring]}), "formula").passed


def test_two_stroke_crosshead_terms(semi_built):
    result = analyse(semi_built, "formula")
    (pin,) = result.operating_points[0].assessments
    assert pin.nominal_bending == approx(0.8e3 * result.loads.web_moment / (1300 * (325 - 18) ** 2 / 6))
    assert (pin.additional, list(result.factors)) == (24, ["alpha_B", "alpha_T"])
    assert analyse(semi_built.vary({"engine.axial_stress": None}), "formula").service.additional == 30


def test_a_semi_built_throw_without_an_engine_is_two_stroke(semi_built):
    result = analyse(semi_built.vary(dict.fromkeys(["engine", "loads", "scantlings"])), "formula")
    assert (result.webs[0].thickness, keys(result.warnings)) == (307, ["formula_unsafe", "two_stroke_assumed", "no_q"])


def test_an_approved_k_lifts_the_fillets_only(loaded):
    plain, approved = (analyse(case, "formula").q for case in (loaded, loaded.vary({"material.approved_k": 1.26})))
    assert (approved.pin_fillet, approved.oil_bore) == approx((1.2 * plain.pin_fillet, plain.oil_bore))


@pytest.mark.parametrize(
    ("changes", "options", "reason"),
    [
        ({"pin.fillet_radius": 4}, FeOptions(oil_bore=False), "r_H = 0.02222 < 0.03"),
        ({"journal.fillet_second_radius": 8}, FeOptions(oil_bore=False), "two-radius"),
        ({"pin.fillet_undercut": 1}, FeOptions(oil_bore=False), "undercut"),
        ({"oil_bore.inclination": 10}, FeOptions(fillets=False), "not radial"),
        ({"pin.bore": 40, "pin.bore_offset": 5}, FeOptions(), "eccentric"),
    ],
)
def test_out_of_range(loaded, changes, options, reason):
    assert planned(loaded, "rule").options is None
    assert planned(loaded.vary(changes), "rule").options == options
    with pytest.raises(NoResultError, match=reason):
        analyse(loaded.vary(changes), "formula")


def test_rule_takes_finite_elements_only_where_it_must(loaded):
    result = assessed(loaded.vary({"journal.fillet_radius": 4}), "rule", summary(FILLETS))
    solved = [name for name, factor in result.factors.items() if factor.source == "fe"]
    assert solved == ["beta_B", "beta_T", "beta_Q", "beta_BQ"]
    assert result.factors["beta_B"].formula is None


def test_the_users_factors_are_marked_and_never_mixed(loaded):
    case = loaded.vary({"factors.beta_BQ": 2.0, "factors.GAMMA_B": 3.0, "factors.gamma_T": 4.0})
    result = assessed(case, "fe", summary(FILLETS))
    assert planned(case).options == FeOptions(oil_bore=False)
    assert (result.factors["beta_BQ"].source, "beta_Q" in result.factors) == ("user", False)
    journal = result.operating_points[0].assessments[1]
    assert journal.bending == 2.0 * journal.nominal_bending
    assert "user_factors" in keys(result.warnings)


def test_a_negative_beta_q_counts(loaded):
    journal = assessed(loaded, "fe", summary(FILLETS | GAMMA | {"beta_Q": -1.0})).operating_points[0].assessments[1]
    assert journal.bending == approx(2.2 * journal.nominal_bending - 190000 / (280 * 70))


def test_gamma_far_from_its_formula_is_said(loaded):
    result = assessed(loaded, "fe", summary(FILLETS | GAMMA))
    assert [note.values["name"] for note in result.warnings if note.key == "gamma_differs"] == ["gamma_B"]
    assert result.q.oil_bore < result.q.oil_bore_by_formula == analyse(loaded, "formula").q.oil_bore


def test_rods_side_by_side_give_both_webs_the_higher_beta_q(vee):
    solved = summary(FILLETS | GAMMA, FILLETS | {"beta_Q": 2.5, "beta_BQ": 2.5})
    assert [web.factors["beta_Q"].value for web in assessed(vee, "fe", solved).webs] == [2.5, 2.5]
    unequal = vee.vary({"second_web.thickness": 82})
    assert [web.factors["beta_Q"].value for web in assessed(unequal, "fe", solved).webs] == [2.0, 2.5]


def test_a_summary_that_lacks_a_factor_gives_no_result(loaded):
    with pytest.raises(NoResultError, match="gamma_B"):
        assessed(loaded, "fe", summary(FILLETS))


def test_one_real_solve_reaches_q(loaded):
    """The reference is a converged mesh, good to about 0.5 %; the default mesh is held to 1.5 %."""
    stages = []
    result = analyse(loaded.vary({"oil_bore": None}), progress=stages.append)
    assert result.factors["beta_BQ"].value == approx(2.376, rel=0.015)
    journal = result.operating_points[0].assessments[1]
    assert journal.bending == approx(result.factors["beta_BQ"].value * journal.nominal_bending)
    assert stages and list(result.fields) == ["fillets"] and "fields" not in json.loads(result.to_json())


@pytest.mark.parametrize("name", ["loaded", "inline", "vee", "semi_built"])
def test_a_result_loads_again(request, tmp_path, name):
    result = assessed(request.getfixturevalue(name), "fe", summary(FILLETS | GAMMA))
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json") == result
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


@pytest.mark.parametrize(("text", "message"), [('{"format": 2}', "newer"), ('{"format": 1, "q"', "not a whole")])
def test_a_result_that_cannot_be_loaded(tmp_path, text, message):
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(InputError, match=message):
        Result.load(tmp_path / "result.json")


def test_the_hash_follows_content_and_not_place(inline, examples, tmp_path):
    content = (examples / "high_speed_pressure.csv").read_bytes()
    (tmp_path / "same.csv").write_bytes(content)
    (tmp_path / "other.csv").write_bytes(content.replace(b"\n0,", b"\n0.1,"))
    same, other = (inline.vary({"engine.pressure.file": tmp_path / name}) for name in ("same.csv", "other.csv"))
    cases = (inline, same, other, inline.vary({"web.width": 151}))
    hashes = [analyse(case, "formula").input_hash for case in cases]
    assert hashes[0] == hashes[1] and len(set(hashes)) == 3


def test_every_note_in_the_source_has_a_text():
    folders = ("crankscf", "geometry", "scf", "strength", "loadcases")
    source = "".join(path.read_text("utf-8") for folder in folders for path in (ROOT / folder).rglob("*.py"))
    used = {*re.findall(r'(?:Note(?:\.\w+)?|Phrase)\(\s*"(\w+)"', source), *re.findall(r'"(reading_\w+)":', source)}
    assert len(used) > 60 and used <= texts.catalogue().keys()


def test_the_manual_lists_every_reading():
    readings = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("readings.md", "shaft-line.md"))
    assert [key for key in texts.catalogue() if key.startswith("reading_") and f"`{key}`" not in readings] == []
