"""Case files as people type them, and the messages for those that are wrong."""

import pickle

import numpy as np
import pytest

from crankscf import Case, InputError, analyse, load_case
from crankscf.api.case import design_of

PLAIN = """name = "クランク軸"
[throw]
crank_radius = 160
bearing_span = 420
[pin]
diameter = 180
length = 120
fillet_radius = 12.5
[journal]
diameter = 210
fillet_radius = 12
[web]
thickness = 70
width = 280
[engine]
cycle = "four-stroke"
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    return load_case(tmp_path / "case.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, PLAIN.replace("\n", "\r\n"), encoding) == read(tmp_path, PLAIN)


def test_windows_1252(tmp_path):
    assert read(tmp_path, PLAIN.replace("クランク軸", "Größe 90° für"), "cp1252").name == "Größe 90° für"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("12.5", '"12.5"'),
        ("12.5", '" 12,5 "'),
        ("12.5", "12,5"),
        ("= 12.5", "＝　１２．５"),
        ("[pin]\ndiameter", "[PIN]\nDiameter"),
        ("crank_radius", "Crank-Radius"),
        ('"four-stroke"', "“Four Stroke”"),
        ('"four-stroke"', "4-stroke"),
    ],
)
def test_spellings(tmp_path, old, new):
    assert read(tmp_path, PLAIN.replace(old, new)) == read(tmp_path, PLAIN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5", "nan", "pin.fillet_radius = nan must be a finite number"),
        ("12.5", "true", "pin.fillet_radius = True must be a number"),
        ("420", '"1,420"', "could mean 1.420 or 1420"),
        ("180", "0.18", "pin.diameter = 0.18 must lie between 10 and 2500 mm; give it in mm"),
        ("thickness", "thicknes", "^web.thicknes is not a known key; did you mean web.thickness\\?$"),
        ("width = 280", "width = 280\ncrank_radius = 1", r"crank_radius belongs in \[throw\]"),
        ("length = 120", "", "pin.length is missing"),
        ("length = 120", "length = 120\nLENGTH = 130", "length twice"),
        ("[throw]", "format = 2\nnovelty = 1\n[throw]", "format = 2 is newer"),
        ("[web]", "[web", "line 12"),
        ("length = 120", "length = 120\nbore = 190", "pin.bore = 190 must be smaller than pin.diameter = 180"),
    ],
)
def test_faults_in_the_file(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, PLAIN.replace(old, new))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material.tensile_strength": 9e8}, "give it in MPa"),
        ({"loads.torque": 42e6}, "loads.torque = 4.2e\\+07 gives a nominal stress"),
        ({"loads.torque": 42}, "give it in N·m"),
        ({"loads.web_force": 190}, "loads.web_force = 190"),
        ({"loads.torque": -1}, "give the amplitude"),
        ({"loads.torque_max": 5e4}, "give either torque"),
        ({"loads.oil_bore_moment": None}, "loads.oil_bore_moment is missing"),
        ({"material": None}, r"\[material\] is missing"),
        ({"engine.axial_stress": 5}, "crosshead"),
        ({"factors.beta_Q": 2}, "beta_B with beta_Q"),
        ({"pin.filet_radius": 3}, "did you mean pin.fillet_radius"),
        ({"pin.diameter.x": 3}, "single value"),
        ({"engine.vee": {"bank_angle": 45, "firing_interval": 400, "rods": "forked"}}, "45 or 315 or 405 or 675"),
        ({"engine.vee": {"bank_angle": 45, "firing_interval": 45, "rods": "side-by-side"}}, "throw.rod_offset"),
    ],
)
def test_faults_across_sections(loaded, changes, message):
    with pytest.raises(InputError, match=message):
        loaded.vary(changes)


@pytest.mark.parametrize(
    ("key", "value"), [("reciprocating_mass", 5.2), ("reciprocating_mass", 99000), ("rod_length", 250), ("speed", 6300)]
)
def test_slips_in_the_engines_data(semi_built, key, value):
    with pytest.raises(InputError, match=f"engine.{key} = {value}"):
        semi_built.vary({f"engine.{key}": value})


@pytest.mark.parametrize("interval", [405, 315])
def test_a_short_link_gives_nearly_the_forked_rods_loads(vee, interval):
    """Whichever bank leads, the link pin must lie on its own cylinder's side."""
    forked = vee.vary(
        {"scantlings": None, "throw.rod_offset": 0, "engine.vee.rods": "forked", "engine.vee.firing_interval": interval}
    )
    link = {"engine.vee.rods": "articulated", "engine.vee.link_radius": 130, "engine.vee.link_length": 550}
    assert design_of(forked.vary(link)).points[0].bending.mechanism.link.angle == (45 if interval == 405 else -45)
    forces = [analyse(case, "formula").loads.web_force for case in (forked, forked.vary(link))]
    assert forces[1] == pytest.approx(forces[0], rel=0.05) and forces[1] != forces[0]


def test_a_variant_is_a_new_case(loaded):
    varied = loaded.vary({"pin.fillet_radius": np.int64(15), "second_web.thickness": 75})
    throw = design_of(varied).throw
    assert (throw.pin.fillet_radius, throw.second_web.thickness, throw.second_web.width) == (15, 75, 280)
    assert design_of(loaded).throw.pin.fillet_radius == 12
    assert varied.vary({"pin.fillet_radius": 12, "second_web": None}) == loaded


def test_a_copy_never_keeps_the_old_throw(loaded):
    copied = loaded.model_copy(update={"pin": loaded.pin.model_copy(update={"fillet_radius": 15.0})})
    assert design_of(copied).throw.pin.fillet_radius == 15


def test_an_entry_of_a_list_is_varied_by_number(vee):
    varied = vee.vary({"operating_points.2.torque": 50000})
    assert [point.torque.amplitude for point in design_of(varied).points] == [48000, 50000, 64000]


def test_variants_share_one_reading_of_a_table(inline):
    varied = inline.vary({"engine.speed": 1500})
    assert design_of(varied).points[0].bending.curve is design_of(inline).points[0].bending.curve


def test_a_changed_table_is_read_again(inline, curve, tmp_path):
    def force(scale, digits):
        np.savetxt(tmp_path / "p.csv", (curve * [[1], [scale]]).T, fmt=f"%.{digits}f", delimiter=",")
        case = inline.vary({"engine.pressure.file": "p.csv", "engine.pressure.unit": "bar"}, folder=tmp_path)
        return analyse(case, "formula").loads.web_force

    assert force(1.2, 4) > 1.1 * force(1.0, 5)


def test_a_case_can_go_to_another_process(vee):
    assert analyse(pickle.loads(pickle.dumps(vee)), "formula") == analyse(vee, "formula")


@pytest.mark.parametrize("name", ["loaded", "inline", "vee", "semi_built"])
def test_the_recorded_input_gives_the_same_result(request, name):
    result = analyse(request.getfixturevalue(name), "formula")
    again = analyse(Case(**result.input), "formula")
    assert (again.q, again.checks, again.input_hash) == (result.q, result.checks, result.input_hash)
