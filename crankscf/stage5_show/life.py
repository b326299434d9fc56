"""The life of a notch by itself, for the terminal."""

from __future__ import annotations

from rich.console import Group

from crankscf.results.life_records import NotchLife
from crankscf.stage5_show import chapter_life
from crankscf.stage5_show.terminal import WORDS, opening, render_sections
from crankscf.tables.units import known_unit


def render(result: NotchLife, unit: str) -> Group:
    """The stresses are shown in ``unit``, as the user typed them."""
    life = chapter_life.brief(result.life, WORDS, unit, known_unit(unit).size)
    return render_sections([*opening(result.name, result.tables), *life])
