"""What stands beside the verdict, and that every front shows it."""

import json
from dataclasses import replace

import pytest
from markupsafe import Markup
from pytest import approx
from stages import assessed

from crankscf import Result, analyse, texts
from crankscf.api.case import design_of
from crankscf.notes import Note
from crankscf.scf.definitions import shear_factor
from crankscf.scf.summary import FeFactor, FeSummary, ModelFigures, Peak
from crankscf.stage5_show.page import report_html
from crankscf.studies.outcome import outcome_of

HARDENED = {"process": "induction-hardening", "depth": 0.6, "surface_hardness": 550}
SOLVED = {"alpha_B": 2.0, "alpha_T": 1.8, "beta_B": 2.0, "beta_T": 1.9, "beta_Q": 2.0, "beta_BQ": 2.3}
SOLVED |= {"gamma_B": 2.8, "gamma_T": 3.7}


def run(case, changes):
    return analyse(case.vary(changes), "formula")


def summary(notes=(), models=(), **factors):
    peak = Peak("pin_fillet", "bending", 1, 2.0, 1.0, (0.0, 1.0, 2.0), 0.0, 45.0, 1.0, 1.0, 2.0, 2.0)
    return FeSummary(tuple(FeFactor(k, 1, v, None, peak) for k, v in (SOLVED | factors).items()), models, (), notes)


@pytest.mark.parametrize(
    ("base", "shared", "own", "key"),
    [
        ("inline", {}, {"factors.beta_T": 1.2}, "factors.beta_T"),
        ("inline", {}, {"factors.gamma_T": 2}, "factors.gamma_T"),
        ("inline", {}, {"factors.beta_BQ": 1.2}, "factors.beta_BQ"),
        ("inline", {}, {"factors": {"beta_B": 1.2, "beta_Q": 1}}, "factors.beta_B, factors.beta_Q"),
        ("inline", {}, {"throw.web_lever": 33}, "throw.web_lever"),
        ("inline", {}, {"material.approved_k": 1.2}, "material.approved_k"),
        ("inline", {}, {"tested_strength.journal_fillet.bending": 450}, "tested_strength.journal_fillet"),
        (
            "inline",
            {"treatment.pin_fillet": HARDENED},
            {"tested_strength.oil_bore.principal": 300},
            "tested_strength.oil_bore",
        ),
        (
            "inline",
            {"treatment.journal_fillet": HARDENED},
            {"treatment.journal_fillet.transition_loss": 10},
            "treatment.journal_fillet.transition_loss",
        ),
        ("semi_built", {"engine.axial_stress": None}, {"engine.axial_stress": 5}, "engine.axial_stress"),
        ("loaded", {"loads.web_force": None}, {"loads.web_force": 175000}, "loads.web_force"),
        ("loaded", {"loads.web_moment": None}, {"loads.web_moment": 15000}, "loads.web_moment"),
    ],
)
def test_an_own_figure_is_listed_with_the_q_of_a_case_without_it(request, base, shared, own, key):
    case = request.getfixturevalue(base).vary(shared)
    by_rule, scope = run(case, {}), run(case, own).scope
    assert (by_rule.scope.own_figures, [figure.key for figure in scope.own_figures]) == ((), [key])
    assert scope.own_figures[0].q_without == scope.q_without_own_figures == approx(by_rule.q.min)


@pytest.mark.parametrize(
    "own", [{"factors.beta_T": 4}, {"throw.web_lever": 40.5}, {"throw.web_lever": 45}, {"material.approved_k": 0.9}]
)
def test_one_that_does_not_raise_q_is_not(inline, own):
    assert run(inline, own).scope.own_figures == ()


def test_two_figures_cannot_hide_behind_each_other(inline):
    strong = run(inline, {"material.approved_k": 1.3}).operating_points[0].assessments
    tests = {one.place: {"bending": one.strength, "torsion": one.strength / 3**0.5} for one in strong[:2]}
    scope = run(inline, {"material.approved_k": 1.3, "tested_strength": tests}).scope
    assert len(scope.own_figures) == 3 and scope.q_without_own_figures == approx(run(inline, {}).q.min)


def test_a_factor_with_no_other_source_is_listed_without_a_q(inline):
    result = run(inline, {"pin.fillet_radius": 2.5, "factors": {"alpha_B": 2, "alpha_T": 2}})
    assert [own.q_without for own in result.scope.own_figures] == [None, None]
    assert "PASSED ON THE USER'S FIGURES" in str(result)


def test_without_an_own_factor_or_lever_the_solve_counts(inline):
    def solved(changes):
        throw = design_of(case := inline.vary(changes)).throw
        beta_bq = 2.3 * 40.5 / throw.lever()  # One stress, over the nominal stress of each lever.
        return assessed(case, "fe", summary(beta_BQ=beta_bq, beta_Q=shear_factor(throw, 1, 2.0, beta_bq)))

    for own in ({"throw.web_lever": 33}, {"factors.beta_T": 1.2}):
        assert solved(own).scope.q_without_own_figures == approx(solved({}).q.min)


def table(folder, *speeds, **more):
    path = folder / f"{speeds[0]}_{speeds[-1]}.csv"
    path.write_text("speed [rpm],torque amplitude [Nm]\n" + "".join(f"{speed},4000\n" for speed in speeds))
    return {"torque_table": {"file": path, **more}}


@pytest.mark.parametrize(
    ("speeds", "more", "left_out"),
    [
        ((600, 1000, 1400, 1800), {}, []),
        ((600, 1000, 1400), {}, ["table_short"]),
        ((1500, 1800), {}, ["table_starts_late"]),
        ((600, 1400, 1800), {}, ["table_gap"]),
        ((600, 1400, 1800), {"barred_ranges": [[700, 1300]]}, []),
    ],
)
def test_speeds_that_a_table_leaves_out(inline, tmp_path, speeds, more, left_out):
    scope = run(inline, {"loads": table(tmp_path, *speeds, **more)}).scope
    assert ([note.key for note in scope.not_checked], scope.complete) == (left_out, not left_out)


def test_tables_may_share_the_range_but_misfiring_stands_for_no_normal_firing(inline, tmp_path):
    low, high = table(tmp_path, 600, 900, 1200), table(tmp_path, 1200, 1500, 1800)
    assert run(inline, {"loads": None, "operating_points": [low, high]}).scope.complete
    assert not run(inline, {"loads": None, "operating_points": [low, high | {"misfiring": True}]}).scope.complete


def test_a_table_without_a_rated_speed_and_a_barred_rated_speed(loaded, inline, tmp_path):
    scope = run(
        loaded, {"loads.torque": None, "loads.torque_table": table(tmp_path, 500, 700, 900)["torque_table"]}
    ).scope
    assert [note.key for note in scope.not_checked] == ["speed_range_unknown"]
    misfiring = table(tmp_path, 600, 1000, 1400, 1800, barred_ranges=[[1700, 1900]]) | {"misfiring": True}
    assert [note.key for note in run(inline, {"operating_points": [misfiring]}).scope.for_review] == [
        "rated_speed_barred"
    ]


def test_loads_that_no_point_checks(vee, loaded):
    half = dict(vee.operating_points[1])
    assert [
        (note.key, note.values.get("key")) for note in run(vee, {"operating_points": [half]}).scope.not_checked
    ] == [
        ("rated_speed_unchecked", None),
        ("load_unused", "engine.pressure"),
    ]
    light = {"torque": 20000, "web_moment": 10000, "oil_bore_moment": 10000}
    (note,) = run(loaded, {"loads": {"torque": 42000}, "operating_points": [light]}).scope.not_checked
    assert note == Note.not_checked("load_unused", key="loads.torque")


@pytest.mark.parametrize("key", ["feather_edge", "peak_at_edge", "deep_bore_stress"])
def test_a_note_of_the_solve_puts_the_verdict_up_for_review(inline, key):
    note = Note.review(key, place="pin_fillet", ratio=1.3)
    result = assessed(inline, "fe", summary((note, Note.remark("thin_layers", place="pin_fillet"))))
    assert (result.passed, result.scope.for_review) == (True, (note,)) and "PASSED, FOR REVIEW" in str(result)


def test_every_front_says_what_the_verdict_covers(inline, tmp_path):
    case = inline.vary(
        {"loads": table(tmp_path, 1790, 1800), "material.approved_k": 1.3, "treatment.pin_fillet": HARDENED}
    )
    result = analyse(case, "formula")
    without = run(case, {"material.approved_k": None}).q.min
    english, japanese = (Markup(report_html(result, language)).striptags() for language in ("en", "ja"))
    outcome = outcome_of(design_of(case), result)
    for text in (str(result), english, japanese, outcome.cells(())["scope"]):
        assert text.count("1790") >= 1 and "material.approved_k = 1.3" in text and f"Q = {without:.3f}" in text
    assert "PASSED IN PART" in english and texts.term("report_verdict_in_part", "ja") in japanese
    assert outcome.figures["Q_without_own_figures"] == approx(without)
    scope = json.loads(result.to_json())["scope"]
    assert (scope["complete"], scope["own_figures"][0]["q_without"]) == (False, approx(without))
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json").scope == result.scope


def test_the_terminal_has_no_inner_names_and_no_web_twice(inline, vee):
    model = ModelFigures("oil_bore", "half_z", True, 1, 1, 3, None, 1.0, (), 0.0, 0.0, 1.0)
    assert "Model of the oil bore: half, z ≥ 0;" in str(assessed(inline, "fe", summary(models=(model,))))
    same_shape = analyse(vee, "formula")
    assert str(same_shape).count("\nalpha_B ") == 1 and "of web 2" in str(same_shape)
    assert str(run(vee, {"second_web.thickness": 70})).count("\nalpha_B ") == 2
    alike = run(vee, {"engine.vee.firing_interval": 405, "operating_points": [{"torque": 48000}]})
    point = alike.operating_points[0]
    twins = replace(point, loads=(point.loads[0], replace(point.loads[0], web=2)))
    assert "of web 2" not in str(replace(alike, operating_points=(twins,), checks=alike.checks[:3]))
