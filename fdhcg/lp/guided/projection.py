"""Compiled: finds, for each of many units, a convex mix of a table's columns that dominates it.

The float simplex moves a unit to the frontier along its own amounts. The point that it reaches
mostly dominates the unit's neighbours too, so the latest points are tried before any LP.
Floats only choose a mix. That it dominates a unit is certain, since its amounts are rounded up.
"""

from typing import Any

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.lp.guided import float_simplex
from fdhcg.lp.guided.workspace import DIRECTION, LIMITS

_ROUNDING = 2.0**-44  # of a sum's turnover; more than 128 terms can be off by
_EXACT_BELOW = 2.0**53


@step
def entry(
    table: Any,
    terms: Any,
    vectors: Any,
    lines: Any,
    basis: Any,
    candidates: Any,
    members: Any,
    reduced_costs: Any,
    doubtful: Any,
    variable_duals: Any,
    row_scales: Any,
    columns: Any,
    units: Any,
    points: Any,
    held: Any,
    parts: Any,
    mix_of: Any,
) -> int:
    """Write the number of each unit's mix in `mix_of`, or -1. Return how many mixes there are.

    `units` and `columns` have a line of amounts for each unit, and `table` has those of `columns`
    and the two convexity rows, which are scaled by `row_scales`. Each mix gets a line of `held` for
    its columns, and one of `parts` for their whole-number proportions. `points` is scratch space.
    """
    count = 0
    for unit in range(len(units)):
        own = units[unit]
        mix_of[unit] = _latest_dominating(points, count, own)
        if mix_of[unit] >= 0:
            continue
        _pose(own, row_scales, vectors)
        float_simplex.entry(
            table,
            terms,
            vectors,
            lines,
            basis,
            candidates,
            members,
            reduced_costs,
            doubtful,
            variable_duals,
        )
        # Short proportions keep the certificate small, and mostly will do.
        for bits in range(12, 41, 14):
            _round_mix(table, lines, basis, 1 << bits, held[count], parts[count])
            point = points[count % len(points)]
            _add_up(columns, held[count], parts[count], point)
            if _dominates(point, own):
                mix_of[unit] = count
                count += 1
                break
    return count


@step
def _latest_dominating(points: Any, count: int, own: Any) -> int:
    """The latest mix that dominates a unit, or -1. The place of the next point is not looked at."""
    place = count % len(points)
    for mix in range(count - 1, max(count - len(points), -1), -1):
        place = (place if place else len(points)) - 1
        if _dominates(points[place], own):
            return mix
    return -1


@step
def _dominates(point: Any, own: Any) -> bool:
    is_below = True
    for at in range(len(own)):
        is_below &= point[at] <= own[at]
    return is_below


@step
def _pose(own: Any, row_scales: Any, vectors: Any) -> None:
    """Ask how far the unit can move along its own amounts, scaled so that they add up to 1."""
    variables = len(own)
    total = row_scales[variables]
    for at in range(variables):
        total += abs(own[at]) * row_scales[at]
    for row in range(variables + 2):
        amount = own[row] if row < variables else 1.0 if row == variables else -1.0
        vectors[LIMITS, row] = amount * row_scales[row] / total
        vectors[DIRECTION, row] = abs(vectors[LIMITS, row]) if row < variables else 0.0


@step
def _round_mix(table: Any, lines: Any, basis: Any, whole: int, held: Any, parts: Any) -> None:
    """Turn the basis into proportions that add up to about `whole`. Other slots get a part of 0."""
    rows, total = len(basis), 0.0
    for slot in range(rows):
        is_used = 0 <= basis[slot] < table.shape[1] and lines[slot, rows] > 0
        held[slot] = basis[slot] if is_used else 0
        # A column was divided by its size, and its entry in the convexity row shows by how much.
        parts[slot] = lines[slot, rows] * table[rows - 2, held[slot]] if is_used else 0.0
        total += parts[slot]
    for slot in range(rows):
        parts[slot] = np.rint(parts[slot] / total * whole) if 0 < total < np.inf else 0.0


@step
def _add_up(columns: Any, held: Any, parts: Any, point: Any) -> None:
    """Work out amounts that are at least the mix's, however its columns and a unit were rounded."""
    for at in range(len(point)):
        used = turnover = total = 0.0
        largest = -np.inf
        for slot in range(len(held)):
            if parts[slot]:
                amount = columns[held[slot], at]
                used += parts[slot] * amount
                turnover += parts[slot] * abs(amount)
                total += parts[slot]
                largest = max(largest, amount)
        point[at] = (used + _ROUNDING * turnover) / total if total else np.inf
        # No mix has more than the largest of its units, which settles ties.
        if abs(largest) < _EXACT_BELOW:
            point[at] = min(point[at], largest)
