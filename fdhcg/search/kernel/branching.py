"""Which column to branch on, and how the two children differ from their parent."""

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.search.kernel.columns import narrow, skip_dropped, take
from fdhcg.search.kernel.workspace import LOSS, ROOM, Floats, Job, KernelNode

_WHOLE = 1e-6


@step
def copies_in_lp(job: Job, node: KernelNode, arena: Floats, at: int) -> float:
    for slot in range(1, job.rows):
        if node.basis[slot] == at:
            return node.value[slot]
    return arena[ROOM, at] if arena[LOSS, at] < -1e-5 else 0.0


@step
def choose_branch(job: Job, node: KernelNode, arena: Floats) -> None:
    """Take the largest unit if at most job.few copies fit, else the largest fractional unit."""
    chosen = node.first
    if arena[ROOM, chosen] > job.few:
        largest = node.last
        for slot in range(1, job.rows):
            basic, value = node.basis[slot], node.value[slot]
            fractional = abs(value - np.rint(value)) > _WHOLE
            if 0 <= basic < largest and fractional and arena[ROOM, basic] > 0.0:
                largest = basic
        if largest < node.last:
            chosen = largest
    copies = np.ceil(copies_in_lp(job, node, arena, chosen) - _WHOLE)
    if copies > arena[ROOM, chosen]:
        copies = arena[ROOM, chosen]
    node.branch_at = chosen
    node.branch_copies = copies if copies > 1.0 else 1.0


@step
def branch_up(job: Job, node: KernelNode, child: KernelNode, arena: Floats) -> None:
    """Fill the child: at least branch_copies more of the branch column."""
    take(job, node, child, arena)
    room = arena[ROOM, node.branch_at]
    if room < 2.0**52:
        arena[ROOM, node.branch_at] = room - node.branch_copies
    narrow(job, node, child, arena)
    arena[ROOM, node.branch_at] = room


@step
def branch_down(job: Job, node: KernelNode, arena: Floats) -> bool:
    """Allow fewer than branch_copies. Return whether that cuts off the node's LP solution."""
    at, room = node.branch_at, node.branch_copies - 1.0
    cut_off = copies_in_lp(job, node, arena, at) > room + _WHOLE
    arena[ROOM, at] = room
    skip_dropped(job, node, arena)
    return cut_off
