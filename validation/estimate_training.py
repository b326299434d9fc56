"""Fitting a Gaussian process, and sizing its bounds on throws that had no part in its settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from crankscf.arrays import Floats
from crankscf.errors import NoResultError
from crankscf.scf.estimate.process import Process, matern, signs_of_error

COVERED = 0.97
"""The share of the left-out errors that the bounds are sized to hold."""
_PACE_PRIOR, _SIZE_PRIOR = 1.0, 2.0


@dataclass(frozen=True)
class Kernel:
    """Names of inputs, parted by spaces."""

    inputs: str
    sized_by: str


@dataclass(frozen=True)
class Form:
    """What is assumed of an output before the fit."""

    kernels: Sequence[Kernel]
    pace: float
    """The usual logarithm of the kernels' paces."""
    scatter: float
    """What the kernels need not follow, such as the step from one mesh to the next."""


@dataclass(frozen=True)
class Samples:
    form: Form
    inputs: Sequence[Mapping[str, float]]
    outputs: Sequence[float]


class _Likelihood:
    """Its settings are, for each kernel, the logarithms of its paces and the terms of its size's logarithm."""

    def __init__(self, x: Floats, y: Floats, used: Floats, form: Form) -> None:
        self.x, self.y, self._used = np.column_stack([x, np.ones(len(x))]), y, used.astype(bool)
        self._fixed = form.scatter**2 * np.eye(len(x))
        self.usual = np.zeros(used.shape)
        self.usual[:, 0], self.usual[:, 1, -1] = form.pace, -1.5

    def kernels(self, settings: Floats) -> list[tuple[Floats, Floats, Floats]]:
        """Each one's stretched points, their squared distances, and the logarithm of its size at each."""
        found = []
        for pace, size in zip(_paces(settings, self._used), settings[:, 1], strict=True):
            z = self.x * pace
            norms = (z**2).sum(axis=1)
            found.append((z, np.maximum(norms[:, None] + norms - 2 * z @ z.T, 0.0), self.x @ size))
        return found

    def inverse(self, parts: Sequence[Floats]) -> tuple[Floats, float]:
        """Of the covariance; and half the logarithm of its determinant."""
        lower, failed = lapack.dpotrf(sum(parts, self._fixed), lower=True)
        if failed:
            raise NoResultError("the fit broke down, since the throws' covariance is singular")
        half = lapack.dpotri(lower, lower=True)[0]
        return half + np.tril(half, -1).T, float(np.log(np.diag(lower)).sum())

    def solved(self, settings: Floats) -> tuple[Floats, Floats]:
        """The points' weights, and the error at each when it is left out."""
        inverse, _ = self.inverse([matern(d) * np.exp(size[:, None] + size) for _, d, size in self.kernels(settings)])
        return inverse @ self.y, inverse @ self.y / np.diag(inverse)

    def best(self, start: Floats, steps: int) -> Floats:
        usual, prior, units = self.usual, np.zeros(start.shape), np.ones(start.shape)
        prior[:, 0], prior[:, 1, :-1], units[:, 1, :-1] = _PACE_PRIOR, _SIZE_PRIOR, 0.25

        def placed(free: Floats) -> Floats:
            settings = usual.copy()
            settings[self._used] = free * units[self._used]
            return settings

        def loss(free: Floats) -> tuple[float, Floats]:
            value, slopes = self._loss(settings := placed(free))
            pull = prior * (settings - usual)
            return value + float((pull * (settings - usual)).sum()) / 2, ((slopes + pull) * units)[self._used]

        free = (start / units)[self._used]
        options = {"method": "L-BFGS-B", "bounds": [(-8, 4)] * len(free), "options": {"maxiter": steps}}
        try:
            return placed(minimize(loss, free, jac=True, **options).x)
        except NoResultError:  # The first step can overshoot.
            return placed(minimize(loss, free, jac=True, **options | {"bounds": [(v - 1, v + 1) for v in free]}).x)

    def _loss(self, settings: Floats) -> tuple[float, Floats]:
        kernels, parts, falls = self.kernels(settings), [], []
        for _, squares, size in kernels:
            r = np.sqrt(5 * squares)
            common = np.exp(size[:, None] + size - r)
            falls.append((1 + r) * common)
            parts.append(falls[-1] + 5 / 3 * squares * common)
        inverse, volume = self.inverse(parts)
        weights = inverse @ self.y
        pull, slopes = inverse - np.outer(weights, weights), []
        for (z, _, _), part, fall in zip(kernels, parts, falls, strict=True):
            apart = pull * fall
            paces = 5 / 3 * (((apart @ z) * z).sum(axis=0) - apart.sum(axis=1) @ z**2)
            slopes.append([paces, (pull * part).sum(axis=1) @ self.x])
        return float(self.y @ weights / 2 + volume), np.array(slopes)


def _paces(settings: Floats, used: Floats) -> Floats:
    return np.exp(settings[:, 0]) * used[:, 0]


def fit_process(samples: Samples, steps: int) -> Process:
    """Each half of the throws is judged by the settings that the other half gives, so the errors are not flattered."""
    form = samples.form
    names = list(dict.fromkeys(name for each in form.kernels for name in f"{each.inputs} {each.sized_by}".split()))
    used = np.array(
        [
            [
                [name in each.inputs.split() for name in names] + [0],
                [name in each.sized_by.split() for name in names] + [1],
            ]
            for each in form.kernels
        ]
    )
    raw, mean = np.array([[row[name] for name in names] for row in samples.inputs]), float(np.mean(samples.outputs))
    # An input that is mostly 0 would be blown up by its deviation alone.
    centre, scale = raw.mean(axis=0), np.maximum(raw.std(axis=0), np.ptp(raw, axis=0) / 5) + 1e-6
    points, y = ((raw - centre) / scale).astype(np.float32), np.array(samples.outputs) - mean
    whole, half = _Likelihood(points, y, used, form), np.random.default_rng(0).permutation(len(y)) % 2
    halves = [_Likelihood(points[half != own], y[half != own], used, form).best(whole.usual, steps) for own in (0, 1)]
    misses = np.abs(np.choose(half, [whole.solved(settings)[1] for settings in halves]))
    settings = whole.best(sum(halves, np.zeros(used.shape)) / 2, 2 * steps // 3)
    weights, kernels = whole.solved(settings)[0], whole.kernels(settings)
    _, squares, sizes = kernels[-1]
    np.fill_diagonal(squares, np.inf)
    signs = np.array([signs_of_error(size, row, misses) for size, row in zip(sizes, squares, strict=True)])
    return Process(
        names=np.array(names),
        centre=centre,
        scale=scale,
        points=points,
        mean=np.array(mean),
        sizes=settings[:, 1],
        pace=_paces(settings, used)[:, :-1],
        weights=np.array([weights * np.exp(size) for _, _, size in kernels]),
        misses=misses,
        bound=_bound(signs, misses),
    )


def _bound(signs: Floats, misses: Floats) -> Floats:
    """The likeliest scale of a Laplace law of errors, widened until it holds the wanted share of them."""

    def loss(terms: Floats) -> tuple[float, Floats]:
        shares = misses * np.exp(-signs @ terms)
        return float((signs @ terms + shares).mean()), signs.T @ (1 - shares) / len(misses)

    limits = [(None, None), *[(0, 1.5)] * (signs.shape[1] - 1)]
    terms = minimize(loss, np.r_[np.log(misses.mean()), np.zeros(len(limits) - 1)], jac=True, bounds=limits).x
    terms[0] += np.log(np.quantile(misses * np.exp(-signs @ terms), COVERED))
    return terms
