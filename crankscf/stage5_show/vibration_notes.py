"""What the terminal and the report both say of the throw's properties and of its shaft line."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Phrase
from crankscf.results.vibration_records import FiringResult, Vibration
from crankscf.stage5_show.verdict import rounded_down


def governing(firing: FiringResult) -> Phrase:
    speed = float(f"{firing.speed:.4g}")
    values: dict[str, float | int | str] = {"torque": firing.torque, "throw": firing.throw, "speed": speed}
    if firing.misfiring_cylinder is None:
        return Phrase("line_governs", values)
    values["cylinder"] = firing.misfiring_cylinder
    if firing.misfiring_bank is None:
        return Phrase("line_governs_misfiring", values)
    return Phrase("line_governs_misfiring_vee", values | {"bank": firing.misfiring_bank})


def own_properties(found: Vibration) -> Iterator[Phrase]:
    """Which of the throw's own were used, and why."""
    if any(mass.own_inertia for mass in found.masses):
        yield Phrase("line_own_inertia")
    for spring in [spring for spring in found.springs if spring.own_stiffness][:1]:
        yield Phrase(f"line_own_{found.stiffness_source}", {"stiffness": spring.stiffness / 1e6})
    if (other := found.q_with_other_stiffness) is not None and (lowest := found.q_with_any_stiffness) is not None:
        yield Phrase("line_other_stiffness_gives", {"q": rounded_down(other), "lowest": rounded_down(lowest)})
