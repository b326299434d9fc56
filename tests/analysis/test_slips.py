"""Slips that every single check of the input lets through, and that raise Q. None ends in a bare PASSED."""

import numpy as np
import pytest

from crankscf import Study, analyse, size
from crankscf.stage5_show.verdict import kind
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
@pytest.mark.parametrize("cell", ["0", "12.400"])
def test_a_resonance_that_is_blanked_or_1000_times_too_small(inline, tmp_path, cell, barred, expected):
    (tmp_path / "t.csv").write_text(f"rpm,Nm\n800,0\n1000,5200\n1200,{cell}\n1400,6100\n1800,8400\n")
    assert (
        verdict(inline, {"loads": {"torque_table": {"file": tmp_path / "t.csv", "barred_ranges": barred}}}) == expected
    )


def test_cylinders_side_by_side_are_named_by_their_column(inline, curve, tmp_path):
    angle, pressure = curve
    rows = np.column_stack([angle, 0.9 * pressure, pressure])
    np.savetxt(tmp_path / "p.csv", rows, delimiter=",", header="angle,Cyl 1 [bar],Cyl 2 [bar]", comments="")
    case = inline.vary({"engine.pressure.file": tmp_path / "p.csv", "engine.pressure.column": "all"})
    (note,) = (note for note in analyse(case, "formula").warnings if note.key != "formula_unsafe_q")
    assert (note.key, note.values["column"]) == ("several_columns", 3)
    assert verdict(case, {"engine.pressure.column": 2}) == ("passed", ["column_unused"])
    assert verdict(case, {"engine.pressure.column": 3}) == ("passed", [])


def test_studies_say_what_the_case_read(semi_built, tmp_path):
    sized = size(semi_built, "material.tensile_strength", (500, 900), target=2.6, method="formula")
    assert [table.governing for table in sized.tables] == [t.governing for t in analyse(semi_built, "formula").tables]
    sweep(Study(semi_built, grid={"web.width": [1250]}, method="formula"), tmp_path)
    assert "Governing amplitude: 1,441,700 N·m" in (tmp_path / "results.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("speeds", "expected"), [([1980], ("in_part", ["only_overspeed"])), ([1980, 1800], ("passed", []))]
)
def test_overspeed_does_not_stand_for_the_rated_speed(inline, speeds, expected):
    points = [{"speed": speed, "torque": 4600} for speed in speeds]
    assert verdict(inline, {"loads": None, "operating_points": points}) == expected


@pytest.mark.parametrize(("named", "listed"), [([2], ["column_unused"]), ([3], []), ([2, 3], [])])
def test_a_higher_column_that_no_point_names(inline, tmp_path, named, listed):
    rows = "1000,5200,6000,9000\n1400,6100,8400,9000\n1800,5000,7000,9000\n"
    (tmp_path / "t.csv").write_text("rpm,Normal [Nm],Misfiring [Nm],Mean [Nm]\n" + rows)
    points = [{"torque_table": {"file": tmp_path / "t.csv", "column": column}} for column in named]
    assert verdict(inline, {"loads": None, "operating_points": points}) == ("passed", listed)


@pytest.mark.parametrize("fault", ["clipped", "gap"])
def test_a_peak_that_the_curve_does_not_show(inline, curve, tmp_path, fault):
    angle, pressure = curve
    rows = np.column_stack([angle, np.minimum(pressure, 100) if fault == "clipped" else pressure])
    kept = rows[(angle < -5) | (angle > 25)] if fault == "gap" else rows
    np.savetxt(tmp_path / "p.csv", kept, delimiter=",", header="angle,bar", comments="")
    assert verdict(inline, {"engine.pressure.file": tmp_path / "p.csv"}) == ("for_review", ["peak_unseen"])


def test_a_cylinder_radius_typed_for_its_bore(inline):
    assert verdict(inline, {"engine.bore": 65}) == ("for_review", ["cylinder_small"])
