"""A depth-first branch and bound on the copies of each unit, with an LP at every node."""

from math import inf

import numpy as np

from fdhcg.inference.scorer.dual_simplex import resting_value, solve
from fdhcg.inference.scorer.portfolios import cap_of, cutoff_for, value_of
from fdhcg.inference.scorer.workspace import FAILED, OPTIMAL, Search, Simplex

_WHOLE = 1e-9  # Copies this near to a whole number are branched on only as a last resort.


def branch_and_bound(
    lp: Simplex, search: Search, width: int, capped: int, cutoff: float, best: float, nodes: int
) -> tuple[float, int]:
    """Look for portfolios below the cutoff, in at most so many nodes.

    Return the best t that is then known, and how many nodes are left. That is -1 if the search was
    not finished, for want of nodes or of precision.
    """
    waiting, is_warm = 0, False
    while nodes > 0:
        nodes -= 1
        status, bound, is_open = OPTIMAL, inf, _tighten_by_caps(lp, width, capped, cutoff)
        if is_open:
            status, bound = solve(lp, width, capped, is_warm, cutoff)
        if status == FAILED:
            break
        if is_open and status == OPTIMAL:
            best = min(best, _best_rounding(lp, search, width))
            cutoff = min(cutoff, cutoff_for(best))
        is_warm = True
        if status == OPTIMAL and bound < cutoff:
            line = _choose_branching(lp, capped)
            if line < 0 or waiting == len(search.node_bases):
                break
            _tighten_by_reduced_costs(lp, width, cutoff - bound)
            _branch(lp, search, width, line, waiting)
            waiting += 1
        elif waiting:
            waiting -= 1
            _resume(lp, search, width, waiting)
        else:
            return best, nodes
    return best, -1


def _tighten_by_caps(lp: Simplex, width: int, capped: int, cutoff: float) -> bool:
    """Allow each unit only the copies that still fit. Return False if the node overruns a cap."""
    first = len(lp.basis) + 1
    lower, upper = lp.lower[first:width], lp.upper[first:width]
    for row in range(capped):
        spare, amounts = cap_of(lp, row, cutoff), lp.columns[row, first:width]
        for at in range(len(lower)):
            spare -= lower[at] * amounts[at]
        if spare < 0:
            return False
        for at in range(len(lower)):
            fitting = np.floor(spare / amounts[at]) if amounts[at] else inf
            upper[at] = min(upper[at], lower[at] + fitting)
    return True


def _tighten_by_reduced_costs(lp: Simplex, width: int, room: float) -> None:
    """Keep each nonbasic unit so near its bound that it loses no more than there is room for."""
    for column in range(len(lp.basis) + 1, width):
        loss = lp.sides[column] * lp.reduced_costs[column]
        if loss * (lp.upper[column] - lp.lower[column]) > room:
            if lp.sides[column] > 0:
                lp.upper[column] = lp.lower[column] + np.floor(room / loss)
            else:
                lp.lower[column] = lp.upper[column] - np.floor(room / loss)


def _best_rounding(lp: Simplex, search: Search, width: int) -> float:
    """Return the best t of the LP's solution rounded down, to the nearest and up."""
    rows, best = len(lp.basis), inf
    resting, usage = search.usages[0], search.usages[1]
    for row in range(rows):
        resting[row] = 0.0
    for column in range(rows + 1, width):
        copies = resting_value(lp, column)
        for row in range(rows if copies else 0):
            resting[row] += copies * lp.columns[row, column]
    for nudge in (_WHOLE, 0.5, 1 - _WHOLE):
        for row in range(rows):
            usage[row] = resting[row]
        for line in range(rows):
            column = lp.basis[line]
            if column > rows:
                further = np.floor(lp.values[line] + nudge) - lp.lower[column]
                for row in range(rows):
                    usage[row] += further * lp.columns[row, column]
        best = min(best, value_of(lp, usage))
    return best


def _choose_branching(lp: Simplex, capped: int) -> int:
    """Return the line of the largest unit whose copies are fractional, or -1 if none is."""
    rows, best, best_merit = len(lp.basis), -1, 0.0
    for line in range(rows):
        column, part = lp.basis[line], lp.values[line] - np.floor(lp.values[line])
        if column > rows and part:
            size = 0.0
            for row in range(capped):
                if lp.columns[row, column]:
                    size += lp.columns[row, column] / (lp.limits[row] - lp.columns[row, rows])
            merit = size if _WHOLE < part < 1 - _WHOLE else size * _WHOLE**2
            if merit > best_merit:
                best, best_merit = line, merit
    return best


def _branch(lp: Simplex, search: Search, width: int, line: int, node: int) -> None:
    """Enter the child with more copies of the line's unit, and store the one with fewer."""
    lower, upper = search.node_bounds[node, 0], search.node_bounds[node, 1]
    for column in range(width):
        lower[column], upper[column] = lp.lower[column], lp.upper[column]
    for each in range(len(lp.basis)):
        search.node_bases[node, each] = lp.basis[each]
    column, fewer = lp.basis[line], np.floor(lp.values[line])
    upper[column], lp.lower[column] = fewer, fewer + 1


def _resume(lp: Simplex, search: Search, width: int, node: int) -> None:
    """Enter a node that was stored."""
    lower, upper = search.node_bounds[node, 0], search.node_bounds[node, 1]
    for column in range(width):
        lp.lower[column], lp.upper[column] = lower[column], upper[column]
    for line in range(len(lp.basis)):
        lp.basis[line] = search.node_bases[node, line]
