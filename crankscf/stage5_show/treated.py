"""The chapters on surface treatment and tested strength, and on the real stress cycle."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from crankscf.notes import Phrase
from crankscf.results.records import Record
from crankscf.results.treatment_records import CyclePlace, DepthCurves, SafetyMap, TreatedPlace
from crankscf.stage5_show.blocks import Block, Cell, Figure, Gallery, Heading, Items, Paragraph, Scale, Styled, table
from crankscf.stage5_show.charts import Curve, banded_map, chart
from crankscf.stage5_show.overview import q_cell
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.webs import web_of
from crankscf.stage5_show.words import Words, figure
from crankscf.strength.checks import Check

_EDGES = (1.0, 1.15, 1.5, 2.0, 2.5, 3.0, 5.0)
_COLOURS = ("#67001f", "#d1230f", "#f5701c", "#fdc85a", "#f3f0b4", "#b5dcea", "#74add1", "#4575b4")
"""Of the safety factors below, between and above those edges."""


def treatment_chapter(result: Record, words: Words) -> Iterator[Block]:
    for treated in result.treatment or ():
        process = [words.term(f"process_{treated.process.replace('-', '_')}")] if treated.process else []
        kinds = words("comma").join([*process, *([words("tested")] if treated.tested or treated.tested_zones else [])])
        yield Heading(words("titled", where=words.where(treated.place), what=kinds or words("in_hardened_pin")))
        rows: list[list[Cell]] = [
            [
                words.term(f"zone_{spot.zone}"),
                spot.point,
                str(web_of(result, spot.web) or ""),
                f"{spot.depth:.2f}",
                *(f"{stress:.1f}" for stress in (spot.bending, spot.torsion, spot.equivalent, spot.strength)),
                q_cell(spot.q),
            ]
            for spot in treated.spots
        ]
        keys = ("zone", "point", "web", "depth", "bending", "torsion", "local_equivalent", "local_strength", "q")
        yield table([words(key) for key in keys], "llrrrrrrr", rows)
        yield Items(list(_facts(treated, words)))
        if treated.transfer and treated.transfer.similarity:
            yield _similarity(treated.transfer.similarity, words)
        if treated.curves:
            yield Gallery(list(_depth_charts(treated.curves, words)))


def _facts(treated: TreatedPlace, words: Words) -> Iterator[str]:
    place = treated.place
    yield words("untreated", q=rounded_down(treated.untreated_q))
    if treated.torsion_strength:
        yield words("tested_both", bending=figure(treated.bending_strength), torsion=figure(treated.torsion_strength))
    yield from map(words.note, _test_notes(treated))
    if shares := treated.principal:
        yield words("principal_shares", **{name: figure(share, 4) for name, share in asdict(shares).items()})
    if treated.depth:
        yield words("treated_depth", depth=figure(treated.depth, 3))
    if treated.source:
        yield words(f"depth_by_{treated.source}")
    if treated.least_depth == 0:
        yield words.note(Phrase("any_depth", {"place": place}))
    elif treated.least_depth is not None:
        yield words.note(Phrase("least_depth", {"place": place, "depth": math.ceil(100 * treated.least_depth) / 100}))
    elif treated.searched_depth is not None:
        yield words.note(Phrase("no_least_depth", {"place": place, "depth": treated.searched_depth}))


def _test_notes(treated: TreatedPlace) -> Iterator[Phrase]:
    yield from (Phrase(f"tested_zone_{zone}") for zone in treated.tested_zones)
    if treated.transfer and treated.transfer.size_factor:
        yield Phrase("tested_size_factor", {"factor": treated.transfer.size_factor})
    if treated.transfer and treated.transfer.decade_factor:
        yield Phrase("tested_decade_factor", {"factor": treated.transfer.decade_factor})
    if treated.transition_hardness:
        yield Phrase("transition_hardness", {"hardness": treated.transition_hardness})
    if drop := treated.hardness_drop:
        yield Phrase("hardness_drop", {"hardness": drop.hardness, "q": rounded_down(drop.q)})


def _similarity(checks: Sequence[Check], words: Words) -> Block:
    rows: list[list[Cell]] = [
        [
            words.note(check.name),
            check.clause.replace("Appendix", "App."),
            f"{check.value:.3f}",
            f"{'≥' if check.relation == '>=' else '≤'} {check.limit:g}",
        ]
        for check in checks
    ]
    return table([words.term(f"similarity_{name}") for name in ("figure", "clause", "ratio", "limit")], "llrr", rows)


def _depth_charts(found: DepthCurves, words: Words) -> Iterator[Figure]:
    curves = [Curve(words("curve_strength"), found.depth, found.strength, 2)]
    if found.fe:
        curves.append(Curve(words("curve_fe"), found.depth, found.fe, 0))
    if found.formula:
        curves.append(Curve(words("curve_formula"), found.depth, found.formula, 1, dashed=True))
    yield chart(words("chart_depth"), curves, "t (mm)", "MPa")
    if found.hardness:
        yield chart(words("chart_hardness"), [Curve("", found.depth, found.hardness, 3)], "t (mm)", "HV")


def cycle_chapter(result: Record, words: Words) -> Iterator[Block]:
    cycle = result.stress_cycle
    if cycle is None:
        return

    def lowest(found: SafetyMap) -> str:
        return f"{math.floor(100 * found.min) / 100:.2f}" if found.min < cycle.cap else f"≥ {cycle.cap:g}"

    yield Paragraph(words.note(Phrase("cycle_beyond_rule")), "notice")
    point = [words("cycle_point", point=cycle.point)] if cycle.point else []
    yield Items([*point, words.note(Phrase(f"cycle_torque_{cycle.torque}")), words("maps_note")])
    criteria = [words.term(f"criterion_{found.criterion}") for found in cycle.places[0].maps]
    rows: list[list[Cell]] = [
        [
            _where(place, words),
            *(figure(limit, 4) for limit in (place.fatigue_limit, place.pulsating_limit, place.residual_stress)),
            q_cell(place.rule_q),
            *(Styled(lowest(found), "strong") for found in place.maps),
        ]
        for place in cycle.places
    ]
    head = [*(words(key) for key in ("place", "reversed", "pulsating", "residual_stress", "rule_q")), *criteria]
    yield table(head, "l" + "r" * (len(head) - 1), rows)
    scale = Scale(words("safety_factor"), _COLOURS, ["", *(f"{edge:g}" for edge in _EDGES), ""])
    for name in dict.fromkeys(place.place for place in cycle.places):
        own = (place for place in cycle.places if place.place == name)
        place = min(own, key=lambda place: min(found.min for found in place.maps))
        yield Heading(words("titled", where=_where(place, words), what=words("beside_q", q=rounded_down(place.rule_q))))
        figures = [
            banded_map(
                words("map", criterion=criterion, least=lowest(found), around=round(found.around)),
                (place.around, place.across, np.array(found.values, dtype=float)),
                _EDGES,
                scale,
                (found.around, found.across),
            )
            for criterion, found in zip(criteria, place.maps, strict=True)
        ]
        yield Gallery(figures, columns=3)


def _where(place: CyclePlace, words: Words) -> str:
    if place.place == "oil_bore":
        return words("comma").join([words.where(place.place), words("outlet_number", outlet=place.number)])
    return words.where(place.place, place.number)
