"""The life of a notch by itself, for the terminal."""

from __future__ import annotations

from rich.console import Group

from crankscf.results.life_records import NotchLife
from crankscf.stage5_show import chapter_life
from crankscf.stage5_show.terminal import WORDS, opening, render_sections


def render(result: NotchLife, unit: str, unit_size: float) -> Group:
    """The stresses are shown in ``unit``, as the user typed them. It is ``unit_size`` MPa."""
    life = chapter_life.brief(result.life, WORDS, unit, unit_size)
    return render_sections([*opening(result.name, result.tables), *life])
