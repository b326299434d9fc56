"""The fitted model: a Gaussian process for each output, held as plain arrays."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from crankscf.arrays import Floats

FILE = Path(__file__).with_name("model.npz")
_NEAR, _AROUND = 8, 16


def matern(squares: Floats) -> Floats:
    """The kernel of order 5/2, from squared distances."""
    r = np.sqrt(5 * np.maximum(squares, 0.0))
    return (1 + r + r * r / 3) * np.exp(-r)


def signs_of_error(size: float, squares: Floats, misses: Floats) -> Floats:
    """The error grows where the output swings widely, where solves are scarce, and where those nearby were missed."""
    around = np.argpartition(squares, _AROUND)[:_AROUND]
    near = np.sort(squares[around])[:_NEAR]
    return np.array([1.0, size, math.log(near.sum() / _NEAR + 1e-9), math.log(misses[around].sum() / _AROUND)])


@dataclass(frozen=True, eq=False)
class Process:
    """A sum of kernels about a mean. Each kernel's size varies over the inputs."""

    names: Any
    centre: Floats
    scale: Floats
    """These two standardise the inputs."""
    points: Floats
    """The solved throws' standardised inputs."""
    mean: Floats
    sizes: Floats
    """The logarithm of each kernel's size: a slope for each input, and then a constant."""
    pace: Floats
    """For each kernel and input, one over the length within which the output changes."""
    weights: Floats
    misses: Floats
    """The error at each point when it is left out."""
    bound: Floats
    """From ``signs_of_error``, by the last kernel, to the bound's logarithm."""

    @cached_property
    def _stretched(self) -> tuple[list[str], Floats, Floats]:
        points = self.points * self.pace[:, None]
        return self.names.tolist(), points, (points**2).sum(axis=2)

    def predict(self, inputs: Mapping[str, float]) -> tuple[float, float]:
        """The output and its bound."""
        names, points, norms = self._stretched
        x = (np.array([inputs[name] for name in names]) - self.centre) / self.scale
        here, sizes = x * self.pace, self.sizes[:, :-1] @ x + self.sizes[:, -1]
        squares = norms - 2 * (points @ here[:, :, None])[:, :, 0] + (here**2).sum(axis=1, keepdims=True)
        value = self.mean + np.exp(sizes) @ (matern(squares) * self.weights).sum(axis=1)
        return float(value), math.exp(signs_of_error(sizes[-1], squares[-1], self.misses) @ self.bound)


@dataclass(frozen=True, eq=False)
class Model:
    processes: Mapping[str, Process]
    method_version: int
    """That of the solves."""

    def arrays(self) -> dict[str, Any]:
        found = {f"{name}.{f.name}": getattr(own, f.name) for name, own in self.processes.items() for f in fields(own)}
        return found | {"method_version": self.method_version}


def load_model(path: Path) -> Model:
    with np.load(path, allow_pickle=False) as arrays:
        names = [key.removesuffix(".names") for key in arrays if key.endswith(".names")]
        processes = {name: Process(*(arrays[f"{name}.{field.name}"] for field in fields(Process))) for name in names}
        return Model(processes, int(arrays["method_version"]))


@cache
def fitted_model() -> Model:
    return load_model(FILE)
