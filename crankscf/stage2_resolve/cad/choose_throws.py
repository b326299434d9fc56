"""From [cad] to the throws of the user's STEP model that a case is about."""

from __future__ import annotations

import math
import os

from crankscf.case.model import CaseData
from crankscf.case.throw import CadSection
from crankscf.design.model import Model
from crankscf.errors import InputError
from crankscf.geometry.cad.measured import MeasuredModel, MeasuredThrow, Unmeasured
from crankscf.geometry.cad.survey import survey
from crankscf.geometry.feasibility import check_throw
from crankscf.notes import Note
from crankscf.stage2_resolve.cad.compare_keys import differences
from crankscf.stage2_resolve.cad.drawn_throw import drawn_throw
from crankscf.stage2_resolve.cad.measured_keys import dimensions

_SCALES = (1.0, 1000.0, 25.4, 10.0, 1 / 25.4, 1e-3)
"""A file's declared unit is converted on reading. These are for one whose numbers are in another unit than it says."""
_DIAMETERS = (10.0, 2500.0)


def choose_throws(case: CaseData) -> Model:
    """Raises InputError where the model has no such throw, or not the case's."""
    cad = case.cad
    assert cad is not None
    name = f"the model {os.path.basename(cad.file)}"
    model, notes = survey(cad.file, cad.solid or ()), []
    first = next((throw for throw in model.throws if isinstance(throw, MeasuredThrow)), None)
    if first and (scale := _scale(case, first, name)) != 1:
        model = survey(cad.file, cad.solid or (), scale)
        notes.append(Note.remark("cad_scaled" if _typed_sizes(case, first) else "cad_unit_assumed", factor=scale))
    if model.left_out:
        notes.append(Note.remark("solids_left_out", solids=", ".join(model.left_out), crank=", ".join(model.solids)))
    wanted = _wanted(cad, model, name)
    names = [f"throw {throw.number} of {name}" if len(model.throws) > 1 else name for throw in wanted]
    for throw, label in zip(wanted, names, strict=True):
        if isinstance(throw, Unmeasured):
            others = [str(other.number) for other in model.throws if isinstance(other, MeasuredThrow)]
            advice = f". Throw {' or '.join(others)} can be chosen with --throw or cad.throw" if others else ""
            raise InputError(
                f"{label if others else name} {throw.reason}{advice}", key="cad.throw" if others else "cad.file"
            )
    every = (junction for throw in model.throws if isinstance(throw, MeasuredThrow) for junction in throw.junctions)
    sharp = {junction.place for junction in every if junction.sharp or junction.fault}
    # A model does not say which way its shaft turns, so it may be the case's shaft end for end.
    tried = []
    for turn in (False, True):
        throws = [throw.turned() if turn else throw for throw in wanted if isinstance(throw, MeasuredThrow)]
        drawn = tuple(drawn_throw(case, throw, label) for throw, label in zip(throws, names, strict=True))
        faults = (differences(case, each.throw, throw, sharp) for each, throw in zip(drawn, throws, strict=True))
        tried.append([(label, problems) for label, problems in zip(names, faults, strict=True) if problems])
        if not tried[-1]:
            for each in drawn:
                check_throw(each.throw)
            return Model(
                drawn, len(model.throws), model.solids, model.left_out, dimensions(drawn[0].throw), tuple(notes)
            )
    label, problems = min(tried, key=lambda wrong: sum(len(problems) for _, problems in wrong))[0]
    advice = "Correct the case, or leave such a key out to have it measured"
    raise InputError(*problems, advice=advice).after(f"{label} disagrees with the case: ")


def _typed_sizes(case: CaseData, throw: MeasuredThrow) -> list[tuple[float, float]]:
    """Those that the case gives and the model shows, each as (typed, measured)."""
    pin, journal = (
        next(junction.shaft for junction in throw.junctions if junction.place == place)
        for place in ("pin_fillet", "journal_fillet")
    )
    pairs = (
        (case.pin.diameter, pin.diameter),
        (case.journal.diameter, journal.diameter),
        (case.throw.crank_radius, throw.crank_radius),
    )
    return [(typed, measured) for typed, measured in pairs if typed is not None]


def _scale(case: CaseData, throw: MeasuredThrow, name: str) -> float:
    if pairs := _typed_sizes(case, throw):
        misfit = {scale: min(abs(math.log(scale * size / typed)) for typed, size in pairs) for scale in _SCALES}
        best = min(misfit, key=misfit.__getitem__)
        return best if misfit[best] < 0.2 else 1.0
    diameter = next(junction.shaft.diameter for junction in throw.junctions if junction.place == "pin_fillet")
    if _DIAMETERS[0] <= diameter <= _DIAMETERS[1]:
        return 1.0
    assert case.cad is not None
    # The factors do not depend on the scale, but a fillet in mm and everything beyond them does.
    if case.cad.add_fillets or case.material or case.shrink_fit:
        raise InputError(
            f"{name} has a pin of {diameter:.4g} mm, so its numbers are not in the unit that it declares; give "
            "pin.diameter in mm, and the model is scaled to it",
            key="pin.diameter",
        )
    return 1000.0 if diameter < 1 else 25.4 if diameter < _DIAMETERS[0] else 1 / 25.4 if diameter < 1e4 else 1e-3


def _wanted(cad: CadSection, model: MeasuredModel, name: str) -> tuple[MeasuredThrow | Unmeasured, ...]:
    stations = ", ".join(f"{round(throw.station, 2) + 0:g}" for throw in model.throws)
    listed = f"{name} has {len(model.throws)} throw(s), with pin middles at {stations} mm"
    if (position := cad.position) is not None:
        nearest = min(model.throws, key=lambda throw: abs(throw.station - position))
        if isinstance(nearest, MeasuredThrow) and abs(nearest.station - position) > nearest.pin_lengths()[0] / 2:
            raise InputError.about("cad.position", f"= {position:g} lies on no pin: {listed}")
        return (nearest,)
    if cad.throw is not None and cad.throw > len(model.throws):
        raise InputError(
            f"there is no throw {cad.throw} (--throw or cad.throw): {listed}",
            key="cad.throw",
            choices=tuple(throw.number for throw in model.throws),
        )
    return model.throws if cad.throw is None else (model.throws[cad.throw - 1],)
