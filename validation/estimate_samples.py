"""Solved throws as the networks' samples: the inverse of what ``scf.estimate.factors`` does with their outputs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crankscf.geometry.throw import Throw
from crankscf.scf.estimate.factors import bending_scale, true_lever
from crankscf.scf.estimate.inputs import bore_inputs, fillet_inputs
from crankscf.validation.estimate_training import Samples


@dataclass(frozen=True)
class SolvedThrow:
    index: int
    throw: Throw
    factors: Mapping[str, float]


def fillet_samples(solved: Sequence[SolvedThrow]) -> Samples:
    rows = []
    for each in solved:
        throw, factors = each.throw, each.factors
        outputs = [math.log(factors["alpha_B"] / bending_scale(throw, "pin_fillet")), math.log(factors["alpha_T"]), 0.0]
        rows.append((fillet_inputs(throw, False), outputs, [1.0, 1.0, 0.0], each.index))
        if "beta_B" in factors:
            lever, size = throw.lever() * factors["beta_BQ"] / factors["beta_B"], throw.journal.diameter
            stress = factors["beta_B"] / bending_scale(throw, "journal_fillet")
            outputs = [math.log(stress), math.log(factors["beta_T"]), (lever - true_lever(throw)) / size]
            rows.append((fillet_inputs(throw, True), outputs, [1.0, 1.0, size / lever], each.index))
    return Samples(*map(np.array, zip(*rows, strict=True)))


def bore_samples(solved: Sequence[SolvedThrow]) -> Samples:
    rows = [
        (
            bore_inputs(each.throw),
            [math.log(each.factors[name]) for name in ("gamma_B", "gamma_T")],
            [1.0, 1.0],
            each.index,
        )
        for each in solved
        if "gamma_B" in each.factors
    ]
    return Samples(*map(np.array, zip(*rows, strict=True)))
