"""The fatigue check as one function of plain values, so that it can be run again with one of them changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from crankscf.geometry.throw import Place, Throw
from crankscf.loadcases.operating_point import OperatingPoint
from crankscf.results.records import Factor, PointResult, WebResult
from crankscf.stage4_assess.acceptability import assess_point
from crankscf.strength.fatigue import Assessment, Service, assess

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields
    from crankscf.stage4_assess.treatment import Treated
    from crankscf.strength.treatment import Treatment


@dataclass(frozen=True, eq=False)
class Basis:
    """All that Q rests on."""

    throw: Throw
    webs: tuple[WebResult, ...]
    gamma: dict[str, Factor]
    points: tuple[OperatingPoint, ...]
    service: Service
    process_k: float
    """The K of 1.7.1 for the material's process, whatever K was approved."""
    treatments: tuple[Treatment, ...]
    fields: Mapping[Place, ThrowFields]
    """Of the treated places whose stress under the surface comes from finite elements."""


class FatigueCheck:
    """Every place, web and operating point assessed, each at its weakest spot."""

    def __init__(self, basis: Basis) -> None:
        plain = tuple(
            assess_point(point, basis.throw, basis.webs, basis.gamma, basis.service) for point in basis.points
        )
        self.treated: dict[Place, Treated] = {}
        if basis.treatments:
            from crankscf.stage4_assess import treatment

            self.treated = {layer.place: treatment.Treated(layer, basis, plain) for layer in basis.treatments}
        self.points: tuple[PointResult, ...] = tuple(
            replace(point, assessments=tuple(map(self.judge, point.assessments))) for point in plain
        )

    def judge(self, plain: Assessment) -> Assessment:
        """An assessment by 1.7 alone, with its place's treatment or tested strength brought in."""
        return self.treated[plain.place].judge(plain) if plain.place in self.treated else plain

    def lowest_with(self, basis: Basis, webs: tuple[WebResult, ...], gamma: dict[str, Factor]) -> float:
        """The lowest Q that other factors would give."""
        if basis.treatments:
            return min(FatigueCheck(replace(basis, webs=webs, gamma=gamma)).lowest().values())
        found = []
        for point in self.points:
            for place, web in ((assessed.place, assessed.web) for assessed in point.assessments):
                factors = {name: factor.used for name, factor in (webs[web - 1].factors if web else gamma).items()}
                loads = point.loads[(web or 1) - 1]
                found.append(assess(place, basis.throw.side(web), factors, loads, basis.service).q)
        return min(found)

    def lowest(self) -> dict[Place, float]:
        """Q at each place."""
        every = [assessed for point in self.points for assessed in point.assessments]
        return {assessed.place: assessed.q for assessed in sorted(every, key=lambda assessed: -assessed.q)}
