"""A question's rows and caps, and its units' columns: all in floats, and any entry exactly.

`lines` holds the floats, by slot. A line is a sum of terms of one sign, so its error is relative.
A row of either sign has two: its positive terms, and in `negative_line` the others.
"""

import numpy as np
from numpy import int64, uint64

from fdhcg.checker.fast import bigint
from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import (
    AMOUNT,
    AMOUNT_BITS,
    DIGIT_BITS,
    ENTRY,
    FIRST_FREE,
    FastNode,
    State,
)
from fdhcg.compiled.records import Bytes, Floats, Integers

_FACTOR_BITS = 96


@checked
def error_bound(state: State, summands: int) -> float:
    """Return twice the relative error of any part of a sum of duals times entries."""
    return (state.most_terms + summands + 12) * 2.0**-52


@checked
def negative_line(state: State, row: int) -> int:
    """Return which of `lines` holds the negative terms of a row of either sign."""
    return state.rows + row - state.outputs_end


@checked
def exact_residual(state: State, node: FastNode, row: int) -> int:
    """Return where in the heap a row's exact residual is."""
    return node.exact + state.residual_at[uint64(row)]


@checked
def is_unmet(state: State, node: FastNode, row: int) -> bool:
    return bigint.is_negative(state, exact_residual(state, node, row))


@checked
def upper_residual(state: State, node: FastNode, row: int, error: float) -> float:
    """Return a float that is at least the row's residual, given its relative `error`."""
    left = node.residual[row]
    return left + error * abs(left) + (bigint.LOST if state.shift[row] else 0.0)


@checked
def exact_entry(state: State, digits: Integers, slot: int, row: int) -> int:
    """Work out a unit's entry in a row as the number ENTRY, and return ENTRY."""
    unit, entry, amount = uint64(state.unit[slot]), ENTRY, AMOUNT
    bigint.clear(state, entry)
    for term in range(uint64(state.first_term[row]), uint64(state.first_term[row + 1])):
        variable = uint64(state.term_variable[term])
        for at in range(uint64(digits.shape[2])):
            state.heap[uint64(amount) + at] = digits[unit, variable, at]
        bigint.add_product(state, entry, amount, state.term_factor[term])
    return entry


@checked
def read_digit(state: State, text: Bytes) -> int:
    at = state.cursor
    state.cursor += 3
    return int64(text[at]) | int64(text[at + 1]) << 8 | int64(text[at + 2]) << 16


@checked
def read_number(state: State, text: Bytes, number: int) -> None:
    """Read what `encode_number` wrote into the heap, at the place `number`."""
    length = read_digit(state, text)
    bigint.clear(state, number)
    bigint.widen(state, number, length)
    for at in range(1, length + 1):
        state.heap[number + at] = read_digit(state, text)
    state.heap[number + length] -= state.heap[number + length] >> DIGIT_BITS - 1 << DIGIT_BITS
    bigint.carry(state, number)


@checked
def read_question(state: State, root: FastNode, text: Bytes) -> None:
    """Read what encoding.py wrote, up to the limit on copies."""
    state.cursor = 0
    state.rows = read_digit(state, text)
    state.inputs = read_digit(state, text)
    state.outputs_end = read_digit(state, text)
    state.most_terms = state.data_bits = 0
    term, top = 0, FIRST_FREE
    for row in range(state.rows):
        terms, length = read_digit(state, text), 0
        for _ in range(terms):
            state.term_variable[term], state.term_factor[term] = read_digit(state, text), top
            read_number(state, text, top)
            length = max(length, bigint.length(state, top))
            top += bigint.length(state, top) + 1
            term += 1
        state.first_term[row + 1] = term
        state.most_terms = max(state.most_terms, terms)
        state.shift[row] = max(length * DIGIT_BITS - _FACTOR_BITS, 0)
        state.data_bits = max(state.data_bits, length * DIGIT_BITS + AMOUNT_BITS + 12)
    root.exact = top
    for row in range(state.rows):
        cap = exact_residual(state, root, row)
        read_number(state, text, cap)
        root.residual[row] = bigint.rounded(state, cap, state.shift[row])
        state.data_bits = max(state.data_bits, bigint.length(state, cap) * DIGIT_BITS)
        # Space for any residual that `rounded` takes.
        state.residual_at[row + 1] = state.residual_at[row] + state.shift[row] // DIGIT_BITS + 16


@checked
def list_units(state: State, units: Integers, without: int, count: int) -> int:
    """Give the units other than `without` the slots from `count` on. Return the new count."""
    for unit in units:
        state.unit[count] = unit
        count += unit != without
    return count


@checked
def fill_lines(state: State, amounts: Floats, signs: Floats, lines: Floats, count: int) -> None:
    """Work out each row in floats for the first `count` slots, and confirm its signs."""
    for line in range(negative_line(state, state.rows)):
        for slot in range(uint64(count)):
            lines[line, slot] = 0.0
    for row in range(state.rows):
        for term in range(state.first_term[row], state.first_term[row + 1]):
            variable = state.term_variable[term]
            factor = bigint.rounded(state, state.term_factor[term], state.shift[row])
            require(abs(factor) >= 2.0**-200)
            sign, line = np.sign(factor) * signs[variable], row
            if row < state.outputs_end:
                require(sign >= 0.0 if row < state.inputs else sign <= 0.0)
            elif np.isnan(sign):
                for slot in range(uint64(count)):
                    part = factor * amounts[variable, uint64(state.unit[slot])]
                    lines[row if part > 0.0 else negative_line(state, row), slot] += part
                continue
            elif sign < 0.0:
                line = negative_line(state, row)
            for slot in range(uint64(count)):
                lines[line, slot] += factor * amounts[variable, uint64(state.unit[slot])]
