"""Texts, symbols and numbers as HTML. Only our own texts are read for symbols; what a user wrote is only escaped."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from markupsafe import Markup, escape

from crankscf.notes import Phrase
from crankscf.texts import filling, term

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ"}
_SUBSCRIPT = re.compile(r"(?<![A-Za-z_.{])([A-Za-zα-ω])_([A-Za-z0-9]+(?:,test)?)")
_POWER = re.compile(r"\^\(([^()]*)\)")
_OUR_SYMBOLS = ("ratio", "name", "names")
"""The values of a note that are symbols."""


def symbols(text: str) -> Markup:
    """Sets alpha_B as α with a subscript, and x^(1/3) with a superscript."""
    text = re.sub(r"(alpha|beta|gamma)(?=_)", lambda found: _GREEK[found[1]], text)
    return Markup(_POWER.sub(r"<sup>\1</sup>", _SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text)))))


def figure(value: float | None, digits: int = 5) -> str:
    """So many significant digits, and never an exponent."""
    if value is None:
        return ""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0.0:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


@dataclass(frozen=True)
class Words:
    """``words("title")`` is the text ``report_title`` of a language."""

    language: str

    def __call__(self, key: str, /, **values: object) -> Markup:
        return symbols(term(f"report_{key}", self.language)).format(**values)

    def term(self, key: str) -> str:
        return term(key, self.language)

    def note(self, note: Phrase) -> Markup:
        values = filling(note, self.language)
        ours = {name: symbols(value) for name, value in values.items() if name in _OUR_SYMBOLS and type(value) is str}
        return symbols(self.term(note.key)).format(**values | ours)

    def where(self, place: str, web: int | None = None, point: str = "") -> Markup:
        """A place with its web and operating point, of those that are given."""
        name = self.term(place)
        parts = [escape(name[0].upper() + name[1:]), *([self("web_number", web=web)] if web else [])]
        return self("comma").join([*parts, *([self("point_named", point=point)] if point else [])])
