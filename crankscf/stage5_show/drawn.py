"""The rows in which the terminal and the report show what was understood of a STEP model."""

from __future__ import annotations

from crankscf.geometry.throw import polar_modulus
from crankscf.notes import Phrase
from crankscf.results.model_records import CadModel
from crankscf.results.records import Record


def factor_names(cad: CadModel) -> list[str]:
    return [name for name in dict.fromkeys(name for row in cad.throws for name in row.factors) if name != "beta_Q"]


def which_throw(cad: CadModel) -> Phrase | None:
    if cad.throw_count == 1:
        return None
    solved = sum(row.like is None for row in cad.throws)
    key = "worst_throw" if solved > 1 else "throws_alike" if len(cad.throws) > 1 else "chosen_throw"
    return Phrase(key, {"number": cad.throw, "count": cad.throw_count})


def dimension_rows(cad: CadModel) -> list[tuple[str, str, str]]:
    """Each key with its value, and with that at web 2 if it is another."""
    sizes = cad.dimensions
    keys = dict.fromkeys(key.removesuffix("@2") for key in sizes)
    return [
        (key, f"{sizes.get(key, 0):.6g}", f"{sizes[f'{key}@2']:.6g}" if f"{key}@2" in sizes else "") for key in keys
    ]


def journal_outlet_rows(result: Record) -> list[list[str]]:
    """The point, the diameter, γ_B, γ_T, and the stress amplitude from the largest torque."""
    torque = max((point.loads[0].torque for point in result.operating_points), default=None)
    return [
        [
            "(" + ", ".join(f"{round(value, 1) + 0:g}" for value in outlet.point) + ")",
            f"{outlet.diameter:g}",
            f"{outlet.gamma_B:.3f}",
            f"{outlet.gamma_T:.3f}",
            ""
            if torque is None
            else f"{1e3 * outlet.gamma_T * torque / polar_modulus(result.throw.side(outlet.web).journal):.1f}",
        ]
        for outlet in (result.accuracy.fe.journal_outlets if result.accuracy.fe else ())
    ]
