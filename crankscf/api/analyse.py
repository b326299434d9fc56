"""A run, from a case to its result."""

from __future__ import annotations

import threading
from collections.abc import Callable

from crankscf.api.case import Case, design_of
from crankscf.api.result import Result
from crankscf.pipeline import run, silent
from crankscf.process import cancellable
from crankscf.results.records import Method


def analyse(
    case: Case,
    method: Method = "fe",
    *,
    tolerance: float | None = None,
    progress: Callable[[str], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """The factors of a case and, where it has loads, Q, the other checks and the verdict.

    ``method`` is "fe", "formula", "rule" for the formulas where they hold and finite elements elsewhere, or
    "estimate" for a model fitted to finite elements, which is no result by the rule. ``tolerance`` refines the mesh
    until the factors have settled within that many per cent.

    ``progress`` is told of each stage as it starts, in a few words. Setting ``cancel`` ends the run with
    CancelledError; such a run has a process of its own, which takes about half a second to start.

    Raises InputError for bad input, and NoResultError where no result can be trusted. A design that fails a check is a
    result.
    """
    arguments, progress = (design_of(case), method, tolerance), progress or silent
    record = cancellable(run, *arguments, progress=progress, cancel=cancel) if cancel else run(*arguments, progress)
    return Result(**vars(record))
