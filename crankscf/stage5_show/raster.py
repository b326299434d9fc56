"""Triangles to pixels, each pixel taking the nearest one. It needs no OpenGL, and looks the same on every machine."""

from __future__ import annotations

from typing import Any

import numpy as np

from crankscf.arrays import Floats

VALUE_BITS, LIGHT_BITS = 18, 14
_DEPTH_BITS = 30
_SHIFTS = np.array([VALUE_BITS + LIGHT_BITS, LIGHT_BITS, 0])
_TOPS = np.array([2**_DEPTH_BITS, 2**VALUE_BITS, 2**LIGHT_BITS]) - 1
_BATCH = 1500


def rasterise(corners: Floats, values: Floats, light: Floats, width: int, height: int) -> Any:
    """(height, width) of 32 bits: the value, then the light. A pixel that no triangle covers is 0.

    ``corners`` are (triangles, 3, 3): column, row, and height toward the viewer. ``values`` (triangles, 3) count in
    units of their last bit, and ``light`` runs from 0 to 1. Both are linear over a triangle.
    """
    # Depth, value and light share one integer, with the depth on top. The largest at a pixel is then the nearest.
    pixels = np.zeros(width * height, dtype=np.int64)
    depth = corners[..., 2] - corners[..., 2].min(initial=0.0)
    fields = np.stack([depth * _TOPS[0] / (depth.max(initial=0.0) or 1.0), values, 1 + light * (_TOPS[2] - 1)], axis=-1)
    vertices = np.concatenate([corners[..., :2] - 0.5, fields.clip(0, _TOPS)], axis=-1)
    vertices = np.take_along_axis(vertices, np.argsort(vertices[..., 1], axis=1)[..., None], axis=1)
    for start in range(0, len(vertices), _BATCH):
        _fill(pixels, *_spans(vertices[start : start + _BATCH], height), width)
    return pixels.astype(np.uint32).reshape(height, width)


def _spans(vertices: Floats, height: int) -> tuple[Any, Floats, Floats]:
    """For each row that a triangle crosses: the row, and (5, spans) where it meets the two sides."""
    rows = np.ceil(vertices[..., 1]).clip(0, height).astype(np.intp)
    # Above its middle vertex a triangle lies between the sides 02 and 01, and below it between 02 and 12.
    counts, first = np.diff(rows, axis=1).ravel(), rows[:, :2].ravel()
    row = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())

    def side(starts: list[int], ends: list[int]) -> Floats:
        start, end = (vertices[:, which].reshape(-1, 5).T for which in (starts, ends))
        slope = (end - start) / np.maximum(end[1] - start[1], 1e-9)
        return np.repeat(start, counts, axis=1) + np.repeat(slope, counts, axis=1) * (row - np.repeat(start[1], counts))

    return row, side([0, 0], [2, 2]), side([0, 1], [1, 2])


def _fill(pixels: Any, row: Any, one: Floats, other: Floats, width: int) -> None:
    first, last = (np.ceil(end(one[0], other[0])).clip(0, width).astype(np.intp) for end in (np.minimum, np.maximum))
    seen = np.flatnonzero(last > first)
    row, first, counts, one, other = row[seen], first[seen], (last - first)[seen], one[:, seen], other[:, seen]
    slope = (other[2:] - one[2:]) / (other[0] - one[0])
    start = (one[2:] + slope * (first - one[0]) + 0.25).clip(0, _TOPS[:, None])
    # A step is cut toward zero, so that no field runs over into the next.
    start, step = ((part.astype(np.int64) << _SHIFTS[:, None]).sum(axis=0) for part in (start, slope * (counts > 1)))
    before, index = np.cumsum(counts) - counts, np.arange(counts.sum())
    keys = np.repeat(step, counts)
    keys *= index
    keys += np.repeat(start - step * before, counts)
    index += np.repeat(row * width + first - before, counts)
    np.maximum.at(pixels, index, keys)
