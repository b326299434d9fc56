"""The benchmark's peers on our own mesh, each run as a process of its own on what a folder holds."""

from __future__ import annotations

import pickle
import sys
from pathlib import Path
from typing import Any

GIVEN, ANSWER = "given.pickle", "answer.pickle"


def _scikit_fem(model: Any) -> Any:
    """From the finished mesh: the stock form, and ``solve`` with its default solver."""
    from skfem import solve

    from crankscf.validation.stock import displacements

    return [displacements(system, solve(system.matrix, system.right)) for system in model.systems()]


def _pardiso(systems: Any) -> Any:
    """From the finished matrices' upper triangles: one Cholesky factorisation for each support."""
    from pypardiso import PyPardisoSolver

    solver, solutions = PyPardisoSolver(mtype=2), []
    for upper, right in systems:
        solutions.append(solver.solve(upper, right))
        solver.free_memory(everything=True)
    return solutions


if __name__ == "__main__":
    _peer, _folder = {"scikit-fem": _scikit_fem, "PARDISO": _pardiso}[sys.argv[1]], Path(sys.argv[2])
    (_folder / ANSWER).write_bytes(pickle.dumps(_peer(pickle.loads((_folder / GIVEN).read_bytes()))))
