"""Nodal forces for a load spread evenly over a plane section, which the mesh need not follow."""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.fem.elasticity import shape_functions

# With corners sorted so that the first k lie behind the plane: the edges that each triangle of the cut joins.
_TRIANGLES = {
    1: [((0, 1), (0, 2), (0, 3))],
    2: [((0, 2), (0, 3), (1, 3)), ((0, 2), (1, 3), (1, 2))],
    3: [((0, 3), (1, 3), (2, 3))],
}
_GAUSS = (np.ones((3, 3)) + 3 * np.eye(3)) / 6


def section_weights(points: Floats, cells: Ints, normal: Floats, level: float) -> Floats:
    """Each node's share of the area in which the plane normal·p = level cuts the body.

    A plane that is a face of the body counts if the normal points into the body.
    """
    height = points @ normal - level
    height[np.abs(height) < 1e-9 * np.ptp(height)] = 0.0
    behind = (height[cells[:, :4]] <= 0).sum(axis=1)
    weights = np.zeros(len(points))
    for count, triangles in _TRIANGLES.items():
        cut = cells[behind == count]
        order = np.argsort(height[cut[:, :4]], axis=1)
        heights, corners = np.take_along_axis(height[cut[:, :4]], order, axis=1), np.eye(4)[order][:, :, 1:]
        for triangle in triangles:
            low, high = np.array(triangle).T
            share = (heights[:, low] / (heights[:, low] - heights[:, high]))[..., None]
            vertices = corners[:, low] + share * (corners[:, high] - corners[:, low])
            for rule in _GAUSS:
                values, slopes = shape_functions((rule @ vertices).T)
                jacobian = np.einsum("eni,nke->eik", points[cut], slopes)
                sides = jacobian @ (vertices[:, 1:] - vertices[:, :1]).transpose(0, 2, 1)
                area = np.abs(np.cross(sides[..., 0], sides[..., 1]) @ normal) / 6
                np.add.at(weights, cut.T, values * area)
    return weights
