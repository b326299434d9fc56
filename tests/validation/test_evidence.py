"""Exact solutions, the second solver, the exported files, and the comparison with the formulas."""

import csv
import subprocess
import sys

import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

from crankscf.api.export import export_throw
from crankscf.cli import app
from crankscf.errors import InputError
from crankscf.geometry.mass import DENSITY, throw_mass
from crankscf.geometry.mesh.second_order import check_elements
from crankscf.scf.whole_throw import mesh_whole
from crankscf.validation import calculix, comparison, exact, stock

needs_calculix = pytest.mark.skipif(not calculix.find_calculix(), reason="CalculiX (ccx) is not installed")


def test_validate_meets_the_exact_solutions_and_says_when_calculix_is_skipped():
    run = CliRunner().invoke(app, ["validate"], env={"CRANKSCF_CCX": "no-such-program"})
    assert run.exit_code == 0, run.output
    assert run.output.count("  ok") == 15
    assert "CalculiX: SKIPPED" in run.output


@pytest.mark.parametrize(
    ("averages", "peak"),
    [((1.2, 1.06, 1.02), 1.0), ((1.001, 1.003, 1.002), 1.0), ((1.04, 1.01, 1.002), 0.99)],
    ids=["off", "adrift", "peak"],
)
def test_validate_fails_on_a_miss_and_on_a_table_that_does_not_converge(monkeypatch, averages, peak):
    values = {divisions: (average, peak) for divisions, average in zip((2, 4, 8), averages, strict=True)}
    monkeypatch.setattr(exact, "CASES", (lambda: exact._converging("notch", 1.0, values.get),))
    monkeypatch.setattr(stock, "cross_check", list)
    run = CliRunner().invoke(app, ["validate"], env={"CRANKSCF_CCX": "no-such-program"})
    assert (run.exit_code, "MISSED" in run.output) == (3, True)


@needs_calculix
def test_calculix_on_our_deck_gives_our_factors():
    found = list(calculix.cross_check(calculix.find_calculix(), whole=False))
    assert len(found) == 5
    assert [row for row in found if not row.passed] == []


@needs_calculix
def test_calculix_gives_the_same_on_the_exported_whole_as_on_its_quarter(tmp_path):
    """The whole has the rule's own end conditions. A mirrored mesh must agree at any size, so a coarse one serves."""
    whole, quarter = (
        calculix.solve_with_calculix(
            calculix.find_calculix(), mesh_whole(exact.SMALL_THROW, 1, mirrored=flag), tmp_path
        )
        for flag in (True, False)
    )
    assert len(whole) == 6 and whole == pytest.approx(quarter, rel=1e-3)


@pytest.mark.parametrize("suffix", [".msh", ".vtu"])
def test_an_exported_mesh_is_the_whole_throw(tmp_path, small, suffix):
    export_throw(small, tmp_path / f"throw{suffix}", "")
    mesh = meshio.read(tmp_path / f"throw{suffix}", "gmsh" if suffix == ".msh" else "vtu")
    assert DENSITY * check_elements(mesh.points, mesh.cells_dict["tetra10"])[1] == pytest.approx(
        throw_mass(small), rel=1e-3
    )
    assert np.ptp(mesh.points[:, 0]) == pytest.approx(small.bearing_span)
    if suffix == ".msh":
        check_named_surfaces(mesh, small)


def check_named_surfaces(mesh, throw):
    """All over a plain fillet, the way out of the material leads away from its shaft's axis or from its web."""
    nodes = mesh.points[mesh.cells_dict["triangle6"]]
    tags = mesh.cell_data_dict["gmsh:physical"]["triangle6"]
    normals = np.cross(nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0])
    assert len(mesh.field_data) == 5
    for name, (tag, dimension) in mesh.field_data.items():
        if dimension == 2:
            middles, on_pin = nodes[tags == tag].mean(axis=1), name.startswith("pin")
            out = middles - (0, throw.crank_radius * on_pin, 0)
            out[:, 0] = np.sign(middles[:, 0]) * np.hypot(out[:, 1], out[:, 2]) * (-1 if on_pin else 1)
            assert ((normals[tags == tag] * out).sum(axis=1) > 0).all(), name
    sides = nodes[:, [1, 2, 0]] - nodes[:, :3]
    off_middle = np.linalg.norm(nodes[:, 3:] - nodes[:, :3] - sides / 2, axis=2) / np.linalg.norm(sides, axis=2)
    assert off_middle.max() < 0.2


def test_a_name_cannot_add_a_keyword_to_the_deck(tmp_path, small):
    export_throw(small, tmp_path / "throw.inp", "クランク\n*INCLUDE, INPUT=other\r*STEP")
    keywords = [
        line for line in (tmp_path / "throw.inp").read_text("ascii").splitlines() if line[:1] == "*" != line[1:2]
    ]
    assert keywords.count("*STEP") == 3
    assert not any(line.startswith("*INCLUDE") for line in keywords)


def test_a_step_file_with_its_suffix_in_capitals(tmp_path, reference_case):
    run = CliRunner().invoke(app, ["export", reference_case("medium_speed"), str(tmp_path / "THROW.STEP")])
    assert run.exit_code == 0, run.output
    assert (tmp_path / "THROW.STEP").read_text().count("MANIFOLD_SOLID_BREP") == 1


def test_an_unknown_suffix_writes_nothing(tmp_path, reference_case):
    run = CliRunner().invoke(app, ["export", reference_case("medium_speed"), str(tmp_path / "throw.stl")])
    assert (run.exit_code, list(tmp_path.iterdir())) == (2, [])


def test_compare_on_a_users_own_ranges(tmp_path):
    ranges = ["r=0.15:0.16", "w=0.7:0.8", "b=1.8:2", "d_H=0:0", "d_G=0:0", "t_H=0:0", "t_G=0:0", "d_O=0:0"]
    command = [sys.executable, "-m", "crankscf", "compare", "--out", str(tmp_path), "--count", "2", "--workers", "1"]
    subprocess.run(command + [word for text in ranges for word in ("--range", text)], check=True)
    rows = list(csv.DictReader((tmp_path / "comparison.csv").read_text().splitlines()))
    assert [(row["status"], row["beyond"], row["alpha_B_in_range"]) for row in rows] == [
        ("solved", "r > 0.13", "0")
    ] * 2
    assert (tmp_path / "parity.png").read_bytes().startswith(b"\x89PNG")


def test_the_summary_counts_the_unsafe_side():
    rows = [
        {"beyond": "", "status": "solved", "alpha_B_fe": 2.0, "alpha_B_formula": value}
        for value in (1.6, 1.9, 2.2, 2.3)
    ]
    assert "| alpha_B | 4 | +0 % | 16 % | -20 % | +15 % | 50 % | 25 % |" in comparison.summary(rows).replace(
        "-0 %", "+0 %"
    )


@pytest.mark.parametrize("text", ["w=0.2", "q=1:2", "w=0.5:0.2", "w=nan:1", "w=20:70"])
def test_a_bad_range_is_named(text):
    with pytest.raises(InputError, match=text):
        comparison.parse_ranges([text])
