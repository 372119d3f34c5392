"""Reads the steps of a tree (docs/certificates/trees.md), and gives up on any odd spelling."""

from numpy import int64, uint64

from fdhcg.certificates.tree import MOST_FRAME_UNITS, SHORT, SIGNED_BITS
from fdhcg.checker.fast import bigint
from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import DIGIT_BITS, FastNode, State
from fdhcg.compiled.records import Bytes

_MORE = 128  # the flag on every byte of a number but its last


@checked
def read_small(state: State, tree: Bytes) -> int:
    """Read an unsigned LEB128 number, and give up if it has more than 63 bits."""
    number = int64(0)
    for shift in range(0, 63, 7):
        byte = int64(tree[uint64(state.cursor)])
        state.cursor += 1
        number |= byte % _MORE << shift
        if byte < _MORE:
            return number
    raise ValueError


@checked
def read_signed(state: State, tree: Bytes) -> int:
    number = read_small(state, tree)
    require(number >> SIGNED_BITS == 0)
    return ~(number >> 1) if number & 1 else number >> 1


@checked
def read_exponent(state: State, tree: Bytes) -> int:
    exponent = read_small(state, tree)
    require(exponent <= state.longest)
    return exponent


@checked
def skip_number(state: State, tree: Bytes) -> int:
    """Move past a number of any length, and return where its last byte is.

    That byte is 0 only if the number is.
    """
    start = last = state.cursor
    while tree[uint64(last)] >= _MORE:
        last += 1
    require(7 * (last - start) <= state.longest and (last == start or tree[uint64(last)] > 0))
    state.cursor = last + 1
    return last


@checked
def read_dual(state: State, tree: Bytes, on: int, exponent: int) -> None:
    """Read the dual `on` a row or a side, and add it to the state's list unless it is 0.

    Its leading 57 bits or more are kept as a float. If `exponent` is negative, the exponent follows
    the dual in the tree.
    """
    start = state.cursor
    last = skip_number(state, tree)
    leading, skipped = int64(0), max(last - start - 8, 0)
    for at in range(last, start + skipped - 1, -1):
        leading = leading << 7 | int64(tree[uint64(at)]) % _MORE
    if leading:
        if exponent < 0:
            exponent = read_exponent(state, tree)
        at = uint64(state.priced)
        state.priced += 1
        state.dual_on[at], state.dual_at[at], state.dual_exponent[at] = on, start, exponent
        state.dual[at], state.dual_order[at] = leading, exponent + 7 * skipped
        state.dual_bits = max(state.dual_bits, state.dual_order[at] + 63)


@checked
def read_long_duals(state: State, tree: Bytes) -> None:
    state.priced = 0
    for row in range(state.rows):
        read_dual(state, tree, row, int64(-1))


@checked
def read_short_duals(state: State, node: FastNode, tree: Bytes) -> bool:
    """Read a step of short duals, from its own number on. Return whether it is a leaf."""
    start = state.cursor
    last = skip_number(state, tree)
    state.priced = 0
    owed = SHORT
    for at in range(start, last + 1):
        bits = int64(tree[uint64(at)]) % _MORE - owed
        owed = int64(bits < 0)
        bits &= _MORE - 1
        on = 7 * (at - start) - 1
        while bits:
            if bits & 1 and on >= 0:
                if on >= state.rows:
                    found = find_limit(state, node, on - state.rows)
                    require(found < node.last_limit)
                    state.dual_limit[state.priced] = state.limit[found]
                read_dual(state, tree, on, node.scale[min(on, state.rows)])
            bits >>= 1
            on += 1
    return (tree[start] - SHORT) & 1 == 1


@checked
def find_limit(state: State, node: FastNode, side: int) -> int:
    """Return where the node keeps a side's limit, or node.last_limit if it has none."""
    for at in range(node.first_limit, node.last_limit):
        if state.side[uint64(at)] == side:
            return at
    return node.last_limit


@checked
def read_exactly(state: State, number: int, tree: Bytes, at: int, exponent: int) -> None:
    """Set the number to the LEB128 number at `at` in the tree, times 2 to the `exponent`."""
    bigint.clear(state, number)
    more = True
    while more:
        digit = exponent // DIGIT_BITS + 1
        bigint.widen(state, number, digit)
        state.heap[number + digit] += int64(tree[at]) % _MORE << exponent % DIGIT_BITS
        more = tree[at] >= _MORE
        at, exponent = at + 1, exponent + 7
    bigint.carry(state, number)


@checked
def read_frame(state: State, node: FastNode, tree: Bytes, units: int) -> None:
    """Read a `frame` step, whose units must differ and be numbered below `units`.

    It overwrites the frame of the next number. No waiting node can be using that, since none has a
    frame of a higher number than this node's.
    """
    node.frame += 1
    node.last_limit = node.first_limit
    size = read_small(state, tree)
    state.frame_size[node.frame], state.frame_sides[node.frame] = size, 0
    for place in range(size):
        unit = state.frame_units[place] = read_small(state, tree)
        require(unit < units and _place_of(state, unit, place) == MOST_FRAME_UNITS)
    for at in range(node.first, node.last):
        slot = state.slot[at]
        state.place[node.frame, slot] = _place_of(state, state.unit[slot], size)


@checked
def _place_of(state: State, unit: int, size: int) -> int:
    for place in range(size):
        if state.frame_units[place] == unit:
            return place
    return MOST_FRAME_UNITS


@checked
def read_disjunction_if_new(state: State, node: FastNode, tree: Bytes, side: int) -> None:
    """Read a disjunction's coefficients, if this is the first split on either of its sides."""
    known = state.frame_sides[node.frame]
    require(node.frame > 0 and side <= known + 1)
    if side >= known:
        state.frame_sides[node.frame] += 2
        disjunction = state.disjunction[node.frame, side >> 1]
        for place in range(state.frame_size[node.frame]):
            disjunction[place] = read_signed(state, tree)


@checked
def coefficient(state: State, node: FastNode, side: int, slot: int) -> int:
    """Return a unit's coefficient on a side of a disjunction of the node's frame."""
    frame = uint64(node.frame)
    entry = state.disjunction[frame, uint64(side >> 1), state.place[frame, slot]]
    return -entry if side & 1 else entry
