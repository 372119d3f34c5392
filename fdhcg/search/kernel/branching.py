"""Which column to branch on, and how the two children differ from their parent."""

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Floats
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.columns import narrow, skip_dropped, take
from fdhcg.search.kernel.workspace import COEFFICIENT, REDUCED_COST, UPPER_BOUND, Job, KernelNode


@step
def copies_in_lp(job: Job, node: KernelNode, arena: Floats, at: int) -> float:
    for slot in range(1, job.rows):
        if node.basis[slot] == at:
            return node.value[slot]
    return arena[UPPER_BOUND, at] if arena[REDUCED_COST, at] < -1e-5 else 0.0


@step
def is_large(job: Job, node: KernelNode, arena: Floats, at: int) -> bool:
    """At most job.few copies fit. If no more are allowed of any unit, a second must not fit."""
    if arena[UPPER_BOUND, at] > job.few or job.most_copies > job.few:
        return bool(arena[UPPER_BOUND, at] <= job.few)
    large = False
    for row in range(job.inputs):
        large |= arena[COEFFICIENT + row, at] * 2.0 > node.residual[row]
    return large


@step
def choose_branch(job: Job, node: KernelNode, arena: Floats) -> None:
    """Take the largest unit if it is large, else the largest fractional unit."""
    chosen = node.first
    if not is_large(job, node, arena, chosen):
        largest = node.last
        for slot in range(1, job.rows):
            basic, value = node.basis[slot], node.value[slot]
            fractional = abs(value - np.rint(value)) > tuning.WHOLE
            if 0 <= basic < largest and fractional and arena[UPPER_BOUND, basic] > 0.0:
                largest = basic
        if largest < node.last:
            chosen = largest
    copies = np.ceil(copies_in_lp(job, node, arena, chosen) - tuning.WHOLE)
    if copies > arena[UPPER_BOUND, chosen]:
        copies = arena[UPPER_BOUND, chosen]
    node.branch_at = chosen
    node.branch_copies = copies if copies > 1.0 else 1.0


@step
def branch_up(job: Job, node: KernelNode, child: KernelNode, arena: Floats) -> None:
    """Fill the child: at least branch_copies more of the branch column."""
    take(job, node, child, arena)
    upper_bound = arena[UPPER_BOUND, node.branch_at]
    if upper_bound < 2.0**52:
        arena[UPPER_BOUND, node.branch_at] = upper_bound - node.branch_copies
    narrow(job, node, child, arena)
    arena[UPPER_BOUND, node.branch_at] = upper_bound


@step
def branch_down(job: Job, node: KernelNode, arena: Floats) -> bool:
    """Allow fewer than branch_copies. Return whether that cuts off the node's LP solution."""
    at, upper_bound = node.branch_at, node.branch_copies - 1.0
    cut_off = copies_in_lp(job, node, arena, at) > upper_bound + tuning.WHOLE
    arena[UPPER_BOUND, at] = upper_bound
    skip_dropped(job, node, arena)
    return cut_off
