"""Notes on the input alone. Each function here yields those of one subject; ``input_notes`` gathers them."""

from __future__ import annotations

import math
from collections.abc import Iterator

from crankscf.design.design import Design
from crankscf.notes import Note
from crankscf.stage2_resolve.coverage import left_out
from crankscf.stage2_resolve.given_amplitudes import DIFFERENCE
from crankscf.strength.terms import INDUCTION, NITRIDING
from crankscf.tables.text import looks_garbled

USUAL_LAYERS = {INDUCTION: ("surface_hardness", 900.0), NITRIDING: ("depth", 1.5)}
"""The most that a process gives in steel, in HV or mm."""
STRENGTH_PER_HV = 4.0
"""MPa. Steel has about 3.2, so a tensile strength above this contradicts the hardness."""
THICKEST_PIN = {"four-stroke": 1.1, "two-stroke": 1.6}
"""Over the cylinder's bore. A bore that is typed too small lowers the gas force by its square."""


def input_notes(design: Design) -> Iterator[Note]:
    for subject in (_on_throw, _on_material, _on_engine, _on_treatments, left_out, _on_files):
        yield from subject(design)


def _on_throw(design: Design) -> Iterator[Note]:
    if design.model:
        yield from (*design.model.notes, *design.model.throws[0].notes)
    if design.model_fault:
        yield Note.review("cad_not_measured", reason="; ".join(str(design.model_fault).splitlines()))
    if design.factors:
        yield Note.remark("user_factors", names=", ".join(design.factors))
    if design.throw.semi_built and design.points and design.fit is None:
        yield Note.omission("fit_unchecked")


def _on_material(design: Design) -> Iterator[Note]:
    if (material := design.case.material) is None:
        return
    if design.points and material.approved_k is not None:
        yield Note.remark("approved_k", value=material.approved_k)
    tensile = material.tensile_strength
    if (fit := design.fit) and (highest := max(fit.web_yield_strength, fit.journal_yield_strength)) > tensile:
        yield Note.review("yield_above_tensile", highest=highest, tensile=tensile)
    for treatment in design.treatments:
        if (core := treatment.core_hardness) and tensile > STRENGTH_PER_HV * core:
            yield Note.review("core_softer", place=treatment.place, hardness=core, tensile=tensile)


def _on_engine(design: Design) -> Iterator[Note]:
    engine, pin = design.case.engine, design.throw.pin.diameter
    if design.throw.semi_built and engine is None:
        yield Note.remark("two_stroke_assumed")
    if engine and engine.bore and pin > THICKEST_PIN[engine.cycle] * engine.bore:
        yield Note.review("cylinder_small", bore=engine.bore, pin=pin)
    for source in (*design.points, *(loads.curve for loads in design.running), design.line):
        yield from source.notes if source else ()
    if design.cycle and (history := design.cycle.history):
        amplitude = float(history.torque.max() - history.torque.min()) / 2
        if amplitude > DIFFERENCE * (rule := max(point.torque.amplitude for point in design.points)):
            yield Note.review("history_above_torque", history=amplitude, rule=rule)


def _on_treatments(design: Design) -> Iterator[Note]:
    treated = {treatment.place: treatment for treatment in design.treatments}
    if (pin := treated.get("pin_fillet")) and (bore := treated.get("oil_bore")):
        if {pin.process, bore.process} == {INDUCTION, NITRIDING}:
            yield Note.review("pin_processes_differ")
        elif pin.max_depth and bore.depth and bore.depth > pin.max_depth:
            yield Note.review("bore_layer_deeper", depth=bore.depth, deepest=pin.max_depth)
    for place, treatment in treated.items():
        name, most = USUAL_LAYERS.get(treatment.process or "", ("depth", math.inf))
        if (value := getattr(treatment, name) or 0.0) > most:
            yield Note.review("layer_unusual", key=f"treatment.{place}.{name}", value=value, most=most)


def _on_files(design: Design) -> Iterator[Note]:
    """Names that were not decoded rightly, and doubts about the tables. One point may use what another leaves out."""
    for name in (design.case.name, *(point.name for point in design.points)):
        if looks_garbled(name):
            yield Note.remark("name_garbled", text=name)
    for echo in design.provenance.tables:
        same = (other for other in design.provenance.tables if (other.file, other.sheet) == (echo.file, echo.sheet))
        used = {column.number for other in same for column in other.columns}
        unused = [note for note in echo.notes if note.key == "column_unused"]
        yield from (note for note in echo.notes if note not in unused)
        left = (note for note in unused if note.values["column"] not in used)
        yield from sorted(left, key=lambda note: note.values["percent"])[-1:]
