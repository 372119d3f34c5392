"""A portfolio to start from, where none is known: the best that copies of one unit can do.

Without one, a search begins under the ceiling, where every unit fits and the LP says little.
"""

from fdhcg.lp.interruption import Interrupt, uninterrupted
from fdhcg.model.problem import FLOAT_SAFE, Pool, Portfolio, Problem

_WORTH_IT_FROM = 200  # A search of fewer units finds as good a start as quickly.


def first_portfolio(
    pool: Pool, problem: Problem, interrupt: Interrupt = uninterrupted
) -> Portfolio | None:
    """Guess in floats which unit does best on its own, and with how many copies.

    The caller must check that the guess is feasible. None means that no unit seems to be, that the
    pool is too small to need a guess, or that floats or time did not suffice.
    """
    numbers = (*problem.limits, *problem.direction, problem.denominator)
    if len(pool.units) < _WORTH_IT_FROM or max(map(abs, numbers)) >= FLOAT_SAFE:
        return None
    try:
        pool.prepare_floats(interrupt)
    except TimeoutError:
        return None
    if (table := pool.floats) is None or not any(problem.direction):
        return None
    import numpy as np

    fewest, most = (
        np.ones(len(pool.units)),
        np.full(len(pool.units), float(pool.most_copies or 2**40)),
    )
    rows = list(zip(table, problem.limits, problem.direction, strict=False))
    with np.errstate(all="ignore"):
        for place, (row, limit, component) in enumerate(rows[: pool.outputs_end]):
            if not component and place < pool.inputs:
                np.fmin(most, limit / problem.denominator / row, out=most)
            elif not component and limit < 0:
                np.fmax(fewest, limit / problem.denominator / -abs(row), out=fewest)
        fewest, most = np.ceil(fewest), np.floor(most)
        copies = fewest if any(problem.direction[: pool.inputs]) else most
        values = np.where(fewest <= most, -np.inf, np.inf)
        for row, limit, component in rows:
            if component:
                used = copies * row * (problem.denominator / component)
                np.fmax(values, used - limit / component, out=values)
    best = int(values.argmin())
    return {pool.units[best]: int(copies[best])} if values[best] < np.inf else None
