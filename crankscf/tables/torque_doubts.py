"""What a torque table's numbers say against the columns that its words chose. These hold in any language."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from crankscf.loadcases.engine import Array
from crankscf.tables.columns import Columns
from crankscf.tables.meaning import Column, Meaning, Question
from crankscf.tables.roles import STATED_KIND, claims
from crankscf.tables.text import option
from crankscf.tables.torque_shape import has_resonances
from crankscf.tables.unused_columns import loose_numbers

_ALIKE = 0.9
"""The correlation from which two columns show the same resonances."""
_FOLLOWERS = {"max", "stress", "motion", "force", "pressure"}
"""What rises and falls with the amplitude, and is none."""


def doubts_by_numbers(
    columns: Columns, speeds: Meaning, torque: Meaning, speed: Array, amplitude: Array, may_swap: bool
) -> Iterator[Question]:
    """For an amplitude that was taken unasked. ``may_swap`` says that the speed was too."""
    key, first, chosen = columns.table.key, speeds.column, torque.column
    untold = not (claims(first.label, speeds.role) or claims(chosen.label, torque.role))
    if may_swap and untold and _in_order(amplitude) and not _in_order(speed):
        answer = f"{option(key, 'speed_column', chosen.number + 1)} if it is the speed, or else {first.number + 1}"
        yield Question(f"{chosen} runs in order as speeds do, and {first} does not", answer)
    confirm = option(key, "column", chosen.number + 1)
    for other in (columns.all[n] for n in columns.filled if n not in (first.number, chosen.number)):
        values = loose_numbers(columns.table, other)
        if not chosen.label.tags & STATED_KIND and _is_power(values, speed * amplitude):
            doubt = f"{other} goes as speed times {chosen}, as a power does, so that may be the mean torque"
            yield Question(doubt, f"{confirm}, but only if it does hold the amplitude of the summed wave")
        if not chosen.label.tags & STATED_KIND and _vibrates_alone(other, values, speed, amplitude):
            doubt = f"{other} shows resonances and {chosen} none, so that may be the mean torque"
            yield Question(doubt, f"{confirm}, but only if it does hold the amplitude of the summed wave")
        if "sum" not in chosen.label.tags and _is_of_one_order(other, values, speed):
            doubt = f"{other} belongs to a single order, so {chosen} may hold that order alone"
            yield Question(doubt, f"{confirm}, but only if it does hold the amplitude of the summed wave")
        if _is_higher_twin(other, values, torque, speed, amplitude):
            doubt = f"{other} has the resonances of {chosen} and is higher, though by its header it is no amplitude"
            yield Question(doubt, f'{confirm} to pass it over; if it is one, head it "torque amplitude" and name it')


def _in_order(values: Array) -> bool:
    return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())


def _is_power(values: Array, product: Array) -> bool:
    ratio = values[product > 0] / product[product > 0]
    return bool(len(ratio) > 2 and ratio.min() > 0 and ratio.max() < 1.02 * ratio.min() and np.ptp(values) > 0)


def _vibrates_alone(other: Column, values: Array, speed: Array, amplitude: Array) -> bool:
    told = other.label.tags & {"stress", "motion", "scatter"} or other.label.units_of("torque")
    return bool(told) and has_resonances(speed, values) and not has_resonances(speed, amplitude)


def _is_of_one_order(other: Column, values: Array, speed: Array) -> bool:
    """A summed wave has no phase, and no frequency that is a fixed multiple of the speed."""
    label = other.label
    if "phase" in label.tags:
        return True
    in_hertz = "speed" not in label.tags and any(unit.symbol == "Hz" for unit in label.units)
    return in_hertz and _is_power(values, speed) and 60 * values.max() > 1.4 * speed.max()


def _is_higher_twin(other: Column, values: Array, torque: Meaning, speed: Array, amplitude: Array) -> bool:
    """A mean or a minimum does not follow the resonances, whatever words made a column pass for one."""
    label = other.label
    units = label.units_of("torque")
    if label.tags & _FOLLOWERS or (not units and label.units):
        return False
    # A damper's heat follows the resonances too. "Low damping" names a case, whose torque is of about the same size.
    is_case = label.unknown and values.max() * torque.unit.size < 2 * amplitude.max()
    if not units and "other" in label.tags and not is_case:
        return False
    if "limit" in label.tags and "other" not in label.tags:
        return False  # It may have been set as a multiple of the amplitude.
    values, steps = values * (units or [torque.unit])[0].size, np.diff(amplitude[np.argsort(speed)])
    if len(steps) < 3 or not steps.min() < 0 < steps.max() or values.max() <= amplitude.max() or not np.ptp(values):
        return False
    return bool(np.corrcoef(values, amplitude)[0, 1] > _ALIKE)
