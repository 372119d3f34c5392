"""Writes the lattice search's steps. A disjunction is numbered when it is first split on."""

import math

from numpy import int64, uint64

from fdhcg.certificates.tree import FRAME, SPLIT
from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes
from fdhcg.search.kernel.tree_writer import write_branch, write_mask, write_number, write_scale
from fdhcg.search.kernel.workspace import Job, Lattice


@step
def write_signed(job: Job, tree: Bytes, number: float) -> None:
    write_number(job, tree, int64(2.0 * number if number >= 0.0 else -2.0 * number - 1.0))


@step
def write_frame(job: Job, lattice: Lattice, tree: Bytes) -> None:
    """Write the `frame` step, which lists the disjunctions' units, and a `scale` step."""
    write_number(job, tree, int64(FRAME))
    write_number(job, tree, lattice.size)
    for at in range(lattice.size):
        write_number(job, tree, int64(lattice.unit[at]))
    write_scale(job, tree, int64(math.frexp(lattice.side_scale)[1] - 1))
    lattice.numbered = 0
    for row in range(lattice.height):
        lattice.number[row] = -1


@step
def write_branching(job: Job, lattice: Lattice, tree: Bytes) -> None:
    """Write the branch or split at the current depth, with its disjunction if that is new.

    The format counts only the copies beyond those that are taken, so lattice.low is subtracted.
    """
    branch = lattice.branches[lattice.depth]
    if branch.variable < lattice.size:
        copies = branch.below + 1.0 - lattice.low[branch.variable]
        write_branch(job, tree, lattice.unit[branch.variable], copies)
        return
    row, limit = branch.variable - lattice.padded, branch.below
    for at in range(uint64(lattice.size)):
        limit -= lattice.entries[row, at] * lattice.low[at]
    new = lattice.number[row] < 0
    if new:
        lattice.number[row] = lattice.numbered
        lattice.numbered += 1
    write_number(job, tree, int64(SPLIT))
    write_number(job, tree, 2 * lattice.number[row] + branch.up_first)
    write_signed(job, tree, -limit - 1.0 if branch.up_first else limit)
    for at in range(lattice.size if new else 0):
        write_signed(job, tree, lattice.entries[row, at])


@step
def write_duals(job: Job, lattice: Lattice, tree: Bytes, leaf: bool) -> None:
    """Write lattice.dual as short duals, with each disjunction's on the side that binds."""
    count = job.rows + 2 * lattice.numbered
    for bit in range(count):
        job.masked[bit] = lattice.dual[bit] if bit < job.rows else 0.0
    for row in range(job.rows, lattice.height):
        dual = lattice.dual[row]
        if dual != 0.0:
            job.masked[job.rows + 2 * lattice.number[row] + int64(dual < 0.0)] = abs(dual)
    write_mask(job, tree, count, leaf)
