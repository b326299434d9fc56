"""A solve as a value, and the solver that does it in this process. A study passes the pipeline another solver."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from crankscf.geometry.throw import Throw
from crankscf.scf.summary import FeOptions, ModelName, Solved


@dataclass(frozen=True)
class Request:
    throw: Throw
    options: FeOptions
    first: Solved | None = None
    finer: tuple[ModelName, ...] = ()
    """The models of the ``first`` solve that are to have a finer mesh."""


Solver = Callable[[Request], Solved]


def solve(request: Request, progress: Callable[[str], None] | None = None) -> Solved:
    """Raises InputError for a throw without a model, and NoResultError where the factors cannot be trusted."""
    from crankscf.scf import finer_mesh, refinement  # noqa: PLC0415 (the formulas need no mesher)

    if request.first:
        return finer_mesh.solve_finer(request.throw, request.options, request.first, request.finer, progress)
    return refinement.solve_throw(request.throw, request.options, progress)
