"""Features that look like a pin, a journal, a bore or a web's face, and are not. Nothing is solved here."""

from dataclasses import replace

import pytest
from pytest import approx
from stages import solid_throw

from crankscf import InputError
from crankscf.api.case import design_of
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.step_import import load_throw
from crankscf.geometry.session import run_in_child, start_gmsh
from crankscf.geometry.throw import Shaft

ADDED = {"cad": {"add_fillets": True}, "pin": {"fillet_radius": 14}, "journal": {"fillet_radius": 14}}


@pytest.fixture(scope="module")
def plain(kit, stout):
    return kit.crank(stout)


@pytest.fixture(scope="module")
def sharp(kit, stout):
    return kit.crank(stout, kit.Style("sharp"))


def sizes(throw):
    return throw.pin.diameter, throw.journal.diameter, throw.pin_length, throw.thickness(1), throw.thickness(2)


def keys(case):
    return {note.key for note in design_of(case).model.throws[0].notes}


def on_webs(kit, sketch):
    webs = [kit.bd.extrude(kit.bd.Plane.YZ.offset(x) * sketch, 70, dir=(1, 0, 0)) for x in (45, -115)]
    with kit.bd.SkipClean():
        return kit.rod(100, -45, 45, 110) + webs + kit.rod(110, 115, 160) + kit.rod(110, -160, -115)


def test_pockets_in_the_pin_count_as_its_bore_and_leave_the_web_they_cut(kit, on_model, plain):
    """Their edge takes the upper part of the journal's fillet away in the crank plane."""
    found = solid_throw(on_model(plain - [kit.rod(92, sign * 15, sign * 200, 110) for sign in (1, -1)]))
    assert sizes(found) == (100, 110, 90, 70, 70) and found.journal == Shaft(110, 14)
    assert found.pin.bore == 92


def test_a_slanting_bore_is_a_bore(kit, on_model, plain):
    bore = kit.bd.Plane((0, 115, 0), z_dir=(1, 0.1, 0)) * kit.bd.Cylinder(20, 400)
    pin = solid_throw(on_model(plain - bore)).pin
    assert (pin.bore, pin.bore_offset) == (40, 5)


def test_the_floor_of_an_oil_groove_is_no_bore(kit, on_model, plain):
    bd = kit.bd
    case = on_model(plain - bd.revolve(bd.Pos(0, 160) * bd.Circle(3), bd.Axis((0, 110, 0), (1, 0, 0))))
    assert solid_throw(case).pin.bore == 0 and "opening_unevaluated" in keys(case)


def test_a_relief_grooves_straight_flanks_have_no_radius(kit, on_model, sharp):
    bd = kit.bd
    grooves = [
        bd.revolve(bd.Pos(sign * x, y + rho) * bd.RectangleRounded(14, 16, 5), bd.Axis((0, y, 0), (1, 0, 0)))
        for sign in (1, -1)
        for x, y, rho in ((38, 110, 52), (122, 0, 57))
    ]
    assert solid_throw(on_model(sharp - grooves)).pin.radii == (5,)


@pytest.mark.parametrize(("x", "way"), [(40, (0, 0, 1)), (30, (0, 0, 1)), (30, (0, 1, 0))])
def test_a_drilling_in_a_fillet_is_remarked_and_blocks_nothing(kit, on_model, plain, x, way):
    hole = kit.bd.Plane((x, 110, 0), z_dir=way) * kit.bd.Cylinder(4, 140)
    case = on_model(plain - hole, oil_bore={"diameter": 8})
    found = solid_throw(case)
    assert "opening_unevaluated" in keys(case) and found.oil_bore is None
    assert sizes(found) == (100, 110, 90, 70, 70) and not any(each.sway for each in found.shoulders)


def test_a_step_before_the_journal_is_not_the_journal(kit, on_model, sharp):
    stepped = sharp + [kit.rod(size, sign * 115, sign * x) for sign in (1, -1) for size, x in ((150, 137), (110, 180))]
    assert sizes(solid_throw(on_model(stepped, **ADDED))) == (100, 110, 90, 92, 92)


def test_a_round_web_is_no_journal_though_the_pin_overhangs_it(kit, on_model):
    assert sizes(solid_throw(on_model(on_webs(kit, kit.bd.Circle(150)), **ADDED))) == (100, 110, 90, 70, 70)


def test_studs_on_the_shafts_ends_are_no_throws(kit, on_model, plain):
    case = on_model(plain + kit.rod(60, 160, 200, 20) + kit.rod(20, -190, -160, 40))
    assert len(design_of(case).model.throws) == 1


def test_a_stroke_of_less_than_half_the_pin(kit, on_model, stout):
    assert solid_throw(on_model(kit.crank(replace(stout, crank_radius=22.0)))).crank_radius == 22


def test_plugs_in_a_hollow_pin_are_left_out(kit, on_model, plain):
    plugs = [kit.rod(40, sign * 100, sign * 115, 110) for sign in (1, -1)]
    assert len(design_of(on_model(plain - kit.rod(40, -200, 200, 110), *plugs)).model.left_out) == 2


@pytest.mark.parametrize("between", [110, 80])
def test_throws_with_a_length_of_shaft_between_them_share_no_bearing(kit, on_model, plain, between):
    shaft = plain + kit.rod(110, 160, 205) + kit.rod(between, 205, 595) + kit.rod(110, 595, 640)
    case = on_model(shaft + kit.bd.Pos(800, 0, 0) * plain, cad={"throw": 1})
    assert solid_throw(case).bearing_span == 320 and any(key.startswith("centre_") for key in keys(case))


def test_two_pins_on_one_axis_need_a_web_between_them(kit, on_model, sharp):
    bd = kit.bd
    half = sharp - bd.Pos(545, 0, 0) * bd.Box(1000, 900, 900)
    halves = [half, bd.mirror(half, bd.Plane.YZ.offset(80))]
    twin = on_model(bd.Pos(80, 40, 0) * bd.Box(70, 290, 160) + halves, **ADDED)
    assert "pins_in_bay" in keys(twin) and solid_throw(twin).ends == (-160, 320)
    with pytest.raises(InputError, match="divided pin"):
        solid_throw(on_model(sharp + kit.rod(130, -4, 4, 110), **ADDED))


def test_fillets_are_added_to_one_throw_though_another_has_its_own(kit, on_model, plain, sharp):
    case = on_model(plain + kit.bd.Pos(320, 0, 0) * sharp, **ADDED | {"pin": {"fillet_radius": 10}})
    assert [each.throw.pin.fillet_radius for each in design_of(case).model.throws] == [14, 10]


def _volume(throw):
    import gmsh

    start_gmsh()
    load_throw(throw, (), Attempt())
    return gmsh.model.occ.getMass(*gmsh.model.getEntities(3)[0])


def test_fillets_are_added_where_the_webs_edge_is_flush_with_the_shaft(kit, on_model):
    solid = on_webs(kit, kit.bd.Pos(55, 0) * kit.bd.SlotCenterToCenter(110, 110))
    fillets = {"pin": {"fillet_radius": 5}, "journal": {"fillet_radius": 5}}
    added = run_in_child(_volume, solid_throw(on_model(solid, **ADDED | fillets)), seconds=60) - solid.volume
    ring = 5**2 * (1 - 3.1416 / 4) * 3.1416 * 102.2  # The pin's fillets are whole, and the journal's about half there.
    assert added == approx(3 * ring, rel=0.1)
