"""Case files as people type them, and the messages for those that are wrong."""

import pickle

import numpy as np
import pytest
from refusals import refused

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
    ("old", "new", "key", "line"),
    [
        ("12.5", "nan", "pin.fillet_radius", 8),
        ("12.5", "true", "pin.fillet_radius", 8),
        ("420", '"1,420"', "throw.bearing_span", 4),
        ("diameter = 180", "DIAMETER ＝ 0.18", "pin.diameter", 6),
        ("thickness", "thicknes", "web.thicknes", 13),
        ("width = 280", "width = 280\ncrank_radius = 1", "web.crank_radius", 15),
        ("length = 120", "", "pin.length", None),
        ("length = 120", "length = 120\nLENGTH = 130", "pin", 5),
        ("[throw]", "format = 2\nnovelty = 1\n[throw]", "format", 2),
        ("[web]", "[web", None, 12),
        ("length = 120", "length = 120\nbore = 190", "pin.bore", 8),
        ("width = 280", "width = 280\npoints = [\n[1, 2],\n[3, 1e9],\n]", "web.points.2.2", 17),
    ],
)
def test_a_fault_in_the_file_has_its_key_and_its_line(tmp_path, old, new, key, line):
    with refused(key) as raised:
        read(tmp_path, PLAIN.replace(old, new))
    (problem,) = raised.value.problems
    assert (problem.file, problem.line) == (str(tmp_path / "case.toml"), line)


def test_every_fault_of_a_file_comes_at_once_with_its_choices(tmp_path):
    text = PLAIN.replace("thickness", "thicknes").replace("four-stroke", "otto").replace("length = 120", "")
    with pytest.raises(InputError) as raised:
        read(tmp_path, text)
    assert {problem.key: problem.choices for problem in pickle.loads(pickle.dumps(raised.value)).problems} == {
        "pin.length": None,
        "web.thicknes": ("thickness",),
        "engine.cycle": ("four-stroke", "two-stroke"),
    }


def test_a_message_gives_the_key_the_value_the_limit_and_the_way_out(tmp_path):
    with pytest.raises(InputError, match=r"^pin.diameter = 0.18 must lie between 10 and 2500 mm; give it in mm$"):
        read(tmp_path, PLAIN.replace("180", "0.18"))


@pytest.mark.parametrize(
    ("changes", "faulty"),
    [
        ({"material.tensile_strength": 9e8}, "material.tensile_strength"),
        ({"loads.torque": 42e6}, "loads.torque"),
        ({"loads.torque": 42}, "loads.torque"),
        ({"loads.web_force": 190}, "loads.web_force"),
        ({"loads.torque": -1}, "loads.torque"),
        ({"loads.torque_max": 5e4}, "loads.torque"),
        ({"loads.oil_bore_moment": None}, "loads.oil_bore_moment"),
        ({"material": None}, "material"),
        ({"engine.axial_stress": 5}, "engine.axial_stress"),
        ({"factors.beta_Q": 2}, "factors"),
        ({"pin.filet_radius": 3}, "pin.filet_radius"),
        ({"pin.diameter.x": 3}, "pin.diameter"),
        ({"engine.vee": {"bank_angle": 45, "firing_interval": 400, "rods": "forked"}}, "engine.vee.firing_interval"),
        ({"engine.vee": {"bank_angle": 45, "firing_interval": 45, "rods": "side-by-side"}}, "engine.vee.rods"),
    ],
)
def test_faults_across_sections(loaded, changes, faulty):
    with refused(faulty):
        loaded.vary(changes)


@pytest.mark.parametrize(
    ("key", "value"), [("reciprocating_mass", 5.2), ("reciprocating_mass", 99000), ("rod_length", 250), ("speed", 6300)]
)
def test_slips_in_the_engines_data(semi_built, key, value):
    with refused(f"engine.{key}"):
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
    slow, fast = (design_of(inline.vary({"engine.speed": speed})) for speed in (1500, 1700))
    assert slow.points[0].bending.curve is fast.points[0].bending.curve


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
