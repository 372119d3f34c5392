"""Compiled: guesses the basis of each LP of a block, solves it exactly, and confirms it.

It does for many LPs what optimum.py does for one, but repairs nothing. Exact numbers are 16-bit
digits, the lowest first. Those that are given are in two's complement. Those that are found are
sizes, with their signs kept apart. block_workspace.py describes the arrays.
"""

from typing import Any

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.lp.guided import float_simplex, residues
from fdhcg.lp.guided.block_workspace import DIGIT_BITS, SIGNS, SUMS, TIGHT, USED
from fdhcg.lp.guided.workspace import DIRECTION, DUALS, LIMITS

# A reduced cost in floats is surely positive if it exceeds this share of its turnover, which is
# some sixty times what rounding can cause. The constant term covers any underflow.
_ROUNDING, _UNDERFLOW = 1e-12, 1e-200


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
    dual_scales: Any,
    columns: Any,
    column_bits: Any,
    sides: Any,
    exact_sides: Any,
    side_bits: Any,
    primes: Any,
    equations: Any,
    found: Any,
    matrix: Any,
    residue_vectors: Any,
    lists: Any,
    numbers: Any,
    held: Any,
    t_signs: Any,
) -> int:
    """Fill in `numbers`, `held` and `t_signs` for each LP whose guessed basis is optimal."""
    rows, width = len(basis), columns.shape[2]
    for lp in range(len(sides)):
        for row in range(rows):
            vectors[LIMITS, row], vectors[DIRECTION, row] = sides[lp, 0, row], sides[lp, 1, row]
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
        size = _list_basis(basis, len(columns), lists[USED], lists[TIGHT])
        if not size:
            continue
        used, tight = lists[USED, : size - 1], lists[TIGHT, :size]
        _set_up(columns, exact_sides[lp], used, tight, equations, found)
        wanted = _digits_needed(column_bits, side_bits[lp], used, tight)
        length = residues.entry(
            equations, found, matrix, residue_vectors, primes, size, width, np.int64(1), wanted
        )
        if length < wanted:
            continue
        _take_signs(found, size, length, lists[SIGNS])
        if _is_feasible(
            columns, exact_sides[lp], used, tight, found, length, lists
        ) and _is_optimal(
            table, dual_scales, vectors[DUALS], reduced_costs, columns, size, found, length, lists
        ):
            _write(found, length, used, tight, numbers[lp], held[lp])
            t_signs[lp] = -1 if lists[SIGNS, size - 1] < 0 else 1
    return 0


@step
def _list_basis(basis: Any, units: int, used: Any, tight: Any) -> int:
    """List the basic units and the rows with no slack. Return how many rows, or 0 without a t."""
    count = size = has_t = 0
    for basic in basis:
        has_t += basic == units
        if 0 <= basic < units:
            used[count] = basic
            count += 1
    for row in range(len(basis)):
        if not _contains(basis, -1 - row):
            tight[size] = row
            size += 1
    return size if has_t and size == count + 1 else 0


@step
def _contains(items: Any, wanted: int) -> bool:
    count = 0
    for item in items:
        count += item == wanted
    return count > 0


@step
def _set_up(columns: Any, sides: Any, used: Any, tight: Any, equations: Any, found: Any) -> None:
    """Write the tight rows as `residues` takes them. The unknowns are the amounts, and then t."""
    end = 0
    for row in tight:
        for place in range(len(used) + 2):
            is_unit = place < len(used)
            for digit in columns[used[place], row] if is_unit else sides[row, place - len(used)]:
                equations[end] = digit
                end += 1
    for number in range(2 * len(tight) + 2):
        for at in range(found.shape[1]):
            found[number, at] = 0
    found[2 * len(tight) + 1, 0] = 1


@step
def _digits_needed(column_bits: Any, side_bits: Any, used: Any, tight: Any) -> int:
    """By Hadamard's bound, a product of this many digits is more than twice any minor."""
    bits, size_bits = 2, 0
    while len(tight) >> size_bits:
        size_bits += 1
    for row in tight:
        most = side_bits[row]
        for unit in used:
            most = max(most, column_bits[unit, row])
        bits += most
    return (bits + len(tight) * size_bits // 2) // DIGIT_BITS + 2


@step
def _take_signs(found: Any, size: int, length: int, signs: Any) -> None:
    """Turn each residue into the size of its number, and note its sign over the determinant.

    A residue above half of the product of the primes stands for a negative number.
    """
    product = found[2 * size + 1]
    for number in range(2 * size + 1):
        digits, excess, is_zero = found[number], 0, True
        for at in range(length):
            excess = (excess + 2 * np.int64(digits[at]) - np.int64(product[at])) >> DIGIT_BITS
            is_zero &= digits[at] == 0
        signs[number] = 0 if is_zero else 1 if excess < 0 else -1
        carry = 0
        for at in range(length if excess >= 0 else 0):
            carry += np.int64(product[at]) - np.int64(digits[at])
            digits[at] = carry & 0xFFFF
            carry >>= DIGIT_BITS
    for number in range(2 * size + 1):
        signs[number] *= signs[2 * size]


@step
def _is_feasible(
    columns: Any, sides: Any, used: Any, tight: Any, found: Any, length: int, lists: Any
) -> bool:
    """Whether no amount is negative, and each row that is not tight is met."""
    size, signs = len(tight), lists[SIGNS]
    for place in range(len(used)):
        if signs[place] < 0:
            return False
    sums = lists[SUMS, : length + columns.shape[2]]
    for row in range(len(sides)):
        if not _contains(tight, row):
            _clear(sums)
            for place in range(size):
                factor = columns[used[place], row] if place < len(used) else sides[row, 0]
                _add_product(sums, -signs[place], found[place, :length], factor)
            _add_product(sums, signs[2 * size], found[2 * size, :length], sides[row, 1])
            if _is_negative(sums):
                return False
    return True


@step
def _is_optimal(
    table: Any,
    dual_scales: Any,
    duals: Any,
    reduced_costs: Any,
    columns: Any,
    size: int,
    found: Any,
    length: int,
    lists: Any,
) -> bool:
    """Whether no dual is negative and no unit profits. Integers decide where floats could err.

    The duals are the last line of the inverse, negated. No basic unit profits at them.
    """
    used, tight, signs = lists[USED, : size - 1], lists[TIGHT, :size], lists[SIGNS]
    for place in range(size):
        if signs[size + place] > 0:
            return False
    _round_duals(found[size : 2 * size], length, tight, dual_scales, duals)
    costs, sums = reduced_costs[: len(columns)], lists[SUMS, : length + columns.shape[2]]
    _clear(costs)
    for row in tight:
        dual, entries = duals[row], table[row]
        for unit in range(len(costs)):
            costs[unit] += dual * entries[unit]
    for unit in range(len(costs)):
        # No dual is above 1, so no turnover is above 2.
        if costs[unit] > 2 * _ROUNDING or _contains(used, unit):
            continue
        turnover = 0.0
        for row in tight:
            turnover += abs(duals[row] * table[row, unit])
        if costs[unit] > _ROUNDING * turnover + _UNDERFLOW:
            continue
        _clear(sums)
        for place in range(size):
            dual_digits, factor = found[size + place, :length], columns[unit, tight[place]]
            _add_product(sums, -signs[size + place], dual_digits, factor)
        if _is_negative(sums):
            return False
    return True


@step
def _round_duals(digits: Any, length: int, tight: Any, dual_scales: Any, duals: Any) -> None:
    """Put the exact duals in floats that suit the table, scaled so that the largest is 1."""
    top, largest = 0, 0.0
    for number in digits:
        for at in range(top, length):
            top = at if number[at] else top
    for place in range(len(tight)):
        value = 0.0
        for at in range(top + 1):
            value = value / 2.0**DIGIT_BITS + digits[place, at]
        duals[tight[place]] = value * dual_scales[tight[place]]
        largest = max(largest, duals[tight[place]])
    for row in tight:
        duals[row] /= largest


@step
def _clear(items: Any) -> None:
    for at in range(len(items)):
        items[at] = 0


@step
def _add_product(sums: Any, sign: int, size: Any, factor: Any) -> None:
    """Add sign·size·factor to a number whose digits are not yet carried."""
    for shift in range(len(factor) if sign else 0):
        digit = np.int64(factor[shift])
        if shift == len(factor) - 1:
            digit -= digit >> DIGIT_BITS - 1 << DIGIT_BITS
        moved = sums[shift:]
        for at in range(len(size)):
            moved[at] += sign * digit * np.int64(size[at])


@step
def _is_negative(sums: Any) -> bool:
    carry = 0
    for each in sums:
        carry = (carry + each) >> DIGIT_BITS
    return carry < 0


@step
def _write(found: Any, length: int, used: Any, tight: Any, numbers: Any, held: Any) -> None:
    """Write the sizes of the duals, t, the divisor and the amounts, highest digit first."""
    rows, size = len(held), len(tight)
    for place in range(size):
        _reverse(found[size + place, :length], numbers[tight[place]])
    _reverse(found[size - 1, :length], numbers[rows])
    _reverse(found[2 * size, :length], numbers[rows + 1])
    for place in range(len(used)):
        _reverse(found[place, :length], numbers[rows + 2 + place])
        held[place] = used[place]


@step
def _reverse(digits: Any, number: Any) -> None:
    for at in range(len(digits)):
        number[len(number) - 1 - at] = digits[at]
