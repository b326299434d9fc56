"""The 3-D view of a result."""

from __future__ import annotations

import sys
from functools import cache
from typing import Any

import numpy as np

from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.process import Worker
from crankscf.results.records import Record
from crankscf.stage5_show.render import ABOVE, BANDS, QUARTERS, TOP
from crankscf.stage5_show.sampling import fields_at, measure_of, shown_factors
from crankscf.stage5_show.scenes import Stage, mirror_images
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
    flat: Any = stage.faces[:, QUARTERS].reshape(-1, 3)
    surface = pyvista.PolyData.from_regular_faces(stage.points, flat)
    surface["stress"] = stage.values(peak.load_case, measure)
    plotter: Any = pyvista.Plotter()
    plotter.add_mesh(
        surface,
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
    if not show:
        return plotter
    return plotter.show()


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
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # an abort is expected here, and must leave no core file
    import pyvista

    plotter: Any = pyvista.Plotter(off_screen=True, window_size=[100, 100])
    plotter.add_mesh(pyvista.Sphere())
    return bool(np.ptp(plotter.screenshot(return_img=True)))
