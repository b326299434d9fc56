"""What a result holds of surface treatments, tested strengths and the real stress cycle. In mm, MPa and degrees."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from crankscf.geometry.throw import Place, WebNumber
from crankscf.strength.terms import Criterion, DepthZone, PrincipalShares
from crankscf.strength.transfer import Transfer

_OPTIONAL = {"optional": True}


@dataclass(frozen=True)
class Spot:
    """The lowest Q in one zone, of any web and operating point."""

    zone: DepthZone
    depth: float
    bending: float
    torsion: float
    equivalent: float
    strength: float
    q: float
    web: WebNumber | None
    point: str


@dataclass(frozen=True)
class DepthCurves:
    """Against depth, for the web and operating point of the weakest spot. A depth comes twice where strength jumps."""

    depth: tuple[float, ...]
    strength: tuple[float, ...]
    fe: tuple[float, ...] | None
    """The equivalent stress: at each depth the highest along the whole contour. None without a solve."""
    formula: tuple[float, ...] | None
    """The same by the rule's formulas. None outside their range."""
    hardness: tuple[float, ...] | None
    """HV, where it is known at every depth."""


@dataclass(frozen=True)
class HardnessDrop:
    """Q if an induction hardening leaves the transition softer than the core (Appendix 3, 4.1.1-4(3))."""

    hardness: float
    """Per cent of the core's: the dip of a measured profile, or else 90."""
    q: float


@dataclass(frozen=True)
class TreatedPlace:
    """A place with a surface treatment, a tested strength or both."""

    place: Place
    process: str | None
    """The case's word, which has the text ``process_…`` with _ for -. None where the case names none."""
    depth: float | None
    """The treated depth, as given or as read from the hardness profile."""
    source: Literal["fe", "formula"] | None
    """Of the stress under the surface; None where only the surface is checked."""
    tested: bool
    bending_strength: float
    """At the surface; at the oil bore, in terms of principal stress."""
    torsion_strength: float | None
    """At the surface of a fillet with a tested strength."""
    untreated_q: float
    """By 1.7 and 1.8 alone."""
    q: float
    weakest: DepthZone
    spots: tuple[Spot, ...]
    least_depth: float | None
    """The least treated depth that passes; 0 if any does. None if none does up to ``searched_depth``."""
    searched_depth: float | None
    curves: DepthCurves | None
    principal: PrincipalShares | None = None
    """At a nitrided fillet."""
    tested_zones: tuple[DepthZone, ...] = field(default=(), metadata=_OPTIONAL)
    """Those beside the surface whose strength is a tested one."""
    transfer: Transfer | None = field(default=None, metadata=_OPTIONAL)
    transition_hardness: float | None = field(default=None, metadata=_OPTIONAL)
    """As given, in per cent of the core's."""
    hardness_drop: HardnessDrop | None = field(default=None, metadata=_OPTIONAL)
    """Where that is not given, and a drop would lower Q."""


@dataclass(frozen=True)
class SafetyMap:
    """One criterion over one fillet or outlet. A safety factor of ``StressCycle.cap`` stands for that or more."""

    criterion: Criterion
    min: float
    around: float
    """Where ``min`` lies, in the angles of a factor's peak."""
    across: float
    values: tuple[tuple[float | None, ...], ...]
    """The lowest of each cell, as [across][around]; None where a cell holds no node."""


@dataclass(frozen=True)
class CyclePlace:
    place: Place
    number: int
    """The web, or the outlet."""
    rule_q: float
    """The rule's Q here, at the same operating point."""
    fatigue_limit: float
    pulsating_limit: float
    residual_stress: float
    nodes: int
    around: tuple[float, ...]
    """The middles of the maps' cells."""
    across: tuple[float, ...]
    maps: tuple[SafetyMap, ...]


@dataclass(frozen=True)
class StressCycle:
    """Beyond the rule: it has no bearing on any verdict."""

    point: str
    torque: Literal["history", "envelope", "shaft_line"]
    """Each has the text ``cycle_torque_…``."""
    cap: float
    places: tuple[CyclePlace, ...]
    beyond_rule: bool = True
