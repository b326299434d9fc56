"""Factors of STEP models, against the same throw built from its keys and against another solver's."""

import csv
import re
from dataclasses import replace
from random import Random

import pytest
from pytest import approx

import crankscf
from crankscf import InputError, NoResultError, Result, analyse, load_case
from crankscf.api.case import design_of
from crankscf.geometry.feasibility import check_throw
from crankscf.geometry.throw import OilBore, Shaft
from crankscf.scf import refinement
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions

SERVICE = {
    "material": {"tensile_strength": 900, "process": "free-form-forged"},
    "engine": {"cycle": "four-stroke", "type": "trunk-piston"},
    "loads": {"web_moment": 9000, "torque": 9000},
}


def factors(summary):
    return {factor.name: factor.value for factor in summary.factors if factor.name != "beta_Q"}


def built(throw, **options):
    return factors(solve_throw(throw, FeOptions(**options)).summary)


@pytest.fixture(scope="module")
def reference(stout):
    return built(stout)


def test_a_spline_model_in_an_assembly_has_the_factors_of_its_dimensions(kit, on_model, stout, reference):
    parts = kit.as_splines(kit.crank(stout, kit.Style("spline"))), *kit.running_gear(stout, Random(0))
    result = analyse(on_model(*parts, random=Random(5)))
    assert factors(result.accuracy.fe) == approx(reference, rel=0.01) and not result.scope.for_review


def test_added_fillets_are_those_of_the_keys(kit, on_model, stout):
    """The pin's is recessed and undercut, and the journal's runs off the web's side."""
    throw = replace(stout, pin=Shaft(100.0, 12.0, 4.0, fillet_undercut=2.0), web=replace(stout.web, width=132.0))
    pin = {"fillet_radius": 12, "fillet_recess": 4, "fillet_undercut": 2}
    case = on_model(
        kit.crank(throw, kit.Style("sharp")), cad={"add_fillets": True}, pin=pin, journal={"fillet_radius": 14}
    )
    assert factors(analyse(case).accuracy.fe) == approx(built(throw), rel=0.01)


def test_a_sweep_varies_a_fillet_on_the_models_own_webs(kit, on_model, stout, reference, tmp_path):
    fillets = {"pin": {"fillet_radius": 9}, "journal": {"fillet_radius": 14}}
    case = on_model(kit.crank(stout, kit.Style("sharp")), cad={"add_fillets": True}, **fillets)
    crankscf.sweep(crankscf.Study(case, grid={"pin.fillet_radius": [14, 18]}), tmp_path / "out", workers=1)
    with (tmp_path / "out" / "results.csv").open(encoding="utf-8-sig") as file:
        same, larger = (float(row["alpha_B"]) for row in csv.DictReader(file))
    assert same == approx(reference["alpha_B"], rel=0.01) and larger < 0.95 * same


def test_the_pin_off_the_spans_middle_takes_the_beams_reactions(stout, reference):
    """β_BQ holds the shear's share over the lever, and β_Q, which is free of it, must stay."""
    found = solve_throw(replace(stout, span_offset=15.0, bearing_span=350.0), FeOptions()).summary
    by_web = {(factor.name, factor.web): factor for factor in found.factors}
    assert by_web["beta_BQ", 2].value == approx(reference["beta_BQ"], rel=0.01)
    assert by_web["beta_BQ", 2].peak.nominal == approx(1000 * 190 / 350 * 80 / (160 * 70**2 / 6))


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("sharp_outlet", {"outlet_radius": 0}, {"gamma_B": 2.95, "gamma_T": 3.85}),
        ("chamfered_outlet", {"outlet_radius": None, "outlet_chamfer": 1.5}, {"gamma_B": 3.19, "gamma_T": 4.03}),
    ],
)
def test_sharp_and_chamfered_outlets_against_ngsolve(faults, inline, name, keys, expected):
    """The reference is of order 4, and its last step in order was up to 1.6 %."""
    keyed = inline.vary({f"oil_bore.{key}": value for key, value in keys.items()})
    drawn, typed = (built(design_of(case).throw, fillets=False) for case in (load_case(faults / f"{name}.step"), keyed))
    assert drawn == approx(expected, rel=0.02) and typed == approx(expected, rel=0.02)


def test_a_diagonal_drilling_from_keys_and_from_a_model(kit, on_model, stout):
    bore = OilBore(12.0, 270.0, 0.0, inclination=-36.0, axial_offset=25.0)
    throw = replace(stout, bearing_span=340.0, oil_bore=bore)
    keyed = solve_throw(throw, FeOptions()).summary
    result = analyse(on_model(kit.crank(throw), **SERVICE | {"loads": SERVICE["loads"] | {"oil_bore_moment": 9000}}))
    assert factors(result.accuracy.fe) == approx(factors(keyed), rel=0.01)
    (ours,), (theirs,) = result.accuracy.fe.journal_outlets, keyed.journal_outlets
    # A small hole in a twisted shaft has 4 (Kirsch), and a slanting one more at its thin lip.
    assert ours.gamma_T == approx(theirs.gamma_T, rel=0.02) and 4 < ours.gamma_T < 8 and ours.outside_rule
    assert "Outlets in the journals (outside the rule" in str(result)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"inclination": -20.0, "axial_offset": 35.0}, "meets the journal's surface"),
        ({"inclination": -36.0, "axial_offset": 25.0, "angle": 0.0}, "misses the journal"),
        ({"inclination": -44.0, "axial_offset": -3.0}, "breaks out|runs into the pin fillet"),
    ],
)
def test_a_diagonal_drilling_must_stay_in_the_material(stout, keys, words):
    with pytest.raises(InputError, match=words):
        check_throw(replace(stout, oil_bore=replace(OilBore(12.0, 270.0, 0.0), **keys)))


def test_an_outlet_that_fails_leaves_the_fillets_and_marks_q(kit, on_model, stout, monkeypatch):
    refine = refinement._refine

    def fillets_only(name, *arguments):
        if name != "fillets":
            raise NoResultError("no sound mesh")
        return refine(name, *arguments)

    monkeypatch.setattr(refinement, "_refine", fillets_only)
    loads = SERVICE | {"loads": SERVICE["loads"] | {"oil_bore_moment": 9000}}
    result = analyse(on_model(kit.crank(replace(stout, oil_bore=OilBore(12.0, 0.0, 0.0))), **loads))
    assert "alpha_B" in result.factors and "gamma_T" not in result.factors and result.q.oil_bore is None
    assert not result.scope.complete and "outlet has no factors and no Q: no sound mesh" in str(result)


@pytest.mark.parametrize(("section", "key"), [("round", "stress_beside"), ("square", "corner_beside")])
def test_a_groove_beside_a_fillet_is_caught_by_the_net(kit, on_model, stout, section, key):
    bd = kit.bd
    shape = bd.Circle(3) if section == "round" else bd.Rectangle(5, 5)
    groove = bd.revolve(bd.Pos(26, 160) * shape, bd.Axis((0, 110, 0), (1, 0, 0)))
    result = analyse(on_model(kit.crank(stout) - [groove, bd.mirror(groove, bd.Plane.YZ)]))
    note = next(note for note in result.scope.for_review if note.key == key)
    assert float(note.values["point"].strip("(").split(",")[0]) == approx(26, abs=3.1)


def test_two_pins_between_two_journals_have_factors_but_no_check(kit, on_model, stout):
    sharp, bd = kit.crank(stout, kit.Style("sharp")), kit.bd
    half = sharp - bd.Pos(545, 0, 0) * bd.Box(1000, 900, 900)
    shaft = half + bd.Pos(80, 0, 0) * bd.Box(70, 370, 160) + bd.Pos(160, 0, 0) * bd.Rot(0, 0, 180) * half
    case = on_model(shaft, cad={"add_fillets": True}, pin={"fillet_radius": 14}, journal={"fillet_radius": 14})
    result = analyse(case)
    assert [row.like for row in result.cad.throws] == [None, 1] and result.throw.ends == (-160, 320)
    assert [sorted(web.factors)[-1] for web in result.webs] == ["alpha_T", "beta_T"]
    with pytest.raises(InputError, match="one of 2 pins between two journals"):
        case.vary(SERVICE)


def test_treatment_stress_cycle_and_report_on_a_model(kit, on_model, plain, tmp_path):
    changes = {"pin.fillet_radius": 11, "journal.fillet_radius": 12, "throw.bearing_span": 190, "pin.length": 72}
    changes |= {"oil_bore.outlet_radius": 0, "stress_cycle": {}, "treatment.oil_bore.process": "none"}
    changes |= {"treatment.pin_fillet": {"process": "induction-hardening", "depth": 2, "surface_hardness": 550}}
    keyed = plain.vary(changes)
    service = {name: getattr(keyed, name) for name in ("material", "engine", "loads", "treatment", "stress_cycle")}
    ours, theirs = analyse(on_model(kit.crank(design_of(keyed).throw), **service)), analyse(keyed)
    assert [spot.q for spot in ours.treatment[0].spots] == approx([s.q for s in theirs.treatment[0].spots], rel=0.01)
    lowest = [[found.min for place in each.stress_cycle.places for found in place.maps] for each in (ours, theirs)]
    assert lowest[0] == approx(lowest[1], rel=0.02)
    ours.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json") == ours
    Result.load(tmp_path / "result.json").report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.search(
        r"Pin fillets.*Oil outlets.*faces that were recognised.*pin\.diameter</td>\s*<td[^>]*>94<", page, re.S
    )
