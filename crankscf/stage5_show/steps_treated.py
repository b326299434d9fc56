"""The chain to Q at a treated or tested place: first as if it were neither, then on to its weakest spot."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crankscf.results.records import PointResult, Record
from crankscf.results.treatment_records import TreatedPlace
from crankscf.stage5_show.steps import BORE_EQUIVALENT, Sheet, Step, chain
from crankscf.strength import surface
from crankscf.strength.fatigue import Assessment, assess, fillet_equivalent
from crankscf.strength.terms import TRANSITION_LOSS

_NAMES = {"pin_fillet": ("σ_BH", "τ_H"), "journal_fillet": ("σ_BG", "τ_G"), "oil_bore": ("σ_BO", "σ_TO")}


def treated_chain(result: Record, point: PointResult, assessed: Assessment) -> tuple[list[Step], list[Step]]:
    """The steps by 1.3 to 1.8 alone, which end in Q_0, and those from there to Q."""
    assert result.service is not None
    index = (assessed.web or 1) - 1
    factors = result.factors if assessed.place == "oil_bore" else result.webs[index].factors
    values = {name: factor.used for name, factor in factors.items()}
    untreated = assess(assessed.place, result.throw, values, point.loads[index], result.service)
    *first, last = chain(result, point, untreated)
    treated = next(treated for treated in result.treatment or () if treated.place == assessed.place)
    return [*first, replace(last, symbol="Q_0")], list(_onward(Sheet(last.terms), result, treated, untreated, assessed))


def _fitting(value: float, *candidates: tuple[str, float]) -> str:
    """The first formula that gives this value. One that was interpolated or read from a field has none."""
    return next((formula for formula, outcome in candidates if math.isclose(outcome, value, rel_tol=1e-9)), "")


def _onward(
    step: Sheet, result: Record, treated: TreatedPlace, untreated: Assessment, assessed: Assessment
) -> Iterator[Step]:
    bending, torsion = (f"{{{name}}}" for name in _NAMES[assessed.place])
    if assessed.zone != "surface":
        yield from _local(step, result, untreated, assessed)
        bending, torsion = "{σ_t}", "{τ_t}"
    total, sum_ = assessed.bending + assessed.additional, f"({bending} + {{σ_add}})"
    if treated.torsion_strength and assessed.zone == "surface":
        yield step("σ_DWT", "", treated.bending_strength, "MPa", "App. 2, 4.1.3")
        yield step("τ_DWT", "", treated.torsion_strength, "MPa", "App. 2, 4.1.3")
        ellipse = 1 / math.hypot(total / treated.bending_strength, assessed.torsion / treated.torsion_strength)
        formula = _fitting(assessed.q, (f"1/√(({sum_}/{{σ_DWT}})^(2) + ({torsion}/{{τ_DWT}})^(2))", ellipse))
        yield step("Q", formula, assessed.q, "", "App. 2, 4.1.3")
        return
    if assessed.place == "oil_bore":
        formula = BORE_EQUIVALENT.replace("{σ_BO}", bending).replace("{σ_TO}", torsion) if assessed.bending else torsion
    else:
        candidates = [
            (
                f"√({sum_}^(2) + 3·{torsion}^(2))",
                fillet_equivalent(assessed.bending, assessed.additional, assessed.torsion),
            )
        ]
        if (shares := treated.principal) and assessed.zone == "surface":
            for symbol, share in (("c_1", shares.first), ("c_2", shares.second), ("c_T", shares.torsion)):
                yield step(symbol, "", share, "", "App. 3, 5.2.3")
            circle = f"({{c_1}} + {{c_2}})·{sum_}/2 + √((({{c_1}} − {{c_2}})·{sum_}/2)^(2) + ({{c_T}}·{torsion})^(2))"
            candidates.append(
                (circle, float(surface.principal_stress(np.array(total), np.array(assessed.torsion), shares)))
            )
        formula = _fitting(assessed.equivalent, *candidates)
    yield step("σ_Vt", formula, assessed.equivalent, "MPa", "App. 3, 3.4")
    yield from _strength(step, result, treated, untreated, assessed)
    yield step(
        "Q",
        "{σ_DWt}/{σ_Vt}",
        assessed.q,
        "",
        "App. 3, 3.4" if treated.process or not treated.tested else "App. 2, 4.1.3",
    )


def _local(step: Sheet, result: Record, untreated: Assessment, assessed: Assessment) -> Iterator[Step]:
    """The stresses at the spot, each as a share of its peak at the surface."""
    throw, t = result.throw, np.array(assessed.depth or 0.0)
    clause = "App. 3, 3.3" if assessed.place == "oil_bore" else "App. 3, 3.2"
    yield step("t", "", float(t), "mm", clause)
    if assessed.place == "oil_bore":
        b, q, size = step.terms["gamma_B"], step.terms["gamma_T"], step.terms["D_O"]
        decays = [
            ("(({gamma_B} − 1)·exp(−4·{t}/{D_O}) + 1)/{gamma_B}", surface.bore_bending_at(t, b, size) / b),
            ("(({gamma_T} − 1)·exp(−2·{t}/{D_O}) + 1)/{gamma_T}", surface.bore_torsion_at(t, q, size) / q),
        ]
    else:
        on_pin, throw = assessed.place == "pin_fillet", throw.side(assessed.web)
        letter, shaft, d = ("alpha", throw.pin, "{D}") if on_pin else ("beta", throw.journal, "{D_G}")
        name = f"{letter}_B" if f"{letter}_B" in step.terms else "beta_BQ"
        b, q, radius = step.terms[name], step.terms[f"{letter}_T"], shaft.fillet_radius
        kb, kt, thickness = f"{{{name}}}", f"{{{letter}_T}}", throw.thickness(assessed.web or 1)
        w = "{W_red}" if "W_red" in step.terms else "{W}"
        step.terms |= {"R": radius, "S": throw.overlap}
        decays = [
            (
                f"(({kb} − 1)·exp(−2·{{t}}/{{R}}) + 1 − (2·{{t}}/√({w}^(2) + {{S}}^(2)))^(0.6/√{kb}))/{kb}",
                surface.fillet_bending_at(t, b, radius, thickness, throw.overlap) / b,
            ),
            (
                f"(({kt} − 1)·exp(−{{t}}/{{R}}) + 1 − (2·{{t}}/{d})^(1/√{kt}))/{kt}",
                surface.fillet_torsion_at(t, q, radius, shaft.diameter) / q,
            ),
        ]
    stresses = (
        ("k_B", "σ_t", untreated.bending, assessed.bending),
        ("k_T", "τ_t", untreated.torsion, assessed.torsion),
    )
    for (share, symbol, peak, local), name, (formula, by_formula) in zip(
        stresses, _NAMES[assessed.place], decays, strict=True
    ):
        if peak:
            candidates = [(formula, float(by_formula))] if t else []
            yield step(share, _fitting(local / peak, *candidates), local / peak, "", clause)
        yield step(symbol, f"{{{share}}}·{{{name}}}" if peak else "", local, "MPa", clause)


def _strength(
    step: Sheet, result: Record, treated: TreatedPlace, untreated: Assessment, assessed: Assessment
) -> Iterator[Step]:
    clauses = {"induction-hardening": "App. 3, 4.2.3", "gas-nitriding": "App. 3, 5.2.3", None: "App. 2, 4.1.3"}
    clause = clauses.get(treated.process, "App. 3, 6.1")
    if not (treated.process or treated.tested):
        clause = clauses["induction-hardening"]
    if assessed.zone in treated.tested_zones:
        yield step("σ_DWt", "", assessed.strength, "MPa", "App. 2, 5.1.1")
        return
    given = result.input.get("treatment", {}).get(assessed.place, {})
    candidates = [("{σ_DW}", untreated.strength)]
    losses = [given.get("transition_loss", TRANSITION_LOSS)]
    if "end_distance" in given and "max_depth" in given:
        losses.append(surface.end_loss(given["end_distance"], given["max_depth"]))
    candidates += [(f"{{σ_DW}}·(1 − {loss:g}/100)", untreated.strength * (1 - loss / 100)) for loss in losses]
    if treated.transition_hardness and assessed.zone in ("transition", "hardening_end"):
        assert result.service is not None
        tensile = result.service.tensile_strength
        share = surface.softened_share(treated.transition_hardness, tensile, untreated.diameter, untreated.radius)
        yield step("k_HV", "", share, "", "App. 3, 4.1.1")
        candidates.append((f"{{k_HV}}·{{σ_DW}}·(1 − {losses[0]:g}/100)", share * candidates[1][1]))
    hardness = given.get("surface_hardness")
    if treated.curves and treated.curves.hardness:
        hardness = float(np.interp(assessed.depth or 0.0, treated.curves.depth, treated.curves.hardness))
    if hardness:
        step.terms["HV"] = hardness
        candidates.append(("400 + 0.5·({HV} − 400)", float(surface.hardened_strength(np.array(hardness)))))
    yield step("σ_DWt", _fitting(assessed.strength, *candidates), assessed.strength, "MPa", clause)
