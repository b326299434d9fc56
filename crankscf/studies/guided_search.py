"""Finding where Q meets a target by solving only where the estimate expects it to."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from crankscf.studies.guide import Correction
from crankscf.studies.search import CLOSE, NEAR, SCAN, Curves, Search

_MOST_SOLVES = 5
_OUT_OF_REACH = 0.1
"""Where the corrected estimate stays this share away from the target, the range is taken to hold no crossing."""


class GuidedSearch:
    """Its solves go through a plain search, which can go on from them if the estimate leads nowhere."""

    def __init__(
        self,
        search: Search,
        foresee: Callable[[float], Curves | None],
        sees_all: Callable[[float], bool] = lambda value: True,
    ) -> None:
        """A guide that is blind to some of the case may lead to an answer, but cannot show that there is none."""
        self._sees_all = sees_all
        self._search, self._foresee, self._correction = search, cache(foresee), Correction()
        inner = map(search.rounded, np.linspace(search.low, search.high, SCAN).tolist())
        values = sorted({search.low, search.high, *(value for value in inner if search.low < value < search.high)})
        self.covered = [value for value in values if self._foresee(value)]
        self._whole = self.covered == values
        self.value: float | None = None

    def run(self) -> bool:
        """Whether the question is settled. ``value`` is then the solved answer, or None if the range holds none."""
        search = self._search
        for _ in range(_MOST_SOLVES if self.covered else 0):
            if not self.crossings():
                nearest = min(self.covered, key=lambda value: abs(self._q(value) - search.target))
                if nearest in search.tried:
                    far = abs(self._q(nearest) / search.target - 1) > _OUT_OF_REACH
                    return far and self._whole and all(map(self._sees_all, self.covered))
                if not self._solve(nearest):
                    return False
                continue
            root, aim = self._reaching(search.target), self._reaching(search.target * (1 + CLOSE / 2))
            leeway = NEAR * (search.high - search.low) / 2  # for a Q that is nearly flat
            aim = search.rounded(min(max(aim, root - leeway), root + leeway))
            if not self._solve(aim):
                return False
            close = search.target <= self._q(aim) <= search.target * (1 + CLOSE)
            if close and self.crossings() and abs(aim - self._reaching(search.target)) <= 2 * leeway:
                self.value = aim
                return True
        return False

    def crossings(self) -> list[tuple[float, float]]:
        """Neighbouring values of which one is expected to fail and one to pass, the failing one first."""
        passes = [(value, self._q(value) >= self._search.target) for value in self.covered]
        return [(b, a) if first else (a, b) for (a, first), (b, second) in pairwise(passes) if first != second]

    def _reaching(self, q: float) -> float:
        """From the lowest crossing's failing end, the first value at which Q is expected to be this high."""
        failing, passing = self.crossings()[0]
        step = passing - failing
        while self._q(passing) < q and self._search.low <= passing + step <= self._search.high:
            if self._q(passing + step) <= self._q(passing):
                break
            failing, passing = passing, passing + step
        while (middle := self._search.rounded((failing + passing) / 2)) not in (failing, passing):
            failing, passing = (failing, middle) if self._q(middle) >= q else (middle, passing)
            if abs(passing - failing) < 1e-4 * abs(step):
                break
        return passing

    def _solve(self, value: float) -> bool:
        """False if that teaches nothing."""
        if not (expected := self._foresee(value)) or not self._search.attempt(value):
            return False
        if solved := self._search.tried.get(value):
            self._correction.learn(self._point(value), expected, solved)
        return bool(solved)

    def _q(self, value: float) -> float:
        if solved := self._search.tried.get(value):
            return min(solved.values())
        expected = self._foresee(value)
        return min(self._correction.applied(self._point(value), expected).values()) if expected else 0.0

    def _point(self, value: float) -> tuple[float]:
        return ((value - self._search.low) / (self._search.high - self._search.low),)
