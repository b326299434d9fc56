"""The cells that the tables of several chapters have in common."""

from __future__ import annotations

from crankscf.results.records import Record
from crankscf.results.treatment_records import Spot
from crankscf.stage5_show.blocks import Cell, left, right
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.webs import web_of
from crankscf.stage5_show.words import Words
from crankscf.strength.fatigue import REQUIRED_Q, Assessment


def q_cell(head: str, q: float) -> Cell:
    """Coloured by the side of the limit on which it lies."""
    return right(head, rounded_down(q), "passed" if q >= REQUIRED_Q else "failed")


def verdict_cell(verdict: str, words: Words) -> Cell:
    return left(words("verdict"), words(verdict), verdict)


def web_cell(result: Record, web: int | None, words: Words) -> Cell:
    """Empty where the webs need not be told apart."""
    return right(words("web"), str(web_of(result, web) or ""))


def zone_cell(zone: str | None, words: Words) -> Cell:
    """Empty at a place without treatment or tests."""
    return left(words("zone"), words.term(f"zone_{zone}") if zone else "")


def stress_cells(spot: Assessment | Spot, words: Words) -> list[Cell]:
    """The stresses from bending and from torsion."""
    return [right(words("bending"), f"{spot.bending:.1f}"), right(words("torsion"), f"{spot.torsion:.1f}")]


def strength_cells(result: Record, spot: Assessment | Spot, words: Words) -> list[Cell]:
    """The equivalent stress, the strength and Q. With a treatment they are not the σ_V and σ_DW of 1.6 and 1.7."""
    return [
        right(words("local_equivalent" if result.treatment else "equivalent"), f"{spot.equivalent:.1f}"),
        right(words("local_strength" if result.treatment else "strength"), f"{spot.strength:.1f}"),
        q_cell(words("q"), spot.q),
    ]
