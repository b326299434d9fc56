"""One mesh, solved: its fields, its factors and its figures."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from crankscf.arrays import Floats
from crankscf.fem.solver import TOLERANCE, Solution
from crankscf.fem.stress import averaged_stress, largest_principal, mirror_signs
from crankscf.geometry.mass import DENSITY
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.retry import RuleMesh
from crankscf.geometry.mesh.types import Mesh, Zone
from crankscf.geometry.notches import Outlet
from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Place, Throw
from crankscf.loadcases import unit_loads as unit
from crankscf.loadcases.unit_loads import Response, ThrowModel, UnitLoad
from crankscf.notes import Note
from crankscf.resources import one_blas_thread
from crankscf.scf.definitions import definitions, outlet_load, shear_factor
from crankscf.scf.error_estimate import own_error, shear_error
from crankscf.scf.fields import ThrowFields
from crankscf.scf.outside_fillets import stress_beside
from crankscf.scf.peaks import find_peak
from crankscf.scf.properties import throw_properties
from crankscf.scf.summary import FeFactor, FeOptions, ModelFigures, ModelName, Part, ZoneFigures

_PARTS: dict[tuple[int, ...], Part] = {(0, 2): "quarter", (0,): "half_x", (2,): "half_z", (): "whole"}
_STILL_FINE = 105.0
"""Degrees from the crank plane to which a fillet's elements have hardly grown."""
_FAR_ERROR = (0.07, 0.02)
"""How low the long elements beyond may read, in bending and in torsion."""
_BESIDE_DRILLING, _ERROR_BESIDE_DRILLING = 3.0, 0.15
"""The same within this many diameters of a drilling's axis, which raises a peak narrower than those elements."""


@dataclass(frozen=True)
class SolvedModel:
    fields: ThrowFields
    factors: tuple[FeFactor, ...]
    figures: ModelFigures
    notes: tuple[Note, ...]
    high_on_far_side: tuple[str, ...]
    """The fillets whose peak lies, or could lie, where the rule lets the mesh be coarse."""
    seconds: dict[str, float]


def solve_model(name: ModelName, plan: Plan, meshed: RuleMesh, options: FeOptions) -> SolvedModel:
    mesh, throw = meshed.mesh, plan.throw
    loads = list(unit_loads(plan.places, throw, options.rod_fields))
    clock = [time.perf_counter()]
    # Our own threads use the cores; those of BLAS would only spin against them.
    with one_blas_thread():
        # The solver's error is to fall with the mesh's.
        tolerance = TOLERANCE * min(1.0, plan.fineness**3)
        model = ThrowModel(
            mesh.points, mesh.cells, mesh.cuts, throw.bearing_span, throw.crank_radius, tolerance, throw.span_offset
        )
        stiffness = model.assemble(options.threads)
        clock.append(time.perf_counter())
        responses = model.solve(stiffness, loads, options.threads, twists=True)
        del stiffness
        clock.append(time.perf_counter())
        recovered = recover(mesh, responses)
        stress = {name: case.stress for name, case in recovered.items()}
        zones = [zone for zone in mesh.zones if zone.notch.evaluated]
        found = [(zone, factor) for zone in zones for factor in zone_factors(throw, mesh, zone, recovered)]
    clock.append(time.perf_counter())
    factors = tuple(factor for _, factor in found)
    far_side = (zone.notch.place for zone in zones if _high_on_far_side(plan, mesh, zone, stress))
    fields = ThrowFields(
        throw,
        mesh.points,
        mesh.cells,
        mesh.cuts,
        stress,
        {load.name: load.parity for load in loads},
        {(zone.notch.place, zone.notch.number): zone.triangles for zone in zones},
    )
    return SolvedModel(
        fields,
        factors,
        _figures(name, plan, meshed, responses),
        (
            *_peak_notes(found),
            *_feather_notes(throw, zones, stress),
            *_mesh_notes(plan, meshed),
            *_deep_bore_notes(throw, mesh, stress, factors),
            *(stress_beside(throw, mesh, stress) if throw.cad or mouths(throw, "journal_outlet") else ()),
        ),
        tuple(dict.fromkeys(far_side)),
        dict(zip(("assemble", "solve", "recover"), np.diff(clock).tolist(), strict=True)),
    )


def unit_loads(places: tuple[str, ...], throw: Throw, rod_fields: bool = False) -> Iterator[UnitLoad]:
    yield unit.TORSION
    if "pin_fillet" in places:
        yield unit.BENDING
    if "journal_fillet" in places:
        yield unit.radial_force(throw.rod_offset)
    outlets = tuple(mouth for mouth in mouths(throw) if mouth.place in places)
    yield from dict.fromkeys(outlet_load(outlets, mouth) for mouth in outlets)
    if rod_fields:
        for rod, section in enumerate(dict.fromkeys([throw.rod_offset, -throw.rod_offset]), start=1):
            yield unit.radial_force(section, f"radial_{rod}")
            yield unit.tangential_force(section, f"tangential_{rod}")


@dataclass(frozen=True)
class Recovered:
    """One load case."""

    solution: Solution
    stress: Floats
    roughness: float


def recover(mesh: Mesh, responses: Sequence[Response]) -> dict[str, Recovered]:
    """Averaged stress by load case. On a plane of symmetry the average takes in the mirrored elements too."""
    averaged = averaged_stress(mesh.points, mesh.cells, np.array([each.solution.displacement for each in responses]))
    found = {}
    for response, values, roughness in zip(responses, averaged.stress, averaged.roughness.tolist(), strict=True):
        for axis in mesh.cuts:
            values[mesh.points[:, axis] == 0] *= (1 + mirror_signs(axis, response.load.parity_about(axis))) / 2
        found[response.load.name] = Recovered(response.solution, values, roughness)
    return found


def zone_factors(throw: Throw, mesh: Mesh, zone: Zone, recovered: dict[str, Recovered]) -> Iterator[FeFactor]:
    """The factors at one notch, each with its peak and its error."""
    number = zone.notch.number
    found: dict[str, FeFactor] = {}
    for item in definitions(throw, zone.notch.place, number):
        case = recovered[item.load_case]
        peak, misfit = find_peak(mesh, zone, item, case.stress, case.solution.displacement)
        error = own_error(peak, misfit, case.roughness, case.solution.residual)
        factor = found[item.name] = FeFactor(item.name, number, peak.stress / peak.nominal, error, peak)
        if item.name == "beta_BQ":
            shear = shear_factor(throw, number, found["beta_B"].value, factor.value)
            error = shear_error(shear, found["beta_B"], factor, shear_factor(throw, number, 0.0, 1.0))
            yield FeFactor("beta_Q", number, shear, error, peak)
        yield factor


def _figures(name: ModelName, plan: Plan, meshed: RuleMesh, responses: Sequence[Response]) -> ModelFigures:
    mesh = meshed.mesh
    zones = tuple(
        ZoneFigures(
            cast(Place, zone.notch.place), zone.notch.number,
            found.required, found.across, found.around, found.layers, found.thickest, found.fine_depth,
        )
        for zone, found in zip(mesh.zones, meshed.zones, strict=True)
        if found
    )  # fmt: skip
    return ModelFigures(
        name=name,
        part=_PARTS[mesh.cuts],
        has_oil_bore=plan.with_bore,
        nodes=len(mesh.points),
        elements=len(mesh.cells),
        unknowns=mesh.points.size,
        through_web=meshed.through_web,
        least_jacobian=mesh.least_jacobian,
        zones=zones,
        residual=max(response.solution.residual for response in responses),
        imbalance=max(response.imbalance for response in responses),
        mass=DENSITY * mesh.volume * 2 ** len(mesh.cuts),
        properties=throw_properties(plan.throw, mesh, responses[0]),
    )


def _high_on_far_side(plan: Plan, mesh: Mesh, zone: Zone, stress: dict[str, Floats]) -> bool:
    if isinstance(zone.notch, Outlet):
        return False
    nodes = zone.nodes
    points = mesh.points[nodes]
    far, drilled = np.abs(zone.notch.angles(points)[0]) > _STILL_FINE, np.zeros(len(nodes), dtype=bool)
    for mouth in mouths(plan.throw) if plan.with_bore else ():
        along = ((points - mouth.point) @ mouth.direction).clip(-mouth.length, 0.0)
        distance = np.linalg.norm(points - mouth.point - np.outer(along, mouth.direction), axis=1)
        drilled |= distance < _BESIDE_DRILLING * mouth.diameter
    for item in definitions(plan.throw, zone.notch.place, zone.notch.number):
        values = item.measure(stress[item.load_case][nodes])
        error = np.where(drilled, _ERROR_BESIDE_DRILLING, _FAR_ERROR[item.load_case == "torsion"])
        if (far & (values > (1 - error) * values.max())).any():
            return True
    return False


def _peak_notes(found: Sequence[tuple[Zone, FeFactor]]) -> Iterator[Note]:
    beyond = {}
    for zone, factor in found:
        if factor.peak.on_border:
            yield Note.review("peak_at_edge", place=zone.notch.place)
        if not isinstance(zone.notch, Outlet) and abs(factor.peak.around) > _STILL_FINE:
            beyond[zone.notch.place] = round(factor.peak.around)
    yield from (Note.remark("peak_beyond_90", place=place, around=angle) for place, angle in beyond.items())


def _feather_notes(throw: Throw, zones: Sequence[Zone], stress: dict[str, Floats]) -> Iterator[Note]:
    for zone in zones:
        for item in definitions(throw, zone.notch.place, zone.notch.number) if len(zone.feather) else ():
            field = stress[item.load_case]
            if item.measure(field[zone.feather]).max() > item.measure(field[zone.nodes]).max():
                yield Note.review("feather_edge", place=zone.notch.place)


def _mesh_notes(plan: Plan, meshed: RuleMesh) -> Iterator[Note]:
    if meshed.mesh.attempt.nudge and not plan.throw.cad:
        yield Note.remark("mesh_nudged", millimetres=round(meshed.mesh.attempt.nudge * plan.throw.pin.diameter, 3))
    for zone, found in zip(meshed.mesh.zones, meshed.zones, strict=True):
        notch = zone.notch
        if found and not isinstance(notch, Outlet):
            if plan.thin_wall_size(notch.place, notch.number):
                yield Note.remark("thin_wall", place=notch.place, size=round(notch.layers[0], 3))
            if found.squeezed:
                yield Note.remark("thin_layers", place=notch.place)


def _deep_bore_notes(
    throw: Throw, mesh: Mesh, stress: dict[str, Floats], factors: Sequence[FeFactor]
) -> Iterator[Note]:
    """Where an oil bore breaks into a lightening bore, stress can pass the outlet's. The rule does not look there."""
    outlet = next((zone.notch for zone in mesh.zones if isinstance(zone.notch, Outlet) and zone.notch.evaluated), None)
    if outlet is None or outlet.place != "oil_bore":
        return
    wall = outlet.on_wall(mesh.points)
    for zone in mesh.zones:
        wall[zone.nodes] = False
    wall &= np.abs(mesh.points[:, 0]) < throw.pin_length / 2
    ratio = max(
        largest_principal(stress[case][wall]).max(initial=0.0)
        / max(f.peak.stress for f in factors if f.peak.load_case == case)
        for case in {factor.peak.load_case for factor in factors}
    )
    if ratio > 1.02:
        yield Note.review("deep_bore_stress", ratio=round(float(ratio), 2))
