"""Checks of the simplex's answers against the LP's own columns, so that drift cannot hide."""

from typing import Any

from fdhcg.inference.scorer.basis import turnover_of
from fdhcg.inference.scorer.workspace import Simplex

_MARGIN = 100  # A check allows this many times the rounding.
_PRECISION = 100_000  # A value is in doubt unless it is this many times the rounding of its terms.


def duals_hold(lp: Simplex, width: int) -> bool:
    """Whether the basic columns break even and no other profits, at prices just worked out."""
    allowed = _MARGIN * lp.rounding[0]
    for column in lp.basis:
        if abs(lp.reduced_costs[column]) > allowed * turnover_of(lp.duals, lp.columns, column):
            return False
    for column in range(width):
        profit = -lp.sides[column] * lp.reduced_costs[column]
        if profit > 0 and profit > allowed * turnover_of(lp.duals, lp.columns, column):
            return False
    return True


def values_hold(lp: Simplex) -> bool:
    """Whether the basic values meet every row."""
    rows, allowed = len(lp.basis), _MARGIN * lp.rounding[0]
    for row in range(rows):
        excess, turnover = -lp.residuals[row], abs(lp.residuals[row]) + abs(lp.limits[row])
        for line in range(rows):
            if lp.basis[line] >= rows:
                term = lp.values[line] * lp.columns[row, lp.basis[line]]
                excess += term
                turnover += abs(term)
        if (excess if lp.upper[row] else abs(excess)) > allowed * turnover:
            return False
    return True


def is_precise(lp: Simplex, value: Any) -> bool:
    """Whether t stands clear of the rounding in its terms, which are large on a very steep face."""
    return bool(
        _PRECISION * lp.rounding[0] * _turnover_of_limits(lp) <= (abs(value) if value else 1)
    )


def is_delicate(lp: Simplex, value: Any) -> bool:
    """Whether one basic value was taken for 0 while another is barely above it. t is `value`.

    Amounts that differ in their eighth digit can combine to miss a row in its sixteenth, which
    floats cannot see. This is the trace that such a miss leaves.
    """
    rows, zeros, slight = len(lp.basis), 0, 0
    for line in range(rows):
        turnover = 0
        for row in range(rows):
            size = abs(lp.limits[row]) + abs(value * lp.columns[row, rows])
            turnover += abs(lp.inverse[line, row]) * size
        rounding = lp.rounding[0] * turnover
        zeros += abs(lp.values[line]) <= rounding
        slight += rounding < lp.values[line] < _PRECISION * rounding
    return zeros > 0 and slight > 0


def ray_holds(lp: Simplex, line: int) -> bool:
    """Whether the ray in `duals`, whose sums are in `pivot_row`, clearly shows infeasibility."""
    for other in range(len(lp.basis)):
        column = lp.basis[other]
        allowed = lp.rounding[0] * turnover_of(lp.duals, lp.columns, column)
        if other != line and abs(lp.pivot_row[column]) > allowed:
            return False
    value, column = lp.values[line], lp.basis[line]
    excess = max(lp.lower[column] - value, value - lp.upper[column])
    return bool(excess > _MARGIN * lp.rounding[0] * _turnover_of_limits(lp))


def _turnover_of_limits(lp: Simplex) -> Any:
    total = 0
    for row in range(len(lp.basis)):
        total += abs(lp.duals[row]) * max(abs(lp.limits[row]), abs(lp.residuals[row]))
    return total
