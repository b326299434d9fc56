"""A study's page: its plots, and the limits of its verdicts."""

import base64
import html
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from crankscf import Study, size, sweep
from crankscf.studies.panels import SHARED, panels

RADIUS = "pin.fillet_radius"


def chart(folder, label):
    """The page's own layer of a chart, and the picture under it."""
    page = (folder / "results.html").read_text("utf-8")
    layer = re.search(rf'aria-label="{label}">(.*?)</svg>', page, re.S)[1]
    return layer, base64.b64decode(re.search(r'base64,([^"]*)', layer)[1]).decode()


def test_each_result_is_plotted_by_both_methods_with_its_tooltip_on_its_mark(finished):
    layer, picture = chart(finished.out, f"alpha_B against {RADIUS}")
    for kind, column in (("fe", "alpha_B"), ("formula", "alpha_B_formula")):
        marks = "".join(re.findall(rf'<g class="{kind}".*?</g>', layer, re.S))
        expected = {(row["variant"], f"{float(row[column]):.4g}") for row in finished.rows() if row[column]}
        assert set(re.findall(r"Variant (\d+): (\S+) at", marks)) == expected != set()
    tips = np.array(re.findall(r'cx="(\S+)" cy="(\S+)"', layer), dtype=float)
    clipped = ElementTree.fromstring(picture).findall(".//{*}g[@clip-path]/{*}use")
    in_points = np.array([(mark.get("x"), mark.get("y")) for mark in clipped], dtype=float)
    assert in_points * 96 / 72 == pytest.approx(tips, abs=0.06)
    assert "#d9a520" in picture


def test_groups_have_their_own_colours_unless_they_coincide(thick, tmp_path):
    study = Study(thick, grid={RADIUS: [12, 10], "loads.torque": [9000, 20000]}, method="formula")
    by_radius = panels(study, sweep(study, tmp_path))[0]
    q, alpha = by_radius.plots[:2]
    assert [label for label, _ in by_radius.groups.legend] == ["loads.torque = 9000", "loads.torque = 20000"]
    assert [series.colour for series in q.series] == [colour for _, colour in by_radius.groups.legend]
    assert {series.colour for series in alpha.series} == {SHARED}
    assert [point.x for point in q.series[0].points] == [10, 12]
    assert (q.limit, alpha.limit) == (1.15, None)


@pytest.mark.filterwarnings("error")
def test_a_users_words_stay_text_and_a_users_matplotlib_settings_change_nothing(thick, tmp_path):
    names = ["クランク", r"$\bad{$", "<i>"]
    study = Study(thick, grid={"name": names}, method="formula")
    sweep(study, tmp_path / "plain")
    with matplotlib.rc_context({"savefig.bbox": "tight", "text.usetex": True, "axes.facecolor": "black"}):
        sweep(study, tmp_path / "styled")
        assert matplotlib.rcParams["axes.facecolor"] == "black"
    layer, _ = chart(tmp_path / "plain", "Q against name")
    assert [html.unescape(text) for text in re.findall(r"<text [^>]*>(.*?)</text>", layer)] == [*names, "name"]
    assert (tmp_path / "plain/results.html").read_bytes() == (tmp_path / "styled/results.html").read_bytes()


def test_a_pass_that_rests_on_a_users_own_factor_says_so_wherever_it_is_shown(thick, tmp_path):
    plain, own = sweep(Study(thick, grid={"factors.alpha_B": [5, 1.2]}, method="formula"), tmp_path)
    assert "factors.alpha_B = 1.2" in own["scope"] and "alpha_B" not in plain["scope"]
    assert own["Q_without_own_figures"] < own["Q"]
    page = (tmp_path / "results.html").read_text("utf-8")
    head, table = page.partition("<h2>")[0], page.partition("<tbody>")[2]
    assert own["scope"].split(" | ")[-1] in html.unescape(head) and own["scope"].split(" | ")[-1] in html.unescape(
        table
    )
    sized = size(thick.vary({"factors.alpha_B": 1.2}), "loads.torque", (5000, 40000), method="formula")
    assert "factors.alpha_B = 1.2" in sized.message
