"""The 3-D view of a result."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from crankscf.errors import CrankscfError, InputError
from crankscf.report.render import ABOVE, BANDS, TOP, in_child, poly_data
from crankscf.report.sampling import fields_at, measure_of, shown_factors
from crankscf.report.scenes import Scene, Stage, mirror_images
from crankscf.results.records import Record
from crankscf.texts import term


def view(result: Record, name: str | None, show: bool) -> Any:
    factors = shown_factors(result)
    if not factors:
        raise InputError('this result has no finite-element model to show; use the method "fe"')
    if name is not None and name not in tuple(factors):
        raise InputError(f"factor = {name!r} must be one of {', '.join(factors)}")
    factor = factors[name or next(iter(factors))]
    peak, fields = factor.peak, fields_at(result, factor.peak.place)
    if show and not _has_opengl():
        raise CrankscfError("the 3-D view needs OpenGL, which this machine lacks; result.report(path) works without")
    import pyvista

    stage, measure = Stage(fields), measure_of(fields, factor)
    nodes, faces = np.unique(stage.faces, return_inverse=True)
    surface = poly_data(stage.points[nodes], faces.reshape(-1, 6))
    surface["stress"] = stage.values(peak.load_case, measure)[nodes]
    plotter: Any = pyvista.Plotter()
    plotter.add_mesh(
        surface,
        scalars="stress",
        cmap=list(BANDS),
        n_colors=len(BANDS),
        clim=(0.0, TOP * peak.stress),
        above_color=ABOVE,
        ambient=0.3,
        scalar_bar_args={"title": f"{peak.load_case}, MPa under the unit load\n", "fmt": "%.3g", "above_label": ""},
    )
    plotter.add_points(
        np.array(mirror_images(peak, fields.cuts)), color="black", point_size=14, render_points_as_spheres=True
    )
    plotter.add_text(f"{factor.name} = {factor.value:.3f} at the {term(peak.place)}", font_size=11)
    plotter.view_vector((0.45, -0.35, 0.8), viewup=(0, 1, 0), render=False)
    if not show:
        return plotter
    return plotter.show()


@cache
def _has_opengl() -> bool:
    """Tried in a child process, since VTK would take the user's session down with it."""
    triangle = np.array([(0, 0, 0), (2, 0, 0), (0, 2, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], dtype=float)
    return in_child([Scene(triangle, np.arange(6)[None], 2.0)]) is not None
