"""Answers the questions of a task, in the way that its kind of hull needs."""

from math import inf
from typing import Any

from fdhcg.inference.scorer.basis import pose
from fdhcg.inference.scorer.dominance import load_undominated_units
from fdhcg.inference.scorer.dual_simplex import solve
from fdhcg.inference.scorer.extreme_units import load_extreme_units
from fdhcg.inference.scorer.lp_checks import is_delicate
from fdhcg.inference.scorer.whole_copies import loosen_limits, search_portfolios
from fdhcg.inference.scorer.workspace import (
    CONVEX,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    ROUNDING,
    SINGLE_UNIT,
    WHOLE_COPIES,
    Search,
    Simplex,
    Task,
    simplex_in,
)


def answer(task: Task, by_column: Any, by_row: Any, bases: Any, search: Search) -> int:
    """Fill in the task's values and bounds, and return how many reference units were kept.

    A point whose LP floats cannot settle is left with a bound of minus infinity.
    """
    root = simplex_in(by_column[0], by_row[0], bases[0])
    node = simplex_in(by_column[-1], by_row[-1], bases[-1])
    root.rounding[0] = node.rounding[0] = ROUNDING
    if task.kind == CONVEX:
        width = load_extreme_units(task, root)
    else:
        width = load_undominated_units(task, root)
    is_warm, nodes = False, task.most_nodes
    for point in range(len(task.values)):
        pose(root, task.limits[point], task.directions[point])
        if task.kind == SINGLE_UNIT:
            task.values[point] = task.bounds[point] = _best_single_unit(root, width)
            continue
        if task.kind == WHOLE_COPIES:
            loosen_limits(root, width)
        status, value = solve(root, width, task.capped, is_warm, inf)
        is_warm = status != FAILED
        if status == FAILED and task.kind == WHOLE_COPIES:  # The first duals give a bound too.
            status, value = solve(root, width, task.capped, is_warm, -inf)
        bound = value
        if status == OPTIMAL and task.kind == CONVEX and is_delicate(root, value):
            status = FAILED
        if status == FAILED:
            value, bound = inf, -inf
        elif status != INFEASIBLE and task.kind == WHOLE_COPIES:
            value, bound = search_portfolios(root, node, search, width, task.capped, value, nodes)
            if bound < value:  # Where one search fails many may, and the call must not hang.
                nodes = max(nodes // 2, task.most_nodes // 100)
        task.values[point], task.bounds[point] = value, bound
    return width - len(root.basis) - 1


def _best_single_unit(lp: Simplex, width: int) -> float:
    """Return the least t of one copy of one unit, or infinity if none meets the rows."""
    rows = len(lp.basis)
    values = lp.pivot_row[rows + 1 : width]
    for at in range(len(values)):
        values[at] = -inf
    for row in range(rows):
        amounts = lp.columns[row, rows + 1 : width]
        limit, direction = lp.limits[row], -lp.columns[row, rows]
        if direction:
            for at in range(len(values)):
                values[at] = max(values[at], (amounts[at] - limit) / direction)
        else:
            for at in range(len(values)):
                values[at] = inf if amounts[at] > limit else values[at]
    best = inf
    for value in values:
        best = min(best, value)
    return best
