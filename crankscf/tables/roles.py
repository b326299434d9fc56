"""What a column is wanted for, and whether the words of a header fit that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from crankscf.tables.labels import AXES, Label
from crankscf.tables.vocabulary import in_grammar

STATED_KIND = frozenset(("amplitude", "vibratory", "range", "span", "sum"))
"""Tags by which a header says that its column holds a vibration."""
_IN_ANY_HEADER = frozenset(("plain", "place", "values", "unit"))
_PREFIXES = frozenset(("k", "kilo", "mega", "milli", "da", "deca", "deka"))
_MEASURES = {
    "pressure": "a pressure or a stress",
    "share": "a percentage",
    "angle": "an angle",
    "other": "something else",
}


@dataclass(frozen=True)
class Role:
    quantity: str
    """Its tag in the lists of words."""
    title: str
    dimension: str
    units: tuple[str, ...]
    """For messages."""
    default: str | None
    """The unit, where the file states none."""
    column_key: str
    unit_key: str = ""
    kind_key: str = ""
    """Set where the column may hold an amplitude or a range."""
    kinds: frozenset[str] = frozenset()
    """The tags of the grammar's kinds that its header may hold."""
    never: Mapping[str, str] = field(default_factory=dict)
    """By tag or dimension, why such a column cannot serve even if the user names it."""
    only_named: frozenset[str] = frozenset()
    """Tags of columns that are passed over, unless the user names them."""
    doubtful: frozenset[str] = frozenset()
    """Tags of columns that are candidates, but are not taken unasked."""
    halved: frozenset[str] = frozenset()
    """Tags of a range, which is twice the amplitude."""
    unclear: frozenset[str] = frozenset()
    """Tags that leave open whether it is an amplitude or a range."""
    suspect: frozenset[str] = frozenset()
    """Tags in a remark that raise a doubt about a column whose header does not state its kind."""
    several: str = ""
    """What counts of several columns, where they may be taken together."""
    tolerant: bool = True
    """Whether a release read it under a header with unknown words, so that such a header must still be read."""
    scaled_by_remarks: bool = True
    """Whether "values × 10" may speak of this column."""
    known_by_unit: bool = False
    """Whether its unit is so rare among other columns that "High load [Nm]" is a rival, whatever its words name."""

    @property
    def is_axis(self) -> bool:
        return self.quantity in (*AXES, "time")


class Fit(IntEnum):
    TAKEN = 0
    DOUBTFUL = 1
    ONLY_NAMED = 2
    NEVER = 3


def outside_grammar(label: Label, role: Role, subject: str) -> list[str]:
    """The words and units that the grammar does not allow in this role's header. Without any, it is understood."""
    tags = _IN_ANY_HEADER | role.kinds | {role.quantity}
    foreign = [unit.symbol for unit in label.units if unit.dimension != role.dimension]
    words = (*label.words, *foreign)
    return [word for word in words if word in label.unknown or not in_grammar(word, subject, role.quantity, tags)]


def fit(label: Label, role: Role) -> tuple[Fit, str]:
    """How well a header suits a role, and if not fully, the rest of a sentence that says why."""
    tags, own_unit = kinds(label), bool(label.units_of(role.dimension))
    if reason := next((reason for tag, reason in role.never.items() if tag in tags), ""):
        return Fit.NEVER, reason
    if label.units and not own_unit:
        dimension = label.units[0].dimension
        wanted = f"is in {label.units[0].symbol}, so it holds {_MEASURES.get(dimension, f'a {dimension}')}"
        return Fit.NEVER, role.never.get(f"in {dimension}", f"{wanted}, not {role.title}")
    others, named = label.quantities - {role.quantity}, role.quantity in tags
    if not named and (others or ("counter" in tags and not label.numbered)):
        reason = f"{'names another quantity' if others else 'only counts the rows'}, and is not {role.title}"
        if not (own_unit and role.known_by_unit and others <= {"other"}):
            return Fit.ONLY_NAMED if own_unit else Fit.NEVER, reason
        if not tags & STATED_KIND:
            return Fit.DOUBTFUL, f"may be something other than {role.title}"
    if tags & role.only_named:
        return Fit.ONLY_NAMED, f"is not {role.title}"
    # The radius of "Stress at the fillet radius" is just another word outside the grammar.
    rivals = others - {"other"} if role.tolerant and not role.is_axis else others
    in_hertz = any(unit.symbol == "Hz" for unit in label.figures)
    if rivals or in_hertz or tags & {*role.doubtful, "scale", "rescaled", "factor", "partial", "motion", "phase"}:
        return Fit.DOUBTFUL, f"may be something other than {role.title}"
    if label.unknown and not _tolerates(label, role):
        return Fit.DOUBTFUL, f"has words that are not understood ({', '.join(label.unknown[:5])})"
    return Fit.TAKEN, ""


def _tolerates(label: Label, role: Role) -> bool:
    """Unknown words pass, for review, beside the quantity's name, kind or unit. Its numbers show a crank angle."""
    spelt = label.tags - label.guessed
    named = role.quantity in spelt or label.units_of(role.dimension) or (role.kind_key and "amplitude" in spelt)
    clear_unit = not label.unknown_unit and _PREFIXES.isdisjoint(label.unknown)
    return role.quantity == "angle" or bool(role.tolerant and named and clear_unit)


def claims(label: Label, role: Role) -> bool:
    """Whether a header speaks of the role's quantity, by a word or by a unit."""
    return role.quantity in label.tags or bool(label.units_of(role.dimension))


def kinds(label: Label) -> set[str]:
    """A label's tags, where words that modify each other have been joined."""
    tags = set(label.tags)
    if "inside" in tags:
        tags.discard("elsewhere")  # "Cylinder pressure, new injector" is no fuel pressure.
    if "sum" in tags:
        tags.discard("order")
    if tags & STATED_KIND - {"sum"}:
        # The largest amplitude is an amplitude, and the rule calls its own one "nominal".
        tags = {"averaged" if tag == "mean" else tag for tag in tags - {"steady", "output", "peak", "max"}}
    return tags
