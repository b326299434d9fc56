"""A throw on our mesh, with scikit-fem's stock assembly and a direct solver in place of ours."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTetP2, ElementVector, MeshTet2
from skfem.models.elasticity import linear_elasticity

from crankscf.arrays import Floats
from crankscf.fem.constraints import Support, rigid_motions
from crankscf.fem.elasticity import STEEL
from crankscf.fem.solver import Solution
from crankscf.geometry.mesh.plan import RULE_DIVISIONS, Plan
from crankscf.geometry.mesh.retry import RuleMesh, start_mesh
from crankscf.geometry.throw import Throw
from crankscf.loadcases.unit_loads import Response, ThrowModel, UnitLoad
from crankscf.scf.refinement import plan_models
from crankscf.scf.solved_mesh import recover, solve_model, unit_loads, zone_factors
from crankscf.scf.summary import FeOptions
from crankscf.validation.exact import SMALL_THROW, Finding


@dataclass(frozen=True)
class System:
    """The loads that share a support, over the unknowns that it leaves."""

    loads: tuple[UnitLoad, ...]
    matrix: sp.csc_array
    right: Floats
    spread: sp.csr_array
    """From these unknowns to three for each node."""


@dataclass(frozen=True)
class MeshedThrow:
    plan: Plan
    meshed: RuleMesh

    @classmethod
    def of(cls, throw: Throw, divisions: float = RULE_DIVISIONS) -> MeshedThrow:
        plan = plan_models(throw, FeOptions(oil_bore=False, divisions=divisions))[0]["fillets"]
        with start_mesh(plan) as wait:
            return cls(plan, wait())

    def systems(self) -> Iterator[System]:
        mesh, throw = self.meshed.mesh, self.plan.throw
        model = ThrowModel(
            mesh.points, mesh.cells, mesh.cuts, throw.bearing_span, throw.crank_radius, offset=throw.span_offset
        )
        basis = Basis(MeshTet2(mesh.points.T.copy(), mesh.cells.T.copy()), ElementVector(ElementTetP2()), intorder=2)
        theirs = np.empty(mesh.points.shape, dtype=np.int64)
        theirs[mesh.cells] = basis.element_dofs.T.reshape(-1, 10, 3)
        stiffness = sp.csr_array(linear_elasticity(STEEL.lame, STEEL.shear).assemble(basis))
        stiffness = stiffness[theirs.ravel()][:, theirs.ravel()]
        every = list(unit_loads(self.plan.places, throw))
        for parity in dict.fromkeys(load.parity for load in every):
            loads = tuple(load for load in every if load.parity == parity)
            spread, freedoms = _spread(mesh.points, model.support(loads[0]))
            right = np.zeros((spread.shape[1], len(loads)))
            for column, applied in zip(right.T, (model.conditions(load)[1] for load in loads), strict=True):
                column += 0.0 if applied.forces is None else spread.T @ applied.forces.ravel()
                column[-len(freedoms) :] += [applied.on_rigid[freedom] for freedom in freedoms]
            yield System(loads, sp.csc_array(spread.T @ stiffness @ spread), right, spread)

    def factors(self, displacements: Mapping[UnitLoad, Floats]) -> dict[str, float]:
        """Of web 1, by our own evaluation."""
        mesh, none = self.meshed.mesh, np.zeros(0)
        recovered = recover(mesh, [Response(load, Solution(u, none, 0.0, 0), 0.0) for load, u in displacements.items()])
        zones = (zone for zone in mesh.zones if zone.notch.evaluated and zone.notch.number == 1)
        return {f.name: f.value for zone in zones for f in zone_factors(self.plan.throw, mesh, zone, recovered)}


def displacements(system: System, solutions: Floats) -> dict[UnitLoad, Floats]:
    columns = (system.spread @ solutions.reshape(system.right.shape)).T
    return {load: column.reshape(-1, 3) for load, column in zip(system.loads, columns, strict=True)}


def _spread(points: Floats, support: Support) -> tuple[sp.csr_array, list[tuple[int, int]]]:
    """The free unknowns, and then each freedom of a rigid face."""
    freedoms = [(index, freedom) for index, face in enumerate(support.rigid) for freedom in face.free]
    motions = np.zeros((*points.shape, len(freedoms)))
    for column, (index, freedom) in enumerate(freedoms):
        face = support.rigid[index]
        motions[face.nodes, :, column] = rigid_motions(points[face.nodes] - face.centre)[:, :, freedom]
    free = sp.eye_array(points.size, format="csc")[:, np.flatnonzero(~support.held())]
    return sp.csr_array(sp.hstack([free, sp.csc_array(motions.reshape(points.size, -1))])), freedoms


def cross_check(throw: Throw = SMALL_THROW) -> Iterator[Finding]:
    """Both solve one mesh, at a = R/2 for SciPy's sake. What is left between them is our iterative solver's error."""
    model, found = MeshedThrow.of(throw, divisions=2), dict[UnitLoad, Floats]()
    for system in model.systems():
        factor = splu(system.matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        found |= displacements(system, factor.solve(system.right))
    theirs = model.factors(found)
    for ours in solve_model("fillets", model.plan, model.meshed, FeOptions()).factors:
        if ours.name != "beta_Q":
            yield Finding(f"Stock scikit-fem, {ours.name}", theirs[ours.name], ours.value, 0.1)
