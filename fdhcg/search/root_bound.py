"""The bound on t that any duals prove at the root, worked out in integers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fdhcg.model.problem import FLOAT_SAFE, Pool, Problem, Vector, dot

# A reduced cost above this share of its terms is positive, whatever floats have lost of it.
_CLEARLY_POSITIVE = 1e-9


class Bound(NamedTuple):
    """No portfolio has a t below `value`. One leaf with the `duals` is the proof."""

    value: Fraction
    duals: Vector


def lagrangian_bound(pool: Pool, problem: Problem, duals: Vector, most: Fraction) -> Bound | None:
    """Return the bound on t that duals prove, cut off at about `most`. No dual may be negative.

    A unit may profit at the duals. It is then charged for as many copies as a portfolio with a t
    below `most` could hold. The result is None if the duals are 0 on every scaled row and refute
    nothing.
    """
    caps, profit = problem.caps(most), 0
    for unit in _may_profit(pool, duals):
        column = pool.columns[unit]
        if (reduced_cost := dot(duals, column)) < 0:
            inputs = zip(caps[: pool.inputs], column, strict=False)
            copies = max(min(cap // entry for cap, entry in inputs if entry), 0)
            profit -= reduced_cost * min(copies, pool.most_copies or copies)
    if dot(duals, caps) + profit < 0:
        return Bound(problem.round_up(most), duals)
    if not (rate := dot(duals, problem.direction)):
        return None
    value = problem.bound(duals) - Fraction(profit * problem.denominator, rate)
    return Bound(problem.round_up(value), duals)


def one_row_bound(pool: Pool, problem: Problem, most: Fraction) -> Bound:
    """The weak bound of the first scaled row alone, for when there is no time for an LP."""
    scaled = next(row for row, component in enumerate(problem.direction) if component)
    duals = tuple(int(row == scaled) for row in range(len(problem.direction)))
    bound = lagrangian_bound(pool, problem, duals, most)
    assert bound is not None  # The duals are on a scaled row.
    return bound


def _may_profit(pool: Pool, duals: Vector) -> Sequence[int]:
    """The units of the pool, less some whose reduced cost cannot be negative."""
    if not any(duals[pool.inputs :]):
        return ()
    if max(duals) >= FLOAT_SAFE or (table := pool.floats) is None:
        return pool.units
    import numpy as np

    in_floats, rows = np.array(duals, float), table[:-1]
    doubtful = in_floats @ rows < _CLEARLY_POSITIVE * (in_floats @ abs(rows))
    return [pool.units[at] for at in doubtful.nonzero()[0].tolist()]
