"""The safety factors under the real stress cycle, and their maps. They are beyond the rule."""

from __future__ import annotations

import math

import numpy as np

from crankscf.notes import Phrase
from crankscf.results.treatment_records import CyclePlace, SafetyMap, StressCycle
from crankscf.stage5_show.blocks import Blocks, Figure, Gallery, Heading, Items, Paragraph, Scale, left, right, table
from crankscf.stage5_show.cells import q_cell
from crankscf.stage5_show.charts import as_svg, matplotlib, own_style
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.words import Words, figure

_EDGES = (1.0, 1.15, 1.5, 2.0, 2.5, 3.0, 5.0)
_COLOURS = ("#67001f", "#d1230f", "#f5701c", "#fdc85a", "#f3f0b4", "#b5dcea", "#74add1", "#4575b4")
"""Of the safety factors below, between and above those edges."""


def chapter(cycle: StressCycle, words: Words) -> Blocks:
    yield Paragraph(words.note(Phrase("cycle_beyond_rule")), "notice")
    point = [words("cycle_point", point=cycle.point)] if cycle.point else []
    yield Items([*point, words.note(Phrase(f"cycle_torque_{cycle.torque}")), words("maps_note")])
    yield table(
        [
            left(words("place"), words.notch(notch.place, notch.number)),
            right(words("reversed"), figure(notch.fatigue_limit, 4)),
            right(words("pulsating"), figure(notch.pulsating_limit, 4)),
            right(words("residual_stress"), figure(notch.residual_stress, 4)),
            q_cell(words("rule_q"), notch.rule_q),
            *(right(_criterion(safety, words), _lowest(safety, cycle.cap), "strong") for safety in notch.maps),
        ]
        for notch in cycle.places
    )
    for place in dict.fromkeys(notch.place for notch in cycle.places):
        notches = (notch for notch in cycle.places if notch.place == place)
        weakest = min(notches, key=lambda notch: min(safety.min for safety in notch.maps))
        rule_q = words("beside_q", q=rounded_down(weakest.rule_q))
        yield Heading(words("titled", where=words.notch(place, weakest.number), what=rule_q))
        yield Gallery([_map(weakest, safety, cycle.cap, words) for safety in weakest.maps], columns=3)


def brief(cycle: StressCycle, words: Words) -> Blocks:
    """Each criterion's lowest safety factor, and its angle around the notch."""

    def lowest_at(safety: SafetyMap) -> str:
        return f"{safety.min:.2f} at {round(safety.around):4}°" if safety.min < cycle.cap else f"≥ {cycle.cap:g}"

    yield Heading(words.term("cycle_title") + (f": {cycle.point}" if cycle.point else ""))
    yield table(
        [
            left(words("place"), f"{words.term(notch.place)} {notch.number}"),
            right(words("rule_q"), rounded_down(notch.rule_q)),
            *(right(_criterion(safety, words), lowest_at(safety)) for safety in notch.maps),
        ]
        for notch in cycle.places
    )
    yield Paragraph(words.term(f"cycle_torque_{cycle.torque}"))


def _criterion(safety: SafetyMap, words: Words) -> str:
    return words.term(f"criterion_{safety.criterion}")


def _lowest(safety: SafetyMap, cap: float) -> str:
    """Rounded down."""
    return f"{math.floor(100 * safety.min) / 100:.2f}" if safety.min < cap else f"≥ {cap:g}"


@own_style()
def _map(notch: CyclePlace, safety: SafetyMap, cap: float, words: Words) -> Figure:
    """The notch unrolled, in bands of colour, with a dot at the lowest safety factor."""
    axes = matplotlib().figure.Figure(figsize=(2.8, 2.0)).add_axes((0.17, 0.21, 0.77, 0.76))
    values, colours = np.array(safety.values, dtype=float), matplotlib().colors.ListedColormap(list(_COLOURS))
    bands = np.ma.masked_where(np.isnan(values), np.searchsorted(_EDGES, values, side="right"))
    axes.pcolormesh(
        notch.around, notch.across, bands, cmap=colours, vmin=-0.5, vmax=len(_EDGES) + 0.5, edgecolors="face", lw=0.2
    )
    axes.plot(
        safety.around, safety.across, "o", markerfacecolor="white", markeredgecolor="black", markersize=5, clip_on=False
    )
    axes.set_xticks(range(-180, 181, 90))
    axes.set_xlabel("θ (°)", fontsize=9, labelpad=2)
    axes.set_ylabel("φ (°)", fontsize=9, labelpad=1)
    axes.tick_params(labelsize=8)
    caption = words("map", criterion=_criterion(safety, words), least=_lowest(safety, cap), around=round(safety.around))
    scale = Scale(words("safety_factor"), _COLOURS, ["", *(f"{edge:g}" for edge in _EDGES), ""])
    return Figure(as_svg(axes.figure), caption, scale=scale)
