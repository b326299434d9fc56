"""Whether a column holds an amplitude or a range, by its header, the file's remarks and the user's setting."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.errors import InputError
from crankscf.tables.meaning import Context, Meaning, Question
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import STATED_KIND, kinds
from crankscf.tables.text import option

_LOOKALIKES = {"stress", "motion", "torque", "force"}
"""What else a vibration analysis or a test rig gives as an amplitude."""


def settle_kind(context: Context, found: Meaning, given: str | None) -> None:
    role, tags = found.role, kinds(found.column.label)
    either = f'{option(context.key, role.kind_key, "amplitude")} if it is half of the range, or "range" if the whole'
    # Only "amplitude p-p" says plainly which of its two words holds.
    both = tags & role.halved and "amplitude" in tags and ("range" not in tags or tags & {"single", "spread"})
    unclear = tags & role.unclear or both or ("double" in tags and "range" not in tags)
    stated = "range" if tags & role.halved else "amplitude" if "amplitude" in tags else None
    doubts = [Question(f"{found.column} may not be an amplitude", either)] if unclear else []
    said = (statement.label.tags for statement in context.statements)
    if not stated and any("one_sided" in other for other in (tags, *said)):
        doubts.append(Question(f"the test has a mean stress, so {found.column} may be the upper stress", either))
    for statement, sure, tag in _kinds_in_remarks(context, found):
        if tag in role.never and sure:
            raise InputError(f"by {statement} of {context.source}, {found.column} {role.never[tag]}")
        if tag in role.never:
            answer = f"{option(context.key, role.kind_key, 'amplitude')}, but only if it does hold {role.title}"
            doubts.append(Question(f"{statement} suggests that {found.column} {role.never[tag]}", answer))
            found.overruled.append(str(statement))
        elif (stated == "range") == (tag == "amplitude"):
            # No remark halves a column unasked: it may only tell how the amplitudes were found.
            doubts.append(Question(f"{statement} leaves open whether {found.column} is an amplitude", either))
            found.overruled += [str(statement)] * (tag in role.halved and given == "amplitude")
    if given and stated and given != stated and not doubts:
        raise InputError(
            f"{option(context.key, role.kind_key, given)} contradicts {context.source}, whose header says that "
            f"{found.column} is {'a range' if stated == 'range' else 'an amplitude'}; correct one of them"
        )
    found.kind = given or stated or "amplitude"
    found.questions += [] if given else doubts[:1]


def _kinds_in_remarks(context: Context, found: Meaning) -> Iterator[tuple[Statement, bool, str]]:
    """The tags that bear on the kind. What the header itself settles, a remark on other things does not undo."""
    role, label = found.role, found.column.label
    watched = {"rms", "order", "amplitude", "double", *role.halved}
    if not label.tags & STATED_KIND:
        watched |= role.suspect - {tag for other in context.columns for tag in other.label.tags}
    if not (role.quantity in label.tags or label.units):
        watched |= _LOOKALIKES & role.never.keys()
    for statement in context.statements:
        said, tags = statement.label, kinds(statement.label) & watched
        if (
            said.numbers
            or said.figures
            or "speed" in said.tags
            or (said.unknown and not said.tags & {role.quantity, "values"})
        ):
            tags -= {"span", "delta", "double"}
        if said.numbers or any(unit.dimension not in ("speed", "share") for unit in said.figures):
            tags &= {"rms", "order", "range"}
        if role.quantity not in said.tags and (said.quantities or said.figures or said.unknown or "steady" in tags):
            tags -= role.suspect  # "Rated speed" says nothing of the torque.
        if "sum" in label.tags or ("resonance" in said.tags and said.figures):
            tags.discard("order")
        if tags & role.halved:
            tags.discard("amplitude")
        if role.quantity in said.tags:
            tags -= _LOOKALIKES
        others = said.quantities - {role.quantity, "speed", *tags, *(["other"] * ("motion" in tags))}
        if statement.is_figure or (others and role.quantity not in said.tags and not said.tags & {"values"}):
            continue
        for tag in sorted(tags):
            certain = tag not in role.suspect or role.quantity in said.tags
            yield statement, statement.plain and certain and not others, tag
