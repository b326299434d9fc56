import csv
import html

import numpy as np
import openpyxl
import pytest

from crankscf import InputError, Study, analyse, load_study, sweep
from crankscf.studies import sweep as sweeping
from crankscf.studies.formula_ranges import formula_ranges
from crankscf.studies.keys import find_key

RADIUS, WEB = "pin.fillet_radius", "web.thickness"


def study_of(bench, text, table=None):
    (bench.folder / "study.toml").write_text(f'case = "case.toml"\n{text}', encoding="utf-8")
    if table is not None:
        (bench.folder / "t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    return load_study(bench.folder / "study.toml")


def test_a_grid_varies_its_last_key_fastest(bench):
    study = study_of(bench, '[grid]\nPin.Fillet-Radius = [9, "9,5"]\n"web.thickness" = {from=60, to=61, count=3}')
    assert list(study) == [{RADIUS: r, WEB: w} for r in (9, 9.5) for w in (60, 60.5, 61)]


def test_the_example_study_loads(examples):
    assert len(load_study(examples / "fillet_study.toml")) == 10


def test_a_hypercube_uses_each_part_once_and_follows_its_seed(thick):
    def drawn(seed):
        return list(Study(thick, latin_hypercube={"samples": 50, "seed": seed, RADIUS: (5, 10), WEB: (60, 80)}))

    radii, webs = (np.array([variant[name] for variant in drawn(3)]) for name in (RADIUS, WEB))
    assert sorted((radii - 5) // 0.1) == sorted((webs - 60) // 0.4) == list(range(50))
    assert abs(np.corrcoef(radii, webs)[0, 1]) < 0.5
    assert drawn(3) == drawn(3) != drawn(4)


@pytest.mark.parametrize(
    "table",
    [
        "name,pin.fillet_radius,web.thickness\nbase,,\n#2,9.5,60\nlast,,\n",
        "Variant,pin.fillet_radius,web.thickness,Remarks\nbase,,,as built\n#2,9.5,60\nlast\nTotal,9.5,60",
        "Trial 4\r\n\r\nName;Pin.Fillet_Radius [mm];web.thickness (mm)\r\nbase\r\n#2;9,5;60\r\n;;\r\nlast;;\r\n",
        "name\tpin.fillet_radius\tweb.thickness\n\tmm\tmm\nbase\t\t\n#2\t９．５\t60\n# remark\nlast".encode("utf-16"),
    ],
)
def test_no_row_of_a_table_is_lost(bench, table):
    found = list(study_of(bench, 'table = "t.csv"', table))
    assert found == [{"name": "base"}, {"name": "#2", RADIUS: 9.5, WEB: 60}, {"name": "last"}]


def test_one_column_with_decimal_commas(bench):
    assert list(study_of(bench, 'table = "t.csv"', f"{RADIUS}\n9,5\n10\n")) == [{RADIUS: 9.5}, {RADIUS: 10}]


def test_a_workbook_is_crossed_with_a_grid_and_blanks_show_the_base_value(thick, tmp_path):
    book = openpyxl.Workbook()
    for row in ((RADIUS, WEB, "material.process"), (9.125, None, "drop-forged"), (10, 60, None)):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    study = Study(thick, table=tmp_path / "t.xlsx", grid={"loads.torque": np.array([8e3, 9e3])}, method="formula")
    rows = sweep(study, tmp_path / "out")
    assert [(row[RADIUS], row[WEB], row["material.process"], row["loads.torque"]) for row in rows] == [
        (*shape, torque)
        for shape in ((9.125, 70, "drop-forged"), (10, 60, "free-form-forged"))
        for torque in (8e3, 9e3)
    ]
    assert [row["Q"] for row in rows] == [analyse(thick.vary(changes), "formula").q.min for changes in study]


@pytest.mark.parametrize(
    ("text", "table", "message"),
    [
        ("", None, "varies nothing"),
        ("format = 2\nnovelty = 1", None, "update crankscf"),
        ("[gird]\nweb.thickness = [60]", None, "did you mean grid"),
        ("[grid]\npin.filet_radius = [9]", None, "did you mean pin.fillet_radius"),
        ("[grid]\nweb.thickness = []", None, "no values"),
        ("[grid]\nweb.thickness = {from=1, to=2}", None, "from, to and count"),
        ("[grid]\nweb.thickness = {from=1, to=2, count=1e12}", None, "2 to 100000"),
        ("[grid]\nweb.width = {from=1, to=2, count=400}\npin.bore = {from=1, to=2, count=400}", None, "400 × 400"),
        ('[grid]\n"operating_points.1.speed" = [90]', None, "the case has none"),
        ("[latin_hypercube]\nweb.thickness = [60, 70]", None, "samples is missing"),
        ("[latin_hypercube]\nsamples = 5\nweb.thickness = [60, nan]", None, "two finite numbers"),
        ("[latin_hypercube]\nsamples = 5\nmaterial.process = [1, 2]", None, "not a number"),
        ('method = "formula"\ntolerance = 1\n[grid]\nweb.thickness = [60]', None, "for finite elements"),
        ('table = "t.csv"\n[grid]\nweb.thickness = [60]', f"{WEB}\n60", "varied twice"),
        ('table = "t.csv"', f"{WEB},{WEB}\n60,61", "varied twice"),
        ('table = "t.csv"', "9,60\n10,61", "no header"),
        ('table = "t.csv"', f"{WEB},width\n60,150", "width is not a known key"),
        ('table = "t.csv"', f"{WEB}\n", "no variants"),
        ('table = "t.csv"', f"{WEB};{RADIUS}\n60;9\n61;nine", "line 3"),
        ('table = "t.csv"', f"{WEB},{RADIUS}\n60,9,5", "line 2"),
        ('table = "t.csv"', f"{WEB};loads.torque\n60;9.000", "decimal or thousands"),
        ('table = "t.csv"', "loads.torque [MPa]\n9", "give it in N·m"),
        ('table = "t.csv"', f"{WEB};{RADIUS}\nkg;mm\n6;9", "give it in mm"),
    ],
)
def test_a_faulty_study_is_refused(bench, text, table, message):
    with pytest.raises(InputError, match=message):
        study_of(bench, text, table)


def test_a_sweep_is_refused_before_it_writes(bench, thick, monkeypatch):
    monkeypatch.setattr(sweeping, "MOST_SOLVES", 2)
    with pytest.raises(InputError, match="limit of 2 finite-element solves"):
        sweep(Study(thick, grid={RADIUS: [9, 10, 11]}), bench.out)
    with pytest.raises(InputError, match="workers = 0"):
        sweep(Study(thick, grid={RADIUS: [9]}), bench.out, workers=0)
    assert not bench.out.exists()
    (bench.folder / "results.csv").write_text(f"{RADIUS}\n9")
    with pytest.raises(InputError, match="own table"):
        sweep(Study(thick, table=bench.folder / "results.csv"), bench.folder)


def test_the_command_fails_when_no_variant_has_a_result(bench):
    study_of(bench, "[grid]\npin.fillet_radius = [400, 20]")
    assert "r_H = 0.2 > 0.13" in bench.finish(bench.start("--method", "formula"), 3)
    assert [row["status"] for row in bench.rows()] == ["invalid", "no result"]


def test_the_command_and_the_page_say_what_was_read_from_the_table(bench):
    study_of(bench, 'table = "t.csv"', "loads.torque [kNm]\n9")
    said = bench.finish(bench.start("--method", "formula"))
    assert float(bench.rows()[0]["loads.torque"]) == 9000
    for text in (said, html.unescape((bench.out / "results.html").read_text("utf-8"))):
        assert "Read t.csv" in text and 'column 1 "loads.torque [kNm]", in kN' in text


def test_text_stays_text_in_the_table_and_on_the_page(thick, tmp_path):
    names = ["=1+1", " @SUM(A1)", "-x", "a;=1+1", "\t+2", 'クランク, "A"', "<script>alert(1)</script>"]
    table = [{"name": name, "pin.bore_offset": -2, "pin.bore": 20, "factors.alpha_B": 3} for name in names]
    base = thick.vary({"factors.alpha_T": 1.5})
    sweep(Study(base, table=table, method="formula", name="<b>x</b>"), tmp_path)
    content = (tmp_path / "results.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "' @SUM(A1)", "'-x", "a;'=1+1", "' +2", *names[5:]]
    assert {(row["pin.bore_offset"], row["status"]) for row in rows} == {("-2", "passed")}
    page = (tmp_path / "results.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page and "クランク" in page


def test_many_variants_shared_among_workers_come_back_in_order(inline, tmp_path, monkeypatch):
    monkeypatch.setattr(sweeping, "_SHARED_FROM", 10)
    monkeypatch.setattr(sweeping, "_BATCH", 4)
    study = Study(inline, latin_hypercube={"samples": 18, RADIUS: (2, 8)}, method="formula")
    shared = sweep(study, tmp_path, workers=2)
    assert shared == sweep(study, tmp_path, workers=1)
    assert {row["status"] for row in shared} == {"passed", "no result"}


def test_q_is_that_of_the_treated_throw(thick, tmp_path):
    layer = {"process": "induction-hardening", "depth": 4, "surface_hardness": 550}
    treated = thick.vary({"treatment.pin_fillet": layer})
    (row,) = sweep(Study(treated, grid={"treatment.pin_fillet.depth": [5]}, method="formula"), tmp_path)
    expected = analyse(treated.vary({"treatment.pin_fillet.depth": 5}), "formula").q.min
    assert row["Q"] == expected != analyse(thick, "formula").q.min


def test_the_shading_ends_where_the_formulas_do(inline):
    study = Study(inline, grid={RADIUS: [2, 14]})
    ranges = formula_ranges(study, {}, find_key(inline, RADIUS), 2, 14)
    assert ranges["alpha_B"] == ranges["Q"] == [pytest.approx((0.03 * 94, 0.13 * 94), abs=0.01)]
    assert ranges["beta_B"] == [(2, 14)]
