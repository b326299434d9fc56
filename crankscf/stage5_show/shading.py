"""A scene, and how it is coloured and lit to give a picture."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageFilter

from crankscf.arrays import Floats, Ints
from crankscf.stage5_show.blocks import Figure, Key, Mark, Scale, embedded
from crankscf.stage5_show.raster import LIGHT_BITS, VALUE_BITS, rasterise

WIDTH, HEIGHT = 880, 660
BANDS = ("#3f51b5", "#3d82e0", "#35b3e8", "#2bd5c0", "#55e57d", "#a6ea4a", "#e6dc38", "#fdb030", "#f5701c", "#d1230f")
"""Equal steps from no stress to the peak."""
ABOVE = "#e040fb"
TOP = 1.001
"""The end of the scale over the peak, which must not fall off it by rounding."""
FACE_KINDS = {
    "pin": "#9cc3ee",
    "journal": "#a9dcb4",
    "pin_fillet": "#1257c4",
    "journal_fillet": "#0f8a3c",
    "outlet": "#e2541b",
}
QUARTERS = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)])
"""The four flat triangles that stand for a curved one."""
_STEEL, _EDGE = "#dde3ea", "#26323f"
_LAMP = np.array([-0.3, 0.45, 1.0]) / np.hypot(np.hypot(0.3, 0.45), 1.0)
_COLOUR_BITS, _SHADE_BITS = 4, 6
_PER_COLOUR = 2 ** (VALUE_BITS - _COLOUR_BITS)


@dataclass(frozen=True)
class Scene:
    points: Floats
    """In the camera's own axes."""
    faces: Ints
    """(k, 6)."""
    half_height: float
    values: Floats | None = None
    """At the points, as shares of the colour scale's top. Without them the mesh is shown."""
    marks: tuple[Mark, ...] = ()
    kinds: Ints | None = None
    """In place of values: for each face, which of ``FACE_KINDS`` it is, counted from 1; else 0."""


def paint(scene: Scene, caption: str, keys: Sequence[Key] = (), scale: Scale | None = None) -> Figure:
    """As JPEG. The page sets the marks and the ruler over it."""
    buffer = io.BytesIO()
    pixels = _pixels(scene)
    image = Image.frombuffer("RGBX", pixels.shape[::-1], pixels, "raw", "RGBX", 0, 1)
    # Either step smooths the edges. Only lines need the finer drawing, which takes three times as long.
    image = image.reduce(2) if image.width > WIDTH else image.convert("RGB").filter(ImageFilter.SMOOTH)
    image.save(buffer, "JPEG", quality=86, subsampling=0)
    return Figure(embedded(buffer.getvalue(), "jpeg"), caption, keys, scale, scene.marks, _ruler(scene))


def _ruler(scene: Scene) -> tuple[float, str]:
    """A round length of at most a fifth of the picture's width."""
    width = 2 * scene.half_height * WIDTH / HEIGHT
    decade = 10 ** math.floor(math.log10(width / 5))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= width / 5 * 1.0001)
    return length / width, f"{length:g} mm"


def _pixels(scene: Scene) -> Any:
    if scene.kinds is not None:
        # Stronger light and shade, for a picture that has neither lines nor a scale.
        return _coloured(
            _rasterised(scene, (scene.kinds[:, None] + 0.5) * _PER_COLOUR), [_STEEL, *FACE_KINDS.values()], 0.42
        )
    if scene.values is not None:
        bands = (scene.values[scene.faces] / TOP * len(BANDS)).clip(0, 2**_COLOUR_BITS - 1)
        return _coloured(_rasterised(scene, bands * _PER_COLOUR), [*BANDS, ABOVE], 0.68)
    # Each face has its number for a value, so that the mesh's lines lie wherever that changes.
    raster = _rasterised(scene, np.arange(len(scene.faces))[:, None] % (2**VALUE_BITS - 1) + 1.0)
    faces, pixels = raster >> LIGHT_BITS, _coloured(raster, [_STEEL], 0.68)
    line = np.zeros(faces.shape, dtype=bool)
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        changes = faces[one] != faces[other]
        line[one] |= changes
        line[other] |= changes
    pixels[line] = _packed(np.array(ImageColor.getrgb(_EDGE)))
    return pixels


def _rasterised(scene: Scene, values: Floats) -> Any:
    """``values`` are (faces, 6), or (faces, 1)."""
    width, height = (size * (2 if scene.values is None else 1) for size in (WIDTH, HEIGHT))
    nodes, scale = scene.points[scene.faces], height / 2 / scene.half_height
    on_screen = nodes * (scale, -scale, scale) + (width / 2, height / 2, 0)
    values = np.broadcast_to(values, scene.faces.shape)[:, QUARTERS].reshape(-1, 3)
    light = (_normals(nodes) @ _LAMP).clip(0, 1)[:, QUARTERS].reshape(-1, 3)
    return rasterise(on_screen[:, QUARTERS].reshape(-1, 3, 3), values, light, width, height)


def _normals(nodes: Floats) -> Floats:
    """(faces, 6, 3): each curved face's own, so that a smooth surface is lit smoothly and an edge stays sharp."""
    corners, ahead, behind = nodes[:, :3], nodes[:, 3:], nodes[:, [5, 3, 4]]
    at_corners = np.cross(
        4 * ahead - 3 * corners - corners[:, [1, 2, 0]], 4 * behind - 3 * corners - corners[:, [2, 0, 1]]
    )
    normals = np.concatenate([at_corners, at_corners + at_corners[:, [1, 2, 0]]], axis=1)
    return normals / np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-300)


def _coloured(raster: Any, colours: list[str], ambient: float) -> Any:
    """The last colour also stands for all above it."""
    rows = np.array([ImageColor.getrgb(colour) for colour in colours + colours[-1:] * (2**_COLOUR_BITS - len(colours))])
    table = _packed((rows[:, None] * np.linspace(ambient, 1.03, 2**_SHADE_BITS)[:, None]).clip(0, 255)).ravel()
    index = raster >> (32 - _COLOUR_BITS) << _SHADE_BITS
    index |= (raster >> (LIGHT_BITS - _SHADE_BITS)) & (2**_SHADE_BITS - 1)
    pixels = table.take(index)
    pixels[raster == 0] = 0xFFFFFFFF
    return pixels


def _packed(rgb: Any) -> Any:
    return np.ascontiguousarray(np.insert(rgb, 3, 255, axis=-1), dtype=np.uint8).view(np.uint32)[..., 0]
