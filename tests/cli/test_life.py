"""crankscf life, against the SR164 report and sums worked out here."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from crankscf.cli import app
from crankscf.design.life import Event
from crankscf.stage4_assess.life.notch_life import assess_notch, sum_life
from crankscf.strength.cycles import History
from crankscf.strength.life_curves import LifeMaterial, StressLifeCurve

CURVE = "[life]\ncurve = { amplitude = 300, cycles = 1e6, slope = 8 }\n"
HEAD = CURVE + "mean_stress_factor = 0.25\n"
SLOW = HEAD + "slow_curve = { amplitude = 200, cycles = 1e6, slope = 5 }\n"
EVENT = '[[life.events]]\nname = "start"\nper_year = 500\n'
FILE = EVENT + 'stress.file = "stress.csv"\n'
STRESS = [0.5, 400.5, 100.5, 300.5, -200.5, 0.5]
DAMAGE = (((300.5 + 100 / 4) / 300) ** 8 + ((100 + 200.5 / 4) / 300) ** 8) / 1e6


def life(folder, text, table=None, encoding="utf-8"):
    (folder / "life.toml").write_text(text, "utf-8")
    if table is not None:
        (folder / "stress.csv").write_text(table, encoding)
    ran = CliRunner().invoke(app, ["life", str(folder / "life.toml"), "--json"])
    answer = json.loads(ran.stdout)
    assert ran.exit_code == (2 if "error" in answer else 0)
    return answer


def rows(header, line="{t},{s}", size=1.0, stress=STRESS):
    return "\n".join([header, *(line.format(t=n / 4, s=s / size) for n, s in enumerate(stress))])


def blocks(*entries):
    return "blocks = [" + ", ".join(f"{{ max = {a}, min = {b}, count = {n} }}" for a, b, n in entries) + "]\n"


def warned(answer):
    return [note["key"] for note in answer["warnings"]]


@pytest.mark.parametrize(
    ("amplitude", "count", "expected"),
    [(27, 1e4, 23.9), (27, 1e5, 2.50), (18, 1e4, 76.4), (18, 1e5, 8.92), (9, 1e4, 274), (9, 1e5, 56.2)],
)
def test_the_lives_of_sr164(examples, tmp_path, amplitude, count, expected):
    """The expected lives have three digits, so they are good to 0.2 %."""
    text = (examples / "notch_life.toml").read_text("utf-8")
    text = text.replace("27, mean = 63, count = 10000", f"{amplitude}, mean = {90 - amplitude}, count = {count}")
    answer = life(tmp_path, text)
    assert answer["life"]["years"] == pytest.approx(expected, rel=2e-3)
    assert (answer["life"]["events"][0]["slow_cycles"], answer["life"]["beyond_rule"], warned(answer)) == (1, True, [])


def test_the_terminal_speaks_in_the_users_unit(examples):
    shown = CliRunner().invoke(app, ["life", str(examples / "notch_life.toml")]).stdout
    assert all(words in shown for words in ("0 to 90", "kgf/mm2", "23.91 years", "Beyond the rule"))


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        (rows("time,stress"), "MPa"),
        (rows(""), "MPa"),
        (rows("", "{s}"), "MPa"),
        (rows("Notch stress [ksi]", "{s}", 6.894757293), "ksi"),
        (rows("time_s,stress_Pa", size=1e-6), "Pa"),
        (rows("Run 4\n\nZeit [s];Spannung [N/mm²]", "{t};{s}").replace(".", ","), "MPa"),
        (rows("応力 (kgf/mm²)\t時間 (s)", "{s}\t{t}", 9.80665), "kgf/mm2"),
        (rows("time (s),stress (kg/mm2)", size=9.80665), "kgf/mm2"),
        (rows("# stress in ksi\nt,sigma", size=6.894757293), "ksi"),
        (rows("t,S\ns,kgf/mm2", size=9.80665), "kgf/mm2"),
        (rows("time,speed [rpm],signed von Mises stress [MPa]", "{t},900,{s}"), "MPa"),
    ],
)
def test_a_history_as_people_save_it(tmp_path, table, unit):
    answer = life(tmp_path, HEAD + FILE, table, "utf-16")
    assert answer["life"]["damage_per_year"] == pytest.approx(500 * DAMAGE)
    assert answer["life"]["years"] == pytest.approx(1 / (500 * DAMAGE))
    assert answer["tables"][0]["columns"][-1]["unit"] == unit


def test_a_shear_stress_serves_once_its_column_is_named(tmp_path):
    answer = life(tmp_path, HEAD + FILE + "stress.column = 2", rows("time,tau [MPa]"))
    assert answer["life"]["events"][0]["damage"] == pytest.approx(DAMAGE)


def test_one_long_column_with_decimal_commas(tmp_path):
    table = rows("stress [MPa]", "{s}", stress=STRESS * 300).replace(".", ",")
    assert "decimal commas" in life(tmp_path, HEAD + FILE, table)["error"]
    answer = life(tmp_path, HEAD + FILE + 'stress.decimal = ","', table)
    assert answer["life"]["events"][0]["damage"] == pytest.approx(300 * DAMAGE)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (rows("time,stress amplitude [MPa]"), "is an amplitude"),
        (rows("time,nominal stress [MPa]"), "column = 2"),
        (rows("time,von Mises stress [MPa]"), "column = 2"),
        (rows("von Mises stress at node 5\ntime,stress [MPa]"), "by line 1"),
        (rows("time,tau [MPa]"), "√3"),
        (rows("time,torsional stress [MPa]"), "√3"),
        (rows("Zeit,Torsionsspannung"), "√3"),
        (rows("時間,ねじり応力 (MPa)"), "√3"),
        (rows("Shear stress at the oil bore\ntime,stress [MPa]"), "√3"),
        (rows("rpm,stress [MPa]"), "amplitudes against"),
        (rows("time,strain"), "is a strain"),
        (rows("time,torque [Nm]"), "is a load"),
        (rows("time,stress [tsi]"), "unit"),
        (rows("time,stress x 10 [MPa]"), "multiplier"),
        (rows("cycles,stress [MPa]"), "counted cycles"),
        (rows("time,stress 1,stress 2", "{t},{s},{s}"), "which column"),
        (rows("time,stress", size=1e-6), "stress.unit"),
        (rows("time,stress") + "\n0.1,5", "line 8"),
        (rows("time,stress") + "\n9,nan\n10,5", "line 8"),
        (rows("stress\n#DIV/0!", "{s}"), "line 2"),
        (rows("", "{t}", stress=STRESS * 3), "never turns"),
    ],
)
def test_a_doubtful_history_is_asked_about(tmp_path, table, words):
    assert words in life(tmp_path, HEAD + FILE, table)["error"]


BLOCK = EVENT + blocks((400, 0, 1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + 'unit = "ksi"\n' + FILE, "the unit is missing"),
        (CURVE + BLOCK, "mean_stress_factor is missing"),
        (SLOW + BLOCK, "slow is missing"),
        (SLOW + BLOCK + "slow_range = 401", "whole range of 400"),
        (HEAD + BLOCK + 'slow = "all"', "slow_curve is missing"),
        (HEAD + EVENT, "has no stress"),
        (HEAD + BLOCK + BLOCK, "twice"),
        (HEAD + "events = []", "is empty"),
        (HEAD + EVENT + blocks((0, 400, 1)), "must be more than min"),
        (HEAD + EVENT + "blocks = [{ amplitude = 5, max = 9, count = 1 }]", "either amplitude and mean"),
        (HEAD.replace("slope = 8", "slope = -0.125") + BLOCK, "Basquin"),
        (HEAD + "cyclic_curve = { plastic_coefficient = 1.43e-11, plastic_exponent = 5.32 }\n" + BLOCK, "life.unit"),
        (HEAD + BLOCK + "[throw]", "is a case"),
    ],
)
def test_a_bad_section_is_refused(tmp_path, text, words):
    assert words in life(tmp_path, text, rows("time,stress"))["error"]


@pytest.mark.parametrize(("key", "slow"), [('slow = "none"', 0), ("slow_range = 400", 2), ('slow = "all"', 3)])
def test_slow_cycles_take_their_own_curve(tmp_path, key, slow):
    answer = life(tmp_path, SLOW + EVENT + blocks((500, 0, 1), (500, 100, 1), (500, 400, 1)) + key)
    equivalent = [250 + 250 / 4, 200 + 300 / 4, 50 + 450 / 4]
    each = [(s / 200) ** 5 if n < slow else (s / 300) ** 8 for n, s in enumerate(equivalent)]
    event = answer["life"]["events"][0]
    assert (event["damage"], event["slow_damage"]) == pytest.approx((sum(each) / 1e6, sum(each[:slow]) / 1e6))
    assert [level["equivalent"] for level in event["spectrum"]] == pytest.approx(equivalent)


def test_a_life_without_end_is_null(tmp_path):
    answer = life(tmp_path, CURVE + FILE, rows("time,stress", stress=[80] * 5))
    assert (answer["life"]["damage_per_year"], answer["life"]["years"], warned(answer)) == (0, None, ["life_no_cycles"])


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (HEAD + EVENT + blocks((-400, -500, 1e9)), "life_compressive"),
        (HEAD + EVENT + blocks((601, 600, 1e9)), "life_ripple"),
        (HEAD + EVENT + blocks((3000, -3000, 1)), "life_under_one_cycle"),
        (SLOW + EVENT + blocks((400, 0, 1), (399, 0, 1)) + 'slow = "largest"', "life_nearly_slow"),
        (HEAD + BLOCK + EVENT.replace("start", "astern") + blocks((100, -200, 1)), "life_between_events"),
    ],
)
def test_a_life_that_may_mislead_has_a_warning(tmp_path, text, key):
    assert warned(life(tmp_path, text)) == [key]


def test_damage_adds_up_by_place():
    material = LifeMaterial(StressLifeCurve(100, 1000, 2), 0)
    start = Event("start", 10, History(np.array([-100.0, 100])))
    pin, _ = assess_notch([start, replace(start, name="stop")], material, "pin_fillet")
    bore, _ = assess_notch([replace(start, per_year=15)], material, "oil_bore")
    total = sum_life([*bore, *pin], material)
    assert (total.place, total.years) == ("pin_fillet", pytest.approx(50))
