"""A dense bounded dual simplex for one node: min t with A·λ - t·steering <= residual.

The variable t sits in basis slot 0, so the duals are minus slot 0 of the inverse. The node's LP
is empty exactly when t > 0, and the duals are then its Farkas ray. Nothing here is trusted:
lagrangian_bound.py judges whatever duals come out.

Indices are unsigned where that spares Numba's test for negative ones in a hot loop.
"""

from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Floats
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.simd import (
    absolute,
    bits_above,
    if_above,
    larger,
    largest,
    load,
    lowest_bit,
    only,
    spread,
    store,
)
from fdhcg.search.kernel.workspace import (
    COEFFICIENT,
    DEPARTED,
    LANES,
    LOAD,
    LP_COST,
    PIVOT_ROW,
    SIDE,
    SLACK,
    UPPER_BOUND,
    Job,
    KernelNode,
)


@step
def start_basis(job: Job, node: KernelNode) -> None:
    """Start from the basis of t and the slacks of all rows but the first.

    Only the first input then has a dual, so no unit profits and the basis is dual feasible.
    """
    for row in range(job.rows):
        for slot in range(0, job.rows, LANES):
            store(node.inverse[row], slot, 0.0)
        node.inverse[row, row] = 1.0 if row else -1.0
        node.basis[row] = SLACK - row


@step
def pivot(job: Job, node: KernelNode, slot: int) -> None:
    """Bring the column whose basis representation is job.entering into `slot`."""
    factor = 1.0 / job.entering[slot]
    for row in range(uint64(job.rows)):
        line = node.inverse[row]
        lead = line[slot] * factor
        for at in range(0, job.rows, LANES):
            changed = load(line, at) - load(job.entering, at) * lead
            store(line, at, only(int64(slot) - at, lead, changed))


@step
def aim(job: Job, node: KernelNode) -> None:
    """Set job.steering to the size of each residual, and pivot t's new column into slot 0.

    So t is measured as a share of what is left of each row. That only rescales the duals.
    """
    for row in range(uint64(job.rows)):
        left = node.residual[row]
        size = abs(left) if int64(row) < job.outputs_end else 1.0
        if size == 0.0 or (job.inputs <= int64(row) < job.outputs_end and left > 0.0):
            # A spent or satisfied row has no coefficients left: keep it slack.
            left, size = 1.0, 1e-3
        job.net[row] = left
        job.steering[row] = size * job.emphasis[row]
    for slot in range(0, job.rows, LANES):
        entering = spread(0.0)
        for row in range(uint64(job.rows)):
            entering -= load(node.inverse[row], slot) * job.steering[row]
        store(job.entering, slot, entering)
    pivot(job, node, uint64(0))


@step
def shift(job: Job, arena: Floats, at: int, sense: float) -> None:
    """Update job.net for a column that moves to its upper bound (sense 1) or back (sense -1)."""
    for row in range(job.rows):
        job.net[row] -= sense * arena[UPPER_BOUND, at] * arena[COEFFICIENT + row, at]


@step
def seat_columns(job: Job, node: KernelNode, arena: Floats) -> None:
    """Put each profitable column at its upper bound, which makes any basis dual feasible."""
    profitable = 0
    for at in range(node.first, node.last, LANES):
        reduced = spread(0.0)
        for row in range(uint64(job.rows)):
            reduced += node.inverse[row, 0] * load(arena[uint64(COEFFICIENT) + row], at)
        side = if_above(load(arena[UPPER_BOUND], at), 0.0, 1.0, 0.0)
        store(arena[LP_COST], at, reduced)
        store(arena[SIDE], at, side)
        profitable |= bits_above(reduced * side, tuning.TOLERANCE)
    for slot in range(uint64(1), uint64(job.rows)):
        if node.basis[slot] >= 0:
            arena[SIDE, uint64(node.basis[slot])] = 0.0
    for at in range(node.first, node.last if profitable else 0, LANES):
        bits = bits_above(load(arena[LP_COST], at) * load(arena[SIDE], at), tuning.TOLERANCE)
        while bits:
            column = uint64(at + lowest_bit(bits))
            arena[SIDE, column] = -1.0
            shift(job, arena, column, 1.0)
            bits &= bits - 1


@step
def choose_leaving(job: Job, node: KernelNode, arena: Floats) -> int:
    """Update the basic values, and return the slot that should leave, or 0 at the optimum.

    It is the one that is furthest out of bounds, by the dual steepest-edge rule.
    """
    for at in range(0, job.rows, LANES):
        values = norms = spread(0.0)
        for row in range(uint64(job.rows)):
            entries = load(node.inverse[row], at)
            values += entries * job.net[row]
            entries *= job.steering[row]
            norms += entries * entries
        store(node.value, at, values)
        store(job.norm, at, norms)
    leaving, worst = uint64(0), 1e-24
    for slot in range(uint64(1), uint64(job.rows)):
        basic, value = node.basis[slot], node.value[slot]
        upper_bound = arena[UPPER_BOUND, uint64(max(basic, 0))]
        upper_bound = upper_bound if basic >= 0 else 0.0 if basic == DEPARTED else 1e300
        excess = max(-value, value - upper_bound, 0.0)
        merit = excess * excess / job.norm[slot]
        leaving = slot if merit > worst else leaving
        worst = merit if merit > worst else worst
    return leaving


@step
def ratio_test(job: Job, node: KernelNode, arena: Floats, slot: int, sense: float) -> int:
    """Choose the column that enters `slot`, and update the objective line for that step.

    `sense` is 1 if the leaving variable is below 0, and -1 if it is above its upper bound. Return a
    position in the arena, SLACK - row for a slack, or DEPARTED if nothing can enter.
    """
    # Ratios are kept upside down, so that an ineligible column is simply 0.
    best = spread(0.0)
    for at in range(node.first, node.last, LANES):
        entries = spread(0.0)
        for row in range(uint64(job.rows)):
            entries += node.inverse[row, slot] * load(arena[uint64(COEFFICIENT) + row], at)
        rates = -sense * load(arena[SIDE], at) * entries
        ratios = rates / (absolute(load(arena[LP_COST], at)) + 1e-14)
        ratios = if_above(rates, tuning.TOLERANCE, ratios, 0.0)
        store(arena[PIVOT_ROW], at, entries)
        store(arena[LOAD], at, ratios)
        best = larger(ratios, best)
    steepest, entering = largest(best), DEPARTED
    for row in range(uint64(job.rows)):
        rate = -sense * node.inverse[row, slot]
        dual = abs(node.inverse[row, 0]) + 1e-30
        if (rate * job.steering[row] > 1e-12) & (rate > steepest * dual):
            basic = False
            for other in range(uint64(1), uint64(job.rows)):
                basic |= node.basis[other] == SLACK - int64(row)
            if not basic:
                entering, steepest = SLACK - int64(row), rate / dual
    length, nearly = sense / steepest, steepest * (1.0 - 1e-15)
    for at in range(node.first, node.last, LANES):
        store(arena[LP_COST], at, load(arena[LP_COST], at) - length * load(arena[PIVOT_ROW], at))
        bits = bits_above(load(arena[LOAD], at), nearly)
        entering = at + lowest_bit(bits) if (bits != 0) & (entering == DEPARTED) else entering
    return entering


@step
def exchange(
    job: Job, node: KernelNode, arena: Floats, slot: int, sense: float, entering: int
) -> None:
    """Pivot `entering` into `slot`, and put the leaving column at the bound that it broke."""
    leaving = node.basis[slot]
    if leaving >= 0 and arena[UPPER_BOUND, leaving] > 0.0:
        arena[SIDE, leaving] = sense
        if sense < 0.0:
            shift(job, arena, uint64(leaving), 1.0)
    column = uint64(entering)
    if entering >= 0:
        if arena[SIDE, column] < 0.0:
            shift(job, arena, column, -1.0)
        arena[SIDE, column] = 0.0
    for at in range(0, job.rows, LANES):
        if entering >= 0:
            entries = spread(0.0)
            for row in range(uint64(job.rows)):
                entries += load(node.inverse[row], at) * arena[uint64(COEFFICIENT) + row, column]
        else:
            entries = load(node.inverse[SLACK - entering], at)
        store(job.entering, at, entries)
    node.basis[slot] = entering
    pivot(job, node, slot)


@step
def solve(job: Job, node: KernelNode, arena: Floats) -> float:
    """Pivot until optimal, or until the duals clearly close the node; return t."""
    aim(job, node)
    seat_columns(job, node, arena)
    for _ in range(40 + 10 * job.rows):
        slot = choose_leaving(job, node, arena)
        if slot == 0 or node.value[0] > tuning.CLEAR_MARGIN:
            break
        sense = 1.0 if node.value[slot] < 0.0 else -1.0
        entering = ratio_test(job, node, arena, slot, sense)
        if entering == DEPARTED:
            break
        exchange(job, node, arena, slot, sense, entering)
    return node.value[0]
