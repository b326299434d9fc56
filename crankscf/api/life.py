"""The finite life of any notch, from its stress."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rich.console import RenderableType

from crankscf.api.answer import Answer
from crankscf.case.life import LifeFile
from crankscf.case.parse import parse
from crankscf.results.life_records import NotchLife
from crankscf.stage1_read.case_file import read_life
from crankscf.stage1_read.toml import located_in
from crankscf.stage2_resolve.life import build_event, build_material, event_names
from crankscf.stage4_assess.life.notch_life import notch_life
from crankscf.stage5_show.life import render
from crankscf.tables.units import known_unit


@dataclass(frozen=True, kw_only=True)
class LifeResult(NotchLife, Answer):
    """What ``life`` returns. Its stresses are in MPa, and are printed in the input's own ``unit``."""

    unit: str = field(metadata={"hidden": True})

    def __rich__(self) -> RenderableType:
        return render(self, self.unit, known_unit(self.unit).size)


def life(source: str | os.PathLike[str] | Mapping[str, Any]) -> LifeResult:
    """The damage a year and the life of a notch, by the user's own S-N curve. It is no part of the rule.

    ``source`` is a file with the section [life], or that section as a dict. A fault raises InputError.
    """
    with nullcontext() if isinstance(source, Mapping) else located_in(Path(source)):
        file = parse(LifeFile, {"life": source}) if isinstance(source, Mapping) else read_life(Path(source))
        section, material = file.life, build_material(file.life)
        events = [build_event(section, number) for number, _ in enumerate(event_names(section), 1)]
        notch = notch_life(file.name, events, material, section.mean_stress_factor is None)
    return LifeResult(**vars(notch), unit=section.unit)
