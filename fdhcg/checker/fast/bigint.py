"""Whole numbers of any size, for compiled code, which has only 64-bit integers.

A number is named by its place in state.heap, where its length is followed by its digits, the lowest
first. A function that changes a number takes it as the argument `number`.

After `carry`, each digit is in [-2^23, 2^23) and the top one is not 0. So a number has one
spelling, and the sign of its top digit. A number that is worked on needs NUMBER_SPACE. One factor
of a product may be uncarried, with digits below 2^24.
"""

import numpy as np
from numpy import int64, uint64

from fdhcg.checker.fast.guards import checked, require
from fdhcg.checker.fast.memory import DIGIT_BITS, NUMBER_SPACE, State

FLOAT_RANGE = 2.0**300
LOST = 2.0 / FLOAT_RANGE  # more than any number that is rounded to 0
_HALF = 1 << DIGIT_BITS - 1
_LONGEST = NUMBER_SPACE - 4  # a carry can add two digits


@checked
def length(state: State, number: int) -> int:
    return state.heap[uint64(number)]


@checked
def clear(state: State, number: int) -> None:
    state.heap[uint64(number)] = 0


@checked
def widen(state: State, number: int, digits: int) -> None:
    """Pad the number with zeros to at least this many digits."""
    had = length(state, number)
    require(max(had, digits) <= _LONGEST)
    for at in range(had, digits):
        state.heap[uint64(number + 1 + at)] = 0
    state.heap[uint64(number)] = max(had, digits)


@checked
def carry(state: State, number: int) -> None:
    """Bring every digit into range, and drop the leading zeros."""
    given = length(state, number)
    rest = top = at = int64(0)
    while at < given or rest:
        at += 1
        total = rest + (state.heap[uint64(number + at)] if at <= given else 0)
        rest = total + _HALF >> DIGIT_BITS
        digit = state.heap[uint64(number + at)] = total - (rest << DIGIT_BITS)
        top = at if digit else top
    state.heap[uint64(number)] = top


@checked
def assign(state: State, number: int, value: int) -> None:
    state.heap[uint64(number)], state.heap[uint64(number + 1)] = 1, value
    carry(state, number)


@checked
def copy(state: State, number: int, other: int) -> None:
    """Set the number to `other`."""
    for at in range(length(state, other) + 1):
        state.heap[uint64(number + at)] = state.heap[uint64(other + at)]


@checked
def add_product(state: State, number: int, one: int, other: int) -> None:
    """Add one·other to the number.

    A digit gains fewer than NUMBER_SPACE products of 47 bits, and so cannot overflow.
    """
    rounds, digits = length(state, one), length(state, other)
    widen(state, number, rounds + digits - 1)
    for low in range(rounds):
        digit = state.heap[uint64(one + 1 + low)]
        for at in range(1, digits + 1):
            state.heap[uint64(number + low + at)] += digit * state.heap[uint64(other + at)]
    carry(state, number)


@checked
def is_negative(state: State, number: int) -> bool:
    return state.heap[uint64(number + length(state, number))] < 0


@checked
def exceeds(state: State, one: int, other: int) -> bool:
    mine, theirs = length(state, one), length(state, other)
    for at in range(max(mine, theirs), 0, -1):
        difference = state.heap[uint64(one + at)] if at <= mine else 0
        difference -= state.heap[uint64(other + at)] if at <= theirs else 0
        if difference:
            return difference > 0
    return False


@checked
def power_of_two(exponent: int) -> float:
    require(abs(exponent) <= 1000)
    return int64(exponent + 1023 << 52).view(np.float64)


@checked
def rounded(state: State, number: int, shift: int) -> float:
    """Return number / 2^shift within three roundings, or 0 if that is below 1 / FLOAT_RANGE."""
    digits = length(state, number)
    skipped, value = max(digits - 4, 0), 0.0
    for at in range(digits, skipped, -1):
        value = value * 2.0**DIGIT_BITS + state.heap[uint64(number + at)]
    value *= power_of_two(max(skipped * DIGIT_BITS - shift, -600))
    require(abs(value) <= FLOAT_RANGE)
    return value if abs(value) * FLOAT_RANGE >= 1.0 else 0.0
