"""The one unit that does best without copies or partners: the FDH score."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.model.problem import FLOAT_SAFE, Pool, Problem

_SHORTLISTED_FROM = 12  # units
_ROUNDING = 2.0**-48  # well above the error of the few operations behind an estimate


def best_single(pool: Pool, problem: Problem) -> tuple[int, Fraction] | None:
    """The unit with the least t, and that t. Among ties, the first in the pool's order."""
    best = None
    for at in _contenders(pool, problem):
        unit = pool.units[at]
        value = problem.value(pool.columns[unit])
        if value is not None and (best is None or value < best[1]):
            best = unit, value
    return best


def _contenders(pool: Pool, problem: Problem) -> Sequence[int]:
    """The places in the pool that floats cannot rule out."""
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
            estimate, error = used - allowed, (abs(used) + abs(allowed)) * _ROUNDING
            np.maximum(lower, estimate - error, out=lower)
            np.maximum(upper, estimate + error, out=upper)
    for row, cap in caps:
        if abs(cap) >= 2.0**53:
            upper[row[places] == cap] = np.inf  # it may not fit after all
    contenders: list[int] = places[lower <= upper.min(initial=np.inf)].tolist()
    return contenders
