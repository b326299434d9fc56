"""The report as one HTML page: the order of its chapters, and its templates. An empty chapter is left out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from crankscf.errors import InputError
from crankscf.files import check_folder, write_text
from crankscf.results.records import Record
from crankscf.stage5_show import (
    chapter_basis,
    chapter_chain,
    chapter_checks,
    chapter_cycle,
    chapter_factors,
    chapter_input,
    chapter_life,
    chapter_loads,
    chapter_properties,
    chapter_tables,
    chapter_treatment,
    chapter_vibration,
    summary,
    verdict,
)
from crankscf.stage5_show.blocks import Block
from crankscf.stage5_show.words import Words, printable
from crankscf.texts import check_language


def write_report(result: Record, path: Path, language: str) -> None:
    """The file appears whole or not at all."""
    check_language(language)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"cannot write the report to {path}; name a file that ends in .html", file=str(path))
    check_folder(path.parent)
    write_text(path, report_html(result, language))


def report_html(result: Record, language: str = "en") -> str:
    words = Words(language)
    chapters = {name: blocks for name, chapter in _chapters(result, words).items() if (blocks := list(chapter))}
    return _render("page.html.j2", result, words, chapters=chapters)


def notebook_html(result: Record) -> str:
    """The verdict, the factors, Q and the warnings, in the notebook's own style."""
    return _render("notebook.html.j2", result, Words("en"))


def _chapters(result: Record, words: Words) -> dict[str, Iterable[Block]]:
    """By name, in the report's order."""
    tables = chapter_tables.chapter(result.tables, words) if result.tables else ()
    if (fe := result.accuracy.fe) is None:
        return {"input": chapter_input.chapter(result, words), "tables": tables, **_later_chapters(result, words)}
    from crankscf.stage5_show import chapter_model, chapter_stress, pictures  # noqa: PLC0415 (they load SciPy)

    with pictures.painting(result, words) as painted:
        later = _later_chapters(result, words)
    return {
        "input": chapter_input.chapter(result, words, painted.step_model),
        "tables": tables,
        "model": chapter_model.chapter(result, fe, painted.mesh, words),
        "stress": chapter_stress.chapter(painted, words) if painted.stress else (),
        **later,
    }


def _later_chapters(result: Record, words: Words) -> dict[str, list[Block]]:
    """They need nothing from the painter, so they are written out while it works."""
    chapters: dict[str, Iterable[Block]] = {
        "factors": chapter_factors.chapter(result, words),
        "properties": chapter_properties.chapter(result.properties, words) if result.properties else (),
        "vibration": chapter_vibration.chapter(result.vibration, words) if result.vibration else (),
        "loads": chapter_loads.chapter(result, words) if result.q else (),
        "chain": chapter_chain.chapter(result, words) if result.q and result.service else (),
        "treatment": chapter_treatment.chapter(result, words),
        "checks": chapter_checks.chapter(result, words),
        "cycle": chapter_cycle.chapter(result.stress_cycle, words) if result.stress_cycle else (),
        "life": chapter_life.chapter(result.life, result.warnings, words) if result.life else (),
        "basis": chapter_basis.chapter(result, words),
    }
    return {name: list(chapter) for name, chapter in chapters.items()}


def _render(template: str, result: Record, words: Words, **more: object) -> str:
    first_screen = {
        "verdict": words(f"verdict_{verdict.kind(result)}"),
        "colour": verdict.colour(result),
        "reasons": list(summary.reasons(result, words)),
        "summary": list(summary.first_screen(result, words)),
        "factors": chapter_factors.factor_table(result, words),
    }
    return printable(_templates().get_template(template).render(first_screen, result=result, words=words, **more))


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment
