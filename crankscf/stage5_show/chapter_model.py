"""The finite-element model: its mesh against the rule, its end conditions, its accuracy and its refinement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.fem.elasticity import STEEL
from crankscf.geometry.mesh.plan import WEB_ELEMENTS
from crankscf.geometry.oil_bore import mouths
from crankscf.results.records import Record
from crankscf.scf.summary import AVERAGING_LIMIT, PRINCIPAL_LIMIT, FeFactor, FeSummary, ModelFigures
from crankscf.stage5_show.blocks import Blocks, Figure, Gallery, Heading, Paragraph, Row, Table, left, right, table
from crankscf.stage5_show.cells import verdict_cell, web_cell
from crankscf.stage5_show.webs import web_of
from crankscf.stage5_show.words import Words, figure, optional, symbols
from crankscf.strength.fatigue import REQUIRED_Q


def chapter(result: Record, fe: FeSummary, mesh_pictures: Sequence[Figure], words: Words) -> Blocks:
    yield Paragraph(words("model_note", modulus=figure(STEEL.young), poisson=figure(STEEL.poisson)))
    yield table(_model_row(model, words) for model in fe.models)
    yield Gallery(mesh_pictures) if mesh_pictures else Paragraph(words("no_fields"), "notice")
    yield Heading(words("mesh_rules"))
    yield table((row for model in fe.models for row in _mesh_rule_rows(result, model, words)), "long")
    yield Paragraph(words("mesh_rules_note"), "aside")
    if any(model.name == "oil_bore" for model in fe.models) and _has_sharp_outlet(result):
        yield Paragraph(words("sharp_outlet_size"), "aside")
    yield Heading(words("end_conditions"))
    yield table(
        [
            left(words("load_case"), words(f"case_{kind}")),
            left(words("ends"), words(f"ends_{kind}")),
            left(words("unit_load"), words(f"load_{kind}"), "unbroken"),
        ]
        for kind in dict.fromkeys(kind_of(factor.peak.load_case) for factor in fe.factors)
    )
    yield Paragraph(words("ends_note"), "aside")
    yield Heading(words("criteria"))
    yield Paragraph(words("criteria_note", principal=PRINCIPAL_LIMIT, averaging=AVERAGING_LIMIT))
    yield table(_criteria_row(result, factor, words) for factor in fe.factors if factor.name != "beta_Q")
    yield Heading(words("history"))
    if result.accuracy.tolerance is not None:
        yield Paragraph(words("tolerance", tolerance=result.accuracy.tolerance))
    if fe.closer_look:
        yield Paragraph(words("closer_look", limit=REQUIRED_Q))
    yield _history_table(fe, words)


def kind_of(load_case: str) -> str:
    """Without the number of an outlet."""
    return load_case.rstrip("_0123456789")


def _has_sharp_outlet(result: Record) -> bool:
    return not all(mouth.rounded for mouth in mouths(result.throw, "oil_bore"))


def _model_row(model: ModelFigures, words: Words) -> Row:
    return [
        left(words("model"), words(f"model_{model.name}")),
        left(words("part"), words(f"part_{model.part}")),
        right(words("nodes"), f"{model.nodes:,}"),
        right(words("elements"), f"{model.elements:,}"),
        right(words("unknowns"), f"{model.unknowns:,}"),
        right(words("jacobian"), f"{model.least_jacobian:.2f}"),
        right(words("residual"), f"{model.residual:.0e}"),
        right(words("imbalance"), f"{model.imbalance:.0e}"),
    ]


def _mesh_rule_rows(result: Record, model: ModelFigures, words: Words) -> Iterator[Row]:
    def row(where: str, rule: str, required: str, measured: str, met: bool) -> Row:
        return [
            left(words("place"), where),
            left(words("rule"), words(rule)),
            right(words("required"), required),
            right(words("measured"), measured),
            left(words("verdict"), words("met" if met else "not_met"), "passed" if met else "review"),
        ]

    for zone in model.zones:
        outlet, size = zone.place == "oil_bore", zone.required_size
        where = words.where(zone.place, None if outlet else web_of(result, zone.web))
        if outlet and len(model.zones) > 1:
            where += f" ({zone.web})"
        rules = [("size_across", 1, zone.size_across), ("size_around", 1, zone.size_around)]
        rules += [(f"{'graded' if outlet and n > 1 else 'layer'}_{n}", n, at) for n, at in enumerate(zone.layers, 1)]
        for index, (rule, multiple, measured) in enumerate(rules):
            required = f"≤ {multiple if multiple > 1 else ''}a = {multiple * size:.3f} mm"
            met = 0 < measured <= multiple * size * (1 + 1e-6)
            yield row("" if index else where, rule, required, f"{measured:.3f} mm", met)
        for treated in result.treatment or ():
            if treated.place == zone.place and treated.curves and treated.curves.fe:
                depth = treated.curves.depth[-1]
                met = zone.fine_depth >= depth - 1e-3
                yield row("", "fine_depth", f"≥ {depth:.3f} mm", f"{zone.fine_depth:.3f} mm", met)
    if (count := model.through_web) is not None:
        yield row(words("web"), "through_web", f"≥ {WEB_ELEMENTS}", str(count), count >= WEB_ELEMENTS)


def _criteria_row(result: Record, factor: FeFactor, words: Words) -> Row:
    peak = factor.peak
    return [
        left(words("factor"), symbols(factor.name)),
        web_cell(result, None if peak.place == "oil_bore" else factor.web, words),
        left(words("load_case"), words(f"case_{kind_of(peak.load_case)}")),
        right(words("criterion_1"), f"{peak.principal_percent:.2f} %", "strong"),
        right(words("near"), f"{peak.near_principal_percent:.2f} %", "aside"),
        right(words("criterion_2"), f"{peak.averaging_percent:.2f} %", "strong"),
        right(words("near"), f"{peak.near_averaging_percent:.2f} %", "aside"),
        verdict_cell("passed" if peak.passed else "failed", words),
    ]


def _history_table(fe: FeSummary, words: Words) -> Table:
    names = dict.fromkeys(name for mesh in fe.history for name in mesh.factors)
    return table(
        [
            left(words("model"), words(f"model_{mesh.model}")),
            right("a", f"{'r' if mesh.model == 'oil_bore' else 'R'}/{mesh.divisions:.3g}"),
            right(words("unknowns"), f"{mesh.unknowns:,}"),
            *(right(symbols(name), optional(mesh.factors.get(name))) for name in names),
            right("2.2.1", f"{mesh.principal_percent:.1f} %"),
            right("2.2.2", f"{mesh.averaging_percent:.1f} %"),
        ]
        for mesh in fe.history
    )
