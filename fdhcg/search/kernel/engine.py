"""The typed Python face of the kernel. It checks in integers whatever the kernel finds."""

import threading
from collections.abc import Callable

import numpy as np

from fdhcg.compiled.program import Array, Program
from fdhcg.compiled.records import Floats
from fdhcg.model.errors import StoppedError
from fdhcg.model.problem import Pool, Portfolio
from fdhcg.search.engine_interface import Goal, Outcome, Task
from fdhcg.search.kernel import return_codes, tuning
from fdhcg.search.kernel.deadlines import DeadlineTimer
from fdhcg.search.kernel.exact_fallback import ExactSearch, decide_exactly, in_turns
from fdhcg.search.kernel.float_pool import FloatPool, in_floats
from fdhcg.search.kernel.workspace import FIRST_UNDECIDED_ROOM, JOB, NODE, Workspace
from fdhcg.search.master_batches import Steps

_FLOAT, _BYTE = np.dtype(np.float64), np.dtype(np.uint8)

KERNEL = Program(
    "kernel",
    "fdhcg.search.kernel.passes",
    (Array(JOB), Array(NODE), Array(_FLOAT, 2), Array(_FLOAT, 2), int, Array(_BYTE), Array(_FLOAT)),
)


class NativeEngine:
    """The `Engine` that runs the kernel. Threads may share it, since each gets its own memory.

    `entry` is the loaded KERNEL, and `exact` gives the search that takes over where floats fail.
    """

    def __init__(
        self, stop: threading.Event, entry: Callable[..., int], exact: ExactSearch
    ) -> None:
        self._stop, self._entry, self._exact = stop, entry, exact
        self._workspaces: dict[int, Workspace] = {}
        self._latest: tuple[Pool | None, FloatPool | None] = None, None
        self._timer = DeadlineTimer()

    def interrupt(self) -> None:
        """End the searches that are running in other threads. Set `stop` first."""
        for workspace in list(self._workspaces.values()):
            workspace.stop[0] = 1

    def search(self, task: Task) -> Steps[Outcome]:
        """Answer a task with the kernel, and with the exact search where that is needed."""
        return in_turns(self._search, lambda turn: self._exact().search(turn), task)

    def _search(self, task: Task, exact_nodes: int) -> Steps[Outcome]:
        """Run the kernel, check its portfolio and caps in integers, and finish its undecided nodes.

        Those may take `exact_nodes` nodes. The outcome is `stopped` at a limit, and also if floats
        cannot hold the problem or have found a portfolio that is no better.
        """
        pool, problem, value = task.pool, task.problem, task.value
        known, floats = self._latest
        if known is not pool:
            _, floats = self._latest = pool, in_floats(pool, floats)
        caps = problem.caps(value)
        if floats is None or (question := floats.question(problem, caps)) is None:
            return Outcome(stopped=True)
        workspace = self._workspaces.get(threading.get_ident())
        if workspace is None:
            workspace = self._workspaces[threading.get_ident()] = Workspace()
        ending, earlier = self._run_kernel(workspace, task, floats.table, question)
        written, tree_end, undecided_end, depth, task.budget.nodes = workspace.results()
        incumbent = _read_portfolio(workspace, pool, depth) if depth >= 0 else None
        if ending == return_codes.STOPPED and earlier and task.budget.late:
            incumbent = _best_of(task, [incumbent, *earlier])
        if incumbent is not None:
            achieved = problem.achieved(pool, incumbent)
            if achieved is None or achieved >= value:
                return Outcome(stopped=True)
            value = achieved
        if ending != return_codes.REFUTED:
            return Outcome(incumbent, stopped=ending >= return_codes.STOPPED, value=value)
        caps = caps if incumbent is None else problem.caps(value)
        refuted = workspace.refuted[: len(caps)].tolist()
        for cap, (least, greatest) in zip(floats.caps(caps), refuted, strict=True):
            if cap > greatest:
                return Outcome(incumbent, value=value)
            # Duals found under a lower demand may rest on clipping that this one does not allow.
            written = written and cap >= least
        tree = workspace.tree[:tree_end].tobytes() if written else None
        outcome = Outcome(incumbent, closed=True, tree=tree, value=value)
        if not undecided_end:
            return outcome
        undecided = workspace.undecided[:undecided_end].tolist()
        rest = task._replace(value=value, budget=task.budget.share(exact_nodes))
        outcome = yield from decide_exactly(self._exact, rest, caps, outcome, undecided)
        task.budget.nodes = rest.budget.nodes
        return outcome

    def _run_kernel(
        self, space: Workspace, task: Task, table: Floats, question: list[float]
    ) -> tuple[int, list[Portfolio]]:
        """Return how the kernel ended, and the portfolios of its runs that outgrew their memory.

        Such a run starts again, and a deadline may stop it before it gets as far.
        """
        earlier: list[Portfolio] = []
        budget, pool, rows = task.budget, task.pool, len(task.problem.limits)
        goals = task.goal is Goal.BEST, task.goal is Goal.PROOF or task.certify
        counts = budget.nodes, budget.node_limit, rows, pool.inputs, pool.outputs_end, *goals
        # A value too large for a float becomes ±1e301. The exact caps are passed beside it, and
        # the kernel only compares it with the t of the portfolios that it finds.
        top, bottom = task.value.numerator, task.value.denominator
        value = top / bottom if abs(top) < bottom << 1000 else 1e301 if top > 0 else -1e301
        amounts = value, pool.most_copies or 1e300, *question
        space.reserve(rows, 4 * table.shape[1])
        room = max(tuning.UNDECIDED_ROOM * len(pool.units), FIRST_UNDECIDED_ROOM)
        space.stop[0] = 0
        if (deadline := budget.deadline) is not None:
            self._timer.set(space, deadline)
        try:
            while not self._stop.is_set():
                space.ask(counts, amounts)
                arrays = space.jobs, space.nodes, space.arena
                # No earlier search's growth may bear on where this one gives up.
                undecided = (
                    space.undecided[:room] if len(space.undecided) > room else space.undecided
                )
                ending = self._entry(*arrays, table, task.start, space.tree, undecided)
                if ending == return_codes.UNDECIDED_FULL and len(undecided) == room:
                    return ending, earlier
                if ending > return_codes.STOPPED:
                    if (depth := space.results()[3]) >= 0:
                        earlier.append(_read_portfolio(space, pool, depth))
                    space.grow(ending)
                elif not self._stop.is_set():
                    return ending, earlier
            raise StoppedError
        finally:
            if deadline is not None:
                self._timer.cancel(space)


def _best_of(task: Task, portfolios: list[Portfolio | None]) -> Portfolio | None:
    """The portfolio with the least t, if any beats the task's value."""
    best, least = None, task.value
    for portfolio in portfolios:
        value = None if portfolio is None else task.problem.achieved(task.pool, portfolio)
        if value is not None and value < least:
            best, least = portfolio, value
    return best


def _read_portfolio(workspace: Workspace, pool: Pool, depth: int) -> Portfolio:
    portfolio: Portfolio = {}
    for column, copies in workspace.incumbent[:depth].tolist():
        unit = pool.units[int(column)]
        portfolio[unit] = portfolio.get(unit, 0) + int(copies)
    return portfolio
