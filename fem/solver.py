"""Displacements under loads, by conjugate gradients.

The preconditioner is block Gauss–Seidel: a sweep over the edges' unknowns, multigrid on the corners', and a sweep
back. Eisenstat's rearrangement folds the sweeps into the product with the matrix, which is read once a step.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from threading import Event

import numpy as np
import scipy.sparse as sp

from crankscf.arrays import Floats
from crankscf.errors import NoResultError
from crankscf.fem.constraints import Load, Support, rigid_motions
from crankscf.fem.elasticity import Stiffness
from crankscf.fem.multigrid import Multigrid, compact

TOLERANCE = 1e-4
"""On the residual in the preconditioner's norm. It leaves under 0.1 % in a fillet's stress."""
_MOST_STEPS = 1500


@dataclass(frozen=True)
class Solution:
    displacement: Floats
    """(nodes, 3), mm."""
    reactions: Floats
    """(nodes, 3): the forces from supports and rigid faces."""
    residual: float
    """Computed anew from the displacement, relative to the load."""
    steps: int
    rigid: dict[tuple[int, int], float] = field(default_factory=dict)
    """The motion in mm or rad, by rigid face and freedom."""


class Solver:
    """Set up once for a support; ``solve`` may then be called from several threads."""

    def __init__(self, points: Floats, stiffness: Stiffness, support: Support) -> None:
        self._stiffness = stiffness
        self._freedoms = [(index, freedom) for index, face in enumerate(support.rigid) for freedom in face.free]
        held = support.held()[stiffness.order].ravel()
        count = stiffness.coarse.shape[0]
        if held[count:].any():
            raise ValueError("the support holds nodes that were not marked as held for assembly")
        free = np.flatnonzero(~held[:count])

        # A rigid face's freedoms are unknowns too, each standing for a motion of all its nodes.
        motions = np.zeros((len(self._freedoms), count))
        for row, (index, freedom) in zip(motions, self._freedoms, strict=True):
            face, motion = support.rigid[index], np.zeros(points.shape)
            motion[face.nodes] = rigid_motions(points[face.nodes] - face.centre)[:, :, freedom]
            row[:] = stiffness.from_nodal(motion).ravel()[:count] * held[:count]
        self._gather = compact(sp.vstack([sp.eye_array(count, format="csr")[free], compact(motions)], format="csr"))
        self._scatter = compact(self._gather.T)
        self._coarse = compact(self._gather @ stiffness.coarse @ self._scatter)
        corner_points, corner_unknowns = (
            points[stiffness.order[: stiffness.corners]],
            free[free < 3 * stiffness.corners],
        )
        self._multigrid = Multigrid(self._coarse, corner_points, stiffness.means, corner_unknowns, len(motions))
        self._fine = len(stiffness.scale)

    def solve(self, load: Load, tolerance: float = TOLERANCE, stop: Event | None = None) -> Solution:
        """Setting ``stop`` ends the iteration early, and so makes it fail."""
        stiffness = self._stiffness
        forces = np.zeros((len(stiffness.order), 3)) if load.forces is None else load.forces
        on_rigid = self._on_rigid(load)
        right = self._transform(forces, on_rigid)
        x, steps, size = self._iterate(right, tolerance, stop or Event())
        unknowns = np.concatenate([self._scatter @ x[self._fine :], self._fine_unknowns(x) / stiffness.scale])
        displacement = stiffness.to_nodal(unknowns.reshape(-1, 3))
        reactions = stiffness.forces(displacement) - forces
        left = self._transform(-reactions, on_rigid)
        residual = float(np.sqrt(abs(left @ self._precondition(left)) / size))
        if not residual < 2 * tolerance:
            raise NoResultError(
                f"the solver did not converge: a residual of {residual:.1e} is left after {steps} steps"
            )
        rigid = dict(zip(self._freedoms, x[len(x) - len(on_rigid) :].tolist(), strict=True))
        return Solution(displacement, reactions, residual, steps, rigid)

    def work(self, load: Load, held: Collection[tuple[int, int]], tolerance: float, stop: Event) -> float:
        """Load times displacement, with these freedoms of the rigid faces held as well.

        Its error goes with the square of the residual, so a loose tolerance serves.
        """
        forces = np.zeros((len(self._stiffness.order), 3)) if load.forces is None else load.forces
        right = self._transform(forces, self._on_rigid(load))
        still = [len(right) - len(self._freedoms) + self._freedoms.index(freedom) for freedom in held]
        x, steps, _ = self._iterate(right, tolerance, stop, still)
        if steps == _MOST_STEPS or stop.is_set():
            raise NoResultError(f"the solver did not converge in {steps} steps")
        return float(right @ x)

    def _on_rigid(self, load: Load) -> Floats:
        on_rigid = np.zeros(len(self._freedoms))
        for freedom, value in load.on_rigid.items():
            on_rigid[self._freedoms.index(freedom)] = value
        return on_rigid

    def _transform(self, forces: Floats, on_rigid: Floats) -> Floats:
        stiffness = self._stiffness
        coarse, fine = np.split(stiffness.load(forces).ravel(), [stiffness.coarse.shape[0]])
        fine = stiffness.fine.forward(fine / stiffness.scale)
        coarse = self._gather @ (coarse - stiffness.coupling @ fine)
        coarse[len(coarse) - len(on_rigid) :] += on_rigid
        return np.concatenate([fine, coarse])

    def _fine_unknowns(self, x: Floats) -> Floats:
        fine, coarse = x[: self._fine], x[self._fine :]
        return self._stiffness.fine.backward(fine - self._stiffness.coupling.T @ (self._scatter @ coarse))

    def _apply(self, x: Floats) -> Floats:
        fine = self._fine_unknowns(x)
        rest = self._stiffness.fine.forward(x[: self._fine] - fine)
        coarse = self._coarse @ x[self._fine :] - self._gather @ (self._stiffness.coupling @ rest)
        return np.concatenate([fine + rest, coarse])

    def _precondition(self, residual: Floats) -> Floats:
        return np.concatenate([residual[: self._fine], self._multigrid(residual[self._fine :])])

    def _iterate(
        self, right: Floats, tolerance: float, stop: Event, still: Collection[int] = ()
    ) -> tuple[Floats, int, float]:
        """The unknowns numbered in ``still`` stay 0."""
        x, residual, held = np.zeros_like(right), right.copy(), list(still)
        residual[held] = 0.0
        direction = self._precondition(residual)
        direction[held] = 0.0
        size = first = float(residual @ direction)
        steps = 0
        while size > tolerance**2 * first and steps < _MOST_STEPS and not stop.is_set():
            pushed = self._apply(direction)
            step = size / (direction @ pushed)
            x += step * direction
            residual -= step * pushed
            residual[held] = 0.0
            better = self._precondition(residual)
            better[held] = 0.0
            size, before = float(residual @ better), size
            direction = better + size / before * direction
            steps += 1
        return x, steps, first
