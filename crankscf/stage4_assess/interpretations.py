"""Our interpretations of the rule on which a result rests. docs/readings.md and shaft-line.md explain each."""

from __future__ import annotations

from collections.abc import Sequence

from crankscf.design.design import Design
from crankscf.notes import Phrase
from crankscf.results.records import Acceptability
from crankscf.results.solution import Factors
from crankscf.results.treatment_records import StressCycle, TreatedPlace
from crankscf.results.vibration_records import Vibration
from crankscf.scf.formulas import FACTORS, LEAST_S
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING


def readings(
    design: Design,
    factors: Factors,
    q: Acceptability | None,
    treated: Sequence[TreatedPlace],
    vibration: Vibration | None,
    cycle: StressCycle | None,
) -> tuple[Phrase, ...]:
    throw, running, material = design.throw, design.running, design.case.material
    formula, fe = set(factors.named("formula")).difference(FACTORS["oil_bore"]), set(factors.named("fe"))
    layered = [treatment for treatment in design.treatments if treatment.layered]
    firings, approved_k = vibration.firings if vibration else (), material and material.approved_k
    applies = {
        "reading_lever": throw.web_lever is None,
        "reading_width": any(
            web.outline != "block" or web.corner_radius or web.shoulder_length for web in (throw.web, throw.web_at(2))
        ),
        "reading_coefficients": bool(formula),
        "reading_torsion_constant": bool(formula & {"alpha_T", "beta_T"}),
        "reading_low_overlap": throw.overlap < LEAST_S * throw.pin.diameter and not throw.semi_built,
        "reading_shapes": any(not note.values for _, factor in factors if factor.web for note in factor.out_of_range),
        "reading_end_conditions": bool(fe),
        "reading_through_web": bool(fe - {"gamma_B", "gamma_T"}),
        "reading_outlet_moment": "gamma_B" in fe,
        "reading_two_rods": "beta_Q" in fe and design.rods == "side-by-side",
        "reading_nominal": bool(q),
        "reading_directions": bool(running and throw.oil_bore),
        "reading_outlets": bool(running and throw.oil_bore and not throw.oil_bore.radial),
        "reading_cycles": any(len(loads.curve.cycles) > 1 for loads in running),
        "reading_link": any(loads.mechanism.link for loads in running),
        "reading_barred_edges": any(point.torque.barred_ranges for point in design.points),
        "reading_line_torque": bool(firings),
        "reading_line_misfiring": any(firing.misfiring for firing in firings),
        "reading_line_barred": any(excess.critical for firing in firings for excess in firing.excesses),
        "reading_two_radii": bool(q) and len(throw.pin.radii + throw.journal.radii) > 2,
        "reading_approved_k": bool(q and throw.oil_bore and approved_k),
        "reading_best_angle": bool(q and q.best_oil_bore_angle is not None),
        "reading_fit": bool(design.fit),
        "reading_guidance": bool(design.duty),
        "reading_guidance_nominal": any(factor.guidance is not None for _, factor in factors if factor.web),
        "reading_boss": bool(design.duty and design.fit),
        "reading_depth_contour": bool(layered),
        "reading_depth_formulas": any(
            entry.curves and entry.curves.formula and entry.place != "oil_bore" for entry in treated
        ),
        "reading_hardened_layer": any(layer.process == INDUCTION and layer.profile for layer in layered),
        "reading_nitrided_layer": any(layer.process == NITRIDING for layer in layered),
        "reading_principal": any(entry.principal for entry in treated),
        "reading_hardening_end": any(treatment.end_distance is not None for treatment in design.treatments),
        "reading_bore_wall": any(layer.process == INDUCTION and layer.place == "oil_bore" for layer in layered),
        "reading_cold_worked_core": any(layer.process in COLD_WORK for layer in layered),
        "reading_unworked_k": bool(approved_k)
        and any(treatment.process in COLD_WORK for treatment in design.treatments),
        "reading_tested": any(treatment.tested for treatment in design.treatments),
        "reading_stress_cycle": cycle is not None,
    }
    return tuple(Phrase(key) for key, holds in applies.items() if holds)
