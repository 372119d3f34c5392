"""The arrays and constants that the compiled scan shares with its caller."""

import numpy as np

from fdhcg.compiled.program import Array, Program

INPUT, OUTPUT, UNSCALED = range(3)  # the sides of the rows

_SINGLE, _DOUBLE, _PLACE = np.dtype(np.float32), np.dtype(float), np.dtype(np.int32)

PAIR_SCAN = Program(
    "pairs",
    "fdhcg.search.suggestions.pair_scan",
    (
        # lines: each row over its direction, and then the sums of the inputs' and of the outputs'.
        # The columns rise in the first sum, and the first of them stands for no unit.
        Array(_SINGLE, 2),
        Array(_DOUBLE),  # limits: of each line
        Array(_PLACE),  # sides: of each line
        Array(_SINGLE),  # most_made: the least of the last line, up to each column
        int,  # twice: 1 if a pair may be two copies of one unit
        Array(_PLACE),  # is_over: scratch space, by column
        Array(_PLACE, 2),  # pairs: those that break no cap
        Array(_DOUBLE),  # values: scratch space, by pair
        Array(_PLACE, 2),  # chosen: the result
    ),
)
