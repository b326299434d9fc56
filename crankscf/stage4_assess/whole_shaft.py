"""A result's account of its STEP model, and the worst of a shaft's throws."""

from __future__ import annotations

import math
import os
from dataclasses import replace

from crankscf.design.design import Design
from crankscf.design.model import Model
from crankscf.geometry.throw import Throw, bending_modulus, polar_modulus, shaft_at
from crankscf.notes import Note
from crankscf.results.model_records import CadModel, ModelThrow
from crankscf.results.records import Acceptability, Factor, Record, Scope
from crankscf.results.solution import Factors
from crankscf.results.verdict import NO_Q, verdict_of
from crankscf.strength.fatigue import fillet_equivalent, oil_bore_equivalent

_UNIT = 1e6
"""1 kN·m, in N·mm."""


def cad_model(design: Design, factors: Factors, governing: dict[str, Factor], q: Acceptability | None) -> CadModel:
    """For a result of the first chosen throw, which all the others are like."""
    model, throw = design.model, design.throw
    assert model is not None and throw.cad is not None
    first, values = model.throws[0].number, {name: factor.value for name, factor in governing.items()}
    rows = _rows(
        model, {first: ModelThrow(first, 0.0, None, values, _unit_stress(throw, factors), q.min if q else None)}
    )
    name = os.path.basename(throw.cad.file)
    return CadModel(name, first, model.throw_count, rows, model.solids, model.left_out, model.dimensions)


def worst_throw(model: Model, results: dict[int, Record]) -> Record:
    """One that fails a check, then the lowest Q, and without loads the highest stress under the same moments.

    It takes over what limits any other throw's verdict, since the verdict is the whole shaft's.
    """
    rows = {number: result.cad.throws[0] for number, result in results.items() if result.cad}
    worst = _with_shortest_life(
        results, min(rows, key=lambda n: (results[n].passed, rows[n].q or 0, -rows[n].unit_stress))
    )
    assert worst.cad is not None and worst.scope is not None
    notes = list(worst.warnings)
    for number, result in results.items():
        new = [note for note in result.warnings if note not in worst.warnings]
        by_checks = verdict_of(worst.checks, ()) == "passed" != verdict_of(result.checks, ())
        if any(note.severity == "not_checked" for note in new):
            notes.append(Note.not_checked("other_throw_incomplete", number=number))
        elif any(note.omitted for note in new):
            notes.append(Note.omission("other_throw_incomplete", number=number))
        if any(note.severity == "review" for note in new) or by_checks:
            notes.append(Note.review("other_throw_for_review", number=number))
    figures = worst.scope.own_figures, worst.scope.q_without_own_figures
    return replace(
        worst,
        verdict=verdict_of(worst.checks, notes),
        scope=Scope.of(notes if worst.checks else [NO_Q, *notes], *figures),
        warnings=tuple(notes),
        cad=replace(worst.cad, throws=_rows(model, rows)),
    )


def _with_shortest_life(results: dict[int, Record], worst: int) -> Record:
    """The throw of the lowest Q need not be the one that lives least, or that needs the fastest passage."""
    lives = {number: result.life for number, result in results.items() if result.life and result.life.places}
    if not lives:
        return results[worst]
    number = max(lives, key=lambda number: lives[number].damage_per_year)
    rates = [life.slowest_rate for life in lives.values()]
    life = replace(
        lives[number], model_throw=number, slowest_rate=None if None in rates else max(filter(None, rates), default=0.0)
    )
    on_life = (note for note in results[number].warnings if note.key.startswith("life_"))
    others = (note for note in results[worst].warnings if not note.key.startswith("life_"))
    return replace(results[worst], life=life, warnings=(*others, *on_life))


def _unit_stress(throw: Throw, factors: Factors) -> float:
    stresses = []
    for web in factors.webs:
        for place, letter in (("pin_fillet", "alpha"), ("journal_fillet", "beta")):
            if bending := web.factors.get(f"{letter}_B") or (web.factors.get("beta_BQ") if letter == "beta" else None):
                shear = web.factors[f"{letter}_T"].value / polar_modulus(shaft_at(throw, place, web.number))
                stresses.append(fillet_equivalent(bending.value / web.modulus, 0.0, shear))
    if factors.gamma:
        gamma_b, gamma_t = (factors.gamma[name].value for name in ("gamma_B", "gamma_T"))
        stresses.append(oil_bore_equivalent(gamma_b / bending_modulus(throw.pin), gamma_t / polar_modulus(throw.pin)))
    return _UNIT * max(stresses, default=math.nan)


def _rows(model: Model, solved: dict[int, ModelThrow]) -> tuple[ModelThrow, ...]:
    """Every throw of the model, with the figures of the one that was solved for it."""
    rows = []
    for drawn in model.throws:
        like = None if drawn.number in solved else drawn.like
        position = round(drawn.station, 3) + 0.0
        rows.append(replace(solved[like or drawn.number], number=drawn.number, position=position, like=like))
    return tuple(rows)
