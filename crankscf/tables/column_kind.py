"""Whether a column holds an amplitude or a range, by its header, the file's remarks and the user's setting."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.tables.columns import Column, Columns, Finding
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import STATED_KIND, Role, kinds
from crankscf.tables.text import option

_KINDS = ("amplitude", "range")
_EITHER = ", if it is one of these; an amplitude is half of the range"
_LOOKALIKES = {"stress", "motion", "torque", "force"}
"""What else a vibration analysis or a test rig gives as an amplitude."""


def read_kind(columns: Columns, column: Column, role: Role, given: str | None) -> tuple[str, list[Finding]]:
    """The kind, and any question about it. A setting that contradicts a plain header is refused."""
    file, tags = columns.table.file, kinds(column.label)
    stated = "range" if tags & role.halved else "amplitude" if "amplitude" in tags else None
    # Only "amplitude p-p" says plainly which of its two words holds.
    both = tags & role.halved and "amplitude" in tags and ("range" not in tags or tags & {"single", "spread"})
    unclear = tags & role.unclear or both or ("double" in tags and "range" not in tags)
    kind, doubts = given or stated or "amplitude", [f"{column} may not be an amplitude"] * bool(unclear)
    if not stated and any("one_sided" in each for each in (tags, *(said.label.tags for said in columns.statements))):
        doubts.append(f"the test has a mean stress, so {column} may be the upper stress")
    findings: list[Finding] = [file.question(doubt, role.kind_key, _KINDS, _EITHER, column.number) for doubt in doubts]
    overruled: list[Finding] = []
    for said, certain, tag in _kinds_in_remarks(columns, column, role):
        if tag in role.never and certain:
            raise file.error(f"by {said.remark}, {column} {role.never[tag]}", column=column.number)
        if tag not in role.never and (stated == "range") != (tag == "amplitude"):
            continue  # It agrees with the header.
        if said.label.unknown and tags & {"amplitude", "vibratory", "range"}:
            findings.append(columns.disputed(column, said.remark, role.kind_key, kind))
        else:  # No remark halves a column unasked: it may only tell how the amplitudes were found.
            doubt = f"{said.remark} suggests that {column} {role.never.get(tag, 'is of another kind')}"
            findings.append(file.question(doubt, role.kind_key, _KINDS, _EITHER, column.number))
        if tag in role.never or (tag in role.halved and given == "amplitude"):
            overruled.append(columns.overruled(column, said.remark))
    if given and stated and given != stated and not findings:
        fault = f"whose header says that {column} is {'a range' if stated == 'range' else 'an amplitude'}"
        raise file.error(
            f"{option(file.key, role.kind_key, given)} contradicts the file, {fault}; correct one of them",
            role.kind_key,
            column=column.number,
            choices=[stated],
        )
    return kind, overruled if given else findings


def _kinds_in_remarks(columns: Columns, column: Column, role: Role) -> Iterator[tuple[Statement, bool, str]]:
    """The tags that bear on the kind. What the header itself settles, a remark on other things does not undo."""
    label, watched = column.label, {"rms", "order", "amplitude", "double", *role.halved}
    if not label.tags & STATED_KIND:
        watched |= role.suspect - {tag for other in columns.all for tag in other.label.tags}
    if not (role.quantity in label.tags or label.units):
        watched |= _LOOKALIKES & role.never.keys()
    for statement in columns.statements:
        said, tags = statement.label, kinds(statement.label) & watched
        prose = said.unknown and not said.tags & {role.quantity, "values"}
        if said.numbers or said.figures or "speed" in said.tags or prose:
            tags -= {"span", "delta", "double"}
        if said.numbers or any(unit.dimension not in ("speed", "share") for unit in said.figures):
            tags &= {"rms", "order", "range"}
        if role.quantity in said.tags:
            tags -= _LOOKALIKES
        elif said.quantities or said.figures or said.unknown or "steady" in tags:
            tags -= role.suspect  # "Rated speed" says nothing of the torque.
        if "sum" in label.tags or ("resonance" in said.tags and said.figures):
            tags.discard("order")
        if tags & role.halved:
            tags.discard("amplitude")
        others = said.quantities - {role.quantity, "speed", *tags, *(["other"] * ("motion" in tags))}
        if not statement.is_figure and (not others or said.tags & {role.quantity, "values"}):
            certain = statement.is_certain and not others
            for tag in sorted(tags):
                yield statement, certain and (tag not in role.suspect or role.quantity in said.tags), tag
