"""A study: a base case, and the variants of it that are to be worked out."""

from __future__ import annotations

import difflib
import itertools
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, get_args

from crankscf.api.case import Case, design_of, load_case
from crankscf.case.keys import FORMAT, File, Format, Section, Text, key, one_of, own_spelling, required
from crankscf.case.parse import parse
from crankscf.case.quantities import Tolerance
from crankscf.case.tables import TableSection
from crankscf.design.design import Design
from crankscf.errors import InputError, NoResultError
from crankscf.results.records import Method
from crankscf.stage1_read.toml import located_in, read_toml
from crankscf.stage3_solve.plan import plan_solve
from crankscf.studies.designs import MOST_VARIANTS, Axis, grid_axes, hypercube_axis
from crankscf.studies.keys import Key
from crankscf.studies.variant_table import TableAxis, listed_axis, table_axis


class Study:
    """A case and its variants. The keywords are the keys of a study file; a fault raises InputError.

    ``table`` is a file's name, a dict like the file's [table], or a list with one dict of changes for each variant.
    File names start from ``folder``, or else from the working directory. Iterating gives each variant's changes.
    """

    def __init__(
        self,
        case: Case,
        *,
        grid: Mapping[str, Any] | None = None,
        latin_hypercube: Mapping[str, Any] | None = None,
        table: str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        method: Method = "fe",
        tolerance: float | None = None,
        name: str = "",
        folder: str | os.PathLike[str] | None = None,
    ) -> None:
        design = check_study(case, method, tolerance)
        self.case, self.method, self.name = case, method, name or case.name
        self.tolerance = None if tolerance is None else float(tolerance)
        self._folder = Path(folder or "").absolute()
        self._table_file: Path | None = None
        for title, section in (("grid", grid), ("latin_hypercube", latin_hypercube)):
            if not isinstance(section, Mapping | None):
                raise InputError(f"{title} must be a section, written [{title}], or in Python a dict", key=title)
        self._axes = [
            *([] if table is None else [self._table(table)]),
            *([] if latin_hypercube is None else [hypercube_axis(case, latin_hypercube)]),
            *grid_axes(case, grid or {}),
        ]
        self._keys: tuple[Key, ...] = tuple(each for axis in self._axes for each in axis.keys)
        self._tables = (*design.provenance.tables, *(axis.echo for axis in self._axes if isinstance(axis, TableAxis)))
        self._check()

    def _table(self, table: Any) -> Axis:
        if not isinstance(table, str | os.PathLike | Mapping):
            return listed_axis(self.case, table if isinstance(table, Sequence) else ())
        keys = {"case": "-", "table": table if isinstance(table, Mapping) else {"file": table}}
        section = parse(_StudyFile, keys, self._folder).table
        assert section is not None
        self._table_file = Path(section.file)
        return table_axis(self.case, self._table_file, section.sheet, section.decimal)

    def _check(self) -> None:
        if not self._keys:
            raise InputError("the study varies nothing; add a [grid], a [latin_hypercube] or a [table]")
        for first, other in itertools.permutations((each.name for each in self._keys), 2):
            if f"{other}.".startswith(f"{first}."):
                raise InputError(f"{other} is varied twice; keep it in one place", key=other)
        sizes = [len(axis.steps) for axis in self._axes]
        if math.prod(sizes) > MOST_VARIANTS:
            count = " × ".join(f"{size:,}" for size in sizes) if max(sizes) <= MOST_VARIANTS else "too many"
            raise InputError(
                f"the study has {count} variants, and the limit is {MOST_VARIANTS:,}; "
                "take fewer values, or a [latin_hypercube] in place of a grid"
            )

    def __len__(self) -> int:
        return math.prod(len(axis.steps) for axis in self._axes)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for steps in itertools.product(*(axis.steps for axis in self._axes)):
            yield {name: value for step in steps for name, value in step.items()}

    def __repr__(self) -> str:
        return (
            f"<Study {self.name!r} by {self.method}: {len(self)} variants of {', '.join(k.name for k in self._keys)}>"
        )


class _StudyFile(Section):
    format: Format = key("The file's format.", FORMAT)
    name: Text = key("A name for the results. By default, the case's.", "")
    case: File = required("The case file whose keys are varied.")
    method: Annotated[Method, one_of(*get_args(Method))] = key("Where the factors come from.", "fe")
    tolerance: Tolerance | None = key("Refine each mesh until the factors have settled within this.")
    grid: Any = key("Keys with their values. Every combination is a variant.")
    latin_hypercube: Any = key("Keys with their ranges, and the number of samples.")
    table: TableSection | None = key("A table with keys as its headers, and one variant in each row.")


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file, its case and its table. A fault raises InputError."""
    path = Path(path)
    data = read_toml(path)
    names = {own_spelling(_StudyFile.model_fields, typed): typed for typed in data}
    with located_in(path):
        if not difflib.get_close_matches("case", names) and data.get(names.get("format", ""), FORMAT) == FORMAT:
            text = f'{path} is not a study: it names no base case. Start it with case = "FILE", above any section'
            raise InputError(text, key="case")
        if isinstance(table := data.get(names.get("table", "")), str):
            data[names["table"]] = {"file": table}
        file = parse(_StudyFile, data, path.parent)
        return Study(
            load_case(file.case),
            grid=file.grid,
            latin_hypercube=file.latin_hypercube,
            table=dict(file.table) if file.table else None,
            method=file.method,
            tolerance=file.tolerance,
            name=file.name,
            folder=path.parent,
        )


def check_study(case: Case, method: Method, tolerance: float | None) -> Design:
    """The base case's design, if it can be varied by this method. It may itself lie outside the formulas' range."""
    with suppress(NoResultError):
        plan_solve(design_of(case), method, tolerance)
    return design_of(case)
