from xml.etree import ElementTree

import numpy as np
import pytest

from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.stage5_show.drawing import half_section, throw_svg


def throw(pin=None, **web):
    pin = Shaft(180, 12, **pin or {})
    return Throw(160, 420, 120, pin, Shaft(210, 14), Web(70, 280, 120, 135, **web), oil_bore=OilBore(20, 60, 6))


def area(outline):
    x, y = np.array(outline).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


PLAIN = 60 * 180 + 70 * 415 + 80 * 210 + 2 * (1 - np.pi / 4) * (12**2 + 14**2)


@pytest.mark.parametrize(
    ("shape", "change"),
    [
        (throw(), 0),
        (throw(back_slope_length=100, back_slope_depth=30, front_slope_length=50, front_slope_depth=20), -2000),
        (throw(counterweight_radius=235), 70 * 100),
        (throw({"fillet_recess": 12}), -np.pi * 12**2 - 2 * (1 - np.pi / 4) * 12**2),
    ],
)
def test_the_section_has_the_area_of_this_very_throw(shape, change):
    assert area(half_section(shape, 1)) == pytest.approx(PLAIN + change, abs=4)  # the arcs are drawn as chords


def test_the_drawing_is_an_svg_file_with_the_throws_dimensions():
    root = ElementTree.fromstring(throw_svg(throw({"bore": 70, "fillet_recess": 5})))
    labels = {"".join(text.itertext()) for text in root.iter("{http://www.w3.org/2000/svg}text")}
    wanted = {"D 180", "DG 210", "DBH 70", "E 160", "W 70", "B 280", "S 35", "L1 115", "L3 420", "RG 14", "TH 5"}
    assert wanted | {"DO 20", "ψ 60°"} <= labels
