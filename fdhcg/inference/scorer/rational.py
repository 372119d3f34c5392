"""Runs the dual simplex in fractions, for the rare LP whose answer in floats is in doubt.

Fractions are slow, so the LP starts with no units, and takes in those that profit at its duals. All
reference units are priced, since such an LP may turn on one that floats could not tell from a mix
of the extreme units.
"""

from fractions import Fraction
from math import inf
from typing import Any

import numpy as np

from fdhcg.compiled.records import Floats
from fdhcg.inference.scorer.basis import add_unit, clear, pose
from fdhcg.inference.scorer.dual_simplex import solve
from fdhcg.inference.scorer.workspace import CONVEX, FAILED, Task, allocate, simplex_in

_DOUBT = 1e-9  # A unit that loses less than this share of its turnover is priced exactly.

# The shortest decimal that gives a float is the one that was typed, if any was.
_as_fractions = np.frompyfunc(lambda number: Fraction(repr(float(number))), 1, 1)


def solve_in_fractions(task: Task, point: int) -> float:
    """Return a point's least t on a convex hull, or infinity if it is infeasible."""
    rows, units = task.usage.shape
    by_column, by_row, bases, *_ = allocate(rows, task.capped, units, CONVEX, object)
    lp = simplex_in(by_column[0], by_row[0], bases[0])
    width = clear(lp, task.equality)
    lp.columns[:, :width] = _as_fractions(lp.columns[:, :width])
    pose(lp, _as_fractions(task.limits[point]), _as_fractions(task.directions[point]))
    while True:
        status, value = solve(lp, width, task.capped, False, inf)
        assert status != FAILED, "exact arithmetic passes every check"
        if not (entering := _profitable(task.usage, lp.duals)):
            return float(value)
        columns = _as_fractions(task.usage[:, entering])
        for at in range(len(entering)):
            width = add_unit(lp, width, columns, at)


def _profitable(usage: Floats, duals: Any) -> list[int]:
    """Return a few of the units that profit most at some exact duals, or none if no unit does."""
    terms = (duals / np.abs(duals).max()).astype(float)[:, None] * usage
    turnovers = np.abs(terms).sum(axis=0)
    shares = terms.sum(axis=0) / np.where(turnovers > 0, turnovers, 1)
    found: list[int] = []
    for unit in shares.argsort(kind="stable").tolist():
        if shares[unit] > _DOUBT or len(found) == len(duals):
            break
        if duals.dot(_as_fractions(usage[:, unit])) < 0:
            found.append(unit)
    return found
