"""The one way in which columns are chosen, for every kind of table.

A column is taken unasked only if it is the sole candidate, and all that the file says of it is understood. Otherwise
the user is asked, once, for every setting that is missing. What the file says still holds for a column that is named.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.tables.column_kind import settle_kind
from crankscf.tables.column_unit import settle_unit
from crankscf.tables.echo import ColumnEcho, TableEcho
from crankscf.tables.headers import unit_label
from crankscf.tables.labels import AXES, Label, read_label
from crankscf.tables.meaning import Column, Context, Meaning, Question
from crankscf.tables.remarks import Remark, is_foreign, statements
from crankscf.tables.roles import STATED_KIND, Fit, Role, claims, fit
from crankscf.tables.table import Table
from crankscf.tables.text import fold, is_number, looks_garbled, option, to_number
from crankscf.tables.units import known_unit

Name = str | int | tuple[str | int, ...] | None
"""Columns as the user names them: one, several, or "all"."""


@dataclass(frozen=True)
class Wish:
    """The user's settings for one role."""

    name: Name = None
    unit: str | None = None
    kind: str | None = None


class Columns:
    """A table's columns of numbers, each with what its header says."""

    def __init__(self, table: Table) -> None:
        self.table, early = table, table.filled()
        self._texts = self._cells([number for number in range(table.width) if number not in early])
        late = [number for number in self._texts if table.headers[number] and self._is_late(number)]
        self.filled = sorted([*early, *late])
        self.all: list[Column] = []
        for number in range(table.width):
            self.all.append(self._column(number))
        said = statements([*table.remarks, *self._text_cells()], table.kind)
        self.context = Context(table.source, table.key, said, self.all)
        self._notes: list[Note] = []

    def candidates(self, role: Role, taken: Collection[int] = ()) -> list[Column]:
        """The columns of numbers that are not understood to be something else."""
        free = (self.all[number] for number in self.filled if number not in taken)
        return [column for column in free if fit(column.label, role)[0] <= Fit.DOUBTFUL]

    def named(self, name: Name, role: Role) -> list[int]:
        """The columns that a name stands for; none for "all", unless that is a header."""
        if name is None or (
            isinstance(name, str) and fold(name) == "all" and "all" not in map(fold, self.table.headers)
        ):
            return []
        return [self.table.column(entry, role.column_key) for entry in (name if isinstance(name, tuple) else (name,))]

    def axis(self, role: Role, wish: Wish, values: Role, value_name: Name) -> Meaning:
        """The column that the values are given against: the one that says so, or else the first."""
        taken = self.named(value_name, values) if wish.name is None else []
        free = self.candidates(role, taken)
        found = [column for column in free if role.quantity in column.label.tags]
        found = found or [column for column in free if claims(column.label, role)]
        return self.choose(role, wish, found or [column for column in free if not claims(column.label, values)][:1])[0]

    def choose(
        self,
        role: Role,
        wish: Wish,
        candidates: Sequence[Column],
        taken: Collection[int] = (),
        *,
        doubt: str = "",
        together: Callable[[Sequence[Column]], str] | None = None,
    ) -> list[Meaning]:
        """The columns that the user names, or the sole candidate.

        ``doubt`` is a reason to ask even so. ``together`` advises how to take several, where the role allows that.
        """
        numbers = self.named(wish.name, role)
        if wish.name is None:
            doubt = doubt or (fit(candidates[0].label, role)[1] if len(candidates) == 1 else "")
            if len(candidates) != 1 or doubt:
                self._refuse_damaged_header()
                raise self._which(role, wish, candidates, taken, doubt, together)
        chosen = [self.all[number] for number in numbers] or list(candidates)
        if not chosen:
            raise self._which(role, wish, candidates, taken, "", None)
        if len({*numbers, *taken}) < len(numbers) + len(taken):
            raise InputError(
                f"{option(self.table.key, role.column_key)} names a column of {self.table.source} that is in use "
                f"already; it has {self.table.describe()}"
            )
        found = [replace(self._meaning(column, role, wish), unasked=wish.name is None) for column in chosen]
        self.ask([question for meaning in found for question in meaning.questions][:2])
        self.check_one_unit(found)
        return found

    def meaning(self, column: Column, role: Role, unit: str | None, kind: str | None) -> Meaning:
        """With the user's ``unit`` and ``kind``. Raises InputError where no setting could make the column serve."""
        found = Meaning(column, role, known_unit(role.default or role.units[0]))
        if role.kind_key:
            settle_kind(self.context, found, kind)
        settle_unit(self.context, found, unit)
        return found

    def ask(self, questions: Sequence[Question]) -> None:
        if questions:
            self._refuse_damaged_header()
            doubts, answers = (
                "; ".join(dict.fromkeys(q.doubt for q in questions)),
                dict.fromkeys(q.answer for q in questions),
            )
            raise InputError(f"{self.table.source}: {doubts}. Give {'; and '.join(answers)}")

    def check_one_unit(self, found: Sequence[Meaning]) -> None:
        for other in found[1:]:
            if not other.unit.equals(found[0].unit):
                raise InputError(
                    f"{self.table.source} has {found[0].column} in {found[0].unit.name}, but {other.column} in "
                    f"{other.unit.name}; give both in one unit"
                )

    def echo(self, found: Sequence[Meaning], lines: Sequence[float], notes: Sequence[Note] = ()) -> TableEcho:
        """What was read, with the rows on these lines."""
        name, doubts = self.table.file.path.name, []
        for meaning in found:
            column = meaning.column
            where: dict[str, float | int | str] = {"file": name, "column": column.number + 1}
            doubts += [Note.remark("table_overruled", **where, text=text) for text in meaning.overruled]
            if looks_garbled(column.header):
                doubts.append(Note.remark("name_garbled", text=column.header))
            if meaning.unasked and column.label.unknown and not meaning.role.proved_by_data:
                doubts.append(Note.remark("table_words_unread", **where, text=", ".join(column.label.unknown[:5])))
            elif meaning.unit_source == "default" and not meaning.role.proved_by_data:
                doubts += self._on_default_unit(meaning, where | {"unit": meaning.unit.name})
        columns = tuple(
            ColumnEcho(m.role.quantity, m.column.number + 1, m.column.header, m.unit.name, m.unit_source, m.kind)
            for m in found
        )
        span = (len(lines), int(lines[0]), int(lines[-1]))
        return TableEcho(self.table.key, name, self.table.file.sheet, columns, *span, notes=(*doubts, *notes))

    def _on_default_unit(self, meaning: Meaning, where: dict[str, float | int | str]) -> Iterator[Note]:
        """Words that are not understood may be those that give the unit. A "load" may be the test rig's."""
        label, role = meaning.column.label, meaning.role
        unread = (said for said in self.context.statements if is_foreign(said))
        if label.unknown or "loosely" in label.tags:
            yield Note.remark("table_unit_assumed", **where, header=meaning.column.header)
        elif role.unit_key and role.scaled_by_remarks and (said := next(unread, None)):
            yield Note.remark("table_remark_unread", **where, text=said.remark.text.strip()[:80])

    def _refuse_damaged_header(self) -> None:
        """Before a question about the header: it may be a damaged first row."""
        if self.filled:
            self.table.refuse_strays(*self.filled[:2])

    def _meaning(self, column: Column, role: Role, wish: Wish) -> Meaning:
        rank, reason = fit(column.label, role)
        if rank == Fit.NEVER:
            raise InputError(f"{self.table.source}: {column} {reason}")
        return self.meaning(column, role, wish.unit, wish.kind)

    def _which(
        self,
        role: Role,
        wish: Wish,
        candidates: Sequence[Column],
        taken: Collection[int],
        doubt: str,
        together: Callable[[Sequence[Column]], str] | None,
    ) -> InputError:
        """The question for a column, with any further setting that the answer would need."""
        table, key = self.table, option(self.table.key, role.column_key)
        if len(self.filled) < 2 and role.is_axis:
            return InputError(
                f"{table.source} needs two columns of numbers, and has {table.describe()}; {self._text()}"
            )
        if not candidates:
            rest = [(self.all[n], *fit(self.all[n].label, role)) for n in self.filled if n not in taken]
            rest.sort(key=lambda entry: not claims(entry[0].label, role))
            reasons = "; ".join(f"{column} {reason}" for column, _, reason in rest[:3] if reason)
            way = f". If one is, name it as {key}" * any(rank < Fit.NEVER for _, rank, _ in rest)
            return InputError(f"no column of {table.source} is {role.title}: {reasons or self._text()}{way}")
        # Beside a column that says it is vibratory, a bare "torque" is likely the mean, and is not suggested.
        stated = [column for column in candidates if column.label.tags & STATED_KIND]
        likely = [column for column in candidates if column in stated or column.label.unknown or column.label.numbered]
        ranked = sorted(likely if stated else candidates, key=lambda column: fit(column.label, role)[0])
        first = self._meaning(ranked[0], role, wish)
        answers = [q.answer for q in first.questions]
        if first.unit_source == "default" and ranked[0].label.unknown and role.unit_key and not answers:
            answers.append(f"{option(table.key, role.unit_key)}, unless it is {first.unit.name}")
        numbers = " or ".join(str(column.number + 1) for column in ranked[:12])
        advice = f"{key}{' ' if table.key == '--' else ' = '}{numbers}"
        if len(candidates) == 1:
            said = f"Column {ranked[0].number + 1} {doubt}. If it does hold {role.title}, give {advice}"
        elif len(ranked) == 1:
            said = f"If it is {ranked[0]}, as it seems, give {advice}"
        else:
            several = together(candidates) if together else ""
            said = f"Give {several}; or, if only one of them counts, {advice}" if several else f"Give {advice}"
        more = "".join(f"; and {answer}" for answer in answers)
        return InputError(f"which column is {role.title}? {table.source} has {table.describe()}. {said}{more}")

    def _text(self) -> str:
        """Why a column is not one of numbers."""
        row = self.table.opening[0] if self.table.opening else None
        cell = next((cell for n, cell in enumerate(row.cells) if cell and n not in self.filled), "") if row else ""
        return (
            f'line {row.line} holds "{cell[:40]}", which is not a number' if row and cell else "add a column of numbers"
        )

    def _column(self, number: int) -> Column:
        table = self.table
        header = table.layout.headers[number]
        label, source = read_label(f"{header.above} {header.name}", table.kind), "header"
        for cell, place in (
            (header.below, "unit_line"),
            *((s, "cell") for s in table.file.shown_units.get(number, ())),
        ):
            if cell:
                extra = unit_label(cell, table.kind)
                label, source = label.joined(extra), place if extra.units and not label.units else source
        bare = not label.units and not label.unknown and label.tags <= {"place", "counter", "plain"}
        if bare and not label.numbered and self._counts(number, named="place" in label.tags, header=header.text):
            label = replace(label, tags={"counter"})
        elif bare and label.numbered and number and not self.all[-1].label.tags & {*AXES, "other"}:
            # In "Cyl 1 [bar], 2, 3" the first header speaks for those after it.
            before = self.all[-1].label
            units = [unit for unit in before.units if unit.dimension in ("torque", "pressure", "hardness")]
            if before.numbered or units:
                label = replace(before, units=units) if before.numbered else replace(label, units=units)
                source = "neighbour"
        return Column(number, header.text, label, source)

    def _counts(self, number: int, named: bool, header: str) -> bool:
        """Whether a column headed "Cycle", or the only one with no header, just numbers the rows."""
        values = [to_number(row.cells[number], self.table.decimal) for row in self.table.opening]
        whole = [value for value in values if value is not None and value.is_integer()]
        if len(whole) < len(values) or not whole:
            return False
        steps = {later - earlier for earlier, later in pairwise(whole)}
        if named:
            return len(self.filled) > 2 and self._counts_throughout(number)
        return not header and any(self.table.headers) and len(self.filled) > 2 and steps == {1} and whole[0] in (0, 1)

    def _counts_throughout(self, number: int) -> bool:
        """The first rows do not tell: a pressure curve may open with the same whole number in all of them."""
        try:
            values = self.table.numbers(number)[1]
        except InputError:
            return False
        steps = np.diff(values)
        return bool((values % 1 == 0).all() and (np.isin(steps, (0, 1)).all() or values.max() <= 20))

    def _cells(self, numbers: list[int]) -> dict[int, dict[str, int]]:
        """The different cells of these columns, each with a line that holds it."""
        rows = list(self.table.rows()) if numbers and len(self.table.body) < 1_000_000 else []
        return {number: {row.cells[number]: row.line for row in rows} for number in numbers if rows}

    def _is_late(self, number: int) -> bool:
        """Whether a column holds values that begin below the first rows, or that carry their unit."""
        cells = [cell for cell in self._texts[number] if re.match(r"[-+±]?\d", cell)][:200]
        labels = (read_label(cell, self.table.kind, True) for cell in cells if not is_number(cell))
        loads = (unit for label in labels if not label.tags and not label.unknown for unit in label.amounts)
        return any(map(is_number, cells)) or any(unit.dimension in ("torque", "pressure") for unit in loads)

    def _text_cells(self) -> list[Remark]:
        """A column of words may give a unit for each row, or one kind for all. An empty column's header is a note."""
        found: dict[str, Remark] = {}
        for number, cells in self._texts.items():
            if not any(cells) and (note := self.table.headers[number]):
                found[note] = Remark(note, "cell", max(self.table.layout.header_lines, default=0) + 1)
            for cell, line in list(cells.items())[:200]:
                label: Label = read_label(cell, self.table.kind, True)
                if cell and (len(cells) == 1 or (label.units and not label.unknown)):
                    found[cell] = Remark(cell, "cell", line)
        return list(found.values())
