"""Finds the units that span a convex hull, by Dulá's BuildHull.

Each unit is scored against the extreme units that are known so far. If it lies within their hull,
no portfolio needs it. If not, the duals separate it from them, and the unit that profits most at
those duals is a further extreme unit. Ties and doubts keep a unit, which can only cost time.
"""

from fdhcg.inference.scorer.basis import add_unit, clear, weigh
from fdhcg.inference.scorer.dual_simplex import solve
from fdhcg.inference.scorer.workspace import FAILED, OPTIMAL, ROUNDING, Simplex, Task


def load_extreme_units(task: Task, lp: Simplex) -> int:
    """Make the extreme units the LP's columns, and return the LP's width."""
    rows = len(lp.basis)
    width, is_warm = clear(lp, task.equality), False
    for unit in task.order:
        while task.sizes[unit] > 0:  # A size of 0 marks a unit that is kept or ruled out.
            for row in range(rows):
                own = task.usage[row, unit]
                lp.limits[row] = 0.0 if row < task.capped else own
                lp.columns[row, rows] = -own if row < task.capped else 0.0
            status, _ = solve(lp, width, task.capped, is_warm, 1 + ROUNDING)
            is_warm = status == OPTIMAL
            if is_warm:
                task.sizes[unit] = 0.0
                continue
            extreme = unit if status == FAILED else _most_profitable(task, lp, unit)
            task.sizes[extreme] = 0.0
            width = add_unit(lp, width, task.usage, extreme)
    return width


def _most_profitable(task: Task, lp: Simplex, outside: int) -> int:
    """Return the undecided unit that profits most for its size, at the LP's duals."""
    costs = lp.pivot_row
    weigh(lp.duals, task.usage, len(task.sizes), costs)
    best, least = outside, costs[outside] / task.sizes[outside]
    for unit in range(len(task.sizes)):
        if (costs[unit] < least * task.sizes[unit]) & (task.sizes[unit] > 0):
            best, least = unit, costs[unit] / task.sizes[unit]
    return best
