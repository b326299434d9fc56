"""What stage 3 gives: the factors, and the stress fields behind them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from crankscf.geometry.throw import Place, WebNumber
from crankscf.results.records import Factor, Fields, Method, WebResult
from crankscf.scf.formulas import FACTORS
from crankscf.scf.summary import FeSummary

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields

RADIAL = ("beta_B", "beta_Q", "beta_BQ")
"""These describe one stress between them, so they always come from one source."""


@dataclass(frozen=True)
class Factors:
    """Each web with its fillets' factors, and those of the oil bore."""

    webs: tuple[WebResult, ...]
    gamma: dict[str, Factor]

    def __iter__(self) -> Iterator[tuple[str, Factor]]:
        for factors in (*(web.factors for web in self.webs), self.gamma):
            yield from factors.items()

    def at(self, web: WebNumber | None) -> dict[str, Factor]:
        """None is the oil bore."""
        return self.webs[web - 1].factors if web else self.gamma

    def named(self, source: str) -> list[str]:
        """The names of those that come from this source."""
        return list(dict.fromkeys(name for name, factor in self if factor.source == source))

    def changed(self, change: Callable[[WebNumber | None], Mapping[str, Factor]]) -> Factors:
        """With what ``change`` gives for each web and for the oil bore, in place of the factors of those names."""
        webs = tuple(replace(web, factors={**web.factors, **change(web.number)}) for web in self.webs)
        return Factors(webs, {**self.gamma, **change(None)})

    def taking(self, names: Collection[str], other: Factors) -> Factors | None:
        """With the other's factors of these names. None if that lacks one of them."""
        for web in (*(web.number for web in self.webs), None):
            wanted = (name for place in FACTORS.values() if self.at(web).keys() & set(place) for name in place)
            if any(name in names and name not in other.at(web) for name in wanted):
                return None
        return self.changed(lambda web: {name: each for name, each in other.at(web).items() if name in names})


@dataclass(frozen=True, eq=False)
class Solution:
    method: Method
    factors: Factors
    """Those that count."""
    calculated: Factors
    """What could stand in for the user's own or for an estimate: the solve's factors, or else the formulas'."""
    summary: FeSummary | None = None
    tolerance: float | None = None
    fields: Fields | None = None
    under_surface: Mapping[Place, ThrowFields] = field(default_factory=dict)
    """The fields of those treated places whose stress under the surface comes from finite elements."""
