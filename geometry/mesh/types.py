"""A finished mesh of curved 10-node tetrahedra, and what a body must say of itself to get one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from crankscf.arrays import Floats, Ints, Mask
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.notches import Notch

EDGES = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])
"""The corners between which nodes 4 to 9 lie: the order of VTK, Abaqus and scikit-fem."""
SIDES = np.array([(0, 1), (1, 2), (2, 0)])
"""The same for nodes 3 to 5 of a triangle."""

SizeField = Callable[[float, float, float], float]


class Body(Protocol):
    """What the mesher takes. It travels to the child process by pickle."""

    @property
    def notches(self) -> tuple[Notch, ...]: ...

    @property
    def cuts(self) -> tuple[int, ...]:
        """The axes in whose zero planes the body is cut for symmetry; it lies on their positive side."""

    def build(self, attempt: Attempt) -> None:
        """Leave one solid in gmsh's current model."""

    def size_field(self) -> SizeField: ...


@dataclass(frozen=True)
class Zone:
    """The part of the surface that belongs to one notch."""

    notch: Notch
    triangles: Ints
    """(k, 6) nodes: corners, then the middles of edges 01, 12 and 20."""
    on_notch: Mask
    """Which of them lie on the fillet or rounding itself, and not on an oil bore's wall."""
    columns: Ints
    """(c, layers + 1) corner nodes, from the surface down through the layers; -1 where one was thinned out."""
    feather: Ints
    """Nodes left out because they lie where the wall of a recess thins to a foil."""

    @property
    def key(self) -> tuple[str, int]:
        return self.notch.place, self.notch.number

    @property
    def nodes(self) -> Ints:
        return np.unique(self.triangles)


@dataclass(frozen=True)
class Mesh:
    points: Floats
    cells: Ints
    zones: tuple[Zone, ...]
    cuts: tuple[int, ...]
    volume: float
    least_jacobian: float
    attempt: Attempt
    skin: Ints
    """(k, 6): the whole surface, less the planes of symmetry."""
    corners: Ints
    """The nodes on sharp inner corners."""


def mirror(points: Floats, cells: Ints, axis: int) -> tuple[Floats, Ints, Ints]:
    """Points and cells or triangles, joined to their mirror image in a zero plane; and each old node's image."""
    off = np.flatnonzero(points[:, axis] != 0)
    image = np.arange(len(points))
    image[off] = len(points) + np.arange(len(off))
    turned = image[cells][:, [1, 0, 2, 3, 4, 6, 5, 8, 7, 9] if cells.shape[1] == 10 else [1, 0, 2, 3, 5, 4]]
    return (
        np.concatenate([points, points[off] * np.where(np.arange(3) == axis, -1, 1)]),
        np.concatenate([cells, turned]),
        image,
    )
