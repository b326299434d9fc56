"""A body's mesh, made in this process. Call it through ``retry``, which guards against gmsh's crashes."""

from __future__ import annotations

import gmsh
import numpy as np

from crankscf.arrays import Mask
from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.mesh.corners import inner_corners
from crankscf.geometry.mesh.interior import fill_core
from crankscf.geometry.mesh.layers import grow_layers, on_cut
from crankscf.geometry.mesh.second_order import check_elements, curve
from crankscf.geometry.mesh.surface import Surface, mesh_surface
from crankscf.geometry.mesh.types import Body, Mesh, Zone
from crankscf.geometry.notches import Notch, Outlet
from crankscf.geometry.session import start_gmsh


def make_mesh(body: Body, attempt: Attempt) -> Mesh:
    start_gmsh()
    body.build(attempt)
    solids = gmsh.model.getEntities(3)
    if len(solids) != 1:
        raise NoResultError(f"the geometry came out as {len(solids)} solids")
    exact_volume = gmsh.model.occ.getMass(*solids[0])
    notches, size = body.notches, body.size_field()
    surface = mesh_surface(notches, size, attempt)
    layers = grow_layers(surface, notches, body.cuts)
    points, cells, triangles = curve(*fill_core(surface, layers, body.cuts, size, attempt), surface, layers)
    for axis in body.cuts:
        points[on_cut(points, axis), axis] = 0.0
    least_jacobian, volume = check_elements(points, cells)
    if abs(volume / exact_volume - 1) > 2e-3:
        raise NoResultError(f"the mesh's volume differs from the solid's by {volume / exact_volume - 1:.2%}")
    # A plane of symmetry that shows layers has been meshed anew.
    free = ~(points[surface.triangles[:, :3]][..., list(body.cuts)] == 0).all(axis=1).any(axis=1)
    corners = inner_corners(points, cells, triangles[free], surface.face[free])
    used = np.flatnonzero(np.bincount(cells.ravel()))
    number = np.full(len(points), -1, dtype=np.int32)
    number[used] = np.arange(len(used))
    zones = tuple(
        Zone(
            notch,
            number[triangles[zone]],
            _on_notch(notch, surface, zone),
            number[np.delete(columns, 1, axis=1) if notch.skin else columns],
            number[np.unique(triangles[feather])],
        )
        for notch, zone, columns, feather in zip(notches, layers.zones, layers.columns, layers.feathers, strict=True)
    )
    return Mesh(
        points[used],
        number[cells],
        zones,
        body.cuts,
        volume,
        least_jacobian,
        attempt,
        number[triangles[free]],
        number[corners],
    )


def _on_notch(notch: Notch, surface: Surface, zone: Mask) -> Mask:
    if isinstance(notch, Outlet) and not notch.mouth.rounded:
        return notch.distance(surface.points[surface.triangles[zone, :3]]).min(axis=1) < notch.across / 4
    return surface.notch[zone] >= 0
