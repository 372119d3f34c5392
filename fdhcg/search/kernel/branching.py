"""Which column to branch on, and how the two children differ from their parent."""

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Floats
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.columns import narrow, skip_dropped, take
from fdhcg.search.kernel.workspace import COEFFICIENT, REDUCED_COST, UPPER_BOUND, Job, KernelNode


@step
def copies_in_lp(job: Job, node: KernelNode, arena: Floats, at: int) -> float:
    """Return the copies of the column at `at` in the node's LP solution."""
    for slot in range(1, job.rows):
        if node.basis[slot] == at:
            return node.value[slot]
    return arena[UPPER_BOUND, at] if arena[REDUCED_COST, at] < -1e-5 else 0.0


@step
def is_large(job: Job, node: KernelNode, arena: Floats, at: int) -> bool:
    """Return whether so few copies of a column fit that branching on it soon settles it.

    That means at most job.few. Where the limit on copies is itself that low, the upper bound says
    nothing of size, and a column is large if a second copy would not fit.
    """
    if arena[UPPER_BOUND, at] > job.few or job.most_copies > job.few:
        return bool(arena[UPPER_BOUND, at] <= job.few)
    large = False
    for row in range(job.inputs):
        large |= arena[COEFFICIENT + row, at] * 2.0 > node.residual[row]
    return large


@step
def choose_branch(job: Job, node: KernelNode, arena: Floats) -> None:
    """Set node.branch_at and node.branch_copies.

    The column is the largest live one if `is_large` holds for it, and otherwise the largest with
    fractional copies, if there is one. The copies are the LP's, rounded up, and at least 1.
    """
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
    """Fill the child in which branch_copies more of the branch column are taken."""
    take(job, node, child, arena)
    upper_bound = arena[UPPER_BOUND, node.branch_at]
    if upper_bound < 2.0**52:
        arena[UPPER_BOUND, node.branch_at] = upper_bound - node.branch_copies
    narrow(job, node, child, arena)
    arena[UPPER_BOUND, node.branch_at] = upper_bound


@step
def branch_down(job: Job, node: KernelNode, arena: Floats) -> bool:
    """Turn the node into its lower child, which allows fewer than branch_copies.

    Return whether that cuts off the node's LP solution, so that it must be solved again.
    """
    at, upper_bound = node.branch_at, node.branch_copies - 1.0
    cut_off = copies_in_lp(job, node, arena, at) > upper_bound + tuning.WHOLE
    arena[UPPER_BOUND, at] = upper_bound
    skip_dropped(job, node, arena)
    return cut_off
