"""Stress at depth and the real stress cycle on one solved throw, against beam theory and the rule's own stresses."""

from dataclasses import replace

import numpy as np
import pytest
from stages import assessed, planned

from crankscf import InputError, Result
from crankscf.api.case import design_of
from crankscf.fem.stress import equivalent_shear, von_mises
from crankscf.loadcases.engine import RodForces
from crankscf.loadcases.operating_point import Torque
from crankscf.scf.refinement import solve_throw
from crankscf.stage4_assess.stress_cycle import load_history, mean_torques, stress_paths
from crankscf.strength.multiaxial import Limits, modified_iacs, safety_factors

HARDENED = {"process": "induction-hardening", "depth": 1.5, "surface_hardness": 550}
TREATED = {"treatment": {"pin_fillet": HARDENED, "journal_fillet": HARDENED, "oil_bore": HARDENED}}


@pytest.fixture(scope="module")
def solved(plain):
    case = plain.vary(TREATED | {"stress_cycle": {}})
    return solve_throw(design_of(case).throw, planned(case).options)


@pytest.fixture(scope="module")
def run(plain, solved):
    return lambda changes: assessed(plain.vary(changes), "fe", solved.summary, fields=solved.fields)


@pytest.fixture(scope="module")
def treated(run):
    return run(TREATED)


def test_the_fine_mesh_reaches_the_checked_depth(solved, treated):
    assert min(zone.fine_depth for model in solved.summary.models for zone in model.zones) >= 1.2 * 1.5 - 1e-9
    assert [one.source for one in treated.treatment] == ["fe"] * 3
    assert "coarse_at_depth" not in [note.key for note in treated.warnings]


def test_the_curves_start_at_the_rules_stress_and_fall(run, treated):
    for one, before in zip(treated.treatment, run({}).operating_points[0].assessments, strict=True):
        assert one.curves.fe[0] == pytest.approx(before.equivalent, abs=1e-3) and one.untreated_q == before.q
        assert np.diff(one.curves.fe).max() <= 0 and one.curves.fe[-1] < 0.85 * one.curves.fe[0]
        assert len(one.curves.formula) == len(one.curves.depth)


def test_the_transition_has_the_fields_highest_stress_at_its_depth(solved, treated):
    """A grid of its own, 1.5 mm under the pin fillet. The product samples at nodes 9° apart, hence 1.5 %."""
    around, across = (grid.ravel() for grid in np.meshgrid(*(np.radians(np.arange(0, 91, 3)),) * 2))
    rho = 47 + 8 - 9.5 * np.cos(across)
    points = np.array([26 - 8 + 9.5 * np.sin(across), 75 - rho * np.cos(around), rho * np.sin(around)]).T
    fields, loads = solved.fields["fillets"], treated.loads
    spot = next(spot for spot in treated.treatment[0].spots if spot.zone == "transition")
    bending = von_mises(fields.stress_at("bending", points)).max() * loads.web_moment / 1e3
    torsion = equivalent_shear(fields.stress_at("torsion", points)).max() * loads.torque / 1e3
    assert (spot.bending, spot.torsion) == pytest.approx((bending, torsion), rel=0.015)


def test_the_end_of_a_hardening_is_checked_on_the_shaft(run):
    short = {"process": "induction-hardening", "end_distance": 6, "max_depth": 4}
    result = run({"treatment": {"pin_fillet": short, "oil_bore": {"process": "none"}}})
    surface, end = result.treatment[0].spots
    nominal = result.operating_points[0].assessments[0].nominal_torsion
    assert end.zone == "hardening_end" and end.strength == pytest.approx(surface.strength * 0.8 / 0.88)
    assert nominal < end.torsion < surface.torsion


def section_loads(fields, loads, x, centre, radius):
    """Force and moment (N, N·m) on a round section's +x face, about its centre, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    rho, turn = (grid.ravel() for grid in np.meshgrid(radius * (nodes + 1) / 2, np.radians(np.arange(5, 360, 10))))
    area = np.tile(weights, 36) * radius / 2 * rho * np.radians(10)
    arm = np.array([0 * rho, rho * np.cos(turn), rho * np.sin(turn)]).T
    stress = sum(size[0] * fields.stress_at(name, arm + np.array([x, centre, 0])) for name, size in loads.items())
    force = stress[:, [0, 3, 5]] * area[:, None]
    return force.sum(axis=0), np.cross(arm, force).sum(axis=0) / 1e3


def test_the_superposed_fields_carry_the_beams_loads(plain, solved, tmp_path):
    """F_T·E = 3000 N·m steps the torque from 2000 to 5000. 5 % is the coarse mesh inside the shafts."""
    (tmp_path / "t.csv").write_text("\n".join(f"{angle},5000" for angle in range(0, 720, 10)))
    history = {"file": tmp_path / "t.csv", "firing_tdc": 0, "side": "output"}
    resolved, fields = design_of(plain.vary({"stress_cycle.torque": history})), solved.fields["fillets"]
    rods, throw = (RodForces(0.0, np.array([1e5]), np.array([4e4]), np.zeros(1), np.zeros(1)),), resolved.throw

    def loads(cycle_settings, place="pin_fillet", number=1):
        return load_history(
            throw, rods, mean_torques(cycle_settings, Torque(4000, 4000), rods, np.zeros(1), throw, place, number)
        )

    for x, centre, radius, torque in ((76, 0, 56, 5000), (-76, 0, 56, 2000), (12, 75, 47, 3500)):
        assert section_loads(fields, loads(resolved.cycle), x, centre, radius)[1][0] == pytest.approx(-torque, rel=0.05)
    force, moment = section_loads(fields, loads(resolved.cycle), 12, 75, 47)
    assert (force[1], force[2]) == pytest.approx((5e4, -2e4), rel=0.05)
    assert (moment[1], moment[2]) == pytest.approx((2e4 * 0.0705, 5e4 * 0.0705), rel=0.05)
    # Without a history, each place's own shaft carries the rule's torque, and no F_T·E on top of it.
    for place, number, section in (("journal_fillet", 1, (76, 0, 56)), ("journal_fillet", 2, (-76, 0, 56))):
        envelope = loads(replace(resolved.cycle, history=None), place, number)
        assert section_loads(fields, envelope, *section)[1][0] == pytest.approx(4000, rel=0.05)


@pytest.mark.parametrize(
    ("model", "place", "name"), [("fillets", "pin_fillet", "alpha_T"), ("oil_bore", "oil_bore", "gamma_T")]
)
def test_a_reversed_torque_alone_gives_the_rules_stress(solved, model, place, name):
    fields = solved.fields[model]
    paths = stress_paths(fields, place, 1, np.unique(fields.zones[place, 1]), {"torsion": np.array([-10.0, 0, 10])})
    peak = next(factor.peak.stress for factor in solved.summary.factors if factor.name == name)
    equivalent = 10 * peak * (3**0.5 if place == "pin_fillet" else 1)
    # The rule's criterion lets the stress normal to the surface be 3 %.
    assert modified_iacs(paths, Limits(900, 300, 225)).min() == pytest.approx(300 / equivalent, rel=0.03)


def test_the_instants_that_are_kept_lose_no_extreme(solved):
    fields, time = solved.fields["fillets"], np.radians(np.arange(720.0))
    loads = {
        "torsion": 5 * np.sin(4.5 * time),
        "radial_1": 60 * np.cos(time / 4) ** 40,
        "tangential_1": 20 * np.sin(time),
    }
    nodes = np.unique(fields.zones["pin_fillet", 1])[::9]
    unit = [stress_paths(fields, "pin_fillet", 1, nodes, {name: np.ones(1)}) for name in loads]
    every = sum(one * size[:, None] for one, size in zip(unit, loads.values(), strict=True)).astype(np.float32)
    kept, limits = stress_paths(fields, "pin_fillet", 1, nodes, loads), Limits(900, 300, 225)
    lowest = np.argsort(modified_iacs(every, limits))[:3]
    assert kept.shape[1] < 120
    for criterion, values in safety_factors(every[lowest], limits).items():
        assert safety_factors(kept[lowest], limits)[criterion] == pytest.approx(values, rel=0.005)


def test_the_cycle_warns_of_sines_and_leaves_the_verdict_alone(run, tmp_path):
    weak = {"pin_fillet": {"fatigue_limit": 80}, "oil_bore": {"residual_stress": -300}}
    before, result = run({}), run({"stress_cycle": weak})
    assert (result.q, result.checks, result.passed) == (before.q, before.checks, True)
    pin = result.stress_cycle.places[0]
    assert len(result.stress_cycle.places) == 6 and pin.rule_q == before.q.pin_fillet
    for found in pin.maps:
        assert found.min < 1 and min(cell for row in found.values for cell in row if cell) == round(found.min, 3)
    warned = {note.values["place"] for note in result.warnings if note.key == "sines_unsafe"}
    assert warned == {"journal_fillet", "oil_bore"} and "beyond the rule" in str(result)
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json").stress_cycle == result.stress_cycle


@pytest.mark.parametrize(("angles", "words"), [(range(0, 360, 5), "covers 355"), (range(0, 721, 30), "step of 30")])
def test_a_history_must_resolve_one_cycle(plain, tmp_path, angles, words):
    (tmp_path / "t.csv").write_text("\n".join(f"{angle},5000" for angle in angles))
    with pytest.raises(InputError, match=words):
        plain.vary({"stress_cycle.torque": {"file": tmp_path / "t.csv", "firing_tdc": 0, "side": "mean"}})


def test_q_has_a_wider_error_where_it_rests_on_stress_under_the_surface(run, treated):
    assert treated.q.error_percent > 1.5 * run({}).q.error_percent > 0
