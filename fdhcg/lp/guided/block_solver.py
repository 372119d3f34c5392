"""Solves a block of LPs that differ only in their right-hand sides, in one compiled call."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fdhcg.lp.guided.block_workspace import DIGIT, DIGIT_BITS, BlockWorkspace
from fdhcg.lp.guided.float_table import FloatTable
from fdhcg.lp.guided.square_system import first_primes
from fdhcg.lp.guided.workspace import SimplexWorkspace

# Within these limits no float overflows, and no LP keeps an interrupt waiting for long.
MOST_BITS, MOST_ROWS = 256, 64


class Optima(NamedTuple):
    """The LPs of a block that were `solved`, by their places in it. Numbers are Python's own.

    `duals` has a line for each of those LPs. With the direction they are worth `divisors`, over
    which `t` and the `amounts` are too. The last three arrays have an entry for each basic column:
    the place of its LP among the solved ones, the column, and its amount.
    """

    solved: Any
    duals: Any
    t: Any
    divisors: Any
    owners: Any
    columns: Any
    amounts: Any


class BlockSolver:
    """The LPs min t with columns·λ <= limits + t·direction and λ >= 0, for one set of columns.

    `columns` is an array of Python's integers with a line for each column, and `table` has them in
    floats. No number of any LP may be longer than `bits`. `confirm` is BLOCK_CONFIRMATION, loaded.
    """

    def __init__(
        self, confirm: Callable[..., int], table: FloatTable, columns: Any, bits: Sequence[int]
    ) -> None:
        self._confirm, self._table = confirm, table
        self._width = max(bits) // DIGIT_BITS + 1
        self._columns = self._digits(columns), _lengths(columns.astype(float))
        rows = len(bits)
        self._capacity = (sum(bits) + rows * (2 + rows.bit_length()) + 2) // DIGIT_BITS + 6
        self._primes = first_primes(self._capacity * DIGIT_BITS // 30)

    def solve(self, limits: Any, direction: Any) -> Optima:
        """Solve an LP for each line of the two arrays. Those that floats get wrong are left out."""
        (count, rows), table = limits.shape, self._table
        exact = np.stack([-direction, limits], axis=2)
        floats = exact.astype(float)
        space = BlockWorkspace.of(count, rows, self._width, self._capacity)
        self._confirm(
            *table.arrays,
            *SimplexWorkspace.of(rows, rows, len(self._columns[0])),
            np.ldexp(1.0, table.shifts),
            *self._columns,
            np.stack([self._scaled(floats[..., 1]), self._scaled(0 - floats[..., 0])], axis=1),
            self._digits(exact),
            _lengths(floats).max(axis=2),
            self._primes,
            *space,
        )
        (solved,) = space.t_signs.nonzero()
        numbers, held = space.numbers[solved], space.held[solved]
        heads, (owners, slots) = _integers(numbers[:, : rows + 2]), (held >= 0).nonzero()
        t, amounts = (
            heads[:, rows] * space.t_signs[solved],
            _integers(numbers[owners, rows + 2 + slots]),
        )
        return Optima(
            solved, heads[:, :rows], t, heads[:, -1], owners, held[owners, slots], amounts
        )

    def _scaled(self, sides: Any) -> Any:
        """Scale each line as `FloatTable.guess` scales one, so that both guess the same basis."""
        shifted = np.ldexp(sides, -self._table.shifts)
        return np.ldexp(shifted, -np.frexp(abs(shifted).max(axis=1, keepdims=True))[1])

    def _digits(self, integers: Any) -> Any:
        """The integers in two's complement, with one more axis for their digits."""
        if (width := self._width) * DIGIT_BITS <= 64:
            digits = integers.astype("<i8", order="C")[..., None].view(DIGIT)
            return np.ascontiguousarray(digits[..., :width])
        packed = [n.to_bytes(2 * width, "little", signed=True) for n in integers.ravel().tolist()]
        return np.frombuffer(b"".join(packed), DIGIT).reshape(*integers.shape, width)


def _lengths(floats: Any) -> Any:
    """The length in bits of each integer, or one more where rounding has reached a power of two."""
    return np.frexp(floats)[1].astype(np.int64, order="C")


def _integers(digits: Any) -> Any:
    """Make Python's integers of the last axis, which has the highest digit first."""
    packed = digits.astype(">u2", order="C").view(f"V{2 * digits.shape[-1]}").ravel().tolist()
    return np.array(list(map(int.from_bytes, packed)), object).reshape(digits.shape[:-1])
