"""A study's table of results, and the CSV of it that a spreadsheet opens safely."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from crankscf.api.case import design_of
from crankscf.studies.keys import base_value
from crankscf.studies.outcome import FACTOR_NAMES, FIGURES, Outcome
from crankscf.studies.study import Study

_CONTROL = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029]")
# Where the list separator is a semicolon, Excel starts a new cell at each one.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@＝＋－＠])")


def table_rows(
    study: Study, variants: Sequence[Mapping[str, Any]], outcomes: Sequence[Outcome]
) -> list[dict[str, Any]]:
    """One row for each variant, all with the same columns. A figure that no variant could have gets no column."""
    base = {key.name: base_value(design_of(study.case), key) for key in study._keys}
    present = {name for outcome in outcomes for name in outcome.figures} | {"Q", "mass"}
    present |= {f"{name}_formula" for name in (*FACTOR_NAMES, "Q") if name in present}
    names = [name for name in FIGURES if name in present]
    return [
        {"variant": number, **base, **changes, **outcome.cells(names)}
        for number, (changes, outcome) in enumerate(zip(variants, outcomes, strict=True), 1)
    ]


def csv_bytes(rows: Sequence[Mapping[str, Any]]) -> bytes:
    """Excel takes a CSV file for UTF-8 only if it has a byte-order mark."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(rows[0])
    writer.writerows([_cell(value) for value in row.values()] for row in rows)
    return buffer.getvalue().encode("utf-8-sig", "replace")


def as_text(value: Any) -> str:
    """A varied key's value, which may be a list or a whole section too."""
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _cell(value: Any) -> Any:
    if value is None or is_number(value):
        return value
    return _FORMULA.sub(r"\1'", _CONTROL.sub(" ", as_text(value)))
