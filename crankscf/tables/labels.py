"""What a header or a remark says: every word is looked up, and those that are not known are kept."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from crankscf.tables.text import WORD_END, simplify
from crankscf.tables.units import Unit, unit_at
from crankscf.tables.vocabulary import tags_inside, tags_of, word_at

QUANTITIES = frozenset(
    ("torque", "speed", "angle", "pressure", "stress", "hardness", "depth", "force", "other", "length", "mass")
)
AXES = frozenset(("speed", "angle", "depth"))
"""What the values of a table are given against."""
_LONGEST = 500
_NUMBER = re.compile(
    r"(?P<sign>[x×*/÷] ?)?(?:(?P<thousands>1(?:[,.' ]000)+|'?000s?)(?!\d)|1/(?P<part>10+)(?!\d)"
    r"|(?:10 ?(?:\^|\*\*) ?\(?|1(?:\.0)?e)(?P<power>[-+]?\d\d?)(?!\d)\)?|(?P<digits>\d{1,30}(?:[.,]\d+)?)"
    r"|(?P<word>thousand(?:th)?s?|hundred(?:th)?s?|millions?|tens|tenths|tausend|千|百万|万|百)"
    + WORD_END
    + "(?: of)?)"
)
_NUMERALS = {
    "thousandth": 1e-3, "hundredth": 1e-2, "tenth": 0.1, "ten": 10.0, "hundred": 1e2, "thousand": 1e3, "million": 1e6,
    "tausend": 1e3, "百": 1e2, "千": 1e3, "万": 1e4, "百万": 1e6,
}  # fmt: skip
_PUNCTUATION = " []()<>{},.:;-\"'、・"
_SHORT = re.compile(r"[a-zμ]|t ?m|ins?|at|ps|mp|hs|hr|kw")
"""Units that are also symbols or words. They count only where a unit is expected."""
_UNIT_NEXT = re.compile(r"(?:[\[(<{]|^1 ?[a-z]* ?=|(?<![a-z])(?:in|units?|units? of|einheit|単位)[ :=は]) *$")
_UNIT_LIKE = re.compile(
    r"^k?lb|kg|^ton|^kip|newton|pound|pond|pascal|(?<!para)(?<!dia)met(er|re)|^.{0,3}(nm|ft|pa|bar)s?$"
)


@dataclass
class Label:
    """All that one header, or one statement of a remark, is found to say."""

    words: list[str] = field(default_factory=list)
    """Every word, sign and figure in it, but for its units and its numbering."""
    tags: set[str] = field(default_factory=set)
    """What the lists of words give for them."""
    unknown: list[str] = field(default_factory=list)
    """The words that no list has."""
    guessed: set[str] = field(default_factory=set)
    """The tags that come from a part of an unknown word."""
    unknown_unit: bool = False
    """Whether an unknown word stands where a unit would, or looks like one."""
    units: list[Unit] = field(default_factory=list)
    figures: list[Unit] = field(default_factory=list)
    """The units of single figures, such as "1800 rpm". A figure that stands before its unit is its multiplier."""
    numbers: list[float] = field(default_factory=list)
    """Those that stand by themselves."""
    multiplier: float | None = None
    """One that stands apart from a unit. Under "torque × 10" the cells may be ten times too large, or too small."""
    numbered: bool = False
    """Whether it names one of several, as "Cyl 2" does."""

    @property
    def quantities(self) -> set[str]:
        return self.tags & QUANTITIES

    def units_of(self, dimension: str) -> list[Unit]:
        return [unit for unit in self.units if unit.dimension == dimension]

    def joined(self, other: Label) -> Label:
        """What both say together."""
        return Label(
            self.words + other.words,
            self.tags | other.tags,
            self.unknown + other.unknown,
            self.guessed | other.guessed,
            self.unknown_unit or other.unknown_unit,
            self.units + other.units,
            self.figures + other.figures,
            self.numbers + other.numbers,
            self.multiplier or other.multiplier,
            self.numbered or other.numbered,
        )


@lru_cache(maxsize=4096)
def read_label(text: str, subject: str, remark: bool = False) -> Label:
    """``subject`` names the kind of table, whose own symbols count. Do not change the result."""
    summed = text if subject == "staircase" else re.sub("[Σ∑]", " sum ", text)  # In lower case it would be a stress.
    reader, position = _Reader(simplify(summed[:_LONGEST]), subject, remark), 0
    while position < len(reader.text):
        position = reader.step(position)
    label = reader.label
    if label.multiplier is None and label.tags & {"scale", "factor"}:
        scales = [number for number in label.numbers if "scale" in label.tags or _is_power_of_ten(number)]
        label.multiplier = next((number for number in scales if number not in (0, 1)), None)
    return label.joined(Label(["…"], unknown=["…"], unknown_unit=True)) if len(text) > _LONGEST else label


def unit_label(cell: str, subject: str) -> Label:
    """A cell that stands where a unit is expected, so that "m" is the metre."""
    return read_label(cell if re.search(r"[\[(]", cell) else f"[{cell}]", subject)


class _Reader:
    """Each method reads what begins at a position into ``label``, and returns where it ends."""

    def __init__(self, text: str, subject: str, remark: bool) -> None:
        self.text, self.subject, self.remark, self.label = text, subject, remark, Label()

    def step(self, start: int) -> int:
        """The longest of a number, a unit and a known word counts."""
        letter, label = self.text[start], self.label
        if letter == " ":
            return start + 1
        tags, word_end = word_at(self.text, start, self.subject)
        unit, number = self._unit_at(start), _NUMBER.match(self.text, start)
        if number and number.end() > max(word_end, unit[1] if unit else 0):
            return self._number(number)
        if unit and unit[1] == word_end == start + 1 and tags & label.quantities and not self.remark:
            # "Speed (n)" repeats itself. "Torque (t)" may do so too, or be in tonne-metres.
            return word_end if "speed" in tags else self._unknown_word(start, word_end)
        if unit and unit[0].dimension == "unclear":
            return self._unknown_word(start, unit[1])
        if unit and unit[1] >= word_end:
            follows = self.remark and re.match(r"[\])]?[ :=]*-?\d", self.text[unit[1] :])
            (label.figures if follows else label.units).append(unit[0])
            return unit[1]
        if word_end > start:
            label.words.append(self.text[start:word_end])
            label.tags |= tags
            label.numbered |= bool(tags & {"place", "order"} and re.search(r"\d| [a-f]$", label.words[-1]))
            return word_end
        if letter.isalpha() or letter in "\ufffd√?":
            return self._unknown(start)
        if letter not in _PUNCTUATION and not (letter == "/" and unit_at(self.text[start + 1 :].lstrip(), 0)):
            label.words.append(letter)
        return start + 1

    def _unit_at(self, start: int, after_number: bool = False) -> tuple[Unit, int] | None:
        if (unit := unit_at(self.text, start)) is None:
            return None
        spelt, before, after = self.text[start : unit[1]], self.text[:start], self.text[unit[1] :]
        if spelt.startswith("in ") and not _UNIT_NEXT.search(before):
            return None  # "Torque in lb ft" is not in inch-pounds.
        if spelt == "in":
            return unit if re.match(r"\.?([\])]|$)", after) and before else None
        if spelt == "kw" and self.subject in ("pressure", "history"):
            return None  # Kurbelwinkel.
        expected = after_number or _UNIT_NEXT.search(before) or before.rstrip().endswith("/")
        return unit if not _SHORT.fullmatch(spelt) or (expected and re.match(r"\.? ?([\])>},;]|$)", after)) else None

    def _number(self, match: re.Match[str]) -> int:
        """A number may multiply the unit after it, be a figure in that unit, or stand alone."""
        value, sign, before = _value(match), (match["sign"] or "").strip(), self.text[: match.start()]
        gap = re.findall(r"^ ?[x×*·]? ?", self.text[match.end() :])[0]
        unit = self._unit_at(match.end() + len(gap), after_number=True)
        # "× 10", "10³" and "thousands" are written as multipliers are; "130 × 150" and "1,000" are not.
        marked = bool(sign or not (match["digits"] or match["thousands"])) and not re.search(r"\d ?$", before)
        opening = bool(_UNIT_NEXT.search(before))
        measured = unit is not None and unit[0].dimension != "share"
        scales = (marked or opening) and (value == 1 or _is_power_of_ten(value)) and sign not in ("/", "÷")
        if unit and measured and scales:
            self.label.units.append(replace(unit[0], multiplier=value))
            return unit[1]
        # The 2 of "p2 bar" is no figure.
        numbers = measured and value in range(1, 100) and value != 10 and not (opening or before.endswith("at "))
        if unit and not marked and (self.remark or not numbers):
            self.label.figures.append(replace(unit[0], multiplier=value))
            self.label.words.append(self.text[match.start() : unit[1]])
            return unit[1]
        self._lone_number(match, marked or bool(re.match(r" ?[x×] ", gap) and not self.remark), opening)
        return match.end()

    def _lone_number(self, match: re.Match[str], marked: bool, opening: bool) -> None:
        """In a header it is a multiplier, the number of a place or a count of something; or else not understood."""
        value, whole = _value(match), match[0].isdecimal() and _value(match) > 0
        counts = whole and (match[0] == self.text or re.match(r" ?[^\W\d]", self.text[match.end() :]))
        if marked:
            multiplies = value not in (0, 1) and (_is_power_of_ten(value) or not self.remark)
        else:
            multiplies = _is_power_of_ten(value) and not counts and (opening or (value != 10 and not self.remark))
        if multiplies:
            self.label.multiplier = value
        elif self.remark or counts or match[0] == self.text or (whole and value < 100):
            self.label.numbers.append(value)
            self.label.numbered = True
        else:
            self.label = self.label.joined(Label([match[0]], unknown=[match[0]]))

    def _unknown(self, start: int) -> int:
        text, label, end = self.text, self.label, start + 1
        if not (latin := re.match("[a-z]+", text[start:])):
            while text[end : end + 1].isalpha() and not text[end].isascii() and not self._is_known(end):
                end += 1
            return self._unknown_word(start, end)
        word, before = latin[0], text[:start]
        if parts := _compound(word, self.subject):
            self.label = label.joined(parts)
            return start + len(word)
        if len(word) == 1 and re.search(r"\d{3}$", before) and not self.remark and word not in "kme":
            label.words.append(word)
            return end  # The end of a type's name, such as 6061B.
        if word in ("a", "b", "c") and "amplitude" in label.tags and before.endswith(" "):
            return end  # It tells one amplitude from another.
        if word in ("a", "g") and (self.remark or re.search(r"[\[(]$|bar $|pa $", before)):
            return end  # The article; or absolute and gauge.
        label.guessed |= tags_inside(word, self.subject) - label.tags
        label.tags |= label.guessed
        return self._unknown_word(start, start + len(word))

    def _is_known(self, start: int) -> bool:
        return word_at(self.text, start, self.subject)[1] > start or bool(unit_at(self.text, start))

    def _unknown_word(self, start: int, end: int) -> int:
        word, before = self.text[start:end], self.text[:start].rstrip()
        placed = bool(_UNIT_NEXT.search(self.text[:start]))
        if self.remark:
            placed = placed and not before.endswith("(")
        else:  # Neither "Stress (gauge 2)" nor "Torque (Aurora) [Nm]" has a unit in its first bracket.
            apart = self.label.units or re.match(r" \d+[\])]|[^\[(]*[\])].*[\[(]", self.text[end:])
            placed = (placed and not apart) or before.endswith("/")
        unit_like = bool(placed or _UNIT_LIKE.search(word))
        self.label = self.label.joined(Label([word], unknown=[word], unknown_unit=unit_like))
        return end


def _value(match: re.Match[str]) -> float:
    if match["thousands"]:
        return 1e3 ** match["thousands"].count("000")
    if match["word"]:
        return _NUMERALS[match["word"].removesuffix("s")]
    if match["sign"] and re.fullmatch("10[2-6]", match["digits"] or ""):
        return 10.0 ** int(match["digits"][2])  # "×10³" that has lost its superscript.
    if match["part"]:
        return 1 / float(match["part"][:30])
    return 10.0 ** int(match["power"]) if match["power"] else float(match["digits"].replace(",", "."))


def _is_power_of_ten(value: float) -> bool:
    return value > 0 and value != 1 and math.isclose(math.log10(value), round(math.log10(value)), abs_tol=1e-9)


@lru_cache(maxsize=4096)
def _compound(word: str, subject: str, first: bool = True) -> Label | None:
    """A word made wholly of known ones: it may open with a symbol, and close with a unit."""
    if not first and len(word) > 1 and not _SHORT.fullmatch(word) and (unit := unit_at(word, 0)):
        return Label(units=[unit[0]]) if unit[1] == len(word) else None
    for cut in range(len(word), 0, -1) if len(word) <= 40 else ():
        tags = tags_of(word[:cut], subject)
        if tags is None or (cut < 3 and not (first and tags & QUANTITIES) and word != "pp"):
            continue
        if cut == len(word):
            return Label([word], set(tags))
        for link in ("", "s", "en", "n") if cut > 3 else ("",):
            if word.startswith(link, cut) and (rest := _compound(word[cut + len(link) :], subject, False)):
                return Label([word[:cut]], set(tags)).joined(rest)
    return None
