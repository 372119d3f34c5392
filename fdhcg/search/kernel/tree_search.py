"""One depth-first pass: find a portfolio within job.target, or prove that there is none."""

from numpy import int64

from fdhcg.certificates.tree import EMPTY, RULE_OUT
from fdhcg.compiled.jit import step
from fdhcg.compiled.records import Bytes, Floats
from fdhcg.search.kernel import return_codes, tuning
from fdhcg.search.kernel.branching import branch_down, branch_up, choose_branch
from fdhcg.search.kernel.columns import fix_columns, load_root, narrow
from fdhcg.search.kernel.lagrangian_bound import apply_duals, bound_node, round_duals
from fdhcg.search.kernel.lattice.handover import hand_over, suits_lattice
from fdhcg.search.kernel.simplex import start_basis
from fdhcg.search.kernel.tree_writer import (
    LONGEST_STEP,
    keep_path,
    row_exponent,
    write_branch,
    write_duals,
    write_number,
    write_scale,
    write_undecided,
)
from fdhcg.search.kernel.workspace import (
    COLUMN,
    DEEPEST,
    LANES,
    UNLIMITED,
    Job,
    KernelNode,
    KernelNodes,
)

# What is known of the current node, and what `search_pass` does about it.
_OPEN = 0  # its duals leave a surplus: branch, and go down into the upper child
_UNPRICED = 1  # it is new, or a lower branch cut off its LP solution: solve and price it
_CLOSED = 2  # its duals refute it, and are written as a leaf: go back to the parent's lower child
_UNDECIDED = 3  # its margin is too thin for floats: list it for exact arithmetic, and go back
_FEASIBLE = 4  # the copies taken so far meet every cap: the pass has found a portfolio
_EXHAUSTED = 5  # an input is overdrawn, or no unit is left: write an empty leaf, and go back


@step
def inspect(job: Job, node: KernelNode) -> int:
    """Return the state of a node as far as its residuals and live columns show, with no LP."""
    met = certain = True
    overdrawn = False
    for row in range(job.rows):
        overdrawn |= (node.residual[row] < 0.0) & (row < job.inputs)
        met &= node.residual[row] >= 0.0
        certain &= node.residual[row] >= node.doubt[row]
    if certain:
        return _FEASIBLE
    if overdrawn or node.first == node.last:
        return _UNDECIDED if met else _EXHAUSTED
    return _UNDECIDED if met and not branch_though_thin(job) else _UNPRICED


@step
def branch_though_thin(job: Job) -> bool:
    """Count a node whose margin is too thin for floats. Return whether to branch on it anyway.

    Such a margin mostly comes from one portfolio, which a few branches single out.
    """
    job.thin_nodes -= 1
    return bool(job.thin_nodes >= 0)


@step
def start_root(job: Job, root: KernelNode, arena: Floats, pool: Floats, tree: Bytes) -> None:
    """Load the root of a pass, and screen its columns with the root duals of the pass before.

    That drops most columns for the cost of one pivot.
    """
    job.tree_end = job.undecided_end = 0
    job.thin_nodes, job.gap = tuning.THIN_NODES, 0.0
    load_root(job, root, arena, pool)
    write_scale(job, tree, row_exponent(job, int64(0)))
    start_basis(job, root)
    narrow(job, root, root, arena)
    if job.root_quantum and root.last >= tuning.SCREENED_FROM:
        for row in range(job.rows):
            job.dual[row] = job.root_dual[row] / job.scale[row]
        round_duals(job, job.root_quantum)
        apply_duals(job, root, arena)
        if root.surplus >= 0.0:
            if job.writing:
                write_duals(job, tree, root.surplus < 0.0)
            fix_columns(job, root, arena)


@step
def measure_root(job: Job, root: KernelNode) -> None:
    """Set job.gap from the root's duals, and keep them for the next pass if the root is open."""
    rate = 0.0
    for row in range(job.rows):
        rate += job.dual[row] * job.scale[row] * job.direction[row]
    job.gap = root.surplus / rate if rate > 0.0 else 0.0
    if root.surplus >= 0.0:
        job.root_quantum = job.quantum
        for row in range(job.rows):
            job.root_dual[row] = job.dual[row] * job.scale[row]


@step
def price_node(
    job: Job, node: KernelNode, arena: Floats, tree: Bytes, is_root: bool, fine: bool
) -> int:
    """Bound a node and write its duals. Return _OPEN, _CLOSED or _UNDECIDED."""
    if not bound_node(job, node, arena, fine) and not branch_though_thin(job):
        return _UNDECIDED
    if is_root:
        measure_root(job, node)
    closed = node.surplus < 0.0
    if job.writing:
        write_duals(job, tree, closed)
    return _CLOSED if closed else _OPEN


@step
def search_pass(
    job: Job, nodes: KernelNodes, arena: Floats, pool: Floats, tree: Bytes, undecided: Floats
) -> int:
    """Run branch and bound under job.target, and return one of return_codes.py.

    Each round of the loop acts on the current node's `state`. It prices the node, and perhaps hands
    it to the lattice search. Then it goes down into the upper child, or else back to the nearest
    lower child that is still to be searched.
    """
    level, node = 0, nodes[0]
    start_root(job, node, arena, pool, tree)
    state = inspect(job, node)
    # `lattice_level` is that of the topmost node that suits the lattice. If it is still open after
    # `handover_at` nodes, the work below it is given up, and the lattice search takes it over.
    lattice_level, handover_at, handing_root, root_seen = -1, UNLIMITED, False, False
    while True:
        if job.tree_end + LONGEST_STEP > len(tree):
            return return_codes.TREE_FULL
        if state == _FEASIBLE:
            keep_path(job, nodes, level, arena)
            return return_codes.FOUND
        turned_long = state == _UNPRICED and job.nodes - job.pass_start == tuning.LONG_PASS
        if turned_long and job.lattice_columns and not root_seen:
            lattice_level, handover_at, root_seen = 0, job.nodes, True
        if state == _UNPRICED and job.nodes >= handover_at and level > lattice_level:
            level, node = lattice_level, nodes[lattice_level]
            job.tree_end, job.undecided_end = node.tree_end, node.undecided_end
        if state == _UNPRICED and node.first < node.last:
            if job.nodes >= job.pass_limit or job.stop:
                return return_codes.STOPPED
            is_root, is_due = job.nodes == job.pass_start, job.nodes >= handover_at
            job.nodes += 1
            state = price_node(job, node, arena, tree, is_root, is_root or is_due)
            if state == _OPEN and lattice_level < 0 and suits_lattice(job, node, arena):
                lattice_level, handover_at, handing_root = level, job.nodes + job.patience, is_root
                root_seen |= level == 0
                is_due = job.patience == 0 or (is_root and job.root_on_lattice != 0)
            if state == _OPEN:
                if job.guessing and not (is_root or is_due):
                    node.surplus *= tuning.PRUNING
                fix_columns(job, node, arena)
            if state == _OPEN and is_due:
                job.root_on_lattice |= handing_root
                ending = hand_over(job, nodes, level, arena, pool, tree, undecided)
                if return_codes.REFUTED < ending < return_codes.ABANDONED:
                    return ending
                state = (
                    _CLOSED
                    if ending == return_codes.REFUTED
                    else _UNDECIDED
                    if ending == return_codes.TOO_FINE
                    else _OPEN
                )
                lattice_level, handover_at = -1, UNLIMITED
        if state <= _UNPRICED and node.first == node.last:
            state = inspect(job, node)
        if state == _OPEN:
            choose_branch(job, node, arena)
            if node.branch_copies > tuning.MOST_COPIES or level + 1 == DEEPEST:
                state = _UNDECIDED
            elif level + 1 == len(nodes):
                return return_codes.PATH_FULL
            elif 2 * node.last - node.first + 4 * LANES >= arena.shape[1]:
                return return_codes.ARENA_FULL
            else:
                node.tree_end, node.undecided_end = job.tree_end, job.undecided_end
                node.branch_unit = pool[job.rows, int64(arena[COLUMN, node.branch_at])]
                write_branch(job, tree, node.branch_unit, node.branch_copies)
                level += 1
                branch_up(job, node, nodes[level], arena)
                node = nodes[level]
                state = inspect(job, node)
                if state != _EXHAUSTED or nodes[level - 1].branch_copies > 1.0:
                    continue
                tree[nodes[level - 1].tree_end], state = RULE_OUT, _CLOSED
        if state == _EXHAUSTED:
            write_number(job, tree, int64(EMPTY))
        elif state == _UNDECIDED and not write_undecided(job, nodes, level, arena, pool, undecided):
            return return_codes.UNDECIDED_FULL
        if level == 0:
            return return_codes.REFUTED
        if level == lattice_level:
            lattice_level, handover_at = -1, UNLIMITED
        level -= 1
        node = nodes[level]
        state = _UNPRICED if branch_down(job, node, arena) else _OPEN
