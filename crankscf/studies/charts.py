"""A study's plots, drawn like the report's. The page lays its words and tooltips over each picture."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from crankscf.stage5_show.charts import as_svg, new_axes, own_style
from crankscf.studies.panels import Kind, Panel, Plot, Point, axis_ends

WIDTH, HEIGHT = 344, 216
"""Of a picture, in the page's pixels."""
RANGE_COLOUR, RANGE_OPACITY, LIMIT_COLOUR = "#d9a520", 0.16, "#b3202c"
_PIXELS_PER_INCH = 96
_FRAME = (0.15, 0.1, 0.81, 0.86)
_STYLES: dict[Kind, dict[str, Any]] = {
    "formula": {"marker": "o", "markerfacecolor": "white", "linestyle": "--"},
    "value": {"marker": "s", "markersize": 3},
    "estimate": {"marker": "o"},
    "fe": {"marker": "o"},
}
_MOST_LABELS = 8
_LETTERS_ACROSS = 48


@dataclass(frozen=True)
class Picture:
    """Places are in pixels from the top left corner."""

    name: str
    source: str
    """A data address."""
    tips: list[tuple[Kind, list[Point]]]
    labels: list[tuple[float, str]]
    """Under the horizontal axis, where its values are not numbers."""


def pictures(panel: Panel) -> list[Picture]:
    """One for each plot. They share one set of axes, since making axes takes longer than drawing on them."""
    from matplotlib.ticker import MaxNLocator  # noqa: PLC0415 (a sweep's workers draw nothing)

    with own_style():
        axes = new_axes((WIDTH / _PIXELS_PER_INCH, HEIGHT / _PIXELS_PER_INCH), _FRAME, _PIXELS_PER_INCH)
        axes.set_xlim(panel.across.ends)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
            axis.set_major_formatter("{x:.7g}")
        labels = _shortened(panel.across.labels or [])
        if labels:
            axes.set_xticks(list(labels))
            axes.tick_params(labelbottom=False)
        placed = [(_pixels(axes, [Point(at, 0, text)])[0].x, text) for at, text in labels.items()]
        return [_picture(axes, panel, plot, placed) for plot in panel.plots]


def _picture(axes: Any, panel: Panel, plot: Plot, labels: list[tuple[float, str]]) -> Picture:
    for artist in (*axes.lines, *axes.patches):
        artist.remove()
    limits = [] if plot.limit is None else [plot.limit]
    axes.set_ylim(axis_ends([*limits, *(point.y for series in plot.series for point in series.points)]))
    for low, high in plot.shades:
        opacity = 1 - (1 - RANGE_OPACITY) ** (1 / len(panel.ranges))
        axes.axvspan(low, high, color=RANGE_COLOUR, alpha=opacity, linewidth=0)
    for limit in limits:
        axes.axhline(limit, color=LIMIT_COLOUR, linewidth=1)
    for series in plot.series:
        x, y, _ = zip(*series.points, strict=True)
        style = {"markersize": 4.2, "markeredgewidth": 0.9, "linewidth": 1} | _STYLES[series.kind]
        axes.plot(x, y, color=series.colour, **style | ({} if panel.groups.joined else {"linestyle": "none"}))
    tips = [(series.kind, _pixels(axes, series.points)) for series in plot.series]
    return Picture(plot.name, as_svg(axes.figure), tips, labels)


def _pixels(axes: Any, points: list[Point]) -> list[Point]:
    places = axes.transData.transform([point[:2] for point in points]).tolist()
    return [Point(round(x, 1), round(HEIGHT - y, 1), point.tip) for (x, y), point in zip(places, points, strict=True)]


def _shortened(labels: list[str]) -> dict[int, str]:
    """As many as there is room for, by their places."""
    kept = range(0, len(labels), math.ceil(len(labels) / _MOST_LABELS) or 1)
    room = _LETTERS_ACROSS // (len(kept) or 1)
    return {at: labels[at] if len(labels[at]) <= room else labels[at][: room - 1] + "…" for at in kept}
