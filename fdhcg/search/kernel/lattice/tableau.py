"""A dual simplex on a condensed tableau, which holds every disjunction's value at once.

The variables are the copies; then, from `padded` on, the rows' excesses and the disjunctions; then
t. Each has a line of the tableau if it is basic, and rests in a place if it is not. Line 0 is t,
as in simplex.py, but in units of the surplus. Nothing here is trusted.
"""

import numpy as np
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
    total,
)
from fdhcg.search.kernel.workspace import LANES, Job, KernelNode, Lattice


@step
def pivot(lattice: Lattice, line: int, place: int) -> None:
    """Exchange the basic variable of a line with the nonbasic one in a place."""
    tableau, lead = lattice.tableau, lattice.scratch
    factor = 1.0 / tableau[line, place]
    for at in range(0, lattice.width, LANES):
        store(lead, at, only(int64(place) - at, factor, load(tableau[line], at) * -factor))
    for other in range(uint64(lattice.height)):
        entries = tableau[other]
        times = 1.0 if other == line else entries[place]
        kept = 0.0 if other == line else 1.0
        for at in range(0, lattice.width, LANES):
            before = only(int64(place) - at, 0.0, load(entries, at) * kept)
            store(entries, at, before + times * load(lead, at))
    lattice.basic[line], lattice.resting[place] = lattice.resting[place], lattice.basic[line]


@step
def move(lattice: Lattice, place: int, change: float) -> None:
    """Change the nonbasic variable in a place, and all the basic ones with it."""
    lattice.value[lattice.resting[place]] += change
    for line in range(uint64(lattice.height)):
        lattice.value[lattice.basic[line]] += change * lattice.tableau[line, place]


@step
def start_tableau(job: Job, lattice: Lattice, node: KernelNode) -> None:
    """Build a dual feasible tableau, in which t is basic and one row is tight.

    That row is the one that t loosens most. Each column is to rest at the bound that its reduced
    cost points to.
    """
    size, tableau = lattice.size, lattice.tableau
    lattice.height, lattice.width = job.rows + lattice.core, size + 1
    t, dearest = lattice.padded + lattice.height, 0
    for line in range(lattice.height):
        variable, row_scale = (
            lattice.padded + line,
            lattice.row_scale[line] if line < job.rows else 1.0,
        )
        for at in range(0, size, LANES):
            store(tableau[line], at, row_scale * load(lattice.entries[line], at))
        store(tableau[line], size, 0.0)
        lattice.basic[line], lattice.value[variable] = variable, 0.0
        lattice.low[variable], lattice.high[variable] = -np.inf, np.inf
        if line < job.rows:
            tableau[line, size] = -row_scale * job.steering[line] * node.surplus
            lattice.high[variable], lattice.value[variable] = 0.0, -row_scale * node.residual[line]
            if tableau[line, size] < tableau[dearest, size]:
                dearest = line
    for at in range(size):
        lattice.resting[at], lattice.value[at] = at, 0.0
    lattice.resting[size], lattice.value[t] = t, 0.0
    move(lattice, uint64(size), -lattice.value[lattice.basic[dearest]] / tableau[dearest, size])
    pivot(lattice, uint64(dearest), uint64(size))
    lattice.basic[0], lattice.basic[dearest] = lattice.basic[dearest], lattice.basic[0]
    for at in range(size + 1):
        tableau[0, at], tableau[dearest, at] = tableau[dearest, at], tableau[0, at]
        lattice.sense[at] = 1.0 if tableau[0, at] >= 0.0 and at < size else -1.0
    store(lattice.sense, size + 1, 0.0)


@step
def settle(lattice: Lattice) -> None:
    """Move the resting variables to their bounds, and forget the copies that are fixed."""
    for place in range(lattice.width - 1, -1, -1):
        at = uint64(place)
        variable = lattice.resting[at]
        low, high = lattice.low[variable], lattice.high[variable]
        change = (low if lattice.sense[at] > 0.0 else high) - lattice.value[variable]
        if change != 0.0:
            move(lattice, at, change)
        if low == high:
            lattice.sense[at] = 0.0
            if variable < uint64(lattice.size):
                lattice.width -= 1
                last = uint64(lattice.width)
                lattice.resting[at], lattice.sense[at] = lattice.resting[last], lattice.sense[last]
                lattice.sense[last] = 0.0
                for line in range(uint64(lattice.height)):
                    lattice.tableau[line, at] = lattice.tableau[line, last]
                    lattice.tableau[line, last] = 0.0


@step
def violation(lattice: Lattice, line: int) -> float:
    """How far the line's variable is above its bounds; negative if below."""
    variable = lattice.basic[line]
    value = lattice.value[variable]
    return value - min(max(value, lattice.low[variable]), lattice.high[variable])


@step
def choose_leaving(lattice: Lattice) -> int:
    """Return the line furthest out of bounds by the steepest-edge rule, or 0 at the optimum."""
    leaving, worst = uint64(0), 0.0
    for line in range(uint64(1), uint64(lattice.height)):
        excess = violation(lattice, line)
        if abs(excess) > tuning.TABLEAU_FEASIBLE:
            norms = spread(1e-12)
            for at in range(0, lattice.width, LANES):
                entries = load(lattice.tableau[line], at) * load(lattice.sense, at)
                norms += entries * entries
            merit = excess * excess / total(norms)
            leaving = line if merit > worst else leaving
            worst = merit if merit > worst else worst
    return leaving


@step
def choose_entering(lattice: Lattice, line: int, sign: float) -> int:
    """Do the dual ratio test. Return the place that enters the line, or -1 if none can.

    `sign` is 1 if the line's variable is above its bounds, and -1 if it is below.
    """
    best = spread(0.0)
    for at in range(0, lattice.width, LANES):
        rates = -sign * load(lattice.sense, at) * load(lattice.tableau[line], at)
        ratios = rates / (absolute(load(lattice.tableau[0], at)) + 1e-10)
        ratios = if_above(rates, tuning.TABLEAU_PIVOT, ratios, 0.0)
        store(lattice.scratch, at, ratios)
        best = larger(ratios, best)
    nearly, place = largest(best) * (1.0 - 1e-15), -1
    for at in range(0, lattice.width, LANES):
        bits = bits_above(load(lattice.scratch, at), nearly)
        place = at + lowest_bit(bits) if bits else place
    return place


@step
def solve(job: Job, lattice: Lattice) -> int:
    """Pivot until optimal or clearly empty. Return the line whose duals bound the node."""
    settle(lattice)
    for _ in range(50 + 4 * lattice.height):
        if lattice.value[lattice.basic[0]] > tuning.TABLEAU_CLEAR_MARGIN:
            break
        line = choose_leaving(lattice)
        if line == 0:
            break
        excess = violation(lattice, line)
        entering = choose_entering(lattice, line, 1.0 if excess > 0.0 else -1.0)
        if entering < 0:
            return line
        place, leaving = uint64(entering), lattice.basic[line]
        move(lattice, place, -excess / lattice.tableau[line, place])
        low, high = lattice.low[leaving], lattice.high[leaving]
        lattice.value[leaving] = high if excess > 0.0 else low
        lattice.sense[place] = 0.0 if low == high else -1.0 if excess > 0.0 else 1.0
        pivot(lattice, line, place)
    return uint64(0)


@step
def carry(lattice: Lattice, line: Floats, count: int, saving: bool) -> None:
    """Copy `count` entries of a line to the stack or back, and move lattice.top past them."""
    for at in range(0, count, LANES):
        if saving:
            store(lattice.stack, lattice.top + at, load(line, at))
        else:
            store(line, at, load(lattice.stack, lattice.top + at))
    lattice.top += (count + LANES - 1) // LANES * LANES


@step
def carry_all(lattice: Lattice, saving: bool) -> None:
    """Copy the LP to the top of the stack, or from it."""
    for line in range(uint64(lattice.height)):
        carry(lattice, lattice.tableau[line], lattice.width, saving)
    variables = lattice.padded + lattice.height + 1
    carry(lattice, lattice.low, variables, saving)
    carry(lattice, lattice.high, variables, saving)
    carry(lattice, lattice.value, variables, saving)
    carry(lattice, lattice.sense, lattice.width, saving)
    carry(lattice, lattice.resting, lattice.width, saving)
    carry(lattice, lattice.basic, lattice.height, saving)


@step
def save(lattice: Lattice) -> bool:
    """Keep the LP for the second child of the current branch. False if there is no room."""
    size = (lattice.height + 8) * (lattice.padded + lattice.height + 2 * LANES)
    if lattice.top + size > len(lattice.stack) or lattice.depth + 1 == len(lattice.branches):
        return False
    branch = lattice.branches[lattice.depth]
    branch.start, branch.width = lattice.top, lattice.width
    carry_all(lattice, np.bool_(True))
    return True


@step
def restore(lattice: Lattice) -> None:
    """Bring back the LP that `save` kept for the branch at the current depth."""
    branch = lattice.branches[lattice.depth]
    lattice.top, lattice.width = branch.start, branch.width
    carry_all(lattice, np.bool_(False))
    lattice.top = branch.start
