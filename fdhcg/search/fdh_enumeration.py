"""Answers a question on FDH by trying each unit on its own, without copies or partners.

In a large pool, floats first rule out the units that cannot win. Integers decide among the rest.
"""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.model.problem import FLOAT_SAFE, Pool, Problem

_SHORTLISTED_FROM = 12  # A pool of fewer units is tried in integers alone.
_BEST_ROUNDING = 2.0**-48  # This is well above the error of an estimate of t.
_NEAREST_ROUNDING = 2.0**-40  # This is well above the relative error of a sum over all rows.


def best_single(pool: Pool, problem: Problem) -> tuple[int, Fraction] | None:
    """Return the unit with the least t, and that t, or None if no unit is feasible.

    Among ties, the first in the pool's order wins.
    """
    best = None
    for at in _contenders_for_best(pool, problem):
        unit = pool.units[at]
        value = problem.value(pool.columns[unit])
        if value is not None and (best is None or value < best[1]):
            best = unit, value
    return best


def _contenders_for_best(pool: Pool, problem: Problem) -> Sequence[int]:
    """Return the places in the pool of the units that may have the least t."""
    numbers = (*problem.limits, *problem.direction, problem.denominator)
    everyone = range(len(pool.units))
    if len(everyone) < _SHORTLISTED_FROM or max(map(abs, numbers)) >= FLOAT_SAFE:
        return everyone
    if (table := pool.floats) is None or not any(problem.direction):
        return everyone
    import numpy as np

    rows = list(zip(table, problem.limits, problem.direction, strict=False))
    caps = [
        (row, float(limit // problem.denominator))
        for row, limit, component in rows
        if not component
    ]
    # Rounding keeps order, so a unit that fits in integers fits in floats.
    fits = np.ones(len(everyone), bool)
    for row, cap in caps:
        fits &= row <= cap
    places = fits.nonzero()[0]
    lower, upper = np.full((2, len(places)), -np.inf)
    for row, limit, component in rows:
        if component:
            used, allowed = row[places] * (problem.denominator / component), limit / component
            estimate, error = used - allowed, (abs(used) + abs(allowed)) * _BEST_ROUNDING
            np.maximum(lower, estimate - error, out=lower)
            np.maximum(upper, estimate + error, out=upper)
    for row, cap in caps:
        if abs(cap) >= 2.0**53:
            upper[row[places] == cap] = np.inf  # A tie in floats may not fit in integers.
    contenders: list[int] = places[lower <= upper.min(initial=np.inf)].tolist()
    return contenders


def nearest_single(
    pool: Pool, problem: Problem, numerator_rows: int
) -> tuple[int, Fraction] | None:
    """Return the unit with the least ratio of shortfalls, and that ratio: super-SBM on FDH.

    `Question.numerator_rows` defines the ratio. Among ties, the first in the pool's order wins.
    None means that no unit has a ratio.
    """
    best = None
    for at in _contenders_for_nearest(pool, problem, numerator_rows):
        unit = pool.units[at]
        ratio = _ratio(pool.columns[unit], problem, numerator_rows)
        if ratio is not None and (best is None or ratio < best[1]):
            best = unit, ratio
    return best


def _ratio(column: Sequence[int], problem: Problem, numerator_rows: int) -> Fraction | None:
    """Return a column's ratio, or None if it breaks an unscaled row or has no denominator."""
    tops, bottoms = [0, 0], [1, 1]  # These hold the two sums of shortfalls, unreduced.
    rows = zip(column, problem.limits, problem.direction, strict=True)
    for row, (used, limit, component) in enumerate(rows):
        if (excess := used * problem.denominator - limit) > 0:
            if not component:
                return None
            side = row >= numerator_rows
            tops[side] = tops[side] * component + excess * bottoms[side]
            bottoms[side] *= component
    if tops[1] >= bottoms[1]:
        return None
    return Fraction((bottoms[0] + tops[0]) * bottoms[1], bottoms[0] * (bottoms[1] - tops[1]))


def _contenders_for_nearest(pool: Pool, problem: Problem, numerator_rows: int) -> Sequence[int]:
    """Return the places in the pool of the units that may have the least ratio."""
    everyone = range(len(pool.units))
    numbers = (*problem.limits, *problem.direction, problem.denominator)
    if len(everyone) < _SHORTLISTED_FROM or max(map(abs, numbers)) >= FLOAT_SAFE:
        return everyone
    if (table := pool.floats) is None:
        return everyone
    import numpy as np

    denominator, places, usage = problem.denominator, np.arange(len(everyone)), table[:-1]
    sides = list(enumerate(zip(problem.limits, problem.direction, strict=True)))
    caps = {row: float(limit // denominator) for row, (limit, component) in sides if not component}
    if caps:  # Rounding keeps order, so a unit that fits in integers fits in floats.
        fits = (usage[list(caps)] <= np.array([*caps.values()])[:, None]).all(axis=0)
        places, usage = places[fits], usage[:, fits]
    weights = np.zeros((2, len(sides)))
    for row, (_, component) in sides:
        if component:
            weights[int(row >= numerator_rows), row] = denominator / component
    limits = np.array([limit / denominator for limit in problem.limits])
    # The sum of weight·max(usage - limit, 0), for the numerator and for the denominator.
    sums = weights @ np.maximum(usage, limits[:, None]) - (weights @ limits)[:, None]
    errors = (abs(sums) + (1 + 2 * weights @ abs(limits))[:, None]) * _NEAREST_ROUNDING
    low, high = sums - errors, sums + errors
    certain = high[1] < 1
    for row, cap in caps.items():
        if abs(cap) >= 2.0**53:
            certain &= usage[row] != cap  # A tie in floats may not fit in integers.
    with np.errstate(all="ignore"):
        least = ((1 + high[0]) / (1 - high[1])).min(where=certain, initial=np.inf)
        ruled_out = (low[1] >= 1) | ((1 + low[0]) / (1 - low[1]) > least)
    contenders: list[int] = places[~ruled_out].tolist()
    return contenders
