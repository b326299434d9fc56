"""A result says what it read from each table, and warns of a name that was not decoded."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from crankscf import Result, analyse, load_case
from crankscf.cli import app
from crankscf.echo import ColumnEcho, GoverningRow
from crankscf.stage5_show.page import report_html
from crankscf.tables.text import decode, looks_garbled

FAULTS = Path(__file__).with_name("faults")


def run(changes, folder=FAULTS):
    return analyse(load_case(FAULTS / "case.toml").vary(changes, folder=folder), "formula")


def line(path, number):
    return path.read_text("utf-8").split("\n")[number - 1]


def test_in_the_json_the_terminal_and_both_reports(tmp_path):
    result = run({"loads.torque_table.file": "torque_banner.csv"})
    echo = result.tables[1]
    assert (echo.key, echo.rows, echo.first_line, echo.last_line) == ("loads.torque_table", 5, 3, 7)
    assert echo.columns == (
        ColumnEcho("speed", 1, "speed", "rpm", "default"),
        ColumnEcho("torque", 2, "amplitude", "kgf·m", "banner", "amplitude"),
    )
    assert echo.governing == GoverningRow("amplitude", result.loads.torque, 1200, (4,), 2)
    assert 'column 2 "amplitude", in kgf·m by the text above the table' in str(result)
    assert "12,400 N·m at 1200 rpm (line 4, column 2)" in report_html(result, "en")
    assert "4 行目、2 列目" in report_html(result, "ja")
    result.save(tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text("utf-8"))["tables"][1]["columns"][1]["unit_source"] == "banner"
    assert Result.load(tmp_path / "r.json").tables == result.tables


def test_the_governing_cylinder_and_a_barred_edge():
    changes = {"engine.pressure.file": "pressure_three_cylinders.csv", "engine.pressure.column": "all"}
    pressure, torque = run(changes | {"loads.torque_table.barred_ranges": [[1150, 1300]]}).tables
    peak = pressure.governing
    cells = [float(cell) for cell in line(FAULTS / pressure.file, peak.lines[0]).split(",")]
    assert (peak.column, peak.at, peak.value) == (3, cells[0], pytest.approx(cells[2] / 10))
    assert torque.governing == GoverningRow("amplitude", 10600, 1150, (2, 3), 2)


def test_lines_are_counted_past_comments_and_through_stacked_cycles(tmp_path, curve):
    rows = [f"{a},{p * scale}" for scale in (0.9, 1) for a, p in curve.T[:-1]]
    for gap in ("", "# second cycle"):
        (tmp_path / "p.csv").write_text("\n".join(["angle,p [bar]", *rows[:720], gap, *rows[720:]]))
        echo = run({"engine.pressure.file": "p.csv"}, tmp_path).tables[0]
        assert (echo.rows, echo.last_line) == (1440, 1442)
        assert float(line(tmp_path / "p.csv", echo.governing.lines[0]).split(",")[1]) == curve[1].max()


def test_a_hardness_profile_and_a_history(examples):
    layer = {"process": "induction-hardening", "hardness": {"file": "hardness.csv"}}
    history = {"file": "high_speed_torque_history.csv", "firing_tdc": 0, "side": "output"}
    changes = {"treatment.pin_fillet": layer, "oil_bore": None, "stress_cycle.torque": history}
    result = run(changes, examples)
    depth, torque = (echo.governing for echo in result.tables[2:])
    before, after = (float(line(examples / "hardness.csv", n).split(",")[0]) for n in depth.lines)
    assert before < depth.value == result.treatment[0].depth < after
    assert line(examples / history["file"], torque.lines[0]) == f"{torque.at:g},{torque.value:g}"


def test_a_staircase():
    arguments = ["staircase", str(FAULTS / "staircase_range_as_amplitude.csv")]
    assert "stress range, halved: column 2" in CliRunner().invoke(app, arguments).stdout
    (echo,) = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)["tables"]
    assert (echo["columns"][0]["kind"], echo["governing"]["value"], echo["governing"]["lines"]) == ("range", 375, [4])


def test_a_header_stays_text(tmp_path):
    (tmp_path / "t.csv").write_text("rpm,<b>T</b>\x1b[31m\n0,5000\n1800,6000")
    result = run({"loads.torque_table": {"file": "t.csv", "column": 2, "unit": "Nm"}}, tmp_path)
    assert "&lt;b&gt;T" in report_html(result) and "\x1b" not in str(result)


@pytest.mark.parametrize(
    ("name", "encoding", "garbled"),
    [
        ("Коленчатый вал", "cp1251", True),
        ("크랭크축", "euc_kr", True),
        ("曲轴强度", "gbk", True),
        ("クランク軸", "euc_jp", True),
        ("Wał korbowy, łożysko", "cp1250", True),
        ("Kurbelwelle für Größe 3, ±5°", "cp1252", False),
        ("Vilebrequin à côté", "cp1252", False),
        ("クランク軸", "cp932", False),
        ("Коленчатый вал", "utf-8", False),
    ],
)
def test_names_in_other_encodings(name, encoding, garbled):
    assert looks_garbled(decode(name.encode(encoding), "case")) == garbled


def test_a_garbled_name_gives_a_warning():
    assert "name_garbled" in [note.key for note in run({"name": "Êîëåí"}).warnings]
