"""What is certain about a node of the lattice search: its Lagrangian bound, and its portfolios.

As in lagrangian_bound.py, every estimate errs on the side of keeping a node or a column.
"""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.search.kernel.columns import EXACT_BELOW
from fdhcg.search.kernel.lagrangian_bound import ERROR
from fdhcg.search.kernel.lattice.tableau import violation
from fdhcg.search.kernel.simd import absolute, floored, if_above, load, spread, store, total
from fdhcg.search.kernel.workspace import LANES, Job, KernelNode, Lattice

MEETS, MISSES, OVERDRAWS = range(3)


@step
def read_duals(job: Job, lattice: Lattice, line: int, quantum: float) -> None:
    """Set lattice.dual to the duals of a line of the tableau, in whole multiples of `quantum`.

    Line 0 gives the LP's duals, and any other a Farkas ray. A disjunction's dual is negative if it
    is on the lower bound.
    """
    first, dual = uint64(lattice.padded), lattice.dual
    for row in range(0, lattice.height, LANES):
        store(dual, row, 0.0)
    sign = -1.0 if line and violation(lattice, line) < 0.0 else 1.0
    for at in range(uint64(lattice.width)):
        if lattice.resting[at] >= first:
            dual[lattice.resting[at] - first] = -sign * lattice.tableau[line, at]
    if line and lattice.basic[line] >= first:
        dual[lattice.basic[line] - first] = sign
    largest, per_side = 0.0, 1.0 / lattice.side_scale
    for row in range(uint64(lattice.height)):
        bound = lattice.high[first + row] if dual[row] > 0.0 else lattice.low[first + row]
        factor = lattice.row_scale[row] if int64(row) < job.rows else per_side
        dual[row] = dual[row] * factor if abs(bound) < np.inf else 0.0
        largest = max(largest, abs(dual[row]))
    factor = 1.0 / max(quantum, largest * 2.0**-52, 1e-200)
    for row in range(uint64(lattice.height)):
        whole = np.rint(dual[row] * factor)
        dual[row] = whole if abs(whole) < 2.0**53 else 0.0


@step
def apply_duals(job: Job, lattice: Lattice, node: KernelNode) -> float:
    """Set the reduced costs, and return a surplus that is negative only if the node is empty."""
    first, reduced_cost = uint64(lattice.padded), lattice.reduced_cost
    error = (lattice.height + lattice.size + 8) * ERROR
    surplus = turnover = 0.0
    for at in range(0, lattice.padded, LANES):
        store(reduced_cost, at, 0.0)
    for row in range(uint64(lattice.height)):
        dual = lattice.dual[row]
        if dual != 0.0:
            if int64(row) < job.rows:
                worth = dual * node.residual[row]
            else:
                dual *= lattice.side_scale
                worth = dual * (lattice.high if dual > 0.0 else lattice.low)[first + row]
            surplus, turnover = surplus + worth, turnover + abs(worth)
            for at in range(0, lattice.padded, LANES):
                costs = dual * load(lattice.entries[row], at)
                store(reduced_cost, at, load(reduced_cost, at) + (costs - error * absolute(costs)))
    spent = sizes = spread(0.0)
    for at in range(0, lattice.padded, LANES):
        reduced_costs = load(reduced_cost, at)
        least = reduced_costs * if_above(
            reduced_costs, 0.0, load(lattice.low, at), load(lattice.high, at)
        )
        spent, sizes = spent + least, sizes + absolute(least)
    return float(surplus - total(spent) + error * (turnover + total(sizes)))


@step
def fit_columns(job: Job, lattice: Lattice, node: KernelNode) -> None:
    """After copies are taken, allow no more of a column than fit in what is left of the inputs."""
    error = (lattice.size + 8) * ERROR
    for row in range(uint64(job.inputs)):
        entries, used = lattice.entries[row], spread(0.0)
        for at in range(0, lattice.padded, LANES):
            used += load(entries, at) * load(lattice.low, at)
        left = max(node.residual[row] * (1.0 + error) - total(used) * (1.0 - error), 0.0)
        for at in range(0, lattice.padded, LANES):
            most, high = (
                load(lattice.low, at) + floored(left / load(entries, at)),
                load(lattice.high, at),
            )
            store(lattice.high, at, if_above(high, most, most, high))


@step
def judge(job: Job, lattice: Lattice, node: KernelNode) -> int:
    """Return MEETS or OVERDRAWS if that is certain of lattice.copies, and otherwise MISSES.

    The copies meet the node if they are within all its residuals, and overdraw it if they exceed
    that of an input.
    """
    verdict = MEETS
    for row in range(job.rows):
        left = node.residual[row]
        turnover = abs(left)
        for at in range(uint64(lattice.size)):
            used = lattice.copies[at] * lattice.entries[row, at]
            left, turnover = left - used, turnover + abs(used)
        exact = node.doubt[row] == 0.0 and turnover < EXACT_BELOW * job.scale[row]
        error = 0.0 if exact else turnover * (lattice.size + 8) * ERROR
        if row < job.inputs and left + error < 0.0:
            return OVERDRAWS
        if not left - error >= node.doubt[row]:
            verdict = MISSES
    return verdict
