"""A finite life as tables for the terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from crankscf.results.life_records import Life, NotchLife
from crankscf.stage5_show.life_notes import answers, life_note, material_notes, passage_note, point_notes
from crankscf.stage5_show.tables_read import table_lines
from crankscf.stage5_show.terminal import printable
from crankscf.tables.units import known_unit
from crankscf.texts import say, term


def render(result: NotchLife, unit: str) -> Group:
    """The stresses are shown in ``unit``, as the user typed them."""
    life = result.life
    title = [Text(printable(result.name), "bold")] if result.name else []
    read = [Text(printable(line), "dim") for line in table_lines(result.tables)]
    material = [Text(say(note)) for note in material_notes(life.material, unit)]
    answer = Text(f"\n{say(life_note(life))}", "bold")
    return Group(*title, *read, *material, Text(), events_table(life, unit), answer, Text(term("life_beyond_rule")))


def case_parts(life: Life) -> Iterator[RenderableType]:
    """The life as a part of a case's result."""
    yield Text(f"\n{term('report_chapter_life')}", "bold")
    notes = (*material_notes(life.material), *point_notes(life), *map(passage_note, life.passages))
    yield from (Text(printable(say(note))) for note in notes)
    yield from (Text(), events_table(life), Text())
    for own in life.places:
        where = f"{term(own.place)} {own.number}" + f" of throw {own.throw}" * bool(own.throw)
        yield Text(f"Weakest at the {where}, {round(own.around)}° around: {own.damage_per_year:.3g} a year.")
    yield from (Text(say(note), "bold") for note in answers(life))
    if life.places:
        yield Text(term("life_left_out"))
    yield Text(term("life_beyond_rule"))


def events_table(life: Life, unit: str = "MPa") -> Table:
    size, material, events = known_unit(unit).size, life.material, life.events

    def span(low: float | None, high: float | None) -> str:
        return "" if low is None or high is None else f"{low / size:.4g} to {high / size:.4g}"

    columns = {
        "Event": [event.name for event in events],
        "Place": [term(event.place) if event.place else "" for event in events],
        "A year": [f"{event.per_year:g}" for event in events],
        "Cycles": [f"{event.cycles:,.0f}" for event in events],
        "Slow": [f"{event.slow_cycles:,.0f}" if material.slow_curve else "" for event in events],
        f"Elastic\n{unit}": [span(event.elastic_min, event.elastic_max) for event in events],
        f"Local\n{unit}": [span(event.local_min, event.local_max) if material.cyclic_curve else "" for event in events],
        "Damage\neach": [f"{event.damage:.3g}" for event in events],
        "Repeats\nto failure": [
            "" if life.places else f"{event.repeats or math.inf:.4g}".replace("inf", "∞") for event in events
        ],
        "Damage\na year": [f"{event.damage_per_year:.3g}" for event in events],
    }
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in filled:
        table.add_column(Text(name), justify="left" if name in ("Event", "Place") else "right", overflow="fold")
    for row in zip(*filled.values(), strict=True):
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table
