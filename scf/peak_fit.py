"""A smooth stress field's highest value, between the nodes too.

An element's strain is linear, so it misses a peak's curvature, and its value at a node is off by a share of that.
Round each triangle near the peak a cubic is fitted instead, such that its own linear part in every neighbouring
triangle is that triangle's stress. A cubic field so comes back exactly.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy.sparse as sp
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from crankscf.arrays import Floats, Ints
from crankscf.fem.surface_stress import triangle_functions

SAMPLES, _WEIGHTS = get_quadrature(RefTri, 4)
"""Where a triangle's stress is wanted."""
_NEAR = 0.96
_MOST_TURN = 0.8
"""The cosine between two triangles' normals, below which a sharp edge lies between them."""
_POWERS = np.array([(i, j) for i, j in product(range(4), repeat=2) if i + j <= 3])
_STEPS = 6
_LATTICE = np.array([(i, j) for i, j in product(range(_STEPS + 1), repeat=2) if i + j <= _STEPS]).T / _STEPS
_DAMPING = 1e-5
"""On the cubic terms, which a patch at a zone's corner may not determine."""


def _linear_part() -> Floats:
    """(3, samples): from the samples to the parts of an orthonormal linear basis."""
    root = np.sqrt(_WEIGHTS / _WEIGHTS.sum())
    return np.linalg.qr(root[:, None] * np.column_stack([np.ones(len(root)), SAMPLES.T]))[0].T * root


_LINEAR_PART = _linear_part()


@dataclass(frozen=True)
class Summit:
    value: float
    point: Floats
    misfit: float
    """The root mean square by which the triangles round it miss the cubic, as a share of the value."""


def summit(points: Floats, triangles: Ints, values: Floats, cuts: tuple[int, ...]) -> Summit:
    """``values`` are (triangles, samples). The field is its own mirror image in the zero planes of ``cuts``."""
    count, nodes, corners = len(triangles), points[triangles], triangles[:, :3]
    for axis in cuts:
        on_plane = nodes[:, :3, axis] == 0
        copied = on_plane.any(axis=1)
        corners = np.concatenate([corners, np.where(on_plane, corners, corners + corners.max() + 1)[copied]])
        nodes = np.concatenate([nodes, nodes[copied] * np.where(np.arange(3) == axis, -1, 1)])
        values = np.concatenate([values, values[copied]])
    highest = values[:count].max(axis=1)
    centres = np.flatnonzero(highest >= _NEAR * highest.max())
    around, counted = _patches(corners, centres)
    normals = np.cross(nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    counted &= np.abs((normals[around] * normals[centres, None]).sum(axis=2)) > _MOST_TURN

    monomials = _monomials(nodes[centres])
    samples = (triangle_functions(SAMPLES)[0] @ nodes)[around]
    rows = (_LINEAR_PART @ monomials(samples) * counted[..., None, None]).reshape(len(centres), -1, len(_POWERS))
    wanted = ((values @ _LINEAR_PART.T)[around] * counted[..., None]).reshape(len(centres), -1, 1)
    damping = np.diag(_DAMPING * (_POWERS.sum(axis=1) > 1))
    fits = np.linalg.solve(rows.swapaxes(1, 2) @ rows + damping, rows.swapaxes(1, 2) @ wanted)

    lattice = triangle_functions(_LATTICE)[0] @ nodes[centres]
    heights = (monomials(lattice[:, None])[:, 0] @ fits)[..., 0]
    best, where = np.unravel_index(heights.argmax(), heights.shape)
    misfit = np.sqrt(((rows[best] @ fits[best] - wanted[best]) ** 2).sum() / counted[best].sum())
    return Summit(float(heights.max()), lattice[best, where], float(misfit / heights.max()))


def _patches(corners: Ints, centres: Ints) -> tuple[Ints, np.ndarray]:
    """For each centre the triangles that share a corner with it, padded to one length; and which are not padding."""
    incidence = sp.csr_array((np.ones(corners.size), corners.ravel(), np.arange(0, corners.size + 1, 3)))
    touching = sp.csr_array(incidence[centres] @ incidence.T)
    sizes = np.diff(touching.indptr)
    counted = np.arange(sizes.max()) < sizes[:, None]
    around = np.zeros(counted.shape, dtype=np.int64)
    around[counted] = touching.indices
    return around, counted


def _monomials(centres: Floats) -> Callable[[Floats], Floats]:
    """From points (centres, k, q, 3) to the cubic's terms, in each centre triangle's own plane and measure."""
    to_local = np.linalg.pinv(centres[:, 1:3] - centres[:, :1])[:, None]
    middle = centres[:, :3].mean(axis=1)[:, None, None]

    def terms(where: Floats) -> Floats:
        local = np.moveaxis((where - middle) @ to_local, -1, 0)
        powers = np.ones(local.shape), local, local * local, local * local * local
        return np.stack([powers[i][0] * powers[j][1] for i, j in _POWERS], axis=-1)

    return terms
