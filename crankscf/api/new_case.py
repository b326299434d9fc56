"""A commented case file to start from."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from crankscf.api.case_from_model import model_lines
from crankscf.api.case_text import comment, section_lines
from crankscf.case.keys import FORMAT
from crankscf.case.model import CaseData
from crankscf.errors import InputError
from crankscf.files import write_text

_SHAPE: dict[str, dict[str, Any]] = {
    "throw": {"construction": "solid", "crank_radius": 160, "bearing_span": 420, "#rod_offset": 28},
    "pin": {"diameter": 180, "length": 120, "fillet_radius": 12, "#fillet_recess": 0, "#bore": 0},
    "journal": {"diameter": 210, "fillet_radius": 12, "#fillet_recess": 0, "#bore": 0},
    "web": {"thickness": 70, "width": 280, "#above_pin": 120, "#below_journal": 135},
    "oil_bore": {"diameter": 20, "angle": 20, "outlet_radius": 6},
}
_SERVICE: dict[str, dict[str, Any]] = {
    "material": {"tensile_strength": 900, "process": "continuous-grain-flow"},
    "engine": {"cycle": "four-stroke", "type": "trunk-piston"}
    | {"#bore": 230, "#rod_length": 680, "#speed": 900, "#reciprocating_mass": 55},
    "loads": {"torque": 28000, "web_moment": 17250, "web_force": 150000, "oil_bore_moment": 16000},
}
_CURVE = {"file": "pressure.csv", "unit": "bar", "firing_tdc": 0}


def new_case(
    path: str | os.PathLike[str], *, model: str | os.PathLike[str] | None = None, throw: int | None = None
) -> None:
    """Write a commented case file with made-up figures. An existing file is left as it is, with an InputError.

    With a STEP ``model`` it has that model's dimensions instead; of a whole shaft, those of the ``throw`` named.
    """
    file = Path(path)
    if os.path.lexists(file):
        raise InputError(f"{file} exists already and was left as it is; choose another name", file=str(file))
    if model is None and throw is not None:
        raise InputError.about("--throw", "chooses a throw of a STEP model; add --from MODEL.step, or leave it out")
    if model is None:
        lines = [*comment("A case for crankscf. Every figure here is made up: put your own in their place.")]
        lines += [f"format = {FORMAT}", 'name = "My throw"']
        lines += (line for name, keys in _SHAPE.items() for line in section_lines(name, keys))
    else:
        lines = model_lines(Path(model), throw, file.parent)
    lines += ["", "# The sections above give the factors. For Q, fill in those below; their figures are made up."]
    lines += (line for name, keys in _SERVICE.items() for line in section_lines(name, keys, live=model is None))
    lines += section_lines("engine.pressure", _CURVE, live=False)
    lines += ["", "# A case may also have these sections. 'crankscf schema' and the manual give their keys."]
    for name in (name for name in CaseData.model_fields if name not in (*_SHAPE, *_SERVICE, "format", "name")):
        lines += comment(f"{name}: {CaseData.model_fields[name].description}")
    write_text(file, "\n".join([*lines, ""]))
