"""The chapter on a finite life."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from crankscf.notes import Phrase
from crankscf.results.life_records import EventDamage, Life, LifePlace, Passage
from crankscf.stage5_show.blocks import Block, Figure, Gallery, Heading, Items, Key, Paragraph, Table, table
from crankscf.stage5_show.charts import COLOURS, Curve, as_svg, chart, new_axes, own_style
from crankscf.stage5_show.life_notes import answers, material_notes, passage_note, point_notes
from crankscf.stage5_show.words import Words, figure

_INK = "#1b2733"


def life_chapter(life: Life, warnings: Sequence[Phrase], words: Words) -> Iterator[Block]:
    yield Paragraph(words.note(Phrase("life_beyond_rule")), "notice")
    yield Items([words.note(note) for note in answers(life)], "strong")
    if own_warnings := [words.note(note) for note in warnings if note.key.startswith("life_")]:
        yield Items(own_warnings, "warnings")
    method = [words("life_reduction"), words.note(Phrase("life_left_out"))] if life.places else []
    yield Items([*(words.note(note) for note in (*material_notes(life.material), *point_notes(life))), *method])
    if life.places:
        yield Heading(words("life_by_place"))
        keys = ("place", "line_throw", "life_around", "life_across", "life_yearly", "life_years")
        yield table([words(key) for key in keys], "lrrrrr", [_place_row(own, words) for own in life.places])
    yield Heading(words("life_by_event"))
    yield _events_table(life, words)
    if life.passages:
        yield Heading(words("life_passages"))
        yield Items([words.note(passage_note(passage)) for passage in life.passages])
        yield Gallery([drawn for passage in life.passages for drawn in _passage_charts(passage, words)])
    damaged = dict.fromkeys(event.place for event in life.events if event.per_year and event.spectrum)
    if damaged:
        yield Heading(words("life_counted"))
        yield Gallery([_cycles_chart(life, place, words) for place in damaged])


def _short(value: float | None) -> str:
    return "∞" if value is None else f"{value:.3g}".replace("-", "−")


def _where(place: str | None, words: Words) -> str:
    return words.where(place) if place else words("life_own_notch")


def _place_row(own: LifePlace, words: Words) -> list[str]:
    where = words.where(own.place, own.number)
    if own.place == "oil_bore":
        where = words("comma").join([words.where(own.place), words("outlet_number", outlet=own.number)])
    angles = [f"{figure(round(angle))}°" for angle in (own.around, own.across)]
    return [where, figure(own.throw), *angles, _short(own.damage_per_year), _short(own.years)]


def _events_table(life: Life, words: Words) -> Table:
    def span(low: float | None, high: float | None) -> str:
        return "" if low is None or high is None else f"{figure(round(low, 1))} … {figure(round(high, 1))}"

    rows = [
        [
            _where(event.place, words),
            event.name,
            figure(event.per_year),
            figure(round(event.cycles)),
            span(event.elastic_min, event.elastic_max),
            span(event.local_min, event.local_max) if life.material.cyclic_curve else "",
            _short(event.damage),
            _short(event.damage_per_year),
        ]
        for event in life.events
    ]
    keys = ("event", "per_year", "cycles", "elastic", "local", "damage", "yearly")
    return table([words("place"), *(words(f"life_{key}") for key in keys)], "llrrrrrr", rows, "long")


def _passage_charts(passage: Passage, words: Words) -> Iterator[Figure]:
    def curve(label: str, points: tuple[tuple[float, float], ...], colour: int) -> Curve:
        return Curve(label, [x for x, _ in points], [y / 1e3 for _, y in points], colour, dashed=bool(colour))

    first, last = passage.speeds
    caption = words("life_chart_torque", event=passage.event, first=first, last=last, throw=passage.throw)
    yield chart(caption, [curve("", passage.torques, 0)], "t (s)", "kN·m", from_zero=False)
    both = [curve(words("life_run"), passage.amplitudes, 0), curve(words("life_steady"), passage.steady, 1)]
    yield chart(words("life_chart_amplitude"), both, "rpm", "kN·m")


def _steps(event: EventDamage, years: float) -> tuple[list[float], list[float]]:
    """How many cycles reach each σ_e."""
    counts = accumulate(level.count * event.per_year * years for level in event.spectrum)
    return list(counts), [level.equivalent for level in event.spectrum]


@own_style()
def _cycles_chart(life: Life, place: str | None, words: Words) -> Figure:
    years, material = life.required_years or 1.0, life.material
    events = [event for event in life.events if event.place == place and event.per_year and event.spectrum]
    steps, names = [_steps(event, years) for event in events], list(dict.fromkeys(own.name for own in life.events))
    curves = [(material.curve, "life_curve"), (material.slow_curve, "life_slow_curve")]
    first = math.floor(math.log10(min(1.0, *(counts[0] / 2 for counts, _ in steps))))
    last = math.ceil(math.log10(max(1e7, *(2 * counts[-1] for counts, _ in steps))))
    axes, keys, top = new_axes((4.2, 2.8), (0.15, 0.17, 0.81, 0.79)), [], max(stress[0] for _, stress in steps)
    for event, (counts, stress) in zip(events, steps, strict=True):
        keys.append(Key(event.name, COLOURS[names.index(event.name) % len(COLOURS)]))
        axes.step([10.0**first, *counts, counts[-1]], [stress[0], *stress, 0], color=keys[-1].colour, linewidth=1.3)
    cycles = [10 ** (first + (last - first) * n / 100) for n in range(101)]
    for curve, key in ((curve, key) for curve, key in curves if curve):
        allowed = [curve.amplitude * (curve.cycles / count) ** (1 / curve.slope) for count in cycles]
        keys.append(Key(words(key), _INK, dashed=key == "life_slow_curve"))
        axes.plot(cycles, allowed, color=_INK, linewidth=1.3, linestyle="--" if keys[-1].dashed else "-")
        top = max(top, allowed[60])
    axes.set(xscale="log", xlim=(cycles[0], cycles[-1]), ylim=(0, 1.3 * top))
    axes.set_xlabel("N", fontsize=9, labelpad=2)
    axes.set_ylabel(r"$\sigma_\mathrm{e}$ (MPa)", fontsize=9, labelpad=2)
    caption = words("life_chart_year" if years == 1 else "life_chart_cycles", where=_where(place, words), years=years)
    return Figure(as_svg(axes.figure), caption, keys)
