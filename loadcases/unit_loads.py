"""The rule's load cases (Appendix 1, 3.1; Appendix 4, 3.1) on a whole throw or on a symmetric part of it.

Every case is a set of loads in balance on the two rigid end faces and the pin's section. The supports only stop
rigid-body motion and are statically determinate, so the stress is that of the rule's own end conditions.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.fem.constraints import Load, RigidFace, Support, resultant
from crankscf.fem.elasticity import Stiffness, assemble
from crankscf.fem.section_load import section_weights
from crankscf.fem.solver import TOLERANCE, Solution, Solver
from crankscf.geometry.throw import Throw

MOMENT = 1.0e6
"""The unit torque and bending moment, N·mm: 1 kN·m."""
FORCE = 1.0e3
"""The unit rod force, N."""
IMBALANCE_LIMIT = 1e-3
_TWIST_TOLERANCE = 3e-2
"""On the residual, where only a twist is wanted. It leaves about 0.2 % in that."""

Vector = tuple[float, float, float]
# The freedoms of a rigid face that a symmetric (+1) or antisymmetric (-1) field about a plane leaves it.
_ABOUT_Z = {1: {0, 1, 5}, -1: {2, 3, 4}}
# The rigid-body motions that remain beside the plane x = 0, and that the one end face must therefore hold.
_LOOSE_AT_X = {1: {1, 2, 3}, -1: {0, 4, 5}}


@dataclass(frozen=True)
class UnitLoad:
    name: str
    parity: tuple[int, int]
    """Symmetric (+1) or antisymmetric (-1) about x = 0 and about z = 0, where the model is cut there."""
    moment: Vector = (0.0, 0.0, 0.0)
    """On the end face at +x; the other end takes the opposite."""
    force: Vector = (0.0, 0.0, 0.0)
    """On the pin's section. The two ends share its torque about the shaft equally."""
    section: float = 0.0

    def parity_about(self, axis: int) -> int:
        return self.parity[axis // 2]


TORSION = UnitLoad("torsion", (-1, -1), moment=(MOMENT, 0.0, 0.0))
BENDING = UnitLoad("bending", (1, 1), moment=(0.0, 0.0, MOMENT))
"""In the sense of a rod force toward the shaft axis, which puts the pin fillet in tension."""


def radial_force(section: float, name: str = "three_point") -> UnitLoad:
    """Toward the shaft axis."""
    return UnitLoad(name, (1, 1), force=(0.0, -FORCE, 0.0), section=section)


def tangential_force(section: float, name: str = "tangential") -> UnitLoad:
    """In the sense of rotation, which is +z."""
    return UnitLoad(name, (1, -1), force=(0.0, 0.0, FORCE), section=section)


def outlet_bending(angle: float, name: str = "outlet_bending") -> UnitLoad:
    """Pure bending, turned so that the outlet at ψ lies on the fibre of greatest tension."""
    sin, cos = (round(f(math.radians(angle)), 14) for f in (math.sin, math.cos))
    return UnitLoad(name, (1, 1 if abs(sin) > abs(cos) else -1), moment=(0.0, MOMENT * cos, MOMENT * sin))


def bearing_reaction(throw: Throw, number: int) -> float:
    """Q_3P on a web's side under the unit force of the rod at ``rod_offset``, N."""
    return FORCE * (0.5 + (1 if number == 1 else -1) * (throw.rod_offset - throw.span_offset) / throw.bearing_span)


@dataclass(frozen=True)
class Response:
    load: UnitLoad
    solution: Solution
    imbalance: float
    twists: tuple[float, float] | None = None
    """Of torsion, in rad between the end faces: as the rule has them, and both held on the axis and square to it."""


@dataclass(frozen=True)
class ThrowModel:
    """A meshed body between two rigid end faces on the x axis."""

    points: Floats
    cells: Ints
    cuts: tuple[int, ...]
    span: float
    pin_y: float
    tolerance: float = TOLERANCE
    offset: float = 0.0
    """The x midway between the end faces."""

    def solve(
        self, stiffness: Stiffness, loads: Sequence[UnitLoad], threads: int = 1, twists: bool = False
    ) -> list[Response]:
        """Loads of one symmetry share a solver; the loads run side by side. ``twists`` adds those to torsion."""

        def kind(load: UnitLoad) -> tuple[int, ...]:
            return tuple(load.parity_about(axis) for axis in self.cuts)

        def respond(load: UnitLoad) -> Response:
            support, applied = self.conditions(load)
            # A slender throw's reactions can be out of balance when its stress has long settled.
            for tolerance in (self.tolerance, self.tolerance / 10):
                solution = solvers[kind(load)].solve(applied, tolerance, stop)
                if (imbalance := self._imbalance(load, support, applied, solution)) < IMBALANCE_LIMIT:
                    return Response(load, solution, imbalance)
            raise NoResultError(f"in {load.name} the reactions miss the load by {imbalance:.2%}")

        # SciPy frees a SuperLU factor only in the thread that made it, so the solvers begin and end in this one.
        solvers: dict[tuple[int, ...], Solver] = {}
        stop, begun = Event(), {}
        # One thread more than cores, or the third of three loads would have the machine to itself.
        with ThreadPoolExecutor(threads + (threads > 1)) as pool, ExitStack() as on_exit:
            on_exit.callback(stop.set)  # Ctrl-C must not wait for the other threads' solves
            for load in loads:
                if kind(load) not in solvers:
                    solvers[kind(load)] = Solver(self.points, stiffness, self.support(load))
                begun[load] = pool.submit(respond, load)
            in_line = pool.submit(self._twist_in_line, solvers[kind(TORSION)], stop) if twists else None
            found = {load: begun[load].result() for load in loads}
            if in_line:
                free = found[TORSION].solution.rigid[0, 3] * (2 if 0 in self.cuts else 1)
                found[TORSION] = replace(found[TORSION], twists=(free, in_line.result()))
            return [found[load] for load in loads]

    def _twist_in_line(self, solver: Solver, stop: Event) -> float:
        """The faces may still turn about the axis and move along it. The whole throw's work is torque times twist."""
        support, applied = self.conditions(TORSION)
        held = [(index, way) for index, face in enumerate(support.rigid) for way in face.free if way not in (0, 3)]
        return solver.work(applied, held, _TWIST_TOLERANCE, stop) * 2 ** len(self.cuts) / MOMENT

    def assemble(self, threads: int = 1) -> Stiffness:
        return assemble(self.points, self.cells, self.support(TORSION).held(), threads=threads)

    def end_nodes(self, sign: int) -> Ints:
        """A STEP model may be cut a hair beside the journal's centre, about which its end face turns all the same."""
        x = sign * self.points[:, 0]
        if abs(x.max() - sign * self.offset - self.span / 2) > 0.03 * self.span:
            raise NoResultError("the mesh does not end at the journal's centre")
        return np.flatnonzero(x > x.max() - 1e-6 * self.span)

    def support(self, load: UnitLoad) -> Support:
        fixed = np.zeros(self.points.shape, dtype=bool)
        for axis in self.cuts:
            fixed[self.points[:, axis] == 0] |= (np.arange(3) == axis) == (load.parity_about(axis) > 0)
        allowed = _ABOUT_Z[load.parity_about(2)] if 2 in self.cuts else set(range(6))
        held = {1: _LOOSE_AT_X[load.parity_about(0)]} if 0 in self.cuts else {1: {1, 2}, -1: {0, 1, 2, 3}}
        faces = (
            RigidFace(
                self.end_nodes(sign), (self.offset + sign * self.span / 2, 0.0, 0.0), tuple(sorted(allowed - stopped))
            )
            for sign, stopped in held.items()
        )
        return Support(fixed, tuple(faces))

    def section_forces(self, load: UnitLoad) -> Floats:
        """The rod's force as an even shear over the pin's section, which stays free to warp."""
        weights = section_weights(self.points, self.cells, np.array([1.0, 0.0, 0.0]), load.section)
        # A slight tilt of the weights puts the resultant on the pin's axis, also where a bore is off centre.
        axes = [axis for axis in range(3) if axis not in self.cuts and axis != 0]
        arms = np.column_stack([np.ones(len(weights)), (self.points - (0.0, self.pin_y, 0.0))[:, axes]])
        weights *= arms @ np.linalg.solve(arms.T @ (weights[:, None] * arms), np.eye(arms.shape[1])[0])
        return weights[:, None] * load.force / 2 ** len(self.cuts)

    def _end_loads(self, load: UnitLoad, sign: int) -> Floats:
        """By statics: all that acts on one end face of the whole throw, reactions included."""
        force, share = np.array(load.force), 0.5 + sign * (load.section - self.offset) / self.span
        return np.concatenate([-share * force, sign * np.array(load.moment) - (force[2] * self.pin_y / 2, 0.0, 0.0)])

    def conditions(self, load: UnitLoad) -> tuple[Support, Load]:
        support = self.support(load)
        on_rigid: dict[tuple[int, int], float] = {}
        for index, face in enumerate(support.rigid):
            ends = self._end_loads(load, 1 if face.centre[0] > 0 else -1) / (2 if 2 in self.cuts else 1)
            on_rigid |= {(index, freedom): float(ends[freedom]) for freedom in face.free}
        return support, Load(self.section_forces(load) if any(load.force) else None, on_rigid)

    def as_in_rule(self, load: UnitLoad) -> tuple[Support, Load]:
        """On a whole throw: simply supported under a rod force, else one end held and the moment on the other."""
        support, applied = self.conditions(load)
        if any(load.force):
            return support, applied
        loaded, held = support.rigid
        faces = replace(loaded, free=tuple(range(6))), replace(held, free=())
        return Support(support.fixed, faces), Load(None, {(0, 3 + axis): load.moment[axis] for axis in range(3)})

    def _imbalance(self, load: UnitLoad, support: Support, applied: Load, solution: Solution) -> float:
        """What the end faces carry against statics, and all reactions against the load."""
        scale = (math.hypot(*load.moment) + math.hypot(*load.force) * self.span) * np.repeat([1 / self.span, 1], 3)
        freedoms = sorted(_ABOUT_Z[load.parity_about(2)] if 2 in self.cuts else range(6))
        misfits = []
        for face in support.rigid:
            carried = resultant(self.points[face.nodes], solution.reactions[face.nodes], face.centre)
            due = self._end_loads(load, 1 if face.centre[0] > 0 else -1)
            misfits += list(((carried * (2 if 2 in self.cuts else 1) - due) / scale)[freedoms])
        forces = solution.reactions * support.held() + (0.0 if applied.forces is None else applied.forces)
        misfits += list(resultant(self.points, forces) / scale)
        return float(np.abs(misfits).max())
