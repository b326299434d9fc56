"""The rule's mesh figures, as measured on a finished mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.mesh.plan import RULE_DIVISIONS, Plan
from crankscf.geometry.mesh.types import Mesh, Zone
from crankscf.geometry.notches import Outlet, Ring


@dataclass(frozen=True)
class ZoneMeasures:
    required: float
    across: float
    around: float
    layers: tuple[float, ...]
    thickest: tuple[float, ...]
    fine_depth: float
    squeezed: bool
    """Whether, for lack of room, the layers are thinner than planned under more than a tenth of the fillet."""


def measure_zone(mesh: Mesh, zone: Zone) -> ZoneMeasures:
    """A triangle's size is the length of its two shorter sides: on a grid, the spacing of its corner nodes."""
    notch, corners = zone.notch, mesh.points[zone.triangles[:, :3]]
    around = np.radians(notch.angles(corners)[0])
    if isinstance(notch, Ring):
        ruled = np.abs(around).max(axis=1) <= np.pi / 2 + 1e-6
        arm = notch.section(corners)[1]
    else:
        ruled = zone.on_notch
        arm = notch.bore_distance(corners) + notch.mouth.diameter / 2
    lengths = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    counted = ruled[:, None] & (np.arange(3) != lengths.argmax(axis=1)[:, None])
    runs_around = np.abs(np.sin(around - np.roll(around, 1, axis=1))) * arm > lengths / np.sqrt(2)
    sizes = [float(lengths[counted & (runs_around == wanted)].max(initial=0.0)) for wanted in (False, True)]

    columns = zone.columns
    if isinstance(notch, Ring):
        columns = columns[np.abs(notch.section(mesh.points[columns[:, 0]])[2]) <= np.pi / 2 + 1e-6]
    thinned = (columns < 0).any(axis=1)
    steps = np.linalg.norm(np.diff(mesh.points[columns[~thinned]], axis=1), axis=2)
    # Only columns of the full depth are thinned.
    full = np.isclose(steps.sum(axis=1), sum(notch.layers)).sum() + thinned.sum()
    squeezed = isinstance(notch, Ring) and full < 0.8 * len(np.unique(zone.triangles[ruled, :3]))
    layers: list[Floats]
    if isinstance(notch, Outlet) and not notch.layers:
        layers = [_graded(mesh, zone, low, high) for low, high in ((0, 1), (1, 3), (3, 6))]
        fine_depth = max(notch.plateau, notch.across)
    elif not len(steps):
        layers, fine_depth = [np.zeros(1)] * 3, 0.0
    elif isinstance(notch, Ring):
        layers = [steps[:, 0], steps[:, -2], steps[:, -1]]
        fine_depth = float(np.median(steps[:, :-2].sum(axis=1)))
    else:
        layers = [steps[:, 0], *(_graded(mesh, zone, low, high) for low, high in ((1, 3), (3, 6)))]
        fine_depth = max(notch.plateau, float(np.median(steps)))
    return ZoneMeasures(
        notch.radius / RULE_DIVISIONS,
        sizes[0],
        sizes[1],
        tuple(float(np.median(layer)) for layer in layers),
        tuple(float(layer.max()) for layer in layers),
        fine_depth,
        bool(squeezed),
    )


def _graded(mesh: Mesh, zone: Zone, low: float, high: float) -> Floats:
    """The mean edge of the elements between two depths, given in element sizes, under an outlet's rounding."""
    notch, corners = zone.notch, mesh.points[mesh.cells[:, :4]]
    rounding = mesh.points[np.unique(zone.triangles[zone.on_notch, :3])]
    centres, reach = corners.mean(axis=1), high * notch.across
    near = np.flatnonzero(
        ((centres > rounding.min(axis=0) - reach) & (centres < rounding.max(axis=0) + reach)).all(axis=1)
    )
    near = near[:: len(near) // 1500 + 1]
    depth = np.linalg.norm(centres[near, None] - rounding[:: len(rounding) // 800 + 1], axis=2).min(axis=1)
    chosen = corners[near[(depth > low * notch.across) & (depth <= reach)]]
    return (
        np.linalg.norm(chosen[:, :, None] - chosen[:, None], axis=3).sum(axis=(1, 2)) / 12
        if len(chosen)
        else np.zeros(1)
    )


def elements_through_web(mesh: Mesh, plan: Plan) -> float:
    """The fewest elements on nine lines through each web's thickness, between its fillets.

    An element counts by the share of its own length along x that the line runs in it. A stack of n equal layers so
    counts n, however many tetrahedra a layer is split into.
    """
    corners = mesh.points[mesh.cells[:, :4]]
    low, high = corners.min(axis=1), corners.max(axis=1)
    counts = []
    for number in plan.webs:
        (x0, x1), (y0, y1), half_width = plan.between_fillets(number)
        for y in np.interp((0.013, 0.507, 0.987), (0, 1), (y0, y1)):
            for z in half_width * np.array((0.011, 0.493, 0.971)):
                met = (low[:, 1] <= y) & (high[:, 1] >= y) & (low[:, 2] <= z) & (high[:, 2] >= z)
                run = _run_inside(corners[met], y, z, x0, x1)
                # A line that a bore or a recess empties for the most part says nothing of the web.
                if run.sum() > (x1 - x0) / 2:
                    counts.append(float((run / (high - low)[met, 0]).sum() * (x1 - x0) / run.sum()))
    return min(counts, default=np.inf)


def _run_inside(corners: Floats, y: float, z: float, x0: float, x1: float) -> Floats:
    """The length of the line from (x0, y, z) to (x1, y, z) that lies in each tetrahedron."""
    to_weights = np.linalg.inv(np.concatenate([corners, np.ones((len(corners), 4, 1))], axis=2))
    slope, start = to_weights[:, 0], np.array([0.0, y, z, 1.0]) @ to_weights
    with np.errstate(divide="ignore", invalid="ignore"):
        zero = -start / slope
    enter = np.where(slope > 0, zero, -np.inf).max(axis=1).clip(min=x0)
    leave = np.where(slope < 0, zero, np.inf).min(axis=1).clip(max=x1)
    return np.where(((slope == 0) & (start < 0)).any(axis=1), 0.0, (leave - enter).clip(min=0.0))
