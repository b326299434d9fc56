"""Each place with a surface treatment or a tested strength: its zones, and stress and strength against depth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict

from crankscf.notes import Phrase
from crankscf.results.records import Record
from crankscf.results.treatment_records import DepthCurves, TreatedPlace
from crankscf.stage5_show.blocks import Blocks, Figure, Gallery, Heading, Items, left, right, table
from crankscf.stage5_show.cells import strength_cells, stress_cells, web_cell, zone_cell
from crankscf.stage5_show.charts import COLOURS, Curve, line_chart
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.words import Words, figure


def chapter(result: Record, words: Words) -> Blocks:
    for treated in result.treatment or ():
        yield from _zones(result, treated, words)
        yield Items([_untreated_q(treated, words), *_details(treated, words), *_least_depth(treated, words)])
        if treated.transfer and treated.transfer.similarity:
            yield table(
                [
                    left(words.term("similarity_figure"), words.note(check.name)),
                    left(words.term("similarity_clause"), check.clause.replace("Appendix", "App.")),
                    right(words.term("similarity_ratio"), f"{check.value:.3f}"),
                    right(words.term("similarity_limit"), f"{'≥' if check.relation == '>=' else '≤'} {check.limit:g}"),
                ]
                for check in treated.transfer.similarity
            )
        if treated.curves:
            yield Gallery(list(_depth_charts(treated.curves, words)))


def brief(result: Record, words: Words) -> Blocks:
    for treated in result.treatment or ():
        yield from _zones(result, treated, words)
        yield Items([_untreated_q(treated, words), *_least_depth(treated, words)])


def _zones(result: Record, treated: TreatedPlace, words: Words) -> Blocks:
    """The place and what was done to it, and the weakest spot of each zone."""
    process = [words.term(f"process_{treated.process.replace('-', '_')}")] if treated.process else []
    kinds = words("comma").join([*process, *([words("tested")] if treated.tested or treated.tested_zones else [])])
    yield Heading(words("titled", where=words.where(treated.place), what=kinds or words("in_hardened_pin")))
    yield table(
        [
            zone_cell(spot.zone, words),
            left(words("point"), spot.point),
            web_cell(result, spot.web, words),
            right(words("depth"), f"{spot.depth:.2f}"),
            *stress_cells(spot, words),
            *strength_cells(result, spot, words),
        ]
        for spot in treated.spots
    )


def _untreated_q(treated: TreatedPlace, words: Words) -> str:
    return words("untreated", q=rounded_down(treated.untreated_q))


def _details(treated: TreatedPlace, words: Words) -> Iterator[str]:
    """Where the strengths and the local stresses come from."""
    if treated.torsion_strength:
        yield words("tested_both", bending=figure(treated.bending_strength), torsion=figure(treated.torsion_strength))
    yield from (words.note(Phrase(f"tested_zone_{zone}")) for zone in treated.tested_zones)
    if treated.transfer and treated.transfer.size_factor:
        yield words.note(Phrase("tested_size_factor", {"factor": treated.transfer.size_factor}))
    if treated.transfer and treated.transfer.decade_factor:
        yield words.note(Phrase("tested_decade_factor", {"factor": treated.transfer.decade_factor}))
    if treated.transition_hardness:
        yield words.note(Phrase("transition_hardness", {"hardness": treated.transition_hardness}))
    if drop := treated.hardness_drop:
        yield words.note(Phrase("hardness_drop", {"hardness": drop.hardness, "q": rounded_down(drop.q)}))
    if shares := treated.principal:
        yield words("principal_shares", **{name: figure(share, 4) for name, share in asdict(shares).items()})
    if treated.depth:
        yield words("treated_depth", depth=figure(treated.depth, 3))
    if treated.source:
        yield words(f"depth_by_{treated.source}")


def _least_depth(treated: TreatedPlace, words: Words) -> Iterator[str]:
    """Rounded up, so that the depth that is shown passes too."""
    place = treated.place
    if treated.least_depth == 0:
        yield words.note(Phrase("any_depth", {"place": place}))
    elif treated.least_depth is not None:
        yield words.note(Phrase("least_depth", {"place": place, "depth": math.ceil(100 * treated.least_depth) / 100}))
    elif treated.searched_depth is not None:
        yield words.note(Phrase("no_least_depth", {"place": place, "depth": treated.searched_depth}))


def _depth_charts(profile: DepthCurves, words: Words) -> Iterator[Figure]:
    curves = [
        Curve(words("curve_strength"), profile.depth, profile.strength, COLOURS[2]),
        Curve(words("curve_fe"), profile.depth, profile.fe, COLOURS[0]),
        Curve(words("curve_formula"), profile.depth, profile.formula, COLOURS[1], dashed=True),
    ]
    yield line_chart(words("chart_depth"), [curve for curve in curves if curve.y], "t (mm)", "MPa")
    if profile.hardness:
        hardness = Curve("", profile.depth, profile.hardness, COLOURS[3])
        yield line_chart(words("chart_hardness"), [hardness], "t (mm)", "HV")
