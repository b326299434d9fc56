"""Mass and margins over the ranges of some keys, by the estimate; and the lightest point that is expected to pass."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from crankscf.arrays import Floats
from crankscf.case.model import CaseData
from crankscf.errors import CrankscfError
from crankscf.geometry.mass import throw_mass
from crankscf.stage2_resolve.resolve import varied
from crankscf.strength.checks import Check
from crankscf.studies.guide import Correction, foreseen
from crankscf.studies.keys import Key, drawing_value
from crankscf.studies.search import Curves

Point = tuple[float, ...]
"""Each key's place in its range, from 0 to 1."""

_SPREAD = 48
"""Points for each key in the first look over the ranges."""
_PARENTS, _CHILDREN, _GENERATIONS = 12, 24, 5
_SLOPE_STEP = 2e-3
_SPARE = 5e-4
"""The margin that a smooth search keeps, for the rounding that follows it."""


@dataclass(frozen=True)
class Foreseen:
    mass: float
    q: Curves
    """Not yet corrected."""
    checks: tuple[Check, ...]
    """Those other than Q."""


def margin(check: Check) -> float:
    """By what share of its limit a check is met."""
    return (check.value - check.limit) / (abs(check.limit) or 1.0) * (1 if check.relation == ">=" else -1)


class Landscape:
    def __init__(self, case: CaseData, ranges: Mapping[Key, tuple[float, float]]) -> None:
        self._case, self.ranges, self.correction = case, ranges, Correction()
        self._random = np.random.default_rng(0)
        self._seen: dict[Point, Foreseen | CrankscfError] = {}
        self.drawable: dict[Point, None] = {}
        """The points that were looked at and whose values can go on a drawing."""
        count = len(ranges)
        for point in qmc.LatinHypercube(count, seed=self._random).random(_SPREAD * count):
            self.look(point)
        self.spread = list(self.drawable)

    def values(self, point: Sequence[float]) -> dict[str, float]:
        return {
            key.name: key.tidy(float(f"{low + share * (high - low):.12g}"))
            for share, (key, (low, high)) in zip(point, self.ranges.items(), strict=True)
        }

    def look(self, shares: Sequence[float] | Floats) -> Point:
        """The nearest point that can go on a drawing, which from now on is a candidate."""
        point = tuple(
            min(max((drawing_value(key, high - low, low + float(share) * (high - low)) - low) / (high - low), 0.0), 1.0)
            for share, (key, (low, high)) in zip(shares, self.ranges.items(), strict=True)
        )
        self.drawable[point] = None
        return point

    def at(self, point: Point) -> Foreseen | CrankscfError:
        if point not in self._seen:
            try:
                design = varied(self._case, self.values(point))
                q, checks = foreseen(design, "fe")
                self._seen[point] = Foreseen(throw_mass(design.throw), q, checks)
            except CrankscfError as error:
                self._seen[point] = error.with_traceback(None)
        return self._seen[point]

    def bar(self, point: Point, error: CrankscfError) -> None:
        """For a point that has turned out to have no result."""
        self._seen[point] = error

    def q(self, point: Point) -> Curves:
        found = self.at(point)
        return self.correction.applied(point, found.q) if isinstance(found, Foreseen) else {}

    def shortfall(self, point: Point, aim: float) -> float:
        """0 where every check is expected to pass."""
        if not isinstance(found := self.at(point), Foreseen):
            return math.inf
        missed = sum(abs(margin(check)) + 1e-9 for check in found.checks if check.failed)
        return missed + max(0.0, 1 - min(self.q(point).values()) / aim)

    def lightest(self, aim: float, generations: int = _GENERATIONS) -> Point:
        """Or, if none is expected to pass, the point that comes nearest.

        Slopes lead quickly along the limits of Q and of the ranges. They cannot see where throws cease to exist, or
        where one condition of the rule takes another's place, so the best points are also bred with each other.
        """

        def rank(point: Point) -> tuple[float, float]:
            found = self.at(point)
            return self.shortfall(point, aim), found.mass if isinstance(found, Foreseen) else math.inf

        def best(count: int) -> list[Point]:
            return sorted(self.drawable, key=rank)[:count]

        for _ in range(generations):
            parents = np.array(best(_PARENTS))
            for _ in range(_CHILDREN):
                first, second = parents[self._random.choice(len(parents), 2)]
                self.look(
                    parents[self._random.integers(min(3, len(parents)))]
                    + self._random.uniform(0.4, 1.2) * (first - second)
                )
        for start in dict.fromkeys([*best(1), *sorted(self.spread, key=rank)[: 2 * bool(generations)]]):
            self._follow_slopes(start, aim)
        return best(1)[0]

    def _follow_slopes(self, start: Point, aim: float) -> None:
        if not isinstance(first := self.at(start), Foreseen):
            return
        # A check that is not met, but that an alternative makes up for, is no limit here.
        held = [index for index, check in enumerate(first.checks) if check.verdict in ("passed", "failed")]
        names = [check.name.key for check in first.checks]

        def figures(shares: Floats) -> Floats | None:
            point = tuple(np.clip(shares, 0, 1).tolist())
            found = self.at(point)
            if not isinstance(found, Foreseen) or found.q.keys() != first.q.keys():
                return None
            if [check.name.key for check in found.checks] != names:
                return None
            checks = [margin(check) if check.verdict != "review" else 1.0 for check in (found.checks[i] for i in held)]
            spare = [q / aim - 1 - _SPARE for q in self.q(point).values()]
            # A condition that lies on its limit whatever the keys are must not seem to be missed.
            spare += [
                now - _SPARE * (abs(now - margin(first.checks[i])) > 1e-12) for now, i in zip(checks, held, strict=True)
            ]
            return np.array([10 * found.mass / first.mass, *spare])

        def value(shares: Floats) -> Floats:
            found = figures(shares)
            return np.array([100.0, *[-1.0] * (len(first.q) + len(held))]) if found is None else found

        def slopes(shares: Floats) -> Floats:
            columns = []
            for index, step in enumerate(_SLOPE_STEP * np.eye(len(start))):
                usable = (s for s in (step, -step) if 0 <= shares[index] + s[index] <= 1)
                taken = next((s for s in usable if figures(shares + s) is not None), step)
                columns.append((value(shares + taken) - value(shares)) / taken.sum())
            return np.array(columns).T

        ended = minimize(
            lambda shares: value(shares)[0],
            np.array(start),
            jac=lambda shares: slopes(shares)[0].copy(),
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints={
                "type": "ineq",
                "fun": lambda shares: value(shares)[1:],
                "jac": lambda shares: slopes(shares)[1:],
            },
            options={"maxiter": 25, "ftol": 1e-4},
            callback=self.look,
        )
        self.look(ended.x)
