"""The 3-D view of a result."""

from __future__ import annotations

import sys
from functools import cache
from typing import Any

import numpy as np
import pyvista

from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.process import Worker
from crankscf.results.records import Record
from crankscf.stage5_show.sampling import fields_at, measure_of, shown_factors
from crankscf.stage5_show.scenes import Surface, mirror_images
from crankscf.stage5_show.shading import ABOVE, BANDS, QUARTERS, TOP
from crankscf.texts import term

if sys.platform != "win32":
    import resource


def view(result: Record, name: str | None, show: bool) -> Any:
    """The stress that gives the named factor, or the first. Unless it is shown, PyVista's plotter is returned."""
    factors = shown_factors(result)
    if not factors:
        raise InputError('this result has no finite-element model to show; use the method "fe"', key="method")
    if name is not None and name not in tuple(factors):
        raise InputError.about("factor", f"= {name!r} must be one of {', '.join(factors)}", choices=tuple(factors))
    factor = factors[name or next(iter(factors))]
    peak, fields = factor.peak, fields_at(result, factor.peak.place)
    if show and not _has_opengl():
        raise CrankscfError("the 3-D view needs OpenGL, which this machine lacks; result.report(path) works without")
    surface, measure = Surface(fields), measure_of(fields, factor)
    flat: Any = surface.faces[:, QUARTERS].reshape(-1, 3)
    mesh = pyvista.PolyData.from_regular_faces(surface.points, flat)
    mesh["stress"] = surface.values(peak.load_case, measure)
    plotter: Any = pyvista.Plotter()
    plotter.add_mesh(
        mesh,
        scalars="stress",
        cmap=list(BANDS),
        n_colors=len(BANDS),
        clim=(0.0, TOP * peak.top),
        above_color=ABOVE,
        ambient=0.3,
        scalar_bar_args={"title": f"{peak.load_case}, MPa under the unit load\n", "fmt": "%.3g", "above_label": ""},
    )
    plotter.add_points(
        np.array(mirror_images(peak, fields.cuts)), color="black", point_size=14, render_points_as_spheres=True
    )
    plotter.add_text(f"{factor.name} = {factor.value:.3f} at the {term(peak.place)}", font_size=11)
    plotter.view_vector((0.45, -0.35, 0.8), viewup=(0, 1, 0), render=False)
    return plotter.show() if show else plotter


@cache
def _has_opengl() -> bool:
    """Tried in a child process, since VTK would take the user's session down with it."""
    try:
        with Worker("PyVista") as worker:
            return worker.call(_draws, seconds=120)
    except NoResultError:
        return False


def _draws() -> bool:
    if sys.platform != "win32":
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # an abort is expected here, and must leave no core file
    plotter: Any = pyvista.Plotter(off_screen=True, window_size=[100, 100])
    plotter.add_mesh(pyvista.Sphere())
    return bool(np.ptp(plotter.screenshot(return_img=True)))
