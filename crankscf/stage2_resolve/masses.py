"""A shaft line's masses, from the case's list or from a table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.case.parse import parse
from crankscf.case.shaft_line import MassSection, ShaftLineSection
from crankscf.errors import InputError, Problem
from crankscf.tables.cache import cached_table

if TYPE_CHECKING:
    from crankscf.tables.masses import MassTable


def fault_at(place: Problem, fault: str, name: str = "") -> InputError:
    """An error about a mass, or about its key of this ``name``."""
    key = f"{place.key}.{name}" if name and not place.file else place.key
    return InputError(replace(place, text=f"{place.text} {fault}", key=key))


@contextmanager
def located_in_table(section: ShaftLineSection) -> Iterator[None]:
    """Where the masses come from a table, a fault of them all is one of that table."""
    try:
        yield
    except InputError as error:
        if table := section.table:
            error.problems = [
                replace(each, key="shaft_line.table", file=table.file) if each.key == "shaft_line.masses" else each
                for each in error.problems
            ]
        raise


def mass_entries(section: ShaftLineSection) -> tuple[list[MassSection], list[Problem], MassTable | None]:
    """The masses, where each of them stands, and their table if they come from one. A place's text names it."""
    if section.table is None:
        keys = (f"shaft_line.masses.{n + 1}" for n in range(len(section.masses)))
        return list(section.masses), [Problem(key, key) for key in keys], None
    if section.masses:
        raise InputError.about("shaft_line.masses", "and shaft_line.table both give the masses; keep one of them")
    from crankscf.tables.masses import read_masses  # noqa: PLC0415 (only with a table)

    table: MassTable = cached_table(read_masses, dict(section.table), "shaft_line.table")
    places = [Problem(f"line {n} of {table.echo.file}", "shaft_line.table", section.table.file, n) for n in table.lines]
    entries = []
    for row, place in zip(table.rows, places, strict=True):
        try:
            entries.append(parse(MassSection, row))
        except InputError as error:
            raise InputError(*(replace(place, text=f"{place.text}: {each.text}") for each in error.problems)) from None
    return entries, places, table
