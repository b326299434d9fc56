"""Stress in a free surface, from the motion of that surface alone.

An element's stress normal to the surface is its least accurate part, and spoils the rest through Poisson's ratio.
The two strains in the surface need no derivative into the depth, and plane stress gives the rest exactly.
"""

from __future__ import annotations

import numpy as np
from skfem import ElementTriP2

from crankscf.arrays import Floats, Ints
from crankscf.fem.elasticity import STEEL, Material
from crankscf.fem.stress import PAIRS


def triangle_functions(where: Floats) -> tuple[Floats, Floats]:
    """Values (q, 6) and gradients (q, 2, 6) at points (2, q) of the reference triangle."""
    values, gradients = zip(*(ElementTriP2().lbasis(where, node) for node in range(6)), strict=True)
    return np.array(values).T, np.array(gradients).T


def surface_stress(
    points: Floats, triangles: Ints, displacement: Floats, where: Floats, material: Material = STEEL
) -> Floats:
    """(triangles, q, 6) at points (2, q) of each 6-node triangle."""
    slopes = triangle_functions(where)[1]
    tangents, moved = (slopes @ values[triangles][:, None] for values in (points, displacement))
    dual = np.linalg.solve(tangents @ tangents.swapaxes(2, 3), tangents)
    in_plane = dual.swapaxes(2, 3) @ tangents
    gradient = dual.swapaxes(2, 3) @ moved @ in_plane
    swelling = np.trace(gradient, axis1=2, axis2=3)[..., None, None] * material.poisson / (1 - material.poisson)
    stress = material.shear * (gradient + gradient.swapaxes(2, 3) + 2 * swelling * in_plane)
    return np.stack([stress[..., i, j] for i, j in PAIRS], axis=-1)
