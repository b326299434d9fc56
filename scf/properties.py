"""A throw's mass, inertia and torsional stiffness, from the mesh and the torsion solve that give its factors."""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.mass import DENSITY
from crankscf.geometry.mesh.types import Mesh
from crankscf.geometry.throw import Throw, WebNumber
from crankscf.loadcases.unit_loads import MOMENT, Response
from crankscf.scf.summary import Properties, WebMass

_FACES = np.array([(0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6)])
"""A cell's four 6-node triangles, each with its normal outward."""


def throw_properties(throw: Throw, mesh: Mesh, torsion: Response) -> Properties:
    """Integrals over the volume are taken over its surface, where a web's faces need not follow the elements."""
    assert torsion.twists is not None
    (x, y, z), area = _surface(mesh)
    weight = DENSITY * area * (2 if 2 in mesh.cuts else 1)

    def web(number: WebNumber) -> WebMass:
        sign, inner = 1 if number == 1 else -1, throw.pin_length / 2
        side = 1 if 0 in mesh.cuts else sign
        depth = np.clip(side * x - inner, 0.0, throw.web_at(number).thickness)
        parts = side * depth * weight
        along, up, across = (float(parts @ arm / parts.sum()) for arm in (inner + depth / 2, y, z))
        return WebMass(number, float(parts.sum()), (sign * along, up, 0.0 if 2 in mesh.cuts else across))

    whole = x * weight * (2 if 0 in mesh.cuts else 1)
    free, in_line = (MOMENT / 1e3 / twist for twist in torsion.twists)
    return Properties(float(whole.sum()), float(whole @ (y**2 + z**2)) / 1e6, free, in_line, (web(1), web(2)))


def _surface(mesh: Mesh) -> tuple[Floats, Floats]:
    """Quadrature points (3, n), and the area that each stands for as seen from +x.

    An inner face with all its edges on the surface is taken twice, in opposite senses, and so cancels.
    """
    on_skin = np.zeros(len(mesh.points), dtype=bool)
    on_skin[mesh.skin] = True
    faces = mesh.cells[on_skin[mesh.cells[:, 4:]].sum(axis=1) >= 3][:, _FACES].reshape(-1, 6)
    nodes = mesh.points[faces[on_skin[faces[:, 3:]].all(axis=1)]].transpose(2, 0, 1)
    # Gauss's three points each way, on a square that is pinched to the triangle.
    at, weights = np.polynomial.legendre.leggauss(3)
    u = np.repeat((at + 1) / 2, 3)
    v = np.tile((at + 1) / 2, 3) * (1 - u)
    w, zero = 1 - u - v, np.zeros(9)
    shapes = np.array([w * (2 * w - 1), u * (2 * u - 1), v * (2 * v - 1), 4 * w * u, 4 * u * v, 4 * v * w])
    by_u = nodes[1:] @ np.array([1 - 4 * w, 4 * u - 1, zero, 4 * (w - u), 4 * v, -4 * v])
    by_v = nodes[1:] @ np.array([1 - 4 * w, zero, 4 * v - 1, -4 * u, 4 * u, 4 * (w - v)])
    area = (by_u[0] * by_v[1] - by_u[1] * by_v[0]) * np.outer(weights, weights).ravel() * (1 - u) / 4
    return (nodes @ shapes).reshape(3, -1), area.ravel()
