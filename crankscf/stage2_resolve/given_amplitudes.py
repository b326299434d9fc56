"""Given bending amplitudes, held against each other. A plain contradiction is refused, a smaller one noted."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.errors import InputError
from crankscf.geometry.throw import Throw, web_numbers
from crankscf.loadcases.operating_point import GivenAmplitudes
from crankscf.notes import Note

CONTRADICTION = 2.5
"""The ratio from which two statements of one quantity cannot both be meant."""
DIFFERENCE = 1.1
"""The ratio from which they are said to differ."""
_BORE_SHARES = (0.02, 0.25, 1.5, 4.0)
"""M_BON over the beam's moment under the rod, Q_RFN·L3/2: the least that is taken, the usual range, and the most.

The share is 1 with the outlet in the crank plane. Square to that it is the tangential over the radial force.
"""


def check_lever(throw: Throw) -> None:
    """A given L1 must reach into each web. One that ends at the outer face, or before it, is some other length."""
    for web in web_numbers(throw) if throw.web_lever is not None else ():
        thickness = throw.web_at(web).thickness
        face = abs(throw.ends[2 - web]) - throw.pin_length / 2 - thickness
        if throw.lever(web) < face + thickness / 20:
            raise InputError.about(
                "throw.web_lever",
                f"= {throw.lever(web):g} does not reach into the web, which lies {face:g} to "
                f"{face + thickness:g} mm from the journal's centre; L1 runs to the web's middle (1.3.1), so leave it "
                f"out or give {face + thickness / 2:g}",
            )


def agreed_amplitudes(given: GivenAmplitudes, throw: Throw) -> tuple[GivenAmplitudes, tuple[Note, ...]]:
    """The amplitudes to use, and what is to be said of them. A web's moment or force of 0 follows from the other."""
    moment, force, key = given.web_moment, given.web_force, given.key
    notes: list[Note] = []
    if (moment == 0 and force) or (force == 0 and moment):
        zero, other = ("web_force", "web_moment") if moment else ("web_moment", "web_force")
        notes.append(Note.remark("zero_replaced", key=f"{key}.{zero}", other=f"{key}.{other}"))
        given = GivenAmplitudes(moment or None, force or None, given.oil_bore_moment, key)
    elif moment and force:
        notes += _moment_against_force(moment, force, key, given.nearest_lever(throw))
    if given.oil_bore_moment is not None:
        notes += _bore_against_web(given.oil_bore_moment, force or 1e3 * (moment or 0.0) / throw.lever(), key, throw)
    return given, tuple(notes)


def _moment_against_force(moment: float, force: float, key: str, lever: float) -> Iterator[Note]:
    implied = 1e3 * moment / force
    ratio = max(implied / lever, lever / implied)
    if ratio >= CONTRADICTION:
        raise InputError.about(
            f"{key}.web_moment",
            f"= {moment:g} contradicts {key}.web_force = {force:g}, which on the lever L1 = "
            f"{lever:.4g} mm gives {force * lever / 1e3:.5g} N·m. They differ by a factor of {ratio:.3g}, and the "
            f"limit is {CONTRADICTION:g}; give them in N·m and N, or give only one",
        )
    if ratio > DIFFERENCE:
        yield Note.review("lever_differs", implied=implied, lever=lever)


def _bore_against_web(moment: float, force: float, key: str, throw: Throw) -> Iterator[Note]:
    least, low, high, most = _BORE_SHARES
    beam = force * throw.bearing_span / 2e3
    if moment and not least * beam <= moment <= most * beam:
        raise InputError.about(
            f"{key}.oil_bore_moment",
            f"= {moment:g} contradicts the web's load, which bends the pin with about "
            f"{beam:.4g} N·m. It must be {least:g} to {most:g} times that; give {key}.oil_bore_moment and web_moment "
            "in N·m, and web_force in N",
        )
    if not low * beam <= moment <= high * beam:
        yield Note.review("bore_moment_differs", key=f"{key}.oil_bore_moment", given=moment, beam=beam)
