"""The chapters on the finite-element model and its stresses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from crankscf.fem.elasticity import STEEL
from crankscf.geometry.mesh.plan import WEB_ELEMENTS
from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Place
from crankscf.results.records import Record
from crankscf.scf.summary import AVERAGING_LIMIT, PRINCIPAL_LIMIT, FeFactor, FeSummary, ModelFigures
from crankscf.stage5_show import sampling
from crankscf.stage5_show.blocks import Block, Cell, Figure, Gallery, Heading, Paragraph, Styled, Table, table
from crankscf.stage5_show.charts import Curve, chart
from crankscf.stage5_show.overview import verdict_cell, web_of
from crankscf.stage5_show.pictures import Pictures
from crankscf.stage5_show.words import Words, figure, symbols
from crankscf.strength.fatigue import REQUIRED_Q

_APPENDIX = {"fillets": 1, "oil_bore": 4}


def model_chapter(result: Record, words: Words, pictures: Pictures) -> Iterator[Block]:
    summary = result.accuracy.fe
    if summary is None:
        return
    yield Paragraph(words("model_note", modulus=figure(STEEL.young), poisson=figure(STEEL.poisson)))
    yield _models(summary, words)
    yield Gallery(pictures.mesh) if pictures.mesh else Paragraph(words("no_fields"), "notice")
    yield Heading(words("mesh_rules"))
    rows = [row for model in summary.models for row in _rules(result, model, words)]
    yield table([words(key) for key in ("place", "rule", "required", "measured", "verdict")], "llrrl", rows, "long")
    yield Paragraph(words("mesh_rules_note"), "aside")
    if any(model.name == "oil_bore" for model in summary.models) and _has_sharp_outlet(result):
        yield Paragraph(words("sharp_outlet_size"), "aside")
    yield Heading(words("end_conditions"))
    cases = dict.fromkeys(_case(factor.peak.load_case) for factor in summary.factors)
    rows = [[words(f"case_{case}"), words(f"ends_{case}"), Styled(words(f"load_{case}"), "unbroken")] for case in cases]
    yield table([words(key) for key in ("load_case", "ends", "unit_load")], "lll", rows)
    yield Paragraph(words("ends_note"), "aside")
    yield Heading(words("criteria"))
    yield Paragraph(words("criteria_note", principal=PRINCIPAL_LIMIT, averaging=AVERAGING_LIMIT))
    yield _criteria(result, summary, words)
    yield Heading(words("history"))
    if result.accuracy.tolerance is not None:
        yield Paragraph(words("tolerance", tolerance=result.accuracy.tolerance))
    if summary.closer_look:
        yield Paragraph(words("closer_look", limit=REQUIRED_Q))
    yield _history(summary, words)


def _has_sharp_outlet(result: Record) -> bool:
    return not all(mouth.rounded for mouth in mouths(result.throw, "oil_bore"))


def _case(load_case: str) -> str:
    return load_case.rstrip("_0123456789")


def _models(summary: FeSummary, words: Words) -> Table:
    keys = ("model", "part", "nodes", "elements", "unknowns", "jacobian", "residual", "imbalance")
    rows = [
        [
            words(f"model_{model.name}"),
            words(f"part_{model.part}"),
            *(f"{count:,}" for count in (model.nodes, model.elements, model.unknowns)),
            f"{model.least_jacobian:.2f}",
            f"{model.residual:.0e}",
            f"{model.imbalance:.0e}",
        ]
        for model in summary.models
    ]
    return table([words(key) for key in keys], "llrrrrrr", rows)


def _rules(result: Record, model: ModelFigures, words: Words) -> Iterator[list[Cell]]:
    def state(met: bool) -> Styled:
        return Styled(words("met"), "passed") if met else Styled(words("not_met"), "review")

    for zone in model.zones:
        outlet, size = zone.place == "oil_bore", zone.required_size
        where = words.where(zone.place, None if outlet else web_of(result, zone.web))
        if outlet and len(model.zones) > 1:
            where += f" ({zone.web})"
        rules = [("size_across", 1, zone.size_across), ("size_around", 1, zone.size_around)]
        rules += [(f"{'graded' if outlet and n > 1 else 'layer'}_{n}", n, at) for n, at in enumerate(zone.layers, 1)]
        for index, (key, multiple, measured) in enumerate(rules):
            required = f"≤ {multiple if multiple > 1 else ''}a = {multiple * size:.3f} mm"
            met = 0 < measured <= multiple * size * (1 + 1e-6)
            yield ["" if index else where, words(key), required, f"{measured:.3f} mm", state(met)]
        for treated in result.treatment or ():
            if treated.place == zone.place and treated.curves and treated.curves.fe:
                depth = treated.curves.depth[-1]
                met = zone.fine_depth >= depth - 1e-3
                yield ["", words("fine_depth"), f"≥ {depth:.3f} mm", f"{zone.fine_depth:.3f} mm", state(met)]
    if (count := model.through_web) is not None:
        yield [words("web"), words("through_web"), f"≥ {WEB_ELEMENTS}", str(count), state(count >= WEB_ELEMENTS)]


def _web(result: Record, factor: FeFactor) -> str:
    return "" if factor.peak.place == "oil_bore" else str(web_of(result, factor.web) or "")


def _criteria(result: Record, summary: FeSummary, words: Words) -> Table:
    rows: list[list[Cell]] = []
    for factor in (factor for factor in summary.factors if factor.name != "beta_Q"):
        peak = factor.peak
        shares = [peak.principal_percent, peak.near_principal_percent]
        shares += [peak.averaging_percent, peak.near_averaging_percent]
        rows.append(
            [
                symbols(factor.name),
                _web(result, factor),
                words(f"case_{_case(peak.load_case)}"),
                *(Styled(f"{share:.2f} %", "aside" if index % 2 else "strong") for index, share in enumerate(shares)),
                verdict_cell("passed" if peak.passed else "failed", words),
            ]
        )
    keys = ("factor", "web", "load_case", "criterion_1", "near", "criterion_2", "near", "verdict")
    return table([words(key) for key in keys], "lrlrrrrl", rows)


def _history(summary: FeSummary, words: Words) -> Table:
    names = list(dict.fromkeys(name for step in summary.history for name in step.factors))
    rows = [
        [
            words(f"model_{step.model}"),
            f"{'r' if step.model == 'oil_bore' else 'R'}/{step.divisions:.3g}",
            f"{step.unknowns:,}",
            *(f"{step.factors[name]:.3f}" if name in step.factors else "" for name in names),
            f"{step.principal_percent:.1f} %",
            f"{step.averaging_percent:.1f} %",
        ]
        for step in summary.history
    ]
    head = [words("model"), "a", words("unknowns"), *map(symbols, names), "2.2.1", "2.2.2"]
    return table(head, "l" + "r" * (len(head) - 1), rows)


def peak_table(result: Record, summary: FeSummary, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            symbols(factor.name),
            _web(result, factor),
            figure(factor.peak.stress),
            figure(factor.peak.nominal),
            Styled(f"{factor.value:.4f}", "strong"),
            f"{factor.peak.averaged_stress / factor.peak.nominal:.4f}" if factor.peak.averaged_stress else "",
            f"{round(factor.peak.around)}°",
            f"{round(factor.peak.across)}°",
            ", ".join(f"{round(along, 1) + 0.0:.1f}" for along in factor.peak.point),
        ]
        for factor in summary.factors
        if factor.name != "beta_Q"
    ]
    keys = ("factor", "web", "peak", "nominal", "value", "plain_average", "around", "across", "position")
    return table([words(key) for key in keys], "lrrrrrrrr", rows)


def stress_chapter(words: Words, pictures: Pictures) -> Iterator[Block]:
    if not pictures.stress:
        return
    yield Paragraph(words("stress_note"))
    for (model, case), figures in pictures.stress.items():
        names = {"model": words(f"model_{model}"), "case": words(f"case_{_case(case)}"), "appendix": _APPENDIX[model]}
        yield Heading(words("stress_heading", load=words(f"load_{_case(case)}"), **names))
        yield Gallery(figures, columns=len(figures))
    yield Heading(words("profiles"))
    yield Paragraph(words("profiles_note"))
    yield Gallery(pictures.charts)


def profiles(result: Record, words: Words) -> Iterator[Callable[[], Figure]]:
    """The charts of stress along the notches, each as a call that another process can make."""
    if not (result.accuracy.fe and result.fields):
        return
    groups: dict[tuple[Place, int | None], list[FeFactor]] = {}
    for factor in (factor for factor in result.accuracy.fe.factors if factor.name != "beta_Q"):
        place = factor.peak.place
        groups.setdefault((place, None if place == "oil_bore" else factor.web), []).append(factor)
    for (place, web), factors in groups.items():
        fields, where = sampling.fields_at(result, place), words.where(place, web_of(result, web))
        lines = [("around", sampling.around_fillet), ("across", sampling.across_fillet)]
        if place == "oil_bore":
            lines = [("outlet", sampling.round_outlet)]
        for key, sample in lines:
            across = key == "across"
            curves = [
                Curve(
                    symbols(factor.name),
                    *sample(fields, factor),
                    colour=index,
                    peak=(factor.peak.across if across else factor.peak.around, factor.value),
                )
                for index, factor in enumerate(factors)
            ]
            yield partial(
                chart,
                words(f"profile_{key}", where=where),
                curves,
                "φ (°)" if across else "θ (°)",
                "σ / σₙ",
                x_step=(15 if curves[0].x[-1] - curves[0].x[0] < 125 else 30) if across else 45,
                shaded=[(-180, -90), (90, 180)] * (key == "around"),
            )
