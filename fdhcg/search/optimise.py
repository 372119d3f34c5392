"""Solves one problem to the end, or to its limits, with any engine."""

import time
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fdhcg.certificates import tree
from fdhcg.model.answer import Status, TreeAnswer
from fdhcg.model.problem import Pool, Portfolio, Problem
from fdhcg.search.engine_interface import UNLIMITED, Budget, Engine, Goal, Outcome, Task, WarmStart
from fdhcg.search.envelopment_lp import EnvelopmentLp, interruption_after_grace
from fdhcg.search.master_batches import Steps
from fdhcg.search.root_bound import Bound, lagrangian_bound, one_row_bound

_BOUND_ATTEMPTS = 4


class Limits(NamedTuple):
    """What one search may spend. `seconds` is negative if its deadline has passed already."""

    nodes: int | None = None
    seconds: float | None = None

    def budget(self) -> Budget:
        """Return a budget whose clock starts now."""
        deadline = None if self.seconds is None else time.monotonic() + self.seconds
        return Budget(min(self.nodes or UNLIMITED, UNLIMITED), deadline)


@dataclass(eq=False, repr=False)
class Optimisation:
    """The search for one problem's best whole portfolio, and for the proof of it.

    `incumbent` is the best portfolio so far, and `value` is its t. Without an incumbent, `value` is
    the ceiling that a portfolio must beat. `lp` is the pool's LP, if the caller has it at hand.
    """

    engine: Engine
    pool: Pool
    problem: Problem
    incumbent: Portfolio | None
    value: Fraction
    lp: EnvelopmentLp | None = None
    warm_start: WarmStart | None = None

    def run(self, limits: Limits, *, certify: bool) -> Steps[TreeAnswer]:
        """Search until the answer is proven, or until the `limits` leave only a bound.

        With `certify`, a finished search always comes with its tree.
        """
        whole = limits.budget()
        # A quarter is held back, to raise the bound if the search does not finish.
        early = whole.deadline and whole.deadline - max(limits.seconds or 0, 0) / 4
        budget = Budget(whole.node_limit - whole.node_limit // 4, early)
        scaled = any(self.problem.direction)
        goal = Goal.BEST if scaled else Goal.PROOF
        while scaled or self.incumbent is None:
            task = Task(
                self.pool, self.problem, self.value, goal, budget, 0, self.warm_start, certify
            )
            outcome = yield from self.engine.search(task)
            self._adopt(outcome)
            if outcome.closed and (outcome.tree is not None or not certify):
                return self._answer(self.value, budget.nodes, outcome.tree)
            if outcome.closed:
                # Writing the proof down is not held to the node limit, so that a unit's status
                # does not depend on whether certificates are wanted.
                goal, budget = Goal.PROOF, Budget(UNLIMITED, whole.deadline, budget.nodes)
            elif outcome.stopped:
                whole.nodes = budget.nodes
                return (yield from self._raise_bound(whole, timed_out=budget.late))
        return TreeAnswer("unbounded", self.incumbent, None, None, budget.nodes)

    def run_under(self, ceiling: Fraction, limits: Limits, *, certify: bool) -> Steps[TreeAnswer]:
        """Search again under a higher `ceiling`, after nothing was found under the likely one.

        That ceiling is too high for floats to help. So the exact LP is tried first, which is mostly
        infeasible, and then proves the answer in one leaf.
        """
        self.value, deadline = ceiling, limits.budget().deadline
        with suppress(TimeoutError):
            root = (self.lp or EnvelopmentLp(self.pool)).solve(self.problem, deadline)
            if root.value is None:
                return self._answer(ceiling, 1, tree.encode_duals(tree.LEAF, root.duals))
        if deadline is not None:
            limits = limits._replace(seconds=deadline - time.monotonic())
        return (yield from self.run(limits, certify=certify))

    def _adopt(self, outcome: Outcome) -> None:
        if (portfolio := outcome.portfolio) is not None:
            value = outcome.value or self.problem.achieved(self.pool, portfolio)
            assert value is not None and value < self.value
            self.incumbent, self.value = portfolio, value

    def _raise_bound(self, whole: Budget, *, timed_out: bool) -> Steps[TreeAnswer]:
        """Prove a bound for a stopped search: the root's, raised by trials on the budget left."""
        if not any(self.problem.direction):
            return TreeAnswer("limit", None, None, None, whole.nodes)
        # Floats that are not the same on every machine are used only where the clock has decided.
        guessed = self._relax_in_floats(whole.deadline) if timed_out else None
        proven = [each for each in (self._lp_bound(whole.deadline), guessed) if each]
        bound, duals = (
            max(proven, key=lambda each: each.value)
            if proven
            else one_row_bound(self.pool, self.problem, self.value)
        )
        proof = tree.encode_duals(tree.LEAF, duals)
        out_of_reach = self.value
        for attempts_left in range(_BOUND_ATTEMPTS, 0, -1):
            if whole.spent or bound >= self.value:
                break
            nodes, now = (whole.node_limit - whole.nodes) // attempts_left, time.monotonic()
            deadline = whole.deadline and now + (whole.deadline - now) / attempts_left
            share = Budget(whole.nodes + nodes, deadline, whole.nodes)
            trial = self.problem.round_up((2 * bound + min(out_of_reach, self.value)) / 3)
            task = Task(self.pool, self.problem, min(trial, self.value), Goal.PROOF, share)
            outcome = yield from self.engine.search(task)
            whole.nodes = share.nodes
            self._adopt(outcome)
            if outcome.tree is not None:
                bound, proof = task.value, outcome.tree
            else:
                out_of_reach = trial
        return self._answer(min(bound, self.value), whole.nodes, proof)

    def _lp_bound(self, deadline: float | None) -> Bound | None:
        """The bound of the exact LP, which knows no limit on copies. None if it takes too long."""
        try:
            interruption_after_grace(deadline)()  # On a large pool, even the set-up is slow.
            root = (self.lp or EnvelopmentLp(self.pool)).solve(self.problem, deadline)
        except TimeoutError:
            return None
        value = self.value if root.value is None else self.problem.round_up(root.value)
        return Bound(value, root.duals)

    def _relax_in_floats(self, deadline: float | None) -> Bound | None:
        """The bound of the LP with bounded copies. Rounding it may give a new incumbent."""
        from fdhcg.search.rounding import bounded_relaxation, rounded_portfolios

        pool, problem, interrupt = self.pool, self.problem, interruption_after_grace(deadline)
        if (lp := bounded_relaxation(pool, problem, self.value, interrupt)) is None:
            return None
        bound = lagrangian_bound(pool, problem, lp.duals, lp.estimate)
        for portfolio in rounded_portfolios(pool, problem, lp, interrupt):
            value = problem.achieved(pool, portfolio)
            if value is not None and value < self.value:
                self.incumbent, self.value = portfolio, value
        return bound

    def _answer(self, bound: Fraction, nodes: int, proof: bytes | None) -> TreeAnswer:
        status: Status = "limit"
        if bound == self.value:
            status = "infeasible" if self.incumbent is None else "optimal"
        value = None if self.incumbent is None else self.value
        return TreeAnswer(status, self.incumbent, value, bound, nodes, proof)
