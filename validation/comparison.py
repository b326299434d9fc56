"""The formulas and the estimate against finite elements, on seeded throws inside and outside the formulas' range."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from statistics import mean, stdev

import numpy as np

from crankscf.errors import InputError, NoResultError
from crankscf.geometry.throw import Throw
from crankscf.scf.estimate.factors import estimate
from crankscf.scf.formulas import FACTORS, by_formula, extrapolated, places, ratios
from crankscf.scf.summary import FeOptions
from crankscf.validation.batch import Row, markdown_table, solve_whole
from crankscf.validation.sampling import WIDE, Ranges, first_buildable, from_ratios

NAMES = tuple(name for names in FACTORS.values() for name in names)
INSIDE: Ranges = {
    "r": (0.03, 0.13),
    "w": (0.2, 0.8),
    "b": (1.1, 2.2),
    "s": (-0.5, 0.5),
    "d_H": (0.0, 0.8),
    "d_G": (0.0, 0.8),
    "t_H": (0.0, 0.06),
    "t_G": (0.0, 0.06),
    "d_O": (0.03, 0.2),
    "journal": (1.0, 1.3),
    "length": (0.5, 0.9),
}
"""``journal`` is D_G/D and ``length`` the pin's length over D. The formulas take no account of either."""
_SOMETIMES = {"d_H": 0.3, "d_G": 0.3, "t_H": 0.3, "t_G": 0.3, "d_O": 0.2}
"""The share of throws that have these features, unless the user gives their range."""
_SIDES = ("fe", "formula", "estimate", "bound")
_BEYOND = tuple((name, end) for name in WIDE for end in (0, 1))


@dataclass(frozen=True)
class Sample:
    seed: int
    index: int
    beyond: tuple[str, int] | None
    """The ratio that is taken past its low (0) or high (1) limit."""
    ranges: Ranges

    def throw(self) -> Throw:
        ranges = {**INSIDE, **self.ranges}
        if self.beyond:
            name, end = self.beyond
            ranges[name] = INSIDE[name][end], WIDE[name][end]
        seed = f"{self.seed}/{self.index}"
        # Settled before the draws, or the throws that are easier to build would crowd out those with bores.
        chance = Random(f"features {seed}")
        absent = {name for name, share in _SOMETIMES.items() if chance.random() > share and name not in self.ranges}
        if self.beyond == ("s", 1):
            absent |= {"d_H", "d_G"}  # with so much overlap a bore would break into the other fillet

        def draw(random: Random) -> Throw:
            return from_ratios(
                200.0, {name: random.uniform(*ends) for name, ends in ranges.items() if name not in absent}
            )

        return first_buildable(draw, seed)


def parse_ranges(texts: Sequence[str]) -> Ranges:
    """From texts such as ``w=0.2:0.4``."""
    ranges, names = {}, {name.lower(): name for name in INSIDE}
    for text in texts:
        name, _, ends = text.partition("=")
        try:
            low, high = map(float, ends.split(":"))
            key = names[name.strip().lower()]
        except (ValueError, KeyError):
            raise InputError(f"--range {text} must read NAME=LOW:HIGH, with NAME one of {', '.join(INSIDE)}") from None
        least = -3.0 if key == "s" else 0.0 if key in _SOMETIMES else 0.005
        if not least <= low <= high <= 5:
            raise InputError(f"--range {text} needs {least:g} ≤ LOW ≤ HIGH ≤ 5; these are ratios to the pin's diameter")
        ranges[key] = low, high
    return ranges


def samples(seed: int, count: int, outside: int, ranges: Ranges) -> list[Sample]:
    """Raises InputError, before any solve, if the ranges hold no throw."""
    beyond = [None] * count + [_BEYOND[index % len(_BEYOND)] for index in range(outside)]
    chosen = [Sample(seed, index, past, ranges) for index, past in enumerate(beyond)]
    for sample in chosen:
        sample.throw()
    return chosen


def bare_row(sample: Sample, status: str) -> Row:
    """A throw's ratios, without factors."""
    throw = sample.throw()
    related = ratios(throw)
    row: Row = {"index": sample.index}
    row |= {name.replace("r_H", "r"): related[name].value if name in related else None for name in (
        "r_H", "w", "b", "s", "d_H", "d_G", "t_H", "t_G", "d_O"
    )}  # fmt: skip
    row |= {"journal": throw.journal.diameter / throw.pin.diameter, "length": throw.pin_length / throw.pin.diameter}
    return row | {"beyond": ", ".join(_passed_limits(row)), "status": status}


def compare_one(sample: Sample) -> Row:
    throw = sample.throw()
    try:
        factors = solve_whole(throw, FeOptions(threads=1)).factors
    except NoResultError as error:
        return bare_row(sample, str(error))
    row, values, in_range = bare_row(sample, "solved"), extrapolated(throw), by_formula(throw)
    for factor in factors:
        row[f"{factor.name}_fe"], row[f"{factor.name}_formula"] = factor.value, values[factor.name]
        row[f"{factor.name}_in_range"] = int(in_range[factor.name].value is not None)
    return row | estimate_cells(throw)


def estimate_cells(throw: Throw) -> Row:
    """Each factor's estimate with its bound, at the places that the estimate covers."""
    found = (pair for place in places(throw) for pair in estimate(throw, place).factors.items())
    return {
        f"{name}_{column}": value
        for name, own in found
        for column, value in (("estimate", own.value), ("bound", own.error_percent))
    }


def _passed_limits(row: Row) -> Iterator[str]:
    for name in (*WIDE, "d_H", "d_G", "d_O"):
        (low, high), value = INSIDE[name], float(row[name] or 0.0)
        if value > high + 1e-9:
            yield f"{name} > {high:g}"
        elif name in WIDE and value < low - 1e-9:
            yield f"{name} < {low:g}"


def departures(rows: Sequence[Row], name: str) -> list[tuple[Row, float]]:
    """The formula less FE: in per cent of FE, but as it is for β_Q, which passes through zero."""
    pairs = [
        (row, float(row[f"{name}_formula"] or 0), float(row[f"{name}_fe"] or 0))
        for row in rows
        if row.get(f"{name}_fe")
    ]
    return [(row, formula - fe if name == "beta_Q" else 100 * (formula / fe - 1)) for row, formula, fe in pairs]


def side_by_side(rows: Sequence[Row]) -> str:
    """Formula and estimate on the same throws: those inside the formulas' range that the estimate covers."""
    lines = []
    for name in NAMES:
        inside = [row for row, _ in departures(rows, name) if not row["beyond"]]
        own = [[float(row[f"{name}_{by}"] or 0) for by in _SIDES] for row in inside if row.get(f"{name}_estimate")]
        if own and name != "beta_Q":
            fe, formula, estimated, bound = np.array(own).T
            by_formula, by_estimate = (100 * np.abs(values / fe - 1) for values in (formula, estimated))
            figures = (np.percentile(errors, share) for errors in (by_formula, by_estimate) for share in (50, 95))
            lines.append(
                [name, f"{len(own)} of {len(inside)}", *(f"{f:.1f} %" for f in figures), (by_estimate <= bound).sum()]
            )
    header = ["Formula, median", "95th percentile", "Estimate, median", "95th percentile", "Within its bound"]
    return markdown_table(["Factor", "Throws", *header], lines)


def summary(rows: Sequence[Row]) -> str:
    """Markdown tables: inside the range by factor, outside it by the limit passed, and beside the estimate."""
    inside, outside = [], []
    for name in NAMES:
        found = [value for row, value in departures(rows, name) if not row["beyond"]]
        if len(found) > 1:
            shares = {limit: f"{100 * sum(value < -limit for value in found) / len(found):.0f} %" for limit in (0, 10)}
            figures = [_shown(name, value) for value in (mean(found), stdev(found), min(found), max(found))]
            inside.append(
                [
                    name,
                    len(found),
                    figures[0],
                    figures[1][1:],
                    *figures[2:],
                    shares[0],
                    "" if name == "beta_Q" else shares[10],
                ]
            )
    fillets = [name for name in NAMES if not name.startswith("gamma")]
    for limit in sorted({str(row["beyond"]) for row in rows if row["beyond"]}):
        own = [row for row in rows if row["beyond"] == limit and row["status"] == "solved"]
        spans = {name: [value for _, value in departures(own, name)] for name in fillets}
        outside.append([limit, len(own), *(_span(name, values) for name, values in spans.items())])
    header = ["Factor", "Throws", "Bias", "Scatter", "Lowest", "Highest", "Below FE", "Over 10 % below"]
    tables: Mapping[str, str] = {
        "Inside the range": markdown_table(header, inside),
        "Past one limit, lowest to highest": markdown_table(["Limit", "Throws", *fillets], outside),
        "Distance from finite elements, of formula and estimate": side_by_side(rows),
    }
    solved = f"{sum(row['status'] == 'solved' for row in rows)} of {len(rows)} throws were solved.\n"
    return "\n".join([solved, *(f"{title}:\n\n{table}" for title, table in tables.items())])


def _shown(name: str, value: float) -> str:
    return f"{value:+.2f}" if name == "beta_Q" else f"{value:+.0f} %"


def _span(name: str, values: Sequence[float]) -> str:
    if not values:
        return ""
    return f"{_shown(name, min(values)).removesuffix(' %')} to {_shown(name, max(values))}"
