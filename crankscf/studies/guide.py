"""What a search expects of a variant before it is solved: the estimate's Q at each place, corrected by the solves."""

from __future__ import annotations

import math
from collections.abc import Mapping

from crankscf.case.model import Case
from crankscf.errors import CrankscfError
from crankscf.result import Result
from crankscf.results.records import Method
from crankscf.scf.formulas import FACTORS
from crankscf.stage4_assess.pipeline import fe_options, foresee, needs_fields, needs_properties
from crankscf.studies.outcome import Q_NAMES
from crankscf.studies.search import Curves


def foreseen(case: Case, method: Method) -> tuple[Curves, Result]:
    """Raises NoResultError outside the estimate's range."""
    result = foresee(case, method)
    found = {name: getattr(result.q, place) for name, place in zip(Q_NAMES, FACTORS, strict=True)}
    return {name: q for name, q in found.items() if q is not None}, result


def sees_all(case: Case, method: Method) -> bool:
    """Whether the estimate covers this very throw, and a solve would add nothing to Q but its factors."""
    try:
        fe_options(case, "estimate")
        return not (needs_fields(case, method) or needs_properties(case, method))
    except CrankscfError:
        return False


class Correction:
    """Solved over foreseen Q, as a function of a point whose coordinates run from 0 to 1."""

    def __init__(self) -> None:
        self._known: list[tuple[tuple[float, ...], Curves]] = []

    def learn(self, point: tuple[float, ...], expected: Curves, solved: Mapping[str, float]) -> None:
        overall = min(solved[name] for name in ("Q", *Q_NAMES) if name in solved) / min(expected.values())
        ratios = {name: solved[name] / q if name in solved else overall for name, q in expected.items()}
        self._known.append((point, ratios))

    def applied(self, point: tuple[float, ...], expected: Curves) -> Curves:
        """The nearer solves count more, and at a solved point that solve alone."""
        if not self._known:
            return expected
        weights = [1 / (math.dist(point, at) ** 2 + 1e-10) for at, _ in self._known]
        return {
            name: q
            * sum(w * ratios.get(name, 1.0) for w, (_, ratios) in zip(weights, self._known, strict=True))
            / sum(weights)
            for name, q in expected.items()
        }
