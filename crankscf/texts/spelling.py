"""Signs spelled out for a stream whose encoding lacks them, as a file or a pipe on Windows does.

Most spellings come from Unicode's own data, so a sign that a text gains later needs no entry here.
"""

from __future__ import annotations

import codecs
import io
import re
import unicodedata

_HANDLER = "crankscf.spell"
_USUAL = {
    **{"≥": ">=", "≤": "<=", "≠": "!=", "≈": "~", "±": "+-", "∓": "-+", "−": "-", "×": "x", "÷": "/", "⁄": "/"},
    **{"·": ".", "⋅": ".", "•": "*", "°": " deg", "‰": "per mille", "√": "sqrt", "∂": "d", "∞": "inf", "∆": "Delta"},
    **{"→": "->", "←": "<-", "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "µ": "u", "ß": "ss"},
    **{"Ø": "dia. ", "⌀": "dia. ", "§": "section ", "λ": "lambda"},
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")


def spelled(text: str, encoding: str | None) -> str:
    """The text with only what the encoding has. Without an encoding, it stays as it is."""
    return text.encode(encoding, _HANDLER).decode(encoding) if encoding else text


def spell_on(*streams: object) -> None:
    """Let these streams spell what they cannot encode."""
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    # 10⁶ must not become 106. The whole exponent goes with it, though the encoding may have some of its digits.
    end = next((at for at in range(start, len(text)) if not _is_raised(text[at])), len(text))
    if end > start:
        return "^" + "".join(map(_in_ascii, text[start:end])), end
    return _in_ascii(text[start]), start + 1


def _is_raised(sign: str) -> bool:
    return unicodedata.decomposition(sign).startswith("<super>")


def _in_ascii(sign: str) -> str:
    if sign.isascii() or sign in _USUAL:
        return _USUAL.get(sign, sign)
    name, category = unicodedata.name(sign, ""), unicodedata.category(sign)
    if (parts := unicodedata.normalize("NFKD", sign)) != sign and category != "Lo":
        return " " * name.startswith("VULGAR FRACTION") + "".join(map(_in_ascii, parts))
    if greek := _GREEK.match(name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if name.startswith("BOX DRAWINGS"):
        return "+" if " AND " in name else "|" if "VERTICAL" in name else "-"
    if category == "Pd":
        return "-"
    if category in ("Mn", "Cf"):  # accents, and marks without width
        return ""
    if name and category[0] in "SP":
        return f"[{name.lower()}]"
    return sign.encode("ascii", "backslashreplace").decode()  # A name in another script can be told from this.


codecs.register_error(_HANDLER, _spell)
