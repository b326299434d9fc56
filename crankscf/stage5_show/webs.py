"""Which web each row of a table is about. Rows that would read alike for both webs are shown once."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import astuple, replace
from typing import TypeVar

from crankscf.results.records import Factor, PointResult, Record
from crankscf.strength.fatigue import Assessment, Loads

T = TypeVar("T")


def web_of(result: Record, web: int | None) -> int | None:
    """A web's number, where the webs have to be told apart."""
    if len(result.webs) < 2:
        return None
    differ = any(row[1] for row in (*factor_rows(result), *load_rows(result)))
    first, second = (replace(entry, number=1, factors={}) for entry in result.webs)
    return web if differ or first != second else None


def factor_rows(result: Record) -> list[tuple[str, str, Factor]]:
    """Each factor's name and its webs, which are "" if no factor differs between them."""
    rows = [(name, factor) for web in result.webs for name, factor in web.factors.items()]
    merged = _merged([((name, _shown(factor)), factor.web, (name, factor)) for name, factor in rows])
    merged += [("", pair) for pair in result.factors.items() if pair[1].web is None]
    return [(name, webs, factor) for webs, (name, factor) in merged]


def load_rows(result: Record) -> list[tuple[PointResult, str, Loads]]:
    """Each operating point's loads and their webs, which are "" if no load differs between them."""
    every = [(point, loads) for point in result.operating_points for loads in point.loads]
    rows = [((point.name, _figures(replace(loads, web=1))), loads.web, (point, loads)) for point, loads in every]
    return [(point, webs, loads) for webs, (point, loads) in _merged(rows)]


def assessment_rows(result: Record) -> list[tuple[PointResult, Assessment]]:
    """Every operating point and place; each web only where the two are told apart."""
    both = web_of(result, 2) is not None
    return [(point, assessed) for point, assessed in _assessments(result) if both or assessed.web != 2]


def governing(result: Record) -> list[tuple[PointResult, Assessment]]:
    """The worst operating point and web at each place."""
    every = _assessments(result)
    places = dict.fromkeys(assessed.place for _, assessed in every)
    return [min((row for row in every if row[1].place == place), key=lambda row: row[1].q) for place in places]


def _assessments(result: Record) -> list[tuple[PointResult, Assessment]]:
    return [(point, assessed) for point in result.operating_points for assessed in point.assessments]


def _merged(rows: Sequence[tuple[Hashable, int | None, T]]) -> list[tuple[str, T]]:
    """From each row's look, its web and itself to the first row of each look, with the webs that share it."""
    looks: dict[Hashable, tuple[list[str], T]] = {}
    for look, web, row in rows:
        looks.setdefault(look, ([], row))[0].append(str(web))
    labels = [", ".join(webs) for webs, _ in looks.values()]
    return [
        (label if len(set(labels)) > 1 else "", row) for label, (_, row) in zip(labels, looks.values(), strict=True)
    ]


def _shown(factor: Factor) -> Hashable:
    figures = (factor.value, factor.formula, factor.guidance)
    return factor.source, *(None if value is None else f"{value:.3f}" for value in figures)


def _figures(loads: Loads) -> Hashable:
    return tuple(None if value is None else f"{value:.9g}" for value in astuple(loads))
