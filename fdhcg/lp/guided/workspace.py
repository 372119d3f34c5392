"""The arrays and constants that the compiled simplex shares with its caller."""

from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.program import Array, Program

LIMITS, DIRECTION, DUALS, COLUMN, RATES = range(5)  # the rows of `vectors`

# A unit is doubtful unless its reduced cost exceeds DOUBT·turnover + UNDERFLOW. That is far more
# than rounding can cause, together with duals that are each off by a tenth of DOUBT.
DOUBT = 1e-6
UNDERFLOW = 1e-290

_CANDIDATES = 96


class SimplexWorkspace(NamedTuple):
    """The arrays that `float_simplex.entry` works in, in the order of its parameters."""

    vectors: Any  # five vectors with an entry for each row: LIMITS, DIRECTION and so on
    lines: Any  # the inverse basis, with the basic values as a last column
    basis: Any  # the basic variable of each line
    candidates: Any  # the columns of the few units that are priced at every pivot
    members: Any  # which units those are
    reduced_costs: Any
    doubtful: Any  # the units that might profit at the exact duals
    variable_duals: Any  # the rows' duals, folded onto the table's variables

    @classmethod
    def of(cls, rows: int, variables: int, units: int) -> "SimplexWorkspace":
        """Allocate the arrays for an LP of this size."""
        return cls(
            np.empty((5, rows)),
            np.empty((rows, rows + 1)),
            np.empty(rows, np.int64),
            np.empty((rows, _CANDIDATES)),
            np.empty(_CANDIDATES, np.int64),
            np.empty(max(units, _CANDIDATES)),
            np.empty(units, np.int64),
            np.empty(variables),
        )


FLOAT_SIMPLEX = Program(
    "simplex",
    "fdhcg.lp.guided.float_simplex",
    (
        Array(np.dtype(float), 2),
        Array(np.dtype(float), 2),
        *(Array(array.dtype, array.ndim) for array in SimplexWorkspace.of(1, 1, 1)),
    ),
)

_FLOAT, _WHOLE = np.dtype(float), np.dtype(np.int64)

PROJECTION = Program(
    "projection",
    "fdhcg.lp.guided.projection",
    (
        *FLOAT_SIMPLEX.parameters,
        *(Array(_FLOAT), Array(_FLOAT, 2), Array(_FLOAT, 2), Array(_FLOAT, 2)),
        *(Array(_WHOLE, 2), Array(_FLOAT, 2), Array(_WHOLE)),
    ),
)
