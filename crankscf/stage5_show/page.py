"""The report as one HTML page. A chapter is a function that yields blocks; one that yields none is left out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from crankscf.errors import InputError
from crankscf.files import check_folder, write_text
from crankscf.results.records import Record
from crankscf.stage5_show import assessment, overview, treated, vibration
from crankscf.stage5_show.blocks import Block
from crankscf.stage5_show.drawn_blocks import journal_outlet_blocks
from crankscf.stage5_show.life_chapter import life_chapter
from crankscf.stage5_show.tables_read import tables_chapter
from crankscf.stage5_show.terminal import printable
from crankscf.stage5_show.words import Words
from crankscf.texts import check_language


def write_report(result: Record, path: Path, language: str) -> None:
    check_language(language)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"cannot write the report to {path}; name a file that ends in .html")
    check_folder(path.parent)
    write_text(path, report_html(result, language))


def report_html(result: Record, language: str = "en") -> str:
    words = Words(language)
    if result.accuracy.fe:
        from threadpoolctl import threadpool_limits

        from crankscf.stage5_show import model
        from crankscf.stage5_show.pictures import start_pictures

        # The child that paints needs the other core, on which the threads of BLAS would only spin.
        with threadpool_limits(1, "blas"), start_pictures(result, words, model.profiles(result, words)) as wait:
            later = _later_chapters(result, words)
            pictures = wait()
        first = overview.input_chapter(result, words, pictures.model)
        solved = {
            "model": model.model_chapter(result, words, pictures),
            "stress": model.stress_chapter(words, pictures),
        }
    else:
        first, solved, later = overview.input_chapter(result, words), {}, _later_chapters(result, words)
    chapters: dict[str, Iterable[Block]] = {"input": first, "tables": tables_chapter(result.tables, words), **solved}
    chapters |= {**later, "basis": overview.basis_chapter(result, words)}
    filled = {name: blocks for name, chapter in chapters.items() if (blocks := list(chapter))}
    return _render("page.html.j2", result, words, chapters=filled, factors=overview.factor_table(result, words))


def _later_chapters(result: Record, words: Words) -> dict[str, list[Block]]:
    return {
        "factors": [*assessment.factors_chapter(result, words), *journal_outlet_blocks(result, words)],
        "properties": list(vibration.properties_chapter(result, words)),
        "vibration": list(vibration.vibration_chapter(result, words)),
        "loads": list(assessment.loads_chapter(result, words)),
        "chain": list(assessment.chain_chapter(result, words)),
        "treatment": list(treated.treatment_chapter(result, words)),
        "checks": list(assessment.checks_chapter(result, words)),
        "cycle": list(treated.cycle_chapter(result, words)),
        "life": list(life_chapter(result.life, result.warnings, words)) if result.life else [],
    }


def notebook_html(result: Record) -> str:
    """The verdict, the factors, Q and the warnings, in the notebook's own style."""
    words = Words("en")
    return _render("notebook.html.j2", result, words, factors=overview.factor_table(result, words))


def _render(template: str, result: Record, words: Words, **more: object) -> str:
    summary, verdict = list(overview.summary(result, words)), overview.verdict(result, words)
    page = _templates().get_template(template)
    return printable(page.render(result=result, words=words, summary=summary, verdict=verdict, **more))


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
