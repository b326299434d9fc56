"""What a search expects of a variant before it is solved: the estimate's Q at each place, corrected by the solves."""

from __future__ import annotations

import math
from collections.abc import Mapping

from crankscf.design.design import Design
from crankscf.errors import CrankscfError
from crankscf.results.records import Method
from crankscf.stage3_solve.factors import solution
from crankscf.stage3_solve.plan import plan_guide, plan_solve
from crankscf.stage4_assess.assess import margins
from crankscf.strength.checks import Check
from crankscf.studies.outcome import Q_NAMES
from crankscf.studies.search import Curves


def foreseen(design: Design, method: Method) -> tuple[Curves, tuple[Check, ...]]:
    """Q at each place, and the other checks. Raises NoResultError outside the estimate's range."""
    lowest, checks = margins(design, solution(design, plan_guide(design, method)))
    return {f"Q_{place}": q for place, q in lowest.items()}, checks


def sees_all(design: Design, method: Method) -> bool:
    """Whether the estimate covers this very throw, and a solve would add nothing to Q but its factors."""
    try:
        plan_solve(design, "estimate")
        plan = plan_solve(design, method)
    except CrankscfError:
        return False
    return not (plan.needs_fields or plan.needs_properties)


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
