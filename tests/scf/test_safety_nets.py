"""What guards a solve against rare throws and against its libraries. Ordinary throws pass without any of it."""

import gc
import threading
import weakref
from dataclasses import replace

import numpy as np
import pytest

from crankscf.fem import multigrid
from crankscf.fem.stress import largest_principal
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions


def test_a_peak_on_the_far_side_is_read_on_elements_of_the_rules_size():
    """The rule asks for fine elements within ±90° only. This pin's wall is thinnest, and torsion peaks, at 180°."""
    pin = Shaft(100.0, 20.0, bore=24.0, bore_offset=18.0)
    throw = Throw(170.0, 360.0, 90.0, pin, Shaft(100.0, 18.0), Web(90.0, 170.0), semi_built=True)
    solved = solve_throw(throw, FeOptions())
    peak = next(factor.peak for factor in solved.summary.factors if factor.name == "alpha_T")
    assert abs(peak.around) > 150
    assert "peak_beyond_90" in [note.key for note in solved.summary.notes]
    fields = solved.fields["fillets"]
    triangles = fields.points[fields.zones["pin_fillet", 1]]
    distances = np.linalg.norm(triangles - peak.point, axis=2).min(axis=1)
    at_peak = triangles[distances == distances.min(), :3]
    longest = np.linalg.norm(at_peak - np.roll(at_peak, 1, axis=1), axis=2).max()
    assert longest <= np.sqrt(2) * pin.fillet_radius / 4  # the diagonal of a square of R/4


def test_stress_deep_in_an_oil_bore_that_passes_the_outlets_is_named(small):
    """A slanting bore leaves a sharp edge where it breaks into a wide lightening bore."""
    bore = OilBore(16.0, 90.0, 5.0, inclination=40.0, depth=50.0)
    throw = replace(small, bearing_span=440.0, pin_length=170.0, pin=Shaft(100.0, 16.0, bore=80.0), oil_bore=bore)
    solved = solve_throw(throw, FeOptions(fillets=False))
    (note,) = [note for note in solved.summary.notes if note.key == "deep_bore_stress"]
    fields = solved.fields["oil_bore"]
    on_inner_wall = np.abs(np.hypot(fields.points[:, 1] - throw.crank_radius, fields.points[:, 2]) - 40) < 1
    inside = largest_principal(fields.stress["torsion"][on_inner_wall & (np.abs(fields.points[:, 0]) < 60)]).max()
    outlet = next(factor.peak.stress for factor in solved.summary.factors if factor.name == "gamma_T")
    assert note.values["ratio"] == pytest.approx(inside / outlet, abs=0.01)


def test_a_solve_frees_each_factorisation_in_the_thread_that_made_it(small, monkeypatch):
    """In any other thread SciPy keeps its memory, and a sweep's workers grow by tens of megabytes a solve."""
    made_in, freed_in = [], {}

    class Watched:
        def __init__(self, *arguments, factorise=multigrid.splu, **options):
            self.solve = factorise(*arguments, **options).solve
            made_in.append(threading.get_ident())
            weakref.finalize(self, lambda number: freed_in.update({number: threading.get_ident()}), len(made_in))

    monkeypatch.setattr(multigrid, "splu", Watched)
    gc.disable()  # The collector would free them in whichever thread it happened to run.
    try:
        solved = solve_throw(replace(small, semi_built=True), FeOptions(threads=2))
    finally:
        gc.enable()
    assert solved.fields and made_in and freed_in == dict(enumerate(made_in, 1))


def test_a_narrow_peak_beside_a_journals_outlet_is_found_on_the_far_side():
    """The long elements there read it 6 % low, and so under the broad peak on the near side."""
    bore = OilBore(13.3, 270.0, 0.0, inclination=-33.0, axial_offset=45.0)
    throw = Throw(96.3, 394.1, 113.1, Shaft(145.0, 16.0), Shaft(149.2, 12.1), Web(73.3, 212.7), oil_bore=bore)
    summary = solve_throw(throw, FeOptions(oil_bore=False, journal_outlets=False)).summary
    factor = max((f for f in summary.factors if f.name == "beta_T"), key=lambda f: f.value)
    assert abs(factor.peak.around) > 170
    assert factor.peak.stress * (1 + factor.error_percent / 100) > factor.peak.averaged_stress
