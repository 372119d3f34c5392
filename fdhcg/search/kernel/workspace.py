"""The kernel's memory. All of it is allocated here, so compiled code never allocates.

The compiled functions share these arguments:

- `job` is the `Job`, which holds the question, the results and scratch space.
- `nodes` is the path from the root, and `node` is one `KernelNode` of it, at the index `level`.
- `pool` has a line for each row of the problem, and a last line of unit numbers.
- `arena` holds a copy of the live columns of each node on the path, one node after another. Its
  lines are named below, and `at` is a position along them.
- `tree` receives the bytes of the proof.
- `undecided` receives the nodes that are left to exact arithmetic.

Every row reads Σ entry·copies <= cap. The inputs come first, then the negated outputs up to
`outputs_end`, and then any rows of either sign.
"""

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fdhcg.compiled.records import Floats, Integers, dtype_of, stored_as
from fdhcg.search.kernel import return_codes

LANES = 8  # see simd.py
MAX_ROWS = 72
DEEPEST = 4096
UNLIMITED = 1 << 61
FIRST_UNDECIDED_ROOM = 1 << 14

LATTICE_COLUMNS = 160
LATTICE_CORE = 16
_LINES = MAX_ROWS + LATTICE_CORE
_PLACES = LATTICE_COLUMNS + 2 * LANES
_VARIABLES = _LINES + _PLACES


class Branching:
    """A branch or a split of the lattice search: the variable is at most `below`, or more."""

    variable: int
    below: float
    up_first: int
    start: int  # where on the stack its LP is
    width: int


class Lattice:
    """The state of the lattice search. lattice/tableau.py has its variables, lines and places."""

    entries: Floats = stored_as("f8", _LINES, _PLACES)  # the rows, then the disjunctions
    triangle: Floats = stored_as("f8", LATTICE_CORE + 1, _PLACES)
    basis: Floats = stored_as("f8", LATTICE_CORE, LATTICE_CORE)
    tableau: Floats = stored_as("f8", _LINES, _PLACES)
    position: Integers = stored_as("u8", _PLACES)  # of each column in the arena
    unit: Floats = stored_as("f8", _PLACES)
    reach: Floats = stored_as("f8", _PLACES)  # how far the copies can vary
    row_scale: Floats = stored_as("f8", MAX_ROWS)  # 1 over the region's width in each row
    basic: Integers = stored_as("u8", _LINES)  # the variable of each line
    resting: Integers = stored_as("u8", _PLACES)  # the nonbasic variable in each place
    sense: Floats = stored_as("f8", _PLACES)  # 1 at the lower bound, -1 at the upper, 0 fixed
    low: Floats = stored_as("f8", _VARIABLES)
    high: Floats = stored_as("f8", _VARIABLES)
    value: Floats = stored_as("f8", _VARIABLES)
    merit: Floats = stored_as("f8", _VARIABLES)  # of branching on it
    number: Integers = stored_as("i8", _LINES)  # of each disjunction in the proof, or -1
    dual: Floats = stored_as("f8", _LINES)
    reduced_cost: Floats = stored_as("f8", _PLACES)
    scratch: Floats = stored_as("f8", _PLACES)
    copies: Floats = stored_as("f8", _PLACES)
    stack: Floats = stored_as("f8", 1 << 20)
    branches: Sequence[Branching] = stored_as(dtype_of(Branching), 512)
    size: int  # the number of columns
    padded: int  # the same, rounded up to whole lanes
    core: int  # how many of them are reduced, and so how many disjunctions there are
    height: int  # the tableau's lines
    width: int  # and its places
    depth: int  # of the current node in `branches`
    top: int  # of the stack
    numbered: int  # how many disjunctions the proof has defined so far
    side_scale: float  # the power of two by which a disjunction's dual is multiplied


class Job:
    """One search: its results, its question, and its scratch rows."""

    # The fields down to `question` are read and written in runs, in this order.
    stop: int  # set from another thread
    writing: int  # whether this pass writes a tree
    tree_end: int
    undecided_end: int
    incumbent_size: int  # -1 until a portfolio is found
    nodes: int
    node_limit: int
    rows: int
    inputs: int
    outputs_end: int
    optimising: int  # whether the best portfolio is wanted, and not just any
    recording: int  # whether a proof is wanted
    value: float  # the t to beat
    most_copies: float
    # the next five fields, without their padding
    question: Floats = stored_as("f8", 5 * MAX_ROWS + 2)
    limits: Floats = stored_as("f8", MAX_ROWS)
    direction: Floats = stored_as("f8", MAX_ROWS)
    caps: Floats = stored_as("f8", MAX_ROWS)  # of the t to beat
    # of a summed row: its entries err as if its cap were larger by this much
    cancelled: Floats = stored_as("f8", MAX_ROWS)
    # the bits that were cut off the row, to fit it in floats
    shift: Floats = stored_as("f8", MAX_ROWS)
    target: Floats = stored_as("f8", MAX_ROWS)  # the caps of the current pass
    # for each row, the least and the greatest cap that the pass's tree refutes
    refuted: Floats = stored_as("f8", MAX_ROWS, 2)
    scale: Floats = stored_as("f8", MAX_ROWS)  # the power of two that multiplies each row
    emphasis: Floats = stored_as("f8", MAX_ROWS)  # a factor on `steering`, set for each pass
    steering: Floats = stored_as("f8", MAX_ROWS)  # how far the LP's t loosens each row
    net: Floats = stored_as("f8", MAX_ROWS)  # the residual, less the columns at upper bounds
    entering: Floats = stored_as("f8", MAX_ROWS)  # the entering column, in terms of the basis
    norm: Floats = stored_as("f8", MAX_ROWS)  # the steepest-edge weight of each slot
    dual: Floats = stored_as("f8", MAX_ROWS)
    root_dual: Floats = stored_as("f8", MAX_ROWS)  # of the pass before, for the unscaled rows
    masked: Floats = stored_as("f8", MAX_ROWS + 2 * LATTICE_CORE)  # duals about to be written
    # a column of the pool, and its copies
    incumbent: Floats = stored_as("f8", DEEPEST + LATTICE_COLUMNS, 2)
    lattice: Lattice = stored_as(dtype_of(Lattice))
    shortlisted: int  # how many columns the next pass starts with
    quantum: float  # of which the duals are whole multiples, or 0
    root_quantum: float  # 0 if there is no root_dual
    gap: float  # how far the root's duals put the bound below the pass's goal
    pass_start: int  # the count of nodes at which this pass began
    pass_limit: int  # the count of nodes at which this pass stops
    few: float  # units of which no more copies fit are branched on by size
    guessing: int  # this pass need not prove anything
    thin_nodes: int  # how many more this pass may branch on
    lattice_columns: int  # the most that this pass hands to the lattice search
    patience: int  # the nodes that a subtree may take before that
    allowance: int  # the nodes that the lattice search may then take
    root_on_lattice: int  # whether the lattice search has taken over a root


class KernelNode:
    """A node on the path. Its upper child takes the next level, and its lower child replaces it."""

    residual: Floats = stored_as("f8", MAX_ROWS)  # an upper estimate of each row's right-hand side
    # how far below that the truth may be; 0 where it is exact
    doubt: Floats = stored_as("f8", MAX_ROWS)
    basis: Integers = stored_as("i8", MAX_ROWS)  # the basic variable in each slot
    value: Floats = stored_as("f8", MAX_ROWS)  # and its value. Slot 0 is t
    inverse: Floats = stored_as("f8", MAX_ROWS, MAX_ROWS)  # by row, then slot
    first: int  # the live columns are first:last of the arena, largest unit first
    last: int  # and LANES empty ones follow
    surplus: float  # an upper estimate of what the node can afford to lose
    branch_at: int  # the position of the column that it branches on
    branch_unit: float
    branch_copies: float
    tree_end: int  # before its latest branch
    undecided_end: int


JOB, NODE = dtype_of(Job), dtype_of(KernelNode)
KernelNodes = Sequence[KernelNode]
_RESULTS = struct.Struct("5q")


# Lines of the arena, which has one entry per live column of each node.
COLUMN = 0  # where the column is in the pool
UPPER_BOUND = 1  # copies that may still be taken
REDUCED_COST = 2  # a lower estimate of what one copy loses at the node's duals
LP_COST, PIVOT_ROW = 3, 4  # the simplex's objective line and pivot line
LOAD = 5  # the largest share of an input that one copy takes. The ratio test borrows this line
MOVED = 6  # where `narrow` has moved the column to
SIDE = 7  # 1 at zero, -1 at its upper bound, 0 basic or dead
SHORT_COLUMN, SHORT_UPPER_BOUND = 8, 9  # the columns that earlier passes left standing
COEFFICIENT = 10  # and one line more for each further row

# Entries of a basis that are not arena positions. The slack of row r is SLACK - r. DEPARTED is a
# column that was dropped or clipped while it was basic, and that the simplex must drive to 0.
DEPARTED, SLACK = -1, -2


def _zeros(count: int, kind: "np.dtype[Any]") -> NDArray[Any]:
    """Allocate zeros that start on a cache line, so that no group of lanes straddles two."""
    raw = np.zeros(count * kind.itemsize + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + count * kind.itemsize].view(kind)


class Workspace:
    """One thread's memory. A search that outgrows it says so, and is run again."""

    def __init__(self) -> None:
        self.jobs = _zeros(1, JOB)
        self.stop, self.incumbent = self.jobs["stop"], self.jobs["incumbent"][0]
        self.refuted = self.jobs["refuted"][0]
        self._bytes = self.jobs.view(np.uint8).data
        self._set_depth(64)
        self.arena = np.zeros((0, 0))
        self.tree = np.empty(1 << 22, np.uint8)
        self.undecided = np.empty(FIRST_UNDECIDED_ROOM)

    def ask(self, counts: Sequence[int], amounts: Sequence[float]) -> None:
        """Pose a question.

        `counts` are the job's fields from `nodes` to `recording`, and `amounts` are those from
        `value` to `question`.
        """
        struct.pack_into(f"7q{len(amounts)}d", self._bytes, 5 * 8, *counts, *amounts)

    def results(self) -> tuple[int, ...]:
        """Return the job's `writing`, `tree_end`, `undecided_end`, `incumbent_size` and `nodes`."""
        return _RESULTS.unpack_from(self._bytes, 8)

    def reserve(self, rows: int, entries: int) -> None:
        """Make the arena large enough for this many rows and this many positions."""
        lines, length = self.arena.shape
        if lines < COEFFICIENT + rows or length < entries:
            # Lines a power of two apart would compete for the same cache sets.
            length, lines = max(length, entries) // 512 * 512 + 552, max(lines, COEFFICIENT + rows)
            self.arena = _zeros(lines * length, self.arena.dtype).reshape(lines, length)

    def grow(self, reason: int) -> None:
        """Enlarge the memory that the kernel found too small. `reason` is its return code."""
        if reason == return_codes.ARENA_FULL:
            self.reserve(0, 4 * self.arena.shape[1])
        elif reason == return_codes.PATH_FULL:
            self._set_depth(4 * len(self.nodes))
        elif reason == return_codes.TREE_FULL:
            self.tree = np.empty(8 * len(self.tree), np.uint8)
        else:
            self.undecided = np.empty(8 * len(self.undecided))

    def _set_depth(self, depth: int) -> None:
        self.nodes = _zeros(depth, NODE)
