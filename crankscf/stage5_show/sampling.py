"""Stress at a point of a fillet, and along the lines that the report plots."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.fem.stress import equivalent_shear, principal, von_mises
from crankscf.geometry.notches import Ring
from crankscf.results.records import Record
from crankscf.scf.definitions import Measure, definitions
from crankscf.scf.fields import ThrowFields
from crankscf.scf.summary import FeFactor, model_of

_FILLETS = ("pin_fillet", "journal_fillet")
_SECTOR = 10.0
"""Degrees round an outlet; wide enough that each sector holds nodes at every depth."""


@dataclass(frozen=True)
class PointStress:
    """MPa under a load case's unit load."""

    point: tuple[float, ...]
    """x, y, z in mm."""
    tensor: tuple[float, ...]
    """xx, yy, zz, xy, yz, xz."""
    principal: tuple[float, ...]
    """σ1 ≥ σ2 ≥ σ3."""
    von_mises: float
    shear: float
    """(σ1 − σ3)/2."""


def fields_at(result: Record, place: str) -> ThrowFields:
    """The stress fields of the model that is fine at this place."""
    if fields := (result.fields or {}).get(model_of(place)):
        return fields
    if result.accuracy.fe and any(model.name == model_of(place) for model in result.accuracy.fe.models):
        raise InputError("this result came without its stress fields; keep the .fields.npz file beside its JSON")
    raise InputError(
        f'this result has no finite-element model of the {place.replace("_", " ")}; use the method "fe"', key="method"
    )


def shown_factors(result: Record) -> dict[str, FeFactor]:
    """Each factor that has a peak of its own, on the more highly stressed web."""
    every = [factor for factor in result.accuracy.fe.factors if factor.name != "beta_Q"] if result.accuracy.fe else []
    return {
        name: max((factor for factor in every if factor.name == name), key=lambda factor: factor.peak.stress)
        for name in dict.fromkeys(factor.name for factor in every)
    }


def measure_of(fields: ThrowFields, factor: FeFactor) -> Measure:
    """The kind of stress whose peak gives this factor."""
    at_notch = definitions(fields.throw, factor.peak.place, factor.peak.web)
    return next(definition.measure for definition in at_notch if definition.name == factor.name)


def point_stress(
    result: Record, place: str, load_case: str, around: float, across: float, web: int, depth: float
) -> PointStress:
    """See ``Result.stress_at``."""
    _check_choice("place", place, _FILLETS)
    fields = fields_at(result, place)
    if place == "journal_fillet" and result.throw.semi_built:
        raise InputError(
            "a semi-built throw's journal fillet is not assessed, and its mesh is too coarse for a stress", key="place"
        )
    _check_choice("load_case", load_case, tuple(fields.stress))
    if web not in (1, 2):
        raise InputError.about("web", f"= {web!r} must be 1 or 2", choices=(1, 2))
    if place == "journal_fillet" and not result.throw.has_journal(web):
        raise InputError(f"web {web} leads to another pin, and has no journal fillet", key="web")
    ring = _ring(fields, place, web)
    low, high = _extent(ring)
    for name, value, least, most in (
        ("around", around, -360, 360),
        ("across", across, low, high),
        ("depth", depth, 0, result.throw.pin.diameter),
    ):
        if not isinstance(value, Real) or not least - 1e-3 <= value <= most + 1e-3:
            raise InputError.about(name, f"= {value!r} must lie between {least + 0:g} and {most:g}")
    where = _surface(ring, [(around, across)])
    where = where + depth * ring.inward(where)
    stress = fields.stress_at(load_case, where)[0]
    if np.isnan(stress).any():
        raise InputError(
            f"around = {around:g}, across = {across:g}, depth = {depth:g} lies outside the material",
            key="depth" if depth else "across",
        )
    return PointStress(
        tuple(where[0].tolist()),
        tuple(stress.tolist()),
        tuple(principal(stress)[::-1].tolist()),
        float(von_mises(stress)),
        float(equivalent_shear(stress)),
    )


def around_fillet(fields: ThrowFields, factor: FeFactor) -> tuple[Floats, Floats]:
    """Degrees, and stress over the nominal stress, on the circle through the peak."""
    angles = np.union1d(np.linspace(-180, 180, 121), [factor.peak.around])
    return angles, _relative(fields, factor, [(angle, factor.peak.across) for angle in angles])


def across_fillet(fields: ThrowFields, factor: FeFactor) -> tuple[Floats, Floats]:
    """The same on the section through the peak."""
    low, high = _extent(_ring(fields, factor.peak.place, factor.peak.web))
    angles = np.union1d(np.linspace(low, high, 37), [factor.peak.across])
    return angles, _relative(fields, factor, [(factor.peak.around, angle) for angle in angles])


def round_outlet(fields: ThrowFields, factor: FeFactor) -> tuple[Floats, Floats]:
    """The highest node of each sector round the outlet, at its own angle."""
    peak, whole = factor.peak, fields.whole()
    nodes = np.unique(whole.zones[peak.place, peak.web])
    angles = whole.notch(peak.place, peak.web).angles(whole.points[nodes])[0]
    values = measure_of(whole, factor)(whole.stress[peak.load_case][nodes]) / peak.nominal
    order = np.argsort(-values)
    highest = order[np.unique(np.round(angles[order] / _SECTOR), return_index=True)[1]]
    return angles[highest], values[highest]


def _check_choice(key: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError.about(key, f"= {value!r} must be one of {', '.join(choices)}", choices=choices)


def _ring(fields: ThrowFields, place: str, web: int) -> Ring:
    ring = fields.notch(place, web)
    assert isinstance(ring, Ring)
    return ring


def _extent(ring: Ring) -> tuple[float, float]:
    return math.degrees(ring.profile.arcs[0].start), math.degrees(ring.profile.arcs[-1].end)


def _surface(ring: Ring, angles: list[tuple[float, float]]) -> Floats:
    """The points at pairs of degrees around and across."""
    points = []
    for around, across in np.radians(angles):
        arc = next((arc for arc in ring.profile.arcs if across <= arc.end), ring.profile.arcs[-1])
        points.append(ring.point(*arc.at(min(max(across, arc.start), arc.end)), around))
    return np.array(points)


def _relative(fields: ThrowFields, factor: FeFactor, angles: list[tuple[float, float]]) -> Floats:
    """NaN where the fillet has run off the web."""
    peak = factor.peak
    stress = fields.stress_at(peak.load_case, _surface(_ring(fields, peak.place, peak.web), angles))
    inside, values = np.isfinite(stress).all(axis=1), np.full(len(angles), np.nan)
    values[inside] = measure_of(fields, factor)(stress[inside]) / peak.nominal
    return values
