"""A measured throw as the calculation takes it: with the case's fillets where it has none, and with its span."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from crankscf.case.model import CaseData
from crankscf.design.model import DrawnThrow
from crankscf.errors import InputError
from crankscf.geometry.cad.measured import Junction, MeasuredThrow, Seat
from crankscf.geometry.drawn import Drawn, Mouth, Shoulder
from crankscf.geometry.feasibility import check_shaft
from crankscf.geometry.oil_bore import bore_through
from crankscf.geometry.throw import Cad, OilBore, Shaft, Throw, Web
from crankscf.notes import Note
from crankscf.stage2_resolve.cad.compare_keys import unused_keys

_SAME_SPAN = 0.005
_FILLET_KEYS = ("fillet_radius", "fillet_recess", "fillet_undercut", "fillet_second_radius", "fillet_split_angle")


@dataclass(frozen=True)
class _Seated:
    """A junction with the fillet that it has, or gets, and the face on which that sits."""

    junction: Junction
    shaft: Shaft
    face_x: float
    filleted: bool = True

    @property
    def shoulder(self) -> Shoulder:
        at = self.junction
        return Shoulder(
            *(at.place, at.number, self.shaft.diameter, at.axis_y, self.face_x, at.outward, at.toward),
            profile=self.shaft.profile,
            sway=at.sway,
            added=at.sharp,
            collar=0.0 if at.sway else round(abs(at.seats[0].face_x - self.face_x), 9),
        )


def drawn_throw(case: CaseData, measured: MeasuredThrow, name: str) -> DrawnThrow:
    """Raises InputError for a shape that has no factors."""
    assert case.cad is not None
    seated = _seat_all(case, measured, name)
    if shift := round(sum(s.face_x for s in seated if s.junction.place == "pin_fillet" and s.junction.number) / 2, 6):
        measured = measured.shifted(shift)  # A collar has gone from one end of the pin.
        seated = _seat_all(case, measured, name)
    pins, journals = ([_at(seated, place, sign) for sign in (1, -1)] for place in ("pin_fillet", "journal_fillet"))
    span, offset, notes = _span(case, measured, journals, name)
    shoulders = [each.shoulder for each in seated if each.filleted]
    shoulders = [replace(each, drilled=tuple(filter(each.meets, measured.mouths))) for each in shoulders]
    measured = _without_outlets(measured, [mouth for each in shoulders for mouth in each.drilled])
    mouths, bore = _mouths(case, measured, (offset - span / 2, offset + span / 2))
    shafts = [
        journal.shaft if journal.junction.number else other.shaft
        for journal, other in zip(journals, journals[::-1], strict=True)
    ]
    webs = [_web(measured, seated, sign) for sign in (1, -1)]
    mirrored = [
        (pair[0].shaft, pair[0].junction.sway) == (pair[1].shaft, pair[1].junction.sway) for pair in (pins, journals)
    ]
    plain = -measured.ends[1].plain + 0.005 * shafts[1].diameter, measured.ends[0].plain - 0.005 * shafts[0].diameter
    typed_angle = case.oil_bore is not None and case.oil_bore.angle is not None
    drawn = Drawn(
        placement=measured.placement,
        shoulders=tuple(shoulders),
        mouths=mouths,
        mirror_planes=_mirror_planes(measured, offset - span / 2, offset + span / 2, all(mirrored)),
        journal_ends=plain,
        mirror_planes_to_ends=_mirror_planes(measured, *plain, all(mirrored) and math.isclose(-plain[0], plain[1])),
        sense_known=not _sense_matters(mouths) or (typed_angle and not case.cad.either_sense),
    )
    semi_built = case.throw.construction == "semi-built"
    throw = Throw(
        crank_radius=measured.crank_radius,
        bearing_span=span,
        pin_length=round(pins[0].face_x - pins[1].face_x, 5),
        pin=pins[0].shaft,
        journal=shafts[0],
        web=webs[0],
        second_web=webs[1],
        oil_bore=bore,
        semi_built=semi_built,
        two_stroke=case.engine.cycle == "two-stroke" if case.engine else semi_built,
        rod_offset=case.throw.rod_offset,
        web_lever=case.throw.web_lever,
        cad=Cad(case.cad.file, measured.number, drawn=drawn),
        span_offset=offset,
        second_pin=None if pins[1].shaft == pins[0].shaft else pins[1].shaft,
        second_journal=None if shafts[1] == shafts[0] else shafts[1],
    )
    throw = _with_widths(throw)
    if measured.pins_in_bay > 1:
        _check_factors_only(case, measured, name)
        notes.append(Note.remark("pins_in_bay", count=measured.pins_in_bay))
    notes += [*_fillet_notes(seated), *(Note.not_checked("opening_unevaluated", point=at) for at in measured.openings)]
    notes += unused_keys(case, throw)
    if bore and not drawn.sense_known and case.engine and (case.engine.pressure or case.operating_points):
        notes.append(Note.remark("sense_unknown", angle=bore.angle, other=(180 - bore.angle) % 360))
    like = None if measured.like_end_for_end and throw.rod_offset else measured.like
    return DrawnThrow(measured.number, measured.station, like, throw, tuple(notes))


def _seat_all(case: CaseData, measured: MeasuredThrow, name: str) -> list[_Seated]:
    assert case.cad is not None
    semi_built = case.throw.construction == "semi-built"
    needed = [j for j in measured.junctions if not (semi_built and j.place == "journal_fillet")]
    if faulty := next((junction for junction in needed if junction.fault), None):
        raise InputError(
            f"{name} has {faulty.fault} where its {_shaft_name(faulty)} fillet should be, at {faulty.where}. Only a "
            "smooth contour has a finite stress concentration factor; redraw the fillet there",
            key="cad.file",
        )
    sharp = [junction for junction in needed if junction.sharp]
    lacking = [
        f"{key}.fillet_radius"
        for key in dict.fromkeys(map(_shaft_name, sharp))
        if getattr(case, key).fillet_radius is None
    ]
    if sharp and (lacking or not case.cad.add_fillets):
        corners = ", ".join(f"on the {_shaft_name(junction)} at {junction.where}" for junction in sharp[:4])
        steps = ["set add_fillets = true under [cad]"] * (not case.cad.add_fillets) + [f"give {key}" for key in lacking]
        raise InputError(
            f"{name} has no fillet but a sharp corner {corners}, where stress has no limit. To have fillets added, "
            f"{' and '.join(steps)} in a case file ('crankscf new CASE --from MODEL' writes one)",
            key=lacking[0] if case.cad.add_fillets else "cad.add_fillets",
        )
    found = []
    for junction in measured.junctions:
        if junction not in needed and (junction.sharp or junction.fault):
            # A shrunk-in journal has no fillet. The radius only keeps the mesh's plan whole.
            shaft = replace(junction.shaft, fillet_radius=case.journal.fillet_radius or junction.shaft.diameter / 50)
            found.append(_Seated(junction, shaft, junction.seats[0].face_x, filleted=False))
        else:
            found.append(
                _add(case, junction, name)
                if junction.sharp
                else _Seated(junction, junction.shaft, junction.seats[0].face_x)
            )
    return found


def _shaft_name(junction: Junction) -> str:
    return junction.place.removesuffix("_fillet")


def _add(case: CaseData, junction: Junction, name: str) -> _Seated:
    """The fillet sits on the first face that is high enough for it."""
    key = _shaft_name(junction)
    shaft = replace(junction.shaft, **{name: getattr(getattr(case, key), name) for name in _FILLET_KEYS})
    check_shaft(key, shaft)
    height = shaft.profile.reach - shaft.diameter / 2
    seat = next(
        seat
        for seat in junction.seats
        if seat.height is None or seat.height > 1.02 * height or seat is junction.seats[-1]
    )
    if not junction.sway:
        return _Seated(
            junction, replace(shaft, fillet_recess=max(shaft.fillet_recess, _fall(seat, shaft))), seat.face_x
        )
    if len(shaft.radii) > 1 or shaft.fillet_recess or shaft.fillet_undercut or seat is not junction.seats[0]:
        raise InputError(
            f"{name} has a drafted face at the {key}'s shoulder, at {junction.where}. Only a fillet of one radius "
            "that fits on that face can be added there; draw any other in the model",
            key=f"{key}.fillet_radius",
        )
    # As at a drawn fillet, the web's thickness counts from where the fillet ends.
    return _Seated(junction, shaft, seat.face_x + junction.outward * seat.lean * shaft.fillet_radius * (1 + seat.lean))


def _fall(seat: Seat, shaft: Shaft) -> float:
    """Where a face slopes away, the fillet is turned deep enough to run out in it, and not to stand on a step."""
    depth = next((depth for rho, depth in seat.fall if rho >= shaft.profile.deepest), 0.0)
    return round(1.1 * depth, 3)


def _at(seated: list[_Seated], place: str, sign: int) -> _Seated:
    own = [each for each in seated if each.junction.place == place and sign * each.face_x > 0]
    return min(own, key=lambda each: abs(each.face_x))


def _web(measured: MeasuredThrow, seated: list[_Seated], sign: int) -> Web:
    inner, outer = sorted(sign * each.face_x for each in seated if sign * each.face_x > 0)[:2]
    return Web(round(outer - inner, 4), outline="polygon", points=measured.outlines[0 if sign > 0 else 1])


def _with_widths(throw: Throw) -> Throw:
    first, second = (replace(throw.web_at(n), width=float(f"{throw.width(n):.5g}")) for n in (1, 2))
    sizes = [(throw.web_at(n).thickness, throw.width(n), throw.above_pin(n), throw.below_journal(n)) for n in (1, 2)]
    alike = all(math.isclose(a, b, rel_tol=5e-4) for a, b in zip(*sizes, strict=True))
    return replace(throw, web=first, second_web=None if alike else second)


def _span(
    case: CaseData, measured: MeasuredThrow, journals: list[_Seated], name: str
) -> tuple[float, float, list[Note]]:
    """The span, the x of its middle, and what was assumed."""
    high, low = (end.centre for end in measured.ends)
    found, offset = round(high + low, 4), round((high - low) / 2, 4) + 0.0
    span, notes = case.throw.bearing_span or found, []
    same = math.isclose(span, found, rel_tol=_SAME_SPAN)
    if case.throw.span_offset is not None:
        offset = case.throw.span_offset
    elif abs(offset) < 1e-5 * span or not (same or measured.pins_in_bay > 1):
        offset = 0.0
    typed = f"throw.bearing_span = {span:g}" + f" with throw.span_offset = {offset:g}" * bool(case.throw.span_offset)
    remedy = f"give {found:g}, or leave it out" if case.throw.bearing_span else "give a span that fits"
    for end, journal, sign in zip(measured.ends, journals, (1, -1), strict=True):
        reach, fillet = span / 2 + sign * offset, abs(journal.face_x) + journal.shaft.profile.length * journal.filleted
        if reach > end.limit * (1 + 1e-5):
            fault = (
                f"cuts into the next throw of {name}, which begins {end.limit:.5g} mm from the pin's middle"
                if end.inner
                else f"is too long for {name}: the model spans only {2 * (end.limit - sign * offset):.7g} about the pin"
            )
            raise InputError(f"{typed} {fault}; {remedy}", key="throw.bearing_span")
        if reach < fillet + max(journal.junction.sway, default=0.0) + 0.002 * journal.shaft.diameter:
            remedy = remedy if case.throw.bearing_span else "reduce journal.fillet_radius, or draw a longer journal"
            raise InputError(
                f"a span of {span:g} ends within the journal's fillet of {name}; {remedy}", key="throw.bearing_span"
            )
    if case.throw.bearing_span is None:
        bases = dict.fromkeys(end.basis for end in measured.ends if end.basis not in ("between_webs", "exported"))
        notes += [Note.remark(f"centre_{basis}", span=span) for basis in bases]
        notes += [Note.review("span_assumed", span=span)] * bool(bases and case.material and case.engine)
    elif not same and all(end.basis == "between_webs" for end in measured.ends):
        notes.append(Note.review("span_differs", span=span, measured=found))
    return span, offset, notes


def _without_outlets(measured: MeasuredThrow, outlets: list[Mouth]) -> MeasuredThrow:
    """They are then openings like any other."""
    places = [measured.placement.locate(mouth.point) for mouth in outlets]
    mouths = tuple(mouth for mouth in measured.mouths if mouth not in outlets)
    return replace(measured, mouths=mouths, openings=(*measured.openings, *places)[:1])


def _mouths(
    case: CaseData, measured: MeasuredThrow, ends: tuple[float, float]
) -> tuple[tuple[Mouth, ...], OilBore | None]:
    """Numbered, with the keys of the first in the pin: the widest, and of those that at the case's angle."""
    on_pin = [mouth for mouth in measured.mouths if mouth.place == "oil_bore"]
    bores = {mouth: bore_through(mouth, measured.mouths) for mouth in on_pin}
    typed = case.oil_bore

    def rank(mouth: Mouth) -> tuple[float, ...]:
        bore = bores[mouth]
        if typed is None or typed.angle is None:
            return -bore.diameter, bore.angle, -mouth.point[0]
        misses = math.remainder(bore.angle - typed.angle, 360), bore.inclination - typed.inclination
        return (-bore.diameter, round(math.hypot(*misses)), abs(bore.axial_offset - typed.axial_offset))

    on_pin.sort(key=rank)
    # An outlet beyond a journal's centre is the next throw's.
    own = (mouth for mouth in measured.mouths if ends[0] - mouth.diameter < mouth.point[0] < ends[1] + mouth.diameter)
    on_journals = [mouth for mouth in own if mouth.place == "journal_outlet"]
    numbered = [replace(mouth, number=n) for each in (on_pin, on_journals) for n, mouth in enumerate(each, 1)]
    return tuple(numbered), bores[on_pin[0]] if on_pin else None


def _sense_matters(mouths: tuple[Mouth, ...]) -> bool:
    """In the crank plane and square to it, an outlet has the same moment's amplitude either way round."""
    return any(abs(math.remainder(mouth.angle, 90)) > 0.01 for mouth in mouths if mouth.place == "oil_bore")


def _mirror_planes(measured: MeasuredThrow, low: float, high: float, same_fillets: bool) -> tuple[int, ...]:
    slack = 1e-3 * (high - low)
    found = [not any(low + slack < x < high - slack for x in stations) for stations in measured.lopsided]
    return (0,) * (found[0] and same_fillets) + (2,) * found[1]


def _check_factors_only(case: CaseData, measured: MeasuredThrow, name: str) -> None:
    beyond = ("loads", "operating_points", "scantlings", "shrink_fit")
    if asked := [f"[{section}]" for section in beyond if getattr(case, section)]:
        raise InputError(
            f"{name} is one of {measured.pins_in_bay} pins between two journals. The rule's loads are those of one "
            f"throw on two journals (1.3.1), so it has factors but no check; leave out {' and '.join(asked)}",
            key=asked[0].strip("[]"),
        )


def _fillet_notes(seated: list[_Seated]) -> Iterator[Note]:
    for each in seated:
        at, shaft = each.junction, each.shaft
        if at.sharp and each.filleted and at.number:
            yield Note.remark("fillet_added", place=at.place, radius=shaft.fillet_radius, recess=shaft.fillet_recess)
            if collar := each.shoulder.collar:
                yield Note.remark(
                    "collar_removed",
                    place=at.place,
                    length=round(collar, 3),
                    height=round(at.seats[0].height or 0.0, 3),
                )
