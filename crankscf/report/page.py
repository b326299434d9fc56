"""The report as one HTML page. A chapter is a function that yields blocks; one that yields none is left out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from crankscf.errors import InputError
from crankscf.files import check_folder, write_text
from crankscf.report import assessment, overview, treated
from crankscf.report.blocks import Block
from crankscf.report.drawn_blocks import journal_outlet_blocks
from crankscf.report.tables_read import tables_chapter
from crankscf.report.terminal import printable
from crankscf.report.words import Words
from crankscf.results.records import Record
from crankscf.texts import check_language


def write_report(result: Record, path: Path, language: str) -> None:
    check_language(language)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"cannot write the report to {path}; name a file that ends in .html")
    check_folder(path.parent)
    write_text(path, report_html(result, language))


def report_html(result: Record, language: str = "en") -> str:
    words, drawn_by = Words(language), None
    chapters: dict[str, Iterable[Block]] = {"input": overview.input_chapter(result, words)}
    chapters["tables"] = tables_chapter(result.tables, words)
    if result.accuracy.fe:
        from crankscf.report import model
        from crankscf.report.pictures import take_pictures

        pictures = take_pictures(result, words)
        drawn_by = pictures.drawn_by
        chapters["input"] = overview.input_chapter(result, words, pictures.model)
        chapters["model"] = model.model_chapter(result, words, pictures)
        chapters["stress"] = model.stress_chapter(result, words, pictures)
    chapters |= {
        "factors": [*assessment.factors_chapter(result, words), *journal_outlet_blocks(result, words)],
        "loads": assessment.loads_chapter(result, words),
        "chain": assessment.chain_chapter(result, words),
        "treatment": treated.treatment_chapter(result, words),
        "checks": assessment.checks_chapter(result, words),
        "cycle": treated.cycle_chapter(result, words),
        "basis": overview.basis_chapter(result, words, drawn_by),
    }
    filled = {name: blocks for name, chapter in chapters.items() if (blocks := list(chapter))}
    return _render("page.html.j2", result, words, chapters=filled, factors=overview.factor_table(result, words))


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
