"""Texts, symbols and numbers, as HTML or as plain text. Only our own texts are read for symbols, never a user's."""

from __future__ import annotations

import math
import re

from markupsafe import Markup, escape

from crankscf.notes import Phrase
from crankscf.texts import filling, term

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ"}
_SUBSCRIPT = r"(?<![A-Za-z_.{])([A-Za-zα-ω])_([A-Za-z0-9]+(?:,test)?)"
_POWER = r"\^\(([^()]*)\)"
_OUR_SYMBOLS = ("ratio", "name", "names")
"""The values of a note that are symbols."""


def symbols(text: str) -> Markup:
    """Sets alpha_B as α with a subscript, and x^(1/3) with a superscript."""
    text = re.sub(r"(alpha|beta|gamma)(?=_)", lambda letter: _GREEK[letter[1]], str(escape(text)))
    return Markup(re.sub(_POWER, r"<sup>\1</sup>", re.sub(_SUBSCRIPT, r"\1<sub>\2</sub>", text)))


def figure(value: float | None, digits: int = 5) -> str:
    """So many significant digits, and never an exponent."""
    if value is None:
        return ""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0.0:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def optional(value: float | None, form: str = "{:.3f}") -> str:
    """A figure in this form, or nothing where there is none."""
    return "" if value is None else form.format(value)


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


class Words:
    """A language's texts as Markup, with their values escaped. ``words("title")`` is the text ``report_title``."""

    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, key: str, /, **values: object) -> str:
        return self.symbols(self.term(f"report_{key}")).format(**values)

    def symbols(self, text: str) -> str:
        return symbols(text)

    def figure(self, value: float | None) -> str:
        return figure(value)

    def term(self, key: str) -> str:
        return term(key, self.language)

    def note(self, note: Phrase) -> str:
        values = filling(note, self.language)
        ours = {name: self.symbols(str(values[name])) for name in _OUR_SYMBOLS if type(values.get(name)) is str}
        return self.symbols(self.term(note.key)).format(**values | ours)

    def where(self, place: str, web: int | None = None, point: str = "") -> str:
        """A place with its web and operating point, of those that are given."""
        name = self.term(place)
        parts = [name[0].upper() + name[1:], *([self("web_number", web=web)] if web else [])]
        return self("comma").join([*parts, *([self("point_named", point=point)] if point else [])])

    def notch(self, place: str, number: int) -> str:
        """A fillet with the number of its web, or the oil bore with that of its outlet."""
        if place == "oil_bore":
            return self("comma").join([self.where(place), self("outlet_number", outlet=number)])
        return self.where(place, number)


class PlainWords(Words):
    """For the terminal: symbols stay as they are written, and a figure has four digits."""

    def symbols(self, text: str) -> str:
        return text

    def figure(self, value: float | None) -> str:
        return optional(value, "{:,.0f}" if abs(value or 0) >= 1000 else "{:.4g}")
