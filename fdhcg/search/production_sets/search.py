"""Branch-and-price over observed and generated units, exact over each whole production set."""

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from fdhcg.model.answer import Design, Status, TreeAnswer
from fdhcg.model.problem import Portfolio, Problem, dot
from fdhcg.search.envelopment_lp import interruption_after_grace
from fdhcg.search.master_batches import Steps
from fdhcg.search.production_sets.column_generation import Generator, NodeLp
from fdhcg.search.production_sets.count_branching import Branch, choose_branch
from fdhcg.search.production_sets.groups import Box, Count, Generated
from fdhcg.search.production_sets.heuristics import Copies, aspiration, dive, round_up, usage
from fdhcg.search.production_sets.relaxed_bound import relaxed_bound
from fdhcg.search.production_sets.subproblem import Subproblem
from fdhcg.search.production_sets.tree_writer import encode_branch

_NODES_BEFORE_ASPIRING = 12
_ASPIRATIONS = 6


@dataclass
class Visit:
    """One node: the branchings that lead to it, its LP, and its branch, which is None at a leaf."""

    counts: tuple[Count, ...]
    lp: NodeLp
    branch: Branch | None


@dataclass
class GeneratedSearch:
    """The search for the best portfolio of one problem, with units that pricing generates.

    `incumbent` is the best portfolio so far and `value` is its t. Both may be None at the start.
    `visits` records the tree in preorder.
    """

    generator: Generator
    problem: Problem
    incumbent: Copies | None
    value: Fraction | None
    visits: list[Visit] = field(default_factory=list)
    _root_lp: NodeLp | None = None
    _deadline: float | None = None

    def run(self) -> Steps[TreeAnswer]:
        """Search depth first, until the tree is closed or the generator's budget is spent.

        This is a generator only to match the other searches. It solves every LP on the spot, and so
        never yields a master.
        """
        yield from ()
        budget = self.generator.budget
        self.generator.columns.update(dict.fromkeys(self.incumbent or ()))
        pending, self._deadline = [self._root()], budget.deadline
        if budget.deadline is not None:
            # Until the root is solved, a quarter is held back to find a weaker bound.
            budget.deadline -= max(budget.deadline - time.monotonic(), 0) / 4
        with suppress(TimeoutError):
            while pending and not budget.spent and not self._is_unbounded:
                budget.nodes += 1
                pending[-1:] = self._visit(pending[-1])
                if pending and budget.nodes == _NODES_BEFORE_ASPIRING:
                    self._aspire()
        if timed_out := bool(pending) and budget.late:
            self._offer(round_up(self.generator.space, self.generator.latest_copies))
        if self._is_unbounded:
            return self._answer("unbounded", None, [])
        if pending:
            bound, steps = self._root_bound()
            if bound is None and timed_out:
                bound, steps = self._relaxed_bound()
            return self._answer("limit", bound, steps)
        steps = [encode_branch(v.branch) if v.branch else v.lp.record for v in self.visits]
        return self._answer(
            "infeasible" if self.incumbent is None else "optimal", self.value, steps
        )

    @property
    def _is_unbounded(self) -> bool:
        return self.incumbent is not None and not any(self.problem.direction)

    def _root(self) -> Subproblem:
        space, problem = self.generator.space, self.problem
        limits, cells = (
            tuple(map(Fraction, problem.limits)),
            tuple(map(Box, range(len(space.sets)))),
        )
        proper = "proper" in self.generator.aids
        return Subproblem(space, limits, problem.direction, self.value, proper, (), cells)

    def _visit(self, subproblem: Subproblem) -> list[Subproblem]:
        """Solve a node, again whenever it improves the incumbent, and return its children."""
        integers = [each.program.integers for each in subproblem.space.sets]
        dived = bool(subproblem.counts)
        while not self._is_unbounded:
            root = self._root()
            subproblem = replace(subproblem, value=self.value) if dived else root
            lp = self.generator.relax(subproblem, root)
            if subproblem is root:
                self._root_lp, self.generator.budget.deadline = lp, self._deadline
            branch = None if lp.closed else choose_branch(lp.copies, subproblem.cells, integers)
            if not lp.closed:
                self._offer(round_up(subproblem.space, lp.copies))
                if branch and not dived:
                    dived = True
                    dive(self.generator, root, root, self._offer)
            if lp.closed or (branch and self.value == subproblem.value):
                self.visits.append(Visit(subproblem.counts, lp, branch))
                if branch is None:
                    return []
                sides = (
                    Count(branch.group, 1, branch.below),
                    Count(branch.group, -1, branch.below + 1),
                )
                return [
                    replace(subproblem, counts=(*subproblem.counts, s), cells=branch.cells)
                    for s in sides
                ]
            assert self.value != subproblem.value, (
                "a whole solution that does not close must improve"
            )
        return []

    def _aspire(self) -> None:
        """Bisect between the root's bound and the incumbent, with a dive at each goal."""
        out_of_reach, _ = self._root_bound()
        for _ in range(_ASPIRATIONS):
            if out_of_reach is None or self.value is None or self.value <= out_of_reach:
                return
            goal, root = (out_of_reach + self.value) / 2, self._root()
            dive(self.generator, aspiration(root, goal), root, self._offer)
            if self.value >= goal:
                out_of_reach = goal

    def _offer(self, copies: Copies) -> None:
        """Adopt the portfolio if it beats the best."""
        value = self.problem.value(usage(self.generator.space, copies))
        if value is not None and (self.value is None or value < self.value):
            self.incumbent, self.value = copies, value

    def _root_bound(self) -> tuple[Fraction | None, list[bytes]]:
        """Return the bound of the root's duals, less what units could gain, and its proof."""
        lp, root = self._root_lp, self._root()
        if lp is None or not (scale := dot(lp.duals, self.problem.direction)):
            return None, []
        upper_bound = root.upper_bound(root.space.lowest) if lp.gain else 0
        if upper_bound is None:
            return None, []
        bound = self.problem.bound(lp.duals) - lp.gain * upper_bound / scale
        return bound if self.value is None else min(bound, self.value), [lp.record]

    def _relaxed_bound(self) -> tuple[Fraction | None, list[bytes]]:
        """Return the bound of the sets' LP relaxations, and its proof, if the root is unsolved."""
        interrupt = interruption_after_grace(self._deadline, self.generator.stop)
        if (found := relaxed_bound(self._root(), interrupt)) is None:
            return None, []
        bound = self.problem.bound(found.duals)
        return bound if self.value is None else min(bound, self.value), [found.record]

    def lp_bound(self, visit: Visit) -> Fraction | None:
        """Return the t that a node's duals prove, or None if they are a ray or a unit gains."""
        duals = visit.lp.duals
        sides = (*self.problem.limits, *(count.sign * count.limit for count in visit.counts))
        scale = dot(duals, self.problem.direction)
        return Fraction(-dot(duals, sides), scale) if scale and not visit.lp.gain else None

    def _answer(self, status: Status, bound: Fraction | None, steps: list[bytes]) -> TreeAnswer:
        sets = self.generator.space.sets
        incumbent = self.incumbent or {}
        observed: Portfolio = {unit: k for unit, k in incumbent.items() if isinstance(unit, int)}
        designs = tuple(
            Design(source.name, dict(zip(source.variables, column.point, strict=True)), count)
            for column, count in incumbent.items()
            if isinstance(column, Generated) and any(self.generator.space.amounts(column))
            for source in [sets[column.production_set].source]
        )
        tree = b"".join(self.generator.cut_records + steps) if steps else b""
        value = None if status == "unbounded" else self.value
        if status == "limit" and bound is not None and bound == value:
            status = "optimal"
        portfolio = None if self.incumbent is None else observed
        return TreeAnswer(
            status, portfolio, value, bound, self.generator.budget.nodes, tree, designs
        )
