"""A case as users hold it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import nullcontext
from copy import deepcopy
from pathlib import Path
from typing import Any

from crankscf.case.keys import given, measured_keys
from crankscf.case.model import CaseData
from crankscf.case.parse import changed, parse
from crankscf.case.schema import schema_of
from crankscf.design.design import Design
from crankscf.errors import InputError
from crankscf.stage1_read.case_file import MODEL_SUFFIXES, read_case
from crankscf.stage1_read.toml import located_in
from crankscf.stage2_resolve.resolve import resolve


class Case(CaseData):
    """A frozen, valid case. Each keyword is a section of the case file, as a dict; a fault raises InputError.

    File names start from the working directory. The tables that they name are read at once.
    """

    def __init__(self, /, **data: Any) -> None:
        design = resolve(parse(CaseData, data))
        self.__setstate__(design.case.model_copy().__getstate__())
        self.__dict__["_design"] = design

    def vary(self, changes: Mapping[str, Any], *, folder: str | os.PathLike[str] | None = None) -> Case:
        """A new case with some keys changed, such as ``{"pin.fillet_radius": 14}``, and checked afresh.

        None removes a key or a section. Entries of a list count from 1, as in ``operating_points.2.speed``.
        A new file name starts from ``folder``, or else from the working directory.
        """
        return Case(**given(changed(CaseData, self, changes, folder)))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Case:
        """Pydantic's own copy would skip the checks, and keep the old design with the new keys."""
        return self.vary(update or {})

    def __hash__(self) -> int:
        return hash((self.throw, self.pin, self.journal, self.web))

    def __repr__(self) -> str:
        return f"Case(**{self.model_dump(exclude_unset=True)!r})"


def design_of(case: Case) -> Design:
    """What stage 2 made of a case when that was made. For use inside the package."""
    if not isinstance(case, Case):
        raise InputError(f"a Case is needed, not a {type(case).__name__}; load_case(path) reads one from a file")
    design: Design = case.__dict__["_design"]
    return design


def load_case(path: str | os.PathLike[str], *, throw: int | None = None) -> Case:
    """Read and check a case file, and the tables that it names. A fault raises InputError.

    A STEP model by itself is a case too: one that asks for its factors. Of a whole shaft, ``throw`` takes only the
    throw of that number, counted from 1.
    """
    file = Path(path)
    with nullcontext() if file.suffix.lower() in MODEL_SUFFIXES else located_in(file):
        return Case(**given(read_case(file, throw)))


def schema() -> dict[str, Any]:
    """The JSON Schema of a case: every key with its description, and its unit, range, choices and default.

    A key that is marked ``measured`` is required unless the case has a STEP model.
    """
    whole = deepcopy(schema_of(CaseData))
    measured = {
        name: {"description": section["description"], "required": keys}
        for name, section in whole["properties"].items()
        if (keys := [key for key, entry in section.get("properties", {}).items() if "measured" in entry])
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A case for crankscf",
        "description": "A crank throw and, for Q, its material, engine and loads.",
        **whole,
        "if": {"required": ["cad"]},
        "else": {"required": list(measured_keys(CaseData)), "properties": measured},
    }
