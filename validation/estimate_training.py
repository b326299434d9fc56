"""Training a committee of networks, and sizing its bounds on throws that each member did not see."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from crankscf.arrays import Floats, Ints
from crankscf.scf.estimate.network import Committee

_OUTLIER = 0.01
"""Beyond this misfit a throw pulls no harder. Where a peak jumps to another spot, the factor has a kink."""


@dataclass(frozen=True)
class Samples:
    inputs: Floats
    outputs: Floats
    weights: Floats
    """What a change of each output does to its factor's logarithm; 0 where the output is unknown."""
    throws: Ints
    """Samples of one throw are left out together."""

    def part(self, chosen: NDArray[np.bool_]) -> Samples:
        return Samples(self.inputs[chosen], self.outputs[chosen], self.weights[chosen], self.throws[chosen])


@dataclass(frozen=True)
class Settings:
    width: int
    decay: float
    steps: int


def train_member(samples: Samples, centre: Floats, scale: Floats, settings: Settings, seed: int) -> list[Floats]:
    """One network's weights, by L-BFGS on a pseudo-Huber loss with weight decay."""
    x = np.column_stack([(samples.inputs - centre) / scale, np.ones(len(samples.inputs))]).astype(np.float32)
    y, weights = samples.outputs.astype(np.float32), samples.weights.astype(np.float32)
    count, width, outputs = x.shape[1], settings.width, y.shape[1]
    shapes = [(count, width), (width + 1, width), (width + 1, outputs), (count - 1, outputs)]
    cuts = np.cumsum([rows * columns for rows, columns in shapes])
    random = np.random.default_rng(seed)
    start = [
        random.normal(0, size / np.sqrt(shape[0]), shape)
        for size, shape in zip((0.4, 0.7, 0.05, 0), shapes, strict=True)
    ]
    start[2][-1] = (y * weights).sum(axis=0) / weights.sum(axis=0)
    decay = [np.full(shape, settings.decay) for shape in shapes]
    decay[2][-1] = 0
    decays = np.concatenate([each.ravel() for each in decay])

    def unpacked(flat: Floats) -> list[Floats]:
        return [part.reshape(shape) for part, shape in zip(np.split(flat, cuts[:-1]), shapes, strict=True)]

    def loss(flat: Floats) -> tuple[float, Floats]:
        first, second, last, linear = unpacked(flat.astype(np.float32))
        lower = np.tanh(x @ first)
        upper = np.tanh(lower @ second[:-1] + second[-1])
        misfit = (upper @ last[:-1] + last[-1] + x[:, :-1] @ linear - y) * weights / _OUTLIER
        root = np.sqrt(1 + misfit**2)
        pull = misfit / root * weights / _OUTLIER
        at_upper = pull @ last[:-1].T * (1 - upper**2)
        at_lower = at_upper @ second[:-1].T * (1 - lower**2)
        slopes = [x.T @ at_lower, lower.T @ at_upper, at_upper.sum(0), upper.T @ pull, pull.sum(0), x[:, :-1].T @ pull]
        value = (root - 1).sum(dtype=float) + decays @ flat**2 / 2
        return value, np.concatenate([each.ravel() for each in slopes]) + decays * flat

    options = {"maxiter": settings.steps, "maxfun": 2 * settings.steps, "ftol": 0, "gtol": 0}
    return unpacked(
        minimize(loss, np.concatenate([each.ravel() for each in start]), jac=True, method="L-BFGS-B", options=options).x
    )


def committee(samples: Samples, members: list[list[Floats]], centre: Floats, scale: Floats) -> Committee:
    outputs = samples.outputs.shape[1]
    first, second, last, linear = (np.array(part) for part in zip(*members, strict=True))
    return Committee(centre, scale, first, second, last, linear, np.zeros((1 + outputs + len(centre), outputs)))
