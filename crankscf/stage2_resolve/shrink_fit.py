"""From [shrink_fit] to the fit that 1.9 checks."""

from __future__ import annotations

from crankscf.case.keys import made_of
from crankscf.case.model import CaseData
from crankscf.errors import InputError
from crankscf.geometry.throw import Throw, polar_modulus, web_loops
from crankscf.geometry.web_outline import edge_distances, polygon
from crankscf.stage2_resolve.loads import check_size
from crankscf.strength.shrinkfit import ShrinkFit


def build_fit(case: CaseData, throw: Throw) -> ShrinkFit | None:
    section = case.shrink_fit
    if section is None:
        if throw.semi_built and case.scantlings:
            raise InputError(
                "the section [shrink_fit] is missing; a semi-built throw's [scantlings] need it (D2.3.2)",
                key="shrink_fit",
            )
        return None
    if not throw.semi_built:
        raise InputError(
            '[shrink_fit] is for throw.construction = "semi-built"; set that, or leave the section out',
            key="shrink_fit",
        )
    values, single = dict(section), section.interference
    if [section.interference_min, section.interference_max].count(None) != (0 if single is None else 2):
        raise InputError(
            "[shrink_fit] needs either interference, or interference_min with interference_max", key="shrink_fit"
        )
    if single is not None:
        values |= {"interference_min": single, "interference_max": single}
    room = 2 * min(min(edge_distances(polygon(web_loops(throw, web)[0]), (0.0, 0.0))) for web in (1, 2))
    fit = made_of(ShrinkFit, values | {"web_diameter": section.web_diameter or room})
    _check_fit(fit, throw, None if throw.cad else room)
    return fit


def _check_fit(fit: ShrinkFit, throw: Throw, room: float | None) -> None:
    if fit.interference_min > fit.interference_max:
        raise InputError.about(
            "shrink_fit.interference_min",
            f"= {fit.interference_min:g} must be at most "
            f"shrink_fit.interference_max = {fit.interference_max:g}; swap them",
        )
    if not throw.journal.bore < fit.diameter < fit.web_diameter:
        raise InputError.about(
            "shrink_fit.diameter",
            f"= {fit.diameter:g} must lie between journal.bore = {throw.journal.bore:g} and the "
            f"web's diameter round the fit, shrink_fit.web_diameter = {fit.web_diameter:g}",
        )
    if room is not None and fit.web_diameter > 1.001 * room:
        raise InputError.about(
            "shrink_fit.web_diameter",
            f"= {fit.web_diameter:g} must be at most {room:.5g}, twice the distance from the "
            "journal's axis to the web's outline (1.9.1); leave it out, or correct web.width and web.below_journal",
        )
    if fit.length > (longest := (throw.bearing_span - throw.pin_length) / 2):
        raise InputError.about(
            "shrink_fit.length", f"= {fit.length:g} must be less than the {longest:g} mm beside the pin"
        )
    check_size(
        "shrink_fit.max_torque",
        f"shrink_fit.max_torque = {fit.max_torque:g}",
        1e3 * fit.max_torque / polar_modulus(throw.pin),
        "N·m",
    )
