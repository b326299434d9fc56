"""From a file's bytes to text, and from typed text to numbers and names."""

from __future__ import annotations

import codecs
import csv
import math
import re
import stat
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from crankscf.errors import InputError

WORD_END = r"(?:(?<![a-z])|(?![a-z]))"
"""In a simplified text. Japanese has no spaces, so its words may end anywhere."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1252 read as Shift-JIS gives lone kanji and lone half-width kana, but hardly ever a Japanese word.
_JAPANESE = re.compile("[\u3041-\u30ff\uff01-\uff5e]|[\u4e00-\u9fff]{2}|[\uff66-\uff9f]{3}")
_PLAIN: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN |= dict.fromkeys((0x3000, 0xA0, 0x2009, 0x202F), ord(" ")) | dict.fromkeys((0x2212, 0x2013), ord("-"))
_PLAIN |= dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F))
_SIMPLE = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue"} | dict(zip("éèóϕ_【】〔〕‐‑—’", "eeoφ [][]---'", strict=True))
)
_MILLINEWTON = re.compile(r"(?<![A-Za-z])mN(?=[cm]?m(?![a-z])|[^a-z]|$)")
_GARBLED = re.compile(
    r"[\ufffd\ue000-\uf8ff\x80-\x9f]|\?{3}|[ÃÂâã][€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ\xa1-\xbf]|[\xa1-\xff]{3}"
    r"|[A-Za-z][¡¢£¤¥¦¨ª¬¯±¶¸¹¼½¾¿³][a-z]"
)
_WHOLE_CELL = r'(?:"(?:[^"\n]|"")*+"|[^"\n;,\t|]*+)'
_BROKEN_ROW = re.compile(
    rf'^(?:{_WHOLE_CELL}[;,\t|] *+)*+"(?:[^"\n]|"")*+\n(?:[^"]|""){{0,2000}}+"'
    r'(?: *+[;,\t|] *+(?:"(?:[^"]|""){0,2000}+"|[^"\n;,\t|]*+))*+ *$',
    re.MULTILINE,
)

_NUMBER = {
    mark: re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d{after})?|[{mark}]\d+)"
                     r"(?:[eE][-+]?\d+)?", re.ASCII)
    for mark, group, after in ((".", ",", "*"), (",", ".", "+"))
}  # fmt: skip


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, refused unread if it has more than ``limit`` bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder; name a file", file=str(path))
        if status.st_size <= limit:
            with path.open("rb") as file:
                content = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
            if len(content) <= limit:
                return content
    except OSError as error:
        locked = "; close any program that has it open" * isinstance(error, PermissionError)
        raise InputError(f"cannot read {path}: {error.strerror}{locked}", file=str(path)) from None
    raise InputError(
        f"{path} is larger than the limit of {limit / 1e6:g} MB; cut it down to what is needed", file=str(path)
    )


def decode(content: bytes, source: str) -> str:
    """UTF-8, UTF-16, UTF-32, Shift-JIS or Windows-1252, with any line ends. Digits read alike in the last two."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n") if "\r" in text else text
            return (re.sub("\r+\n?", "\n", text) if "\r" in text else text).lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"{source} is not text in UTF-8, UTF-16, Shift-JIS or Windows-1252; save it as UTF-8", file=source)


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    head = content[:65536]
    if head.count(0) > len(head) / 8:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    japanese = not head.isascii() and _JAPANESE.search(head.decode("cp932", "replace"))
    return ["utf-8", "cp932", "cp1252"] if japanese else ["utf-8", "cp1252", "cp932"]


def plain(text: str) -> str:
    """Full-width letters, digits and signs, odd spaces and the typographic minus as ASCII."""
    return text if text.isascii() else text.translate(_PLAIN)


def fold(name: str) -> str:
    """A name without regard to letter case, width or spacing."""
    return " ".join(unicodedata.normalize("NFKC", plain(name)).casefold().split())


def simplify(text: str) -> str:
    """``fold``, with one spelling for umlauts, accents, powers and the underscore.

    A small m before a capital N is written out, since it would otherwise become the M of mega.
    """
    text = _MILLINEWTON.sub("millinewton", plain(text))
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text.replace("º", "°").replace("˚", "°"))
    return " ".join(plain(fold(text)).translate(_SIMPLE).split())


def looks_garbled(name: str) -> bool:
    """Whether a name shows the traces of an encoding other than the one that it was read in."""
    if _GARBLED.search(name):
        return True
    # Korean and Chinese text, read as Shift-JIS, comes out as half-width kana.
    if re.search("[\uff61-\uff9f]{2}", name):
        for encoding in ("euc_kr", "gb2312"):
            with suppress(UnicodeError):
                name.encode("cp932").decode(encoding)
                return True
    return False


def split(line: str, separator: str) -> list[str]:
    """A line's cells, trimmed, without the empty ones at its end."""
    if '"' in line and len(line) < csv.field_size_limit():
        spaced = line.replace("\t", " ").strip() if separator == " " else line
        cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == " " else separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def join_quoted(text: str) -> str:
    """Each quoted cell on one line. Empty lines take the place of its breaks, so that line numbers hold."""

    def joined(found: re.Match[str]) -> str:
        lines = found[0].split("\n")
        # Ditto marks and inch signs also pair up, around rows of data.
        inside = (line for cell in found[0].split('"')[1::2] for line in cell.split("\n")[1:])
        if any(re.match(r"([^;,\t|]*[;,\t|])? *[-+]?[\d.,]+ *[;,\t|]", line) for line in inside):
            return found[0]
        return " ".join(lines) + "\n" * (len(lines) - 1)

    return _BROKEN_ROW.sub(joined, text) if '"' in text else text


def to_number(text: str, decimal: str) -> float | None:
    """The finite number that ``text`` spells with this decimal mark, perhaps in groups of three digits."""
    if not _NUMBER[decimal].fullmatch(text):
        return None
    digits = text if decimal == "." else text.replace(".", "").replace(",", ".")
    value = float(digits.replace(",", "").replace(" ", "").replace("'", "").replace("’", ""))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def decimal_mark(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """The decimal mark that most cells prove, if any does; and a cell such as 1,234 that either mark could spell."""
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        if "." in cell or "," in cell:
            fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
            elif fitting and (doubtful is None or "," in cell):
                doubtful = cell
    return (max(votes, key=votes.__getitem__) if any(votes.values()) else None), doubtful


def typed_number(text: str) -> float:
    """A number on its own, with a decimal point or comma. Raises ValueError with the rest of a sentence."""
    text = plain(text).strip()
    mark, doubtful = decimal_mark([text])
    if doubtful and "," in doubtful:
        raise ValueError(f"could mean {text.replace(',', '.')} or {text.replace(',', '')}; write one of those")
    value = to_number(text, mark or ".")
    if value is None:
        raise ValueError("is not a finite number; write digits only, without a unit")
    return value


def option(section: str, name: str, *values: object) -> str:
    """A setting as its user would write it: in this section of a file, or on the command line if that is "--"."""
    key, sign = (f"--{name.replace('_', '-')}", " ") if section == "--" else (f"{section}.{name}", " = ")
    shown = " or ".join(f'"{value}"' if isinstance(value, str) else str(value) for value in values)
    return key + sign + shown if values else key
