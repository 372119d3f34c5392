"""The compiled checks: that no portfolio meets the caps, or that no single unit does."""

from collections.abc import Sequence

import numpy as np
from numpy import int64, uint64

from fdhcg.certificates import tree as steps
from fdhcg.checker.fast import bigint, question, tree_reader
from fdhcg.checker.fast import nodes as branches
from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import SPARE, FastNode, State
from fdhcg.checker.fast.node_pricing import price_node
from fdhcg.compiled.records import Bytes, Floats, Integers

_MOST_WORDS = steps.most_words(0)
_MOST_COPIES_DIGITS = 12
_THIN = 2.0**-40


@checked
def entry(
    states: Sequence[State],
    nodes: Sequence[FastNode],
    lines: Floats,
    amounts: Floats,
    signs: Floats,
    digits: Integers,
    kept: Integers,
    revived: Integers,
    without: int,
    text: Bytes,
    tree: Bytes,
    names: int,
    longest: int,
    exactly: int,
) -> int:
    """Confirm that no portfolio meets the caps, and return the number of the tree's leaves.

    With an empty tree, confirm that no single unit does. Raise if the claim is not confirmed.

    `amounts`, `signs` and `digits` are an `EncodedAmounts`. The proof must cover the units in
    `kept` and `revived`, except `without`. `names` is the number of units in all, and `longest`
    limits the bits of a number in the tree. With `exactly`, every step is priced in integers.
    """
    state, root = states[0], nodes[0]
    question.read_question(state, root, text)
    count = question.list_units(state, kept, without, int64(0))
    count = question.list_units(state, revived, without, count)
    question.fill_lines(state, amounts, signs, lines, count)
    if not len(tree):
        _no_single_unit(state, root, digits, lines, count)
        return 0
    question.read_number(state, text, SPARE)
    most_copies = np.inf
    if bigint.length(state, SPARE) < _MOST_COPIES_DIGITS:
        most_copies = np.floor(bigint.rounded(state, SPARE, int64(0)) * (1.0 + 2.0**-50))
    state.cursor, state.longest, state.dual_bits = 0, longest, 0
    state.thin = 2.0**300 if exactly else _THIN
    _start_root(state, root, digits, lines, count, most_copies)
    return _replay(state, nodes, digits, lines, tree, names)


@checked
def _no_single_unit(
    state: State, root: FastNode, digits: Integers, lines: Floats, count: int
) -> None:
    error = question.error_bound(state, int64(2))
    for slot in range(uint64(count)):
        state.load[slot] = 0.0
    for row in range(state.rows):
        cap = question.upper_residual(state, root, row, error)
        for slot in range(uint64(count)):
            least = lines[row, slot] - error * abs(lines[row, slot])
            if row >= state.outputs_end:
                least += lines[question.negative_line(state, row), slot] * (1.0 + error)
            state.load[slot] += least > cap
    for slot in range(count):
        over, row = state.load[slot] > 0.0, int64(0)
        while not over:
            require(row < state.rows)
            used = question.exact_entry(state, digits, slot, row)
            over = bigint.exceeds(state, used, question.exact_residual(state, root, row))
            row += 1


@checked
def _start_root(
    state: State, root: FastNode, digits: Integers, lines: Floats, count: int, most_copies: float
) -> None:
    root.first, root.last, root.surplus = 0, count, 0.0
    root.first_limit = root.last_limit = root.frame = root.held = 0
    for row in range(state.rows + 1):
        root.scale[row] = 0
    for slot in range(uint64(count)):
        state.slot[slot], state.upper_bound[slot], state.reduced_cost[slot] = slot, most_copies, 0.0
    root.impossible = branches.any_unmet(state, root, state.inputs)
    if not root.impossible:
        branches.tighten_upper_bounds(state, root, digits, lines)


@checked
def _replay(
    state: State,
    nodes: Sequence[FastNode],
    digits: Integers,
    lines: Floats,
    tree: Bytes,
    names: int,
) -> int:
    """Replay the tree's steps, and return the number of its leaves.

    A node's second child takes its place in `nodes`, and its first child takes the next level.
    """
    level = leaves = 0
    while level >= 0:
        node, kind = nodes[level], tree[state.cursor]
        state.cursor += kind <= steps.RULE_OUT
        ends = kind in (steps.EMPTY, steps.LEAF, steps.RULE_OUT)
        if kind in (steps.BRANCH, steps.TAKE_ONE, steps.RULE_OUT, steps.SPLIT):
            level += 1
            child = nodes[level]
            _fork(state, node, child, digits, lines, tree, names, kind)
            require(not ends or branches.is_empty(state, child))
        elif kind == steps.EMPTY:
            require(branches.is_empty(state, node))
        elif kind == steps.FRAME:
            tree_reader.read_frame(state, node, tree, names)
        elif kind == steps.SCALE:
            for row in range(state.rows + 1):
                node.scale[row] = tree_reader.read_exponent(state, tree)
        else:
            if kind > steps.RULE_OUT:
                ends = tree_reader.read_short_duals(state, node, tree)
            else:
                require(kind in (steps.DUALS, steps.LEAF))
                tree_reader.read_long_duals(state, tree)
            if not node.impossible:
                price_node(state, node, digits, lines, tree, ends)
            require(node.impossible != 0 or not ends)
        leaves += ends
        level -= ends
    require(state.cursor == len(tree))
    return leaves


@checked
def _fork(
    state: State,
    node: FastNode,
    child: FastNode,
    digits: Integers,
    lines: Floats,
    tree: Bytes,
    names: int,
    kind: int,
) -> None:
    """Read a branch or a split. Fill its first child, and turn the node into the second."""
    branches.start_child(state, node, child)
    # More than the plain checker counts for any unit, row or limit that is held.
    words = 30 + (state.dual_bits + 3 * state.data_bits) // 64
    require(child.held * words <= _MOST_WORDS)
    subject = tree_reader.read_small(state, tree)
    if kind != steps.SPLIT:
        copies = tree_reader.read_small(state, tree) if kind == steps.BRANCH else 1
        require(subject < names and 0 < copies < branches.EXACT_BELOW)
        branches.branch(state, node, child, digits, lines, subject, copies)
    else:
        limit = tree_reader.read_signed(state, tree)
        tree_reader.read_disjunction_if_new(state, node, tree, subject)
        branches.split(state, node, child, subject, limit)
