"""The report's first screen, its input, and what the result rests on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from crankscf.results.records import Factor, PointResult, Record
from crankscf.results.versions import package_version
from crankscf.stage5_show.blocks import (
    Block,
    Cell,
    Columns,
    Figure,
    Gallery,
    Heading,
    Items,
    Paragraph,
    Styled,
    Table,
    embedded,
    table,
)
from crankscf.stage5_show.drawing import throw_svg
from crankscf.stage5_show.drawn_blocks import model_blocks
from crankscf.stage5_show.terminal import printable
from crankscf.stage5_show.verdict import clauses, is_estimate, kind, limits, other_warnings, rounded_down, style
from crankscf.stage5_show.webs import factor_rows, web_of
from crankscf.stage5_show.words import Words, figure, symbols
from crankscf.strength.fatigue import REQUIRED_Q, Assessment

_UNITS = (
    (r"^life\..*\.rate$", "rpm/s"),
    (r"^life\..*youngs_modulus$", ""),  # It is in life.unit.
    (r"\.web_force$", "N"),
    (r"(torque|torque_max|torque_min|_moment)$", "N·m"),
    (r"^tested_strength|(strength|_stress|_modulus|_pressure|_limit)$", "MPa"),
    (r"(angles?|inclination|firing_interval|firing_tdc)$", "°"),
    (r"(speeds?|barred_ranges)$", "rpm"),
    (r"mass$", "kg"),
    (r"(surface_gain|transition_loss|\.load)$", "%"),
    (r"_hardness$", "HV"),
    (
        r"(diameter|radius|length|span|offset|lever|recess|bore|chamfer|undercut|thickness|width|depth|points|position)$",
        "mm",
    ),
    (r"(above_pin|end_distance|below_journal|interference|interference_min|interference_max)$", "mm"),
)
"""By the end of a case key."""


def verdict_cell(verdict: str, words: Words) -> Styled:
    return Styled(words(verdict), verdict)


def q_cell(q: float) -> Styled:
    return Styled(rounded_down(q), "passed" if q >= REQUIRED_Q else "failed")


def stress_heads(result: Record) -> tuple[str, str]:
    """At a treated or tested place these are not the σ_V and σ_DW of 1.6 and 1.7."""
    return ("local_equivalent", "local_strength") if result.treatment else ("equivalent", "strength")


def governing(result: Record) -> list[tuple[PointResult, Assessment]]:
    """The worst operating point and web at each place."""
    every = [(point, assessed) for point in result.operating_points for assessed in point.assessments]
    places = dict.fromkeys(assessed.place for _, assessed in every)
    return [min((row for row in every if row[1].place == place), key=lambda row: row[1].q) for place in places]


def verdict(result: Record, words: Words) -> tuple[str, str, list[str]]:
    """Its style, its word, and its reasons."""
    reasons: list[str] = []
    if q := result.q:
        where = words.where(q.place, web_of(result, q.web), "" if result.vibration else q.point)
        sign = "≥" if q.passed else "<"
        reasons.append(words("governing", q=rounded_down(q.min), sign=sign, limit=REQUIRED_Q, where=where))
    if line := result.vibration:
        firing = words.term("line_misfiring" if line.misfiring else "line_normal")
        reasons.append(words("line_verdict", throw=line.throw, speed=figure(line.speed, 4), firing=firing))
    for state in ("failed", "review", *([] if q else ["passed"])):
        if named := clauses(result, state):
            reasons.append(words(f"clauses_{state}", clauses=named))
    return style(result), words(f"verdict_{kind(result)}"), reasons


def summary(result: Record, words: Words) -> Iterator[Block]:
    for heading, notes in limits(result):
        yield Heading(words.term(heading))
        yield Items([words.note(note) for note in notes], "limits")
    if result.q:
        rows: list[list[Cell]] = [
            [
                words.where(assessed.place, web_of(result, assessed.web)),
                point.name,
                words.term(f"zone_{assessed.zone}") if assessed.zone else "",
                f"{assessed.equivalent:.1f}",
                f"{assessed.strength:.1f}",
                q_cell(assessed.q),
                verdict_cell("passed" if assessed.q >= REQUIRED_Q else "failed", words),
            ]
            for point, assessed in governing(result)
        ]
        head = [words(key) for key in ("place", "point", "zone", *stress_heads(result), "q", "verdict")]
        yield table(head, "lllrrrl", rows, "summary")
        if ends := result.q.range:
            key = "q_range_estimate" if is_estimate(result) else "q_range"
            yield Paragraph(words(key, low=rounded_down(ends[0]), high=rounded_down(ends[1])), "aside")
            if any(treated.source == "fe" for treated in result.treatment or ()):
                yield Paragraph(words("q_range_treated"), "aside")
    if warnings := other_warnings(result):
        yield Heading(words("warnings"))
        yield Items([words.note(note) for note in warnings], "warnings")
    elif not result.warnings:
        yield Paragraph(words("no_warnings"))


def factor_table(result: Record, words: Words) -> Table:
    keys = (
        "factor",
        "meaning",
        "web",
        "used",
        "source",
        "by_fe",
        "by_estimate",
        "error",
        "by_formula",
        "difference",
        "guidance",
    )
    cells: list[list[Cell]] = [
        [
            symbols(name),
            words(name),
            webs,
            *_factor_cells(factor, _by_fe(result, name, factor), words),
        ]
        for name, webs, factor in factor_rows(result)
    ]
    return table([words(key) for key in keys], "llrrlrrrrrr", cells)


def _by_fe(result: Record, name: str, factor: Factor) -> float | None:
    """Also where a solve gave this factor along with others, and it was not used."""
    if factor.source == "fe":
        return factor.value
    solved = [entry for entry in result.accuracy.fe.factors if entry.name == name] if result.accuracy.fe else []
    return max(
        (entry.value for entry in [entry for entry in solved if entry.web == factor.web] or solved), default=None
    )


def _factor_cells(factor: Factor, fe: float | None, words: Words) -> list[Cell]:
    reasons = Markup("; ").join(words.note(note) for note in factor.out_of_range)
    estimate = factor.value if factor.source == "estimate" else None
    other = fe if estimate is None else estimate
    return [
        Styled(f"{factor.used:.3f}", "strong"),
        words(f"source_{factor.source}"),
        *("" if value is None else f"{value:.3f}" for value in (fe, estimate)),
        "" if factor.error_percent is None else f"{factor.error_percent:.2f} %",
        Styled(reasons, "aside") if factor.formula is None else f"{factor.formula:.3f}",
        f"{100 * (other / factor.formula - 1):+.1f} %".replace("-", "−")
        if other is not None and factor.formula
        else "",
        "" if factor.guidance is None else f"{factor.guidance:.3f}",
    ]


def input_chapter(result: Record, words: Words, model: Figure | None = None) -> Iterator[Block]:
    """``model`` is the picture of a STEP model."""
    if result.cad:
        yield from model_blocks(result.cad, words, model)
    else:
        drawing = embedded(throw_svg(result.throw).encode(), "svg+xml")
        caption = Markup(" ").join([words("drawing"), *([words("drawing_cad")] if result.throw.cad else [])])
        yield Gallery([Figure(drawing, caption)], columns=1)
    yield Heading(words("ratios"))
    yield _ratio_table(result, words)
    yield Heading(words("case"))
    yield Paragraph(words("case_note"))
    sections = [(name, part) for name, part in result.input.items() if isinstance(part, dict)]
    for name, part in result.input.items():
        sections += [(f"{name}.{n}", entry) for n, entry in enumerate(part, 1)] if isinstance(part, list) else []
    sections += [(f"life.events.{n}", own) for n, own in enumerate(result.input.get("life", {}).get("events", ()), 1)]
    tables = [Table([f"[{name}]", ""], "lr", list(_entries(name, "", part)), "input") for name, part in sections]
    yield Columns([table for table in tables if table.rows])


def _entries(section: str, prefix: str, data: dict[str, Any]) -> Iterator[list[Cell]]:
    for key, value in data.items():
        if isinstance(value, dict):
            yield from _entries(section, f"{prefix}{key}.", value)
        elif value not in (None, []) and key not in ("masses", "events"):  # They have tables of their own.
            unit = next((unit for pattern, unit in _UNITS if re.search(pattern, f"{section}.{key}")), "")
            shown = re.split(r"[/\\]", value)[-1] if key == "file" else _as_given(value)
            numeric = not isinstance(value, str | bool)
            yield [prefix + key, shown + ("" if unit == "°" else "\xa0") + unit if unit and numeric else shown]


def _as_given(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_given, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_as_given(item)}" for key, item in value.items()) + "}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else printable(str(value))


def _ratio_table(result: Record, words: Words) -> Table:
    reduced = result.webs[0].thickness != result.throw.web.thickness
    sizes = {"r_H": "R_H", "r_G": "R_G", "s": "S", "w": "W_red" if reduced else "W", "b": "B", "d_H": "D_BH"}
    sizes |= {"d_G": "D_BG", "t_H": "T_H", "t_G": "T_G", "d_O": "D_O"}
    rows: list[list[Cell]] = []
    for same in zip(*(web.ratios for web in result.webs), strict=True):
        different = len(set(same)) > 1
        for number, ratio in enumerate(same if different else same[:1], 1):
            low, high = figure(ratio.low), figure(ratio.high)
            limits = f"{low} – {high}" if low and high else f"≤ {high}" if high else ""
            state = Styled(words("inside"), "passed") if ratio.inside else Styled(words("outside"), "review")
            rows.append(
                [
                    words(f"ratio_{ratio.name}"),
                    str(number) if different else "",
                    symbols(f"{ratio.name} = {sizes[ratio.name]}/D"),
                    f"{figure(ratio.value * result.throw.pin.diameter)} / {figure(result.throw.pin.diameter)}",
                    f"{ratio.value:.4f}",
                    limits,
                    state if limits else "",
                ]
            )
    head = [words(key) for key in ("dimension", "web", "ratio", "numbers", "value", "range")]
    return table([*head, ""], "lrlrrrl", rows)


def basis_chapter(result: Record, words: Words) -> Iterator[Block]:
    if result.readings:
        yield Heading(words("readings"))
        yield Paragraph(words("readings_note"))
        yield Items([words.note(note) for note in result.readings])
    yield Heading(words("provenance"))
    rows: list[list[Cell]] = [[words("input_hash"), Styled(result.input_hash, "hash")]]
    rows += [[f"{printable(file.name)} ({file.key})", Styled(file.sha256, "hash")] for file in result.files]
    rows.append([words("calculated_with"), ", ".join(f"{name} {version}" for name, version in result.versions.items())])
    rows.append([words("written_with"), f"crankscf {package_version('crankscf')}"])
    yield table([], "ll", rows)
