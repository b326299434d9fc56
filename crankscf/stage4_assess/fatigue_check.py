"""Q at every place, web and operating point. Run it again with other values through ``dataclasses.replace``."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from crankscf.design.design import Design
from crankscf.geometry.throw import Place, Throw, WebNumber
from crankscf.loadcases.beam import Amplitudes, cycle_amplitudes, outlets
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.results.records import Factor, PointResult
from crankscf.results.solution import Factors
from crankscf.scf.formulas import places
from crankscf.strength.fatigue import Assessment, Loads, assess

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields
    from crankscf.stage4_assess.treatment import Treated

Values = Callable[[Place, Mapping[str, Factor]], dict[str, float]]
"""From a place and its factors to the numbers that Q is worked out with."""


def as_used(place: Place, factors: Mapping[str, Factor]) -> dict[str, float]:
    return {name: factor.used for name, factor in factors.items()}


@dataclass(frozen=True, eq=False)
class FatigueCheck:
    design: Design
    factors: Factors
    under_surface: Mapping[Place, ThrowFields]

    @cached_property
    def untreated(self) -> tuple[PointResult, ...]:
        """By 1.7 alone. Each web has its own loads, factors and nominal stresses."""
        throw, results = self.design.throw, []
        for point in self.design.points:
            loads = tuple(_loads(point, throw, web.number) for web in self.factors.webs)
            results.append(PointResult(point.name, loads, tuple(self._assessed(loads, as_used))))
        return tuple(results)

    @cached_property
    def treated(self) -> dict[Place, Treated]:
        if not self.design.treatments:
            return {}
        from crankscf.stage4_assess.treatment import Treated  # noqa: PLC0415 (only with a treatment)

        return {
            each.place: Treated(each, self.design, self.factors, self.under_surface.get(each.place), self.untreated)
            for each in self.design.treatments
        }

    @cached_property
    def points(self) -> tuple[PointResult, ...]:
        """With each treated or tested place at its weakest spot."""
        return tuple(replace(point, assessments=tuple(map(self.judge, point.assessments))) for point in self.untreated)

    def judge(self, plain: Assessment) -> Assessment:
        """An assessment by 1.7 alone, with its place's treatment or tested strength brought in."""
        return self.treated[plain.place].judge(plain) if plain.place in self.treated else plain

    def again(self, point: PointResult, values: Values = as_used, **loads: Any) -> list[Assessment]:
        """One point with other values for the factors, or with other ``loads``."""
        return list(map(self.judge, self._assessed(tuple(replace(each, **loads) for each in point.loads), values)))

    def weakest(self, *where: Place) -> Assessment:
        """The lowest Q at any of these places."""
        every = (assessed for point in self.points for assessed in point.assessments if assessed.place in where)
        return min(every, key=lambda assessed: assessed.q)

    def lowest(self) -> dict[Place, float]:
        """Q at each place; nothing for a design without loads."""
        return {place: self.weakest(place).q for place in places(self.design.throw) if self.points}

    def _assessed(self, loads: tuple[Loads, ...], values: Values) -> Iterator[Assessment]:
        throw, service = self.design.throw, self.design.service
        assert service is not None
        for place in places(throw):
            for on_web in loads[:1] if place == "oil_bore" else loads:
                web = None if place == "oil_bore" else on_web.web
                yield assess(place, throw.side(web), values(place, self.factors.at(web)), on_web, service)


def amplitudes(running: PressureLoads, throw: Throw, turn: float = 0.0) -> Amplitudes:
    """Over the cycles of a pressure curve, with the oil bore turned by so many degrees."""
    return cycle_amplitudes(running.mechanism, running.curve.cycles, throw.ends, outlets(throw, turn))


def _loads(point: OperatingPoint, throw: Throw, web: WebNumber) -> Loads:
    lever, torque = throw.lever(web) / 1e3, point.torque.amplitude
    if isinstance(point.bending, PressureLoads):
        over_cycle = amplitudes(point.bending, throw)
        force = over_cycle.web_force[web - 1]
        return Loads(force * lever, force, over_cycle.oil_bore_moment, torque, web)
    moment, given_force = point.bending.web_moment, point.bending.web_force
    force = (moment or 0.0) / lever if given_force is None else given_force
    return Loads(force * lever if moment is None else moment, force, point.bending.oil_bore_moment, torque, web)
