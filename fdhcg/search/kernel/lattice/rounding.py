"""Babai's nearest-plane rounding: a whole-number point near the middle of the region."""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.lattice.bounds import MEETS, judge
from fdhcg.search.kernel.workspace import Job, KernelNode, Lattice


@step
def aim_at_middle(lattice: Lattice, stride: float) -> None:
    """Set lattice.copies to a point between the LP's vertex and the middle of the region.

    At the middle, the rows and the core share the surplus evenly. `stride` is the part of the way
    to go.
    """
    share = -lattice.value[lattice.basic[0]] / (lattice.core + 2)
    middle = lattice.copies
    for at in range(lattice.size):
        middle[at] = lattice.value[at]
    for place in range(lattice.width):
        variable = int64(lattice.resting[place])
        if not lattice.core <= variable < lattice.size:
            reach = lattice.reach[variable] if variable < lattice.size else 1.0
            change = min(
                share / (abs(lattice.tableau[0, place]) + 1e-10), reach / (lattice.core + 2)
            )
            change *= stride * lattice.sense[place]
            if variable < lattice.size:
                middle[variable] += change
            for line in range(1, lattice.height):
                if int64(lattice.basic[line]) < lattice.size:
                    middle[lattice.basic[line]] += change * lattice.tableau[line, place]


@step
def round_to_basis(job: Job, lattice: Lattice) -> bool:
    """Round lattice.copies, plane by plane. Return whether they stay within their bounds."""
    core, copies, whole, missed = (
        lattice.core,
        lattice.copies,
        lattice.scratch,
        lattice.reduced_cost,
    )
    for line in range(core - 1, -1, -1):
        wanted = 0.0
        for at in range(uint64(core)):
            wanted += lattice.entries[job.rows + line, at] * copies[at]
        pull = 0.0
        for later in range(line + 1, core):
            pull += lattice.triangle[line, later] * missed[later]
        whole[line] = np.rint(wanted + pull / lattice.triangle[line, line])
        missed[line] = wanted - whole[line]
    for at in range(lattice.size):
        total = 0.0 if at < core else np.rint(copies[at])
        for line in range(core if at < core else 0):
            total += whole[line] * lattice.basis[line, at]
        if not 0.0 <= total <= lattice.high[at]:
            return False
        copies[at] = total
    return True


@step
def round_to_lattice(job: Job, lattice: Lattice, node: KernelNode) -> bool:
    """Return whether a portfolio within the caps has been left in lattice.copies."""
    for stride in tuning.STRIDES:
        aim_at_middle(lattice, stride)
        if round_to_basis(job, lattice) and judge(job, lattice, node) == MEETS:
            return True
    return False
