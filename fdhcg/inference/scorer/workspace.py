"""The arrays and constants that the scorer's compiled code shares with its caller."""

from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.program import Array, Program

CONVEX, SINGLE_UNIT, WHOLE_COPIES = range(3)  # the kinds of hull
OPTIMAL, INFEASIBLE, CUT_OFF, FAILED = range(4)  # how a simplex ends

ROUNDING = 1e-12  # A sum this small beside the total size of its terms is taken for zero.
LONGEST_LISTING = 64  # The most copies in a portfolio that enumeration.py will follow.
_OPEN_NODES = 1024  # Fewer may wait if they would need more than _OPEN_BOUNDS pairs of bounds.
_OPEN_BOUNDS = 2**24
_CACHE_LINE = 8  # floats


class Task(NamedTuple):
    """The questions of one call, the reference set, and the places for the answers.

    The rows are the inputs and bad outputs, the negated outputs, and any row on the sum of λ.
    """

    kind: int
    capped: int  # how many rows, from the first, hold inputs and bad outputs
    equality: int  # the row that must be met exactly, or -1
    most_nodes: int  # of one point's branch and bound
    usage: Any  # by row and reference unit
    sizes: Any  # of each unit: a weighted sum of its capped rows. extreme_units.py overwrites them
    order: Any  # in which the units are screened
    limits: Any  # by point and row
    directions: Any
    values: Any  # receives the least t that was reached for each point, or else infinity
    bounds: Any  # receives a t that no portfolio beats. It equals the value once that is settled


class Simplex(NamedTuple):
    """An LP and its basis. The columns are a slack for each row, then t, and then the units.

    Only the first columns are in use, and functions are told how many by a `width`.
    """

    columns: Any  # by row and column
    inverse: Any  # of the basis, by line and row
    basis: Any  # the column that is basic in each line
    wanted: Any  # the basis that is being factored
    rounding: Any  # holds ROUNDING, or 0 in exact arithmetic
    # For each row or line:
    limits: Any
    residuals: Any  # the limits, less what the nonbasic columns use
    values: Any  # of the basic columns
    rates: Any  # the entering column in terms of the basis
    duals: Any  # or a Farkas ray, if the LP is infeasible
    # For each column:
    lower: Any
    upper: Any
    sides: Any  # 1 at its lower bound, -1 at its upper, and 0 if it is basic or cannot move
    reduced_costs: Any
    pivot_row: Any
    ratios: Any  # of the two in the ratio test, and afterwards free for `rank_units`


class Search(NamedTuple):
    """The memory of the searches for whole copies."""

    ranking: Any  # the root's units, in order of loss over worth
    caps: Any  # the most that a better portfolio may use of each row
    yields: Any  # the best ratios among a unit and those after it, by column, output and input
    # For each partial portfolio on the way to the current one, by its number of copies:
    usages: Any
    losses: Any
    lists: Any  # the units that could be added. The first list is the core
    places: Any  # of the next unit to try in the list
    ends: Any  # the length of the list
    # For each open node of the branch and bound:
    node_bounds: Any  # lower and upper, by column
    node_bases: Any  # that of its parent


def allocate(rows: int, capped: int, units: int, kind: int, dtype: Any = float) -> tuple[Any, ...]:
    """Return the arrays that `simplex_in` takes, followed by the fields of a `Search`."""
    width = rows + 1 + units
    lps, nodes = (
        (2, min(_OPEN_NODES, _OPEN_BOUNDS // width + 1)) if kind == WHOLE_COPIES else (1, 0)
    )
    return (
        _aligned_zeros(lps, rows + 6, width, dtype),
        np.zeros((lps, rows + 6, rows), dtype),
        np.zeros((lps, 2, rows), np.int64),
        np.arange(rows + 1, width, dtype=np.uint32),
        np.empty(rows),
        np.empty((width if nodes else 0, rows - capped, capped)),
        np.empty((LONGEST_LISTING, rows)),
        np.empty(LONGEST_LISTING),
        np.empty((LONGEST_LISTING if nodes else 0, units), np.uint32),
        np.empty(LONGEST_LISTING, np.int64),
        np.empty(LONGEST_LISTING, np.int64),
        np.empty((nodes, 2, width)),
        np.empty((nodes, rows), np.int64),
    )


def _aligned_zeros(blocks: int, lines: int, width: int, dtype: Any) -> Any:
    """Return blocks of lines that are at least so wide, each of which starts a line of the cache.

    Each takes an odd number of those, so that the same column of all lines can stay in the cache.
    """
    padded = ((width // _CACHE_LINE + 1) | 1) * _CACHE_LINE
    memory = np.zeros(blocks * lines * padded + _CACHE_LINE, dtype)
    start = -memory.ctypes.data // memory.itemsize % _CACHE_LINE
    return memory[start : start + blocks * lines * padded].reshape(blocks, lines, padded)


def simplex_in(by_column: Any, by_row: Any, bases: Any) -> Simplex:
    """Lay a simplex out in three blocks of memory."""
    return Simplex(
        columns=by_column[6:],
        inverse=by_row[6:],
        basis=bases[0],
        wanted=bases[1],
        rounding=by_row[0],
        limits=by_row[1],
        residuals=by_row[2],
        values=by_row[3],
        rates=by_row[4],
        duals=by_row[5],
        lower=by_column[0],
        upper=by_column[1],
        sides=by_column[2],
        reduced_costs=by_column[3],
        pivot_row=by_column[4],
        ratios=by_column[5],
    )


_FLOAT, _INTEGER = np.dtype(float), np.dtype(np.int64)

SCORER = Program(
    "scorer",
    "fdhcg.inference.scorer.machine_code",
    (
        *(int, int, int, int),
        *(Array(_FLOAT, 2), Array(_FLOAT), Array(_INTEGER)),
        *(Array(_FLOAT, 2), Array(_FLOAT, 2), Array(_FLOAT), Array(_FLOAT)),
        *(Array(array.dtype, array.ndim) for array in allocate(2, 1, 1, CONVEX)),
    ),
)
