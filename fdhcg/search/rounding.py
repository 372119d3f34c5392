"""What floats can do for a search that has run out of time: relax it, and round the relaxation.

All of it is guesswork, which the caller checks in integers.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fdhcg.lp.bounded_simplex import solve_bounded
from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import FLOAT_SAFE, Pool, Portfolio, Problem, Vector

_DUAL_BITS = 60  # The dual that matters most keeps at least this many bits.
_WHOLE = 1e-6  # Copies that lie this near to a whole number count as whole.
_CORE = 64  # A move chooses among this many units to add, and as many to take away.
_MOST_MOVES = 200


class BoundedRelaxation(NamedTuple):
    """The LP in which no unit has more copies than fit, or than are allowed.

    The `duals` can prove a bound of about `estimate`. The arrays go by place in the pool.
    """

    duals: Vector
    estimate: Fraction
    copies: Any
    upper_bounds: Any
    reduced_costs: Any


def bounded_relaxation(
    pool: Pool, problem: Problem, value: Fraction, interrupt: Interrupt
) -> BoundedRelaxation | None:
    """Relax the search for a portfolio whose t is below `value`.

    None if floats cannot hold the problem, or if there is no time even to put it in floats.
    """
    if (sides := _sides(problem)) is None:
        return None
    try:
        pool.prepare_floats(interrupt)
    except TimeoutError:
        return None
    if pool.floats is None:
        return None
    table, (limits, direction) = pool.floats[:-1], sides
    caps = [min(max(cap, 0), FLOAT_SAFE) for cap in problem.caps(value)[: pool.inputs]]
    with np.errstate(all="ignore"):
        fitting = np.fmin.reduce(np.array(caps, float)[:, None] / table[: pool.inputs])
    upper_bounds = np.fmin(
        np.floor(fitting), float(min(pool.most_copies or FLOAT_SAFE, FLOAT_SAFE))
    )
    lp = solve_bounded(table, limits, direction, upper_bounds, interrupt)
    if not (np.isfinite([*lp.duals, lp.copies.sum()]).all() and lp.duals.any()):
        return None
    estimate = min(Fraction(lp.value), value) if np.isfinite(lp.value) else value
    duals = _whole_duals(lp.duals, np.maximum(abs(table).max(axis=1), abs(limits) + direction))
    return BoundedRelaxation(duals, estimate, lp.copies, upper_bounds, lp.duals @ table)


def rounded_portfolios(
    pool: Pool, problem: Problem, lp: BoundedRelaxation, interrupt: Interrupt
) -> Iterator[Portfolio]:
    """Yield the LP's copies rounded up and then down, each improved while there is time.

    Either portfolio may be infeasible.
    """
    sides = _sides(problem)
    assert sides is not None and pool.floats is not None  # The relaxation needed both.
    for copies in np.ceil(lp.copies - _WHOLE), np.floor(lp.copies + _WHOLE):
        with suppress(TimeoutError), np.errstate(all="ignore"):
            _improve(copies, pool.floats[:-1], *sides, lp, interrupt)
        yield {pool.units[at]: int(copies[at]) for at in (copies > 0).nonzero()[0].tolist()}


def _improve(
    copies: Any,
    table: Any,
    limits: Any,
    direction: Any,
    lp: BoundedRelaxation,
    interrupt: Interrupt,
) -> None:
    """Add, drop or swap one copy at a time: first to meet the unscaled rows, then to lower t."""
    scaled, order = direction > 0, abs(lp.reduced_costs).argsort()
    sizes = np.maximum(abs(limits), 1)[~scaled]
    nothing = np.zeros(len(limits))
    for _ in range(_MOST_MOVES):
        interrupt()
        adding = order[(copies < lp.upper_bounds)[order]][:_CORE]
        dropping = order[(copies > 0)[order]][:_CORE]
        # Entry [i, j] is for adding the ith unit and dropping the jth, where 0 stands for none.
        added, dropped = (np.vstack([nothing, table[:, at].T]) for at in (adding, dropping))
        excess = (table @ copies - limits) + (added[:, None] - dropped[None])
        violation = (np.maximum(excess[..., ~scaled], 0) / sizes).sum(axis=2)
        value = (excess[..., scaled] / direction[scaled]).max(axis=2)
        best = np.lexsort((value.ravel(), violation.ravel()))[0]
        if not best:
            return
        add, drop = divmod(best, len(dropped))
        if add:
            copies[adding[add - 1]] += 1
        if drop:
            copies[dropping[drop - 1]] -= 1


def _sides(problem: Problem) -> tuple[Any, Any] | None:
    """Return the limits and the direction in floats, or None if too large or with no scaled row."""
    sides, denominator = (problem.limits, problem.direction), problem.denominator
    if max(map(abs, sides[0] + sides[1])) >= FLOAT_SAFE * denominator:
        return None
    limits, direction = (np.array([side / denominator for side in each]) for each in sides)
    return (limits, direction) if direction.any() else None


def _whole_duals(duals: Any, row_sizes: Any) -> Vector:
    """Whole numbers in the proportions of the duals, with enough digits for the largest row."""
    exact, sizes = list(map(Fraction, duals.tolist())), [int(size) + 1 for size in row_sizes]
    weightiest = max(dual * size for dual, size in zip(exact, sizes, strict=True))
    return tuple(int(dual * (max(sizes) << _DUAL_BITS) / weightiest) for dual in exact)
