"""The planes about which a built throw is its own mirror image."""

from __future__ import annotations

import math

from crankscf.geometry.throw import Throw
from crankscf.geometry.web_outline import is_mirrored


def mirror_planes(throw: Throw, with_bore: bool) -> tuple[int, ...]:
    """The axes whose zero planes they are: 0 for x, 2 for z."""
    about_x = throw.web_at(2) == throw.web
    about_z = is_mirrored(throw.web) and is_mirrored(throw.web_at(2))
    if with_bore and (bore := throw.oil_bore):
        about_x &= bore.inclination == 0 and bore.axial_offset == 0
        in_plane = math.remainder(bore.angle - 90, 180) == 0
        across_plane = math.remainder(bore.angle, 180) == 0 and bore.radial
        about_z &= bore.lateral_offset == 0 and (in_plane or across_plane)
    return tuple(axis for axis, mirrored in ((0, about_x), (2, about_z)) if mirrored)
