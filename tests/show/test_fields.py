"""A result's stress fields: saved, asked for, and shown."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np
import pytest
import pyvista

from crankscf import CrankscfError, InputError, Result, analyse, load_case
from crankscf.stage5_show import sampling, viewer
from crankscf.stage5_show.scenes import Surface


def at_peak(result, name, **changes):
    peak = result.factors[name].peak
    where = {"around": peak.around, "across": peak.across} | changes
    return result.stress_at(peak.place, peak.load_case, **where)


@pytest.mark.parametrize(("name", "measure"), [("alpha_B", "von_mises"), ("beta_T", "shear"), ("beta_BQ", "von_mises")])
def test_the_stress_at_a_peak_is_the_peaks_on_both_webs_and_after_loading(solved, folder, name, measure):
    peak = solved.factors[name].peak
    for result in (solved, Result.load(folder)):
        for web, sign in ((1, 1), (2, -1)):
            found = at_peak(result, name, web=web)
            assert getattr(found, measure) == pytest.approx(peak.stress, rel=solved.factors[name].error_percent / 100)
            assert found.point == pytest.approx((sign * peak.point[0], *peak.point[1:]), abs=1e-3)


def test_stress_falls_with_depth_and_the_pin_fillet_is_in_tension(solved):
    surface, under = at_peak(solved, "alpha_B"), at_peak(solved, "alpha_B", depth=3)
    assert np.linalg.norm(np.subtract(surface.point, under.point)) == pytest.approx(3)
    assert surface.principal[0] > surface.von_mises > under.von_mises > 0.3 * surface.von_mises


@pytest.mark.parametrize(
    ("place", "case", "changes", "message"),
    [
        ("web", "bending", {}, "pin_fillet, journal_fillet"),
        ("pin_fillet", "twist", {}, "torsion, bending"),
        ("pin_fillet", "bending", {"across": 120}, "between 0 and 90"),
        ("pin_fillet", "bending", {"around": float("nan")}, "around"),
        ("pin_fillet", "bending", {"around": "10"}, "around"),
        ("pin_fillet", "bending", {"web": 3}, "1 or 2"),
        ("pin_fillet", "bending", {"depth": 90, "across": 90}, "outside the material"),
    ],
)
def test_a_point_that_does_not_exist_is_refused(solved, place, case, changes, message):
    with pytest.raises(InputError, match=message):
        solved.stress_at(place, case, **{"around": 0, "across": 45} | changes)


def test_a_result_without_fields_says_why(solved, examples):
    with pytest.raises(InputError, match=r"fields\.npz"):
        at_peak(replace(solved, fields=None), "alpha_B")
    with pytest.raises(InputError, match='method "fe"'):
        analyse(load_case(examples / "high_speed_inline.toml"), "formula").plot()


def test_each_plotted_curve_tops_out_at_its_factor(solved):
    for factor in sampling.shown_factors(solved).values():
        fields = sampling.fields_at(solved, factor.peak.place)
        if factor.peak.place == "oil_bore":
            curves = [sampling.round_outlet(fields, factor)]
        else:
            curves = [sampling.around_fillet(fields, factor), sampling.across_fillet(fields, factor)]
        for _, values in curves:
            assert np.nanmax(values) == pytest.approx(factor.value, rel=0.01)
            assert np.isfinite(values).mean() > 0.9


def test_the_surface_is_closed_and_faces_outward(solved):
    surface = Surface(solved.fields["fillets"])
    a, b, c = (surface.points[surface.faces[:, corner]] for corner in range(3))
    volume = (np.cross(a, b) * c).sum() / 6
    assert volume * 7.85e-6 == pytest.approx(solved.accuracy.fe.models[0].mass, rel=0.02)  # flat faces for curved


def test_paraview_gets_the_whole_throw_with_the_peak_stress(solved, folder):
    mesh, peak = meshio.read(folder / "stress_fillets.vtu"), solved.factors["alpha_B"].peak
    near = np.linalg.norm(mesh.points - np.multiply(peak.point, (-1, 1, -1)), axis=1) < 6
    assert mesh.cells[0].type == "tetra10" and mesh.point_data["bending"].shape[1] == 6
    assert mesh.point_data["bending_von_mises"][near].max() == pytest.approx(peak.averaged_stress, rel=2e-5)
    by_vtk = pyvista.read(folder / "stress_fillets.vtu")
    assert np.array_equal(by_vtk["bending"], mesh.point_data["bending"])
    assert by_vtk.volume * 7.85e-6 == pytest.approx(solved.accuracy.fe.models[0].mass, rel=0.01)


def test_the_view_holds_the_factors_stress(solved):
    plotter = solved.plot("alpha_T", show=False)
    assert plotter.meshes[0]["stress"].max() >= solved.factors["alpha_T"].peak.averaged_stress
    assert plotter.mapper is not None and len(plotter.meshes[1].points) == 4
    with pytest.raises(InputError, match="alpha_B, alpha_T"):
        solved.plot("alpha")


def test_without_opengl_the_view_is_an_error_and_not_a_crash(solved, monkeypatch):
    monkeypatch.setattr(viewer, "_has_opengl", lambda: False)
    with pytest.raises(CrankscfError, match="OpenGL"):
        solved.plot()


def test_format_1_still_opens():
    """Never rewrite these files. The fields are cut down to the elements at α_B's peak."""
    result = Result.load(Path(__file__).parent / "saved" / "format_1.json")
    assert at_peak(result, "alpha_B").von_mises == pytest.approx(result.factors["alpha_B"].peak.stress, rel=1e-4)
    assert "α<sub>B</sub>" in result._repr_html_()


def test_fields_of_another_solve_are_not_read(solved, folder, tmp_path):
    replace(solved, input_hash="0" * 64).save(tmp_path / "result.json", fields=False)
    shutil.copy(folder / "result.fields.npz", tmp_path)
    assert Result.load(tmp_path).fields is None


def test_damaged_or_newer_fields_are_refused(folder, tmp_path):
    shutil.copy(folder / "result.json", tmp_path)
    (tmp_path / "result.fields.npz").write_bytes((folder / "result.fields.npz").read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        Result.load(tmp_path)
    np.savez(tmp_path / "result.fields.npz", index=np.frombuffer(json.dumps({"format": 2}).encode(), dtype=np.uint8))
    with pytest.raises(InputError, match="update crankscf"):
        Result.load(tmp_path)
