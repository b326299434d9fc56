"""What the terminal and the report both say of a finite life."""

from __future__ import annotations

import math
from collections.abc import Iterator

from crankscf.notes import Phrase
from crankscf.results.life_records import Life, Passage
from crankscf.strength.life_curves import LifeMaterial
from crankscf.tables.units import known_unit


def life_note(life: Life) -> Phrase:
    if life.years is None:
        return Phrase("life_endless")
    figures: dict[str, float | int | str] = {"damage": life.damage_per_year, "years": life.years}
    return Phrase("life_years_at", figures | {"place": life.place}) if life.place else Phrase("life_years", figures)


def answers(life: Life) -> Iterator[Phrase]:
    yield life_note(life)
    if life.model_throw:
        yield Phrase("life_model_throw", {"number": life.model_throw})
    if life.required_years is None:
        return
    years = life.required_years
    if not life.slowest_rate:
        yield Phrase("life_no_rate" if life.slowest_rate is None else "life_any_rate", {"years": years})
        return
    digit = 10 ** (math.floor(math.log10(life.slowest_rate)) - 2)
    rate = math.ceil(life.slowest_rate / digit) * digit
    low, high = sorted(life.passages[0].speeds)
    yield Phrase(
        "life_slowest", {"years": years, "rate": rate, "seconds": (high - low) / rate, "low": low, "high": high}
    )


def passage_note(passage: Passage) -> Phrase:
    first, last = passage.speeds
    figures = {name: getattr(passage, name) for name in ("event", "rate", "seconds", "throw", "peak", "steady_peak")}
    return Phrase("life_passage" + "_misfiring" * passage.misfiring, figures | {"first": first, "last": last})


def point_notes(life: Life) -> Iterator[Phrase]:
    points = {event.name: event.point for event in life.events if event.point}
    return (Phrase("life_point", {"event": name, "point": point}) for name, point in points.items())


def material_notes(material: LifeMaterial, unit: str = "MPa") -> Iterator[Phrase]:
    size = known_unit(unit).size
    curves = {"life_fast_curve": material.curve, "life_slow_curve": material.slow_curve}
    for key, curve in (curves if material.slow_curve else {"life_curve": material.curve}).items():
        assert curve is not None
        figures = {"amplitude": curve.amplitude / size, "cycles": curve.cycles, "slope": curve.slope}
        yield Phrase(key, {**figures, "unit": unit})
    yield Phrase("life_mean", {"factor": material.mean_stress_factor})
    if cyclic := material.cyclic_curve:
        figures = {"modulus": cyclic.youngs_modulus / size, "strength": cyclic.strength_coefficient / size}
        yield Phrase("life_neuber", {**figures, "exponent": cyclic.hardening_exponent, "unit": unit})
    else:
        yield Phrase("life_elastic")
