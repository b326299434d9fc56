"""The report's content, and the commands that write it."""

import base64
import html
import io
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv
from PIL import Image
from typer.testing import CliRunner

from crankscf import InputError, Result, analyse, load_case
from crankscf.cli import app
from crankscf.stage5_show import page
from crankscf.stage5_show.page import report_html
from crankscf.texts import say

RUN_FILES = {"report.html", "result.json", "result.fields.npz", "stress_fillets.vtu", "stress_oil_bore.vtu"}


def call(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def words_of(source):
    return html.unescape(re.sub(r"<style>.*</style>|<[^>]*>", "", source, flags=re.DOTALL))


def check_peaks_lie_on_the_hottest_colour(source):
    """In each close-up, read the picture's pixel under the mark."""
    figures = [one for one in source.split("<figure>") if 'class="mark' in one and re.search("\xa0=\xa0", one)]
    assert len(figures) == 7
    for figure in figures:
        picture = Image.open(io.BytesIO(base64.b64decode(re.search(r'jpeg;base64,([^"]*)', figure)[1])))
        left, top = map(float, re.search(r"left: ([\d.]+)%; top: ([\d.]+)%", figure).groups())
        pixel = picture.getpixel((left / 100 * picture.width, top / 100 * picture.height))
        hue, saturation, _ = rgb_to_hsv(np.array(pixel) / 255)
        assert (hue < 0.04 or hue > 0.97) and saturation > 0.7 and "mark behind" not in figure


def test_the_report_of_a_saved_result_has_its_numbers_and_pictures(solved, folder):
    source = (folder / "report.html").read_text("utf-8")
    text = words_of(source)
    assert {path.name for path in folder.iterdir()} - {"ja.html"} == RUN_FILES
    assert f"Q = {solved.q.min:.3f} ≥ 1.15" in text and solved.input_hash in text
    assert all(f"{factor.value:.3f}" in text for factor in solved.factors.values())
    assert all(say(note).replace("_", "")[-40:] in text.replace("_", "") for note in solved.warnings + solved.readings)
    assert "beyond the rule" in text and "report_" not in text
    assert all(address.startswith(("data:", "#")) for address in re.findall(r'(?:src|href)="([^"]*)', source))
    check_peaks_lie_on_the_hottest_colour(source)


def test_the_pictures_need_no_opengl(without_opengl):
    check_peaks_lie_on_the_hottest_colour(without_opengl.read_text("utf-8"))


def test_the_report_has_the_plain_average_and_the_range_of_q(solved, folder):
    text, peak = words_of((folder / "report.html").read_text("utf-8")), solved.factors["alpha_B"].peak
    assert f"{peak.stress / peak.nominal:.4f} {peak.averaged_stress / peak.nominal:.4f}" in " ".join(text.split())
    assert "between {:.3f} and {:.3f}".format(*solved.q.range) in text


def test_without_fields_the_report_says_so(solved, tmp_path):
    replace(solved, stress_cycle=None, q=None, operating_points=()).save(tmp_path / "kept.json", fields=False)
    ran = call("report", tmp_path / "kept.json", tmp_path / "kept.html")
    assert ran.exit_code == 0 and "no stress fields" in ran.stderr
    assert "no pictures of mesh or stress" in words_of((tmp_path / "kept.html").read_text("utf-8"))


def test_a_failed_design_and_its_users_text(examples, markup):
    changes = {"name": markup, "operating_points.3.name": markup, "operating_points.3.torque": 120000}
    result = analyse(load_case(examples / "medium_speed_vee.toml").vary(changes), "formula")
    for source in (report_html(result), result._repr_html_()):
        text = words_of(source)
        assert "<script" not in source and "<b id" not in source
        assert "FAILED" in text and "PASSED" not in text and f"operating point {markup}" in text


def test_a_q_just_short_of_the_limit_is_never_shown_as_the_limit(examples):
    case = load_case(examples / "high_speed_inline.toml").vary({"loads": {"torque": 4000}})
    result = analyse(case.vary({"loads.torque": analyse(case, "formula").q.torque_limit + 0.1}), "formula")
    assert "Q = 1.149 < 1.15" in words_of(result._repr_html_())


def test_geometry_alone_gets_no_verdict(examples):
    case = load_case(examples / "high_speed_inline.toml").vary({"loads": None, "engine": None})
    text = words_of(report_html(analyse(case, "formula")))
    assert "FACTORS ONLY" in text and "PASSED" not in text and "From load to Q" not in text


@pytest.mark.parametrize(
    ("example", "wanted"),
    [
        ("two_stroke_semi_built", ["焼きばめしろの最小値", "連続使用禁止範囲", "D2.3.2-5"]),
        ("induction_hardened", ["高周波焼入れ", "心部への遷移領域", "応力（簡易手法）"]),
        ("cold_rolled_tested", ["ゴフ・ポラード基準", "τDWT"]),
    ],
)
def test_each_kind_of_check_has_its_chapter(examples, example, wanted):
    text = words_of(report_html(analyse(load_case(examples / f"{example}.toml"), "formula"), "ja"))
    assert all(words in text for words in wanted) and "report_" not in text
    assert str(examples) not in text


def test_a_new_run_leaves_nothing_of_an_older_one(examples, folder, tmp_path):
    for name in RUN_FILES:
        shutil.copy(folder / name, tmp_path)
    (tmp_path / "notes.vtu").write_text("the user's own")
    ran = call("run", examples / "high_speed_inline.toml", "--method", "formula", "--out", tmp_path, "--lang", "ja")
    assert ran.exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == {"report.html", "result.json", "notes.vtu"}
    source = (tmp_path / "report.html").read_text("utf-8")
    assert '<html lang="ja">' in source and Result.load(tmp_path).input_hash in source


def test_the_result_is_saved_before_anything_is_drawn(examples, tmp_path, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(page, "report_html", interrupted)
    (tmp_path / "report.html").write_text("of an older run")
    ran = call("run", examples / "high_speed_inline.toml", "--method", "formula", "--out", tmp_path)
    assert ran.exit_code == 130 and [path.name for path in tmp_path.iterdir()] == ["result.json"]
    assert Result.load(tmp_path).passed


def test_bad_requests_write_nothing(solved, examples, tmp_path):
    with pytest.raises(InputError, match="en, ja"):
        solved.report(tmp_path / "report.html", lang="de")
    with pytest.raises(InputError, match=r"\.html"):
        solved.report(tmp_path / "report.pdf")
    with pytest.raises(InputError, match="is a folder"):
        solved.save(tmp_path)
    assert "--out" in call("run", examples / "high_speed_inline.toml", "--lang", "ja").stderr
    assert call("report", tmp_path, tmp_path / "report.html").exit_code == 2
    assert not list(tmp_path.iterdir())


def test_a_solved_factor_that_was_not_used_still_stands_beside_the_one_that_was(solved):
    web, fe = solved.webs[0], solved.factors["alpha_B"]
    own = replace(web, factors={"alpha_B": replace(fe, value=9.0, source="user", error_percent=None, peak=None)})
    row = words_of(replace(solved, webs=(own,))._repr_html_()).split()
    assert row[row.index("9.000") :][:4] == ["9.000", "user", f"{fe.value:.3f}", f"{fe.formula:.3f}"]
