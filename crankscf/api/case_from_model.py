"""The text of a case file for a STEP model, with its measured dimensions."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from crankscf.api.case_text import explained, literal
from crankscf.case.model import CaseData
from crankscf.case.parse import parse
from crankscf.geometry.cad.measured import MeasuredThrow
from crankscf.geometry.cad.survey import survey
from crankscf.stage2_resolve.cad.measured_keys import Keys, drawn_keys
from crankscf.stage2_resolve.resolve import resolve
from crankscf.texts import say

_USUAL_FILLET = 0.05
"""In diameters: the radius with which a model without fillets is measured. It is not written into the case."""
_HEAD = """\
# A case for crankscf, with the dimensions measured on the model.
# A dimension may be left out, and is then measured on each run. One that stands here is checked against the model.
format = 1
"""


def model_lines(model: Path, number: int | None, folder: Path) -> list[str]:
    """For a case file in ``folder``."""
    cad: dict[str, Any] = {"file": str(model.absolute()), "throw": number}
    throws = [throw for throw in survey(cad["file"]).throws if isinstance(throw, MeasuredThrow)]
    sharp = {
        junction.place.removesuffix("_fillet"): {"fillet_radius": _USUAL_FILLET * junction.shaft.diameter}
        for throw in throws
        for junction in throw.junctions
        if junction.sharp and number in (None, throw.number)
    }
    chosen = resolve(parse(CaseData, {"cad": cad | {"add_fillets": bool(sharp)}, **sharp})).model
    assert chosen is not None
    every = [drawn_keys(drawn.throw) for drawn in chosen.throws]
    notes = [*chosen.notes, *(note for drawn in chosen.distinct for note in drawn.notes)]
    for name in sharp:
        every = [keys | {name: {k: v for k, v in keys[name].items() if not k.startswith("fillet")}} for keys in every]
    if any(note.key == "cad_unit_assumed" for note in notes):
        every = [{name: {} for name in sharp}]  # A typed size would pass the assumed scale off as the user's.
    assumed = any(note.key.startswith("centre_") for note in notes)
    remarks = dict.fromkeys(say(note) for note in notes if note.key not in ("fillet_added", "collar_removed"))
    lines = [_HEAD + f"name = {literal(model.stem)}", "", *(f"# {' '.join(remark.split())}" for remark in remarks)]
    lines += ["[cad]", f"file = {literal(_relative(model, folder))}"]
    if chosen.throw_count > 1:
        rest = f"of {chosen.throw_count}; without it, each distinct throw is solved"
        lines.append(f"throw = {number}  # {rest}" if number else f"# throw = 1  # {rest}")
    lines += ["add_fillets = true  # the model has sharp shoulders"] * bool(sharp)
    if any(drawn.throw.drawn and not drawn.throw.drawn.sense_known for drawn in chosen.distinct):
        lines.append(
            "either_sense = true  # the oil bore is also taken at 180 - angle; once the angle is checked, delete this"
        )
    lines += _sections(every, assumed, set(sharp))
    return lines


def _sections(every: list[Keys], assumed: bool, sharp: set[str]) -> Iterator[str]:
    """A key is live only if it holds for all the throws."""
    for section in dict.fromkeys(section for keys in every for section in keys):
        own = [keys.get(section) or (keys["web"] if section == "second_web" else {}) for keys in every]
        webs_differ = section in ("web", "second_web") and len(every) > 1 and any("second_web" in k for k in every)
        yield ""
        yield f"[{section}]" if (all(own) or section in sharp) and not webs_differ else f"# [{section}]"
        for key in dict.fromkeys(key for keys in own for key in keys):
            values = list(dict.fromkeys(f"{keys.get(key, 0):.7g}" for keys in own))
            line = f"{key} = {values[0]}"
            yield from explained(f"{section}.{key}")
            if len(values) > 1 or not all(own) or webs_differ:
                yield f"# {line}" + f"  # the throws differ: {', '.join(values)}" * (len(values) > 1)
            else:
                yield line + "  # ASSUMED: check it against the drawing" * (assumed and key == "bearing_span")
        if section in sharp:
            yield "# fillet_radius =   # the model has none: give yours, with any fillet_recess or fillet_undercut"


def _relative(model: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(model.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return model.resolve().as_posix()
