"""What a workbook says beside its cells' values: formulas, number formats and the sheet's name."""

import re
import zipfile

import openpyxl
import pytest

from crankscf import InputError, Study
from crankscf.tables.torque import read_torque

ROWS = [("speed", "torque"), (1000, 5.2), (1200, 12.4), (1400, 6.1)]


def workbook(folder, rows, title="Sheet", shown=None, saved=None):
    """``saved`` stands in for the formula's cell, as another program would have written it."""
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    for cell in book.active["B"][1:] if shown else ():
        cell.number_format = shown
    book.save(folder / "a.xlsx")
    with zipfile.ZipFile(folder / "a.xlsx") as old, zipfile.ZipFile(folder / "t.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, re.sub(r"><f>B2\+7.2</f><v ?(/|></v)>", saved, text) if saved else text)
    return folder / "t.xlsx"


@pytest.mark.parametrize(("form", "source"), [({"title": "Torque in kNm"}, "sheet"), ({"shown": '0.0 "kNm"'}, "cell")])
def test_a_unit_outside_the_cells(tmp_path, form, source):
    record = read_torque(workbook(tmp_path, ROWS, **form))
    assert (record.curve.amplitude.max(), record.echo.columns[1].unit_source) == (12400, source)


def test_a_sheet_of_rms_values(tmp_path):
    with pytest.raises(InputError, match="RMS value"):
        read_torque(workbook(tmp_path, ROWS, "RMS"))


def test_a_formula_counts_only_with_its_saved_value(tmp_path):
    rows = [*ROWS[:2], (1200, "=B2+7.2"), ROWS[3]]
    assert read_torque(workbook(tmp_path, rows, saved="><f>B2+7.2</f><v>12.4</v>")).curve.amplitude[1] == 12.4
    for saved in (None, "><f>B2+7.2</f><v>0</v>"):
        with pytest.raises(InputError, match="cell B3 holds a formula with no saved value"):
            read_torque(workbook(tmp_path, rows, saved=saved))


def test_a_formula_that_gave_an_empty_text_is_saved(tmp_path):
    rows = [(*row, "=B2+7.2" if row[0] == 1200 else None) for row in ROWS]
    path = workbook(tmp_path, rows, saved=' t="str"><f>B2+7.2</f><v></v>')
    assert len(read_torque(path).curve.speed) == 3


def test_a_study_loses_no_formula_either(tmp_path, loaded):
    path = workbook(tmp_path, [("name", "web.thickness"), ("a", 70), ("b", "=B2+7.2")])
    with pytest.raises(InputError, match="cell B3"):
        Study(loaded, table=path)
