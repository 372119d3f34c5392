"""The best portfolio of whole copies for one point, once its LP is solved.

The search goes in passes. Each looks only for portfolios within some gap of the LP's t, which
leaves it a small *core* of units, and the next pass allows a wider gap. A pass first tries
enumeration.py, and turns to branch_and_bound.py if there are too many portfolios to list. If that
fails, as it does on LPs that defeat floats, enumeration has a longer try.
"""

from math import inf
from typing import Any

import numpy as np

from fdhcg.inference.scorer.basis import add_unit, clear
from fdhcg.inference.scorer.branch_and_bound import branch_and_bound
from fdhcg.inference.scorer.enumeration import enumerate_portfolios, list_fitting, rank_units
from fdhcg.inference.scorer.portfolios import cap_of, cutoff_for, value_of
from fdhcg.inference.scorer.workspace import ROUNDING, Search, Simplex

_FIRST_GAP = 0.05  # as a share of the gap that rounding leaves, or of the LP's t if that is less
_GROWTH = 2.0
_QUICK_STEPS = 4000  # Beyond so many steps of enumeration, a branch and bound is usually quicker.
_MOST_PASSES = 12  # The last has no gap.


def loosen_limits(root: Simplex, width: int) -> None:
    """Let the rows that are not scaled forgive rounding, so that 3 × 0.1 fits within 0.3."""
    rows = len(root.basis)
    for row in range(rows):
        if not root.columns[row, rows]:
            size = abs(root.limits[row])
            least = most = 0.0
            for column in range(rows + 1, 0 if size else width):
                least = min(least, root.columns[row, column])
                most = max(most, root.columns[row, column])
            # A limit of 0 is met by rounded sums only where profits cancel losses.
            root.limits[row] += ROUNDING / 10 * (size + min(-least, most))


def search_portfolios(
    root: Simplex,
    lp: Simplex,
    search: Search,
    width: int,
    capped: int,
    root_bound: float,
    nodes: int,
) -> tuple[float, float]:
    """Return the best t that is found, and a bound on all others. They are equal if it is settled.

    At the duals of `root` no unit profits, and t is `root_bound`. `lp` is free for the branch and
    bound, which may visit so many `nodes`.
    """
    best = _first_value(root, search)
    gap = _FIRST_GAP * min(best - root_bound, abs(root_bound))
    ranking = search.ranking[: width - len(root.basis) - 1]
    rank_units(root, ranking, capped)
    bound, may_list, patient_steps = root_bound, True, nodes
    for number in range(1, _MOST_PASSES + 1):
        if bound >= cutoff_for(best):
            break
        cutoff = min(cutoff_for(best), root_bound + gap if number < _MOST_PASSES else inf)
        count = _choose_core(root, search, ranking, capped, cutoff - root_bound, cutoff)
        is_done = not count
        if may_list and not is_done:
            best, is_done = enumerate_portfolios(
                root, search, count, capped, root_bound, cutoff, best, _QUICK_STEPS
            )
            may_list, cutoff = is_done, min(cutoff, cutoff_for(best))
        if not is_done:
            core_width = _load_core(root, lp, search, count)
            best, left = branch_and_bound(lp, search, core_width, capped, cutoff, best, nodes)
            is_done, cutoff = left >= 0, min(cutoff, cutoff_for(best))
            nodes = max(left, 0)
        if not is_done:
            best, is_done = enumerate_portfolios(
                root, search, count, capped, root_bound, cutoff, best, patient_steps
            )
        if not is_done:
            return best, bound
        bound, gap = cutoff, gap * _GROWTH
    return best, best


def _first_value(root: Simplex, search: Search) -> float:
    """Return the best t of no copies at all, and of the LP's solution rounded up or down."""
    rows, usage = len(root.basis), search.usages[0]
    for row in range(rows):
        usage[row] = 0.0
    best = value_of(root, usage)
    for nudge in (1e-9, 1 - 1e-9):
        for row in range(rows):
            usage[row] = 0.0
        for line in range(rows):
            column, copies = root.basis[line], max(np.floor(root.values[line] + nudge), 0.0)
            for row in range(rows if column > rows else 0):
                usage[row] += copies * root.columns[row, column]
        best = min(best, value_of(root, usage))
    return best


def _choose_core(
    root: Simplex, search: Search, ranking: Any, capped: int, room: float, cutoff: float
) -> int:
    """List and count the units of which one copy fits and loses less than `room`."""
    for row in range(len(root.basis)):
        search.usages[0, row], search.caps[row] = 0.0, cap_of(root, row, cutoff)
    return list_fitting(root, ranking, capped, search.usages[0], search.caps, room, search.lists[0])


def _load_core(root: Simplex, lp: Simplex, search: Search, count: int) -> int:
    """Put the root's question to an LP of the core alone, and return its width."""
    rows, width = len(root.basis), clear(lp, -1)
    for row in range(rows):
        lp.limits[row], lp.columns[row, rows] = root.limits[row], root.columns[row, rows]
    for place in range(count):
        width = add_unit(lp, width, root.columns, int(search.lists[0, place]))
    return width
