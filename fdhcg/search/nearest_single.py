"""The one unit that falls least short of a subject: super-SBM on FDH, in one pass."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.model.problem import FLOAT_SAFE, Pool, Problem

_SHORTLISTED_FROM = 12  # units
_ROUNDING = 2.0**-40  # well above the relative error of a float sum over all the rows


def nearest_single(
    pool: Pool, problem: Problem, numerator_rows: int
) -> tuple[int, Fraction] | None:
    """The unit with the least ratio of shortfalls, and that ratio. See `Question.numerator_rows`.

    Among ties it is the first in the pool's order. None means that no unit has a ratio.
    """
    best = None
    for at in _contenders(pool, problem, numerator_rows):
        unit = pool.units[at]
        ratio = _ratio(pool.columns[unit], problem, numerator_rows)
        if ratio is not None and (best is None or ratio < best[1]):
            best = unit, ratio
    return best


def _ratio(column: Sequence[int], problem: Problem, numerator_rows: int) -> Fraction | None:
    tops, bottoms = [0, 0], [1, 1]  # the two sums of shortfalls, as fractions that are not reduced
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


def _contenders(pool: Pool, problem: Problem, numerator_rows: int) -> Sequence[int]:
    """The places in the pool that floats cannot rule out."""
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
    if caps:  # rounding keeps order, so a unit that fits in integers fits in floats
        fits = (usage[list(caps)] <= np.array([*caps.values()])[:, None]).all(axis=0)
        places, usage = places[fits], usage[:, fits]
    weights = np.zeros((2, len(sides)))
    for row, (_, component) in sides:
        if component:
            weights[int(row >= numerator_rows), row] = denominator / component
    limits = np.array([limit / denominator for limit in problem.limits])
    # The sum of weight·max(usage - limit, 0), for the numerator and for the denominator.
    sums = weights @ np.maximum(usage, limits[:, None]) - (weights @ limits)[:, None]
    errors = (abs(sums) + (1 + 2 * weights @ abs(limits))[:, None]) * _ROUNDING
    low, high = sums - errors, sums + errors
    certain = high[1] < 1
    for row, cap in caps.items():
        if abs(cap) >= 2.0**53:
            certain &= usage[row] != cap  # it may not fit after all
    with np.errstate(all="ignore"):
        least = ((1 + high[0]) / (1 - high[1])).min(where=certain, initial=np.inf)
        ruled_out = (low[1] >= 1) | ((1 + low[0]) / (1 - low[1]) > least)
    contenders: list[int] = places[~ruled_out].tolist()
    return contenders
