"""From events to damage a year and a life (SR164, 1.2.4). Beyond the rule."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crankscf.arrays import Floats
from crankscf.design.life import Event, check_no_mean
from crankscf.errors import InputError
from crankscf.geometry.throw import Place
from crankscf.notes import Note
from crankscf.results.life_records import EventDamage, Level, Life, NotchLife
from crankscf.strength.cycles import Cycles, count_cycles
from crankscf.strength.damage import Flags, cycle_damage, equivalent_amplitude, repeats_to_failure, slow_cycles
from crankscf.strength.life_curves import LifeMaterial

_LEVELS = 32
_NEARLY = 0.8
"""Of the range from which cycles are slow."""
_RIPPLE = 0.1
"""Of k·σ_m: an amplitude so small that the mean stress does the damage alone."""


def notch_life(name: str, events: Sequence[Event], material: LifeMaterial, needs_factor: bool) -> NotchLife:
    damages, notes = assess_notch(events, material, needs_factor=needs_factor)
    tables = tuple(event.table.echo for event in events if event.table)
    notes += [note for table in tables for note in table.notes]
    return NotchLife(name=name, life=sum_life(damages, material), tables=tables, warnings=tuple(notes))


def assess_notch(
    events: Sequence[Event], material: LifeMaterial, place: Place | None = None, *, needs_factor: bool = False
) -> tuple[list[EventDamage], list[Note]]:
    """Every event at one notch, and the warnings. With ``needs_factor``, k was not given, so a mean is refused."""
    occurring = [event.history.stress for event in events if event.per_year] or [events[0].history.stress]
    extremes = min(float(stress.min()) for stress in occurring), max(float(stress.max()) for stress in occurring)
    damages: list[EventDamage] = []
    notes: list[Note] = []
    for event in events:
        cycles, slow = counted(event, material, extremes)
        if needs_factor:
            check_no_mean(event.name, cycles)
        each = cycle_damage(cycles, material, slow)
        if not math.isfinite(float(each.sum()) * (1 + event.per_year)):
            raise InputError(
                f'the stress of the event "{event.name}" lies far above life.curve; check both units', key="life.curve"
            )
        damages.append(_record(event, place, cycles, slow, each, material))
        notes += _doubts(event, cycles, slow, each, material)
    # A cycle that spans two events belongs to neither, and how often it occurs is unknown.
    if extremes[1] - extremes[0] > 1.05 * max(float(np.ptp(stress)) for stress in occurring):
        notes.append(Note.remark("life_between_events", lowest=extremes[0], highest=extremes[1]))
    return damages, notes


def counted(event: Event, material: LifeMaterial, extremes: tuple[float, float] | None = None) -> tuple[Cycles, Flags]:
    """An event's cycles, and which of them are slow."""
    once = count_cycles(event.history, material.cyclic_curve, extremes)
    if not event.repeated:
        return once, slow_cycles(once, event.slow_range)
    parts = [(once, 1.0), *((count_cycles(own, material.cyclic_curve, extremes), n) for own, n in event.repeated)]
    cycles = Cycles(*np.hstack([[own.elastic_range, own.amplitude, own.mean, n * own.count] for own, n in parts]))
    slow = slow_cycles(cycles, event.slow_range)
    slow[len(once.count) :] = event.slow_range == 0
    return cycles, slow


def sum_life(damages: Sequence[EventDamage], material: LifeMaterial) -> Life:
    """Damage adds up at each place, and the place with the most sets the life."""
    places = dict.fromkeys(entry.place for entry in damages)
    yearly = {place: math.fsum(entry.damage_per_year for entry in damages if entry.place == place) for place in places}
    worst = max(yearly, key=yearly.__getitem__)
    years = repeats_to_failure(yearly[worst])
    return Life(damage_per_year=yearly[worst], years=years, place=worst, material=material, events=tuple(damages))


def _record(
    event: Event, place: Place | None, cycles: Cycles, slow: Flags, each: Floats, material: LifeMaterial
) -> EventDamage:
    damage, equivalent = float(each.sum()), equivalent_amplitude(cycles, material.mean_stress_factor)
    levels = [
        level
        for is_slow, curve in ((True, material.slow_curve or material.curve), (False, material.curve))
        for own in [(slow == is_slow) & (equivalent > 0)]
        for level in _levels(equivalent[own], cycles.count[own], each[own], curve.slope, is_slow)
    ]
    return EventDamage(
        name=event.name,
        place=place,
        per_year=event.per_year,
        cycles=float(cycles.count.sum()),
        slow_cycles=float(cycles.count[slow].sum()),
        elastic_max=float(event.history.stress.max()),
        elastic_min=float(event.history.stress.min()),
        local_max=float((cycles.mean + cycles.amplitude).max()) if len(each) else None,
        local_min=float((cycles.mean - cycles.amplitude).min()) if len(each) else None,
        damage=damage,
        slow_damage=float(each[slow].sum()),
        damage_per_year=damage * event.per_year,
        repeats=repeats_to_failure(damage),
        spectrum=tuple(sorted(levels, key=lambda level: -level.equivalent)),
        sha256=event.table.digest if event.table else None,
    )


def _levels(equivalent: Floats, count: Floats, damage: Floats, slope: float, slow: bool) -> Iterator[Level]:
    """Equal steps of σ_e. They are for showing; the damage is summed cycle by cycle."""
    steps = (equivalent / equivalent.max(initial=0) * _LEVELS).astype(int).clip(max=_LEVELS - 1)
    for step in np.flatnonzero(np.bincount(steps)):
        own = steps == step
        stress, weights = equivalent[own], count[own]
        typical = stress.max() * np.average((stress / stress.max()) ** slope, weights=weights) ** (1 / slope)
        yield Level(float(typical), float(weights.sum()), float(damage[own].sum()), slow)


def _doubts(event: Event, cycles: Cycles, slow: Flags, each: Floats, material: LifeMaterial) -> Iterator[Note]:
    named: dict[str, float | int | str] = {"event": event.name}
    if not len(each):
        yield Note.remark("life_no_cycles", **named)
        return
    damage = each.sum()
    if (each > cycles.count).any():
        yield Note.remark("life_under_one_cycle", **named)
    if not event.repeated and (~slow & slow_cycles(cycles, _NEARLY * event.slow_range)).any():
        yield Note.remark("life_nearly_slow", **named)
    ripple = each[cycles.amplitude < _RIPPLE * material.mean_stress_factor * cycles.mean].sum()
    if ripple > 0.1 * damage:
        yield Note.remark("life_ripple", **named, percent=float(100 * ripple / damage))
    if cycle_damage(replace(cycles, mean=np.maximum(cycles.mean, 0)), material, slow).sum() > 10 * damage:
        yield Note.remark("life_compressive", **named)
