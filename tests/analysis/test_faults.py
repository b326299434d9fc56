"""Cases that once passed though they should not, each with its right value. They are made up; see faults/."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from refusals import refused

from crankscf import Case, analyse, load_case
from crankscf.fem.stress import equivalent_shear, largest_principal, von_mises
from crankscf.notes import Note
from crankscf.stage1_read.toml import read_toml
from crankscf.strength.surface import principal_stress

FAULTS = Path(__file__).parent / "faults"


def run(name, method="formula"):
    return analyse(load_case(FAULTS / f"{name}.toml"), method)


def mended(name, section, **keys):
    data = read_toml(FAULTS / f"{name}.toml")
    data[section] |= keys
    return analyse(Case(**data), "formula")


@pytest.fixture(autouse=True)
def among_the_faults(monkeypatch):
    monkeypatch.chdir(FAULTS)


@pytest.mark.parametrize(("name", "q"), [("point_hides_rated", 1.018), ("web_force_zero", 1.036), ("rolled_k", 1.143)])
def test_q_fails(name, q):
    result = run(name)
    assert (result.q.min, result.passed) == (approx(q, abs=5e-4), False)


@pytest.mark.parametrize(
    ("name", "faulty", "section", "keys", "q"),
    [
        ("web_lever", "throw.web_lever", "throw", {"web_lever": None}, 1.018),
        ("web_moment_kNm", "loads.web_moment", "loads", {"web_moment": 2560}, 0.857),
        (
            "hardened_pin_bore",
            "treatment.oil_bore",
            "treatment",
            {"oil_bore": {"process": "induction-hardening", "depth": 2.5, "surface_hardness": 550}},
            1.050,
        ),
    ],
)
def test_it_is_refused_and_fails_once_mended(name, faulty, section, keys, q):
    with refused(faulty):
        run(name)
    assert mended(name, section, **keys).q.min == approx(q, abs=5e-4)


@pytest.mark.parametrize("name", ["fit_table_max", "fit_torque_low"])
def test_the_fit_takes_the_higher_torque(name):
    result = run(name)
    assert result.shrink_fit.max_torque == approx(4.2e6)
    assert [check.clause for check in result.checks if check.failed] == ["1.9.3"]
    assert "fit_torque_low" in [note.key for note in result.warnings]


def test_misfiring_alone_does_not_excuse_a_barred_rated_speed():
    result = run("misfiring_barred")
    assert [check.clause for check in result.checks if check.failed] == ["1.3.2-1"]
    assert [note.key for note in result.scope.not_checked] == ["no_normal_firing"]


def test_a_table_of_the_top_speeds_passes_in_part():
    result = run("table_top_only")
    assert not result.scope.complete and "PASSED IN PART" in str(result) and "1790 to 1800 rpm" in str(result)


def test_the_scantlings_take_the_highest_curve():
    assert run("scantlings_part_load").scantlings.required_diameter["pin"] == approx(181.6, abs=0.05)


def test_a_lower_transition_loss_is_marked():
    result = run("transition_loss0")
    (own,) = result.scope.own_figures
    assert (own.key, own.values) == ("treatment.journal_fillet.transition_loss", (0,))
    assert (result.q.min, own.q_without) == approx((1.233, 0.986), abs=5e-4)
    assert "PASSED ON THE USER'S FIGURES" in str(result)


def test_a_fit_alone_says_what_was_checked():
    result = run("no_q_fit")
    assert (result.passed, result.scope.complete, result.scope.not_checked[0].key) == (True, False, "no_q")
    assert "PASSED IN PART  met: 1.9.1-1, 1.9.1-2, 1.9.2, 1.9.3, 1.9.4" in str(result)


def test_the_foil_of_a_deep_recess_tangent_to_the_side_is_left_out_and_for_review():
    result = run("feather_edge", "fe")
    assert Note.review("feather_edge", place="journal_fillet") in result.warnings and result.verdict == "for_review"
    assert len(result.accuracy.fe.history) == 1 and all(each.peak.across < 150 for each in result.accuracy.fe.factors)


@pytest.fixture(scope="module")
def nitrided():
    return run("nitrided_principal_fe", "fe")


def test_a_nitrided_surface_takes_the_principal_stress(nitrided):
    """The superposed field gives about 1.05. Letting the peaks meet, as the rule does, can only lower that."""
    assert 0.97 * 1.05 < nitrided.q.min < 1.05 and not nitrided.passed
    # Plane strain, with ν = 0.3, would give 1.125.
    assert [treated.principal.first for treated in nitrided.treatment] == approx([1.13, 1.13], abs=0.015)


@pytest.mark.parametrize(("moment", "torque"), [(3.1, 0), (3.1, 3), (3.1, 6.2), (3.1, 20), (1, 20), (0, 20)])
def test_the_principal_stress_covers_the_superposed_field(nitrided, moment, torque):
    """In kN·m. The rule lets the two peaks meet, which they do not quite, so it may lie up to 6 % above the field."""
    fields = nitrided.fields["fillets"]
    nodes = np.unique(fields.zones["pin_fillet", 1])
    bent, twisted = moment * fields.stress["bending"][nodes], torque * fields.stress["torsion"][nodes]
    exact = max(largest_principal(bent + sign * twisted).max() for sign in (1, -1))
    found = principal_stress(von_mises(bent).max(), equivalent_shear(twisted).max(), nitrided.treatment[0].principal)
    assert 0.9999 * exact <= found <= 1.06 * exact
