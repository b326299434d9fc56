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

from pydantic import ValidationError

from crankscf.case.model import Case, load_case
from crankscf.case.sections.tables import TableSection
from crankscf.case.validators import File, Section, Text, explain, field_name, known_format, one_of, relative_to, within
from crankscf.errors import InputError, NoResultError
from crankscf.results.records import Method
from crankscf.stage1_read.toml import read_toml
from crankscf.stage4_assess.pipeline import fe_options
from crankscf.stage4_assess.tables_read import tables_read
from crankscf.studies.designs import MOST_VARIANTS, Axis, grid_axes, hypercube_axis
from crankscf.studies.keys import Key
from crankscf.studies.variant_table import TableAxis, listed_axis, table_axis

FORMAT = 1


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
        check_method(case, method, tolerance)
        self.case, self.method, self.name = case, method, name or case.name
        self.tolerance = None if tolerance is None else float(tolerance)
        self._folder = Path(folder or "").absolute()
        self._table_file: Path | None = None
        for title, section in (("grid", grid), ("latin_hypercube", latin_hypercube)):
            if not isinstance(section, Mapping | None):
                raise InputError(f"{title} must be a section, written [{title}], or in Python a dict")
        self._axes = [
            *([] if table is None else [self._table(table)]),
            *([] if latin_hypercube is None else [hypercube_axis(case, latin_hypercube)]),
            *grid_axes(case, grid or {}),
        ]
        self._keys: tuple[Key, ...] = tuple(key for axis in self._axes for key in axis.keys)
        self._tables = (*tables_read(case), *(axis.echo for axis in self._axes if isinstance(axis, TableAxis)))
        self._check()

    def _table(self, table: Any) -> Axis:
        if not isinstance(table, str | os.PathLike | Mapping):
            return listed_axis(self.case, table if isinstance(table, Sequence) else ())
        with relative_to(self._folder):
            section = _validated({"case": "-", "table": table if isinstance(table, Mapping) else {"file": table}}).table
        assert section is not None
        self._table_file = Path(section.file)
        return table_axis(self.case, self._table_file, section.sheet, section.decimal)

    def _check(self) -> None:
        if not self._keys:
            raise InputError("the study varies nothing; add a [grid], a [latin_hypercube] or a [table]")
        for first, other in itertools.permutations((key.name for key in self._keys), 2):
            if f"{other}.".startswith(f"{first}."):
                raise InputError(f"{other} is varied twice; keep it in one place")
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
    format: Any = FORMAT
    name: Text = ""
    case: File
    method: Annotated[Method, one_of(*get_args(Method))] = "fe"
    tolerance: Annotated[float, within(0.1, 10, "per cent")] | None = None
    grid: Any = None
    latin_hypercube: Any = None
    table: TableSection | None = None


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file, its case and its table. A fault raises InputError."""
    path = Path(path)
    data = read_toml(path)
    names = {field_name(_StudyFile, key): key for key in data}
    if "format" in names:
        known_format(data[names["format"]], FORMAT, "the study's format")
    if "case" not in names and not difflib.get_close_matches("case", names):
        raise InputError(
            f'{path} is not a study: it names no base case. Start it with case = "FILE", above any section'
        )
    if "table" in names and isinstance(data[names["table"]], str):
        data[names["table"]] = {"file": data[names["table"]]}
    with relative_to(path.parent):
        file = _validated(data)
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


def check_method(case: Case, method: Method, tolerance: float | None) -> None:
    """Refuse a wrong method or tolerance. The base case itself may lie outside the formulas' range."""
    with suppress(NoResultError):
        fe_options(case, method, tolerance)


def _validated(data: dict[str, Any]) -> _StudyFile:
    try:
        return _StudyFile(**data)
    except ValidationError as error:
        raise InputError(explain(error, _StudyFile)) from None
