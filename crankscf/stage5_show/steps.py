"""The rule's formulas as text, each with the numbers that went into it.

The outcomes are the result's own, and do not come from these texts. The tests work each line out and compare.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from markupsafe import Markup

from crankscf.geometry.throw import bending_modulus, polar_modulus
from crankscf.results.records import PointResult, Record, WebResult
from crankscf.stage5_show.blocks import Table, left, right, table
from crankscf.stage5_show.cells import q_cell
from crankscf.stage5_show.words import Words, figure, symbols
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import Assessment
from crankscf.strength.shrinkfit import gap

BORE_EQUIVALENT = "{σ_BO}/3·(1 + 2·√(1 + 9/4·({σ_TO}/{σ_BO})^(2)))"
_SLOT = re.compile(r"\{([^}]*)\}")
_CLAUSES = {"pin_fillet": "1", "journal_fillet": "2", "oil_bore": "3"}


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str
    """With the symbols in braces; empty for a value that is taken as it is."""
    terms: Mapping[str, float]
    value: float
    unit: str
    clause: str

    @property
    def in_symbols(self) -> str:
        return _SLOT.sub(r"\1", self.formula)

    @property
    def in_numbers(self) -> str:
        def number(slot: re.Match[str]) -> str:
            value = self.terms[slot[1]]
            return f"({figure(value)})" if value < 0 else figure(value)

        return _SLOT.sub(number, self.formula).replace("·", " × ")


class Sheet:
    """Each outcome becomes a term of the later steps."""

    def __init__(self, terms: Mapping[str, float]) -> None:
        self.terms = dict(terms)

    def __call__(self, symbol: str, formula: str, value: float, unit: str, clause: str) -> Step:
        step = Step(symbol, formula, dict(self.terms), value, unit, clause)
        self.terms[symbol] = value
        return step


def step_table(steps: Iterable[Step], words: Words) -> Table:
    """Each formula in symbols and in numbers, with its outcome and its clause."""
    worked = Markup('{}<div class="numbers">= {}</div>')
    rows = [
        [
            left("", symbols(step.symbol)),
            left(words("formula"), step.formula and worked.format(symbols(step.in_symbols), symbols(step.in_numbers))),
            q_cell(words("value"), step.value)
            if step.symbol == "Q"
            else right(words("value"), figure(step.value), "strong"),
            left("", step.unit),
            left(words("clause"), step.clause.replace("App. ", words("appendix")), "unbroken"),
        ]
        for step in steps
    ]
    return table(rows, "steps")


def chain(result: Record, point: PointResult, assessed: Assessment) -> Iterator[Step]:
    """From the loads to Q at one place that has no treatment and no tested strength."""
    assert result.service is not None
    throw, index = result.throw.side(assessed.web), (assessed.web or 1) - 1
    loads, pin, journal = point.loads[index], throw.pin, throw.journal
    factors = result.factors if assessed.place == "oil_bore" else result.webs[index].factors
    step = Sheet(
        {name: factor.used for name, factor in factors.items()}
        | {"D": pin.diameter, "D_BH": pin.bore, "D_G": journal.diameter, "D_BG": journal.bore}
        | {"M_BRFN": loads.web_moment, "Q_RFN": loads.web_force, "M_TN": loads.torque}
        | {"M_BON": loads.oil_bore_moment or 0.0, "K_e": result.service.ke, "σ_B": result.service.tensile_strength}
        | {"K": assessed.k, "σ_add": assessed.additional}
    )
    on_journal, number = assessed.place == "journal_fillet", _CLAUSES[assessed.place]
    d, bore = ("{D_G}", "{D_BG}") if on_journal else ("{D}", "{D_BH}")
    if assessed.place == "oil_bore":
        yield step("W_e", "π·({D}^(4) − {D_BH}^(4))/(32·{D})", bending_modulus(pin), "mm³", "1.3.1-2")
        yield step("σ_BON", "10^(3)·{M_BON}/{W_e}", assessed.nominal_bending, "MPa", "1.3.1-2")
        yield step("σ_BO", "{gamma_B}·{σ_BON}", assessed.bending, "MPa", "1.3.1")
    else:
        yield from _fillet_bending(step, result, result.webs[index], assessed)
    modulus = polar_modulus(journal if on_journal else pin)
    yield step("W_P", f"π·({d}^(4) − {bore}^(4))/(16·{d})", modulus, "mm³", "1.3.2-1")
    yield step("τ_N", "10^(3)·{M_TN}/{W_P}", assessed.nominal_torsion, "MPa", "1.3.2-1")
    if assessed.place == "oil_bore":
        assert throw.oil_bore is not None
        yield step("σ_TO", "{gamma_T}·{τ_N}", assessed.torsion, "MPa", "1.3.2-2")
        equivalent = BORE_EQUIVALENT if assessed.bending else "{σ_TO}"
        step.terms["D_O"], radius = throw.oil_bore.diameter, "max({D_O}/2; 2)"
    else:
        letter, factor, shaft = ("G", "{beta_T}", journal) if on_journal else ("H", "{alpha_T}", pin)
        yield step(f"τ_{letter}", factor + "·{τ_N}", assessed.torsion, "MPa", "1.3.2-2")
        yield step("σ_add", "", assessed.additional, "MPa", "1.5")
        equivalent = f"√(({{σ_B{letter}}} + {{σ_add}})^(2) + 3·{{τ_{letter}}}^(2))"
        step.terms[f"R_{letter}"], radius = max(shaft.radii), f"max({{R_{letter}}}; 2)"
    yield step("σ_V", equivalent, assessed.equivalent, "MPa", f"1.6.{number}")
    yield step("X", radius, assessed.radius, "mm", f"1.7.{number}")
    size = f"0.264 + 1.073·{d}^(−0.2) + (785 − {{σ_B}})/4900 + 196/{{σ_B}}·√(1/{{X}})"
    yield step("σ_DW", f"{{K}}·(0.42·{{σ_B}} + 39.3)·({size})", assessed.strength, "MPa", f"1.7.{number}")
    yield step("Q", "{σ_DW}/{σ_V}", assessed.q, "", "1.8")


def _fillet_bending(step: Sheet, result: Record, web: WebResult, assessed: Assessment) -> Iterator[Step]:
    throw, w = result.throw.side(web.number), "{W}"
    whole = throw.web_at(web.number).thickness
    step.terms |= {"B": web.width, "W": whole, "T_H": throw.pin.fillet_recess, "R_H": throw.pin.fillet_radius}
    if web.thickness != whole:
        yield step("W_red", "{W} − ({T_H} − {R_H})", web.thickness, "mm", "1.4.1")
        w = "{W_red}"
    yield step("W_eqw", f"{{B}}·{w}^(2)/6", web.modulus, "mm³", "1.3.1-2")
    yield step("σ_BFN", "{K_e}·10^(3)·{M_BRFN}/{W_eqw}", assessed.nominal_bending, "MPa", "1.3.1-2")
    if assessed.place == "pin_fillet":
        yield step("σ_BH", "{alpha_B}·{σ_BFN}", assessed.bending, "MPa", "1.3.1")
    elif assessed.nominal_compression is None:
        yield step("σ_BG", "{beta_BQ}·{σ_BFN}", assessed.bending, "MPa", "1.3.1")
    else:
        yield step("σ_QFN", f"{{K_e}}·{{Q_RFN}}/({{B}}·{w})", assessed.nominal_compression, "MPa", "1.3.1-2")
        formula = "{beta_B}·{σ_BFN} + {beta_Q}·{σ_QFN}"
        yield step("σ_BG", f"|{formula}|" if step.terms["beta_Q"] < 0 else formula, assessed.bending, "MPa", "1.3.1")


def shear_factor(result: Record, number: int) -> Step:
    """β_Q of one finite-element web."""
    assert result.accuracy.fe is not None
    factors = {factor.name: factor.value for factor in result.accuracy.fe.factors if factor.web == number}
    web = result.webs[min(number, len(result.webs)) - 1]
    terms = factors | {"L_1": web.lever, "W": web.thickness}
    symbol = f"beta_Q ({number})" if len(result.webs) > 1 else "beta_Q"
    return Step(symbol, "({beta_BQ} − {beta_B})·6·{L_1}/{W}", terms, factors["beta_Q"], "", "App. 1, 3.1.3")


def fit_steps(result: Record) -> Iterator[Step]:
    """The limits of 1.9, of those that were checked."""
    fit, throw = result.shrink_fit, result.throw
    assert fit is not None
    step = Sheet(
        {"D_S": fit.diameter, "L_S": fit.length, "D_A": fit.web_diameter, "M_max": fit.max_torque, "μ": fit.friction}
        | {"σ_SW": fit.web_yield_strength, "σ_SP": fit.journal_yield_strength, "S_R": fit.safety_factor}
        | {"E_m": fit.youngs_modulus, "E": throw.crank_radius, "D": throw.pin.diameter}
        | {"D_G": throw.journal.diameter, "D_BG": throw.journal.bore}
    )
    yield step("y", "{E} − ({D} + {D_S})/2", gap(throw, fit), "mm", "1.9.1-1")
    yield step("Q_A", "{D_S}/{D_A}", fit.diameter / fit.web_diameter, "", "1.9.3")
    yield step("Q_S", "{D_BG}/{D_S}", throw.journal.bore / fit.diameter, "", "1.9.3")
    grip = "{μ}·π·{D_S}^(2)·{L_S}·{σ_SP}"
    rings = "(1 − {Q_A}^(2)·{Q_S}^(2))/((1 − {Q_A}^(2))·(1 − {Q_S}^(2)))"
    limits = {
        "fit_gap": ("y_min", "0.05·{D_S}"),
        "fit_transition": ("R_Gmin", "max(0.015·{D_G}; ({D_S} − {D_G})/2)"),
        "fit_journal_bore": ("D_BGmax", f"{{D_S}}·√(1 − 4000·{{S_R}}·{{M_max}}/({grip}))"),
        "fit_torque": ("M_limit", grip + "/(4000·{S_R})"),
        "fit_interference_yield": ("Z_min", "{σ_SW}·{D_S}/{E_m}"),
        "fit_interference_torque": ("Z_min", "4000/({μ}·π)·{S_R}·{M_max}/({E_m}·{D_S}·{L_S})·" + rings),
        "fit_interference_max": ("Z_max", "{D_S}·({σ_SW}/{E_m} + 0.0008)"),
    }
    for check in result.checks:
        if check.clause.startswith("1.9") and check.name.key in limits:
            yield step(*limits[check.name.key], check.limit, check.unit, check.clause)


def scantling_steps(result: Record) -> Iterator[Step]:
    """The required diameters of D2.3.1, and each web's proportions."""
    scantlings, throw = result.scantlings, result.throw
    assert scantlings is not None
    duty = scantlings.duty
    step = Sheet(
        {"A": duty.constant_a, "B": duty.constant_b, "L": throw.bearing_span, "S": 2 * throw.crank_radius}
        | {"P_max": duty.max_pressure, "P_mi": duty.mean_pressure, "D": duty.cylinder_bore}
        | {"K_m": duty.k_m, "K_s": duty.k_s}
    )
    yield step("M", "0.01·{A}·{L}·{P_max}", duty.bending, "", "D2.3.1-2")
    yield step("T", "0.01·{B}·{S}·{P_mi}", duty.torsion, "", "D2.3.1-2")
    diameter = "(({M} + √({M}^(2) + {T}^(2)))·{D}^(2))^(1/3)·{K_m}·{K_s}·{K_h}"
    names = {"pin": "d_cH", "journal": "d_cG"}
    for shaft, required in scantlings.required_diameter.items():
        step.terms["K_h"] = scantlings.k_h[shaft]
        yield step(names[shaft], diameter, required, "mm", "D2.3.1-2")
    for form in scantlings.form_factors:
        junction, d_c = form.junction, f"{{{names[form.shaft]}}}"
        mark = names[form.shaft][-1] + str(form.web)
        step.terms |= {"d": junction.d, "b": junction.b, "t": junction.t, "K_h": scantlings.k_h[form.shaft]}
        checks = {check.name.key: check for check in result.checks if _is_of(check, form.shaft, form.web)}
        formula = f"(0.122·(2.2 − {{b}}/{{d}})^(2) + 0.337)·({{d}}/{{t}})^(1.4)·min(1; {d_c}/{{d}})^(3)"
        yield step(f"p_{mark}", formula, checks["web_proportion"].value, "", "D2.3.1-4(1)")
        if "diameter_by_form" in checks and form.bending is not None and form.torsion is not None:
            yield step("α_KB", "", form.bending, "", "D2.3.1-5(1)")
            yield step("α_KT", "", form.torsion, "", "D2.3.1-5(1)")
            formula = diameter.replace("{M}", "({M}·{α_KB}/5)").replace("{T}", "({T}·{α_KT}/1.8)")
            yield step(f"d_c{mark}", formula, checks["diameter_by_form"].limit, "mm", "D2.3.1-5(1)")


def built_up_steps(result: Record) -> Iterator[Step]:
    """The limits of D2.3.2-4 to -6, of those that were checked."""
    fit, scantlings, throw = result.shrink_fit, result.scantlings, result.throw
    assert fit is not None and scantlings is not None
    checks, duty = (
        {check.name.key: check for check in result.checks if check.clause.startswith("D2.3.2")},
        scantlings.duty,
    )
    ends = {"α_min": checks["boss_interference_min"].value, "α_max": checks["boss_interference_max"].value}
    step = Sheet(
        ends
        | {"T": duty.torsion, "D": duty.cylinder_bore, "K_m": duty.k_m, "K_s": duty.k_s, "D_S": fit.diameter}
        | {
            "d_cH": scantlings.required_diameter["pin"],
            "d_cG": scantlings.required_diameter["journal"],
            "μ": fit.friction,
        }
        | {"t": checks["boss_thickness"].value, "σ_SW": fit.web_yield_strength, "M_max": fit.max_torque}
        | {"r_s": fit.web_diameter / fit.diameter, "R": throw.journal.bore / fit.diameter}
        | {"S_R": fit.safety_factor, "E_m": fit.youngs_modulus}
    )

    def least(formula: str) -> str:
        return f"min({'; '.join(formula.replace('{α}', f'{{{end}}}') for end in ends)})"

    grip, pressure = (10, 103) if throw.two_stroke else (16, 165)
    c2, hollow = least("12.8·{α} − 2.4·{α}^(2)"), "(1 − {R}^(2))"
    rings = f"(1 − {{R}}^(2)/{{r_s}}^(2))/((1 − 1/{{r_s}}^(2))·{hollow})"
    limits = {
        "boss_thickness": ("t_min", "0.525·max({d_cH}; {d_cG})/({K_m}·{K_s})"),
        "boss_grip": ("t_min", f"{grip}·{{T}}·{{D}}^(2)/({c2}·{hollow}·{{D_S}}^(2)·(1 − 1/{{r_s}}^(2)))"),
        "boss_pressure": ("P_min", f"{pressure}·{{T}}·{{D}}^(2)/({{D_S}}^(2)·{{t}})"),
        "boss_torque": ("α_low", "4·10^(6)/({μ}·π)·{S_R}·{M_max}/({E_m}·{D_S}^(2)·{t})·" + rings),
        "boss_interference_min": ("α_low", "1.1·{σ_SW}/225"),
        "boss_interference_max": ("α_high", f"(1.1·{{σ_SW}}/225 + 0.8)/{hollow}"),
    }
    for key, check in checks.items():
        if key == "boss_pressure":
            k2 = "0.81·(206·{α}/{σ_SW} + 0.25)"
            share = least(f"ln({k2}) + 1 − {k2}/{{r_s}}^(2)")
            yield step("P_m", f"{{σ_SW}}/2·{share}·{hollow}", check.value, check.unit, check.clause)
        if key in limits:
            yield step(*limits[key], check.limit, check.unit, check.clause)


def _is_of(check: Check, shaft: str, web: int) -> bool:
    return check.name.values == {"shaft": shaft, "web": web}
