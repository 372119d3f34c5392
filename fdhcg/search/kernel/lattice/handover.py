"""Hands a priced node to the lattice search, and takes back what that finds."""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes, Floats
from fdhcg.search.kernel import return_codes, tuning
from fdhcg.search.kernel.lattice.split_search import search_lattice
from fdhcg.search.kernel.simd import bits_above, load
from fdhcg.search.kernel.tree_writer import keep_path
from fdhcg.search.kernel.workspace import (
    COEFFICIENT,
    COLUMN,
    LANES,
    LATTICE_COLUMNS,
    LATTICE_CORE,
    REDUCED_COST,
    SIDE,
    UPPER_BOUND,
    Job,
    KernelNode,
    KernelNodes,
)


@step
def start_counting(job: Job) -> None:
    """Reset the counts of nodes by which the two searches take turns, for a new question."""
    job.patience, job.root_on_lattice = int64(tuning.PATIENCE), 0
    few_rows = job.rows <= tuning.FEW_ROWS
    job.allowance = int64(tuning.FEW_ROWS_ALLOWANCE if few_rows else tuning.FIRST_ALLOWANCE)


@step
def suits_lattice(job: Job, node: KernelNode, arena: Floats) -> bool:
    """Return whether the lattice is worth a try: the LP has many copies, or the pass is long.

    The node's LP must just have been solved.
    """
    copies = 0.0
    for slot in range(uint64(1), uint64(job.rows)):
        copies += node.value[slot] if node.basis[slot] >= 0 else 0.0
    for at in range(node.first, node.last, LANES):
        if bits_above(
            0.0 - load(arena[SIDE], at) * load(arena[UPPER_BOUND], at), tuning.MANY_COPIES
        ):
            copies = np.inf
    promising = copies >= tuning.MANY_COPIES or job.nodes - job.pass_start > tuning.LONG_PASS
    return bool(promising and job.lattice_columns)


@step
def reach_of(node: KernelNode, arena: Floats, at: int) -> float:
    """Return how far a column's copies can vary, within its upper bound and the surplus."""
    upper_bound, reduced_cost = arena[UPPER_BOUND, at], abs(arena[REDUCED_COST, at])
    return float(
        node.surplus / reduced_cost if reduced_cost * upper_bound > node.surplus else upper_bound
    )


@step
def choose_columns(job: Job, node: KernelNode, arena: Floats, shortlist: bool) -> bool:
    """List the live columns in lattice.position by their reach, the furthest first.

    Return False if there are more than job.lattice_columns, so that some are left out. With
    `shortlist`, the LP's basic columns come first, because rounding cannot do without them.
    """
    lattice, size, live = job.lattice, 0, 0
    rank = lattice.scratch
    for at in range(node.first, node.last):
        if arena[UPPER_BOUND, at] > 0.0:
            live += 1
            key = reach_of(node, arena, at)
            for slot in range(1, job.rows if shortlist else 0):
                key = np.inf if node.basis[slot] == at else key
            place = uint64(size)
            while place and rank[place - uint64(1)] < key:
                rank[place] = rank[place - uint64(1)]
                lattice.position[place] = lattice.position[place - uint64(1)]
                place -= uint64(1)
            rank[place], lattice.position[place] = key, at
            size = min(size + 1, job.lattice_columns)
    lattice.size, lattice.core = size, min(size, LATTICE_CORE)
    lattice.padded = (size + LANES - 1) // LANES * LANES
    return live == size


@step
def load_columns(job: Job, node: KernelNode, arena: Floats, pool: Floats) -> None:
    """Copy the chosen columns from the arena to job.lattice, and scale the rows to the region."""
    lattice = job.lattice
    for column in range(lattice.padded):
        real = column < lattice.size
        at = lattice.position[column if real else 0]
        lattice.low[column], lattice.high[column] = 0.0, arena[UPPER_BOUND, at] if real else 0.0
        lattice.reach[column] = reach_of(node, arena, int64(at))
        lattice.unit[column] = pool[job.rows, int64(arena[COLUMN, at])]
        for row in range(job.rows):
            lattice.entries[row, column] = arena[COEFFICIENT + row, at] if real else 0.0
    for row in range(job.rows):
        lattice.row_scale[row] = max(job.dual[row] / node.surplus, 1.0 / job.steering[row])


@step
def hand_over(
    job: Job,
    nodes: KernelNodes,
    level: int,
    arena: Floats,
    pool: Floats,
    tree: Bytes,
    undecided: Floats,
) -> int:
    """Run the lattice search on the node at `level`, and return one of return_codes.py.

    After FOUND the portfolio is in job.incumbent. After ABANDONED or TOO_FINE the node is as it
    was. The nodes that the search took decide how soon it is tried again.
    """
    node, lattice = nodes[level], job.lattice
    shortlist = job.lattice_columns < LATTICE_COLUMNS
    node.surplus = max(node.surplus, tuning.THINNEST)
    if not (choose_columns(job, node, arena, shortlist) or shortlist) or not lattice.size:
        return return_codes.ABANDONED
    load_columns(job, node, arena, pool)
    tree_end, undecided_end, before = job.tree_end, job.undecided_end, job.nodes
    ending = search_lattice(job, nodes, level, tree, undecided)
    if job.nodes - before >= tuning.WORTH_REDUCING:
        job.patience = min(job.patience // 2, int64(tuning.PATIENCE))
    else:
        job.patience = min(2 * job.patience + 4, int64(tuning.PATIENCE))
    if ending >= return_codes.ABANDONED:
        job.tree_end, job.undecided_end = tree_end, undecided_end
    if ending == return_codes.ABANDONED:
        # Neither search is always the better, so they take turns, each longer than the last.
        job.root_on_lattice = 0
        job.patience = int64(max(job.allowance * tuning.UNITS_TURN, tuning.LONG_PASS))
        job.allowance = min(int64(job.allowance * tuning.ALLOWANCE_GROWTH), 1 << 50)
    elif ending == return_codes.FOUND:
        keep_path(job, nodes, level, arena)
        for at in range(lattice.size):
            if lattice.copies[at] > 0.0:
                job.incumbent[job.incumbent_size, 0] = arena[COLUMN, lattice.position[at]]
                job.incumbent[job.incumbent_size, 1] = lattice.copies[at]
                job.incumbent_size += 1
    return ending
