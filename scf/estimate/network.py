"""The fitted model: committees of small networks, held as plain arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats

FILE = Path(__file__).with_name("model.npz")


@dataclass(frozen=True, eq=False)
class Committee:
    """Networks of two hidden layers beside a linear part. The weights' first index is the member."""

    centre: Floats
    scale: Floats
    """These two standardise the inputs."""
    first: Floats
    second: Floats
    last: Floats
    """The last row of each holds the biases."""
    linear: Floats
    bound: Floats
    """From ``signs_of_error`` to the logarithm of each output's bound."""

    def members(self, inputs: Floats) -> Floats:
        """Each member's outputs, as [member, throw, output]."""
        standard = (inputs - self.centre) / self.scale
        hidden = standard
        for weights in (self.first, self.second):
            hidden = np.tanh(hidden @ weights[:, :-1] + weights[:, -1:])
        return hidden @ self.last[:, :-1] + self.last[:, -1:] + standard @ self.linear

    def signs_of_error(self, inputs: Floats, spread: Floats) -> Floats:
        """The error is larger where the members disagree, and in some parts of the range."""
        standard = (inputs - self.centre) / self.scale
        return np.column_stack([np.ones(len(inputs)), np.log(spread + 1e-3), standard])

    def predict(self, inputs: Sequence[float]) -> tuple[list[float], list[float]]:
        """One throw's outputs, and the bound of each."""
        row = np.array([inputs])
        outputs = self.members(row)
        bounds = np.exp(self.signs_of_error(row, outputs.std(axis=0)) @ self.bound)
        return outputs.mean(axis=0)[0].tolist(), bounds[0].tolist()


@dataclass(frozen=True, eq=False)
class Model:
    fillet: Committee
    oil_bore: Committee
    method_version: int
    """That of the solves."""

    def arrays(self) -> dict[str, Floats]:
        parts = {"fillet": self.fillet, "oil_bore": self.oil_bore}
        found = {f"{name}.{f.name}": getattr(part, f.name) for name, part in parts.items() for f in fields(Committee)}
        return {name: array.astype(np.float32) for name, array in found.items()} | {
            "method_version": np.array(self.method_version)
        }


def load_model(path: Path) -> Model:
    with np.load(path, allow_pickle=False) as arrays:
        fillet, oil_bore = (
            Committee(*(arrays[f"{name}.{field.name}"].astype(float) for field in fields(Committee)))
            for name in ("fillet", "oil_bore")
        )
        return Model(fillet, oil_bore, int(arrays["method_version"]))


@cache
def fitted_model() -> Model:
    return load_model(FILE)
