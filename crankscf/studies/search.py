"""Finding where Q meets a target in few trials, without assuming that Q rises or falls.

Q is the lowest of several smooth curves, one for each place, so it has kinks and may have a peak. Each curve is
interpolated by itself, and the next trial goes where the lowest of them is expected to meet the target.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline, PchipInterpolator

Curves = dict[str, float]
"""Q at each place."""

CLOSE = 0.003
"""The search ends when Q is no more than this share above the target."""
EXPLORING = 8
"""Trials after which a range is taken to hold no crossing."""
MOST_TRIALS = 14
_AIM = 0.001
NEAR = 0.01
"""Share of the range within which the answer must lie of the crossing, for a Q that is nearly flat."""
SCAN = 65


class Search:
    """``evaluate`` gives None for a value without a result. Every value is ``rounded`` before it is tried."""

    def __init__(
        self,
        evaluate: Callable[[float], Curves | None],
        low: float,
        high: float,
        target: float,
        rounded: Callable[[float], float],
    ) -> None:
        self._evaluate, self.low, self.high, self.target, self.rounded = evaluate, low, high, target, rounded
        self.tried: dict[float, Curves | None] = {}

    def run(self, cheap: bool) -> float | None:
        """The tried value on the passing side of the lowest crossing, or None if none was found."""
        for value in np.linspace(self.low, self.high, SCAN if cheap else 3):
            self.attempt(value)
        while not self.crossings() and len(self.tried) < EXPLORING:
            if not any(self.attempt(value) for value in self._promising()):
                break
        if not self.crossings():
            return None
        self._refine(len(self.tried) + 40 if cheap else MOST_TRIALS)
        return self._ends()[1]

    def crossings(self) -> list[tuple[float, float]]:
        """Neighbouring trials of which one passes and one fails."""
        return [(a, b) for a, b in pairwise(self._known()) if self._passes(a) != self._passes(b)]

    def _refine(self, budget: int) -> None:
        widths: list[float] = []
        while len(self.tried) < budget:
            failing, passing = self._ends()
            widths.append(abs(passing - failing))
            values = np.linspace(failing, passing, 2001)
            expected = self._model(PchipInterpolator, values)
            expected[-1] = self._q(passing)
            root, near = values[np.argmax(expected >= self.target)], NEAR * (self.high - self.low)
            close = self._q(passing) <= self.target * (1 + CLOSE) and abs(passing - root) <= near
            if close and passing == next(reversed(self.tried)):
                return
            enough = (expected >= self.target * (1 + _AIM)) | (
                np.abs(values - failing) > abs(root - failing) + near / 3
            )
            aim = values[np.argmax(enough)] if enough.any() else (root + passing) / 2
            middle = (failing + passing) / 2
            stalled = len(widths) > 3 and widths[-1] > widths[-4] / 2
            # Where the aim has given no result or has been tried, any other value in the bracket narrows it.
            spare = (middle, (failing + middle) / 2, (middle + passing) / 2)
            blocked = any(abs(aim - value) < near / 3 for value, curves in self.tried.items() if curves is None)
            choices = spare if (stalled or blocked) and not close else (aim, *(() if close else spare))
            if not any(self.attempt(value) for value in choices):
                return

    def _promising(self) -> Iterable[float]:
        """Where Q is expected to come nearest to the target, and then the middles of the widest gaps."""
        known, everything = self._known(), sorted(self.tried)
        if len(known) > 2:
            values = np.linspace(known[0], known[-1], 501)
            expected = self._model(CubicSpline, values)
            best = np.argmin(expected) if self._passes(known[0]) else np.argmax(expected)
            crosses = (expected[best] >= self.target) != self._passes(known[0])
            if min(abs(values[best] - value) for value in everything) > (0.005 if crosses else 0.03) * np.ptp(values):
                yield values[best]
        for a, b in sorted(pairwise(everything), key=lambda gap: gap[0] - gap[1]):
            yield (a + b) / 2

    def _model(self, interpolator: Callable[..., Callable[..., NDArray]], values: NDArray) -> NDArray:
        """Stress goes roughly as a power of a dimension, so the curves are nearly straight in logarithms."""
        known = self._known()
        curves = [self.tried[value] or {} for value in known]
        scale = np.log if self.low > 0 else np.asarray
        places = [place for place in curves[0] if all(place in curve for curve in curves)]
        logs = np.log(np.clip([[curve[place] for place in places] for curve in curves], 1e-9, 1e9))
        expected = interpolator(scale(known), logs)(scale(values)).min(axis=1)
        # Where a place comes and goes with the value, only Q itself is known throughout.
        lowest = np.log(np.clip([self._q(value) for value in known], 1e-9, 1e9))
        if not places or not np.allclose(logs.min(axis=1), lowest):
            expected = interpolator(scale(known), lowest)(scale(values))
        return np.exp(expected)

    def attempt(self, value: float) -> bool:
        """False if this value has been tried before."""
        value = min(max(self.rounded(float(value)), self.low), self.high) + 0.0
        if value in self.tried:
            return False
        self.tried[value] = self._evaluate(value)
        return True

    def _known(self) -> list[float]:
        return sorted(value for value, curves in self.tried.items() if curves)

    def _q(self, value: float) -> float:
        return min((self.tried[value] or {}).values())

    def _passes(self, value: float) -> bool:
        return self._q(value) >= self.target

    def _ends(self) -> tuple[float, float]:
        """The failing and the passing end of the lowest crossing."""
        a, b = self.crossings()[0]
        return (a, b) if self._passes(b) else (b, a)
