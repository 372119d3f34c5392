"""The Lagrangian bound of a node, in floats with a rigorous error bound.

Every estimate errs on the side of keeping a node or a column, so the exact checker, replaying
the same duals, closes and drops at least as much.
"""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Floats
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.simd import absolute, larger, load, power_of_two, spread, store, total
from fdhcg.search.kernel.simplex import solve, start_basis
from fdhcg.search.kernel.workspace import (
    COEFFICIENT,
    LANES,
    REDUCED_COST,
    UPPER_BOUND,
    Job,
    KernelNode,
)

# Four times the rounding error of one operation.
ERROR = 2.0**-51


@step
def round_duals(job: Job, precision: float) -> None:
    """Round job.dual to whole multiples of job.quantum, so that the proof takes fewer bytes.

    The quantum is the largest power of two within `precision`. If `precision` is too fine for that,
    the quantum is 0 and the duals stay as they are.
    """
    largest = 0.0
    for row in range(uint64(job.rows)):
        largest = max(largest, job.dual[row])
    job.quantum = 0.0
    if largest * 2.0**-50 + 1e-100 < precision < 1e100:
        job.quantum = quantum = power_of_two(precision)
        for row in range(uint64(job.rows)):
            job.dual[row] = np.rint(job.dual[row] * (1.0 / quantum)) * quantum


@step
def read_duals(job: Job, node: KernelNode, precision: float) -> None:
    """Set job.dual from the node's basis, with 0 for any that is negative or extreme in size."""
    for row in range(uint64(job.rows)):
        dual = -node.inverse[row, 0]
        sized = dual * job.steering[row]
        job.dual[row] = dual if (sized > 1e-13) & (sized < 1e13) else 0.0
    round_duals(job, precision)


@step
def apply_duals(job: Job, node: KernelNode, arena: Floats) -> None:
    """Set the node's reduced costs and surplus at job.dual.

    The surplus is duals·residual, plus what the profitable columns would gain at their upper
    bounds. If it is negative, the node holds no portfolio.
    """
    error = (job.rows + 8) * ERROR
    surplus, profits = 0.0, spread(0.0)
    for row in range(uint64(job.rows)):
        left = node.residual[row]
        if job.inputs <= int64(row) < job.outputs_end:
            left = min(left, 0.0)
        surplus += job.dual[row] * (left + error * abs(left))
    for at in range(node.first, node.last, LANES):
        reduced_costs = spread(0.0)
        for row in range(uint64(job.rows)):
            entries = load(arena[uint64(COEFFICIENT) + row], at)
            reduced_costs += job.dual[row] * (entries - error * absolute(entries))
        store(arena[REDUCED_COST], at, reduced_costs)
        profits += larger(0.0 - reduced_costs, 0.0) * load(arena[UPPER_BOUND], at)
    node.surplus = surplus + total(profits) * (1.0 + (node.last - node.first + 8) * ERROR)


@step
def bound_node(job: Job, node: KernelNode, arena: Floats, fine: bool) -> bool:
    """Solve the node's LP and apply its duals. Return False if floats cannot settle the node.

    Coarse duals are tried first, then finer ones, and at last unrounded ones from a fresh basis.
    With `fine`, a node that stays open gets finer duals from the start.
    """
    for attempt in range(2):
        t = solve(job, node, arena)
        precision = t * tuning.CLOSING_PRECISION if t > 0.0 else -t * tuning.OPEN_PRECISION
        if fine and t < 0.0:
            precision *= tuning.FINER
        for _ in range(2):
            read_duals(job, node, 0.0 if attempt else precision)
            apply_duals(job, node, arena)
            if node.surplus < 0.0:
                return True
            if not (t > 0.0 and job.quantum):
                break
            precision *= tuning.FINER
        if t < tuning.TOLERANCE:
            doubt = 0.0
            for row in range(uint64(job.rows)):
                doubt += job.dual[row] * node.doubt[row]
            return bool(node.surplus >= 4.0 * doubt)
        start_basis(job, node)
    job.thin_nodes = 0  # the LP itself has failed, and would only mislead the branching
    return False
