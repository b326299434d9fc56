"""A result's account of its STEP model, and the worst of a shaft's throws."""

from __future__ import annotations

import math
import os
from dataclasses import replace

from crankscf.case.choose_throw import Chosen
from crankscf.case.drawn_keys import drawn_keys, shaft_keys
from crankscf.geometry.throw import bending_modulus, polar_modulus, shaft_at
from crankscf.notes import Note
from crankscf.result import Result
from crankscf.results.model_records import CadModel, ModelThrow
from crankscf.results.records import Record
from crankscf.results.verdict import verdict_of
from crankscf.strength.fatigue import fillet_equivalent, oil_bore_equivalent

_UNIT = 1e6


def cad_model(chosen: Chosen, result: Record) -> CadModel:
    """For a result of the first chosen throw, which all the others are like."""
    first, throw = chosen.throws[0], chosen.throws[0].throw
    assert throw.cad is not None
    dimensions = {f"{section}.{key}": value for section, own in drawn_keys(throw).items() for key, value in own.items()}
    for name, shaft, second in (("pin", throw.pin, throw.second_pin), ("journal", throw.journal, throw.second_journal)):
        others = shaft_keys(second).items() if second else ()
        dimensions |= {f"{name}.{key}@2": value for key, value in others if value != shaft_keys(shaft).get(key)}
    return CadModel(
        file=os.path.basename(throw.cad.file),
        throw=first.number,
        throw_count=len(chosen.model.throws),
        throws=_rows(chosen, {first.number: result}),
        solids=chosen.model.solids,
        left_out=chosen.model.left_out,
        dimensions=dimensions,
    )


def worst_throw(chosen: Chosen, results: dict[int, Result]) -> Result:
    """One that fails a check, then the lowest Q, and without loads the highest stress under the same moments.

    It takes over what limits any other throw's verdict, since the verdict is the whole shaft's.
    """
    number = min(
        results, key=lambda n: (results[n].passed, q.min if (q := results[n].q) else 0, -unit_stress(results[n]))
    )
    worst = results[number]
    assert worst.cad is not None and worst.scope is not None
    scope, warnings = worst.scope, worst.warnings
    for other, result in results.items():
        assert result.scope is not None
        gaps = [note for note in result.scope.not_checked if note not in worst.scope.not_checked]
        doubts = [note for note in result.scope.for_review if note not in worst.scope.for_review]
        if gaps:
            note = (Note.omission if result.scope.complete else Note.not_checked)(
                "other_throw_incomplete", number=other
            )
            scope = replace(
                scope, complete=scope.complete and result.scope.complete, not_checked=(*scope.not_checked, note)
            )
            warnings += (note,)
        if doubts:
            note = Note.review("other_throw_for_review", number=other)
            scope, warnings = replace(scope, for_review=(*scope.for_review, note)), (*warnings, note)
    worst = replace(
        worst,
        cad=replace(worst.cad, throws=_rows(chosen, results)),
        scope=scope,
        warnings=warnings,
        verdict=verdict_of(worst.checks, warnings),
    )
    return _with_shortest_life(worst, results)


def _with_shortest_life(worst: Result, results: dict[int, Result]) -> Result:
    """The throw of the lowest Q need not be the one that lives least, or that needs the fastest passage."""
    lives = {number: result.life for number, result in results.items() if result.life and result.life.places}
    if not lives:
        return worst
    number = max(lives, key=lambda number: lives[number].damage_per_year)
    rates = [life.slowest_rate for life in lives.values()]
    life = replace(
        lives[number], model_throw=number, slowest_rate=None if None in rates else max(filter(None, rates), default=0.0)
    )
    own = (note for note in results[number].warnings if note.key.startswith("life_"))
    others = (note for note in worst.warnings if not note.key.startswith("life_"))
    return replace(worst, life=life, warnings=(*others, *own))


def unit_stress(result: Record) -> float:
    throw, found = result.throw, []
    for web in result.webs:
        for place, letter in (("pin_fillet", "alpha"), ("journal_fillet", "beta")):
            if bending := web.factors.get(f"{letter}_B") or (web.factors.get("beta_BQ") if letter == "beta" else None):
                shear = web.factors[f"{letter}_T"].value / polar_modulus(shaft_at(throw, place, web.number))
                found.append(fillet_equivalent(bending.value / web.modulus, 0.0, shear))
    if "gamma_B" in result.factors:
        gamma_b, gamma_t = (result.factors[name].value for name in ("gamma_B", "gamma_T"))
        found.append(oil_bore_equivalent(gamma_b / bending_modulus(throw.pin), gamma_t / polar_modulus(throw.pin)))
    return _UNIT * max(found, default=math.nan)


def _rows(chosen: Chosen, results: dict[int, Result] | dict[int, Record]) -> tuple[ModelThrow, ...]:
    rows = []
    for drawn in chosen.throws:
        like = None if drawn.number in results else drawn.like
        result = results[like or drawn.number]
        factors = {name: factor.value for name, factor in result.factors.items()}
        q = result.q.min if result.q else None
        rows.append(ModelThrow(drawn.number, round(drawn.station, 3) + 0.0, like, factors, unit_stress(result), q))
    return tuple(rows)
