"""A shaft line's mode shapes, its Campbell diagram, and its torque against speed."""

from __future__ import annotations

from typing import Any

from crankscf.results.vibration_records import FiringResult, Vibration
from crankscf.stage5_show.blocks import Figure, Key
from crankscf.stage5_show.charts import COLOURS, as_svg, new_axes, own_style
from crankscf.stage5_show.words import Words
from crankscf.strength.fatigue import REQUIRED_Q

_INK, _GREY, _LIMIT, _BARRED, _PROPOSED = "#1b2733", "#9aa3ad", "#b71c1c", "#e0e4e9", "#fdeec2"
_LABEL_ROOM = 0.045
"""Of the chart's height, between two orders' labels."""


def _finished(axes: Any, x_label: str, y_label: str) -> str:
    axes.set_xlabel(x_label, fontsize=9, labelpad=2)
    axes.set_ylabel(y_label, fontsize=9, labelpad=2)
    axes.ticklabel_format(style="plain", useOffset=False)
    return as_svg(axes.figure)


def _colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _mode_keys(count: int, words: Words) -> list[Key]:
    return [Key(words("line_mode_number", number=index + 1), _colour(index)) for index in range(count)]


@own_style()
def mode_shapes(found: Vibration, count: int, words: Words) -> Figure:
    """A line for each link, so that a branch shows as one."""
    from matplotlib.ticker import MaxNLocator

    axes = new_axes((4.2, 3.2), (0.15, 0.14, 0.81, 0.82))
    links = [spring.masses for spring in found.springs]
    links += [(number, mass.meshes_with) for number, mass in enumerate(found.masses, 1) if mass.meshes_with]
    for index, shape in enumerate(found.modes[:count]):
        for link in links:
            axes.plot(link, [shape[end - 1] for end in link], "o-", color=_colour(index), linewidth=1.2, markersize=2.5)
    axes.axhline(0, color=_GREY, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(15, integer=True))
    return Figure(_finished(axes, "No.", "φ"), words("line_chart_modes"), _mode_keys(count, words))


@own_style()
def campbell(found: Vibration, count: int, words: Words) -> Figure:
    axes = new_axes((4.2, 3.2), (0.15, 0.14, 0.77, 0.82))
    low, high = found.speed_range[0], max(found.speed_range[1], found.rated_speed, 1.01 * found.speed_range[0])
    top, labelled = 1.05 * max(found.orders[-1] * high / 60, found.frequencies[0]), -float("inf")
    shown = sum(frequency < top for frequency in found.frequencies[:count])
    for barred in found.firings[0].barred_ranges:
        axes.axvspan(*barred, color=_BARRED, linewidth=0)
    for order in found.orders:
        end = order * high / 60
        axes.plot((low, high), (order * low / 60, end), color=_GREY, linewidth=0.7 if order.is_integer() else 0.35)
        if order.is_integer() and end - labelled > _LABEL_ROOM * top:
            axes.annotate(f"{order:g}", (high, end), (3, 0), textcoords="offset points", va="center", fontsize=7)
            labelled = end
    for index, frequency in enumerate(found.frequencies[:shown]):
        met = [60 * frequency / order for order in found.orders]
        axes.axhline(frequency, color=_colour(index), linewidth=1.3)
        axes.plot(met, [frequency] * len(met), "o", color=_colour(index), markersize=3)
    axes.axvline(found.rated_speed, color=_INK, linewidth=1, linestyle="--")
    axes.set(xlim=(low, high), ylim=(0, top))
    axes.grid(False)
    keys = [*_mode_keys(shown, words), Key(words("line_rated"), _INK, dashed=True)]
    return Figure(_finished(axes, "rpm", "Hz"), words("line_chart_campbell"), keys)


@own_style()
def torque_chart(firing: FiringResult, words: Words) -> Figure:
    axes = new_axes((8.4, 3.2), (0.075, 0.14, 0.9, 0.82))
    keys = []

    def draw(label: str, values: tuple[float, ...], colour: str, width: float) -> None:
        axes.plot(firing.speeds, [value / 1e3 for value in values], color=colour, linewidth=width)
        keys.append(Key(label, colour))

    draw(words("line_envelope"), firing.envelope, _GREY, 2.6)
    draw(words("line_summed", throw=firing.throw), firing.summed, _INK, 1.3)
    for index, (order, values) in enumerate(firing.orders.items()):
        draw(words("line_order", order=order), values, _colour(index), 0.9)
    axes.plot(firing.speed, firing.torque / 1e3, "o", color=_INK, markersize=5, clip_on=False)
    axes.margins(x=0)
    axes.set_xlim(axes.get_xlim())
    for excess in (excess for excess in firing.excesses if excess.critical):
        axes.axvspan(excess.low, excess.high, color=_PROPOSED, linewidth=0, zorder=0)
    for barred in firing.barred_ranges:
        axes.axvspan(*barred, color=_BARRED, linewidth=0, zorder=0)
    if firing.torque_limit is not None:
        axes.axhline(firing.torque_limit / 1e3, color=_LIMIT, linewidth=1.2, linestyle="--")
        keys.append(Key(words("line_limit", limit=REQUIRED_Q), _LIMIT, dashed=True))
    axes.set_ylim(0, 1.06 * max(*firing.envelope, firing.torque_limit or 0.0) / 1e3)
    caption = words("line_chart_misfiring" if firing.misfiring else "line_chart_normal")
    return Figure(_finished(axes, "rpm", "kN·m"), caption, keys)
