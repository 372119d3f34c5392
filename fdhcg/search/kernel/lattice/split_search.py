"""The depth-first search below one node, on the disjunctions of a reduced basis."""

import numpy as np
from numpy import int64, uint64

from fdhcg.certificates.tree import EMPTY
from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes, Floats
from fdhcg.search.kernel import return_codes, tuning
from fdhcg.search.kernel.lattice.bounds import (
    MEETS,
    OVERDRAWS,
    apply_duals,
    fit_columns,
    judge,
    read_duals,
)
from fdhcg.search.kernel.lattice.reduction import find_disjunctions
from fdhcg.search.kernel.lattice.rounding import round_to_lattice
from fdhcg.search.kernel.lattice.split_writer import write_branching, write_duals, write_frame
from fdhcg.search.kernel.lattice.splitting import (
    choose_branching,
    choose_taking,
    enter_child,
    weigh_variables,
)
from fdhcg.search.kernel.lattice.tableau import restore, save, solve, start_tableau, violation
from fdhcg.search.kernel.simd import bits_above, count_bits, larger, load
from fdhcg.search.kernel.tree_writer import (
    LONGEST_STEP,
    add_to_undecided,
    open_undecided,
    write_number,
)
from fdhcg.search.kernel.workspace import (
    LANES,
    Job,
    KernelNode,
    KernelNodes,
    Lattice,
)


@step
def close(job: Job, lattice: Lattice, node: KernelNode, tree: Bytes, line: int) -> bool:
    """Return whether the line's duals close the node. If so, write them as a leaf.

    They get as few digits as will do. A pass that only guesses takes the LP at its word.
    """
    margin = abs(violation(lattice, line)) if line else lattice.value[lattice.basic[0]]
    if job.guessing and margin > tuning.CLEARLY_EMPTY:
        return True
    quantum = margin * tuning.SPLIT_CLOSING_PRECISION
    for attempt in range(4 if margin > 0.0 else 0):
        read_duals(job, lattice, line, quantum if attempt < 3 else 0.0)
        if apply_duals(job, lattice, node) < 0.0:
            if job.writing:
                write_duals(job, lattice, tree, margin > 0.0)
            return True
        quantum /= 16.0
    return False


@step
def prune_columns(job: Job, lattice: Lattice) -> None:
    """Drop the columns that would take much of the surplus. Only a guessing pass may do this."""
    most = -lattice.value[lattice.basic[0]] * tuning.SPLIT_PRUNING
    for place in range(uint64(lattice.width)):
        column = lattice.resting[place]
        costly = (lattice.sense[place] > 0.0) & (
            lattice.tableau[0, place] > most + tuning.CLEARLY_EMPTY
        )
        if costly & (column < uint64(lattice.size)):
            lattice.high[column], lattice.sense[place] = lattice.low[column], 0.0


@step
def fix_columns(job: Job, lattice: Lattice, node: KernelNode, tree: Bytes) -> None:
    """Drop the columns that the node cannot afford, if they are enough to pay for the step."""
    spare, size, count = -lattice.value[lattice.basic[0]], uint64(lattice.size), 0
    for at in range(0, lattice.width, LANES):
        costs = load(lattice.tableau[0], at) * larger(load(lattice.sense, at), 0.0)
        count += count_bits(bits_above(costs, spare * 1.05))
    if spare > 0.0 and count >= tuning.WORTH_DROPPING:
        read_duals(job, lattice, uint64(0), spare * tuning.SPLIT_OPEN_PRECISION)
        surplus = apply_duals(job, lattice, node)
        if job.writing:
            write_duals(job, lattice, tree, spare < 0.0)
        for place in range(uint64(lattice.width)):
            column = lattice.resting[place]
            if (
                column < size
                and lattice.sense[place] > 0.0
                and lattice.reduced_cost[column] > surplus
            ):
                lattice.high[column], lattice.sense[place] = lattice.low[column], 0.0


@step
def write_undecided(job: Job, nodes: KernelNodes, level: int, undecided: Floats) -> bool:
    """List the current node as undecided. Return False if there is no room.

    Its splits are left out: with a whole solution taken, little is left to search.
    """
    lattice = job.lattice
    if not open_undecided(job, nodes, level, lattice.size, lattice.size, undecided):
        return False
    for at in range(lattice.size):
        add_to_undecided(job, undecided, lattice.unit[at], lattice.low[at])
    for at in range(lattice.size):
        add_to_undecided(job, undecided, lattice.unit[at], lattice.high[at] - lattice.low[at])
    return True


@step
def judge_solution(job: Job, lattice: Lattice, node: KernelNode) -> int:
    """Round the LP's solution into lattice.copies, and return what `judge` says of it."""
    for at in range(lattice.size):
        whole = np.rint(lattice.value[at])
        whole = whole if whole > lattice.low[at] else lattice.low[at]
        lattice.copies[at] = min(whole, lattice.high[at])
    return judge(job, lattice, node)


@step
def search_lattice(job: Job, nodes: KernelNodes, level: int, tree: Bytes, undecided: Floats) -> int:
    """Search below the node at `level` by splits, and return one of return_codes.py.

    Its columns must have been loaded. A portfolio that is found is left in job.lattice.copies.
    """
    lattice, node, troubles, ties = job.lattice, nodes[level], 0, 0
    if not find_disjunctions(job, lattice):
        return return_codes.ABANDONED
    start_tableau(job, lattice, node)
    weigh_variables(job, lattice)
    lattice.depth = lattice.top = 0
    write_frame(job, lattice, tree)
    started = job.nodes
    while True:
        line, branched = solve(job, lattice), False
        if job.nodes == started and round_to_lattice(job, lattice, node):
            return return_codes.FOUND
        if job.tree_end + LONGEST_STEP > len(tree):
            return return_codes.TREE_FULL
        if not close(job, lattice, node, tree, line):
            # An LP that is clearly empty and does not close has lost its digits.
            troubled = line != 0 or not lattice.value[lattice.basic[0]] < tuning.CLEARLY_EMPTY
            troubles += troubled
            branched = choose_branching(job, lattice)
            if troubled and (troubles > tuning.MOST_TROUBLES or not branched):
                return return_codes.TOO_FINE
            if branched and job.guessing:
                prune_columns(job, lattice)
            elif branched:
                fix_columns(job, lattice, node, tree)
            else:
                verdict = judge_solution(job, lattice, node)
                if verdict == MEETS:
                    return return_codes.FOUND
                branched = choose_taking(lattice)
                ties += not branched
                if ties > tuning.MOST_TIES:
                    return return_codes.TOO_FINE
                if not branched and verdict == OVERDRAWS:
                    write_number(job, tree, int64(EMPTY))
                elif not branched and not write_undecided(job, nodes, level, undecided):
                    return return_codes.UNDECIDED_FULL
        if branched:
            if not save(lattice):
                return return_codes.ABANDONED
            if job.writing:
                write_branching(job, lattice, tree)
        elif lattice.depth == 0:
            return return_codes.REFUTED
        else:
            lattice.depth -= 1
            restore(lattice)
        enter_child(lattice, branched)
        if branched and lattice.branches[lattice.depth].variable < lattice.size:
            fit_columns(job, lattice, node)
        lattice.depth += branched
        if job.nodes >= job.pass_limit or job.stop:
            return return_codes.STOPPED
        if job.nodes - started >= job.allowance:
            return return_codes.ABANDONED
        job.nodes += 1
