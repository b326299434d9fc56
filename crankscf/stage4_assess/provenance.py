"""A case as a result records it: with its defaults filled in, its files' checksums, and one hash over both."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import fields
from functools import lru_cache
from typing import Any

from crankscf.case.build_engine import firing_interval, pressure_curve
from crankscf.case.model import Case, resolve
from crankscf.errors import InputError
from crankscf.geometry.throw import Throw, WebNumber
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.results.records import InputFile
from crankscf.strength.terms import INDUCTION


def explicit_input(case: Case) -> dict[str, Any]:
    """The case's keys with every default that the run used. ``Case(**it)`` gives the same results again."""
    data, resolved = case.model_dump(mode="json", exclude_none=True), resolve(case)
    throw = resolved.throw
    if throw.drawn:
        _fill_measured(data, throw)
    else:
        _fill_webs(data, throw)
    if throw.lever(1) == throw.lever(2):
        data["throw"]["web_lever"] = throw.lever()
    if case.engine and case.engine.vee:
        data["engine"]["vee"]["firing_interval"] = firing_interval(case.engine)
        running = (point.bending for point in resolved.points if isinstance(point.bending, PressureLoads))
        if link := next((loads.mechanism.link for loads in running), None):
            data["engine"]["vee"] |= {"link_angle": abs(link.angle), "link_reciprocating_mass": link.reciprocating_mass}
    if resolved.fit:
        data["shrink_fit"]["web_diameter"] = resolved.fit.web_diameter
    if duty := resolved.duty:
        used = ("constant_a", "constant_b", "max_pressure", "mean_pressure")
        data["scantlings"] |= {key: getattr(duty, key) for key in used}
    for treatment in resolved.treatments:
        if treatment.process == INDUCTION:
            data["treatment"][treatment.place]["transition_loss"] = treatment.transition_loss
    if resolved.cycle_settings and resolved.cycle_settings.history:
        data["stress_cycle"]["torque"]["unit"] = resolved.cycle_settings.history.unit
    for table, found in _tables(case, data):
        table |= found
    return data


def _fill_webs(data: dict[str, Any], throw: Throw) -> None:
    data.pop("second_web", None)
    webs: dict[str, WebNumber] = {"web": 1, "second_web": 2} if throw.second_web else {"web": 1}
    for name, number in webs.items():
        web = throw.web_at(number)
        data[name] = {key.name: value for key in fields(web) if (value := getattr(web, key.name)) is not None}
        data[name]["points"] = [list(point) for point in web.points]
        if web.outline != "polygon":
            data[name] |= {"above_pin": throw.above_pin(number), "below_journal": throw.below_journal(number)}


def _fill_measured(data: dict[str, Any], throw: Throw) -> None:
    """What the model shows takes the place of the defaults."""
    from crankscf.case.drawn_keys import drawn_keys

    assert throw.drawn is not None
    added = {shoulder.place.removesuffix("_fillet") for shoulder in throw.drawn.shoulders if shoulder.added}
    data.pop("second_web", None)
    for name, keys in drawn_keys(throw).items():
        typed = {key: value for key, value in data.get(name, {}).items() if key.startswith("fillet") and name in added}
        data[name] = (data[name] if name == "throw" else {}) | keys | typed
    if not throw.drawn.sense_known:
        data["cad"]["either_sense"] = True


def _tables(case: Case, data: dict[str, Any]) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """The section of each table that no other inherits from, with what was found out from its file."""
    found = []
    entries: list[dict[str, Any]] = [*data["operating_points"], {}]
    for entry, point in zip(entries, resolve(case).points, strict=False):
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


def input_files(case: Case) -> tuple[InputFile, ...]:
    """The files that the run read. A table's checksum is that of the very bytes that were parsed."""
    resolved, found = resolve(case), {}
    shared = case.engine.pressure if case.engine else None
    for number, point in enumerate(resolved.points, 1):
        own = case.operating_points[number - 1] if number <= len(case.operating_points) else None
        if isinstance(point.bending, PressureLoads):
            if own and own.pressure and own.pressure.file:
                found[f"operating_points.{number}.pressure.file"] = own.pressure.file, point.bending.curve.digest
            elif shared:
                found["engine.pressure.file"] = shared.file, point.bending.curve.digest
        if point.torque.record:
            if own and own.torque_table:
                found[f"operating_points.{number}.torque_table.file"] = (
                    own.torque_table.file,
                    point.torque.record.digest,
                )
            elif case.loads and case.loads.torque_table:
                found["loads.torque_table.file"] = case.loads.torque_table.file, point.torque.record.digest
    if case.scantlings and shared:
        curve = pressure_curve(dict(shared), resolved.throw, "engine.pressure")
        found.setdefault("engine.pressure.file", (shared.file, curve.digest))
    for treatment in resolved.treatments:
        if treatment.profile:
            file = getattr(case.treatment, treatment.place).hardness.file
            found[f"treatment.{treatment.place}.hardness.file"] = file, treatment.profile.digest
    if case.stress_cycle and case.stress_cycle.torque and resolved.cycle_settings and resolved.cycle_settings.history:
        found["stress_cycle.torque.file"] = case.stress_cycle.torque.file, resolved.cycle_settings.history.digest
    if case.shaft_line and case.shaft_line.table and resolved.line and resolved.line.table:
        found["shaft_line.table.file"] = case.shaft_line.table.file, resolved.line.table.digest
    for echo, digest in resolved.life.tables if resolved.life else ():
        found[f"{echo.key}.file"] = echo.file, digest
    if case.cad:
        found["cad.file"] = case.cad.file, file_digest(case.cad.file)
    return tuple(InputFile(key, os.path.basename(file), digest) for key, (file, digest) in found.items())


def input_hash(data: dict[str, Any], files: tuple[InputFile, ...]) -> str:
    """SHA-256 of the explicit input and its files' content. It does not depend on where the files lie."""
    content = [_without_files(data), [(file.key, file.sha256) for file in files]]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def file_digest(path: str) -> str:
    """SHA-256 of a file, which is read again only when it has changed."""
    try:
        status = os.stat(path)
        return _digest(path, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@lru_cache(maxsize=16)
def _digest(path: str, modified: int, size: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _without_files(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _without_files(item) for key, item in data.items() if key != "file"}
    return [_without_files(item) for item in data] if isinstance(data, list) else data
