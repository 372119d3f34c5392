"""Which disjunction or unit to branch on."""

import numpy as np
from numpy import int64, uint64

from fdhcg.compiled.jit import step
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.simd import absolute, if_above, larger, largest, load, spread, store
from fdhcg.search.kernel.workspace import LANES, Job, Lattice


@step
def weigh_variables(job: Job, lattice: Lattice) -> None:
    """Set lattice.merit, which says how good each unit and disjunction is to branch on.

    Later disjunctions are thinner, and so have more merit. One that counts only a single unit
    passes its merit to that unit.
    """
    for at in range(lattice.size):
        lattice.merit[at] = (
            1.0
            if at < lattice.core
            else (lattice.core + 1.0) ** tuning.THINNESS * tuning.OUTSIDE_CORE
        )
    for row in range(lattice.height):
        count = only = 0
        for at in range(uint64(lattice.size if row >= job.rows else 0)):
            counted = lattice.entries[row, at] != 0.0
            count, only = count + counted, int64(at) if counted else only
        lattice.merit[lattice.padded + row] = 0.0
        if count:
            variable = only if count == 1 else lattice.padded + row
            lattice.merit[variable] = (row - job.rows + 2.0) ** tuning.THINNESS


@step
def choose_branching(job: Job, lattice: Lattice) -> bool:
    """Fill the branch at the current depth. Return False if the LP's solution is whole.

    Each fractional variable is rated by its merit, times the shares of the surplus that its two
    children would lose in their first pivot.
    """
    branch, best, reach = lattice.branches[lattice.depth], 0.0, lattice.scratch
    spare = max(-lattice.value[lattice.basic[0]], 1e-9)
    for place in range(uint64(lattice.width)):
        reach[place] = lattice.high[lattice.resting[place]] - lattice.low[lattice.resting[place]]
    store(reach, lattice.width, 0.0)
    for at in range(0, lattice.width, LANES):
        affordable, span = spare / (absolute(load(lattice.tableau[0], at)) + 1e-10), load(reach, at)
        store(reach, at, load(lattice.sense, at) * if_above(affordable, span, span, affordable))
    for line in range(uint64(1), uint64(lattice.height)):
        variable = lattice.basic[line]
        below, merit = np.floor(lattice.value[variable]), lattice.merit[variable]
        part = lattice.value[variable] - below
        divisible = (lattice.low[variable] <= below) & (below < lattice.high[variable])
        if divisible & (merit > best) & (part > tuning.WHOLE) & (part < 1.0 - tuning.WHOLE):
            falls = rises = spread(1e-12)
            for at in range(0, lattice.width, LANES):
                changes = load(lattice.tableau[line], at) * load(reach, at)
                falls, rises = larger(0.0 - changes, falls), larger(changes, rises)
            down, up = part / largest(falls), (1.0 - part) / largest(rises)
            merit *= (min(down, 1.0) + tuning.LEAST_LOSS) * (min(up, 1.0) + tuning.LEAST_LOSS)
            if merit > best:
                best, branch.variable, branch.below = merit, variable, below
                # The format has a unit's upper child first.
                branch.up_first = up < down or int64(variable) < lattice.size
    return best > 0.0


@step
def choose_taking(lattice: Lattice) -> bool:
    """Fill a branch that takes one unit's copies in lattice.copies. False if all are taken.

    This singles out a whole solution of the LP that floats could not accept.
    """
    branch = lattice.branches[lattice.depth]
    for at in range(lattice.size):
        if lattice.copies[at] > lattice.low[at]:
            branch.variable, branch.below, branch.up_first = at, lattice.copies[at] - 1.0, True
            return True
    return False


@step
def enter_child(lattice: Lattice, first: bool) -> None:
    """Tighten the bound for the first or the second child of the branch at the current depth."""
    branch = lattice.branches[lattice.depth]
    if bool(branch.up_first) == first:
        lattice.low[branch.variable] = branch.below + 1.0
    else:
        lattice.high[branch.variable] = branch.below
