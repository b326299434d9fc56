"""Case files and life files, read into their checked keys."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from crankscf.case.keys import own_spelling
from crankscf.case.life import CaseEventSection, CaseLifeSection, EventSection, LifeFile, LifeSection
from crankscf.case.model import CaseData
from crankscf.case.parse import parse
from crankscf.case.throw import CadSection
from crankscf.errors import InputError
from crankscf.stage1_read.toml import read_toml

MODEL_SUFFIXES = (".step", ".stp", ".p21")
_OF_ENGINE = {*CaseEventSection.model_fields, *CaseLifeSection.model_fields}.difference(
    EventSection.model_fields, LifeSection.model_fields
)


def read_case(path: Path, throw: int | None = None) -> CaseData:
    """A STEP model by itself is a case too: one that asks for its factors. ``throw`` chooses a throw of the model."""
    if path.suffix.lower() in MODEL_SUFFIXES:
        if not path.is_file():
            raise InputError(f"cannot read {path}: there is no such file", file=str(path))
        return parse(CaseData, {"name": path.stem, "cad": {"file": path, "throw": throw}})
    data = read_toml(path)
    names = _spellings(data)
    if not data:
        raise InputError(f"{path} is empty; 'crankscf new FILE' writes a case to start from", file=str(path))
    if names.keys() - {"format", "name"} == {"life"}:
        raise InputError(f"{path} has [life] and no throw; 'crankscf life' takes such a file", file=str(path))
    if throw is not None:
        if not isinstance(cad := data.get(names.get("cad", "")), dict):
            raise InputError.about("--throw", f"chooses a throw of a STEP model, and {path} has no [cad]; leave it out")
        kept = (name for name in cad if own_spelling(CadSection.model_fields, name) not in ("throw", "position"))
        data[names["cad"]] = {name: cad[name] for name in kept} | {"throw": throw}
    return parse(CaseData, data, path.parent)


def read_life(path: Path) -> LifeFile:
    """A file that has the section [life] alone."""
    data = read_toml(path)
    if (names := _spellings(data)).keys() & {"throw", "cad"}:
        way = "evaluates its [life]" if "life" in names else "gives its life once it has the section [life]"
        raise InputError(
            f"{path} is a case, and 'crankscf run' {way}; 'crankscf life' takes that section alone", file=str(path)
        )
    try:
        return parse(LifeFile, data, path.parent)
    except InputError as error:
        for key in (problem.key or "" for problem in error.problems):
            if key.rpartition(".")[2] in _OF_ENGINE:
                raise InputError.about(key, "needs an engine; put [life] into a case, and use 'crankscf run'") from None
        raise


def _spellings(data: dict[str, Any]) -> dict[str, str]:
    """How the file spells each of its sections."""
    return {own_spelling(CaseData.model_fields, typed): typed for typed in data}
