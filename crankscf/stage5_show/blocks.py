"""What a chapter is made of. A plain string is escaped when it is set; Markup is not."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # It loads SciPy, which a study by formula does without.
    from crankscf.stage5_show.scenes import Mark


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""


@dataclass(frozen=True)
class Items:
    items: Sequence[str]
    style: str = ""


@dataclass(frozen=True)
class Styled:
    """A cell with a class of page.css."""

    text: str
    style: str


Cell = str | Styled


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    align: str
    """For each column: l for words, r for numbers."""
    rows: Sequence[Sequence[Cell]]
    style: str = ""


def table(head: Sequence[str], align: str, rows: Iterable[Sequence[Cell]], style: str = "") -> Table:
    """Without the columns that are empty throughout."""
    cells = [list(row) for row in rows]
    kept = [index for index in range(len(align)) if any(row[index] for row in cells)]
    return Table(
        [head[i] for i in kept if head],
        "".join(align[i] for i in kept),
        [[row[i] for i in kept] for row in cells],
        style,
    )


@dataclass(frozen=True)
class Key:
    """An entry of a chart's legend."""

    label: str
    colour: str
    dashed: bool = False


@dataclass(frozen=True)
class Scale:
    """A colour scale: its bands, and the values at their edges."""

    label: str
    colours: Sequence[str]
    ticks: Sequence[str]
    above: str | None = None


@dataclass(frozen=True)
class Figure:
    source: str
    """A data address, so that the page needs no other file."""
    caption: str
    keys: Sequence[Key] = ()
    scale: Scale | None = None
    marks: Sequence[tuple[Mark, str]] = ()
    ruler: tuple[float, str] | None = None
    """A bar's share of the picture's width, and its label."""


@dataclass(frozen=True)
class Gallery:
    figures: Sequence[Figure]
    columns: int = 2


@dataclass(frozen=True)
class Columns:
    """Blocks that flow through narrow columns."""

    blocks: Sequence[Block]


Block = Heading | Paragraph | Items | Table | Gallery | Columns


def embedded(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
