"""The user's figures that belong to the throw as it was given, and do not follow a search that changes it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from crankscf.case.build_checks import given_factors
from crankscf.case.model import Case, resolve
from crankscf.errors import InputError
from crankscf.loadcases.operating_point import GivenAmplitudes
from crankscf.notes import Note
from crankscf.scf.estimate.factors import true_lever
from crankscf.studies.outcome import Outcome
from crankscf.texts import say, term

_MOVE_THE_LEVER = {"throw.bearing_span", "throw.span_offset", "pin.length", "web.thickness", "second_web.thickness"}
_NOTICED = 1.0
"""Per cent by which a lever must have grown."""


def refuse_held(case: Case, keys: Collection[str]) -> None:
    """A search for the lightest throw would go straight to where such a figure is furthest on the unsafe side."""
    if given := given_factors(case):
        raise InputError(
            f"{', '.join(f'factors.{name}' for name in given)} would stay as given while the shape changes, and no "
            "solve would confirm the answer; leave [factors] out"
        )
    if case.throw.web_lever is not None and (moving := sorted(_MOVE_THE_LEVER.intersection(keys))):
        raise InputError(f"throw.web_lever would stay as given while {moving[0]} changes it; leave it out")


def with_held(outcome: Outcome, case: Case, varied: Case) -> Outcome:
    """The outcome of ``varied``, with those of the figures for review that may no longer hold."""
    if not (outcome.has_result and (notes := dict.fromkeys(map(say, _held(case, varied))))):
        return outcome
    remark = f"{term('scope_for_review')}: {' '.join(notes)}"
    return replace(outcome, scope=" | ".join(filter(None, (outcome.scope, remark))))


def _held(case: Case, varied: Case) -> Iterator[Note]:
    old, new = resolve(case).throw, resolve(varied).throw
    if (given := given_factors(case)) and old != new:
        yield Note.review("held_factors", names=", ".join(given))
    lever = 100 * (max(true_lever(new, 1) / true_lever(old, 1), true_lever(new, 2) / true_lever(old, 2)) - 1)
    span = 100 * (new.bearing_span / old.bearing_span - 1)
    if case.throw.web_lever is not None and lever > _NOTICED:
        yield Note.review("held_lever", key="throw.web_lever", length="L1", percent=lever)
    for loads in (point.bending for point in resolve(varied).points):
        for name, length, grown in (("web_moment", "L1", lever), ("oil_bore_moment", "L3", span)):
            if isinstance(loads, GivenAmplitudes) and getattr(loads, name) and grown > _NOTICED:
                yield Note.review("held_lever", key=f"{loads.key}.{name}", length=length, percent=grown)
