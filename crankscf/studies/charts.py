"""A study's plots as plain geometry, which the page's template draws in SVG."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies.formula_ranges import Stretches, formula_ranges
from crankscf.studies.keys import Key
from crankscf.studies.outcome import FACTOR_NAMES
from crankscf.studies.results_csv import as_text, is_number
from crankscf.studies.study import Study

Row = dict[str, Any]

LEFT, RIGHT, TOP, BOTTOM = 46, 332, 10, 196
MOST_POINTS = 400
COLOURS = ("#0b5cad", "#c2570c", "#0f7b5a", "#a23b8c", "#6b5b00", "#1691b8", "#6f55c9", "#c0283c")
SHARED = "#1c2430"
_MOST_SHADES = 6
_MOST_LINES = 40


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float
    ticks: tuple[tuple[float, str], ...]

    def __call__(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)


@dataclass(frozen=True)
class Series:
    kind: str
    """fe, formula, or value for one that is neither."""
    colour: str
    joined: bool
    points: list[tuple[float, float, str]]
    """Position and tooltip."""


@dataclass(frozen=True)
class Chart:
    name: str
    y: Scale
    series: list[Series]
    shades: list[tuple[float, float]]
    limit: float | None


@dataclass(frozen=True)
class Panel:
    """Every figure against one key."""

    key: Key
    x: Scale
    legend: list[tuple[str, str]]
    shade: float
    """The opacity of one layer of the formulas' range."""
    layered: bool
    charts: list[Chart] = field(default_factory=list)


def plotted(rows: Sequence[Row]) -> list[Row]:
    """The rows with a result; of very many, a sample that is the same every time."""
    good = [row for row in rows if row["status"] in ("passed", "failed", "done")]
    if len(good) <= MOST_POINTS:
        return good
    return [good[index] for index in sorted(random.Random(0).sample(range(len(good)), MOST_POINTS))]


def panels(study: Study, rows: Sequence[Row]) -> list[Panel]:
    shown = plotted(rows)
    keys = [key for key in study._keys if len({as_text(row[key.name]) for row in rows}) > 1] or list(study._keys)
    keys = [key for key in keys if key.name != "name"] or keys
    return [_panel(study, key, [other for other in keys if other != key], rows, shown) for key in keys] if shown else []


def _panel(study: Study, key: Key, others: list[Key], rows: Sequence[Row], shown: list[Row]) -> Panel:
    groups: dict[str, list[Row]] = {}
    for row in shown:
        label = ", ".join(f"{other.name} = {as_text(row[other.name]) or 'as in the case'}" for other in others)
        groups.setdefault(label, []).append(row)
    numeric = key.kind != "other" and all(is_number(row[key.name]) for row in shown)
    ranges: list[dict[str, Stretches]] = []
    if numeric:
        # Variants beyond the formulas' range have no result by formula, but show where that range ends.
        values = [row[key.name] for row in rows if row["status"] != "invalid" and is_number(row[key.name])]
        x, place = _scale(min(values), max(values), LEFT, RIGHT), {row["variant"]: row[key.name] for row in shown}
        samples = [group[0] for group in groups.values()][:: math.ceil(len(groups) / _MOST_SHADES)]
        held = (
            {varied.name: row[varied.name] for varied in study._keys if row[varied.name] is not None} for row in samples
        )
        ranges = [formula_ranges(study, changes, key, x.low, x.high) for changes in held]
    else:
        labels = list(dict.fromkeys(as_text(row[key.name]) for row in shown))
        step = math.ceil(len(labels) / 8)
        room = 48 // math.ceil(len(labels) / step)
        ticks = tuple((n, text if len(text) <= room else text[: room - 1] + "…") for n, text in enumerate(labels))
        x = Scale(-0.5, len(labels) - 0.5, LEFT, RIGHT, ticks[::step])
        place = {row["variant"]: labels.index(as_text(row[key.name])) for row in shown}
    joined = numeric and len(groups) < len(shown) and len(groups) <= _MOST_LINES
    colours = COLOURS[: len(groups)] if 1 < len(groups) <= len(COLOURS) and len(groups) < len(shown) else ()
    legend = list(zip(groups, colours, strict=False))
    if not (joined or colours):
        groups = {"": shown}
    layers = max(1, len(ranges))
    panel = Panel(key, x, legend, round(1 - 0.84 ** (1 / layers), 4), any(covered != ranges[0] for covered in ranges))
    for name in ("Q", *FACTOR_NAMES, "mass"):
        figures = [value for row in shown for value in (row.get(name), row.get(f"{name}_formula")) if value is not None]
        if not figures:
            continue
        limit = REQUIRED_Q if name == "Q" else None
        y = _scale(min(*figures, limit or math.inf), max(*figures, limit or -math.inf), BOTTOM, TOP)
        series = _series(name, key, list(groups.values()), colours, joined, {n: x(at) for n, at in place.items()}, y)
        shades = [(x(a), x(b)) for covered in ranges for a, b in covered.get(name, ())]
        panel.charts.append(Chart(name, y, series, shades, limit and y(limit)))
    return panel


def _series(
    name: str, key: Key, groups: list[list[Row]], colours: Sequence[str], joined: bool, x: dict[int, float], y: Scale
) -> list[Series]:
    """The formula's points lie under the others. Groups that all coincide are drawn in none of their colours."""
    found: list[dict[str, list[tuple[float, float, str]]]] = []
    for group in groups:
        found.append({"formula": [], "value": [], "fe": []})
        for row in sorted(group, key=lambda row: x[row["variant"]]):
            for kind, value in _marks(row, name):
                tip = f"Variant {row['variant']}: {value:.4g} at {as_text(row[key.name])}"
                found[-1][kind].append((x[row["variant"]], y(value), tip))
    series = []
    for kind in found[0]:
        alike = len({tuple(point[:2] for point in points[kind]) for points in found}) == 1
        for number, points in enumerate(found):
            colour = COLOURS[kind == "formula"] if not colours else SHARED if alike else colours[number]
            series += [Series(kind, colour, joined, points[kind])] * bool(points[kind])
    return series


def _marks(row: Row, name: str) -> list[tuple[str, float]]:
    value, formula, solved = row.get(name), row.get(f"{name}_formula"), (row["by_fe"] or "").split()
    marks = [] if formula is None else [("formula", formula)]
    if value is not None and (name in solved or (name == "Q" and solved)):
        marks.append(("fe", value))
    elif value is not None and value != formula:
        marks.append(("value", value))
    return marks


def _scale(low: float, high: float, start: float, end: float) -> Scale:
    """An axis spans at least 4 % of its values, so that the mesh's noise does not look like a trend."""
    middle = (low + high) / 2
    half = max(0.55 * (high - low), 0.02 * abs(middle)) or 1.0
    power = 10 ** math.floor(math.log10(half / 3))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= half / 3)
    values = (step * n for n in range(math.ceil((middle - half) / step), math.floor((middle + half) / step) + 1))
    return Scale(middle - half, middle + half, start, end, tuple((value, f"{value:.7g}") for value in values))
