"""STEP files drawn in build123d, with its own fillet command, against the same throw built from dimensions."""

from dataclasses import replace

import pytest

from crankscf.errors import InputError
from crankscf.geometry.cad.step_export import write_step
from crankscf.geometry.cad.survey import survey
from crankscf.geometry.throw import Cad, OilBore, Shaft, Throw, Web
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions

bd = pytest.importorskip("build123d")

THROW = Throw(110.0, 320.0, 90.0, Shaft(100.0, 14.0), Shaft(110.0, 14.0), Web(70.0, 160.0, 75.0, 80.0))
BORED = replace(THROW, oil_bore=OilBore(14.0, 30.0, 5.0))


def draw(throw, scale=1.0):
    """Along z with the pin toward +x, as a draughtsman might."""
    web, half = throw.web, throw.pin_length / 2
    pin = bd.Pos(throw.crank_radius, 0, 0) * bd.Cylinder(throw.pin.diameter / 2, throw.pin_length)
    solid = pin
    for side in (1, -1):
        height = throw.crank_radius + web.above_pin + web.below_journal
        block = bd.Box(height, web.width, web.thickness)
        solid += bd.Pos(height / 2 - web.below_journal, 0, side * (half + web.thickness / 2)) * block
        length = throw.bearing_span / 2 - half - web.thickness
        solid += bd.Pos(0, 0, side * (throw.bearing_span - length) / 2) * bd.Cylinder(
            throw.journal.diameter / 2, length
        )
    corners = [
        edge
        for edge in solid.edges().filter_by(bd.GeomType.CIRCLE)
        if abs(edge.center().Z) < throw.bearing_span / 2 - 1
    ]
    solid = bd.fillet(corners, throw.pin.fillet_radius)
    if bore := throw.oil_bore:
        drill = bd.Rot(0, 0, bore.angle) * bd.Rot(90, 0, 0) * bd.Cylinder(bore.diameter / 2, 1.2 * throw.pin.diameter)
        solid -= bd.Pos(throw.crank_radius, 0, 0) * drill
        rims = [e for e in solid.edges().filter_by(bd.GeomType.BSPLINE) if abs(e.center().Z) < bore.diameter]
        solid = bd.fillet(rims, bore.outlet_radius)
    return solid.scale(scale) if scale != 1 else solid


def saved(solid, folder, case=THROW, unit=bd.Unit.MM, **choice):
    path = folder / "throw.step"
    bd.export_step(solid, path, unit=unit)
    return replace(case, cad=Cad(str(path), **choice))


def factors(throw, **options):
    return {f.name: f.value for f in solve_throw(throw, FeOptions(**options)).summary.factors if f.name != "beta_Q"}


def test_one_throw_of_a_whole_shaft_gives_the_factors_of_its_dimensions(tmp_path):
    throws = [bd.Pos(0, 0, THROW.bearing_span * i) * bd.Rot(0, 0, 120 * i) * draw(THROW) for i in range(3)]
    shaft = bd.Pos(40, -700, 15) * bd.Rot(20, 35, 10) * (throws[0] + throws[1] + throws[2])
    with pytest.raises(InputError, match=r"3 throw.*choose one with cad\.throw"):
        survey(saved(shaft, tmp_path))
    # Two meshes of one shape at the rule's size.
    assert factors(saved(shaft, tmp_path, throw=2)) == pytest.approx(factors(THROW), rel=0.005)


def test_outlets_are_found_and_meshed(tmp_path):
    assert factors(saved(draw(BORED), tmp_path, BORED), fillets=False) == pytest.approx(
        factors(BORED, fillets=False), rel=0.005
    )


@pytest.mark.parametrize(
    ("size", "unit", "scale"), [(1e-3, "M", 1), (1 / 25.4, "IN", 1), (1e-3, "MM", 1000), (1 / 25.4, "MM", 25.4)]
)
def test_metres_and_inches_whether_declared_or_not(tmp_path, size, unit, scale):
    found = survey(saved(draw(THROW, size), tmp_path, unit=bd.Unit[unit]))
    assert (found.scale, found.mirror_planes) == (scale, (0, 2))


def test_symmetry_is_taken_from_the_model_and_not_from_the_case(tmp_path):
    balanced = draw(THROW) - bd.Pos(-80, 50, 80) * bd.Rot(0, 90, 0) * bd.Cylinder(8, 20)
    assert survey(saved(balanced, tmp_path)).mirror_planes == ()


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (replace(THROW, pin=Shaft(104.0, 14.0)), "pin.diameter = 104, but the model has 100"),
        (replace(THROW, crank_radius=112.0), "throw.crank_radius = 112, but the model has 110"),
        (replace(THROW, pin=Shaft(100.0, 12.0)), "pin.fillet_radius = 12, but the model has 14"),
        (replace(THROW, journal=Shaft(110.0, 14.0, 3.0)), "journal.fillet_recess = 3, but the model has 0"),
        (replace(THROW, pin=Shaft(100.0, 14.0, bore=30.0)), "pin.bore = 30, but the model has 0"),
        (replace(THROW, web=replace(THROW.web, thickness=66.0)), "web.thickness = 66, but the model has 70"),
        (replace(THROW, web=replace(THROW.web, width=170.0)), "web.width = 170, but the model has 160"),
        (replace(THROW, bearing_span=340.0), "throw.bearing_span = 340, but the model spans only 320"),
        (BORED, "the model's pin has no oil bore"),
    ],
)
def test_a_model_that_disagrees_is_refused_with_the_difference(tmp_path, case, words):
    with pytest.raises(InputError) as refusal:
        survey(saved(draw(THROW), tmp_path, case))
    assert words in str(refusal.value)


def test_our_own_export_of_a_real_shape_is_taken_back(tmp_path):
    pin = Shaft(100.0, 8.0, 12.0, bore=40.0, bore_offset=6.0)
    journal = Shaft(110.0, 8.0, fillet_undercut=1.0, fillet_second_radius=12.0)
    throw = replace(BORED, pin=pin, journal=journal, second_web=replace(THROW.web, thickness=60.0))
    write_step(throw, tmp_path / "own.step")
    assert survey(replace(throw, cad=Cad(str(tmp_path / "own.step")))).mirror_planes == ()


@pytest.mark.parametrize(
    ("content", "words"), [(b"solid x\n", "not a STEP file"), (b"ISO-10303-21;\nHEA", "cannot be read")]
)
def test_a_file_that_is_no_model(tmp_path, content, words):
    (tmp_path / "bad.step").write_bytes(content)
    with pytest.raises(InputError, match=words):
        survey(replace(THROW, cad=Cad(str(tmp_path / "bad.step"))))
