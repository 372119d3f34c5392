"""Prices a node: in floats that err against the proof, and exactly where the margin is thin."""

from numpy import int64

from fdhcg.checker.fast import bigint
from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import (
    DIGIT_BITS,
    FIRST_DUAL,
    NUMBER_SPACE,
    REDUCED_COST,
    SMALL,
    SURPLUS,
    FastNode,
    State,
)
from fdhcg.checker.fast.nodes import EXACT_BELOW, keep_affordable
from fdhcg.checker.fast.question import (
    error_bound,
    exact_entry,
    exact_residual,
    is_unmet,
    negative_line,
    upper_residual,
)
from fdhcg.checker.fast.tree_reader import coefficient, read_exactly
from fdhcg.compiled.records import Bytes, Floats, Integers

_ROUNDING = 2.0**-50


@checked
def price_node(
    state: State, node: FastNode, digits: Integers, lines: Floats, tree: Bytes, leaf: bool
) -> None:
    """Apply the duals that were just read, as `ReplayNode.price_node` does.

    This sets the surplus and the reduced costs, drops the units that the node cannot afford, and
    marks it impossible if the surplus is negative. `leaf` says that the tree claims as much.
    """
    _scale_duals(state)
    doubt = state.thin * _price_in_floats(state, node, lines)
    if node.surplus >= 0.0:
        keep_affordable(state, node, node)
        thin = leaf or node.surplus < doubt
        for at in range(node.first, node.last):
            thin |= node.surplus - state.reduced_cost[at] < doubt
        if thin:
            _price_exactly(state, node, digits, tree)
    node.impossible = node.surplus < 0.0


@checked
def _scale_duals(state: State) -> None:
    """Restate the duals for the shifted rows, over one power of two that makes all below 1."""
    highest = 0
    for at in range(state.priced):
        if state.dual_on[at] < state.rows:
            state.dual_order[at] += state.shift[state.dual_on[at]]
        highest = max(highest, state.dual_order[at])
    for at in range(state.priced):
        exponent = state.dual_order[at] - highest - 63
        require(exponent >= -560)
        state.dual[at] *= bigint.power_of_two(exponent)


@checked
def _price_in_floats(state: State, node: FastNode, lines: Floats) -> float:
    """Set the reduced costs and the surplus. Return the turnover: what cancels in them."""
    error = error_bound(state, 2 * state.priced)
    for at in range(node.first, node.last):
        state.reduced_cost[at] = 0.0
    worth = turnover = 0.0
    for which in range(state.priced):
        on, dual = state.dual_on[which], state.dual[which]
        low, high = dual * (1.0 - error), dual * (1.0 + error)
        if on >= state.rows:
            left = float(state.dual_limit[which])
            left += error * abs(left)
            for at in range(node.first, node.last):
                entry = coefficient(state, node, on - state.rows, state.slot[at])
                state.reduced_cost[at] += entry * (low if entry > 0 else high)
        else:
            left = upper_residual(state, node, on, error)
            if state.inputs <= on < state.outputs_end:
                left = min(left, 0.0)
                if is_unmet(state, node, on):
                    _charge(state, node, lines[on], high, min(node.residual[on], -bigint.LOST))
            else:
                _charge(state, node, lines[on], low, 0.0)
                if on >= state.outputs_end:
                    line = lines[negative_line(state, on)]
                    _charge(state, node, line, high, -bigint.FLOAT_RANGE)
                    turnover += dual * _largest(state, node, line)
        worth += dual * left
        turnover += dual * abs(left)
    profit = 0.0
    for at in range(node.first, node.last):
        profit -= min(state.reduced_cost[at], 0.0) * state.upper_bound[at]
    node.surplus = worth + profit * (1.0 + error_bound(state, int64(node.last - node.first)))
    return turnover + profit


@checked
def _charge(state: State, node: FastNode, line: Floats, dual: float, floor: float) -> None:
    """Add the dual times each live unit's entry, raised to `floor`, to its reduced cost."""
    for at in range(node.first, node.last):
        state.reduced_cost[at] += dual * max(line[state.slot[at]], floor)


@checked
def _largest(state: State, node: FastNode, line: Floats) -> float:
    size = 0.0
    for at in range(node.first, node.last):
        size = max(size, abs(line[state.slot[at]]))
    return size


@checked
def _price_exactly(state: State, node: FastNode, digits: Integers, tree: Bytes) -> None:
    """Price the node again in integers. The floats have dropped only units that do not profit."""
    least = state.longest
    for which in range(state.priced):
        least = min(least, state.dual_exponent[which])
    bigint.clear(state, SURPLUS)
    for which in range(state.priced):
        on, dual = state.dual_on[which], FIRST_DUAL + which * NUMBER_SPACE
        read_exactly(state, dual, tree, state.dual_at[which], state.dual_exponent[which] - least)
        if on >= state.rows:
            bigint.assign(state, SMALL, state.dual_limit[which])
            bigint.add_product(state, SURPLUS, SMALL, dual)
        elif not state.inputs <= on < state.outputs_end or is_unmet(state, node, on):
            bigint.add_product(state, SURPLUS, exact_residual(state, node, on), dual)
    for at in range(node.first, node.last):
        if state.reduced_cost[at] < 0.0:
            _work_out_reduced_cost(state, node, digits, state.slot[at])
            if bigint.is_negative(state, REDUCED_COST):
                require(state.upper_bound[at] < EXACT_BELOW)
                bigint.assign(state, SMALL, -int64(state.upper_bound[at]))
                bigint.add_product(state, SURPLUS, SMALL, REDUCED_COST)
    shift = DIGIT_BITS * bigint.length(state, SURPLUS)
    node.surplus = bigint.rounded(state, SURPLUS, shift) * (1.0 + _ROUNDING)
    if node.surplus < 0.0:
        return
    for at in range(node.first, node.last):
        _work_out_reduced_cost(state, node, digits, state.slot[at])
        state.reduced_cost[at] = 0.0
        if bigint.exceeds(state, REDUCED_COST, SURPLUS):
            state.upper_bound[at] = 0.0
        elif not bigint.is_negative(state, REDUCED_COST):
            state.reduced_cost[at] = bigint.rounded(state, REDUCED_COST, shift) * (1.0 - _ROUNDING)


@checked
def _work_out_reduced_cost(state: State, node: FastNode, digits: Integers, slot: int) -> None:
    """Leave a unit's exact reduced cost in the number REDUCED_COST."""
    bigint.clear(state, REDUCED_COST)
    for which in range(state.priced):
        on = state.dual_on[which]
        if on >= state.rows:
            entry = SMALL
            bigint.assign(state, entry, coefficient(state, node, on - state.rows, slot))
        else:
            entry = exact_entry(state, digits, slot, on)
        if state.inputs <= on < state.outputs_end:
            if not is_unmet(state, node, on):
                continue
            needed = exact_residual(state, node, on)
            entry = entry if bigint.exceeds(state, entry, needed) else needed
        bigint.add_product(state, REDUCED_COST, entry, FIRST_DUAL + which * NUMBER_SPACE)
