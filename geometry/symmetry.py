"""The planes about which a throw is its own mirror image."""

from __future__ import annotations

import math

from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Throw
from crankscf.geometry.web_outline import is_mirrored


def mirror_planes(throw: Throw, with_bore: bool, places: tuple[str, ...] = ()) -> tuple[int, ...]:
    """The axes whose zero planes they are: 0 for x, 2 for z. Bending must be turned to the outlets of ``places``."""
    if drawn := throw.drawn:
        planes = drawn.mirror_planes_to_ends if "journal_outlet" in places else drawn.mirror_planes
        about_x, about_z = 0 in planes, 2 in planes
    else:
        about_x = throw.web_at(2) == throw.web
        about_z = is_mirrored(throw.web) and is_mirrored(throw.web_at(2))
        if with_bore and (bore := throw.oil_bore):
            about_x &= bore.inclination == 0 and bore.axial_offset == 0
            in_plane = math.remainder(bore.angle - 90, 180) == 0
            across_plane = math.remainder(bore.angle, 180) == 0 and bore.radial
            about_z &= bore.lateral_offset == 0 and (in_plane or across_plane)
    about_x &= not throw.span_offset
    about_z &= all(abs(math.remainder(mouth.angle, 90)) < 1e-3 for mouth in mouths(throw) if mouth.place in places)
    return tuple(axis for axis, mirrored in ((0, about_x), (2, about_z)) if mirrored)
