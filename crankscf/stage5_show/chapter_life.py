"""A finite life: its material, its damage by place and by event, and its passages. It is beyond the rule."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from crankscf.notes import Phrase, Value
from crankscf.results.life_records import EventDamage, Life, Passage
from crankscf.stage5_show.blocks import (
    Blocks,
    Figure,
    Gallery,
    Heading,
    Items,
    Key,
    Paragraph,
    Table,
    left,
    right,
    table,
)
from crankscf.stage5_show.charts import INK, Curve, colour, kilo, labelled_svg, line_chart, new_axes, own_style, plot
from crankscf.stage5_show.words import Words, figure
from crankscf.strength.life_curves import LifeMaterial


def chapter(life: Life, warnings: Sequence[Phrase], words: Words) -> Blocks:
    """``warnings`` are the result's; those on the life are repeated here."""
    yield Paragraph(words.note(Phrase("life_beyond_rule")), "notice")
    yield Items([words.note(note) for note in _answers(life)], "strong")
    if on_life := [words.note(note) for note in warnings if note.key.startswith("life_")]:
        yield Items(on_life, "warnings")
    method = [words("life_reduction"), words.note(Phrase("life_left_out"))] if life.places else []
    yield Items([*map(words.note, [*_material(life.material), *_operating_points(life)]), *method])
    if life.places:
        yield Heading(words("life_by_place"))
        yield _place_table(life, words)
    yield Heading(words("life_by_event"))
    yield _event_table(life, words)
    if life.passages:
        yield Heading(words("life_passages"))
        yield Items([words.note(_passage(passage)) for passage in life.passages])
        yield Gallery([chart for passage in life.passages for chart in _passage_charts(passage, words)])
    if damaged := dict.fromkeys(event.place for event in life.events if event.per_year and event.spectrum):
        yield Heading(words("life_counted"))
        yield Gallery([_cycles_chart(life, place, words) for place in damaged])


def brief(life: Life, words: Words, unit: str = "MPa", unit_size: float = 1.0) -> Blocks:
    """With the stresses in a unit of ``unit_size`` MPa."""

    def span(low: float | None, high: float | None) -> str:
        return "" if low is None or high is None else f"{low / unit_size:.4g} to {high / unit_size:.4g}"

    notes = [*_material(life.material, unit, unit_size), *_operating_points(life), *map(_passage, life.passages)]
    yield Items([words.note(note) for note in notes])
    yield table(
        [
            left("Event", event.name),
            left("Place", words.term(event.place) if event.place else ""),
            right("A year", f"{event.per_year:g}"),
            right("Cycles", f"{event.cycles:,.0f}"),
            right("Slow", f"{event.slow_cycles:,.0f}" if life.material.slow_curve else ""),
            right(f"Elastic\n{unit}", span(event.elastic_min, event.elastic_max)),
            right(f"Local\n{unit}", span(event.local_min, event.local_max) if life.material.cyclic_curve else ""),
            right("Damage\neach", f"{event.damage:.3g}"),
            right("Repeats\nto failure", "" if life.places else f"{event.repeats or math.inf:.4g}".replace("inf", "∞")),
            right("Damage\na year", f"{event.damage_per_year:.3g}"),
        ]
        for event in life.events
    )
    if life.places:
        yield _place_table(life, words)
    yield Items([words.note(note) for note in _answers(life)], "strong")
    if life.places:
        yield Paragraph(words.term("life_left_out"))
    yield Paragraph(words.term("life_beyond_rule"))


def _place_table(life: Life, words: Words) -> Table:
    """The weakest node of each place."""
    return table(
        [
            left(words("place"), words.notch(node.place, node.number)),
            right(words("throw"), figure(node.throw)),
            right(words("life_around"), f"{words.figure(round(node.around))}°"),
            right(words("life_across"), f"{words.figure(round(node.across))}°"),
            right(words("life_yearly"), _three_digits(node.damage_per_year)),
            right(words("life_years"), _three_digits(node.years)),
        ]
        for node in life.places
    )


def _event_table(life: Life, words: Words) -> Table:
    def span(low: float | None, high: float | None) -> str:
        return "" if low is None or high is None else f"{figure(round(low, 1))} … {figure(round(high, 1))}"

    rows = [
        [
            left(words("place"), _where(event.place, words)),
            left(words("life_event"), event.name),
            right(words("life_per_year"), figure(event.per_year)),
            right(words("life_cycles"), figure(round(event.cycles))),
            right(words("life_elastic"), span(event.elastic_min, event.elastic_max)),
            right(words("life_local"), span(event.local_min, event.local_max) if life.material.cyclic_curve else ""),
            right(words("life_damage"), _three_digits(event.damage)),
            right(words("life_yearly"), _three_digits(event.damage_per_year)),
        ]
        for event in life.events
    ]
    return table(rows, "long")


def _three_digits(value: float | None) -> str:
    return "∞" if value is None else f"{value:.3g}".replace("-", "−")


def _where(place: str | None, words: Words) -> str:
    return words.where(place) if place else words("life_own_notch")


def _answers(life: Life) -> Iterator[Phrase]:
    """How long the life is, and the slowest passage that gives the required one."""
    if life.years is None:
        yield Phrase("life_endless")
    else:
        figures: dict[str, Value] = {"damage": life.damage_per_year, "years": life.years, "place": life.place or ""}
        yield Phrase("life_years_at" if life.place else "life_years", figures)
    if life.model_throw:
        yield Phrase("life_model_throw", {"number": life.model_throw})
    if (years := life.required_years) is None:
        return
    if not life.slowest_rate:
        yield Phrase("life_no_rate" if life.slowest_rate is None else "life_any_rate", {"years": years})
        return
    third_digit = 10 ** (math.floor(math.log10(life.slowest_rate)) - 2)
    rate = math.ceil(life.slowest_rate / third_digit) * third_digit
    low, high = sorted(life.passages[0].speeds)
    yield Phrase(
        "life_slowest", {"years": years, "rate": rate, "seconds": (high - low) / rate, "low": low, "high": high}
    )


def _passage(passage: Passage) -> Phrase:
    first, last = passage.speeds
    figures = {name: getattr(passage, name) for name in ("event", "rate", "seconds", "throw", "peak", "steady_peak")}
    return Phrase("life_passage" + "_misfiring" * passage.misfiring, figures | {"first": first, "last": last})


def _operating_points(life: Life) -> Iterator[Phrase]:
    points = {event.name: event.point for event in life.events if event.point}
    return (Phrase("life_point", {"event": name, "point": point}) for name, point in points.items())


def _material(material: LifeMaterial, unit: str = "MPa", unit_size: float = 1.0) -> Iterator[Phrase]:
    fast = "life_fast_curve" if material.slow_curve else "life_curve"
    for key, curve in ((fast, material.curve), ("life_slow_curve", material.slow_curve)):
        if curve:
            figures = {"amplitude": curve.amplitude / unit_size, "cycles": curve.cycles, "slope": curve.slope}
            yield Phrase(key, {**figures, "unit": unit})
    yield Phrase("life_mean", {"factor": material.mean_stress_factor})
    if cyclic := material.cyclic_curve:
        figures = {"modulus": cyclic.youngs_modulus / unit_size, "strength": cyclic.strength_coefficient / unit_size}
        yield Phrase("life_neuber", {**figures, "exponent": cyclic.hardening_exponent, "unit": unit})
    else:
        yield Phrase("life_elastic")


def _passage_charts(passage: Passage, words: Words) -> Iterator[Figure]:
    """The torque against time, and its amplitude against speed beside that of steady running."""

    def curve(label: str, points: Sequence[tuple[float, float]], steady: bool = False) -> Curve:
        return Curve(label, [x for x, _ in points], kilo(y for _, y in points), colour(1 if steady else 0), steady)

    first, last = passage.speeds
    caption = words("life_chart_torque", event=passage.event, first=first, last=last, throw=passage.throw)
    yield line_chart(caption, [curve("", passage.torques)], "t (s)", "kN·m", from_zero=False)
    both = [curve(words("life_run"), passage.amplitudes), curve(words("life_steady"), passage.steady, steady=True)]
    yield line_chart(words("life_chart_amplitude"), both, "rpm", "kN·m")


@own_style()
def _cycles_chart(life: Life, place: str | None, words: Words) -> Figure:
    """Each event's cycles at one place, over the required life or else a year."""
    years, names = life.required_years or 1.0, list(dict.fromkeys(event.name for event in life.events))
    events = [event for event in life.events if event.place == place and event.per_year and event.spectrum]
    spectra = [_cumulative(event, years) for event in events]
    first = math.floor(math.log10(min(1.0, *(counts[0] / 2 for counts, _ in spectra))))
    last = math.ceil(math.log10(max(1e7, *(2 * counts[-1] for counts, _ in spectra))))
    axes, keys = new_axes((4.2, 2.8), (0.15, 0.17, 0.81, 0.79)), []
    for event, (counts, stress) in zip(events, spectra, strict=True):
        keys.append(Key(event.name, colour(names.index(event.name))))
        axes.step([10.0**first, *counts, counts[-1]], [stress[0], *stress, 0], color=keys[-1].colour, linewidth=1.3)
    cycles = [10 ** (first + (last - first) * n / 100) for n in range(101)]
    limits = [
        Curve(
            words(key), cycles, [curve.amplitude * (curve.cycles / n) ** (1 / curve.slope) for n in cycles], INK, slow
        )
        for key, curve, slow in (
            ("life_curve", life.material.curve, False),
            ("life_slow_curve", life.material.slow_curve, True),
        )
        if curve
    ]
    keys += plot(axes, limits)
    top = max(*(stress[0] for _, stress in spectra), *(limit.y[60] for limit in limits))
    axes.set(xscale="log", xlim=(cycles[0], cycles[-1]), ylim=(0, 1.3 * top))
    caption = words("life_chart_year" if years == 1 else "life_chart_cycles", where=_where(place, words), years=years)
    return Figure(labelled_svg(axes, "N", r"$\sigma_\mathrm{e}$ (MPa)"), caption, keys)


def _cumulative(event: EventDamage, years: float) -> tuple[list[float], list[float]]:
    """How many cycles reach each σ_e, and those σ_e."""
    counts = accumulate(level.count * event.per_year * years for level in event.spectrum)
    return list(counts), [level.equivalent for level in event.spectrum]
