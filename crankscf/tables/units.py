"""The units that tables come in, however they are spelt, as multiples of the case file's own.

Pint would add 0.4 s to every start, and it reads "Nm" as a count of yarn and cannot read "kgf-m" or "KNM".
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from crankscf.tables.text import WORD_END, simplify

HARDNESS_RANGE = (100.0, 1500.0)
"""HV; a reading on the Rockwell scale falls outside."""
_KGF, _LBF, _INCH = 9.80665, 4.4482216152605, 25.4

# Each table maps a unit's name to its size and its spellings.
_FORCES = {
    "N": (1.0, "newtons?|n|ニュートン"),
    "mN": (1e-3, "milli-?newtons?"),
    "daN": (10.0, "de[ck]anewtons?|dan"),
    "kN": (1e3, "kilo-?newtons?|kn|キロニュートン"),
    "MN": (1e6, "meganewtons?|mn"),
    "kgf": (_KGF, "kilogram(?:me)?s?(?:[ -]force)?|キログラム重?|kilopond|kg[ ·.-]?f|kgs?|kp"),
    "tf": (1e3 * _KGF, "tonnes?(?:[ -]force)?|tonf?|tf|mp|t"),
    "lbf": (_LBF, "pounds?(?:[ -]force)?|lbs?[ ·.-]?f(?!t|eet|oot)|lbs?"),
    "kip": (1e3 * _LBF, "kips?|klbf?"),
    "ozf": (_LBF / 16, "ounces?|ozf?"),
}
_LENGTHS = {
    "mm": (1.0, "millimet(?:er|re)[sn]?|mm|ミリ(?:メートル)?"),
    "µm": (1e-3, "mi[ck]romet(?:er|re)[sn]?|microns?|[μu]m|μ|ミクロン"),
    "cm": (10.0, "[cz]entimet(?:er|re)[sn]?|cm"),
    "mil": (_INCH / 1e3, "mils?|thou"),
    "m": (1e3, "met(?:er|re)[sn]?|m|メートル"),
    "in": (_INCH, "inch(?:es)?|ins?|zoll|インチ"),
    "ft": (12 * _INCH, "f(?:oo|ee)?t"),
}
_NAMED = {
    "pressure": {
        "Pa": (1e-6, "pascals?|pa"),
        "hPa": (1e-4, "hpa"),
        "kPa": (1e-3, "kilopascals?|kpa[ag]?"),
        "MPa": (1.0, "megapascals?|mpa[ag]?"),
        "GPa": (1e3, "gpa"),
        "mbar": (1e-4, "millibars?|mbar[ag]?"),
        "bar": (0.1, "bar(?:[ags]|ue)?|バール"),
        "psi": (_LBF / _INCH**2, "psi[ag]?"),
        "ksi": (1e3 * _LBF / _INCH**2, "ksi|kpsi"),
        "atm": (0.101325, "atm"),
        "kgf/cm2": (_KGF / 100, "atue|ata|at"),
    },
    "speed": {
        "rpm": (1.0, r"r\.?p\.?m|upm|(?:/ ?)?min\^?\(?-1\)?|(?:1|r|u|tr|revs?|回転?)? ?/ ?(?:min|分)"
                     r"|revolutions per minute"),
        "rad/s": (30 / math.pi, "rad/s(?:ec)?"),
        "Hz": (60.0, r"hz|rps|(?:1|r|u|revs?)/s(?:ec)?|s\^?-1"),
    },
    "angle": {
        "degrees": (1.0, "(?:°|deg(?:rees?)?|grad)(?:[ .]?(?:ca|kw|crank))?|cad|度"),
        "rad": (180 / math.pi, "rad(?:ians?)?"),
        "mrad": (0.18 / math.pi, "mrad"),
    },
    "length": _LENGTHS,
    "force": _FORCES,
    "mass": {"kg": (1.0, "kg"), "g": (1e-3, "g"), "t": (1e3, "t"), "lb": (0.45359237, "lbs?")},
    "hardness": {"HV": (1.0, r"(?:m?hv|hmv|vhn|dph)(?: ?\d+(?:[.,]\d+)?(?:/\d+| ?k?gf?)?)?|vickers|ビッカース")},
    "other hardness": {
        "": (1.0, r"hr(?:[abc]|\d\d[nt])?|hb[sw]?|hk|hs|hld?|rockwell|brinell|knoop|shore"),
        "HR": (1.0, "ロックウェル"),
        "HB": (1.0, "ブリネル"),
    },
    "share": {"%": (1.0, "%|per ?cent|prozent")},
    "other": {
        "": (1.0, r"°[cf]|deg ?[cf]|k|[mμu]?s|sec|h|[km]?w|b?hp|ps|k?j|m?v|cc|l|m?m/s|[cdm]?m\^?[23]"
                  r"|k?g/(?![cm]m\^?2)\w+"),
    },
}  # fmt: skip
_TIMES = r"(?: ?[·⋅・•∙.*×-] ?|\. | )?"
_DERIVED = re.compile(
    r"\^?[23](?!\d)|[ ·.]?s/rad"
    rf"|/(?:rad|deg|grad|°|ca|kw|m?s|[cm]?m|kg|h|k|bar|mpa|[cz]yl(?:inder)?){WORD_END}(?:ca|kw)?"
)
"""What makes a stiffness, an inertia or a rate of the unit before it."""


@dataclass(frozen=True)
class Unit:
    dimension: str
    symbol: str
    base: float
    """The size of ``symbol`` in N·m, MPa, rpm, degrees, mm, N or kg."""
    multiplier: float | None = None
    """The 10 of "10 N·m"."""

    @property
    def size(self) -> float:
        return self.base * (self.multiplier or 1.0)

    @property
    def name(self) -> str:
        return self.symbol if self.multiplier is None else f"{self.multiplier:.12g} {self.symbol}"

    def equals(self, other: Unit) -> bool:
        return self.dimension == other.dimension and math.isclose(self.size, other.size, rel_tol=1e-5)


def unit_at(text: str, start: int, dimension: str | None = None) -> tuple[Unit, int] | None:
    """The longest unit that begins here in a simplified text, and its end. Of two alike, that of ``dimension``."""
    found = max(_units_at(text, start), key=lambda pair: (pair[1], pair[0].dimension == dimension), default=None)
    if found and found[0].dimension != "hardness" and (derived := _DERIVED.match(text, found[1])):
        return Unit("other", text[start : derived.end()], 1.0), derived.end()
    return found


def parse_unit(text: str, dimension: str | None = None) -> Unit | None:
    """The unit that a whole text spells, perhaps after a multiplier: "kgf-m", "ft lbs", "1000 N·m"."""
    text, multiplier = simplify(text), None
    if found := re.match(r"(\d+(?:\.\d+)?(?:e[-+]?\d{1,2})?)(?![\d./]) ?[x×*]? ?", text):
        text, multiplier = text[found.end() :], float(found[1])
    unit = unit_at(text, 0, dimension)
    if unit is None or text[unit[1] :].strip(".") or not (multiplier is None or 1e-12 < multiplier < 1e12):
        return None
    return replace(unit[0], multiplier=multiplier) if dimension in (None, unit[0].dimension) else None


def known_unit(name: str) -> Unit:
    """A unit by the name that ``unit_named`` gave it."""
    unit = parse_unit(name)
    assert unit is not None, name
    return unit


# The units that a message lists. More are understood.
PRESSURE = ("Pa", "kPa", "MPa", "bar", "psi", "kgf/cm2")
STRESS = ("MPa", "kgf/mm2", "ksi", "psi")
TORQUE = ("N·m", "daN·m", "kN·m", "MN·m", "N·mm", "kgf·m", "tf·m", "lbf·ft", "lbf·in")
SPEED = ("rpm", "rad/s", "Hz")
ANGLE = ("degrees", "rad")
LENGTH = ("mm", "µm", "cm", "m", "in")


def unit_named(text: str, units: Iterable[str]) -> str | None:
    """The usual name of the unit that ``text`` spells, if it measures the same as ``units``."""
    unit = parse_unit(text, known_unit(next(iter(units))).dimension)
    return unit.name if unit else None


def _units_at(text: str, start: int) -> Iterator[tuple[Unit, int]]:
    for dimension, units in _NAMED.items():
        if found := _pattern(f"{{{dimension}}}").match(text, start):
            symbol, size = _entry(units, found[dimension.replace(" ", "_")])
            yield Unit(dimension, symbol or found[0], size), found.end()
    for form in ("{force}" + _TIMES + "{length}", "{length}" + _TIMES + "{force}"):
        if found := _pattern(form).match(text, start):
            (force, newtons), (length, mm) = _entry(_FORCES, found["force"]), _entry(_LENGTHS, found["length"])
            # The length comes first only in ft·lb, in·lb and mkp. A ton beside a foot may be long or short.
            usual = form.startswith("{force}") or force in ("lbf", "kip", "ozf") or found[0] in ("mkp", "mkg", "mkgf")
            if usual and (force in ("lbf", "kip", "ozf")) == (length in ("ft", "in")) and length not in ("µm", "mil"):
                yield Unit("torque", f"{force}·{length}", newtons * mm / 1e3), found.end()
            elif form.startswith("{force}") and len(found[0]) > 4:
                yield Unit("unclear", found[0], 1.0), found.end()
    for form in (r"{force} ?/ ?{length}\^?2", r"{force}(?: ?/ ?| per )sq(?:uare)?\.? ?{length}"):
        if found := _pattern(form).match(text, start):
            (force, newtons), (length, mm) = _entry(_FORCES, found["force"]), _entry(_LENGTHS, found["length"])
            same = {"N/mm2": "MPa", "MN/m2": "MPa", "N/m2": "Pa", "kN/m2": "kPa", "lbf/in2": "psi"}
            if force != "tf" or length not in ("ft", "in"):
                symbol = f"{force}/{length}2"
                yield Unit("pressure", same.get(symbol, symbol), newtons / mm**2), found.end()


@cache
def _pattern(form: str) -> re.Pattern[str]:
    """A form's {dimension} stands for any spelling of any of its units."""
    for dimension, units in _NAMED.items():
        spellings = "|".join(spelling for _, spelling in units.values())
        form = form.replace(f"{{{dimension}}}", f"(?P<{dimension.replace(' ', '_')}>{spellings})")
    return re.compile(form + WORD_END)


def _entry(units: Mapping[str, tuple[float, str]], spelt: str) -> tuple[str, float]:
    return next((name, size) for name, (size, spelling) in units.items() if re.fullmatch(spelling, spelt))
