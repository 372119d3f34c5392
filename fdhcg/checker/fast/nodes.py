"""The live units of a node, and the children of a branch or a split.

An impossible node keeps the stretch of units that it had, unchanged, as a count for `held`.
"""

import numpy as np
from numpy import int64, uint64

from fdhcg.checker.fast import bigint
from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import SMALL, SPARE, FastNode, State
from fdhcg.checker.fast.question import error_bound, exact_entry, exact_residual, is_unmet
from fdhcg.checker.fast.tree_reader import coefficient, find_limit
from fdhcg.compiled.records import Floats, Integers

EXACT_BELOW = 2.0**52
_ROUNDING = 2.0**-51
_ONE = uint64(1)


@checked
def keep_affordable(state: State, source: FastNode, node: FastNode) -> None:
    """Give the node those of the source's units that still fit, and that its surplus affords."""
    end, surplus = node.first, node.surplus
    for at in range(source.first, source.last):
        upper_bound, reduced_cost = state.upper_bound[at], state.reduced_cost[at]
        state.slot[end], state.upper_bound[end], state.reduced_cost[end] = (
            state.slot[at],
            upper_bound,
            reduced_cost,
        )
        end += uint64((upper_bound > 0.0) & (reduced_cost <= surplus))
    node.last = end


@checked
def tighten_upper_bounds(state: State, node: FastNode, digits: Integers, lines: Floats) -> None:
    """Lower each upper bound to the copies that fit, and drop the units that have none."""
    first, count = node.first, node.last - node.first
    for at in range(count):
        state.load[at] = 0.0
    for row in range(state.inputs):
        left = node.residual[row]
        share = 1.0 / left if left > 0.0 else bigint.FLOAT_RANGE
        for at in range(count):
            state.load[at] = max(state.load[at], lines[row, state.slot[first + at]] * share)
    error, end = error_bound(state, int64(0)), first
    for at in range(count):
        fitting, slot = 1.0 / state.load[at], state.slot[first + at]
        upper_bound = min(state.upper_bound[first + at], np.floor(fitting * (1.0 + error)))
        require(upper_bound <= bigint.FLOAT_RANGE)
        if fitting * (1.0 - error) < upper_bound < EXACT_BELOW:
            upper_bound -= _overdraws(state, node, digits, slot, int64(upper_bound))
        state.slot[end], state.upper_bound[end], state.reduced_cost[end] = (
            slot,
            upper_bound,
            state.reduced_cost[first + at],
        )
        end += uint64(upper_bound > 0.0)
    node.last = end


@checked
def _overdraws(state: State, node: FastNode, digits: Integers, slot: int, copies: int) -> bool:
    bigint.assign(state, SMALL, copies)
    for row in range(state.inputs):
        bigint.clear(state, SPARE)
        bigint.add_product(state, SPARE, SMALL, exact_entry(state, digits, slot, row))
        if bigint.exceeds(state, SPARE, exact_residual(state, node, row)):
            return True
    return False


@checked
def any_unmet(state: State, node: FastNode, rows: int) -> bool:
    """Return whether any of the first `rows` residuals is negative."""
    unmet = False
    for row in range(rows):
        unmet |= is_unmet(state, node, row)
    return unmet


@checked
def is_empty(state: State, node: FastNode) -> bool:
    """Return whether the node is impossible, or has an unmet row and no live unit."""
    if node.impossible:
        return True
    for at in range(node.first, node.last):
        if state.upper_bound[at] > 0.0:
            return False
    return any_unmet(state, node, state.rows)


@checked
def start_child(state: State, node: FastNode, child: FastNode) -> None:
    """Start the child as a copy of the node, with its own copy of the limits."""
    limits = node.last_limit - node.first_limit
    child.first, child.last, child.exact = node.first, node.last, node.exact
    child.frame, child.impossible, child.surplus = node.frame, node.impossible, node.surplus
    child.held = node.held + int64(node.last - node.first) + state.rows + limits + 1
    for row in range(state.rows + 1):
        child.scale[row] = node.scale[row]
    # One place is left free, for the limit that a split gives to the node itself.
    child.first_limit = node.last_limit + 1
    child.last_limit = child.first_limit + limits
    for at in range(limits):
        state.side[child.first_limit + at] = state.side[node.first_limit + at]
        state.limit[child.first_limit + at] = state.limit[node.first_limit + at]


@checked
def branch(
    state: State,
    node: FastNode,
    child: FastNode,
    digits: Integers,
    lines: Floats,
    unit: int,
    copies: int,
) -> None:
    """Make the child the one with at least `copies` more of the unit. The node keeps fewer."""
    if node.impossible:
        return
    at = node.first
    while at < node.last and state.unit[state.slot[at]] != unit:
        at += _ONE
    if at == node.last or copies > state.upper_bound[at]:
        child.impossible = True
        return
    spent = copies * max(state.reduced_cost[at], 0.0)
    child.surplus = node.surplus * (1.0 + _ROUNDING) - spent * (1.0 - _ROUNDING)
    child.impossible = child.surplus < 0.0
    if not child.impossible:
        _take(state, node, child, digits, state.slot[at], copies)
        child.impossible = any_unmet(state, child, state.inputs)
    if not child.impossible:
        if state.upper_bound[at] < EXACT_BELOW:
            state.upper_bound[at] -= copies
        child.first = node.last
        keep_affordable(state, node, child)
        tighten_upper_bounds(state, child, digits, lines)
    state.upper_bound[at] = copies - 1


@checked
def _take(
    state: State, node: FastNode, child: FastNode, digits: Integers, slot: int, copies: int
) -> None:
    """Subtract copies of a unit from the child's residuals and limits, exactly."""
    child.exact += state.residual_at[state.rows]
    bigint.assign(state, SMALL, -copies)
    for row in range(state.rows):
        bigint.copy(state, SPARE, exact_residual(state, node, row))
        bigint.add_product(state, SPARE, SMALL, exact_entry(state, digits, slot, row))
        child.residual[row] = bigint.rounded(state, SPARE, state.shift[row])
        bigint.copy(state, exact_residual(state, child, row), SPARE)
    for at in range(child.first_limit, child.last_limit):
        entry = coefficient(state, node, state.side[at], slot)
        require(abs(float(entry)) * copies + abs(float(state.limit[at])) < 2.0**62)
        state.limit[at] -= copies * entry


@checked
def split(state: State, node: FastNode, child: FastNode, side: int, limit: int) -> None:
    """Give the child the limit on a side of a disjunction, and the node the opposite limit."""
    _set_limit(state, child, side, limit)
    _set_limit(state, node, side ^ 1, -limit - 1)
    if not node.impossible:
        for row in range(state.rows):
            child.residual[row] = node.residual[row]
        child.first = node.last
        keep_affordable(state, node, child)


@checked
def _set_limit(state: State, node: FastNode, side: int, limit: int) -> None:
    at = find_limit(state, node, side)
    state.side[at], state.limit[at] = side, limit
    node.last_limit = max(node.last_limit, at + 1)
