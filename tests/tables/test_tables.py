"""Every form of a table gives the numbers of the clean one, or a message that names the cause."""

import numpy as np
import openpyxl
import pytest

from crankscf import InputError
from crankscf.tables import table
from crankscf.tables.pressure import read_pressure
from crankscf.tables.table import read_table
from crankscf.tables.torque import read_torque

WIDE = str.maketrans("0123456789.-,", "０１２３４５６７８９．－，")
GRID = np.arange(-360, 360, 0.5)


def rows(curve, form, shift=0.0, scale=1.0):
    return "".join(form.format(a=a + shift, p=p * scale, t=n / 1e4) for n, (a, p) in enumerate(curve.T))


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.txt").write_bytes(text.encode(encoding))
    return tmp_path / "table.txt"


def same(found, curve):
    for cycle in found.cycles:
        np.testing.assert_allclose(cycle.at(GRID), np.interp(GRID, *curve) / 10, rtol=1e-6)


@pytest.mark.parametrize(
    ("above", "form", "below", "options"),
    [
        ("", "{a}; {p}\n", "", {}),
        ("", "{a}\t,\t{p}\r\n", "", {}),
        ("Bench 4, run 12\r\n\r\nAngle [deg] , Time [s] , Pressure [bar]\r\n", " {a} , {t} , {p}\r\n", "", {}),
        ("CA pressure T V a b c d e\nmeasured\n", "{a} {p} 1 2 3 4 5 6 7\n", " \n", {}),
        ("Crank angle (deg)   Time (s)   Cylinder pressure (bar)\n", "{a}  {t}  {p}\n", "End of data\n", {}),
        ("p;angle\nbar;deg\n", "{p};{a};\n\n", ";;\n", {}),
        ("# angle intake_pressure cylinder_pressure\n", "{a} 2 {p}\n", "", {}),
        ("", "{a} {t} {p}\n", "", {"column": 3}),
        ("angle,p1 [bar],p2 [bar]\n", '"{a}","1","{p}"\r', "", {"column": "P2"}),
    ],
)
def test_layouts(tmp_path, curve, above, form, below, options):
    same(read_pressure(saved(tmp_path, above + rows(curve, form) + below), 720, 0, unit="bar", **options), curve)


@pytest.mark.parametrize("form", ["{a};{p}\n", "{a}\t{p}\n", "{a} {p}\n", '"{a}","{p}"\n'])
def test_decimal_commas(tmp_path, curve, form):
    same(read_pressure(saved(tmp_path, rows(curve, form).replace(".", ",")), 720, 0, unit="bar"), curve)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_japanese_with_full_width_digits(tmp_path, curve, encoding):
    text = "時間，クランク角度，筒内圧力（ｂａｒ）\n" + rows(curve, "{t},{a},{p}\n").translate(WIDE)
    same(read_pressure(saved(tmp_path, text, encoding), 720, 0), curve)


@pytest.mark.parametrize(
    ("unit", "per_bar"),
    [("Pa", 1e5), ("kPa", 100), ("MPa", 0.1), ("psi", 14.5037738), ("kgf/cm²", 1.01971621), ("N/mm²", 0.1)],
)
def test_units_from_the_header(tmp_path, curve, unit, per_bar):
    text = f"Winkel [°KW];Druck [{unit}]\n" + rows(curve, "{a};{p}\n", shift=540, scale=per_bar)
    same(read_pressure(saved(tmp_path, text, "cp1252"), 720, 540), curve)


@pytest.mark.parametrize("header", ["p_bar", "p/bar", "Pressure in BAR", "p (bar abs)"])
def test_ways_to_state_a_unit(tmp_path, curve, header):
    same(read_pressure(saved(tmp_path, f"angle,{header}\n" + rows(curve, "{a},{p}\n")), 720, 0), curve)


def test_a_workbook(tmp_path, curve, problems):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Data")
    sheet.append([None, "angle", "pressure [bar]"])
    for number, (angle, pressure) in enumerate(curve.T):
        sheet.append([None, angle, str(pressure).replace(".", ",") if number % 2 else pressure])
    book.save(tmp_path / "p.xlsx")
    same(read_pressure(tmp_path / "p.xlsx", 720, 0), curve)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "p.xlsx")
    (problem,) = problems(read_pressure, tmp_path / "p.xlsx", 720, 0)
    assert (problem.key, problem.choices) == ("engine.pressure.sheet", ("Data", "Data Copy"))
    same(read_pressure(tmp_path / "p.xlsx", 720, 0, sheet="data"), curve)


@pytest.mark.parametrize(("shift", "closed"), [(0, True), (0, False), (720, False)])
def test_stacked_cycles_across_blocks(tmp_path, curve, monkeypatch, shift, closed):
    monkeypatch.setattr(table, "_BLOCK", 3000)
    one = curve if closed else curve[:, :-1]
    text = "".join("angle p\n" + rows(one, "{a} {p}\n", shift=n * shift) for n in range(5))
    found = read_pressure(saved(tmp_path, text), 720, 0, unit="bar")
    assert len(found.cycles) == 5
    same(found, curve)


def test_a_broken_off_cycle_is_left_out_and_named(tmp_path, curve):
    found = read_pressure(saved(tmp_path, rows(np.hstack([curve, curve[:, :101]]), "{a},{p}\n")), 720, 0, unit="bar")
    assert len(found.cycles) == 1
    assert [(note.key, note.values["degrees"]) for note in found.notes] == [("partial_cycle", 100)]


@pytest.mark.parametrize(
    ("make", "options", "place"),
    [
        (lambda c: rows(c, "{a} {t} {p}\n"), {}, ("engine.pressure.column", None, None)),
        (lambda c: rows(c[:, 100:], "{a},{p}\n"), {}, (None, None, None)),
        (lambda c: rows(np.delete(c, range(400, 500), 1), "{a},{p}\n"), {}, (None, 401, None)),
        (lambda c: "a,p [MPa]\n" + rows(c, "{a},{p}\n"), {}, ("engine.pressure.unit", None, 2)),
        (lambda c: rows(c, "{a},{p}\n"), {"firing_tdc": 360}, ("engine.pressure.firing_tdc", 372, 2)),
        (lambda c: rows(c, "{a},{p}\n"), {"unit": "MPa"}, ("engine.pressure.unit", None, 2)),
        (lambda c: rows(c, "{a},{p}\n", scale=0.1), {}, ("engine.pressure.unit", None, 2)),
        (lambda c: rows(c, "{a},{p}\n"), {"unit": None}, ("engine.pressure.unit", None, 2)),
        (lambda c: rows(c, "{a},{p}\n"), {"cycle": 360, "firing_tdc": 0}, ("engine.pressure.firing_tdc", 361, 2)),
        (lambda c: rows(c, "{a},{p}\n").replace("\n10.0,", "\n1.0,"), {}, (None, 371, None)),
        (lambda c: rows(c, "{a},{p}\n").replace("\n10.0,", "\n10.0,x"), {}, (None, 371, 2)),
        (lambda c: "a,p\n-361,\n" + rows(c, "{a},{p}\n"), {}, (None, 2, 2)),
        (lambda c: rows(c, "{a},{p}\n") + "361,nan\n", {}, (None, 722, 2)),
        (lambda c: "", {}, (None, None, None)),
    ],
)
def test_faults_of_a_pressure_curve(tmp_path, curve, make, options, place, problems):
    options = {"cycle": 720, "firing_tdc": 0, "unit": "bar"} | options
    text = make(curve if options["cycle"] == 720 else curve + np.array([[180], [0]]))
    (problem,) = problems(read_pressure, saved(tmp_path, text), **options)
    assert (problem.key, problem.line, problem.column) == place and problem.file == str(tmp_path / "table.txt")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(table.SIZE_LIMIT + 1)
    with pytest.raises(InputError, match="limit of 250 MB"):
        read_table(tmp_path / "huge.csv")


def test_a_banner_past_the_limit_is_named(tmp_path):
    with pytest.raises(InputError, match="in its first 1000 lines; shorten"):
        read_torque(saved(tmp_path, "Remark 7, of no importance\n" * 1500 + "400,30\n500,42\n"))


def test_text_cells(tmp_path):
    found = read_table(saved(tmp_path, "No.;Stress [MPa];Outcome\nA 1;375,5;run out\nA 2;400;破断\nA 3;375;\n"))
    assert [(found.number(row, 1), row.cells[2]) for row in found.rows()] == [
        (375.5, "run out"),
        (400, "破断"),
        (375, ""),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "400 30000\n500 42500\n600 20000\n",
        "Torque (kN m),Speed (1/min)\n20,600\n42.5,500\n30,400\n",
        "n [min-1];T max [Nm];T min [Nm];T mean [Nm]\n400;40000;-20000;1\n500;52500;-32500;1\n600;30000;-10000;1\n",
        "rpm;torque\n400;30.000,0\n500;42.500,0\n600;20.000,0\n",
        'rpm,torque\n400,"30,000.0"\n500,"42,500.0"\n600,"20,000.0"\n',
    ],
)
def test_torque_tables(tmp_path, text):
    found = read_torque(saved(tmp_path, text)).curve
    assert (found.speed.tolist(), found.amplitude.tolist()) == ([400, 500, 600], [30000, 42500, 20000])


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("rpm;torque\n400;30.000\n500;42.500\n", ("loads.torque_table.decimal", None, None)),
        ("rpm,max torque\n400,30\n500,42\n", ("loads.torque_table.column", None, 2)),
        ("rpm,throw 1,throw 2\n400,30,1\n500,42,2\n", ("loads.torque_table.column", None, None)),
        ("rpm,stress [MPa]\n400,30\n500,42\n", (None, None, 2)),
        ("rpm,torque [furlongs]\n400,30\n500,42\n", ("loads.torque_table.column", None, 2)),
        ("rpm,torque\n400,30\n500,-42\n", ("loads.torque_table.column", 3, 2)),
        ("rpm,torque\n400,30\n500,42\n600,31\n7OO,90\n", (None, 5, 1)),
    ],
)
def test_faults_of_a_torque_table(tmp_path, text, place, problems):
    problem = problems(read_torque, saved(tmp_path, text))[0]
    assert (problem.key, problem.line, problem.column) == place


@pytest.mark.parametrize("header", ["", "speed,torque\n"])
@pytest.mark.parametrize("row", ["l00,9000", "ERR,9000", "400 9000", "400;9000", "9000", "4OO,9OOO", "400rpm,9000Nm"])
def test_a_damaged_first_torque_is_not_dropped(tmp_path, header, row, problems):
    assert [
        problem.line
        for problem in problems(read_torque, saved(tmp_path, f"{header}{row}\n500,20\n600,21\n700,24\n800,22\n"))
    ] == [1 + bool(header)]


def test_a_damaged_last_torque_is_not_taken_for_a_remark(tmp_path, problems):
    text = "Run 12\nspeed,1,2\n500,20,1\n600,21,1\n700,24,1\n\n{},90,1\nEnd of run 12\n"
    assert len(read_torque(saved(tmp_path, text.format("Total")), column=2).curve.speed) == 3
    assert [problem.line for problem in problems(read_torque, saved(tmp_path, text.format("l200")), column=2)] == [7]


def test_a_damaged_first_pressure_is_named(tmp_path, curve):
    found = read_pressure(saved(tmp_path, "a,p\nERR,1.5\n" + rows(curve, "{a},{p}\n")), 720, 0, unit="bar")
    assert [(note.key, note.values["line"]) for note in found.notes] == [("line_left_out", 2)]


def test_a_curve_of_the_other_kind_of_cycle_is_refused(tmp_path, curve, problems):
    (problem,) = problems(read_pressure, saved(tmp_path, rows(curve, "{a},{p}\n")), 360, 0, unit="bar")
    assert (problem.key, problem.choices) == ("engine.cycle", ("four-stroke",))
    turn = curve[:, 180:540]
    text = rows(turn, "{a},{p}\n") + rows(turn, "{a},{p}\n", shift=360, scale=0.6)
    assert len(read_pressure(saved(tmp_path, text), 360, 0, unit="bar").cycles) == 2
    (problem,) = problems(read_pressure, saved(tmp_path, text), 720, 0, unit="bar")
    assert (problem.key, problem.choices) == ("engine.cycle", ("two-stroke",))
