"""The stiffness of isotropic linear elasticity on curved 10-node tetrahedra.

It is kept in the hierarchical form of the quadratic element: a corner's function is linear, and an edge's unknown is
how far its middle node moves beyond the mean of its ends. The corners' block is then a coarse model for the solver.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from skfem import ElementTetP2
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTet

from crankscf.arrays import Floats, Ints, Mask
from crankscf.errors import NoResultError
from crankscf.fem.triangular import Triangles

EDGES = np.array(RefTet.edges)
_BATCH = 600
_FIRST, _SECOND = np.triu_indices(10)
_UPPER_BLOCKS = np.arange(900).reshape(10, 3, 10, 3)[_FIRST, :, _SECOND].ravel()
_WITHIN_BLOCK = np.array([np.arange(9), np.arange(9).reshape(3, 3).T.ravel()])
"""Where a pair's nine products go: as they are, or transposed if the pair lies below the diagonal."""


@dataclass(frozen=True)
class Material:
    """By default the rule's steel (Appendix 1, 2.1.2). MPa."""

    young: float = 2.05e5
    poisson: float = 0.3

    @property
    def shear(self) -> float:
        return self.young / (2 * (1 + self.poisson))

    @property
    def lame(self) -> float:
        return 2 * self.shear * self.poisson / (1 - 2 * self.poisson)


STEEL = Material()


@dataclass(frozen=True)
class Stiffness:
    """A symmetric matrix over three unknowns a node. Vectors over them are (nodes, 3).

    The nodes are numbered in two parts. The coarse part has the corners, then the edges that a support may hold. The
    fine part has the other edges; no support touches it, so all supports share its matrices.
    """

    order: Ints
    """The mesh's node at each place of this numbering."""
    means: sp.csr_array
    """(edges, corners): the mean of each edge's ends."""
    coarse: sp.csr_array
    coupling: sp.csr_array
    """Coarse rows, scaled fine columns."""
    fine: Triangles
    """Scaled to a unit diagonal."""
    scale: Floats
    """The root of the fine part's diagonal."""

    @property
    def corners(self) -> int:
        return self.means.shape[1]

    def from_nodal(self, displacement: Floats) -> Floats:
        unknowns = displacement[self.order]
        unknowns[self.corners :] -= self.means @ unknowns[: self.corners]
        return unknowns

    def to_nodal(self, unknowns: Floats) -> Floats:
        displacement = np.empty_like(unknowns)
        displacement[self.order] = unknowns
        displacement[self.order[self.corners :]] += self.means @ unknowns[: self.corners]
        return displacement

    def load(self, forces: Floats) -> Floats:
        """Nodal forces as the right-hand side for these unknowns."""
        load = forces[self.order]
        load[: self.corners] += self.means.T @ load[self.corners :]
        return load

    def times(self, unknowns: Floats) -> Floats:
        coarse, fine = np.split(unknowns.ravel(), [self.coarse.shape[0]])
        fine = self.scale * fine
        parts = self.coarse @ coarse + self.coupling @ fine, self.scale * (self.coupling.T @ coarse + self.fine @ fine)
        return np.concatenate(parts).reshape(-1, 3)

    def forces(self, displacement: Floats) -> Floats:
        """The nodal forces that hold the body at nodal displacements."""
        load = self.times(self.from_nodal(displacement))
        load[: self.corners] -= self.means.T @ load[self.corners :]
        forces = np.empty_like(load)
        forces[self.order] = load
        return forces


def shape_functions(where: Floats) -> tuple[Floats, Floats]:
    """Values (10, q) and gradients (10, 3, q) at points (3, q) of the reference element."""
    values, gradients = zip(*(ElementTetP2().lbasis(where, node) for node in range(10)), strict=True)
    return np.array(values), np.array(gradients)


def reference_slopes(where: Floats) -> Floats:
    """(3 · q, 10): from nodal values to their derivatives along each reference axis, at points (3, q)."""
    return shape_functions(where)[1].transpose(1, 2, 0).reshape(-1, 10)


def derivatives(values: Floats, cells: Ints, slopes: Floats) -> Floats:
    """[reference axis, component, point, cell] of nodal vectors."""
    return (slopes @ values.T[:, cells.T]).reshape(3, 3, -1, len(cells)).swapaxes(0, 1)


def jacobian_cofactors(points: Floats, cells: Ints, slopes: Floats) -> tuple[Floats, Floats]:
    """The Jacobian's inverse times its determinant, as [reference axis, axis, point, cell]; and that determinant."""
    along = derivatives(points, cells, slopes)
    cofactors = np.empty(along.shape)
    for k, i in np.ndindex(3, 3):
        a, b, j, m = along[k - 2], along[k - 1], i - 2, i - 1
        cofactors[k, i] = a[j] * b[m] - a[m] * b[j]
    return cofactors, (along[0] * cofactors[0]).sum(axis=0)


def _hierarchical_slopes(where: Floats) -> Floats:
    """(q, 10, 3), with the corners' functions linear."""
    slopes = shape_functions(where)[1]
    for edge, ends in enumerate(EDGES, start=4):
        slopes[ends] += slopes[edge] / 2
    return np.ascontiguousarray(slopes.transpose(2, 0, 1))


_POINTS, _WEIGHTS = get_quadrature(RefTet, 2)
_SLOPES, _OWN_SLOPES = reference_slopes(_POINTS), _hierarchical_slopes(_POINTS)


def assemble(points: Floats, cells: Ints, held: Mask, material: Material = STEEL, threads: int = 1) -> Stiffness:
    """The operator of scikit-fem's ``linear_elasticity`` form, from products of its element's gradients.

    No support may hold a node of which ``held`` (nodes, 3) marks no freedom.
    """
    held = held[:, 0] | held[:, 1] | held[:, 2]
    order, cells, means = _renumber(points, cells, held)
    count = means.shape[1] + int(held[order[means.shape[1] :]].sum())
    pattern, blocks = _integrate(points[order], cells, threads)
    scale = _apply_hooke(pattern, blocks, material, count)

    def part(rows: slice, columns: slice) -> sp.csr_array:
        chosen = pattern[rows, columns]
        shape = (3 * chosen.shape[0], 3 * chosen.shape[1])
        return sp.bsr_array((blocks[chosen.data], chosen.indices, chosen.indptr), shape=shape).tocsr()

    def triangles() -> Triangles:
        upper = part(rest, rest)
        upper.eliminate_zeros()
        return Triangles(upper)

    first, rest = slice(count), slice(count, None)
    with ThreadPoolExecutor(threads) as pool:
        fine = pool.submit(triangles)
        half, coupling = pool.map(part, (first, first), (first, rest))
        return Stiffness(order, means, half + half.T, coupling, fine.result(), scale[count:].ravel())


def _integrate(points: Floats, cells: Ints, threads: int) -> tuple[sp.csr_array, Floats]:
    """For each pair of nodes a ≤ b, its place in the blocks; and the blocks, ∫ ∂Na/∂xi · ∂Nb/∂xj."""
    entries = (np.ones(cells.size, dtype=bool), cells.ravel(), np.arange(0, cells.size + 1, 10, dtype=np.int32))
    incidence = sp.csr_array(entries, shape=(len(cells), len(points)))
    pattern = sp.triu(incidence.T @ incidence, format="csr")
    pattern.sort_indices()
    pattern.data = np.arange(pattern.nnz, dtype=np.int32)

    def contributions(batch: Ints) -> tuple[Ints, Floats]:
        rows, columns = batch[:, _FIRST].ravel(), batch[:, _SECOND].ravel()
        slots = pattern[np.minimum(rows, columns), np.maximum(rows, columns)]
        places = _WITHIN_BLOCK.take((rows > columns).view(np.int8), axis=0)
        places += 9 * slots[:, None]
        return places.ravel(), _gradient_products(points, batch).ravel()

    blocks = np.zeros((pattern.nnz, 3, 3))
    batches = np.array_split(cells, len(cells) // _BATCH + 1)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(batches), 4 * threads):
            for places, products in pool.map(contributions, batches[start : start + 4 * threads]):
                np.add.at(blocks.reshape(-1), places, products)
    return pattern, blocks


def _apply_hooke(pattern: sp.csr_array, blocks: Floats, material: Material, coarse: int) -> Floats:
    """Turn the blocks into stiffness, in place, and return each node's scale.

    The fine part loses its unit diagonal. The coarse part keeps half of its diagonal blocks, to be added to its
    transpose.
    """
    unit = np.eye(9).reshape(9, 3, 3)
    hooke = material.lame * unit + material.shear * (unit.swapaxes(1, 2) + np.eye(3).reshape(9, 1, 1) * np.eye(3))
    own, rows = pattern.indptr[:-1], np.repeat(np.arange(pattern.shape[0], dtype=np.int32), np.diff(pattern.indptr))
    scale = np.sqrt(blocks[own].reshape(-1, 9) @ np.einsum("kii->ki", hooke))
    scale[:coarse] = 1.0
    for start in range(0, pattern.nnz, 16 * _BATCH):
        part = slice(start, start + 16 * _BATCH)
        divisors = scale[rows[part]].repeat(3, axis=1) * np.tile(scale[pattern.indices[part]], 3)
        blocks[part] = (blocks[part].reshape(-1, 9) @ hooke.reshape(9, 9) / divisors).reshape(-1, 3, 3)
    blocks[own[:coarse]] /= 2
    blocks[own[coarse:]] = np.triu(blocks[own[coarse:]], 1)
    return scale


def _renumber(points: Floats, cells: Ints, held: Mask) -> tuple[Ints, Ints, sp.csr_array]:
    """Corners, held edges, other edges. Within each kind, and among cells, neighbours stay close in memory."""
    is_edge = np.ones(len(points), dtype=bool)
    is_edge[cells[:, :4]] = False
    order = np.lexsort((points[:, 1], is_edge & ~held, is_edge))
    number = np.empty(len(points), dtype=np.int32)
    number[order] = np.arange(len(points))
    cells = number[cells]
    cells = cells[np.argsort(cells[:, 0])]
    edges = int(is_edge.sum())
    corners = len(points) - edges
    ends = np.empty((edges, 2), dtype=np.int32)
    ends[cells[:, 4:] - corners] = cells[:, EDGES]
    starts = np.arange(0, 2 * edges + 1, 2, dtype=np.int32)
    return order, cells, sp.csr_array((np.full(2 * edges, 0.5), ends.ravel(), starts), shape=(edges, corners))


def _gradient_products(points: Floats, cells: Ints) -> Floats:
    """(cell, pair and i and j): the integral of ∂Na/∂xi · ∂Nb/∂xj for each pair of a cell's nodes."""
    cofactors, determinant = jacobian_cofactors(points, cells, _SLOPES)
    if (determinant <= 0).any():
        raise NoResultError("the mesh holds an inverted element")
    cofactors *= np.sqrt(_WEIGHTS[:, None] / determinant)
    # [point, node and axis, cell], then with the cell first.
    gradients = (_OWN_SLOPES @ cofactors.transpose(2, 0, 1, 3).reshape(len(_WEIGHTS), 3, -1)).reshape(-1, len(cells))
    by_cell = np.ascontiguousarray(gradients.T).reshape(len(cells), -1, 30)
    products = np.ascontiguousarray(by_cell.swapaxes(1, 2)) @ by_cell
    return products.reshape(len(cells), -1).take(_UPPER_BLOCKS, axis=1)
