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
_WORDS = {"thousandth": 1e-3, "hundredth": 1e-2, "tenth": 0.1, "thousand": 1e3, "hundred": 1e2, "million": 1e6}
_WORDS |= {"ten": 10.0, "tausend": 1e3, "千": 1e3, "百万": 1e6, "万": 1e4, "百": 1e2}
_SHORT = re.compile(r"[a-zμ]|t ?m|ins?|at|ps|mp|hs|hr|kw")
"""Units that are also symbols or words. They count only where a unit is expected."""
_UNIT_NEXT = re.compile(r"(?:[\[(<{]|^1 ?[a-z]* ?=|(?<![a-z])(?:in|units?|units? of|einheit|単位)[ :=は]) *$")
_UNIT_LIKE = re.compile(
    r"^k?lb|kg|^ton|^kip|newton|pound|pond|pascal|(?<!para)(?<!dia)met(er|re)|^.{0,3}(nm|ft|pa|bar)s?$"
)
_ASIDE_AFTER = re.compile(r"(?<![a-z])(?:with|without|during|mit|ohne) (?:[a-z]+ ){0,2}$")
_ASIDE_BEFORE = re.compile(r" ?(?:(?:conditions?|operation|throw|cylinder|kroepfung|betrieb)(?![a-z])|スロー|運転)")


@dataclass
class Label:
    tags: set[str] = field(default_factory=set)
    """Those of vocabulary.toml."""
    units: list[Unit] = field(default_factory=list)
    figures: list[Unit] = field(default_factory=list)
    """The units of single figures, such as "1800 rpm". In a header, each has its figure as its multiplier."""
    amounts: list[Unit] = field(default_factory=list)
    """In a remark, the units of ``figures`` that follow their figure, each with that as its multiplier."""
    numbers: list[float] = field(default_factory=list)
    """Those that stand by themselves."""
    multiplier: float | None = None
    """One that stands apart from a unit. Under "torque × 10" the cells may be ten times too large, or too small."""
    unknown: list[str] = field(default_factory=list)
    unknown_unit: bool = False
    """Whether an unknown word stands where a unit would, or looks like one."""
    numbered: bool = False
    """Whether it names one of several, as "Cyl 2" does."""
    asides: list[str] = field(default_factory=list)
    """Those unknown words that tell a circumstance, as in "with flexible coupling" and "loaded condition"."""

    @property
    def quantities(self) -> set[str]:
        return self.tags & QUANTITIES

    def units_of(self, dimension: str) -> list[Unit]:
        return [unit for unit in self.units if unit.dimension == dimension]

    def joined(self, other: Label) -> Label:
        return Label(
            self.tags | other.tags,
            self.units + other.units,
            self.figures + other.figures,
            self.amounts + other.amounts,
            self.numbers + other.numbers,
            self.multiplier or other.multiplier,
            self.unknown + other.unknown,
            self.unknown_unit or other.unknown_unit,
            self.numbered or other.numbered,
            self.asides + other.asides,
        )


@lru_cache(maxsize=4096)
def read_label(text: str, table: str, remark: bool = False) -> Label:
    """``table`` is the section of vocabulary.toml that holds this kind of table's symbols. Do not change the result."""
    summed = text if table == "staircase" else re.sub("[Σ∑]", " sum ", text)  # In lower case it would be a stress.
    reader = _Reader(simplify(summed[:_LONGEST]), table, remark)
    position = 0
    while position < len(reader.text):
        position = reader.step(position)
    label = reader.label
    if label.multiplier is None and label.tags & {"scale", "factor"}:
        scales = [number for number in label.numbers if "scale" in label.tags or _is_power_of_ten(number)]
        label.multiplier = next((number for number in scales if number not in (0, 1)), None)
    if len(text) > _LONGEST:
        label.unknown.append("…")
    return label


class _Reader:
    """Each method reads what begins at a position into ``label``, and returns where it ends."""

    def __init__(self, text: str, table: str, remark: bool) -> None:
        self.text, self.table, self.remark, self.label = text, table, remark, Label()

    def step(self, start: int) -> int:
        letter = self.text[start]
        if letter == " ":
            return start + 1
        tags, word_end = word_at(self.text, start, self.table)
        unit = self._unit_at(start)
        number = _NUMBER.match(self.text, start)
        if number and number.end() > max(word_end, unit[1] if unit else 0):
            return self._number(number)
        if unit and unit[1] == word_end and tags & self.label.quantities and not self.remark and word_end == start + 1:
            # "Speed (n)" repeats itself. "Torque (t)" may do so too, or be in tonne-metres.
            return word_end if "speed" in tags else self._unknown_word(start, word_end)
        if unit and unit[0].dimension == "unclear":
            return self._unknown_word(start, unit[1])
        if unit and unit[1] >= word_end:
            follows = self.remark and re.match(r"[\])]?[ :=]*-?\d", self.text[unit[1] :])
            (self.label.figures if follows else self.label.units).append(unit[0])
            return unit[1]
        if word_end > start:
            self.label.tags |= tags
            self.label.numbered |= bool(
                tags & {"place", "order"} and re.search(r"\d| [a-f]$", self.text[start:word_end])
            )
            return word_end
        return self._unknown(start) if letter.isalpha() or letter in "\ufffd√?" else start + 1

    def _unit_at(self, start: int, after_number: bool = False) -> tuple[Unit, int] | None:
        found = unit_at(self.text, start)
        if found is None:
            return None
        spelt, before, after = self.text[start : found[1]], self.text[:start], self.text[found[1] :]
        if spelt.startswith("in ") and not _UNIT_NEXT.search(before):
            return None  # "Torque in lb ft" is not in inch-pounds.
        if spelt == "in":
            return found if re.match(r"\.?([\])]|$)", after) and before else None
        if spelt == "kw" and self.table in ("pressure", "history"):
            return None  # Kurbelwinkel.
        expected = after_number or _UNIT_NEXT.search(before) or before.rstrip().endswith("/")
        if _SHORT.fullmatch(spelt) and not (expected and re.match(r"\.? ?([\])>},;]|$)", after)):
            return None
        return found

    def _number(self, found: re.Match[str]) -> int:
        """A number may multiply the unit after it, be a figure in that unit, or stand alone."""
        value, sign, before = _value(found), (found["sign"] or "").strip(), self.text[: found.start()]
        gap = re.findall(r"^ ?[x×*·]? ?", self.text[found.end() :])[0]
        unit = self._unit_at(found.end() + len(gap), after_number=True)
        # "× 10", "10³" and "thousands" are written as multipliers are; "130 × 150" and "1,000" are not.
        marked = bool(sign or not (found["digits"] or found["thousands"])) and not re.search(r"\d ?$", before)
        opening = bool(_UNIT_NEXT.search(before))
        if unit and unit[0].dimension != "share":
            if (marked or opening) and (value == 1 or _is_power_of_ten(value)) and sign not in ("/", "÷"):
                self.label.units.append(replace(unit[0], multiplier=value))
                return unit[1]
            if (
                not self.remark
                and not marked
                and value in range(1, 100)
                and value != 10
                and not opening
                and not before.endswith("at ")
            ):
                unit = None  # As in "p2 bar".
        if unit and not marked:
            self.label.figures.append(unit[0] if self.remark else replace(unit[0], multiplier=value))
            self.label.amounts += [replace(unit[0], multiplier=value)] * (self.remark and value > 0)
            return unit[1]
        self._lone_number(found, marked or bool(re.match(r" ?[x×] ", gap) and not self.remark), opening)
        return found.end()

    def _lone_number(self, found: re.Match[str], marked: bool, opening: bool) -> None:
        """In a header it is a multiplier, the number of a place or a count of something; or else not understood."""
        value, label = _value(found), self.label
        whole = found[0].isdecimal() and value > 0
        counts = whole and (found[0] == self.text or re.match(r" ?[^\W\d]", self.text[found.end() :]))
        if marked:
            multiplies = value not in (0, 1) and (_is_power_of_ten(value) or not self.remark)
        else:
            multiplies = _is_power_of_ten(value) and not counts and (opening or (value != 10 and not self.remark))
        if multiplies:
            label.multiplier = value
        elif self.remark or counts or found[0] == self.text or (whole and value < 100):
            label.numbers.append(value)
            label.numbered = True
        else:
            label.unknown.append(found[0])

    def _unknown(self, start: int) -> int:
        text, label = self.text, self.label
        if latin := re.match("[a-z]+", text[start:]):
            word, end = latin[0], start + latin.end()
            if parts := _compound(word, self.table):
                self.label = label.joined(parts)
                return end
            if len(word) == 1 and re.search(r"\d{3}$", text[:start]) and not self.remark and word not in "kme":
                return end  # The end of a type's name, such as 6061B.
            if word in "abc" and len(word) == 1 and self.label.tags & {"amplitude"} and text[start - 1] == " ":
                return end  # It tells one amplitude from another.
            if word in ("a", "g") and (self.remark or re.search(r"[\[(]$|bar $|pa $", text[:start])):
                return end  # The article; or absolute and gauge.
            label.tags |= tags_inside(word, self.table)
        else:
            end = start + 1
            while end < len(text) and text[end].isalpha() and not text[end].isascii():
                if word_at(text, end, self.table)[1] > end or unit_at(text, end):
                    break
                end += 1
        return self._unknown_word(start, end)

    def _unknown_word(self, start: int, end: int) -> int:
        text, label, word = self.text, self.label, self.text[start:end]
        label.unknown.append(word)
        if _ASIDE_AFTER.search(text[:start]) or _ASIDE_BEFORE.match(text, end):
            label.asides.append(word)
        before = text[:start].rstrip()
        placed = bool(_UNIT_NEXT.search(text[:start]))
        placed = placed and not before.endswith("(") if self.remark else placed or before.endswith("/")
        label.unknown_unit |= bool(placed or _UNIT_LIKE.search(word))
        return end


def _value(found: re.Match[str]) -> float:
    if found["thousands"]:
        return 1e3 ** found["thousands"].count("000")
    if found["word"]:
        return _WORDS[found["word"].removesuffix("s")]
    if found["sign"] and re.fullmatch("10[2-6]", found["digits"] or ""):
        return 10.0 ** int(found["digits"][2])  # "×10³" that has lost its superscript.
    if found["part"]:
        return 1 / float(found["part"][:30])
    return 10.0 ** int(found["power"]) if found["power"] else float(found["digits"].replace(",", "."))


def _is_power_of_ten(value: float) -> bool:
    return value > 0 and value != 1 and math.isclose(math.log10(value), round(math.log10(value)), abs_tol=1e-9)


@lru_cache(maxsize=4096)
def _compound(word: str, table: str, first: bool = True) -> Label | None:
    """A word made wholly of known ones: it may open with a symbol, and close with a unit."""
    if len(word) > 40:
        return None
    if not first and len(word) > 1 and not _SHORT.fullmatch(word) and (unit := unit_at(word, 0)):
        return Label(units=[unit[0]]) if unit[1] == len(word) else None
    for cut in range(len(word), 0, -1):
        tags = tags_of(word[:cut], table)
        if tags is None or (cut < 3 and not (first and tags & QUANTITIES) and word != "pp"):
            continue
        if cut == len(word):
            return Label(set(tags))
        for link in ("", "s", "en", "n") if cut > 3 else ("",):
            if word.startswith(link, cut) and (rest := _compound(word[cut + len(link) :], table, False)):
                return Label(set(tags)).joined(rest)
    return None
