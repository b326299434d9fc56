"""A study's HTML page: one file, with no scripts and nothing to fetch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from crankscf.stage5_show.tables_read import table_lines
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies import charts, panels
from crankscf.studies.jobs import program_version
from crankscf.studies.outcome import FACTOR_NAMES, Outcome, standing
from crankscf.studies.results_csv import as_text
from crankscf.studies.study import Study
from crankscf.texts import say

MOST_ROWS = 500
_METHODS = {
    "fe": "finite elements",
    "formula": "the rule's formulas",
    "rule": "the rule's formulas where they hold, and finite elements elsewhere",
    "estimate": "the estimate, which is no result by the rule",
}
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ"}


def template(name: str) -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = as_text
    return environment.get_template(name)


def page(study: Study, rows: Sequence[dict[str, Any]], outcomes: Sequence[Outcome]) -> str:
    counts = Counter(map(standing, rows))
    passing = [row for row in rows if row["status"] == "passed" and row["mass"] is not None]
    scopes = Counter(row["scope"] for row in rows if row["status"] in ("passed", "failed", "done"))
    return template("page.html").render(
        name=study.name,
        method=_METHODS[study.method],
        tolerance=study.tolerance,
        keys=study._keys,
        total=len(rows),
        counts=counts,
        standing=standing,
        lightest=min(passing, key=lambda row: row["mass"], default=None),
        plotted=len(panels.plotted(rows)),
        with_result=scopes.total(),
        with_scope=scopes.total() - scopes[None],
        shared_scope=next(iter(scopes)) if len(scopes) == 1 else None,
        panels=[(panel, charts.pictures(panel)) for panel in panels.panels(study, rows)],
        charts=charts,
        kind_colours=panels.KIND_COLOURS,
        shared_colour=panels.SHARED,
        rows=rows[:MOST_ROWS],
        columns=[
            name
            for name in (*FACTOR_NAMES, "Q", "Q_without_own_figures", "mass")
            if any(row.get(name) is not None for row in rows)
        ],
        warnings=Counter(say(note) for outcome in outcomes for note in outcome.notes),
        greek=_GREEK,
        required=REQUIRED_Q,
        read=list(table_lines(study._tables)),
        version=program_version(),
    )
