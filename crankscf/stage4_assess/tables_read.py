"""The tables that a case's result rests on, each with the row that governs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

from crankscf.case.build_engine import pressure_curve
from crankscf.case.model import Case, resolve
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.notes import Note
from crankscf.results.records import PointResult
from crankscf.tables.echo import TableEcho
from crankscf.tables.text import looks_garbled

if TYPE_CHECKING:
    from crankscf.strength.treatment import Treatment


def tables_read(case: Case, points: Sequence[PointResult] = ()) -> tuple[TableEcho, ...]:
    """A table that several points share comes once, with the row of the point whose Q is lowest.

    Without the points' results, that is the first point, and a pressure table's row is its highest peak.
    """
    resolved = resolve(case)
    found: dict[str, TableEcho] = {}
    for point, assessed in sorted(
        zip_longest(resolved.points, points), key=lambda pair: pair[1].worst.q if points else 0
    ):
        if isinstance(point.bending, PressureLoads):
            curve = point.bending.curve
            peak = curve.peaks[assessed.cycle.number - 1] if assessed and assessed.cycle else curve.echo.governing
            found.setdefault(curve.echo.key, replace(curve.echo, governing=peak))
        if (record := point.torque.record) and point.torque.speed is not None:
            row = record.row_of(point.torque.speed, point.torque.amplitude)
            found.setdefault(record.echo.key, replace(record.echo, governing=row))
    if case.scantlings and case.engine and case.engine.pressure:
        echo = pressure_curve(dict(case.engine.pressure), resolved.throw, "engine.pressure").echo
        found.setdefault(echo.key, echo)
    tables = [found[key] for key in sorted(found)]
    if resolved.line and resolved.line.table:
        tables.append(resolved.line.table.echo)
    tables += filter(None, map(_hardness, resolved.treatments))
    if resolved.cycle_settings and resolved.cycle_settings.history:
        tables.append(resolved.cycle_settings.history.echo)
    tables += (echo for echo, _ in (resolved.life.tables if resolved.life else ()))
    return tuple(tables)


def reading_warnings(case: Case, tables: Sequence[TableEcho]) -> Iterator[Note]:
    """Doubts about the tables, and names that were not decoded rightly."""
    for name in (case.name, *(point.name for point in case.operating_points)):
        if name and looks_garbled(name):
            yield Note.remark("name_garbled", text=name)
    for echo in tables:
        same = (other for other in tables if (other.file, other.sheet) == (echo.file, echo.sheet))
        used = {column.number for other in same for column in other.columns}
        unused = [note for note in echo.notes if note.key == "column_unused"]
        yield from (note for note in echo.notes if note not in unused)
        left = (note for note in unused if note.values["column"] not in used)
        yield from sorted(left, key=lambda note: note.values["percent"])[-1:]


def _hardness(treatment: Treatment) -> TableEcho | None:
    from crankscf.tables.hardness import HardnessRecord

    profile = treatment.profile
    if not isinstance(profile, HardnessRecord) or treatment.depth is None:
        return None
    return replace(profile.echo, governing=profile.row_of(treatment.depth))
