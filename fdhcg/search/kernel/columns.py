"""The live columns of a node: loading them, taking copies, and dropping what cannot be used."""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Floats
from fdhcg.search.kernel.simd import (
    bits_above,
    count_bits,
    if_above,
    larger,
    load,
    lowest_bit,
    power_of_two,
    spread,
    store,
)
from fdhcg.search.kernel.workspace import (
    COEFFICIENT,
    COLUMN,
    DEPARTED,
    LANES,
    LOAD,
    MOVED,
    REDUCED_COST,
    SHORT_COLUMN,
    SHORT_UPPER_BOUND,
    UPPER_BOUND,
    Job,
    KernelNode,
)

EXACT_BELOW = 2.0**53
_ROUNDING = 2.0**-50
# Wider than the error of caps that the kernel works out itself. Small ones have none.
_CAP_ERROR = 2.0**-45
_CAPS_EXACT = 2.0**46


@step
def cap_error(cap: float) -> float:
    """Return a bound on the rounding error of a cap of this size."""
    return 0.0 if abs(cap) < _CAPS_EXACT else abs(cap) * _CAP_ERROR


@step
def shortlist_fitting(job: Job, arena: Floats, pool: Floats, start: int) -> None:
    """Shortlist for the next pass the pool's columns from `start` on that fit the input caps."""
    count = uint64(0)
    for column in range(uint64(start), uint64(pool.shape[1])):
        fits = True
        for row in range(uint64(job.inputs)):
            fits &= pool[row, column] <= job.caps[row] + cap_error(job.caps[row])
        arena[SHORT_COLUMN, count] = int64(column)
        arena[SHORT_UPPER_BOUND, count] = job.most_copies
        count += uint64(fits)
    job.shortlisted = count


@step
def shortlist_root(job: Job, root: KernelNode, arena: Floats) -> None:
    """Shortlist the columns still live at the root. Those it dropped fail tighter caps too."""
    count = 0
    for at in range(root.first, root.last):
        arena[SHORT_COLUMN, count] = arena[COLUMN, at]
        arena[SHORT_UPPER_BOUND, count] = arena[UPPER_BOUND, at]
        count += arena[UPPER_BOUND, at] > 0.0
    job.shortlisted = count


@step
def pad(job: Job, node: KernelNode, arena: Floats) -> None:
    """Put a group of empty columns after the node's last, so that loops may take whole groups."""
    store(arena[UPPER_BOUND], node.last, 0.0)
    store(arena[REDUCED_COST], node.last, 0.0)
    for row in range(uint64(job.rows)):
        store(arena[uint64(COEFFICIENT) + row], node.last, 0.0)


@step
def load_root(job: Job, root: KernelNode, arena: Floats, pool: Floats) -> None:
    """Fill the root from the shortlist, with job.target as its caps.

    Each row is scaled by a power of two, which is exact.
    """
    count = uint64(job.shortlisted)
    for at in range(count):
        arena[COLUMN, at] = arena[SHORT_COLUMN, at]
        arena[UPPER_BOUND, at] = arena[SHORT_UPPER_BOUND, at]
        arena[REDUCED_COST, at] = 0.0
    for row in range(job.rows):
        cap = job.target[row]
        size = abs(cap)
        error = cap_error(abs(cap) + job.cancelled[row])
        if row >= job.outputs_end:
            for at in range(count):
                size = max(size, abs(pool[row, uint64(arena[COLUMN, at])]))
        scale = 0.5 / power_of_two(max(size, 0.5))
        job.scale[row] = scale
        job.refuted[row, 0], job.refuted[row, 1] = cap - 2.0 * error, cap + error
        root.residual[row] = (cap + error) * scale
        root.doubt[row] = 2.0 * error * scale
        for at in range(count):
            arena[COEFFICIENT + row, at] = pool[row, uint64(int64(arena[COLUMN, at]))] * scale
    root.first, root.last, root.surplus = 0, count, 0.0
    pad(job, root, arena)


@step
def take(job: Job, node: KernelNode, child: KernelNode, arena: Floats) -> None:
    """Set the child's residuals, basis and surplus for taking the node's branch copies.

    Rounding errs towards leaving the child more. `narrow` then gives it its columns.
    """
    copies, at = node.branch_copies, uint64(node.branch_at)
    for row in range(uint64(job.rows)):
        left, error = node.residual[row], 0.0
        used = copies * arena[uint64(COEFFICIENT) + row, at]
        size = abs(left) + abs(used)
        if node.doubt[row] > 0.0 or size >= EXACT_BELOW * job.scale[row]:
            error = size * _ROUNDING
        child.residual[row] = left - used + error
        child.doubt[row] = node.doubt[row] + 2.0 * error
        child.basis[row] = node.basis[row]
        for slot in range(0, job.rows, LANES):
            store(child.inverse[row], slot, load(node.inverse[row], slot))
    child.first = (node.last + 2 * LANES - 1) // LANES * LANES
    child.surplus = node.surplus
    if arena[REDUCED_COST, at] > 0.0:
        child.surplus -= copies * arena[REDUCED_COST, at] * (1.0 - _ROUNDING)
        child.surplus += node.surplus * _ROUNDING


@step
def narrow(job: Job, source: KernelNode, node: KernelNode, arena: Floats) -> None:
    """Give the node those columns of `source` that fit it and that its surplus can afford.

    `source` is its parent, or the node itself. Upper bounds are lowered to the copies that fit,
    outputs are clipped to what is still needed, and the basis follows the columns as they move.
    """
    share, lowest = job.net, job.entering
    for row in range(uint64(job.rows)):
        left = node.residual[row]
        share[row] = (1.0 - _ROUNDING) / left if left > 0.0 else 1e300
        # Twice the doubt, so that a clipped unit meets the demand beyond doubt.
        needed = min(left - 2.0 * node.doubt[row], 0.0)
        lowest[row] = needed if job.inputs <= int64(row) < job.outputs_end else -np.inf
    for slot in range(uint64(1), uint64(job.rows)):
        if node.basis[slot] >= 0:
            basic, unchanged = uint64(node.basis[slot]), True
            for row in range(uint64(job.inputs), uint64(job.outputs_end)):
                unchanged &= arena[uint64(COEFFICIENT) + row, basic] >= lowest[row]
            arena[MOVED, basic] = DEPARTED
            node.basis[slot] = node.basis[slot] if unchanged else DEPARTED
    new = uint64(node.first)
    for at in range(source.first, source.last, LANES):
        loads = spread(1e-300)
        for row in range(uint64(job.inputs)):
            loads = larger(load(arena[uint64(COEFFICIENT) + row], at) * share[row], loads)
        store(arena[LOAD], at, loads)
        bits = bits_above(load(arena[UPPER_BOUND], at), 0.0) & ~bits_above(loads, 1.0)
        bits &= ~bits_above(load(arena[REDUCED_COST], at), node.surplus)
        while bits:
            old = uint64(at + lowest_bit(bits))
            bits &= bits - 1
            arena[MOVED, old] = int64(new)
            arena[COLUMN, new], arena[REDUCED_COST, new] = (
                arena[COLUMN, old],
                arena[REDUCED_COST, old],
            )
            arena[UPPER_BOUND, new] = min(arena[UPPER_BOUND, old], np.floor(1.0 / arena[LOAD, old]))
            for row in range(uint64(job.rows)):
                line = uint64(COEFFICIENT) + row
                arena[line, new] = max(arena[line, old], lowest[row])
            new += uint64(1)
    node.last = new
    pad(job, node, arena)
    for slot in range(uint64(1), uint64(job.rows)):
        if node.basis[slot] >= 0:
            node.basis[slot] = int64(arena[MOVED, uint64(node.basis[slot])])


@step
def fix_columns(job: Job, node: KernelNode, arena: Floats) -> None:
    """Fix by reduced cost: drop each column of which one copy loses more than the surplus.

    The rest are moved together only if many go, since only then does that pay.
    """
    left = 0
    for at in range(node.first, node.last, LANES):
        upper_bounds = if_above(
            load(arena[REDUCED_COST], at), node.surplus, 0.0, load(arena[UPPER_BOUND], at)
        )
        store(arena[UPPER_BOUND], at, upper_bounds)
        left += count_bits(bits_above(upper_bounds, 0.0))
    if left + max(left, LANES) < node.last - node.first:
        narrow(job, node, node, arena)
    else:
        skip_dropped(job, node, arena)


@step
def skip_dropped(job: Job, node: KernelNode, arena: Floats) -> None:
    """Mark dropped columns in the basis as DEPARTED, and move node.first past leading ones."""
    for slot in range(1, job.rows):
        if node.basis[slot] >= 0 and arena[UPPER_BOUND, node.basis[slot]] == 0.0:
            node.basis[slot] = DEPARTED
    while node.first < node.last and arena[UPPER_BOUND, node.first] == 0.0:
        node.first += 1
