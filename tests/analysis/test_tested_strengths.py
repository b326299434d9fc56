"""Tests brought to the shaft in service, and the transition's own strength: Appendices 2 and 3 worked out again."""

import pytest
from pytest import approx
from refusals import refused

from crankscf import InputError, Result, analyse

HARDENED = {"process": "induction-hardening", "depth": 3, "surface_hardness": 550}
ROLLED = {"process": "cold-rolling", "depth": 4, "arc": 360, "contour_angle": 80}
PEENED = {"process": "stroke-peening", "arc": 180, "contour_angle": 80, "ball_radius": 10.8, "ball_force": 81e3}
OTHER = {"diameter": 150, "fillet_radius": 10, "tensile_strength": 900}
OTHERS = {
    None: OTHER,
    "induction-hardening": OTHER | {"depth": 2.5, "surface_hardness": 560},
    "cold-rolling": OTHER | {"depth": 3.3, "arc": 360, "contour_angle": 90},
    "stroke-peening": OTHER | {"arc": 180, "contour_angle": 70, "ball_radius": 9, "ball_force": 56e3},
}


def sigma_dw(diameter, radius, tensile=900):
    bracket = 0.264 + 1.073 * diameter**-0.2 + (785 - tensile) / 4900 + 196 / tensile / radius**0.5
    return (0.42 * tensile + 39.3) * bracket


def run(case, layer=None, tests=None, place="journal_fillet"):
    changes = {f"treatment.{place}": layer, f"tested_strength.{place}": tests}
    return analyse(case.vary({key: value for key, value in changes.items() if value is not None}), "formula")


def strengths(result):
    return {spot.zone: spot.strength for spot in result.treatment[0].spots}


def own(result):
    return {figure.key: figure for figure in result.scope.own_figures}


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"specimen_diameter": 10}, sigma_dw(210, 12) / sigma_dw(10, 5)),
        ({"specimen_diameter": 20, "specimen_notch_radius": 2}, sigma_dw(210, 12) / sigma_dw(20, 2)),
        ({"specimen_diameter": 400}, 1),
        ({"size_factor": 0.8, "service_cycles": 1e10}, 0.8 * 0.85),
        ({"service_cycles": 1e9, "loss_per_decade": 2}, 0.96),
        ({"tested_on": OTHER}, sigma_dw(210, 12) / sigma_dw(150, 10)),
    ],
)
def test_size_and_cycles_lower_a_tested_strength(loaded, keys, factor):
    result = run(loaded, None, {"bending": 600, "torsion": 350} | keys)
    assert result.q.journal_fillet == approx(
        run(loaded, None, {"bending": 600, "torsion": 350}).q.journal_fillet * factor
    )
    assert own(result)["tested_strength.journal_fillet"].values == (600, 350)


def test_a_tested_transition_is_an_own_figure_and_leaves_the_surface_alone(loaded):
    before, result = run(loaded, HARDENED), run(loaded, HARDENED, {"transition": 330})
    assert strengths(result) == approx({"surface": 475, "layer": 475, "transition": 330})
    assert result.treatment[0].spots[-1].q == approx(before.q.journal_fillet * 330 / (0.8 * 1.05 * sigma_dw(210, 12)))
    assert result.treatment[0].weakest == "surface"
    assert own(result)["tested_strength.journal_fillet.transition"].q_without == approx(before.q.min)
    assert "tested_transition" in [note.key for note in result.warnings]


def test_the_end_of_a_hardening_gains_only_from_its_own_test(loaded):
    def at_end(tests):
        return strengths(run(loaded, HARDENED, tests, "oil_bore"))["hardening_end"]

    assert at_end({"transition": 330}) == approx(0.8 * sigma_dw(180, 10))
    assert (at_end({"transition": 200}), at_end({"hardening_end": 300})) == (200, 300)
    assert "tested_strength.oil_bore.hardening_end" in own(run(loaded, HARDENED, {"hardening_end": 300}, "oil_bore"))
    short = {"process": "induction-hardening", "end_distance": 2, "max_depth": 4}
    for tested, expected in ((200, 200), (280, 280), (500, 1.05 * sigma_dw(210, 12))):
        assert strengths(run(loaded, short, {"hardening_end": tested}))["surface"] == approx(expected)


def test_a_softer_transition_is_shown_and_counts_only_on_request(loaded):
    usual, soft = run(loaded, HARDENED), run(loaded, HARDENED | {"transition_hardness": 90})
    assert strengths(soft)["transition"] == approx(0.8 * 1.05 * sigma_dw(210, 12, 810))
    drop = usual.treatment[0].hardness_drop
    assert (drop.hardness, drop.q, soft.treatment[0].hardness_drop) == (90, approx(soft.q.journal_fillet), None)
    scale = usual.q.journal_fillet / 1.16
    lighter = loaded.vary({f"loads.{key}": scale * value for key, value in loaded.loads if isinstance(value, float)})
    for keys, warned in (({}, True), ({"transition_hardness": 100}, False)):
        result = run(lighter, HARDENED | keys)
        assert result.q.journal_fillet > 1.15
        assert ("hardness_drop_fails" in [note.key for note in result.warnings]) == warned


@pytest.mark.parametrize("layer", [HARDENED, ROLLED, PEENED])
def test_a_similar_shafts_tests_carry_over_for_review(loaded, tmp_path, layer):
    result = run(loaded, layer, {"bending": 500, "tested_on": OTHERS[layer["process"]]})
    assert strengths(result)["surface"] == 500
    assert "tests_carried_over" in [note.key for note in result.scope.for_review]
    (tmp_path / "result.json").write_text(result.to_json(), "utf-8")
    assert Result.load(tmp_path / "result.json").treatment == result.treatment


def test_the_least_depth_stays_similar(plain):
    other = OTHERS["induction-hardening"] | {"fillet_radius": 8, "tensile_strength": 800}
    assert run(plain, HARDENED, {"bending": 500}).treatment[0].least_depth == 0
    assert run(plain, HARDENED, {"bending": 500, "tested_on": other}).treatment[0].least_depth == approx(0.7 * 2.5)


@pytest.mark.parametrize(
    ("layer", "other", "words"),
    [
        (None, {"tensile_strength": 950}, "tensile strength is 0.947"),
        (HARDENED, {"fillet_radius": 9}, "radius of the fillet or bore is 1.33"),
        (HARDENED, {"depth": 4.4}, "treated depth is 0.682"),
        (HARDENED, {"surface_hardness": 650}, "surface hardness is 0.846"),
        (HARDENED, {"arc": 360}, "arc has no meaning"),
        (ROLLED | {"arc": 180}, {}, "extent round the shaft is 0.5"),
        (ROLLED, {"depth": 3.4}, "treated depth over fillet radius is 0.98"),
        (ROLLED, {"contour_angle": 95}, "angle across the fillet is 0.842"),
        (ROLLED | {"depth": None}, {}, "treatment.journal_fillet.depth is missing"),
        (PEENED, {"ball_radius": 8}, "ball radius over fillet radius is 1.13"),
        (PEENED, {"ball_force": 81e3}, "squared is 0.694"),
    ],
)
def test_another_shafts_do_not(loaded, layer, other, words):
    with pytest.raises(InputError, match=words):
        run(loaded, layer, {"bending": 500, "tested_on": OTHERS[layer and layer["process"]] | other})


@pytest.mark.parametrize(
    ("layer", "tests", "faulty"),
    [
        (HARDENED, {"bending": 500, "specimen_diameter": 10}, "tested_strength.journal_fillet.specimen_diameter"),
        (None, {"transition": 300}, "tested_strength.journal_fillet.transition"),
        (HARDENED, {"hardening_end": 300}, "tested_strength.journal_fillet.hardening_end"),
        (HARDENED, {"transition": 950}, "tested_strength.journal_fillet"),
        (None, {"service_cycles": 1e9}, "tested_strength.journal_fillet"),
        (None, {"bending": 400, "loss_per_decade": 3}, "tested_strength.journal_fillet.service_cycles"),
    ],
)
def test_a_key_that_cannot_count_is_refused(loaded, layer, tests, faulty):
    with refused(faulty):
        run(loaded, layer, tests)
