"""Stress at the nodes, and the measures that the rule takes of it.

A stress is (..., 6) in the order xx, yy, zz, xy, yz, xz. Here it is never projected onto the free surface, so the
criterion that tests for a free surface can fail.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from skfem import ElementTetP2

from crankscf.arrays import Floats, Ints
from crankscf.fem.elasticity import STEEL, Material, derivatives, jacobian_cofactors, reference_slopes

PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
_BATCH = 1024
_IN_SQUARE = np.array([1.0, 1.0, 1.0, 2.0, 2.0, 2.0])
_SLOPES = reference_slopes(ElementTetP2.doflocs.T)


def element_stress(points: Floats, cells: Ints, displacements: Floats, material: Material = STEEL) -> Floats:
    """(loads, cells, 10, 6): each element's own stress at its nodes, from displacements (loads, nodes, 3)."""
    inverse, determinant = jacobian_cofactors(points, cells, _SLOPES)
    inverse /= determinant
    stress = np.empty((len(displacements), 6, 10, len(cells)))
    for out, displacement in zip(stress, displacements, strict=True):
        gradient = np.einsum("kine,kjne->ijne", derivatives(displacement, cells, _SLOPES), inverse)
        for component, (i, j) in enumerate(PAIRS):
            out[component] = material.shear * (gradient[i, j] + gradient[j, i])
        out[:3] += material.lame * np.trace(gradient)
    return stress.transpose(0, 3, 2, 1)


@dataclass(frozen=True)
class Averaged:
    stress: Floats
    """(loads, nodes, 6): the plain average over the cells at each node."""
    roughness: Floats
    """(loads,): the mean square by which the cells' own stress departs from it, over the stress's mean square."""


def averaged_stress(points: Floats, cells: Ints, displacements: Floats, material: Material = STEEL) -> Averaged:
    total = np.zeros((len(displacements), 7, len(points)))
    for start in range(0, len(cells), _BATCH):
        batch = cells[start : start + _BATCH]
        own = element_stress(points, batch, displacements, material).transpose(0, 3, 2, 1).reshape(len(total), 6, -1)
        where = batch.T.astype(np.intp).ravel()
        for sums, stress in zip(total, own, strict=True):
            for out, values in zip(sums, (*stress, _IN_SQUARE @ stress**2), strict=True):
                np.add.at(out, where, values)
    total /= np.bincount(cells.ravel(), minlength=len(points))
    volumes = np.abs(np.linalg.det(points[cells[:, 1:4]] - points[cells[:, :1]]))
    weights = np.bincount(cells.ravel(), np.repeat(volumes, 10), len(points))
    smooth = _IN_SQUARE @ total[:, :6] ** 2 @ weights
    return Averaged(total[:, :6].transpose(0, 2, 1), total[:, 6] @ weights / smooth - 1)


def tensor(stress: Floats) -> Floats:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def principal(stress: Floats) -> Floats:
    """(..., 3), from the smallest to the largest."""
    return np.linalg.eigvalsh(tensor(stress))


def von_mises(stress: Floats) -> Floats:
    normal = stress[..., :3] - stress[..., [1, 2, 0]]
    return np.sqrt((normal**2).sum(axis=-1) / 2 + 3 * (stress[..., 3:] ** 2).sum(axis=-1))


def equivalent_shear(stress: Floats) -> Floats:
    """(σ1 − σ3)/2 (Appendix 1, 3.1.1)."""
    return np.ptp(principal(stress), axis=-1) / 2


def largest_principal(stress: Floats) -> Floats:
    """The largest absolute principal stress (Appendix 4, 3.1)."""
    return np.abs(principal(stress)).max(axis=-1)


def mirror_signs(axis: int, parity: int) -> Floats:
    """(6,): what a stress is multiplied by at its mirror point, in a symmetric (+1) or antisymmetric (-1) field."""
    return parity * np.array([-1.0 if (i == axis) != (j == axis) else 1.0 for i, j in PAIRS])
