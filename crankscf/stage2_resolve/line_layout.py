"""How the listed masses of a shaft line hang together: links, gears and throws, checked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from crankscf.case.shaft_line import MassSection
from crankscf.design.shaft_line import Layout, Link
from crankscf.errors import InputError, Problem
from crankscf.stage2_resolve.masses import fault_at
from crankscf.tables.text import fold

MOST_MASSES = 100


def lay_out(entries: Sequence[MassSection], places: Sequence[Problem]) -> Layout:
    if not 2 <= len(entries) <= MOST_MASSES:
        raise InputError(
            f"[shaft_line] has {len(entries)} masses; list 2 to {MOST_MASSES} in masses, or in a table",
            key="shaft_line",
        )
    places = [
        replace(place, text=f'{place.text} ("{e.name}")') if e.name else place
        for e, place in zip(entries, places, strict=True)
    ]
    for entry, place in zip(entries, places, strict=True):
        _check_entry(entry, place)
    throws, links = _throws(entries), _links(entries, places)
    groups = _groups(len(entries), links)
    if max(groups):
        apart = groups.index(1)
        raise InputError(
            f"the shaft line is not connected: nothing joins {places[apart - 1].text} to {places[apart].text}. "
            "Give the earlier of them the stiffness of its spring to the next mass, or lead a branch to the line "
            "with to",
            key="shaft_line.masses",
        )
    if len(links) >= len(entries):
        raise InputError(
            "the shaft line closes in a loop; one mass must end it, with neither stiffness nor to",
            key="shaft_line.masses",
        )
    for index, (entry, place) in enumerate(zip(entries, places, strict=True)):
        own = [link for link in links if index in link]
        if entry.cylinder and (len(own) > 2 or any(entries[first].gear for first, _ in own)):
            raise fault_at(place, "is a throw, with two journals; give a gear or a branch a mass of its own")
        if not (entry.stiffness or entry.gear or entry.cylinder) and entry.spring_damping:
            ends = next(link for link in own if link[0] == index)
            if not any(sum(end in link for link in links) == 1 and not entries[end].cylinder for end in ends):
                raise fault_at(
                    place,
                    "has spring_damping and no stiffness, which is for the loose ring of a viscous damper; "
                    "give the stiffness too",
                )
    rigid = [link for link in links if entries[link[0]].gear and not entries[link[0]].stiffness]
    springs = tuple(link for link in links if link not in rigid)
    if not any(entries[first].stiffness or entries[first].cylinder for first, _ in springs):
        raise InputError("the shaft line has no spring; give a mass the stiffness to the next", key="shaft_line.masses")
    nodes = tuple(_groups(len(entries), rigid))
    return Layout(tuple(entries), tuple(places), springs, tuple(rigid), nodes, _ratios(entries, places, links), throws)


def _check_entry(entry: MassSection, place: Problem) -> None:
    if entry.inertia is None and not entry.cylinder:
        raise fault_at(place, "has no inertia; only a cylinder can take the throw's own")
    if entry.added_inertia is not None and entry.inertia is not None:
        raise fault_at(place, "has inertia, which is the whole of it; added_inertia adds to the throw's own")
    if (entry.propeller_power is None) != (entry.archer_factor is None):
        raise fault_at(place, "needs both propeller_power and archer_factor for a propeller's damping")
    if entry.cylinder and entry.stiffness == 0:
        raise fault_at(
            place,
            "has stiffness = 0, so the shaft line is not connected; leave it out for the throw's own",
            "stiffness",
        )
    if not (entry.stiffness or entry.cylinder) and (entry.loss_factor or (entry.gear and entry.spring_damping)):
        raise fault_at(place, "has a spring's damping, but no stiffness; add that")


def _throws(entries: Sequence[MassSection]) -> tuple[int, ...]:
    numbered = sorted((entry.cylinder, index) for index, entry in enumerate(entries) if entry.cylinder)
    numbers = [number for number, _ in numbered]
    if not numbers or numbers != list(range(1, len(numbers) + 1)):
        raise InputError(
            f"the shaft line's masses have the cylinders {numbers}; number the throws from 1, each once, as in "
            "cylinder = 1. In a V engine one mass stands for both cylinders of a throw",
            key="shaft_line.masses",
        )
    return tuple(index for _, index in numbered)


def _links(entries: Sequence[MassSection], places: Sequence[Problem]) -> list[Link]:
    links = []
    for index, (entry, place) in enumerate(zip(entries, places, strict=True)):
        stated = entry.stiffness or entry.spring_damping or entry.gear
        if entry.to is not None:
            named = [n for n, other in enumerate(entries) if other.name and fold(other.name) == fold(entry.to)]
            if len(named) != 1 or named == [index]:
                raise fault_at(place, f"has to = {entry.to!r}, which must be the name of one other mass")
            if not (stated or entry.cylinder):
                raise fault_at(place, "has to, but no stiffness or gear = true, so the shaft line is not connected")
            links.append((index, named[0]))
        elif index + 1 < len(entries):
            links += [(index, index + 1)] * bool(stated or entry.cylinder)
        elif stated:
            raise fault_at(
                place,
                "is the last mass, so its spring leads nowhere. A stiffness is that to the next mass; "
                "add that mass, or name it with to",
            )
    return links


def _groups(count: int, links: Iterable[Link]) -> list[int]:
    """For each mass, the number of the group that these links join it to."""
    groups = list(range(count))
    for link in links:
        kept, gone = sorted(groups[end] for end in link)
        groups = [kept if group == gone else group for group in groups]
    return [sorted(set(groups)).index(group) for group in groups]


def _ratios(entries: Sequence[MassSection], places: Sequence[Problem], links: Sequence[Link]) -> tuple[float, ...]:
    """A speed ratio holds for its whole shaft, up to the next gears."""
    shafts = _groups(len(entries), (link for link in links if not entries[link[0]].gear))
    known = {shaft: 1.0 for shaft, entry in zip(shafts, entries, strict=True) if entry.cylinder}
    if len(known) > 1:
        raise InputError(
            "a gear lies between the cylinders; the shaft line takes one crankshaft", key="shaft_line.masses"
        )
    for shaft, entry, place in zip(shafts, entries, places, strict=True):
        if entry.speed_ratio and known.setdefault(shaft, entry.speed_ratio) != entry.speed_ratio:
            raise fault_at(
                place,
                f"has speed_ratio = {entry.speed_ratio:g}, on a shaft that turns at {known[shaft]:g} times "
                "the engine's speed; give gear = true to the mass whose teeth lead to it",
            )
    for shaft, place in zip(shafts, places, strict=True):
        if shaft not in known:
            raise fault_at(place, "lies behind a gear; give it speed_ratio, its speed over the engine's")
    return tuple(known[shaft] for shaft in shafts)
