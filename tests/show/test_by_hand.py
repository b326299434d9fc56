"""What a surveyor does: work each printed line out from its printed numbers, and compare."""

import math
import re

import pytest

from crankscf import analyse, load_case
from crankscf.stage5_show import steps
from crankscf.stage5_show.steps_treated import treated_chain
from crankscf.stage5_show.webs import governing
from crankscf.stage5_show.words import figure

NAMES = {"sqrt": math.sqrt, "pi": math.pi, "exp": math.exp, "ln": math.log, "max": max, "min": min, "abs": abs}


def worked_out(text):
    text = re.sub(r"\|(.*)\|", r"abs(\1)", re.sub(r"√([\d.]+)", r"√(\1)", text.replace(",", "")))
    for sign, python in {"×": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi", ";": ","}.items():
        text = text.replace(sign, python)
    return eval(text, {"__builtins__": {}}, NAMES)


def agree(lines):
    """Five printed figures leave each term 0.005 % out; a line has up to a dozen of them, some squared."""
    lines = list(lines)
    for line in (line for line in lines if line.formula):
        assert worked_out(line.in_numbers) == pytest.approx(line.value, rel=5e-4, abs=1e-9), line.in_symbols
    return {line.symbol: line for line in lines}


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("high_speed_inline", {}),
        ("high_speed_inline", {"pin.bore": 20, "journal.bore": 15, "factors": {"beta_B": 2.0, "beta_Q": -20.0}}),
        ("high_speed_inline", {"factors": {"beta_BQ": 2.4}, "oil_bore.diameter": 3}),
        ("medium_speed_vee", {"second_web": {"thickness": 70}}),
        ("two_stroke_semi_built", {}),
    ],
)
def test_the_chain_leads_to_the_results_q(examples, example, changes):
    result = analyse(load_case(examples / f"{example}.toml").vary(changes), "formula")
    for point, found in governing(result):
        lines = agree(steps.chain(result, point, found))
        assert lines["Q"].value == getattr(result.q, found.place)
        assert all(line.formula or line.symbol == "σ_add" for line in lines.values())


NITRIDED = {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 650, "core_hardness": 300}
SHALLOW = {"process": "induction-hardening", "depth": 0.3, "surface_hardness": 550}


@pytest.mark.parametrize(
    ("treatment", "tested", "zone", "worked"),
    [
        (SHALLOW, None, "transition", {"k_B", "k_T", "σ_Vt", "σ_DWt"}),
        (SHALLOW | {"transition_hardness": 90}, None, "transition", {"k_B", "k_T", "σ_Vt", "σ_DWt"}),
        (SHALLOW, {"transition": 280}, "transition", {"k_B", "k_T", "σ_Vt"}),
        (NITRIDED, {"bending": 600, "torsion": 350}, "transition", {"k_B", "k_T", "σ_Vt", "σ_DWt"}),
        (NITRIDED | {"depth": 3}, None, "surface", {"σ_Vt"}),
        ({"process": "cold-rolling"}, {"bending": 420}, "surface", set()),
        (None, {"bending": 400, "torsion": 190}, "surface", set()),
    ],
)
def test_so_does_that_of_a_treated_or_tested_place(examples, treatment, tested, zone, worked):
    changes = {}
    for place in ("pin_fillet", "journal_fillet"):
        changes |= {f"treatment.{place}": treatment, f"tested_strength.{place}": tested}
    if treatment and not tested:
        changes["treatment.oil_bore"] = treatment
    result = analyse(load_case(examples / "high_speed_inline.toml").vary(changes), "formula")
    for treated, (point, found) in zip(result.treatment, governing(result), strict=False):
        plain, onward = map(agree, treated_chain(result, point, found))
        assert (plain["Q_0"].value, onward["Q"].value) == (treated.untreated_q, treated.q)
        if found.place != "oil_bore":
            assert found.zone == zone
            assert all(onward[symbol].formula for symbol in {"Q", *worked})


@pytest.mark.parametrize(
    ("changes", "symbol"),
    [
        ({"journal.bore": 200}, "D_BGmax"),
        ({"shrink_fit.max_torque": 6e6}, "M_limit"),
        ({"shrink_fit.length": 250, "journal.bore": 100}, "P_m"),
    ],
)
def test_the_shrink_fits_limits(examples, changes, symbol):
    result = analyse(load_case(examples / "two_stroke_semi_built.toml").vary(changes), "formula")
    assert symbol in agree([*steps.fit_steps(result), *steps.built_up_steps(result)])


def test_the_guidances_diameters(examples):
    case = load_case(examples / "medium_speed_vee.toml").vary({"web.thickness": 70})
    assert {"d_cH", "p_G1", "d_cH1"} <= agree(steps.scantling_steps(analyse(case, "formula"))).keys()


def test_beta_q(solved):
    line = steps.shear_factor(solved, 1)
    # A difference of two five-figure numbers has fewer good figures.
    assert worked_out(line.in_numbers) == pytest.approx(solved.factors["beta_Q"].value, abs=2e-3)


@pytest.mark.parametrize(
    ("value", "text"), [(0.0, "0"), (100.0, "100"), (1234567.8, "1,234,568"), (-0.000123456, "−0.00012346")]
)
def test_figures(value, text):
    assert figure(value) == text
