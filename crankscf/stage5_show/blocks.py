"""What a chapter is made of. The page escapes a plain string, and sets Markup as it is.

A ``style`` is a class of page.css. The blocks are named tuples, which cost a run less start-up time than dataclasses.
"""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Literal, NamedTuple


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    style: str = ""


class Items(NamedTuple):
    items: Sequence[str]
    style: str = ""


class Cell(NamedTuple):
    """It carries the heading of its column, so that a figure and its name are written side by side."""

    head: str
    text: str
    style: str
    align: Literal["left", "right"]


Row = Sequence[Cell]


class Table(NamedTuple):
    rows: Sequence[Row]
    style: str = ""


class Key(NamedTuple):
    """An entry of a figure's legend."""

    label: str
    colour: str
    dashed: bool = False


class Scale(NamedTuple):
    """A colour scale: its bands, and the values at their edges."""

    label: str
    colours: Sequence[str]
    ticks: Sequence[str]
    above: str | None = None


class Mark(NamedTuple):
    """A peak, in shares of the picture's width and height from its top left corner."""

    label: str
    x: float
    y: float
    visible: bool


class Figure(NamedTuple):
    source: str
    """A data address, so that the page needs no other file."""
    caption: str
    keys: Sequence[Key] = ()
    scale: Scale | None = None
    marks: Sequence[Mark] = ()
    ruler: tuple[float, str] | None = None
    """A bar's share of the picture's width, and its label."""


class Gallery(NamedTuple):
    figures: Sequence[Figure]
    columns: int = 2


class Columns(NamedTuple):
    """Tables that flow through narrow columns."""

    tables: Sequence[Table]


Block = Heading | Paragraph | Items | Table | Gallery | Columns
Blocks = Iterator[Block]


def left(head: str, text: str, style: str = "") -> Cell:
    """A cell of words."""
    return Cell(head, text, style, "left")


def right(head: str, text: str, style: str = "") -> Cell:
    """A cell of figures."""
    return Cell(head, text, style, "right")


def table(rows: Iterable[Row], style: str = "") -> Table:
    """Without the columns that are empty throughout."""
    rows = list(rows)
    filled = [any(cell.text for cell in column) for column in zip(*rows, strict=True)]
    return Table([list(compress(row, filled)) for row in rows], style)


def embedded(image: bytes, kind: str) -> str:
    """An image as a data address."""
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
