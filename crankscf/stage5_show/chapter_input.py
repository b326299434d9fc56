"""The throw's drawing or STEP model, its ratios, and every key of the case."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from markupsafe import Markup

from crankscf.case.life import OWN_UNIT
from crankscf.case.model import CaseData
from crankscf.case.schema import entry_at, key_path
from crankscf.errors import InputError
from crankscf.results.records import Record
from crankscf.stage5_show import step_model
from crankscf.stage5_show.blocks import (
    Blocks,
    Columns,
    Figure,
    Gallery,
    Heading,
    Paragraph,
    Row,
    embedded,
    left,
    right,
    table,
)
from crankscf.stage5_show.drawing import throw_svg
from crankscf.stage5_show.words import Words, figure, symbols

_SIGNS = {"1": "", OWN_UNIT: "", "degrees": "°", "per cent": "%", "per cent of the core's": "%"}
"""In place of the schema's units."""


def chapter(result: Record, words: Words, step_picture: Sequence[Figure] = ()) -> Blocks:
    if result.cad:
        yield from step_model.section(result.cad, words, step_picture)
    else:
        drawing = embedded(throw_svg(result.throw).encode(), "svg+xml")
        caption = Markup(" ").join([words("drawing"), *([words("drawing_cad")] if result.throw.cad else [])])
        yield Gallery([Figure(drawing, caption)], columns=1)
    yield Heading(words("ratios"))
    yield table(_ratio_rows(result, words))
    yield Heading(words("case"))
    yield Paragraph(words("case_note"))
    tables = [table(_key_rows(name, section), "input") for name, section in _sections(result.input)]
    yield Columns([keys for keys in tables if keys.rows])


def _ratio_rows(result: Record, words: Words) -> Iterator[Row]:
    """A ratio has a row for each web only where they differ."""
    reduced, diameter = result.webs[0].thickness != result.throw.web.thickness, result.throw.pin.diameter
    sizes = {"r_H": "R_H", "r_G": "R_G", "s": "S", "w": "W_red" if reduced else "W", "b": "B", "d_H": "D_BH"}
    sizes |= {"d_G": "D_BG", "t_H": "T_H", "t_G": "T_G", "d_O": "D_O"}
    for of_each_web in zip(*(web.ratios for web in result.webs), strict=True):
        different = len(set(of_each_web)) > 1
        for number, ratio in enumerate(of_each_web if different else of_each_web[:1], 1):
            low, high = figure(ratio.low), figure(ratio.high)
            limits = f"{low} – {high}" if low and high else f"≤ {high}" if high else ""
            state = left("", words("inside"), "passed") if ratio.inside else left("", words("outside"), "review")
            yield [
                left(words("dimension"), words(f"ratio_{ratio.name}")),
                right(words("web"), str(number) if different else ""),
                left(words("ratio"), symbols(f"{ratio.name} = {sizes[ratio.name]}/D")),
                right(words("numbers"), f"{figure(ratio.value * diameter)} / {figure(diameter)}"),
                right(words("value"), f"{ratio.value:.4f}"),
                right(words("range"), limits),
                state if limits else left("", ""),
            ]


def _sections(case: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The plain sections by name, and then the entries of each list of sections by number."""
    yield from ((name, section) for name, section in case.items() if isinstance(section, dict))
    lists = {name: entries for name, entries in case.items() if isinstance(entries, list)}
    for name, entries in (lists | {"life.events": case.get("life", {}).get("events", ())}).items():
        yield from ((f"{name}.{number}", entry) for number, entry in enumerate(entries, 1))


def _key_rows(section: str, keys: dict[str, Any], prefix: str = "") -> Iterator[Row]:
    for key, value in keys.items():
        if isinstance(value, dict):
            yield from _key_rows(section, value, f"{prefix}{key}.")
        elif value not in (None, []) and key not in ("masses", "events"):  # They have tables of their own.
            unit = _unit(f"{section}.{prefix}{key}")
            shown = re.split(r"[/\\]", value)[-1] if key == "file" else _as_given(value)
            if unit and not isinstance(value, str | bool):
                shown += unit if unit == "°" else f"\xa0{unit}"
            yield [left(f"[{section}]", prefix + key), right("", shown)]


def _unit(key: str) -> str:
    """A key that this version does not know, as from a later version's result, has none."""
    try:
        unit: str = entry_at(CaseData, key_path(CaseData, key)).get("unit", "")
    except InputError:
        return ""
    return _SIGNS.get(unit, unit)


def _as_given(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_given, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_as_given(item)}" for key, item in value.items()) + "}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
