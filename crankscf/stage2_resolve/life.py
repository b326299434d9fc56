"""From [life] to a material and events in MPa, checked."""

from __future__ import annotations

import math

import numpy as np

from crankscf.case.life import BlockSection, CurveSection, CyclicCurveSection, EventSection, LifeSection
from crankscf.case.parse import needed
from crankscf.design.life import Event
from crankscf.errors import InputError
from crankscf.strength.cycles import History, with_blocks
from crankscf.strength.life_curves import CyclicCurve, LifeMaterial, StressLifeCurve
from crankscf.tables.cache import cached_table
from crankscf.tables.stress_history import HIGHEST_STRESS, read_stress_history
from crankscf.tables.units import known_unit

_STEEL_MODULUS = 205_000.0


def build_material(life: LifeSection) -> LifeMaterial:
    """A missing ``mean_stress_factor`` is 0 here; whether it may be missing shows only once the cycles are counted."""
    size = known_unit(life.unit).size

    def curve(given: CurveSection) -> StressLifeCurve:
        return StressLifeCurve(given.amplitude * size, given.cycles, given.slope)

    return LifeMaterial(
        curve(life.curve),
        life.mean_stress_factor or 0.0,
        curve(life.slow_curve) if life.slow_curve else None,
        _cyclic_curve(life.cyclic_curve, life.unit) if life.cyclic_curve else None,
    )


def event_names(life: LifeSection) -> list[str]:
    """An event without a name is given its number."""
    names = [event.name or str(number) for number, event in enumerate(life.events, 1)]
    if not names:
        raise InputError.about("life.events", "is empty; add an event, written [[life.events]]")
    if twice := next((name for index, name in enumerate(names) if name in names[:index]), None):
        raise InputError.about("life.events", f'has the name "{twice}" twice; give each event its own')
    return names


def build_event(life: LifeSection, number: int) -> Event:
    """The event of this number, counted from 1, from its ``stress`` and ``blocks``."""
    event, key = life.events[number - 1], f"life.events.{number}"
    if event.stress is None and not event.blocks:
        raise InputError.about(key, "has no stress; give stress.file, blocks or both")
    check_slow(life, event, key)
    blocks = [_block(block, life.unit, f"{key}.blocks.{n}") for n, block in enumerate(event.blocks, 1)]
    table = None
    if event.stress:
        # Beside curves in another unit, a file that states none could be in either.
        options = dict(event.stress) | {"needs_unit": life.unit != "MPa"}
        table = cached_table(read_stress_history, options, f"{key}.stress")
    stress = table.turns if table else np.empty(0)
    history = with_blocks(stress, blocks) if blocks else History(stress)
    whole = float(np.ptp(history.stress))
    slow_range = {"largest": whole, "all": 0.0}.get(event.slow or "", math.inf)
    if event.slow_range is not None:
        slow_range = event.slow_range * known_unit(life.unit).size
        if slow_range * (1 - 1e-9) > whole:
            raise InputError.about(
                f"{key}.slow_range",
                f"= {event.slow_range:g} is more than the event's whole range of "
                f'{event.slow_range * whole / slow_range:.6g} {life.unit}; lower it, or give slow = "none"',
            )
    return Event(event_names(life)[number - 1], event.per_year, history, slow_range, table)


def check_slow(life: LifeSection, event: EventSection, key: str) -> None:
    given = [name for name in ("slow", "slow_range") if getattr(event, name) is not None]
    if len(given) == 2:
        raise InputError.about(f"{key}.slow", "and slow_range both say which cycles are slow; keep one of them")
    if life.slow_curve and not given:
        raise InputError.about(
            f"{key}.slow",
            'is missing; life.slow_curve needs it. Give "largest", "all" or "none", or the least range of '
            "a slow cycle as slow_range",
        )
    if given and event.slow != "none" and not life.slow_curve:
        raise InputError.about("life.slow_curve", f"is missing; {key}.{given[0]} needs it")


def _block(block: BlockSection, unit: str, key: str) -> tuple[float, float, int]:
    if block.amplitude is not None and block.max is None and block.min is None:
        upper, lower = (block.mean or 0.0) + block.amplitude, (block.mean or 0.0) - block.amplitude
    elif block.max is not None and block.min is not None and block.amplitude is None and block.mean is None:
        upper, lower = block.max, block.min
    else:
        raise InputError.about(key, "must have either amplitude and mean, or max and min")
    if upper <= lower:
        raise InputError.about(f"{key}.max", f"= {upper:g} must be more than min = {lower:g}")
    size = known_unit(unit).size
    if (highest := max(upper, -lower) * size) > HIGHEST_STRESS:
        raise InputError.about(key, f"reaches {highest:g} MPa, above the limit of {HIGHEST_STRESS:g}; check life.unit")
    return upper * size, lower * size, block.count


def _cyclic_curve(given: CyclicCurveSection, unit: str) -> CyclicCurve:
    key, size = "life.cyclic_curve", known_unit(unit).size
    if given.plastic_coefficient is None and given.plastic_exponent is None:
        strength = needed(given, key, "strength_coefficient", "a cyclic curve")
        exponent = needed(given, key, "hardening_exponent", "a cyclic curve")
    elif given.strength_coefficient is None and given.hardening_exponent is None:
        # A·σ^a is the plastic strain's range, which is twice its amplitude.
        exponent = 1 / needed(given, key, "plastic_exponent", "plastic_coefficient")
        strength = (2 / needed(given, key, "plastic_coefficient", "plastic_exponent")) ** exponent
    else:
        raise InputError.about(
            key,
            "must have either strength_coefficient and hardening_exponent, or plastic_coefficient and plastic_exponent",
        )
    modulus = _STEEL_MODULUS if given.youngs_modulus is None else given.youngs_modulus * size
    for name, value, low, high in (("Young's modulus", modulus, 4e4, 3e5), ("K'", strength * size, 200, 1e4)):
        if not low <= value <= high:
            raise InputError.about(
                key,
                f"has {name} = {value:g} MPa, which must lie between {low:g} and {high:g}; "
                f'its figures were taken in life.unit = "{unit}"',
            )
    return CyclicCurve(modulus, strength * size, exponent)
