"""Solved throws as the model's samples: the inverse of what ``scf.estimate.factors`` does with their outputs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from crankscf.geometry.throw import Place, Throw
from crankscf.scf.estimate.factors import FOLLOWS_BENDING, bending_scale
from crankscf.scf.estimate.inputs import bore_inputs, fillet_inputs
from crankscf.scf.estimate.process import Process
from crankscf.validation.estimate_training import Form, Kernel, Samples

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
    "oil_bore bore angle length thickness width slope web_stress radius recess low",
    "plain_thickness length angle bore web_stress",
)
_THREE_POINT = Kernel(f"{_SHAPE} lever lever_to_face fillet_on_lever other_near_end", _ROUGH)
FORMS = {
    **dict.fromkeys(("bending", "torsion"), Form([_FILLET], pace=-2.8, scatter=0.0015)),
    "three_point": Form([_THREE_POINT], pace=-2.8, scatter=0.0015),
    **dict.fromkeys(("gamma_B", "gamma_T"), Form([_LONG_BAR, _BESIDE_WEB], pace=-2.0, scatter=0.003)),
}
"""By output. The inputs were chosen by cross-validation, without the held-out throws."""


@dataclass(frozen=True)
class SolvedThrow:
    index: int
    throw: Throw
    factors: Mapping[str, float]


def fillet_samples(solved: Sequence[SolvedThrow]) -> dict[str, Samples]:
    return _gathered(row for each in solved for row in _outputs(each.throw, each.factors))


def bore_samples(solved: Sequence[SolvedThrow], bending: Process) -> dict[str, Samples]:
    drilled = [(each.factors, bore_inputs(each.throw, bending)) for each in solved if "gamma_B" in each.factors]
    return _gathered((name, inputs, math.log(own[name])) for own, inputs in drilled for name in ("gamma_B", "gamma_T"))


def _gathered(rows: Iterable[tuple[str, dict[str, float], float]]) -> dict[str, Samples]:
    found: dict[str, list[tuple[dict[str, float], float]]] = {}
    for name, inputs, output in rows:
        found.setdefault(name, []).append((inputs, output))
    return {name: Samples(FORMS[name], *zip(*own, strict=True)) for name, own in found.items()}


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
