"""A dual simplex for the least t, with bounds on each column.

Whether a unit profits at some duals does not depend on the point that is scored. So the optimal
basis of one point is a valid start for any other, and a good one if the two are alike.
"""

from math import inf
from sys import float_info
from typing import Any

from fdhcg.inference.scorer.basis import (
    express,
    factor,
    pivot,
    price,
    start_afresh,
    turnover_of,
    weigh,
)
from fdhcg.inference.scorer.lp_checks import duals_hold, is_precise, ray_holds, values_hold
from fdhcg.inference.scorer.workspace import CUT_OFF, FAILED, INFEASIBLE, OPTIMAL, Simplex

_MARGIN = 10  # A value or a pivot counts only if it is this many times the rounding.
_PIVOTS_PER_ROW = 20  # After so many, Bland's rule takes over, which cannot cycle.
_PATIENCE = 10  # Floats give up after so many times as many.
_LARGEST = float_info.max


def solve(lp: Simplex, width: int, capped: int, is_warm: bool, cutoff: Any) -> tuple[int, Any]:
    """Return how the LP ends, and its t. It is CUT_OFF as soon as t is known to reach `cutoff`.

    If `is_warm`, it starts from the basis that is there. An answer that fails its checks is tried
    again from its own basis, inverted anew. If that fails too, it has two tries from a fresh start.
    """
    status, value = FAILED, inf
    for attempt in range(0 if is_warm else 2, 4):
        if attempt == 2:
            start_afresh(lp, width, capped)
        lead = factor(lp)
        if lead >= 0:
            status, value = _iterate(lp, width, lead, cutoff)
            if status != FAILED:
                break
    return status, value


def _iterate(lp: Simplex, width: int, lead: int, cutoff: Any) -> tuple[int, Any]:
    """Pivot from a basis that was just inverted, and check the outcome."""
    price(lp, width, lead)
    _rest_at_bounds(lp, width)
    pivots, usual = 0, _PIVOTS_PER_ROW * len(lp.basis)
    while pivots < _PATIENCE * usual or not lp.rounding[0]:
        line = _choose_leaving(lp, pivots > usual)
        value = lp.values[lead]
        if line < 0 or value >= cutoff:
            if pivots:
                price(lp, width, lead)
            if not (duals_hold(lp, width) and is_precise(lp, value)):
                break
            if value >= cutoff:
                return CUT_OFF, value
            return (OPTIMAL if values_hold(lp) else FAILED), value
        side = 1 if lp.values[line] < lp.lower[lp.basis[line]] else -1
        for row in range(len(lp.basis)):
            lp.duals[row] = side * lp.inverse[line, row]
        weigh(lp.duals, lp.columns, width, lp.pivot_row)
        entering = _choose_entering(lp, width, pivots > usual)
        if entering < 0:
            return (INFEASIBLE if ray_holds(lp, line) else FAILED), inf
        _exchange(lp, width, line, side, entering)
        pivots += 1
    return FAILED, inf


def _rest_at_bounds(lp: Simplex, width: int) -> None:
    """Put each nonbasic column at the bound that its reduced cost favours."""
    rows, lower, upper, sides = len(lp.basis), lp.lower, lp.upper, lp.sides
    bounded = 0
    for column in range(width):
        side = -1 if (lp.reduced_costs[column] < 0) & (upper[column] < inf) else 1
        sides[column] = side if lower[column] < upper[column] else 0
        bounded += (side < 0) | (lower[column] > 0)
    for row in range(rows):
        lp.residuals[row] = lp.limits[row]
    for column in range(rows + 1, width if bounded else 0):
        _use(lp, column, resting_value(lp, column))
    for column in lp.basis:
        if column > rows:
            _use(lp, column, -resting_value(lp, column))
        sides[column] = 0


def resting_value(lp: Simplex, column: int) -> Any:
    """Return the value of a nonbasic column."""
    return lp.upper[column] if lp.sides[column] < 0 else lp.lower[column]


def _use(lp: Simplex, column: int, copies: Any) -> None:
    """Take what so many copies of a column use from the residuals."""
    for row in range(len(lp.basis) if copies else 0):
        lp.residuals[row] -= copies * lp.columns[row, column]


def _choose_leaving(lp: Simplex, by_bland: bool) -> int:
    """Work out the basic values. Return the line that is furthest out of its bounds, or -1."""
    rows, best, best_share = len(lp.basis), -1, 0
    for line in range(rows):
        value = turnover = 0
        for row in range(rows):
            weight = lp.inverse[line, row]
            value += weight * lp.residuals[row]
            turnover += abs(weight) * (abs(lp.residuals[row]) + abs(lp.limits[row]))
        column, noise = lp.basis[line], _MARGIN * lp.rounding[0] * turnover
        nearest = min(max(value, lp.lower[column]), lp.upper[column])
        excess = abs(value - nearest)
        lp.values[line] = nearest if excess <= noise else value
        if abs(value) <= noise and not excess:
            lp.values[line] = max(0, lp.lower[column])
        if excess > noise:
            share = _steepness(lp, line, excess)
            if best < 0 or (column < lp.basis[best] if by_bland else share > best_share):
                best, best_share = line, share
    return best


def _steepness(lp: Simplex, line: int, excess: Any) -> Any:
    """Rate a line by dual steepest edge, with each row measured in the point's own amount."""
    rows, norm = len(lp.basis), 0
    for row in range(rows):
        term = lp.inverse[line, row] * (abs(lp.limits[row]) - lp.columns[row, rows])
        norm += term * term
    return excess * excess / norm if norm else inf


def _choose_entering(lp: Simplex, width: int, by_bland: bool) -> int:
    """Return the column whose reduced cost first reaches 0 along the pivot row, or -1."""
    sides, pivot_row, reduced_costs, ratios = lp.sides, lp.pivot_row, lp.reduced_costs, lp.ratios
    for column in range(width):
        rate, cost = -sides[column] * pivot_row[column], sides[column] * reduced_costs[column]
        ratio = (cost if cost > 0 else 0 * rate) / (rate if rate > 0 else 1)
        ratios[column] = ratio if rate > 0 else inf
    while True:
        best, least = -1, _LARGEST
        for column in range(width):
            if ratios[column] <= least and (
                ratios[column] < least
                or (not by_bland and abs(pivot_row[column]) > abs(pivot_row[best]))
            ):
                best, least = column, ratios[column]
        if best < 0:
            return best
        noise = _MARGIN * lp.rounding[0] * turnover_of(lp.duals, lp.columns, best)
        if abs(pivot_row[best]) > noise:
            return best
        ratios[best] = inf


def _exchange(lp: Simplex, width: int, line: int, side: int, entering: int) -> None:
    """Pivot, which leaves the line's old column at its bound on this side."""
    leaving, pivot_row, reduced_costs = lp.basis[line], lp.pivot_row, lp.reduced_costs
    step = max(-reduced_costs[entering] / pivot_row[entering], 0)
    for column in range(width):
        reduced_costs[column] += step * pivot_row[column]
    _use(lp, entering, -resting_value(lp, entering))
    lp.sides[entering] = 0
    lp.sides[leaving] = side if lp.lower[leaving] < lp.upper[leaving] else 0
    _use(lp, leaving, resting_value(lp, leaving))
    express(lp, entering)
    pivot(lp, line, entering)
