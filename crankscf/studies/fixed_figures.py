"""The user's figures that belong to the throw as it was given, and do not follow a search that changes it."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from crankscf.design.design import Design
from crankscf.errors import InputError
from crankscf.loadcases.operating_point import GivenAmplitudes
from crankscf.notes import Note
from crankscf.scf.estimate.factors import true_lever

_MOVE_THE_LEVER = {"throw.bearing_span", "throw.span_offset", "pin.length", "web.thickness", "second_web.thickness"}
_NOTICED = 1.0
"""Per cent by which a lever must have grown."""


def refuse_fixed_figures(design: Design, keys: Collection[str]) -> None:
    """A search for the lightest throw would go straight to where such a figure is furthest on the unsafe side."""
    if given := design.factors:
        raise InputError(
            f"{', '.join(f'factors.{name}' for name in given)} would stay as given while the shape changes, and no "
            "solve would confirm the answer; leave [factors] out",
            key="factors",
        )
    if design.throw.web_lever is not None and (moving := sorted(_MOVE_THE_LEVER.intersection(keys))):
        raise InputError.about("throw.web_lever", f"would stay as given while {moving[0]} changes it; leave it out")


def on_fixed_figures(base: Design, variant: Design) -> Iterator[Note]:
    """Those that may no longer hold for the variant."""
    old, new = base.throw, variant.throw
    if (given := base.factors) and old != new:
        yield Note.review("held_factors", names=", ".join(given))
    lever = 100 * (max(true_lever(new, 1) / true_lever(old, 1), true_lever(new, 2) / true_lever(old, 2)) - 1)
    span = 100 * (new.bearing_span / old.bearing_span - 1)
    if old.web_lever is not None and lever > _NOTICED:
        yield Note.review("held_lever", key="throw.web_lever", length="L1", percent=lever)
    for loads in (point.bending for point in variant.points):
        for name, length, grown in (("web_moment", "L1", lever), ("oil_bore_moment", "L3", span)):
            if isinstance(loads, GivenAmplitudes) and getattr(loads, name) and grown > _NOTICED:
                yield Note.review("held_lever", key=f"{loads.key}.{name}", length=length, percent=grown)
