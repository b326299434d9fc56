"""A case as a result records it: with its defaults filled in, its files' checksums, and one hash over both."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, cast

from crankscf.design.design import Design, Provenance
from crankscf.echo import TableEcho
from crankscf.files import file_digest
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web, WebNumber
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.results.records import InputFile
from crankscf.stage2_resolve.cad.measured_keys import drawn_keys
from crankscf.stage2_resolve.engine import firing_interval, pressure_curve
from crankscf.strength.terms import INDUCTION

if TYPE_CHECKING:
    from crankscf.tables.hardness import HardnessRecord

_SHAPE_KEYS = {field.name for part in (Shaft, Web, OilBore) for field in fields(part)}
"""These are recorded as the throw has them. Any other key of their sections stays as it was given."""
_TABLE_ORDER = {"shaft_line": 1, "treatment": 2, "stress_cycle": 3, "life": 4}
"""In a result, after the tables of the operating points."""


def provenance(design: Design) -> Provenance:
    """A table's checksum is that of the very bytes that were parsed. The hash does not depend on where files lie."""
    data, read = _explicit_input(design), list(_tables_read(design))
    files = {key: InputFile(key, os.path.basename(echo.file), digest) for key, digest, echo in read}
    if cad := design.case.cad:
        files["cad.file"] = InputFile("cad.file", os.path.basename(cad.file), file_digest(cad.file))
    content = [_without_files(data), [(file.key, file.sha256) for file in files.values()]]
    tables = {echo.key: echo for _, _, echo in read}
    order = sorted(tables, key=lambda key: (rank := _TABLE_ORDER.get(key.split(".")[0], 0), "" if rank else key))
    input_hash = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    return Provenance(data, tuple(files.values()), input_hash, tuple(tables[key] for key in order))


def _tables_read(design: Design) -> Iterator[tuple[str, str, TableEcho]]:
    """Of each table: the key that names its file, its checksum, and what was read, with the row that governs."""
    case = design.case
    for point, listed in zip_longest(design.points, case.operating_points):
        if isinstance(point.bending, PressureLoads):
            curve, own_file = point.bending.curve, listed and listed.pressure and listed.pressure.file
            yield f"{curve.echo.key if own_file else 'engine.pressure'}.file", curve.digest, curve.echo
        if (record := point.torque.record) and point.torque.speed is not None:
            row = record.row_of(point.torque.speed, point.torque.amplitude)
            yield f"{record.echo.key}.file", record.digest, replace(record.echo, governing=row)
    others: list[tuple[TableEcho, str]] = []
    if case.scantlings and case.engine and case.engine.pressure:
        curve = pressure_curve(dict(case.engine.pressure), design.throw, "engine.pressure")
        others.append((curve.echo, curve.digest))
    for treatment in design.treatments:
        if (profile := cast("HardnessRecord | None", treatment.profile)) and treatment.depth:
            others.append((replace(profile.echo, governing=profile.row_of(treatment.depth)), profile.digest))
    records = (design.cycle and design.cycle.history, design.line and design.line.table)
    others += [
        *((table.echo, table.digest) for table in records if table),
        *(design.life.tables if design.life else ()),
    ]
    yield from ((f"{echo.key}.file", digest, echo) for echo, digest in others)


def _explicit_input(design: Design) -> dict[str, Any]:
    """The case's keys with every default that the run used. ``Case(**it)`` gives the same results again."""
    case, throw = design.case, design.throw
    data = case.model_dump(mode="json", exclude_none=True)
    shape = _measured_shape(data, throw) if throw.drawn else _typed_webs(throw)
    for name in [*shape, "second_web"]:
        data[name] = {key: value for key, value in data.get(name, {}).items() if key not in _SHAPE_KEYS}
        data[name] |= shape.get(name, {})
    if not data["second_web"]:
        del data["second_web"]
    if throw.drawn and not throw.drawn.sense_known:
        data["cad"]["either_sense"] = True
    if throw.lever(1) == throw.lever(2):
        data["throw"]["web_lever"] = throw.lever()
    if case.engine and case.engine.vee:
        data["engine"]["vee"]["firing_interval"] = firing_interval(case.engine)
        if link := next((loads.mechanism.link for loads in design.running), None):
            data["engine"]["vee"] |= {"link_angle": abs(link.angle), "link_reciprocating_mass": link.reciprocating_mass}
    if design.fit:
        data["shrink_fit"]["web_diameter"] = design.fit.web_diameter
    if duty := design.duty:
        used = ("constant_a", "constant_b", "max_pressure", "mean_pressure")
        data["scantlings"] |= {key: getattr(duty, key) for key in used}
    for treatment in design.treatments:
        if treatment.process == INDUCTION:
            data["treatment"][treatment.place]["transition_loss"] = treatment.transition_loss
    if design.cycle and design.cycle.history:
        data["stress_cycle"]["torque"]["unit"] = design.cycle.history.unit
    for table, found in _found_in_files(design, data):
        table |= found
    return data


def _typed_webs(throw: Throw) -> dict[str, dict[str, Any]]:
    sections = {}
    webs: dict[str, WebNumber] = {"web": 1, "second_web": 2} if throw.second_web else {"web": 1}
    for name, number in webs.items():
        web = throw.web_at(number)
        sections[name] = {key: value for key, value in vars(web).items() if value is not None}
        sections[name]["points"] = [list(point) for point in web.points]
        if web.outline != "polygon":
            sections[name] |= {"above_pin": throw.above_pin(number), "below_journal": throw.below_journal(number)}
    return sections


def _measured_shape(data: dict[str, Any], throw: Throw) -> dict[str, dict[str, Any]]:
    """What the model shows, with the typed keys of the fillets that were added to it."""
    assert throw.drawn is not None
    sections = drawn_keys(throw)
    for name in {shoulder.place.removesuffix("_fillet") for shoulder in throw.drawn.shoulders if shoulder.added}:
        sections[name] |= {key: value for key, value in data.get(name, {}).items() if key.startswith("fillet")}
    return sections


def _found_in_files(design: Design, data: dict[str, Any]) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """The section of each table that no other inherits from, with what was found out from its file."""
    found = []
    entries: list[dict[str, Any]] = [*data["operating_points"], {}]
    for entry, point in zip(entries, design.points, strict=False):
        if isinstance(point.bending, PressureLoads) and ("pressure" in entry or not data["operating_points"]):
            curve = point.bending.curve
            section = entry.get("pressure") or data["engine"]["pressure"]
            found.append(
                (section, {"unit": curve.unit, "angle_column": curve.angle_column, "column": curve.column} | section)
            )
        if point.torque.record:
            found.append(
                (entry.get("torque_table") or data["loads"]["torque_table"], {"unit": point.torque.record.unit})
            )
    return found


def _without_files(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _without_files(item) for key, item in data.items() if key != "file"}
    return [_without_files(item) for item in data] if isinstance(data, list) else data
