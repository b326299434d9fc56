"""Solved throws as the model's samples: the inverse of what ``scf.estimate.factors`` does with their outputs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from crankscf.geometry.throw import Place, Throw
from crankscf.scf.estimate.factors import FOLLOWS_BENDING, bending_scale
from crankscf.scf.estimate.inputs import bore_inputs, fillet_inputs
from crankscf.validation.estimate_training import Kernel, Samples

_WEB = "thickness width other_diameter overlap overlapping slope wall overlap_to_web own_overlap_to_web behind_recess"
_OWN = "radius recess recess_to_web bore low"
_OTHER = "other_radius other_recess_to_web other_bore other_bore_near_fillet"
_SHAPE = f"{_WEB} {_OWN} {_OTHER} wide_bore bore_near_fillet other_low"
_ROUGH = "wall recess_to_web bore other_bore"
_FILLET = Kernel(
    f"{_SHAPE} narrow clear_of_edge other_recess radius_to_wall near_rigid_end near_middle other_near_end "
    "drilled drilled_turned other_drilled",
    f"{_ROUGH} drilled",
)
_LONG_BAR = Kernel("oil_bore rounding bore", "")
_BESIDE_WEB = Kernel(
    f"{_LONG_BAR.inputs} across_crank slanting length to_fillet thickness width overlap slope wall behind_recess "
    "radius recess low other_diameter other_bore",
    "thickness length to_fillet across_crank bore slope",
)
KERNELS = {
    "bending": (_FILLET,),
    "torsion": (_FILLET,),
    "three_point": (Kernel(f"{_SHAPE} lever lever_to_face fillet_on_lever other_near_end", _ROUGH),),
    "gamma_B": (_LONG_BAR, _BESIDE_WEB),
    "gamma_T": (_LONG_BAR, _BESIDE_WEB),
}
"""By output. The inputs were chosen by cross-validation, without the held-out throws."""


@dataclass(frozen=True)
class SolvedThrow:
    index: int
    throw: Throw
    factors: Mapping[str, float]


def samples(solved: Sequence[SolvedThrow]) -> dict[str, Samples]:
    rows: dict[str, list[tuple[dict[str, float], float]]] = {name: [] for name in KERNELS}
    for each in solved:
        for name, inputs, output in _outputs(each.throw, each.factors):
            rows[name].append((inputs, output))
    return {name: Samples(KERNELS[name], *zip(*own, strict=True)) for name, own in rows.items()}


def _outputs(throw: Throw, factors: Mapping[str, float]) -> Iterator[tuple[str, dict[str, float], float]]:
    letters: dict[Place, str] = {"pin_fillet": "alpha", "journal_fillet": "beta"}
    for place, letter in letters.items():
        if f"{letter}_B" in factors:
            inputs, scale = fillet_inputs(throw, letter == "beta"), bending_scale(throw, place)
            stress = math.log(factors[f"{letter}_B"] / scale)
            yield "bending", inputs, stress
            yield "torsion", inputs, math.log(factors[f"{letter}_T"])
            if letter == "beta":
                yield "three_point", inputs, math.log(factors["beta_BQ"] / scale) - FOLLOWS_BENDING * stress
    for name in factors.keys() & {"gamma_B", "gamma_T"}:
        yield name, bore_inputs(throw), math.log(factors[name])
