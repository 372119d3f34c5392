"""Finds the units that FDH and FRH need: those that no other unit matches."""

import numpy as np

from fdhcg.inference.scorer.basis import add_unit, clear
from fdhcg.inference.scorer.workspace import WHOLE_COPIES, Simplex, Task


def load_undominated_units(task: Task, lp: Simplex) -> int:
    """Make the undominated units the LP's columns, and return the LP's width.

    The units must come in order of size, so that each follows those that could match it.
    """
    first = width = clear(lp, task.equality)
    for unit in task.order:
        column = width - 1
        while column >= first and not _matches(task, lp, column, unit):
            column -= 1
        if column < first:
            width = add_unit(lp, width, task.usage, unit)
    return width


def _matches(task: Task, lp: Simplex, column: int, unit: int) -> bool:
    """Whether a column does as well as a unit on every row. On FRH it may be taken many times."""
    rows, copies = len(lp.basis), 1.0
    for row in range(task.capped, rows if task.kind == WHOLE_COPIES else 0):
        if lp.columns[row, column] < 0:
            copies = max(copies, np.ceil(task.usage[row, unit] / lp.columns[row, column]))
    worse = 0
    for row in range(rows):
        worse += copies * lp.columns[row, column] > task.usage[row, unit]
    return worse == 0
