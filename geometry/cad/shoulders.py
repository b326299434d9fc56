"""What the contour from a shaft to its web is: a fillet, a sharp shoulder, or something with no finite factor."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise, takewhile

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.contour import KINK, Meridian, Piece, follow
from crankscf.geometry.cad.cylinders import Cylinder
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.measured import Junction, Seat
from crankscf.geometry.fillet_profile import Arc, Profile
from crankscf.geometry.throw import Shaft

_X = np.array([1.0, 0.0, 0.0])
_FACE = math.radians(60), math.radians(120)
"""The headings of a straight piece that is a shoulder's face."""
_LONGEST_COLLAR = 0.15
"""In diameters."""
_SWAY_STEPS = 72
_OTHER_STEPS = (0, 3, -3, 6, -6, 9, -9, 12, -12)
"""Of those steps, the ones at which a fillet's contour is looked for."""
_MOST_PIECES = 24


class _NoFilletError(Exception):
    def __init__(self, what: str, at: Floats) -> None:
        self.what, self.at = what, at


def tidy(value: float) -> float:
    """Without the noise of the measurement, so that 94 is 94."""
    return float(f"{round(value, 5):.7g}") + 0.0


def locate(facets: Facets, point: Floats) -> str:
    return "(" + ", ".join(f"{round(value, 1) + 0:g}" for value in facets.in_file(point).tolist()) + ")"


def measure_junction(
    facets: Facets, cylinders: list[Cylinder], shaft: Cylinder, place: str, outward: int, toward: int
) -> Junction:
    """At the end of a cylinder from which it runs ``outward``, in the crank plane on the side ``toward``."""
    holes = [each for each in cylinders if not each.convex and not each.coaxial(shaft)]
    step, plane, pieces = _whole_contour(facets, holes, shaft, outward, toward)
    plain = Shaft(tidy(2 * shaft.radius), 0.0)
    start = pieces[0].points[0] if pieces else plane.flat(shaft.rim)[plane.flat(shaft.rim)[:, 0].argmin()]
    seat, where = Seat(outward * float(start[0])), locate(facets, plane.point(start))
    found = Junction(place, 0, tidy(shaft.foot[1]), outward, toward, plain, (seat,), (), where)
    try:
        if not pieces:
            raise _NoFilletError("no shoulder in the crank plane", start)
        ends = _ends(facets, holes, shaft, outward, toward)
        sway = ends - ends[step]
        if _FACE[0] < pieces[0].kink < _FACE[1] and not _is_recess(pieces):
            seats = tuple(_seats(facets, cylinders, shaft, pieces, outward, toward))
            # A draft shows at 30° too. A shaft that is wider than its web runs on past the face by a step.
            near, far = (np.abs(sway[[-steps, steps]]).max() for steps in (6, 12))
            drafted = max(near, far) > 2 * facets.deflection and near > 0.1 * far and np.ptp(sway) < 0.4 * shaft.radius
            return replace(found, seats=seats, sway=tuple(sway.round(4).tolist()) if drafted else (), sharp=True)
        fillet, face = _fillet(pieces, shaft.radius)
    except _NoFilletError as fault:
        return replace(found, fault=fault.what, where=locate(facets, plane.point(fault.at)))
    drawn = _shaft(plain, fillet, face)
    swayed = np.ptp(sway) > max(2 * facets.deflection, 0.01 * min(drawn.radii))
    return replace(
        found, shaft=drawn, seats=(Seat(outward * face),), sway=tuple(sway.round(4).tolist()) if swayed else ()
    )


def _meridian(shaft: Cylinder, outward: int, toward: int, angle: float) -> Meridian:
    return Meridian(shaft.foot * (0, 1, 1), outward * _X, np.array([0.0, toward * math.cos(angle), math.sin(angle)]))


def _whole_contour(
    facets: Facets, holes: list[Cylinder], shaft: Cylinder, outward: int, toward: int
) -> tuple[int, Meridian, list[Piece]]:
    """That in the crank plane, unless a hole or a slope has taken some of the fillet there and left it elsewhere."""
    drilled = {face for hole in holes if not hole.parallel(shaft) for face in hole.faces}
    found: list[tuple[float, int, Meridian, list[Piece]]] = []
    for step in _OTHER_STEPS:
        plane = _meridian(shaft, outward, toward, math.tau * step / _SWAY_STEPS)
        pieces = list(islice(follow(facets, plane, shaft.faces), _MOST_PIECES))
        start = list(takewhile(lambda piece: not _is_face(piece) and piece.face not in drilled, pieces[:4]))
        edge = next((n for n, each in enumerate(pieces[: len(start) + 1]) if min(each.kink, each.turn) < -KINK), None)
        if len(start) < len(pieces) and pieces[len(start)].face in drilled:
            reached = -math.inf
        else:
            reached = min(float(start[edge - 1].heading[-1]), math.pi / 2) if edge else math.pi / 2
        if step and not (pieces and (found[0][0] < 0 or (abs(pieces[0].kink) < KINK and pieces[0].turn > KINK))):
            continue  # Here the shaft has no fillet.
        found.append((reached, step, plane, pieces))
        if reached > math.pi / 2 - KINK / 4:
            break
    best = max(reached for reached, *_ in found)
    return next((step, plane, pieces) for reached, step, plane, pieces in found if reached >= best - KINK / 4)


def _is_face(piece: Piece) -> bool:
    return piece.straight and _FACE[0] < piece.heading[0] < _FACE[1]


def _ends(facets: Facets, holes: list[Cylinder], shaft: Cylinder, outward: int, toward: int) -> Floats:
    """The u at which the cylinder ends all round, carried on across any drilling that breaks its edge."""
    own, known = facets.of_faces(shaft.faces), {}
    drillings = [hole for hole in holes if not hole.parallel(shaft)]
    for step in range(_SWAY_STEPS):
        plane = _meridian(shaft, outward, toward, math.tau * step / _SWAY_STEPS)
        normal = np.cross(plane.along, plane.radial)
        flat = plane.flat(own.cut(normal, float(plane.base @ normal)).ends.reshape(-1, 3))
        if len(flat := flat[flat[:, 1] > 0]):
            end = flat[flat[:, 0].argmin()]
            if not any(np.linalg.norm(hole.rim - plane.point(end), axis=1).min() < hole.radius for hole in drillings):
                known[step] = float(end[0])
    steps = np.arange(_SWAY_STEPS)
    return np.interp(steps, list(known), list(known.values()), period=_SWAY_STEPS) if known else np.zeros(len(steps))


def _is_recess(pieces: list[Piece]) -> bool:
    """Whether a hollow begins at the shoulder's foot, or all but there. That is a fillet with a corner left in it."""
    hollow = next((index for index, piece in enumerate(pieces[:2]) if piece.turn > 2 * KINK), None)
    return hollow is not None and sum(piece.length for piece in pieces[:hollow]) < 0.2 * pieces[hollow].length


def _seats(
    facets: Facets, cylinders: list[Cylinder], shaft: Cylinder, pieces: list[Piece], outward: int, toward: int
) -> Iterator[Seat]:
    """The sharp shoulder's face, and the face behind it for as long as that one is a collar's."""
    turned = {face: c.radius for c in cylinders if c.convex and c.coaxial(shaft) for face in c.faces}
    corners = [index for index, piece in enumerate(pieces) if piece.kink > KINK]
    for index, after in zip(corners, [*corners[1:], None], strict=True):
        u = float(pieces[index].points[0, 0])
        rim = [turned[piece.face] for piece in pieces[index:after] if piece.face in turned] if after else []
        behind = pieces[after or 0]
        short = 0 < pieces[0].points[0, 0] - behind.points[0, 0] < 2 * _LONGEST_COLLAR * shaft.radius
        collar = bool(rim) and short and _FACE[0] < behind.heading[0] < _FACE[1]
        fall = _fall(facets, shaft, outward, toward, u)
        yield Seat(
            outward * u, max(rim) - shaft.radius if collar else None, fall, -1 / math.tan(pieces[index].heading[0])
        )
        if not collar:
            return


def _fall(facets: Facets, shaft: Cylinder, outward: int, toward: int, face: float) -> tuple[tuple[float, float], ...]:
    radii = shaft.radius * np.linspace(1.01, 1.5, 50)
    deepest = np.zeros(len(radii))
    for angle in np.radians([0.1, 15, -15, 30, -30, 45, -45, 60, -60]):
        plane = _meridian(shaft, outward, toward, angle)
        normal = np.cross(plane.along, plane.radial)
        (u0, rho0), (u1, rho1) = plane.flat(facets.cut(normal, float(plane.base @ normal)).ends).transpose(1, 2, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (radii[:, None] - rho0) / (rho1 - rho0)
            depth = face - (u0 + share * (u1 - u0))
        # Only a gentle slope counts. A steep one is the web's edge, off which a fillet simply runs.
        gentle = (share >= 0) & (share <= 1) & (depth > -facets.deflection)
        gentle &= depth < 0.45 * (radii[:, None] - shaft.radius)
        nearest = np.where(gentle, depth, np.inf).min(axis=1, initial=np.inf)
        deepest = np.maximum(deepest, np.where(np.isfinite(nearest), nearest, 0.0))
    deepest[deepest < facets.deflection] = 0.0
    return tuple(zip(radii.tolist(), np.maximum.accumulate(deepest).tolist(), strict=True)) if deepest.any() else ()


def _fillet(pieces: list[Piece], radius: float) -> tuple[list[Piece], float]:
    """The fillet's pieces and the u of the web's face."""
    fillet: list[Piece] = []
    for index, piece in enumerate(pieces):
        if piece.kink > KINK:
            raise _NoFilletError("a sharp inner corner", piece.points[0])
        convex = piece.kink < -KINK or piece.turn < -KINK
        if not fillet:
            if piece.turn > KINK / 4:
                fillet.append(piece)
            elif abs(piece.points[-1, 1] - radius) > 0.25 * radius:
                break
        elif convex or (piece.straight and piece.heading[0] > _FACE[0] and not _goes_on(pieces[index:], fillet)):
            return fillet, _face(fillet, pieces[index:], radius)
        else:
            fillet.append(piece)
    raise _NoFilletError("neither a fillet nor a shoulder", pieces[0].points[0])


def _goes_on(rest: list[Piece], fillet: list[Piece]) -> bool:
    """Whether a steep, straight piece is only a short flank between two of the fillet's radii."""
    short = rest[0].length < sum(piece.length for piece in fillet) and rest[0].heading[0] < math.radians(85)
    return short and len(rest) > 1 and abs(rest[1].kink) < KINK and rest[1].turn > KINK


def _face(fillet: list[Piece], rest: list[Piece], radius: float) -> float:
    """After the fillet comes the face itself, a recess's wall and lip, or the edge of a collar or of the web."""
    end, heading = fillet[-1].points[-1], float(fillet[-1].heading[-1])
    size = max(float(np.linalg.norm(end - fillet[0].points[0])), 0.06 * radius)
    if abs(rest[0].kink) < KINK and _FACE[0] < heading < _FACE[1] and rest[0].length > 0.3 * size:
        # A relief groove's flank leaves the face at a few degrees, and has a lip like any recess.
        lip = len(rest) > 1 and heading > math.pi / 2 + KINK and abs(rest[1].heading[0] - math.pi / 2) < KINK / 4
        return float((rest[1] if lip and rest[0].length < 3 * size else rest[0]).points[0, 0])
    past, before = heading > math.pi / 2 - KINK, heading
    for piece in rest:
        if np.linalg.norm(piece.points[0] - end) > (8 if heading > _FACE[1] else 1) * size:
            break
        at_collars_root = abs(before) < 3 * KINK
        returns = piece.heading.max() > max(heading, math.pi / 2) + math.radians(20)
        dips = not past and (piece.heading.min() < -3 * KINK or piece.points[:, 1].min() < end[1] - 0.02 * size)
        if returns or dips or (piece.turn > KINK and piece.kink < -KINK):
            raise _NoFilletError("a groove", piece.points[len(piece.points) // 2])
        if piece.kink > KINK and not at_collars_root:
            if np.linalg.norm(piece.points[0] - end) < 0.3 * size or not past:
                raise _NoFilletError("a sharp inner corner", piece.points[0])
            break
        if past and _FACE[0] < piece.heading.mean() < _FACE[1] and np.ptp(piece.heading) < 3 * KINK:
            return float(max(piece.points[0, 0], end[0]))
        before = float(piece.heading[-1])
    if heading < math.radians(30) or end[1] < radius:
        raise _NoFilletError("a groove", end)
    return float(end[0])


def _shaft(plain: Shaft, fillet: list[Piece], face: float) -> Shaft:
    """In the case's keys where they give this very contour, and else with the contour itself."""
    least = min(piece.least_radius() for piece in fillet if not piece.straight)
    arcs = [replace(arc, centre=(arc.centre[0] - face, arc.centre[1])) for arc in _arcs(fillet, least)]
    points = np.concatenate([piece.points for piece in fillet]) - (face, 0)

    def depth(value: float) -> float:
        return tidy(value) if value > 2e-3 * least else 0.0

    first, last = arcs[0], arcs[-1]
    if len(arcs) <= 2 and all(piece.circle() for piece in fillet):
        keyed = replace(
            plain,
            fillet_radius=tidy(first.radius),
            fillet_recess=depth(last.radius - last.centre[0]),
            fillet_undercut=depth(plain.diameter / 2 + first.radius - first.centre[1]),
        )
        if len(arcs) == 2:
            apart = np.subtract(first.centre, last.centre) * np.sign(first.radius - last.radius)
            split = round(math.degrees(math.atan2(*apart)), 3)
            keyed = replace(keyed, fillet_second_radius=tidy(last.radius), fillet_split_angle=split)
        if keyed.fillet_undercut < keyed.fillet_radius and 0 < keyed.fillet_split_angle < 90:
            profile = keyed.profile
            whole = abs(profile.arc_length() - sum(piece.length for piece in fillet)) < 0.25 * least
            if whole and max(profile.distance((u, rho)) for u, rho in points.tolist()) < 0.01 * least:
                return keyed
    curved = _arcs([piece for piece in fillet if not piece.straight], least)  # A flank has no radius.
    largest = min(max(arc.radius for arc in curved), plain.diameter / 2)
    return replace(
        plain,
        fillet_radius=float(f"{least:.4g}"),
        fillet_second_radius=float(f"{largest:.4g}") if largest > 1.001 * least else None,
        fillet_recess=depth(-float(points[:, 0].min())),
        fillet_undercut=depth(plain.diameter / 2 - float(points[:, 1].min())),
        contour=Profile(tuple(arcs)),
    )


def _arcs(fillet: list[Piece], least: float) -> list[Arc]:
    """A true arc stays one, also where it is drawn as several faces. Any other curve becomes a chain of them."""
    arcs: list[Arc] = []
    for piece in fillet:
        if circle := piece.circle():
            (u, rho), radius = circle
            arc = Arc((float(u), float(rho)), radius, float(piece.heading[0]), float(piece.heading[-1]))
            same = arcs and math.dist(arcs[-1].centre, arc.centre) < 2e-3 * radius
            arcs.append(replace(arcs.pop(), end=arc.end) if same else arc)
            continue
        for low, high in pairwise((0, len(piece.points) - 1) if piece.straight else range(0, len(piece.points), 4)):
            start, chord = piece.points[low], piece.points[high] - piece.points[low]
            length, middle = float(np.linalg.norm(chord)), math.atan2(chord[1], -chord[0])
            middle += math.tau * round((piece.heading[low] - middle) / math.tau)
            half = max(float(piece.heading[high] - piece.heading[low]) / 2, 1e-3)
            radius = max(length / 2 / math.sin(half), least)
            half = math.asin(min(length / 2 / radius, 1.0))
            centre = start + radius * np.array([math.sin(middle - half), math.cos(middle - half)])
            arcs.append(Arc((float(centre[0]), float(centre[1])), radius, middle - half, middle + half))
    return arcs
