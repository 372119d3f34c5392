"""Finds the few units that are far out of line, as a slipped decimal point puts one.

A unit that looks far too good becomes everyone's peer, so it spoils all scores. One that looks far
too poor spoils its own.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from heapq import nlargest
from math import inf, sqrt
from operator import truediv
from typing import NamedTuple

from fdhcg.model.figures import significant
from fdhcg.tables.checks.units import Units

_FEWEST_UNITS, _MOST_SLIPPED, _SAMPLE_ROWS = 4, 30, 1000
# The factor by which slipped units must lead the next best: in all columns together, and in one.
_LEAD_IN_ALL, _LEAD_IN_ONE = 3, 6
_FEW_UNITS, _LEAD_AMONG_FEW = 10, 5  # Few units say little of what is usual.
_FEWEST_UNITS_TO_LOOK_FURTHER = 8  # among fewer, chance alone too often sets one apart


class _Comparison(NamedTuple):
    """Each unit's amount of one thing for its amount of another, both over their usual size."""

    amounts: Sequence[float]
    bases: Sequence[float]
    what: str
    of_one_column: bool
    more_is_better: bool
    is_strict: bool = True  # The lead must grow with the square of the others' spread.


def slip_warnings(units: Units) -> Iterator[str]:
    """Give a warning for each comparison in which further units stand out, naming none twice."""
    if len(units.rows) < _FEWEST_UNITS:
        return
    named: list[int] = []
    yield from _further_slips(units, named)
    if named:  # a slip that was found late may have hidden one from an earlier comparison
        yield from _further_slips(units, named)


def _further_slips(units: Units, named: list[int]) -> Iterator[str]:
    """Warn of units that stand out once those in `named` are set aside, and add them to it."""
    for comparison in _comparisons(units):
        ratios = _quotients(comparison.amounts, comparison.bases)
        if 5 * ratios.count(0) > len(ratios) and comparison.of_one_column:
            continue  # a column that many units do without is a speciality
        for row in named:
            ratios[row] = 0
        if found := _far_ahead(ratios, comparison):
            rows, lead = found
            harm = "Others are scored against that"
            if not comparison.more_is_better:
                harm = "That can ruin a score"
            yield (
                f"{units.listing(rows)} {'have' if rows[1:] else 'has'} "
                f"{significant(Decimal(lead), 2)} times as much {comparison.what} as any other "
                f"unit{' that is not in doubt' if named else ''}. {harm}, so check for a slipped "
                "decimal point or another unit of measure."
            )
            named += rows


def _comparisons(units: Units) -> Iterator[_Comparison]:
    """Give first the comparisons in which a slip flatters a unit, then those where it harms."""
    roles, names = units.roles, units.header.names
    columns = {at: _relative(units.values[at]) for at in roles.variables}

    def per_unit(combine: Callable[[Sequence[float]], float], side: list[int]) -> list[float]:
        return list(map(combine, zip(*(columns[at] for at in side), strict=True)))

    outputs = roles.outputs if roles.outputs[1:] else []
    inputs = [*(roles.inputs if roles.inputs[1:] else []), *roles.bads]
    used, made = per_unit(sum, roles.inputs), per_unit(sum, roles.outputs)
    yield _Comparison(made, used, "output for the input", False, True, is_strict=False)
    for at in outputs:
        what = f"{names[at]!r} for the input"
        yield _Comparison(columns[at], used, what, True, True, is_strict=False)
    for at in inputs:
        what = f"output for the {names[at]!r}"
        yield _Comparison(made, columns[at], what, True, True, is_strict=at in roles.bads)
    if len(units.rows) < _FEWEST_UNITS_TO_LOOK_FURTHER:
        return
    # A slip in another column moves a unit's sum, and can close the gap that shows this one. So
    # each unit is now judged by the column of the other side that makes it stand out least.
    used, made = per_unit(max, roles.inputs), per_unit(min, roles.outputs)
    for at in outputs if roles.inputs[1:] else ():
        yield _Comparison(columns[at], used, f"{names[at]!r} for the input", True, True)
    for at in inputs if outputs else ():
        yield _Comparison(made, columns[at], f"output for the {names[at]!r}", True, True)
    used, made = per_unit(min, roles.inputs), per_unit(max, roles.outputs)
    # Where some units make a loss, a figure near zero is ordinary.
    signed = [at for at in roles.outputs if min(units.values[at]) < 0]
    if signed != roles.outputs:
        for at in inputs:
            yield _Comparison(columns[at], made, f"{names[at]!r} for the output", True, False)
        yield _Comparison(used, made, "input for the output", False, False)
    for at in outputs:
        if at not in signed:
            yield _Comparison(used, columns[at], f"input for the {names[at]!r}", True, False)


def _quotients(amounts: Sequence[float], bases: Sequence[float]) -> list[float]:
    """Divide each amount by its base, with 0 where the base is 0."""
    if all(bases):
        return list(map(truediv, amounts, bases))
    return [amount / base if base else 0 for amount, base in zip(amounts, bases, strict=True)]


def _relative(column: Sequence[Decimal]) -> list[float]:
    """Divide each cell by the column's median, which a slip does not move. A loss counts as 0."""
    cells = list(map(float, column))
    cells = cells if min(cells) >= 0 else [max(cell, 0) for cell in cells]
    usual = _quantile(cells, 0.5) or 1
    return [cell / usual for cell in cells]


def _quantile(values: Sequence[float], share: float) -> float:
    """Estimate a quantile of the values above zero, from a sample."""
    sample = sorted(filter(None, values[:: len(values) // _SAMPLE_ROWS + 1]))
    return sample[int(len(sample) * share)] if sample else 0


def _far_ahead(ratios: list[float], comparison: _Comparison) -> tuple[list[int], float] | None:
    """Find the rows whose ratios a wide gap parts from the rest, and the factor of that gap."""
    units = len(ratios) - ratios.count(0)
    most = min(_MOST_SLIPPED, 2 * units // 5 if units >= 8 else units // 3)
    best, usual = nlargest(most + 1, ratios), _quantile(ratios, 0.5)
    low = _quantile(ratios, 0.25)
    least_lead = _LEAD_IN_ONE if comparison.of_one_column else _LEAD_IN_ALL
    if len(ratios) < _FEW_UNITS:
        least_lead = max(least_lead, _LEAD_AMONG_FEW)
    for count in range(most, 0, -1):
        lead, spread = best[count - 1] / best[count], best[count] / (usual or inf)
        # Where the others differ widely, a wide lead is ordinary too. Real tables hold very poor
        # units more often than very good ones, and a large group is seldom a slip.
        if not comparison.is_strict and 3 * count <= units:
            needed = least_lead * max(1, sqrt(spread) / 2)
        else:
            below = usual / (low or inf)
            spread = spread * below if units < _FEW_UNITS else max(spread, below)
            needed = _LEAD_IN_ONE * max(1, spread * spread / 2)
        if inf > lead >= needed:
            return [row for row, ratio in enumerate(ratios) if ratio > best[count]], lead
    return None
