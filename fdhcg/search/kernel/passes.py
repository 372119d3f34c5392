"""The kernel's entry: passes of the tree search under different caps.

Each pass tries to beat a *goal*. A short dive finds an incumbent. Then the goal starts near the LP
bound and widens, since a tree grows steeply with the gap. Only the last pass, whose goal is the
incumbent, proves anything: it starts afresh from all columns, so its tree is the proof. The caps
worked out here are only a guess, which the caller checks against the exact ones.
"""

from collections.abc import Sequence

import numpy as np
from numpy import int64

from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes, Floats
from fdhcg.search.kernel import return_codes, tuning
from fdhcg.search.kernel.columns import shortlist_fitting, shortlist_root
from fdhcg.search.kernel.lattice.handover import start_counting
from fdhcg.search.kernel.tree_search import search_pass
from fdhcg.search.kernel.workspace import (
    LATTICE_COLUMNS,
    UNLIMITED,
    Job,
    KernelNodes,
)

# The stages. A search for any portfolio, and not for the best, has only _WIDEN.
_DIVE = 0  # a few nodes under the incumbent's caps, again after each find. Then _BOUND
_BOUND = 1  # the root alone, whose duals give the LP bound. Then _WIDEN
_ROUND = 2  # once, if the root suits the lattice: round on its cheapest columns. Then _WIDEN
_WIDEN = 3  # a goal that rises after each refutation. At the incumbent, the pass is the proof


@step
def read_question(job: Job) -> None:
    """Unpack job.question into its five fields, and forget the search before."""
    rows, question = job.rows, job.question
    for row in range(rows):
        job.limits[row], job.direction[row] = question[row], question[rows + row]
        job.caps[row], job.cancelled[row] = question[2 * rows + row], question[3 * rows + row]
        job.shift[row] = question[4 * rows + row]
    job.incumbent_size, job.root_quantum = -1, 0.0
    start_counting(job)


@step
def set_target(job: Job, value: float, emphasis: float) -> None:
    """Set job.target to the caps that a portfolio must meet if its t is to be below `value`.

    `emphasis` is the factor on the steering of the unscaled rows.
    """
    for row in range(job.rows):
        cap = job.caps[row]
        if job.direction[row] > 0.0 and value < job.value:
            scaled = value * job.direction[row]
            error = (abs(scaled) + abs(job.limits[row])) * 1e-15
            cap = min(cap, np.ceil(job.limits[row] + scaled - error) - 1.0)
        job.target[row] = cap
        job.emphasis[row] = 1.0 if job.direction[row] > 0.0 else emphasis


@step
def set_pass(job: Job, stage: int, goal: float) -> None:
    """Set the caps, the limit on nodes and the use of the lattice for a pass of this stage."""
    set_target(job, goal, tuning.DIVE_EMPHASIS if stage == _DIVE else 1.0)
    allowed, job.lattice_columns, job.few = UNLIMITED, 0, 0.0
    if stage < _ROUND:
        allowed = int64(tuning.DIVE_NODES) if stage == _DIVE else 1
    elif stage == _ROUND:
        allowed = int64(tuning.ROUND_NODES)
        job.lattice_columns = job.rows + int64(tuning.ROUND_COLUMNS)
    else:
        job.lattice_columns = LATTICE_COLUMNS
        job.few = tuning.FEW_COPIES if job.optimising or job.recording else 0.0
    job.pass_start, job.pass_limit = job.nodes, min(job.nodes + allowed, job.node_limit)
    job.guessing = goal < job.value
    job.lattice.size = 0


@step
def adopt_incumbent(job: Job, pool: Floats) -> bool:
    """Make the portfolio just found the one to beat. False if floats cannot tell it is better."""
    value = -np.inf
    for row in range(job.rows):
        if job.direction[row] > 0.0:
            used = -job.limits[row]
            for level in range(job.incumbent_size):
                used += job.incumbent[level, 1] * pool[row, int64(job.incumbent[level, 0])]
            value = max(value, used / job.direction[row])
    if not value < job.value:
        return False
    set_target(job, value, 1.0)
    job.value = value
    for row in range(job.rows):
        job.caps[row] = job.target[row]
    return True


@step
def entry(
    jobs: Sequence[Job],
    nodes: KernelNodes,
    arena: Floats,
    pool: Floats,
    start: int,
    tree: Bytes,
    undecided: Floats,
) -> int:
    """Search the pool's columns from `start` on, and return one of return_codes.py.

    The question is in jobs[0], where the best portfolio is left too. REFUTED means that nothing
    beats that portfolio, or the question's value if none was found, except perhaps in the nodes
    that are listed in `undecided`.
    """
    job = jobs[0]
    read_question(job)
    shortlist_fitting(job, arena, pool, start)
    stage = int64(_DIVE if job.optimising else _WIDEN)
    # `bound` is the LP's, and `refuted` the highest goal under which nothing was found.
    goal = bound = refuted = job.value
    dive_end, all_columns = job.nodes + int64(tuning.DIVE_NODES), True
    started, rounded, guessed, spent_finding, spent_refuting = job.nodes, False, False, 0, 0
    while True:
        set_pass(job, stage, goal)
        if stage == _WIDEN and not guessed and job.nodes - started > tuning.GUESS_FIRST:
            job.guessing = True
        if stage == _WIDEN and not job.guessing and not all_columns:
            shortlist_fitting(job, arena, pool, start)
            all_columns = True
        job.writing = job.recording and all_columns and not job.guessing
        before = job.nodes
        ending = search_pass(job, nodes, arena, pool, tree, undecided)
        guessed = ending == return_codes.REFUTED and not goal < job.value
        cost = job.nodes - before + 10 + job.lattice.size
        if ending == return_codes.FOUND and not (job.optimising and adopt_incumbent(job, pool)):
            return return_codes.FOUND
        if ending == return_codes.REFUTED and all_columns and not job.guessing:
            return return_codes.REFUTED
        if ending > return_codes.STOPPED or (
            ending == return_codes.STOPPED and (job.nodes >= job.node_limit or job.stop)
        ):
            return ending
        # A guess's root may have dropped what a later, wider pass needs.
        if ending != return_codes.REFUTED and (
            not job.guessing or (ending == return_codes.FOUND and not job.root_on_lattice)
        ):
            shortlist_root(job, nodes[0], arena)
            all_columns = False
        # What follows chooses the next stage and goal.
        if stage < _ROUND:
            goal = bound = refuted = job.value
            if ending == return_codes.REFUTED:
                stage = _WIDEN
            elif stage == _BOUND and ending == return_codes.STOPPED:
                bound = refuted = job.value - job.gap
                stage, goal = _WIDEN, bound + job.gap * tuning.FIRST_SHARE_OF_GAP
            elif ending == return_codes.STOPPED or job.nodes > dive_end:
                stage = _BOUND
        elif ending == return_codes.FOUND:
            goal, spent_finding = job.value, spent_finding + cost
            if job.value <= bound:
                # It was no bound: the root's duals may ignore the scaled rows.
                bound = job.value - 4.0 * (bound - job.value)
            refuted = refuted if refuted < job.value else bound
            if stage == _ROUND or (job.root_on_lattice and not rounded):
                stage, rounded = _ROUND, True
                goal = bound + (job.value - bound) * tuning.FIRST_SHARE_OF_GAP
            elif spent_finding > tuning.CREEPING * spent_refuting:
                # Small improvements have cost more than a refutation would: bisect.
                goal = (refuted + job.value) / 2.0
        elif stage == _ROUND:
            if job.gap < 0.0:
                bound = refuted = goal
            stage = _WIDEN
            goal = bound + max(
                (job.value - bound) / 2.0, (refuted - bound) * tuning.LATTICE_WIDENING
            )
        else:
            refuted, spent_finding, spent_refuting = goal, 0, cost
            widening = tuning.LATTICE_WIDENING if job.root_on_lattice else tuning.WIDENING
            goal = bound + (goal - bound) * widening + abs(goal) * 1e-15
            if not goal + (goal - bound) * tuning.NEARLY_ALL < job.value:
                goal = job.value
        if not bound < goal < job.value:
            goal, stage = job.value, _WIDEN if stage == _ROUND else stage
