"""The stress concentration factors, the peak stresses that give them, and the outlets in the journals."""

from __future__ import annotations

from collections.abc import Sequence

from crankscf.geometry.throw import polar_modulus
from crankscf.results.records import Factor, Record
from crankscf.scf.summary import AVERAGING_LIMIT, PRINCIPAL_LIMIT, FeFactor, JournalOutlet
from crankscf.stage5_show.blocks import Blocks, Heading, Paragraph, Row, Table, left, right, table
from crankscf.stage5_show.cells import web_cell
from crankscf.stage5_show.steps import shear_factor, step_table
from crankscf.stage5_show.verdict import is_estimate
from crankscf.stage5_show.webs import factor_rows
from crankscf.stage5_show.words import Words, figure, optional, symbols


def chapter(result: Record, words: Words) -> Blocks:
    yield factor_table(result, words)
    yield Paragraph(words("factors_note"), "aside")
    if any(factor.error_percent is not None for factor in result.factors.values()):
        yield Paragraph(words("estimate_note" if is_estimate(result) else "error_note"), "aside")
    if (fe := result.accuracy.fe) is None:
        return
    yield Heading(words("peaks"))
    yield table(_peak_row(result, factor, words) for factor in fe.factors if factor.name != "beta_Q")
    yield Paragraph(words("peaks_note"), "aside")
    if any(factor.peak.averaged_stress for factor in fe.factors):
        yield Paragraph(words("surface_note"), "aside")
    if shear := [shear_factor(result, factor.web) for factor in fe.factors if factor.name == "beta_Q"]:
        yield Paragraph(words("shear_note"), "lead")
        yield step_table(shear, words)
    if fe.journal_outlets:
        yield from _journal_outlets(result, fe.journal_outlets, words)


def brief(result: Record, words: Words) -> Blocks:
    """Each factor with the place of its peak, and how accurate the solve was."""
    yield table(
        [
            left(words("factor"), name),
            right(words("web"), webs),
            right(words("value"), f"{factor.value:.3f}", "strong"),
            right(words("error"), optional(factor.error_percent, "{:.2f} %")),
            right("Q takes", optional(factor.unsafe_end) if result.q else ""),
            left(words("source"), words(f"source_{factor.source}")),
            left("Formula", "" if factor.source == "formula" else _by_formula(factor, words)),
            right(words("guidance"), optional(factor.guidance)),
            right("Peak around", f"{round(factor.peak.around)}°" if factor.peak else ""),
            right("across", f"{round(factor.peak.across)}°" if factor.peak else ""),
        ]
        for name, webs, factor in factor_rows(result)
    )
    if (fe := result.accuracy.fe) is None:
        return
    principal = max(factor.peak.principal_percent for factor in fe.factors)
    averaging = max(factor.peak.averaging_percent for factor in fe.factors)
    yield Paragraph(
        f"Accuracy criteria met: principal stress {principal:.1f} % (limit {PRINCIPAL_LIMIT:g}), "
        f"averaging {averaging:.1f} % (limit {AVERAGING_LIMIT:g})."
    )
    for model in fe.models:
        name, part = words(f"model_{model.name}").lower(), words(f"part_{model.part}")
        yield Paragraph(f"Model of the {name}: {part}; {model.unknowns:,} unknowns.", "aside")
    if fe.journal_outlets:
        yield from _journal_outlets(result, fe.journal_outlets, words)


def factor_table(result: Record, words: Words) -> Table:
    """Each factor as it was used, beside its value by every other method."""
    return table(_factor_row(result, name, webs, factor, words) for name, webs, factor in factor_rows(result))


def _factor_row(result: Record, name: str, webs: str, factor: Factor, words: Words) -> Row:
    fe, estimate = _by_fe(result, name, factor), factor.value if factor.source == "estimate" else None
    compared = fe if estimate is None else estimate
    percent = 100 * (compared / factor.formula - 1) if compared is not None and factor.formula else None
    return [
        left(words("factor"), symbols(name)),
        left(words("meaning"), words(name)),
        right(words("web"), webs),
        right(words("used"), f"{factor.used:.3f}", "strong"),
        left(words("source"), words(f"source_{factor.source}")),
        right(words("by_fe"), optional(fe)),
        right(words("by_estimate"), optional(estimate)),
        right(words("error"), optional(factor.error_percent, "{:.2f} %")),
        right(words("by_formula"), _by_formula(factor, words), "aside" if factor.formula is None else ""),
        right(words("difference"), optional(percent, "{:+.1f} %").replace("-", "−")),
        right(words("guidance"), optional(factor.guidance)),
    ]


def _by_fe(result: Record, name: str, factor: Factor) -> float | None:
    """Also where a solve gave this factor along with others, and it was not used."""
    if factor.source == "fe":
        return factor.value
    solved = [entry for entry in result.accuracy.fe.factors if entry.name == name] if result.accuracy.fe else []
    on_its_web = [entry for entry in solved if entry.web == factor.web]
    return max((entry.value for entry in on_its_web or solved), default=None)


def _by_formula(factor: Factor, words: Words) -> str:
    """The value, or why the formulas give none."""
    return optional(factor.formula) or words.symbols("; ").join(map(words.note, factor.out_of_range))


def _peak_row(result: Record, factor: FeFactor, words: Words) -> Row:
    peak = factor.peak
    return [
        left(words("factor"), symbols(factor.name)),
        web_cell(result, None if peak.place == "oil_bore" else factor.web, words),
        right(words("peak"), figure(peak.stress)),
        right(words("nominal"), figure(peak.nominal)),
        right(words("value"), f"{factor.value:.4f}", "strong"),
        right(words("plain_average"), f"{peak.averaged_stress / peak.nominal:.4f}" if peak.averaged_stress else ""),
        right(words("around"), f"{round(peak.around)}°"),
        right(words("across"), f"{round(peak.across)}°"),
        right(words("position"), ", ".join(f"{round(along, 1) + 0.0:.1f}" for along in peak.point)),
    ]


def _journal_outlets(result: Record, outlets: Sequence[JournalOutlet], words: Words) -> Blocks:
    """Each outlet's factors, and its stress amplitude from the largest torque."""
    torque = max((point.loads[0].torque for point in result.operating_points), default=None)

    def stress(outlet: JournalOutlet) -> float | None:
        modulus = polar_modulus(result.throw.side(outlet.web).journal)
        return None if torque is None else 1e3 * outlet.gamma_T * torque / modulus

    yield Heading(words.term("journal_outlets_title"))
    yield table(
        [
            left(words("outlet_point"), f"({', '.join(f'{round(along, 1) + 0:g}' for along in outlet.point)})"),
            right(words("outlet_diameter"), f"{outlet.diameter:g}"),
            right(words.symbols("gamma_B"), f"{outlet.gamma_B:.3f}"),
            right(words.symbols("gamma_T"), f"{outlet.gamma_T:.3f}"),
            right(words("outlet_stress"), optional(stress(outlet), "{:.1f}")),
        ]
        for outlet in outlets
    )
