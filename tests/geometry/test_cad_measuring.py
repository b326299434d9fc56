"""What is measured on STEP models that build123d drew, and what is refused. Nothing is solved here."""

import re
import tomllib
from dataclasses import replace
from random import Random

import pytest
from pytest import approx
from stages import solid_throw
from typer.testing import CliRunner

from crankscf import Case, InputError, analyse, load_case
from crankscf.api.case import design_of
from crankscf.cli import app
from crankscf.geometry.step_export import write_step
from crankscf.geometry.throw import OilBore, Shaft
from crankscf.stage2_resolve.provenance import provenance

FILLETS = {"pin": {"fillet_radius": 14}, "journal": {"fillet_radius": 14}}
SERVICE = {
    "material": {"tensile_strength": 900, "process": "free-form-forged"},
    "engine": {"cycle": "four-stroke", "type": "trunk-piston"},
    "loads": {"web_moment": 9000, "torque": 9000},
}


@pytest.fixture
def ranged(stout):
    """Inside the formulas' range."""
    return replace(stout, pin=Shaft(100.0, 12.0), journal=Shaft(110.0, 12.0))


def sizes(throw):
    found = throw.crank_radius, throw.bearing_span, throw.pin_length, throw.thickness(1), throw.thickness(2)
    return (*found, throw.width(), throw.pin, throw.journal)


def notes(case):
    model = design_of(case).model
    return {note.key: note.values for note in (*model.notes, *model.throws[0].notes)}


def refusal(case):
    with pytest.raises(InputError) as caught:
        solid_throw(case())
    return str(caught.value)


@pytest.mark.parametrize("seed", range(3))
def test_every_dimension_anywhere_and_in_any_unit(kit, on_model, stout, seed):
    pin = Shaft(100.0, 8.0, 3.0, bore=40.0, fillet_undercut=1.0)
    throw = replace(stout, pin=pin, journal=Shaft(110.0, 8.0, bore=30.0, fillet_second_radius=12.0))
    assert sizes(solid_throw(on_model(kit.crank(throw, kit.Style("turned")), random=Random(seed)))) == sizes(throw)


@pytest.mark.parametrize("redraw", ["as_splines", "split_faces"])
def test_the_way_that_faces_are_stored_changes_nothing(kit, on_model, stout, redraw):
    solid = kit.crank(stout)
    solid = kit.as_splines(solid) if redraw == "as_splines" else kit.split_faces(solid, Random(1))
    found = solid_throw(on_model(solid))
    assert (sizes(found), found.drawn.mirror_planes) == (sizes(stout), (0, 2))


def test_our_own_export_of_a_real_shape_is_taken_back(stout, tmp_path):
    pin = Shaft(100.0, 8.0, 12.0, bore=40.0, bore_offset=6.0)
    bore = OilBore(14.0, 30.0, 5.0, inclination=10.0, axial_offset=3.0, lateral_offset=4.0)
    throw = replace(stout, pin=pin, second_web=replace(stout.web, thickness=60.0), oil_bore=bore, span_offset=4.0)
    throw = replace(throw, bearing_span=400.0)  # Journals this long would be taken for whole ones in any other file.
    write_step(throw, tmp_path / "own.step")
    found = solid_throw(load_case(tmp_path / "own.step"))
    assert (sizes(found), found.span_offset, replace(found.oil_bore, outlet_radius=5.0)) == (sizes(throw), 4.0, bore)
    assert found.oil_bore.outlet_radius == approx(5, rel=0.005)
    assert found.drawn.mirror_planes == ()


def test_an_elliptic_fillet_is_meshed_by_its_least_radius_and_has_no_formula(kit, on_model, stout):
    case = on_model(kit.crank(stout, kit.Style("ellipse")))
    assert solid_throw(case).pin.fillet_radius == approx(14 / kit.ELLIPSE, rel=0.02)
    with pytest.raises(Exception, match="not a circular arc"):
        analyse(case, "formula")


def test_symmetry_is_taken_from_the_model(kit, on_model, stout):
    balanced = kit.crank(stout) - kit.bd.Pos(80, -80, 50) * kit.bd.Rot(90, 0, 0) * kit.bd.Cylinder(8, 20)
    assert solid_throw(on_model(balanced)).drawn.mirror_planes == ()


@pytest.mark.parametrize(("size", "scale"), [(1e-3, 1000), (1 / 25.4, 25.4)])
def test_numbers_in_another_unit_than_the_file_declares(kit, on_model, stout, size, scale):
    solid = kit.crank(stout).scale(size)
    assert notes(on_model(solid))["cad_unit_assumed"] == {"factor": scale}
    typed = on_model(solid, pin={"diameter": 100}, **SERVICE)
    assert (notes(typed)["cad_scaled"], sizes(solid_throw(typed))) == ({"factor": scale}, sizes(stout))
    assert "give pin.diameter" in refusal(lambda: on_model(solid, **SERVICE))


def test_an_assembly_leaves_out_all_that_only_sits_on_the_crank(kit, on_model, stout):
    gear, crank = kit.running_gear(stout, Random(2)), kit.crank(stout)
    crank.label = "Kurbelwelle"
    case = on_model(*gear, crank)
    model = design_of(case).model
    assert (model.solids, model.left_out) == (("Kurbelwelle",), tuple(part.label for part in gear))
    assert sizes(solid_throw(case)) == sizes(stout) and "flywheel" in notes(case)["solids_left_out"]["solids"]


@pytest.mark.parametrize("joint", ["butted", "pressed", "overlapping"])
def test_a_crank_of_several_solids_among_others(kit, on_model, stout, joint):
    throw = replace(stout, crank_radius=130.0)
    gear = kit.running_gear(throw, Random(0))
    case = on_model(*kit.in_pieces(throw, joint), *gear, cad={"add_fillets": True}, **FILLETS)
    assert (len(design_of(case).model.solids), sizes(solid_throw(case))) == (5, sizes(throw))


def test_of_two_cranks_one_must_be_named(kit, on_model, stout):
    first, second = kit.crank(stout), kit.bd.Pos(0, 0, 500) * kit.crank(replace(stout, crank_radius=100.0))
    first.label, second.label = "port", "starboard"
    assert re.search(r'2 cranks: 1 "port"; 2 "starboard".*cad\.solid', refusal(lambda: on_model(first, second)))
    for name in ("Starboard", 2):
        assert solid_throw(on_model(first, second, cad={"solid": name})).crank_radius == 100
    assert "has no solid 'aft'" in refusal(lambda: on_model(first, second, cad={"solid": "aft"}))


def test_a_whole_shaft(kit, on_model, ranged):
    weak = replace(ranged, pin=Shaft(100.0, 5.0))
    case = on_model(kit.whole_shaft([ranged, weak, ranged], [0, 120, 240]))
    throws = design_of(case).model.throws
    assert [(drawn.like, drawn.throw.bearing_span) for drawn in throws] == [(None, 320), (None, 320), (1, 320)]
    assert "centre_other_side" in notes(case) and not throws[1].notes
    result = analyse(case.vary(SERVICE), "formula")
    assert result.cad.throw == 2 and result.q.min == result.cad.throws[1].q < result.cad.throws[2].q
    assert "Throw 2 of 3 is the worst" in str(result)
    assert solid_throw(case.vary({"cad.position": 330})).pin.fillet_radius == 5
    for changes, words in (
        ({"cad.throw": 2, "throw.bearing_span": 420}, "cuts into the next throw.*give 320"),
        ({"cad.throw": 4}, "no throw 4.*has 3"),
        ({}, "throws 1, 2 differ"),
    ):
        assert re.search(words, refusal(lambda changes=changes: case.vary(changes)))
    assert notes(case.vary({"cad.throw": 2, "throw.bearing_span": 300}))["span_differs"]["measured"] == 320


def test_q_on_an_assumed_span_is_for_review(kit, on_model, ranged):
    case = on_model(kit.crank(ranged), **SERVICE)
    assert [note.key for note in analyse(case, "formula").scope.for_review] == ["span_assumed"]
    assert not analyse(case.vary({"throw.bearing_span": 320}), "formula").scope.for_review


def test_a_shaft_that_may_turn_either_way_takes_the_worse(kit, on_model, inline):
    throw = replace(design_of(inline).throw, oil_bore=OilBore(8.0, 40.0, 0.0))
    service = {name: getattr(inline, name) for name in SERVICE}
    case = on_model(kit.crank(throw), **service)
    moments = [analyse(case.vary({"oil_bore.angle": psi}), "formula").loads.oil_bore_moment for psi in (40, 140, None)]
    assert moments[0] == approx(analyse(inline.vary({"oil_bore.angle": 40}), "formula").loads.oil_bore_moment)
    assert moments[0] > 1.1 * moments[1] and moments[2] == approx(moments[0]) and "sense_unknown" in notes(case)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"pin.diameter": 96}, "pin.diameter = 96, but the model has 94"),
        ({"throw.crank_radius": 76}, "throw.crank_radius = 76, but the model has 75"),
        ({"pin.length": 50}, "pin.length = 50, but the model has 52"),
        ({"pin.fillet_radius": 5}, "pin.fillet_radius = 5, but the model has 5.5"),
        ({"journal.fillet_recess": 3}, "journal.fillet_recess = 3, but the model has 0"),
        ({"pin.bore": 30}, "pin.bore = 30, but the model has 0"),
        ({"web.thickness": 30}, "web.thickness = 30, but the model has 32"),
        ({"web.width": 160}, "web.width = 160, but the model has 150"),
        ({"throw.bearing_span": 180}, "the model spans only 165"),
        ({"throw.bearing_span": 120}, "ends within the journal's fillet"),
        ({"oil_bore.diameter": 8}, "the model's pin has no oil bore"),
    ],
)
def test_a_typed_key_is_held_against_the_model(faults, typed, words):
    assert words in refusal(lambda: load_case(faults / "with_rod.step").vary(typed))


def test_unequal_webs_either_way_round_get_the_real_complaint(faults):
    case = load_case(faults / "unequal_webs.toml")
    for each in (case, case.vary({"web.thickness": 29, "second_web.thickness": 32})):
        said = refusal(lambda each=each: each)
        assert "pin.fillet_radius = 5, but" in said and "a sharp outlet" in said and "thickness" not in said
        mended = each.vary({"pin.fillet_radius": None, "oil_bore.outlet_radius": None})
        assert solid_throw(mended).web.thickness == each.web.thickness


def test_each_side_has_its_own_fillet_and_journal(faults):
    for name, changes in (("fillets", {"journal.fillet_radius": 4}), ("journals", {"journal.diameter": 105})):
        case = load_case(faults / f"unequal_{name}.step").vary(
            SERVICE | {"loads": {"web_moment": 1750, "torque": 4600}}
        )
        keyed = load_case(faults / "with_bearings.toml").vary(
            {"cad": None, **changes} | SERVICE | {"loads": case.loads}
        )
        drawn, built = (analyse(each, "formula") for each in (case, keyed))
        assert drawn.q.journal_fillet == approx(built.q.journal_fillet) and drawn.factors["beta_T"].web == 2


def test_a_case_that_gives_every_dimension_still_runs_by_formula_on_a_model_that_is_refused(faults):
    case = load_case(faults / "unequal_webs.toml")
    assert "cad_not_measured" in [note.key for note in analyse(case, "formula").scope.for_review]
    with pytest.raises(InputError, match="disagrees with the case"):
        analyse(case)


@pytest.mark.parametrize("name", ["corner_in_fillet.step", "corner_in_fillet.toml"])
def test_a_corner_left_in_a_fillet_is_located(faults, name):
    assert re.search(r"sharp inner corner .* pin fillet .*\(-?26, 28, 0\)", refusal(lambda: load_case(faults / name)))


@pytest.mark.parametrize("section", ["round", "square", "vee"])
@pytest.mark.parametrize("at", [(40.9, 54.1), (44.2, 59.2), (35.8, 50.8)])
def test_a_groove_in_a_fillet_is_located(kit, on_model, stout, section, at):
    bd = kit.bd
    shape = {"round": bd.Circle(1.2), "square": bd.Rectangle(2, 2), "vee": bd.Rectangle(2, 2, rotation=45)}[section]
    groove = bd.revolve(bd.Pos(at[0], 110 + at[1]) * shape, bd.Axis((0, 110, 0), (1, 0, 0)))
    said = refusal(lambda: on_model(kit.crank(stout) - groove))
    x, y = map(
        float, re.search(r"(?:groove|inner corner) where its pin fillet.*\(([\d.]+), ([\d.]+), 0\)", said).groups()
    )
    assert (x, y) == approx((at[0], 110 - at[1]), abs=2)


def test_split_pins_and_overhung_cranks_are_refused_by_name(kit, on_model, stout, faults):
    assert "split pin: two pins 18° apart" in refusal(lambda: load_case(faults / "split_pin.step"))
    overhung = kit.crank(stout) - kit.bd.Pos(-230, 0, 0) * kit.bd.Box(400, 900, 900)
    assert "overhung crank" in refusal(lambda: on_model(overhung))
    assert "holds no crank throw" in refusal(lambda: on_model(kit.rod(100, 0, 300) + kit.rod(60, 300, 500)))


def test_the_advice_on_a_sharp_shoulder_leads_to_a_throw(kit, on_model, stout):
    solid = kit.crank(stout, kit.Style("sharp"))
    said = refusal(lambda: on_model(solid))
    assert "sharp corner on the pin at (45, 60, 0)" in said
    assert "add_fillets = true under [cad] and give pin.fillet_radius and give journal.fillet_radius" in said
    assert sizes(solid_throw(on_model(solid, cad={"add_fillets": True}, **FILLETS))) == sizes(stout)


def test_a_collar_stays_only_if_it_can_carry_the_added_fillet(kit, on_model, stout):
    low = replace(stout, pin=Shaft(100.0, 4.0), journal=Shaft(110.0, 4.0))
    case = on_model(kit.crank(low, kit.Style("sharp", collar=(2.0, 1.0))), cad={"add_fillets": True}, **FILLETS)
    assert sizes(solid_throw(case))[2:5] == (94, 66, 66) and notes(case)["collar_removed"]["height"] == 5
    assert sizes(solid_throw(case.vary({"pin.fillet_radius": 4, "journal.fillet_radius": 4}))) == sizes(low)


@pytest.mark.parametrize(("height", "root"), [(0.0, 0.0), (-3.0, 0.0), (0.0, 1.0), (2.0, 1.0)])
def test_a_fillet_may_end_at_a_collars_rim(kit, on_model, stout, height, root):
    bd, solid = kit.bd, kit.crank(stout)
    ring = kit.rod(400, 44, 47, 110) - kit.rod(2 * (64 + height), 40, 50, 110)
    solid -= ring + (kit.rod(400, 35, 45, 110) - kit.rod(2 * (64 + height), 30, 50, 110))
    if root:
        solid = bd.fillet(
            [e for e in solid.edges().filter_by(bd.GeomType.CIRCLE) if abs(e.center().X - 47) < 1e-6], root
        )
    found = solid_throw(on_model(solid))
    assert (found.pin.fillet_radius, found.pin_length) == approx((14, 90), abs=0.4)


def test_an_opening_that_is_no_drilling_leaves_q_incomplete(kit, on_model, ranged):
    slot = kit.bd.Pos(0, 110, 50) * kit.bd.Box(20, 8, 12)
    result = analyse(on_model(kit.crank(ranged) - slot, **SERVICE), "formula")
    assert not result.scope.complete and "opening_unevaluated" in [note.key for note in result.scope.not_checked]


@pytest.mark.parametrize(
    ("content", "words"), [(b"solid x\n", "not a STEP file"), (b"ISO-10303-21;\nHEA", "cannot be read")]
)
def test_a_file_that_is_no_model(tmp_path, content, words):
    (tmp_path / "bad.step").write_bytes(content)
    assert words in refusal(lambda: load_case(tmp_path / "bad.step"))


def written(model, tmp_path, *options):
    ran = CliRunner().invoke(app, ["new", str(tmp_path / "case.toml"), "--from", str(model), *options])
    assert ran.exit_code == 0, ran.output
    return tmp_path / "case.toml"


@pytest.mark.parametrize("name", ["unequal_webs", "unequal_journals", "chamfered_outlet", "diagonal_drilling"])
def test_a_case_written_from_a_model_is_that_model(faults, tmp_path, name):
    path = written(faults / f"{name}.step", tmp_path)
    keys = tomllib.loads(path.read_text("utf-8"))
    assert (keys["throw"]["crank_radius"], keys["pin"], keys["web"]["width"]) == (
        75,
        {"diameter": 94, "length": 52, "fillet_radius": 5.5},
        150,
    )
    case, model = load_case(path), load_case(faults / f"{name}.step")
    assert replace(solid_throw(case).drawn, placement=None) == replace(solid_throw(model).drawn, placement=None)
    assert sizes(solid_throw(case)) == sizes(solid_throw(model))


def test_a_case_written_from_a_sharp_model_asks_for_its_fillets_alone(kit, stout, tmp_path):
    path = written(
        kit.save([kit.crank(stout, kit.Style("sharp"))], tmp_path / 'Kurbel "ä".step'.replace('"', "'")), tmp_path
    )
    assert "give pin.fillet_radius and give journal.fillet_radius" in refusal(lambda: load_case(path))
    path.write_text(path.read_text("utf-8").replace("# fillet_radius = ", "fillet_radius = 14"), "utf-8")
    assert sizes(solid_throw(load_case(path))) == sizes(stout)


def test_the_recorded_input_gives_the_same_throw(faults):
    case = load_case(faults / "unequal_webs.step")
    result = analyse(case, "formula")
    assert result.input["pin"]["diameter"] == 94 and solid_throw(Case(**result.input)) == solid_throw(case)


def test_a_key_that_is_no_dimension_stays_in_the_recorded_input(kit, on_model, stout, monkeypatch):
    """No section of the throw has such a key yet. A model must not push one out of the input or its hash."""
    design = design_of(on_model(kit.crank(stout), pin={"diameter": 100.01}))
    keys = design.case.model_dump(mode="json", exclude_none=True)
    monkeypatch.setattr(type(design.case), "model_dump", lambda *_, **__: keys | {"pin": keys["pin"] | {"finish": 1}})
    recorded = provenance(design)
    assert recorded.input["pin"] == design.provenance.input["pin"] | {"finish": 1}
    assert recorded.input["pin"]["diameter"] == 100 and recorded.input_hash != design.provenance.input_hash
