"""Slips that every single check of the input lets through, and that raise Q. None ends in a bare PASSED."""

import numpy as np
import pytest

from crankscf import Study, analyse, size
from crankscf.report.verdict import kind
from crankscf.studies.sweep import sweep

NITRIDED = {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 650, "core_hardness": 280}
HARDENED = {"process": "induction-hardening", "depth": 3, "surface_hardness": 550}


def verdict(case, changes):
    result = analyse(case.vary(changes), "formula")
    return kind(result), [note.key for note in (*result.scope.not_checked, *result.scope.for_review)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"loads": {"torque": 4600}}, ("passed", [])),
        ({"loads": {"torque": 12400 / 9.80665}}, ("for_review", ["torque_below_throw"])),
        ({"loads": {"torque": 0}}, ("in_part", ["load_zero"])),
        ({"engine.pressure.firing_tdc": -5}, ("passed", [])),
        ({"engine.pressure.firing_tdc": -25}, ("for_review", ["late_peak"])),
        ({"treatment.journal_fillet": NITRIDED}, ("passed", [])),
        ({"treatment.journal_fillet": NITRIDED | {"depth": 5}}, ("for_review", ["layer_unusual"])),
        ({"treatment.journal_fillet": HARDENED | {"surface_hardness": 1200}}, ("for_review", ["layer_unusual"])),
    ],
)
def test_a_slip_stands_beside_the_verdict(inline, changes, expected):
    assert verdict(inline, changes) == expected


def test_no_bending_at_all(loaded):
    loads = {"web_moment": 0, "oil_bore_moment": 0, "torque": 42000}
    assert verdict(loaded, {"loads": loads}) == ("in_part", ["load_zero"])


@pytest.mark.parametrize(("barred", "expected"), [([], ("in_part", ["table_zero"])), ([[1100, 1300]], ("passed", []))])
def test_a_resonance_that_was_blanked_with_zero(inline, tmp_path, barred, expected):
    (tmp_path / "t.csv").write_text("rpm,Nm\n800,0\n1000,5200\n1200,0\n1400,6100\n1800,8400\n")
    assert (
        verdict(inline, {"loads": {"torque_table": {"file": tmp_path / "t.csv", "barred_ranges": barred}}}) == expected
    )


def test_cylinders_side_by_side_are_named_by_their_column(inline, curve, tmp_path):
    angle, pressure = curve
    rows = np.column_stack([angle, 0.9 * pressure, pressure])
    np.savetxt(tmp_path / "p.csv", rows, delimiter=",", header="angle,Cyl 1 [bar],Cyl 2 [bar]", comments="")
    case = inline.vary({"engine.pressure.file": tmp_path / "p.csv", "engine.pressure.column": "all"})
    (note,) = analyse(case, "formula").warnings
    assert (note.key, note.values["column"]) == ("several_columns", 3)


def test_studies_say_what_the_case_read(semi_built, tmp_path):
    sized = size(semi_built, "material.tensile_strength", (500, 900), target=2.6, method="formula")
    assert [table.governing for table in sized.tables] == [t.governing for t in analyse(semi_built, "formula").tables]
    sweep(Study(semi_built, grid={"web.width": [1250]}, method="formula"), tmp_path)
    assert "Governing amplitude: 1,441,700 N·m" in (tmp_path / "results.html").read_text("utf-8")
