"""The kernel's memory. All of it is allocated here, so compiled code never allocates."""

import struct
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

LANES = 8  # see lanes.py
MAX_ROWS = 72
DEEPEST = 4096
UNLIMITED = 1 << 61

LATTICE_COLUMNS = 160
LATTICE_CORE = 16
_LINES = MAX_ROWS + LATTICE_CORE
_PLACES = LATTICE_COLUMNS + 2 * LANES
_VARIABLES = _LINES + _PLACES

# A branch or a split of the lattice search: the variable is at most `below`, or it is more.
BRANCHING = np.dtype(
    [
        ("variable", "i8"),
        ("below", "f8"),
        ("up_first", "i8"),
        ("start", "i8"),  # where on the stack its LP is
        ("width", "i8"),
    ],
    align=True,
)

# The state of the lattice search. See lattice/tableau.py for its variables, lines and places.
LATTICE = np.dtype(
    [
        ("entries", "f8", (_LINES, _PLACES)),  # the rows, then the disjunctions
        ("triangle", "f8", (LATTICE_CORE + 1, _PLACES)),
        ("basis", "f8", (LATTICE_CORE, LATTICE_CORE)),
        ("tableau", "f8", (_LINES, _PLACES)),
        ("position", "u8", _PLACES),  # in the arena
        ("unit", "f8", _PLACES),
        ("reach", "f8", _PLACES),  # how far the copies can vary
        ("row_scale", "f8", MAX_ROWS),  # 1 over the region's width in each row
        ("basic", "u8", _LINES),
        ("resting", "u8", _PLACES),
        ("sense", "f8", _PLACES),  # 1 at the lower bound, -1 at the upper, 0 fixed
        ("low", "f8", _VARIABLES),
        ("high", "f8", _VARIABLES),
        ("value", "f8", _VARIABLES),
        ("merit", "f8", _VARIABLES),  # of branching on it
        ("number", "i8", _LINES),  # of each disjunction in the proof, or -1
        ("dual", "f8", _LINES),
        ("reduced_cost", "f8", _PLACES),
        ("scratch", "f8", _PLACES),
        ("copies", "f8", _PLACES),
        ("stack", "f8", 1 << 20),
        ("branches", BRANCHING, 512),
        ("size", "i8"),  # the number of columns
        ("padded", "i8"),  # the same, rounded up to whole lanes
        ("core", "i8"),  # how many of them are reduced, and so how many disjunctions there are
        ("height", "i8"),
        ("width", "i8"),
        ("depth", "i8"),
        ("top", "i8"),  # of the stack
        ("numbered", "i8"),
        ("side_scale", "f8"),  # the power of two by which a disjunction's price is multiplied
    ],
    align=True,
)

# The search's results, question and scratch rows.
JOB = np.dtype(
    [
        # The fields down to `question` are read and written in runs, in this order.
        ("stop", "i8"),  # set from another thread
        ("writing", "i8"),  # whether this pass writes a tree
        ("tree_end", "i8"),
        ("undecided_end", "i8"),
        ("incumbent_size", "i8"),  # -1 until a portfolio is found
        ("nodes", "i8"),
        ("node_limit", "i8"),
        ("rows", "i8"),
        ("inputs", "i8"),
        ("outputs_end", "i8"),
        ("optimising", "i8"),
        ("recording", "i8"),
        ("value", "f8"),  # the t to beat
        ("most_copies", "f8"),
        ("question", "f8", 4 * MAX_ROWS + 2),  # the next four fields, without their padding
        ("limits", "f8", MAX_ROWS),
        ("direction", "f8", MAX_ROWS),
        ("caps", "f8", MAX_ROWS),  # of the t to beat
        ("shift", "f8", MAX_ROWS),  # the bits that were cut off the row, to fit it in floats
        ("target", "f8", MAX_ROWS),  # the caps of the current pass
        ("refuted", "f8", (MAX_ROWS, 2)),  # the least and the greatest that its tree is good for
        ("scale", "f8", MAX_ROWS),
        ("emphasis", "f8", MAX_ROWS),
        ("steering", "f8", MAX_ROWS),
        ("net", "f8", MAX_ROWS),
        ("entering", "f8", MAX_ROWS),
        ("norm", "f8", MAX_ROWS),
        ("dual", "f8", MAX_ROWS),
        ("root_dual", "f8", MAX_ROWS),  # of the pass before, for the unscaled rows
        ("masked", "f8", MAX_ROWS + 2 * LATTICE_CORE),
        ("incumbent", "f8", (DEEPEST + LATTICE_COLUMNS, 2)),  # a column of the pool, and its copies
        ("lattice", LATTICE),
        ("shortlisted", "i8"),
        ("quantum", "f8"),  # of which the duals are whole multiples, or 0
        ("root_quantum", "f8"),  # 0 if there is no root_dual
        ("gap", "f8"),  # how far the root's duals put the bound below the pass's goal
        ("pass_start", "i8"),
        ("pass_limit", "i8"),  # the count of nodes at which this pass stops
        ("few", "f8"),  # units of which no more copies fit are branched on by size
        ("guessing", "i8"),  # this pass need not prove anything
        ("thin_nodes", "i8"),  # how many more this pass may branch on
        ("lattice_columns", "i8"),  # the most that this pass hands to the lattice search
        ("patience", "i8"),  # the nodes that a subtree may take before that
        ("allowance", "i8"),  # the nodes that the lattice search may then take
        ("root_on_lattice", "i8"),
    ],
    align=True,
)
_RESULTS = struct.Struct("5q")

# One for each "take more copies" branch on the current path.
NODE = np.dtype(
    [
        ("residual", "f8", MAX_ROWS),  # an upper estimate of each row's right-hand side
        ("doubt", "f8", MAX_ROWS),  # how far below that the truth may be; 0 where it is exact
        ("basis", "i8", MAX_ROWS),
        ("value", "f8", MAX_ROWS),
        ("inverse", "f8", (MAX_ROWS, MAX_ROWS)),  # by row, then slot
        ("first", "i8"),  # the live columns are first:last of the arena, largest unit first
        ("last", "i8"),  # and LANES empty ones follow
        ("surplus", "f8"),  # an upper estimate of what the node can afford to lose
        ("branch_at", "i8"),
        ("branch_unit", "f8"),
        ("branch_copies", "f8"),
        ("tree_end", "i8"),  # before its latest branch
        ("undecided_end", "i8"),
    ],
    align=True,
)

# Lines of the arena, which has one entry per live column of each node.
COLUMN = 0  # where the column is in the pool
UPPER_BOUND = 1  # copies that may still be taken
REDUCED_COST = 2  # a lower estimate of what one copy loses at the node's duals
LP_COST, PIVOT_ROW, LOAD, MOVED = 3, 4, 5, 6
SIDE = 7  # 1 at zero, -1 at its upper bound, 0 basic or dead
SHORT_COLUMN, SHORT_UPPER_BOUND = 8, 9  # the columns that earlier passes left standing
COEFFICIENT = 10  # and one line more for each further row

# Entries of a basis that are not arena positions. The slack of row r is SLACK - r.
DEPARTED, SLACK = -1, -2

# How a search ended.
REFUTED, FOUND, STOPPED, ARENA_FULL, PATH_FULL, TREE_FULL, UNDECIDED_FULL = range(7)
# The lattice search may also give its node back: to the search on units, or to exact arithmetic.
ABANDONED, TOO_FINE = 7, 8

Job: TypeAlias = Any
Lattice: TypeAlias = Any
KernelNode: TypeAlias = Any
KernelNodes: TypeAlias = NDArray[np.void]
Floats: TypeAlias = NDArray[np.float64]
Bytes: TypeAlias = NDArray[np.uint8]


def _zeros(count: int, kind: "np.dtype[Any]") -> NDArray[Any]:
    """Starting on a cache line, as do the lanes in it."""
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
        self.undecided = np.empty(1 << 14)

    def ask(self, counts: Sequence[int], amounts: Sequence[float]) -> None:
        """Set the fields from `nodes` to `recording`, and those from `value` to `question`."""
        struct.pack_into(f"7q{len(amounts)}d", self._bytes, 5 * 8, *counts, *amounts)

    def results(self) -> tuple[int, ...]:
        """The fields from `writing` to `nodes`."""
        return _RESULTS.unpack_from(self._bytes, 8)

    def reserve(self, rows: int, entries: int) -> None:
        lines, length = self.arena.shape
        if lines < COEFFICIENT + rows or length < entries:
            # Lines a power of two apart would compete for the same cache sets.
            length, lines = max(length, entries) // 512 * 512 + 552, max(lines, COEFFICIENT + rows)
            self.arena = _zeros(lines * length, self.arena.dtype).reshape(lines, length)

    def grow(self, reason: int) -> None:
        if reason == ARENA_FULL:
            self.reserve(0, 4 * self.arena.shape[1])
        elif reason == PATH_FULL:
            self._set_depth(4 * len(self.nodes))
        elif reason == TREE_FULL:
            self.tree = np.empty(8 * len(self.tree), np.uint8)
        else:
            self.undecided = np.empty(8 * len(self.undecided))

    def _set_depth(self, depth: int) -> None:
        self.nodes = _zeros(depth, NODE)
