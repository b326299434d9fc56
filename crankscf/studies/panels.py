"""What a study's page plots: each figure against each varied key. ``charts`` draws it."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from crankscf.stage5_show.charts import COLOURS
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies.formula_ranges import Stretches, formula_ranges
from crankscf.studies.keys import Key
from crankscf.studies.outcome import FACTOR_NAMES
from crankscf.studies.results_csv import as_text, is_number
from crankscf.studies.study import Study

Row = dict[str, Any]
Kind = Literal["formula", "value", "estimate", "fe"]
"""Where a point comes from; "value" is none of the others. Later ones are drawn over earlier ones."""

MOST_POINTS = 400
SHARED = "#1c2430"
"""The colour of groups that all coincide."""
KIND_COLOURS: dict[Kind, str] = {"formula": COLOURS[1], "value": COLOURS[0], "estimate": COLOURS[3], "fe": COLOURS[0]}
_MOST_SHADES = 6
_MOST_LINES = 40


class Point(NamedTuple):
    x: float
    y: float
    tip: str


@dataclass(frozen=True)
class Series:
    kind: Kind
    colour: str
    points: list[Point]


@dataclass(frozen=True)
class Plot:
    name: str
    series: list[Series]
    shades: Stretches
    """Where the formulas hold. They overlap, one layer for each setting of the other keys."""
    limit: float | None


@dataclass(frozen=True)
class Across:
    """The horizontal axis. Values that are not numbers stand at 0, 1, 2 and so on."""

    ends: tuple[float, float]
    labels: list[str] | None

    def place(self, value: Any) -> float:
        return value if self.labels is None else self.labels.index(as_text(value))


@dataclass(frozen=True)
class Groups:
    """The rows that agree in all other keys, where there are few enough such groups to tell apart."""

    rows: list[list[Row]]
    legend: list[tuple[str, str]]
    """Each group's label and colour; empty if they have no colours of their own."""
    joined: bool


@dataclass(frozen=True)
class Panel:
    """Every figure against one key."""

    key: Key
    across: Across
    groups: Groups
    ranges: list[dict[str, Stretches]]
    """The formulas' range at some settings of the other keys."""
    plots: list[Plot]

    @property
    def layered(self) -> bool:
        return any(covered != self.ranges[0] for covered in self.ranges)


def plotted(rows: Sequence[Row]) -> list[Row]:
    """The rows with a result; of very many, a sample that is the same every time."""
    good = [row for row in rows if row["status"] in ("passed", "failed", "done")]
    if len(good) <= MOST_POINTS:
        return good
    return [good[index] for index in sorted(random.Random(0).sample(range(len(good)), MOST_POINTS))]


def panels(study: Study, rows: Sequence[Row]) -> list[Panel]:
    shown = plotted(rows)
    keys = [key for key in study._keys if _varies(key, rows)] or list(study._keys)
    keys = [key for key in keys if key.name != "name"] or keys
    return [_panel(study, key, [other for other in keys if other != key], rows, shown) for key in keys] if shown else []


def _varies(key: Key, rows: Sequence[Row]) -> bool:
    return any(as_text(row[key.name]) != as_text(rows[0][key.name]) for row in rows)


def axis_ends(values: Sequence[float]) -> tuple[float, float]:
    """An axis spans at least 4 % of its values, so that the mesh's noise does not look like a trend."""
    low, high = min(values), max(values)
    middle = (low + high) / 2
    half = max(0.55 * (high - low), 0.02 * abs(middle)) or 1.0
    return middle - half, middle + half


def _panel(study: Study, key: Key, others: list[Key], rows: Sequence[Row], shown: list[Row]) -> Panel:
    alike: dict[str, list[Row]] = {}
    for row in shown:
        label = ", ".join(f"{other.name} = {as_text(row[other.name]) or 'as in the case'}" for other in others)
        alike.setdefault(label, []).append(row)
    across = _across(key, rows, shown)
    numeric = across.labels is None
    groups = _groups(alike, shown, numeric)
    ranges = _ranges(study, key, [group[0] for group in alike.values()], across) if numeric else []
    plots = [
        Plot(
            name,
            series,
            [stretch for covered in ranges for stretch in covered.get(name, ())],
            REQUIRED_Q if name == "Q" else None,
        )
        for name in ("Q", *FACTOR_NAMES, "mass")
        if (series := list(_series(name, key, across, groups)))
    ]
    return Panel(key, across, groups, ranges, plots)


def _across(key: Key, rows: Sequence[Row], shown: list[Row]) -> Across:
    if key.kind != "other" and all(is_number(row[key.name]) for row in shown):
        # Variants beyond the formulas' range have no result by formula, but show where that range ends.
        values = [row[key.name] for row in rows if row["status"] != "invalid" and is_number(row[key.name])]
        return Across(axis_ends(values), None)
    labels = list(dict.fromkeys(as_text(row[key.name]) for row in shown))
    return Across((-0.5, len(labels) - 0.5), labels)


def _groups(alike: dict[str, list[Row]], shown: list[Row], numeric: bool) -> Groups:
    repeated = len(alike) < len(shown)
    joined = numeric and repeated and len(alike) <= _MOST_LINES
    legend = list(zip(alike, COLOURS, strict=False)) if repeated and 1 < len(alike) <= len(COLOURS) else []
    return Groups(list(alike.values()) if joined or legend else [shown], legend, joined)


def _ranges(study: Study, key: Key, settings: list[Row], across: Across) -> list[dict[str, Stretches]]:
    samples = settings[:: math.ceil(len(settings) / _MOST_SHADES)]
    held = ({each.name: row[each.name] for each in study._keys if row[each.name] is not None} for row in samples)
    return [formula_ranges(study, changes, key, *across.ends) for changes in held]


def _series(name: str, key: Key, across: Across, groups: Groups) -> Iterator[Series]:
    by_group = [_points(name, key, across, rows) for rows in groups.rows]
    for kind, usual in KIND_COLOURS.items():
        lines = [points[kind] for points in by_group]
        colours = [colour for _, colour in groups.legend] or [usual] * len(lines)
        # Beyond five digits no difference can be seen.
        if groups.legend and len({tuple((x, f"{y:.5g}") for x, y, _ in line) for line in lines}) == 1:
            colours = [SHARED] * len(lines)
        yield from (Series(kind, colour, line) for colour, line in zip(colours, lines, strict=True) if line)


def _points(name: str, key: Key, across: Across, rows: list[Row]) -> dict[Kind, list[Point]]:
    found: dict[Kind, list[Point]] = {kind: [] for kind in KIND_COLOURS}
    for row in rows:
        for kind, value in _marks(row, name):
            tip = f"Variant {row['variant']}: {value:.4g} at {as_text(row[key.name])}"
            found[kind].append(Point(across.place(row[key.name]), value, tip))
    return {kind: sorted(points, key=lambda point: point.x) for kind, points in found.items()}


def _marks(row: Row, name: str) -> Iterator[tuple[Kind, float]]:
    value, formula, solved = row.get(name), row.get(f"{name}_formula"), (row["by_fe"] or "").split()
    estimated = (row["by_estimate"] or "").split()
    if formula is not None:
        yield "formula", formula
    if value is not None and (name in solved or (name == "Q" and solved)):
        yield "fe", value
    elif value is not None and (name in estimated or (name == "Q" and estimated)):
        yield "estimate", value
    elif value is not None and value != formula:
        yield "value", value
