"""Writes the proof tree, and lists the undecided nodes, which exact arithmetic finishes.

docs/certificates/trees.md specifies the steps and their bytes.
"""

import math

from numpy import int64

from fdhcg.certificates.tree import BRANCH, DUALS, LEAF, SCALE, SHORT, TAKE_ONE
from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes, Floats
from fdhcg.search.kernel.workspace import COLUMN, UPPER_BOUND, Job, KernelNodes

LONGEST_STEP = 8192  # bytes that one node can add to the tree


@step
def write_number(job: Job, tree: Bytes, number: int) -> None:
    """Append an unsigned LEB128 number, if this pass writes a tree."""
    if job.writing:
        while number > 127:
            tree[job.tree_end] = number & 127 | 128
            job.tree_end += 1
            number >>= 7
        tree[job.tree_end] = number
        job.tree_end += 1


@step
def write_branch(job: Job, tree: Bytes, unit: float, copies: float) -> None:
    write_number(job, tree, int64(BRANCH if copies > 1.0 else TAKE_ONE))
    write_number(job, tree, int64(unit))
    if copies > 1.0:
        write_number(job, tree, int64(copies))


@step
def row_exponent(job: Job, row: int) -> int:
    """Return the e for which the kernel's row is the true row times 2 to the power e."""
    return math.frexp(job.scale[row])[1] - 1 - int64(job.shift[row])


@step
def write_scale(job: Job, tree: Bytes, for_sides: int) -> None:
    """Write a `scale` step, which makes later short duals apply to the true rows.

    `for_sides` is the exponent for the duals of the disjunctions.
    """
    least = for_sides
    for row in range(job.rows):
        least = min(least, row_exponent(job, row))
    write_number(job, tree, int64(SCALE))
    for row in range(job.rows):
        write_number(job, tree, row_exponent(job, row) - least)
    write_number(job, tree, for_sides - least)


@step
def write_mask(job: Job, tree: Bytes, count: int, leaf: bool) -> None:
    """Write the first `count` of job.masked as short duals: a mask, then those that are not 0.

    The mask may be longer than 64 bits, so it is written a byte at a time.
    """
    while count and job.masked[count - 1] == 0.0:
        count -= 1
    if not count:
        return  # duals of 0 close nothing and drop nothing
    group, bit = SHORT + leaf, 1
    for at in range(count):
        if bit == 7:
            tree[job.tree_end] = group & 127 | 128
            job.tree_end += 1
            group, bit = group >> 7, 0
        group += int64(job.masked[at] != 0.0) << bit
        bit += 1
    write_number(job, tree, group)
    for at in range(count):
        if job.masked[at] != 0.0:
            write_number(job, tree, int64(job.masked[at]))


@step
def write_duals(job: Job, tree: Bytes, leaf: bool) -> None:
    """Write job.dual for the unscaled rows, as whole numbers up to a common power of two."""
    if job.quantum:
        for row in range(job.rows):
            job.masked[row] = job.dual[row] / job.quantum
        write_mask(job, tree, job.rows, leaf)
        return
    write_number(job, tree, LEAF if leaf else DUALS)
    mantissas, exponents = job.net, job.entering
    least = 1e9
    for row in range(job.rows):
        fraction, exponent = math.frexp(job.dual[row])
        mantissa = fraction * 2.0**53
        mantissas[row], exponents[row] = mantissa, exponent + row_exponent(job, row)
        if mantissa and exponents[row] < least:
            least = exponents[row]
    for row in range(job.rows):
        write_number(job, tree, int64(mantissas[row]))
        if mantissas[row]:
            write_number(job, tree, int64(exponents[row] - least))


@step
def add_to_undecided(job: Job, undecided: Floats, one: float, other: float) -> None:
    undecided[job.undecided_end], undecided[job.undecided_end + 1] = one, other
    job.undecided_end += 2


@step
def open_undecided(
    job: Job, nodes: KernelNodes, level: int, taken: int, live: int, undecided: Floats
) -> bool:
    """Begin the record of an undecided node. Return False if the whole record will not fit.

    A record is the node's offset in the tree, the lengths of two lists, and those lists: the (unit,
    copies) that are taken, and the (unit, upper bound) that are live. This writes the copies taken
    above `level`. The caller adds `taken` more pairs, and then `live` pairs.
    """
    if job.undecided_end + 3 + 2 * (level + taken + live) > len(undecided):
        return False
    undecided[job.undecided_end] = job.tree_end
    job.undecided_end += 1
    add_to_undecided(job, undecided, float(level + taken), float(live))
    for above in range(level):
        add_to_undecided(job, undecided, nodes[above].branch_unit, nodes[above].branch_copies)
    return True


@step
def write_undecided(
    job: Job, nodes: KernelNodes, level: int, arena: Floats, pool: Floats, undecided: Floats
) -> bool:
    """List the node at `level` as undecided. Return False if there is no room."""
    node = nodes[level]
    if not open_undecided(job, nodes, level, int64(0), node.last - node.first, undecided):
        return False
    for at in range(node.first, node.last):
        add_to_undecided(
            job, undecided, pool[job.rows, int64(arena[COLUMN, at])], arena[UPPER_BOUND, at]
        )
    return True


@step
def keep_path(job: Job, nodes: KernelNodes, depth: int, arena: Floats) -> None:
    """Make the copies taken on the way to a node the incumbent."""
    job.incumbent_size = depth
    for level in range(depth):
        node = nodes[level]
        job.incumbent[level, 0], job.incumbent[level, 1] = (
            arena[COLUMN, node.branch_at],
            node.branch_copies,
        )
