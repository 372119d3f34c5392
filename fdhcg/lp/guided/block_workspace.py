"""The arrays and constants that block_confirmation.py shares with its caller."""

from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.program import Array, Program
from fdhcg.lp.guided.workspace import FLOAT_SIMPLEX

DIGIT, DIGIT_BITS = np.dtype("<u2"), 16
USED, TIGHT, SIGNS, SUMS = range(4)  # the rows of `lists`

_FLOAT, _WHOLE = np.dtype(float), np.dtype(np.int64)


class BlockWorkspace(NamedTuple):
    """The last arrays that `block_confirmation.entry` takes. The last three are its results."""

    equations: Any  # These four are the arrays of residues.py.
    found: Any
    matrix: Any
    residue_vectors: Any
    lists: Any  # the basic units, the tight rows, the signs of `found`, and the digits of a sum
    numbers: Any  # by LP: a dual for each row, t, the divisor, and the amount of each basic unit
    held: Any  # by LP: the basic units, and then -1
    t_signs: Any  # by LP: the sign of t, or 0 if the LP was not confirmed

    @classmethod
    def of(cls, count: int, rows: int, width: int, capacity: int) -> "BlockWorkspace":
        """Allocate the arrays for `count` LPs, whose entries have `width` digits.

        No number that is found may have more digits than `capacity`.
        """
        longest = max(capacity + width, 2 * rows + 1)
        return cls(
            np.empty(rows * (rows + 1) * width, DIGIT),
            np.empty((2 * rows + 2, capacity), DIGIT),
            np.empty((rows, rows + 1), _WHOLE),
            np.empty((3, longest), _WHOLE),
            np.empty((4, longest), _WHOLE),
            np.zeros((count, 2 * rows + 2, capacity), DIGIT),
            np.full((count, rows), -1, _WHOLE),
            np.zeros(count, _WHOLE),
        )


BLOCK_CONFIRMATION = Program(
    "blocks",
    "fdhcg.lp.guided.block_confirmation",
    (
        *FLOAT_SIMPLEX.parameters,
        Array(_FLOAT),  # dual_scales: what turns each row's exact dual into one of the table
        Array(DIGIT, 3),  # columns: the exact entries, by unit and row
        Array(_WHOLE, 2),  # column_bits: at least the length of each
        Array(_FLOAT, 3),  # sides: by LP, the limits and the direction, scaled as the table is
        Array(DIGIT, 4),  # exact_sides: by LP and row, the direction negated, and the limit
        Array(_WHOLE, 2),  # side_bits: at least the length of both
        Array(_WHOLE),  # primes
        *(Array(array.dtype, array.ndim) for array in BlockWorkspace.of(1, 1, 1, 1)),
    ),
)
