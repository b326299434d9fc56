"""A case's finite life: damage by event and place, and the slowest passage that a required life allows."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from crankscf.arrays import Floats
from crankscf.design.design import Design
from crankscf.design.life import EngineEvent, LifeSettings
from crankscf.geometry.throw import Place
from crankscf.loadcases.excitation import Firing
from crankscf.loadcases.operating_point import OperatingPoint
from crankscf.notes import Note
from crankscf.resources import one_blas_thread
from crankscf.results.life_records import EventDamage, Life, LifePlace, Passage
from crankscf.results.records import Fields, PointResult
from crankscf.scf.formulas import places
from crankscf.stage4_assess.life.event_loads import Loads, PassageRun, passed, stress_event, timed, unphased
from crankscf.stage4_assess.life.notch_life import assess_notch, counted, sum_life
from crankscf.stage4_assess.life.warnings import on_crossings, on_record
from crankscf.stage4_assess.life.weakest_node import Spot, Zone, weakest, zones
from crankscf.stage4_assess.shaft_line import SolvedLine
from crankscf.strength.damage import cycle_damage, repeats_to_failure

_SLOWEST_RATE = 1e-6
_RATE_ERROR = 0.01
_PLOTTED = 300
_NOTABLE = 0.01
"""Of the damage a year. A year has several times the hours of running that are tried."""


@dataclass(frozen=True, eq=False)
class _Service:
    """The engine's events on every throw, at their own rates or at one that is tried."""

    settings: LifeSettings
    line: SolvedLine | None
    points: dict[str, tuple[OperatingPoint, int]]
    """By event: its operating point, and the index of the recorded cycle that governs there."""
    firings: dict[bool, Firing]
    """By whether a cylinder misfires: how the engine runs in such passages."""
    rate: float | None = None

    @cached_property
    def runs(self) -> dict[str, list[PassageRun]]:
        return {
            event.name: passed(self.line.line, self.firings[own.misfiring], replace(own, rate=self.rate or own.rate))
            for event in self.settings.engine_events
            if (own := event.passage) and self.line
        }

    @property
    def throws(self) -> int | None:
        """How many the line has, if any event takes its torque from that."""
        on_line = self.line and any(event.torque is None for event in self.settings.engine_events)
        return len(self.line.line.throws) if self.line and on_line else None

    @cached_property
    def _loads(self) -> dict[tuple[str, int], Loads]:
        return {}

    def loads(self, event: EngineEvent, throw: int) -> Loads:
        key, point = (event.name, 0 if event.torque else throw), self.points.get(event.name)
        if key not in self._loads:
            if self.line and event.torque is None:
                self._loads[key] = timed(event, self.line, self.runs.get(event.name, ()), point, throw)
            else:
                self._loads[key] = unphased(event, *self.points[event.name])
        return self._loads[key]

    def weakest(self, own: Sequence[Zone]) -> Spot:
        events, material = self.settings.engine_events, self.settings.material

        def damage(spot: Spot) -> float:
            total = 0.0
            for event in events:
                cycles, slow = counted(stress_event(event, self.loads(event, spot.throw), spot.weights, True), material)
                total += event.per_year * float(cycle_damage(cycles, material, slow).sum())
            return total

        outlines = [
            [loads for event in events for loads in self.loads(event, throw).outlines]
            for throw in range(self.throws or 1)
        ]
        return weakest(own, outlines, material.mean_stress_factor, damage)

    def assess(self, place: Place | None, spot: Spot | None) -> tuple[list[EventDamage], list[Note]]:
        """With the events whose stress at this place is given."""
        events = [event for where, event in self.settings.notch_events if where == place]
        for event in self.settings.engine_events:
            events += [stress_event(event, self.loads(event, spot.throw), spot.weights)] if spot else []
        events.sort(key=lambda event: self.settings.names.index(event.name))
        return assess_notch(events, self.settings.material, place)

    def most_damage(self, spots: Sequence[Spot]) -> float:
        return max((_yearly(self.assess(spot.zone.place, spot)[0]) for spot in spots), default=0.0)


@dataclass(frozen=True, eq=False)
class _Weakest:
    """The weakest node of each place under one way of firing, and the most damage a year at any."""

    firings: dict[bool, Firing]
    spots: list[Spot]
    damage: float


def _worst(service: _Service, by_place: Sequence[Sequence[Zone]]) -> _Weakest:
    """With the load, and then the misfiring cylinder, that do most damage. The highest torque does not show them."""

    def search(firings: dict[bool, Firing]) -> _Weakest:
        tried = service if firings == service.firings else replace(service, firings=firings)
        spots = [tried.weakest(own) for own in by_place]
        return _Weakest(firings, spots, tried.most_damage(spots))

    found = search(service.firings)
    for misfiring, kept in itertools.product(service.firings, ("misfiring", "schedule")):
        assert service.line is not None
        first = found.firings[misfiring]
        for firing in service.line.responses[misfiring].condition.firings:
            if firing != first and getattr(firing, kept) == getattr(first, kept):
                found = max(found, search(found.firings | {misfiring: firing}), key=lambda own: own.damage)
    return found


def crank_life(
    design: Design, results: tuple[PointResult, ...], fields: Fields | None, line: SolvedLine | None
) -> tuple[Life | None, list[Note]]:
    """Without fields, a case with the engine's events has no life: that of its other events alone would be too long."""
    settings = design.life
    assert settings is not None
    if settings.engine_events and not fields:
        return None, [Note.remark("life_needs_fe")]
    misfires = [event.passage.misfiring for event in settings.engine_events if event.passage]
    firings = {misfiring: line.responses[misfiring].condition.firings[0] for misfiring in misfires if line}
    service = _Service(settings, line, dict(_chosen_points(design, results, settings.engine_events)), firings)
    by_place: dict[Place, list[Zone]] = {}
    if settings.engine_events and fields:
        every = list(zones(fields, design.running[0].mechanism.rod_positions))
        by_place = {place: [zone for zone in every if zone.place == place] for place in places(design.throw)}
    with one_blas_thread():
        found = _worst(service, list(by_place.values()))
        service = service if found.firings == firings else replace(service, firings=found.firings)
        spots: dict[Place | None, Spot] = {spot.zone.place: spot for spot in found.spots}
        named = dict.fromkeys([*spots, *(place for place, _ in settings.notch_events)])
        assessed = {place: service.assess(place, spots.get(place)) for place in named}
        damages = [_with_source(entry, service) for own, _ in assessed.values() for entry in own]
        life = replace(
            sum_life(damages, settings.material),
            places=tuple(_place(spot, service, _yearly(assessed[place][0])) for place, spot in spots.items()),
            passages=tuple(_passages(service)),
            required_years=settings.required_years,
        )
        elsewhere = max((_yearly(own) for place, (own, _) in assessed.items() if place not in spots), default=0.0)
        if settings.required_years and elsewhere * settings.required_years <= 1:
            rate = _slowest_rate(service, list(by_place.values()), found, 1 / settings.required_years)
            life = replace(life, slowest_rate=rate)
        running_notes = list(_on_running(design, results, service, list(by_place.values()), life.damage_per_year))
    notes = [note for place, (_, own) in assessed.items() if place == life.place or place not in spots for note in own]
    return life, [*notes, *_doubts(design, service), *running_notes]


def _yearly(damages: Sequence[EventDamage]) -> float:
    return math.fsum(entry.damage_per_year for entry in damages)


def _chosen_points(
    design: Design, results: Sequence[PointResult], events: Sequence[EngineEvent]
) -> Iterator[tuple[str, tuple[OperatingPoint, int]]]:
    for event in events:
        if own := [pair for pair in zip(design.points, results, strict=True) if pair[0].name in event.points]:
            point, result = min(own, key=lambda pair: pair[1].worst.q)
            yield event.name, (point, result.cycle.number - 1 if result.cycle else 0)


def _slowest_rate(service: _Service, by_place: list[list[Zone]], first: _Weakest, allowed: float) -> float | None:
    """One rate for all passages. The worst nodes and firing vary with it, so they are sought again at the answer."""
    known = [first]

    def used(rate: float) -> float:
        return max(replace(service, firings=own.firings, rate=rate).most_damage(own.spots) for own in known) / allowed

    passages = [event.passage for event in service.settings.engine_events if event.passage]
    # At the fastest rate, every passage is over within one turn of the shaft.
    fastest = max(abs(own.runs[0][1] ** 2 - own.runs[0][0] ** 2) for own in passages) / 120
    rate: float | None = min(fastest, *(own.rate for own in passages))
    while True:
        assert rate is not None
        rate = _least_rate(used, rate, fastest)
        if rate is None:
            return None
        known.append(_worst(replace(service, rate=rate), by_place))
        if known[-1].damage / allowed <= 1:
            return rate if rate > 1.001 * _SLOWEST_RATE else 0.0


def _least_rate(used: Callable[[float], float], first: float, fastest: float) -> float | None:
    """At which the share of the life that is ``used`` is at most 1. That falls about as the rate rises."""
    shares: dict[float, float] = {}

    def excess(log_rate: float) -> float:
        if log_rate not in shares:
            shares[log_rate] = used(math.exp(log_rate))
        return math.log(max(shares[log_rate], 1e-300))

    ends, here, reach = (math.log(_SLOWEST_RATE), math.log(fastest)), math.log(first), 1.2
    while True:
        step = reach * (excess(here) + math.copysign(_RATE_ERROR, excess(here)))
        there = min(max(here + step, ends[0]), ends[1])
        if there == here:
            return None if excess(here) > 0 else math.exp(here)
        if (excess(here) > 0) != (excess(there) > 0):
            break
        here, reach = there, 2 * reach
    brentq(excess, here, there, xtol=_RATE_ERROR)
    return math.exp(min(log_rate for log_rate, share in shares.items() if share <= 1))


def _with_source(entry: EventDamage, service: _Service) -> EventDamage:
    record = next((event.torque for event in service.settings.engine_events if event.name == entry.name), None)
    point = service.points[entry.name][0].name if entry.name in service.points else None
    return replace(entry, point=point or None, sha256=record.digest if record else entry.sha256)


def _place(spot: Spot, service: _Service, damage: float) -> LifePlace:
    return LifePlace(
        place=spot.zone.place,
        number=spot.zone.number,
        throw=spot.throw + 1 if service.throws else None,
        around=float(spot.zone.around[spot.node]),
        across=float(spot.zone.across[spot.node]),
        damage_per_year=damage,
        years=repeats_to_failure(damage),
    )


def _passages(service: _Service) -> Iterator[Passage]:
    for event in service.settings.engine_events:
        for own in service.runs.get(event.name, ()):
            assert event.passage is not None and service.line is not None
            line, run = service.line.line, own.run
            spring = line.crank_springs[int(run.amplitudes[:, line.crank_springs].max(axis=0).argmax())]
            steady = own.steady.amplitudes[0]
            yield Passage(
                event=event.name,
                speeds=own.speeds,
                rate=event.passage.rate,
                seconds=abs(own.speeds[1] - own.speeds[0]) / event.passage.rate,
                misfiring=event.passage.misfiring,
                throw=int(line.journals[:, :, spring].any(axis=1).argmax()) + 1,
                peak=float(run.amplitudes[:, spring].max()),
                steady_peak=float(steady[:, line.crank_springs].max()),
                amplitudes=_thinned(run.cycle_speeds, run.amplitudes[:, spring]),
                steady=_thinned(own.steady.speeds, steady[:, spring]),
                torques=_thinned(run.times * own.slower, run.torques[:, spring]),
            )


def _thinned(x: Floats, y: Floats) -> tuple[tuple[float, float], ...]:
    """The highest and the lowest point of each of a few hundred pieces."""
    pieces = np.array_split(np.arange(len(y)), min(len(y), _PLOTTED))
    kept = np.unique([own[at] for own in pieces for at in (y[own].argmin(), y[own].argmax())])
    return tuple((float(f"{x[at]:.6g}"), float(f"{y[at]:.5g}")) for at in kept)


def _doubts(design: Design, service: _Service) -> Iterator[Note]:
    events = service.settings.engine_events
    if not events:
        return
    yield from (Note.remark("life_treated", place=treatment.place) for treatment in design.treatments)
    if (design.lost_outlet or design.case.oil_bore) and design.throw.oil_bore is None:
        yield Note.remark("life_without_oil_bore")
    points = {name: point for name, (point, _) in service.points.items()}
    for event in events:
        if not all(own.trusted for own in service.runs.get(event.name, ())):
            yield Note.remark("life_passage_shortened", event=event.name)
        if event.torque:
            yield from on_record(event, points[event.name], service.settings.material.mean_stress_factor)
    yield from on_crossings(events, points, service.line)


def _on_running(
    design: Design, results: Sequence[PointResult], service: _Service, by_place: Sequence[Sequence[Zone]], yearly: float
) -> Iterator[Note]:
    """The curve has no fatigue limit, so the steady running that no event holds may do more damage than all events."""
    if (running := service.settings.running) is None:
        return
    assert running.start is not None
    settings = replace(service.settings, names=(running.name,), engine_events=(running,), notch_events=())
    found = _worst(_Service(settings, service.line, dict(_chosen_points(design, results, [running])), {}), by_place)
    if found.damage > _NOTABLE * yearly:
        yield Note.remark("life_without_running", hours=running.start.hours, damage=found.damage)
