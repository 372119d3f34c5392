"""One thread's memory. Its size is fixed: a proof that outgrows it is left to the plain checker."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fdhcg.certificates.tree import MOST_DISJUNCTIONS, MOST_FRAME_UNITS, MOST_FRAMES

DIGIT_BITS = 24
AMOUNT_BITS = 190  # of a unit's variables
DEPTH = 8192

_ROWS = 160
_TERMS = 4096
_UNITS = 1 << 19
_ENTRIES = 1 << 21
_LIMITS = 1 << 17
_DUALS = _ROWS + 128

# NumPy's integers, unlike Python's, do not make Numba compile a function for each value.
# The numbers at fixed places in `heap`. A question's factors and the nodes' residuals follow.
NUMBER_SPACE = 1024
AMOUNT, ENTRY, SMALL, REDUCED_COST, SURPLUS, SPARE, FIRST_DUAL = np.arange(7) * NUMBER_SPACE
FIRST_FREE = FIRST_DUAL + _DUALS * NUMBER_SPACE

STATE = np.dtype(
    [
        # The question. A row is a sum of terms, each a factor times one variable.
        ("rows", "i8"),
        ("inputs", "i8"),
        ("outputs_end", "i8"),
        ("most_terms", "i8"),  # of any row
        ("shift", "i8", _ROWS),  # a row's floats are its numbers over 2 to this power
        ("first_term", "i8", _ROWS + 1),
        ("term_variable", "i8", _TERMS),
        ("term_factor", "i8", _TERMS),  # where in `heap`
        ("residual_at", "i8", _ROWS + 1),  # where among a node's exact residuals
        ("data_bits", "i8"),  # at least those of any entry or cap
        # The tree.
        ("cursor", "i8"),
        ("longest", "i8"),  # at most the plain checker's limit on a number
        ("dual_bits", "i8"),  # at least those of any price so far
        ("thin", "f8"),  # a margin below this share of the turnover is worked out exactly
        # The latest duals that are not zero.
        ("priced", "i8"),
        ("dual_on", "i8", _DUALS),  # a row, or the number of rows plus a side
        ("dual_at", "i8", _DUALS),  # where its mantissa is in the tree
        ("dual_exponent", "i8", _DUALS),
        ("dual_order", "i8", _DUALS),  # roughly, it is `dual` times 2 to this power
        ("dual_limit", "i8", _DUALS),  # of its side
        ("dual", "f8", _DUALS),
        # Frames, by their number on the path.
        ("frame_size", "i8", MOST_FRAMES + 1),
        ("frame_sides", "i8", MOST_FRAMES + 1),
        ("frame_units", "i8", MOST_FRAME_UNITS),
        ("heap", "i8", 1 << 21),  # of whole.py's numbers
        # One more than a frame's units, so that every other unit has a place, which holds 0.
        ("disjunction", "i8", (MOST_FRAMES + 1, MOST_DISJUNCTIONS, MOST_FRAME_UNITS + 1)),
        # By slot: the covered units are numbered afresh for each question.
        ("unit", "i8", _UNITS),
        ("place", "u2", (MOST_FRAMES + 1, _UNITS)),
        ("load", "f8", _UNITS),
        # Stacks, of which each node on the path has a stretch.
        ("side", "i8", _LIMITS),
        ("limit", "i8", _LIMITS),
        ("slot", "u4", _ENTRIES),
        ("upper_bound", "f8", _ENTRIES),  # never below the plain checker's
        ("reduced_cost", "f8", _ENTRIES),  # never above
    ],
    align=True,
)

NODE = np.dtype(
    [
        ("first", "u8"),  # its stretch of slot, upper bound and reduced cost
        ("last", "u8"),
        ("first_limit", "i8"),
        ("last_limit", "i8"),
        ("exact", "i8"),  # where in `heap` its residuals start
        ("frame", "i8"),
        ("held", "i8"),  # the units, rows and limits of the nodes that wait for it
        ("impossible", "i8"),
        ("surplus", "f8"),  # never below the plain checker's
        ("residual", "f8", _ROWS),
        ("scale", "i8", _ROWS + 1),
    ],
    align=True,
)

State: TypeAlias = Any
FastNode: TypeAlias = Any
Records: TypeAlias = NDArray[np.void]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Bytes: TypeAlias = NDArray[np.uint8]
