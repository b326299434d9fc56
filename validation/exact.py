"""Bodies with exact or published answers, through the product's own mesher, solver and stress recovery."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crankscf.arrays import Floats, Mask
from crankscf.fem.constraints import Load, Support
from crankscf.fem.elasticity import STEEL, Material, assemble
from crankscf.fem.section_load import section_weights
from crankscf.fem.solver import Solver
from crankscf.fem.stress import PAIRS, averaged_stress, equivalent_shear, largest_principal, tensor, von_mises
from crankscf.fem.surface_stress import surface_stress
from crankscf.geometry.mesh.retry import mesh_body
from crankscf.geometry.mesh.types import Mesh
from crankscf.geometry.specimens import Bar, Cavity, EllipticPlate, Groove
from crankscf.geometry.throw import Shaft, Throw, Web
from crankscf.loadcases.unit_loads import BENDING, MOMENT, TORSION, ThrowModel, UnitLoad
from crankscf.scf.definitions import Measure
from crankscf.scf.peak_fit import SAMPLES, summit
from crankscf.scf.solved_mesh import Recovered, recover

SMALL_THROW = Throw(150.0, 400.0, 80.0, Shaft(100.0, 25.0), Shaft(100.0, 25.0), Web(110.0, 160.0))
"""For other solvers. Large fillets keep the mesh small enough for a direct one."""
_TIGHT = 1e-7
_DIVISIONS = (2, 4, 8)


@dataclass(frozen=True)
class Finding:
    case: str
    reference: float
    ours: float
    limit: float | None
    """Per cent. None for a row that only shows the way to the next."""
    trend: bool = True
    """False if a convergence table does not converge as it should."""

    @property
    def difference(self) -> float:
        return 100 * (self.ours / self.reference - 1)

    @property
    def passed(self) -> bool:
        return self.trend and (self.limit is None or abs(self.difference) <= self.limit)


def _worst(values: Floats, reference: float) -> float:
    return float(values[np.abs(values - reference).argmax()])


def _solved(mesh: Mesh, fixed: Mask, forces: Floats, material: Material = STEEL) -> Recovered:
    stiffness = assemble(mesh.points, mesh.cells, fixed, material)
    solution = Solver(mesh.points, stiffness, Support(fixed)).solve(Load(forces), _TIGHT)
    averaged = averaged_stress(mesh.points, mesh.cells, solution.displacement[None], material)
    return Recovered(solution, averaged.stress[0], float(averaged.roughness[0]))


def _peak(mesh: Mesh, case: Recovered, measure: Measure) -> float:
    """As a factor's is found."""
    triangles = mesh.zones[0].triangles
    samples = measure(surface_stress(mesh.points, triangles, case.solution.displacement, SAMPLES))
    return summit(mesh.points, triangles, samples, mesh.cuts).value


def _on_rig(mesh: Mesh, length: float, *loads: UnitLoad) -> dict[str, Recovered]:
    model = ThrowModel(mesh.points, mesh.cells, mesh.cuts, length, 0.0, _TIGHT)
    return recover(mesh, model.solve(model.assemble(), loads, threads=2))


def _traction(mesh: Mesh, axis: int, level: float, stress: float) -> Floats:
    """A normal stress on the plane face at ``level``."""
    outward = math.copysign(1, level) * np.eye(3)[axis]
    return stress * section_weights(mesh.points, mesh.cells, -outward, -abs(level))[:, None] * outward


def patch_test() -> Iterator[Finding]:
    """A linear displacement on the whole surface of a curved, layered mesh must give one stress everywhere."""
    mesh = mesh_body(Cavity(4, extent=4))
    points, middles = mesh.points, mesh.cells[:, [[4, 5, 6], [4, 8, 7], [6, 9, 7], [5, 9, 8]]]
    _, face, count = np.unique(np.sort(middles.reshape(-1, 3)), axis=0, return_inverse=True, return_counts=True)
    faces = np.concatenate([mesh.cells[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]], middles], axis=2)
    fixed = np.zeros(points.shape, dtype=bool)
    fixed[faces.reshape(-1, 6)[count[face] == 1]] = True
    gradient = 1e-4 * np.array([[3.0, 1.0, -2.0], [0.5, -1.0, 2.5], [1.5, -0.5, 2.0]])
    given = np.where(fixed, points @ gradient.T, 0.0)
    stiffness = assemble(points, mesh.cells, fixed)
    rest = Solver(points, stiffness, Support(fixed)).solve(Load(-stiffness.forces(given)), _TIGHT / 100)
    found = tensor(averaged_stress(points, mesh.cells, (given + rest.displacement)[None]).stress[0])
    exact = STEEL.lame * np.trace(gradient) * np.eye(3) + STEEL.shear * (gradient + gradient.T)
    size = float(von_mises(np.array([exact[pair] for pair in PAIRS])))
    yield Finding("Patch test, worst component at any node", size, size + float(np.abs(found - exact).max()), 0.2)


def round_bars() -> Iterator[Finding]:
    """Beam theory, at the worst surface node of the bar's middle."""
    for name, bore in (("Solid", 0.0), ("Hollow", 60.0)):
        bar = Bar(100.0, bore, 800.0)
        mesh = mesh_body(bar)
        stress = {name: case.stress for name, case in _on_rig(mesh, bar.length, BENDING, TORSION).items()}
        x, y, z = mesh.points.T
        surface = (x < bar.diameter / 4) & np.isclose(np.hypot(y, z), bar.diameter / 2)
        exact = MOMENT * 32 * bar.diameter / (math.pi * (bar.diameter**4 - bore**4))
        fibres = surface & (z == 0)
        yield Finding(
            f"{name} bar in bending", exact, _worst(-np.sign(y[fibres]) * stress["bending"][fibres, 0], exact), 0.2
        )
        yield Finding(
            f"{name} bar in torsion", exact / 2, _worst(equivalent_shear(stress["torsion"][surface]), exact / 2), 0.2
        )


def _converging(case: str, exact: float, solve: Callable[[int], tuple[float, float]]) -> Iterator[Finding]:
    """``solve`` gives the plain average and the peak. Each halving of the elements must take off at least half of the
    average's error, and the peak must be good on the rule's own mesh."""
    values, peaks = zip(*(solve(divisions) for divisions in _DIVISIONS), strict=True)
    trend = all(abs(fine - exact) < abs(coarse - exact) / 2 for coarse, fine in pairwise(values))
    for divisions, value in zip(_DIVISIONS, values, strict=True):
        last = divisions == _DIVISIONS[-1]
        yield Finding(f"{case}, a = R/{divisions}", exact, value, 1.0 if last else None, trend or not last)
    yield Finding(f"{case}, peak at R/4", exact, peaks[_DIVISIONS.index(4)], 0.5)


def spherical_cavity() -> Iterator[Finding]:
    """The meridional stress on a cavity in tension, at the worst node within 15° of its equator.

    It falls with the square of the latitude's sine, so each node's value is scaled to the equator.
    """
    exact = (27 - 15 * STEEL.poisson) / (14 - 10 * STEEL.poisson)

    def solve(divisions: int) -> tuple[float, float]:
        body = Cavity(divisions)
        mesh = mesh_body(body)
        points, nodes = mesh.points, mesh.zones[0].nodes
        # The load is in balance, so three more freedoms stop the rigid-body motion without taking any force.
        fixed = (points[:, 2:] == 0) & (np.arange(3) == 2)
        corners = np.unique(mesh.cells[:, :4])
        left, right = (corners[(points[corners] @ (side, 1, -1)).argmax()] for side in (-1, 1))
        fixed[left, :2] = fixed[right, 1] = True
        case = _solved(mesh, fixed, _traction(mesh, 0, body.extent, 1.0) + _traction(mesh, 0, -body.extent, 1.0))
        belt = nodes[np.abs(points[nodes, 0]) < math.sin(math.radians(15))]
        share = 1 - 30 * points[belt, 0] ** 2 / (27 - 15 * STEEL.poisson)
        return _worst(largest_principal(case.stress[belt]) / share, exact), _peak(mesh, case, largest_principal)

    return _converging("Spherical cavity in tension", exact, solve)


def hyperbolic_groove() -> Iterator[Finding]:
    """The shear stress round the root of Neuber's groove in torsion, at its worst node."""
    radius = Groove(4).net_radius
    q = math.sqrt(1 + radius)
    exact = 3 * (1 + q) ** 2 / (4 * (1 + 2 * q))

    def solve(divisions: int) -> tuple[float, float]:
        body = Groove(divisions)
        mesh = mesh_body(body)
        nodes = mesh.zones[0].nodes
        root = nodes[np.abs(mesh.points[nodes, 0]) < 1e-3]
        case, nominal = _on_rig(mesh, 2 * body.half_length, TORSION)["torsion"], 2 * MOMENT / (math.pi * radius**3)
        return _worst(equivalent_shear(case.stress[root]) / nominal, exact), _peak(
            mesh, case, equivalent_shear
        ) / nominal

    return _converging("Hyperbolic groove in torsion", exact, solve)


def thick_plate() -> Iterator[Finding]:
    """NAFEMS LE10: σ_yy at point D."""
    plate = EllipticPlate()
    mesh = mesh_body(plate)
    x, y, z = mesh.points.T
    outer = np.hypot(x / plate.outer[0], y / plate.outer[1]) > 1 - 1e-6
    fixed = np.column_stack([(x == 0) | outer, (y == 0) | outer, outer & (np.abs(z) < 1e-6)])
    stress = _solved(mesh, fixed, _traction(mesh, 2, plate.thickness / 2, -1.0), Material(210e3, 0.3)).stress
    point = np.linalg.norm(mesh.points - (plate.inner[0], 0, plate.thickness / 2), axis=1).argmin()
    yield Finding("NAFEMS LE10, σ_yy at D", -5.38, float(stress[point, 1]), 2.0)


CASES = (patch_test, round_bars, spherical_cavity, hyperbolic_groove, thick_plate)
