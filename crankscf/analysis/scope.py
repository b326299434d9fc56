"""Which warnings limit the verdict. To put one beside the verdict, give its key a line in ``BEARINGS``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from crankscf.notes import Note
from crankscf.results.records import OwnFigure, Scope

Bearing = Literal["incomplete", "not_checked", "for_review"]
"""incomplete: not checked, and Q could be lower for it. not_checked: left out, with no effect on Q as far as is known.
for_review: checked as the rule asks, but an engineer must look before the verdict is relied on."""

BEARINGS: dict[str, Bearing] = {
    "q_undecided": "for_review",
    "estimate_only": "for_review",
    "formula_unsafe_fails": "for_review",
    # The keys of FeSummary.notes.
    "feather_edge": "for_review",
    "deep_bore_stress": "for_review",
    "peak_at_edge": "for_review",
    "stress_beside": "for_review",
    "corner_beside": "for_review",
    "outlet_failed": "incomplete",
    # What a STEP model leaves open.
    "opening_unevaluated": "incomplete",
    "span_assumed": "for_review",
    "span_differs": "for_review",
    "cad_not_measured": "for_review",
    # What the case leaves out.
    "no_q": "incomplete",
    "no_normal_firing": "incomplete",
    "rated_speed_unchecked": "incomplete",
    "load_unused": "incomplete",
    "table_short": "incomplete",
    "table_starts_late": "incomplete",
    "table_gap": "incomplete",
    "table_zero": "incomplete",
    "load_zero": "incomplete",
    "only_overspeed": "incomplete",
    "column_unused": "not_checked",
    "speed_range_unknown": "not_checked",
    "oil_bore_unchecked": "not_checked",
    "fit_unchecked": "not_checked",
    # The shaft line.
    "line_misfiring_unchecked": "incomplete",
    "line_short": "incomplete",
    "line_starts_late": "incomplete",
    "line_part_load": "incomplete",
    "line_stiffness_by_formula": "for_review",
    "line_stiffness_decides": "for_review",
    "line_without_big_end": "for_review",
    "line_throws_alike": "for_review",
    "line_solids_left_out": "for_review",
    "line_unusual": "for_review",
    "line_without_flywheel": "for_review",
    "line_firing_bunched": "for_review",
    "line_power_high": "for_review",
    # Inputs that disagree, where the safe value is not plain.
    "lever_differs": "for_review",
    "bore_moment_differs": "for_review",
    "load_small": "for_review",
    "rated_speed_barred": "for_review",
    "fit_without_mean": "for_review",
    "curves_below_peak": "for_review",
    "web_force_below_peak": "for_review",
    "history_above_torque": "for_review",
    "torque_below_throw": "for_review",
    "table_states_more": "for_review",
    "table_may_be_mean": "for_review",
    "table_minimum_rises": "for_review",
    "peak_unseen": "for_review",
    "late_peak": "for_review",
    "layer_unusual": "for_review",
    "negative_work": "for_review",
    "pin_processes_differ": "for_review",
    "tests_carried_over": "for_review",
    "bore_layer_deeper": "for_review",
    "cylinder_small": "for_review",
    "core_softer": "for_review",
    "yield_above_tensile": "for_review",
}


def scope(warnings: Sequence[Note], has_q: bool, own: tuple[OwnFigure, ...], q_without: float | None) -> Scope:
    notes = [*([] if has_q else [Note("no_q")]), *warnings]

    def having(*bearings: Bearing) -> tuple[Note, ...]:
        return tuple(note for bearing in bearings for note in notes if BEARINGS.get(note.key) == bearing)

    return Scope(
        complete=not having("incomplete"),
        not_checked=having("incomplete", "not_checked"),
        for_review=having("for_review"),
        own_figures=own,
        q_without_own_figures=q_without,
    )
