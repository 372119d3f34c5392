"""One thread's memory. Its size is fixed: a proof that outgrows it goes to the plain checker.

The compiled functions share these arguments:

- `state` is the `State`, and `node` is one `FastNode` of the path from the root.
- `slot` is a covered unit's number within this question.
- `lines` holds the question's rows in floats, by slot (question.py).
- `digits` holds every unit's exact amounts, by unit and variable (encoding.py).
- `text` is the encoded question, and `tree` is the proof. Each is read at state.cursor.
"""

import numpy as np

from fdhcg.certificates.tree import MOST_DISJUNCTIONS, MOST_FRAME_UNITS, MOST_FRAMES
from fdhcg.compiled.records import Floats, Integers, dtype_of, stored_as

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


class State:
    """The question, the place in its tree, and the stacks of the path."""

    # The question. A row is a sum of terms, each a factor times one variable.
    rows: int
    inputs: int
    outputs_end: int
    most_terms: int  # of any row
    shift: Integers = stored_as("i8", _ROWS)  # a row's floats are its numbers over 2 to this power
    first_term: Integers = stored_as("i8", _ROWS + 1)
    term_variable: Integers = stored_as("i8", _TERMS)
    term_factor: Integers = stored_as("i8", _TERMS)  # where in `heap`
    residual_at: Integers = stored_as("i8", _ROWS + 1)  # where among a node's exact residuals
    data_bits: int  # at least those of any entry or cap
    # The tree.
    cursor: int
    longest: int  # at most the plain checker's limit on a number
    dual_bits: int  # at least those of any dual so far
    thin: float  # a margin below this share of the turnover is worked out exactly
    # The latest duals that are not zero.
    priced: int  # how many there are
    dual_on: Integers = stored_as("i8", _DUALS)  # a row, or the number of rows plus a side
    dual_at: Integers = stored_as("i8", _DUALS)  # where its mantissa is in the tree
    dual_exponent: Integers = stored_as("i8", _DUALS)
    dual_order: Integers = stored_as("i8", _DUALS)  # roughly, it is `dual` times 2 to this power
    dual_limit: Integers = stored_as("i8", _DUALS)  # of its side
    dual: Floats = stored_as("f8", _DUALS)
    # Frames, by their number on the path.
    frame_size: Integers = stored_as("i8", MOST_FRAMES + 1)
    frame_sides: Integers = stored_as("i8", MOST_FRAMES + 1)
    frame_units: Integers = stored_as("i8", MOST_FRAME_UNITS)
    heap: Integers = stored_as("i8", 1 << 21)  # of bigint.py's numbers
    # One more than a frame's units, so that every other unit has a place, which holds 0.
    disjunction: Integers = stored_as(
        "i8", MOST_FRAMES + 1, MOST_DISJUNCTIONS, MOST_FRAME_UNITS + 1
    )
    # By slot: the covered units are numbered afresh for each question.
    unit: Integers = stored_as("i8", _UNITS)
    place: Integers = stored_as("u2", MOST_FRAMES + 1, _UNITS)  # in each frame
    load: Floats = stored_as("f8", _UNITS)
    # Stacks, of which each node on the path has a stretch.
    side: Integers = stored_as("i8", _LIMITS)
    limit: Integers = stored_as("i8", _LIMITS)
    slot: Integers = stored_as("u4", _ENTRIES)
    upper_bound: Floats = stored_as("f8", _ENTRIES)  # never below the plain checker's
    reduced_cost: Floats = stored_as("f8", _ENTRIES)  # never above


class FastNode:
    """A node on the path."""

    first: int = stored_as("u8")  # its stretch of slot, upper bound and reduced cost
    last: int = stored_as("u8")
    first_limit: int
    last_limit: int
    exact: int  # where in `heap` its residuals start
    frame: int
    held: int  # the units, rows and limits of the nodes that wait for it
    impossible: int
    surplus: float  # never below the plain checker's
    residual: Floats = stored_as("f8", _ROWS)
    scale: Integers = stored_as("i8", _ROWS + 1)


STATE, NODE = dtype_of(State), dtype_of(FastNode)
