"""Scenes to JPEG pictures: by PyVista in a child process, since VTK may abort without OpenGL, or else by Matplotlib."""

from __future__ import annotations

import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from crankscf.errors import NoResultError
from crankscf.process import Worker
from crankscf.report.scenes import FACE_KINDS, HEIGHT, QUARTERS, RIM, WIDTH, Scene

BANDS = ("#3f51b5", "#3d82e0", "#35b3e8", "#2bd5c0", "#55e57d", "#a6ea4a", "#e6dc38", "#fdb030", "#f5701c", "#d1230f")
"""Equal steps from no stress to the peak."""
ABOVE = "#e040fb"
_STEEL, _EDGE = "#dde3ea", "#26323f"
_KINDS = [_STEEL, *FACE_KINDS.values()]
_MODELLED = {"ambient": 0.42, "diffuse": 0.6}
"""Stronger light and shade, for a picture that has neither lines nor a scale."""
TOP = 1.001
"""The end of the scale over the peak, which must not fall off it by rounding."""
_SECONDS = 120

_log = logging.getLogger(__name__)


def draw(scenes: Sequence[Scene]) -> tuple[list[bytes], str]:
    """The pictures, and the name of the package that drew them."""
    if os.environ.get("CRANKSCF_PICTURES") != "plain" and (pictures := in_child(scenes)) is not None:
        return pictures, "pyvista"
    return [_plain(scene) for scene in scenes], "matplotlib"


def in_child(scenes: Sequence[Scene]) -> list[bytes] | None:
    """None if PyVista cannot draw on this machine."""
    try:
        with Worker("PyVista") as worker:
            return worker.call(_pictures_by_pyvista, list(scenes), seconds=_SECONDS)
    except NoResultError as error:
        _log.info("PyVista could not draw: %s", error)
        return None


def _pictures_by_pyvista(scenes: list[Scene]) -> list[bytes]:
    """The child's side."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # an abort is expected here, and must leave no core file
    import pyvista

    plotter: Any = pyvista.Plotter(off_screen=True, window_size=[2 * WIDTH, 2 * HEIGHT], lighting="none")
    plotter.disable_anti_aliasing()  # the picture is halved instead, which every OpenGL can do
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    plotter.add_light(pyvista.Light(position=(-0.3, 0.45, 1.0), light_type="camera light"))
    return [_with_pyvista(plotter, scene) for scene in scenes]


def poly_data(points: Any, faces: Any) -> Any:
    """PyVista's surface of 6-node faces."""
    import pyvista

    return pyvista.PolyData.from_regular_faces(points, faces[:, QUARTERS].reshape(-1, 3))


def _with_pyvista(plotter: Any, scene: Scene) -> bytes:
    import pyvista

    plotter.clear_actors()
    surface = poly_data(scene.points, scene.faces)
    light = {"ambient": 0.68, "diffuse": 0.35, "specular": 0.0, "render": False}
    if scene.kinds is not None:
        surface.cell_data["kind"] = np.repeat(scene.kinds, len(QUARTERS))
        palette = {"cmap": _KINDS, "n_colors": len(_KINDS), "clim": (-0.5, len(_KINDS) - 0.5), "show_scalar_bar": False}
        plotter.add_mesh(
            surface, scalars="kind", smooth_shading=True, split_sharp_edges=True, **palette, **light | _MODELLED
        )
    elif scene.values is None:
        plotter.add_mesh(surface, color=_STEEL, **light)
        rims = np.column_stack([np.full(len(scene.faces), 7), scene.faces[:, [*RIM, 0]]])
        lines = pyvista.PolyData(scene.points + np.array([0, 0, 0.004 * scene.half_height]), lines=rims.ravel())
        plotter.add_mesh(lines, color=_EDGE, line_width=2, lighting=False, render=False)
    else:
        surface["share"] = scene.values
        scale = {"cmap": list(BANDS), "n_colors": len(BANDS), "clim": (0.0, TOP), "above_color": ABOVE}
        shading = {"smooth_shading": True, "split_sharp_edges": True}
        plotter.add_mesh(surface, scalars="share", show_scalar_bar=False, **scale, **shading, **light)
    depth = float(np.abs(scene.points[:, 2]).max()) + scene.half_height
    plotter.camera_position = [(0, 0, 2 * depth), (0, 0, 0), (0, 1, 0)]
    plotter.camera.parallel_scale, plotter.camera.clipping_range = scene.half_height, (depth, 3 * depth)
    plotter.render()
    pixels = plotter.screenshot(return_img=True)
    if pixels.shape[:2] != (2 * HEIGHT, 2 * WIDTH) or not np.ptp(pixels[::8, ::8]):
        raise RuntimeError("OpenGL gave a blank or cropped picture")
    return _jpeg(pixels)


def _plain(scene: Scene) -> bytes:
    """Flat faces, painted from the back to the front."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba_array
    from matplotlib.figure import Figure

    if scene.kinds is not None:
        outlines = triangles = scene.faces[:, QUARTERS].reshape(-1, 3)
        colours = to_rgba_array(_KINDS)[np.repeat(scene.kinds, len(QUARTERS)), :3]
    elif scene.values is None:
        outlines, triangles = scene.faces[:, RIM], scene.faces[:, :3]
        colours = to_rgba_array(_STEEL)[:, :3]
    else:
        outlines = triangles = scene.faces[:, QUARTERS].reshape(-1, 3)
        bands = (scene.values[triangles].mean(axis=1) / TOP * len(BANDS)).astype(int).clip(0, len(BANDS))
        colours = to_rgba_array([*BANDS, ABOVE])[bands, :3]
    corners = scene.points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lit = (normals @ (-0.26, 0.4, 0.88) / np.linalg.norm(normals, axis=1)).clip(0, 1)
    order = np.argsort(corners[..., 2].mean(axis=1))
    colours = (colours * (0.66 + 0.34 * lit[:, None]))[order]
    figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=200, facecolor="white")
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1))
    edges = _EDGE if scene.values is None and scene.kinds is None else colours
    polygons: Any = scene.points[outlines[order], :2]
    axes.add_collection(PolyCollection(polygons, facecolors=colours, edgecolors=edges, linewidths=0.45), autolim=False)
    half_width = scene.half_height * WIDTH / HEIGHT
    axes.set(xlim=(-half_width, half_width), ylim=(-scene.half_height, scene.half_height))
    axes.set_axis_off()
    canvas.draw()
    return _jpeg(np.asarray(canvas.buffer_rgba()))


def _jpeg(pixels: Any) -> bytes:
    from PIL import Image

    buffer = io.BytesIO()
    Image.fromarray(pixels).convert("RGB").reduce(2).save(buffer, "JPEG", quality=86, subsampling=0)
    return buffer.getvalue()
