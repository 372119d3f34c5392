"""Calls on the exact search where floats fail: for single nodes, or for a whole task."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fdhcg.certificates.tree import EMPTY, encode
from fdhcg.model.problem import Vector
from fdhcg.search.engine_interface import UNLIMITED, Goal, Outcome, Task
from fdhcg.search.kernel import tuning
from fdhcg.search.master_batches import Steps

if TYPE_CHECKING:
    from fdhcg.search.reference.branch_and_price import BranchAndPrice

ExactSearch = Callable[[], "BranchAndPrice"]  # which is imported only when it is needed

_EMPTY = Outcome(closed=True, tree=encode([EMPTY]))


def decide_exactly(
    exact: ExactSearch, task: Task, caps: Vector, found: Outcome, undecided: list[float]
) -> Steps[Outcome]:
    """Search the kernel's undecided nodes in fractions, and splice their trees into its tree.

    `found` is the kernel's outcome under `caps`, which holds everywhere but in those nodes. If one
    of them has a better portfolio, the tree is no longer a proof, and is left out.
    """
    incumbent, tree = found.portfolio, found.tree
    parts: list[bytes] = []
    copied = 0
    for offset, takes, live in _read(undecided):
        if task.budget.late:
            return Outcome(incumbent, stopped=True)
        left = caps
        for unit, copies in takes:
            rows = zip(left, task.pool.columns[unit], strict=True)
            left = tuple([cap - copies * entry for cap, entry in rows])
        # Most often the node is the incumbent itself, which misses the caps by one step.
        if min(left[: task.pool.inputs] if any(live[1::2]) else left) < 0:
            outcome = _EMPTY
        else:
            from fdhcg.search.reference.history import Node, Take

            pairs = zip(map(int, live[::2]), map(int, live[1::2]), strict=True)
            bounds: dict[int, int | None] = {
                unit: upper_bound for unit, upper_bound in pairs if upper_bound
            }
            node = Node(tuple(Take(*take) for take in takes), bounds, set())
            outcome = yield from exact().search(task, node)
        if outcome.portfolio is not None:
            incumbent, tree = outcome.portfolio, None
            value = task.problem.achieved(task.pool, incumbent)
            assert value is not None
            task, caps = task._replace(value=value), task.problem.caps(value)
        if not outcome.closed:
            return Outcome(incumbent, stopped=outcome.stopped)
        if tree is not None and outcome.tree is not None:
            parts += (tree[copied:offset], outcome.tree)
            copied = offset
    return Outcome(
        incumbent, closed=True, tree=None if tree is None else b"".join([*parts, tree[copied:]])
    )


def _read(undecided: list[float]) -> Iterator[tuple[int, list[tuple[int, int]], list[float]]]:
    """Yield each undecided node's offset in the tree, its copies taken, and its live units.

    `tree_writer.open_undecided` gives the layout. The live units are seldom needed, so they stay a
    flat list of units and upper bounds.
    """
    end = 0
    while end < len(undecided):
        offset, taken, live = map(int, undecided[end : end + 3])
        start, middle, end = end + 3, end + 3 + 2 * taken, end + 3 + 2 * (taken + live)
        takes = [
            (int(undecided[at]), int(undecided[at + 1]))
            for at in range(start, middle, 2)
            if undecided[at + 1]
        ]
        yield offset, takes, undecided[middle:end]


def in_turns(
    kernel: Callable[[Task, int], Steps[Outcome]],
    exact: Callable[[Task], Steps[Outcome]],
    task: Task,
) -> Steps[Outcome]:
    """Answer a task with the kernel, and with the exact search if the kernel does not finish.

    On a pool of few units the two take ever longer turns. A few units in millions of copies can
    make a region too thin for floats, and there the exact search is the quicker by far, but nothing
    tells such a region beforehand. On a larger pool, the exact search only takes over from a kernel
    that has given up.

    `kernel` is also told how many exact nodes it may spend on what it leaves undecided.
    """
    budget, best, value = task.budget, None, task.value
    few = len(task.pool.units) - task.start <= tuning.FEW_UNITS
    nodes = [tuning.KERNEL_TURN, tuning.EXACT_TURN] if few else [UNLIMITED, UNLIMITED]
    while True:
        for is_exact, allowed in enumerate(nodes):
            turn = task
            if best is not None or budget.nodes + allowed < budget.node_limit:
                turn = task._replace(value=value, budget=budget.share(allowed))
            outcome = yield from (exact(turn) if is_exact else kernel(turn, nodes[1]))
            budget.nodes = turn.budget.nodes
            if not outcome.stopped and best is None:
                return outcome
            if outcome.portfolio is not None:
                best = outcome.portfolio
                achieved = task.problem.achieved(task.pool, best)
                assert achieved is not None
                value = achieved
            if best is not None and task.goal is not Goal.BEST:
                return Outcome(best, value=value)
            if not outcome.stopped or budget.spent:
                return outcome._replace(portfolio=best, value=value)
        nodes = [min(allowed * tuning.TURN_GROWTH, UNLIMITED) for allowed in nodes]
