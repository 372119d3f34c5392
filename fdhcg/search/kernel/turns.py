"""On a pool of few units, the kernel and the exact search take turns.

A few units in millions of copies can make a region too thin for floats, and there the exact
search is the quicker by far. Nothing tells such a region beforehand.
"""

from collections.abc import Callable

from fdhcg.search.kernel import tuning
from fdhcg.search.steps import Steps
from fdhcg.search.task import UNLIMITED, Goal, Outcome, Task


def in_turns(
    kernel: Callable[[Task, int], Steps[Outcome]],
    exact: Callable[[Task], Steps[Outcome]],
    task: Task,
) -> Steps[Outcome]:
    """`kernel` is also told how many exact nodes it may spend on what it leaves undecided.

    On a larger pool, the exact search only takes over from a kernel that has given up.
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
