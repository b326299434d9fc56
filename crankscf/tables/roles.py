"""What a column is wanted for, and whether the words of a header fit that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from crankscf.tables.labels import Label


@dataclass(frozen=True)
class Role:
    quantity: str
    """Its tag in vocabulary.toml."""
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
    is_axis: bool = False
    proved_by_data: bool = False
    """Whether the numbers themselves show that the column is the right one, so that unknown words do no harm."""
    checked_by_data: bool = False
    """Whether it has no kinds and its numbers are checked so closely, that beside its name and its unit unknown words
    need only a warning."""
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
    scaled_by_remarks: bool = True
    """Whether "values × 10" may speak of this column."""
    known_by_unit: bool = False
    """Whether its unit is so rare among other columns that "High load [Nm]" is a rival, whatever its words name."""


class Fit(IntEnum):
    SURE = 0
    DOUBTFUL = 1
    ONLY_NAMED = 2
    NEVER = 3


STATED_KIND = frozenset(("amplitude", "vibratory", "range", "span", "sum"))
"""Tags by which a header says that its column holds a vibration."""
_MEASURES = {
    "pressure": "a pressure or a stress",
    "share": "a percentage",
    "angle": "an angle",
    "other": "something else",
}


def fit(label: Label, role: Role) -> tuple[Fit, str]:
    """How well a header suits a role, and if not fully, the rest of a sentence that says why."""
    tags, own_unit = kinds(label), bool(label.units_of(role.dimension))
    for tag, reason in role.never.items():
        if tag in tags:
            return Fit.NEVER, reason
    if label.units and not own_unit:
        dimension = label.units[0].dimension
        wanted = f"is in {label.units[0].symbol}, so it holds {_MEASURES.get(dimension, f'a {dimension}')}"
        return Fit.NEVER, role.never.get(f"in {dimension}", f"{wanted}, not {role.title}")
    others = label.quantities - {role.quantity}
    if role.quantity not in tags and (others or ("counter" in tags and not label.numbered)):
        if own_unit and role.known_by_unit and others <= {"other"}:
            return Fit.DOUBTFUL, f"may be something other than {role.title}"
        if own_unit:
            return Fit.ONLY_NAMED, "names another quantity"
        return Fit.NEVER, f"{'names another quantity' if others else 'only counts the rows'}, and is not {role.title}"
    if tags & role.only_named:
        return Fit.ONLY_NAMED, f"is not {role.title}"
    if (
        others
        or tags & {*role.doubtful, "scale", "rescaled", "factor", "partial"}
        or any(unit.symbol == "Hz" for unit in label.figures)
    ):
        return Fit.DOUBTFUL, f"may be something other than {role.title}"
    if label.unknown and not (role.proved_by_data or _is_told(label, role)):
        return Fit.DOUBTFUL, f"has words that are not understood ({', '.join(label.unknown[:5])})"
    return Fit.SURE, ""


def _is_told(label: Label, role: Role) -> bool:
    """Whether quantity, unit and kind are so plain that the header's unknown words need only a warning."""
    named = role.quantity in label.tags and label.units_of(role.dimension)
    if not named or label.unknown_unit or not all(word.isalpha() for word in label.unknown):
        return False
    return role.checked_by_data or (bool(label.tags & {"amplitude", "vibratory"}) and label.unknown == label.asides)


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
        tags -= {"steady", "output", "peak", "max"}
        if "mean" in tags:
            tags ^= {"mean", "averaged"}
    return tags
