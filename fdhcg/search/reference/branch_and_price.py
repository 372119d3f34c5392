"""Branch-and-price in plain Python, after Ehrgott and Tind. The reference for the kernel.

The LP solver only proposes duals and copies. Whether a node closes, and what a portfolio
achieves, is decided here in integers.
"""

import threading
from dataclasses import dataclass, replace
from fractions import Fraction
from heapq import nsmallest
from math import ceil, floor, inf

from fdhcg.lp.interruption import interruption
from fdhcg.model.problem import Portfolio, Vector, dot
from fdhcg.model.request import Method
from fdhcg.search.engine_interface import UNLIMITED, Goal, Outcome, Task, WarmStart
from fdhcg.search.master_batches import Steps, together
from fdhcg.search.reference.column_generation import ColumnGeneration, Relaxation
from fdhcg.search.reference.cuts import Cut, extend, gomory_cuts, rounding_cuts
from fdhcg.search.reference.history import (
    Branched,
    Closed,
    Disjunction,
    Fixed,
    Found,
    Limit,
    Node,
    Reduced,
    Restarted,
    Side,
    Split,
    Take,
    encode_tree,
)
from fdhcg.search.reference.lattice import ReducedBasis
from fdhcg.search.reference.region import Region

_WHOLE = 1e-6
_FEW_COPIES = 4
_WIDEST_BATCH = 96
_MOST_CUTS = {"branch": 0, "branch-cut": 6, "cuts": 30}  # on one path from the root
_CUTS_PER_ROUND = 2
_MOST_VISITS = {"branch": UNLIMITED, "branch-cut": UNLIMITED, "cuts": 100}
_PATIENCE = 100  # visits, before a search of many copies turns to the lattice
_MANY_COPIES = 6
_CLEARLY_FRACTIONAL = 1e-3  # a disjunction sums the errors of many copies


@dataclass(frozen=True)
class BranchAndPrice:
    """The `Engine` that runs the paper's method.

    `exact` solves the masters in fractions instead of on CBC. `plain` turns the reductions off.
    """

    stop: threading.Event
    method: Method = "branch"
    exact: bool = False
    plain: bool = False

    def search(self, task: Task, root: Node | None = None) -> Steps[Outcome]:
        """Answer a task, over the whole pool or only below `root`, in which events are recorded."""
        if root is None:
            warm_start = task.warm_start or WarmStart()
            pool = task.pool
            units: dict[int, int | None] = dict.fromkeys(pool.units[task.start :], pool.most_copies)
            root = Node((), units, set(warm_start.columns), warm_start.duals)
        start = replace(root, bounds=dict(root.bounds), events=[])
        search = _Search(self, task)
        outcome = yield from search.run(root)
        if outcome is None:
            outcome = yield from self._in_passes(search, start, root)
        if task.warm_start:
            task.warm_start.columns |= root.master | set(outcome.portfolio or ())
            task.warm_start.duals = root.duals and root.duals[: task.pool.outputs_end]
        return outcome

    def _in_passes(self, slow: "_Search", start: Node, root: Node) -> Steps[Outcome]:
        """Start again on the lattice, under caps between the LP bound and the incumbent.

        A tree grows steeply with the gap, so each pass goes a third of the way. The last refutes
        everything better than the best, and is left in `root`.
        """
        task, incumbent, value = slow.task, slow.incumbent, slow.value
        problem, bound = task.problem, slow.bound if task.goal is Goal.BEST else None
        refuted = bound
        while True:
            goal = value
            if (
                bound is not None
                and refuted is not None
                and value - refuted > (refuted - bound) / 2
            ):
                goal = min(value, problem.round_up((2 * refuted + value) / 3))
            final = problem.caps(goal) == problem.caps(value)
            root.path, root.bounds, root.duals = start.path, dict(start.bounds), None
            root.events = [
                Restarted(task.budget.nodes, None if incumbent is None else Found(incumbent, value))
            ]
            aim = task._replace(
                value=value if final else goal, goal=task.goal if final else Goal.FIRST
            )
            search = _Search(self, aim, on_lattice=True)
            outcome = yield from search.run(root)
            assert outcome is not None
            if search.incumbent is not None:
                incumbent, value = search.incumbent, search.value
            if final or outcome.stopped:
                return outcome._replace(portfolio=incumbent)
            if outcome.closed:
                refuted = goal


class _Search:
    """One tree search, whose caps tighten with each better portfolio."""

    def __init__(self, settings: BranchAndPrice, task: Task, on_lattice: bool = False) -> None:
        self.settings, self.task, self.on_lattice = settings, task, on_lattice
        self.disjunctions: list[Disjunction] | None = None
        self.bound: Fraction | None = None  # of the root's LP
        self.many_copies = False
        self.clip = not settings.plain and settings.method != "cuts"
        self.incumbent: Portfolio | None = None
        self.value = task.value
        self.caps = task.problem.caps(task.value)
        self.stalled = False
        self.interrupt = interruption(task.budget.deadline, settings.stop)

    def run(self, root: Node) -> Steps[Outcome | None]:
        """Search the tree. Return None if it is slow, and had better start again on the lattice."""
        budget, first_caps = self.task.budget, self.caps
        pending, visited = [root], 0
        while pending and not self.finished:
            if budget.spent or self.stalled or visited >= _MOST_VISITS[self.settings.method]:
                return Outcome(self.incumbent, stopped=True)
            if visited >= _PATIENCE and self.many_copies and self.may_restart:
                return None
            # Depth first for a good portfolio, then wider: a call of CBC costs more than a node.
            width = 1 if self.settings.exact else 1 + visited // 4
            width = min(width, _WIDEST_BATCH, budget.node_limit - budget.nodes)
            batch, pending[-width:] = pending[-width:], []
            visited += len(batch)
            try:
                families = yield from together(map(self.visit, batch))
            except TimeoutError:
                return Outcome(self.incumbent, stopped=True)
            for children in families:
                pending += reversed(children)
        if self.finished:
            return Outcome(self.incumbent)
        # Duals found under a lower demand may rest on clipping that the final one does not allow.
        outputs = slice(self.task.pool.inputs, self.task.pool.outputs_end)
        replayable = not self.clip or self.caps[outputs] == first_caps[outputs]
        return Outcome(self.incumbent, closed=True, tree=encode_tree(root) if replayable else None)

    @property
    def may_restart(self) -> bool:
        return not (self.on_lattice or self.settings.plain or self.settings.method == "cuts")

    @property
    def finished(self) -> bool:
        return self.incumbent is not None and self.task.goal is not Goal.BEST

    def visit(self, node: Node) -> Steps[list[Node]]:
        """Work on a node; return the nodes that are open in its place."""
        self.interrupt()
        pool, plain = self.task.pool, self.settings.plain
        region = Region(pool, self.caps, node, self.interrupt, proper=not plain, clip=self.clip)
        if region.met and self.offer(node, region.taken):
            return [node]
        if not plain and self.settle_without_lp(node, region):
            return []
        self.task.budget.nodes += 1
        generation = ColumnGeneration(
            self.task.problem,
            self.caps,
            pool.inputs,
            plain,
            self.settings.method == "cuts",
            self.task.budget.deadline,
            self.interrupt,
        )
        lp = yield from generation.relax(node, region, exact=self.settings.exact)
        self.offer_rounded(node, region, lp)
        if self.finished:
            return []
        if lp.surplus >= 0 and self.caps == generation.caps and (lp.empty or not _fractional(lp)):
            # The margin is too thin for CBC's digits.
            lp = yield from generation.relax(node, region, exact=True)
            self.offer_rounded(node, region, lp)
        node.duals = lp.duals
        self.observe(lp, generation.caps)
        if lp.surplus < 0:
            node.events.append(Closed(lp.duals))
            return []
        if self.caps != generation.caps:
            return [node]
        if not plain:
            self.fix(node, region, lp.duals, lp.reduced_costs, lp.surplus)
        if self.on_lattice and self.disjunctions is None:
            self.disjunctions = []
            if self.reduce(node, region, lp):
                return [node]
        if children := self.split(node, region, lp):
            return children
        if self.add_cuts(node, region, lp, generation):
            return [node]
        self.stalled = self.settings.method == "cuts"
        return [node] if self.stalled else self.branch(node, region, lp)

    def observe(self, lp: Relaxation, caps: Vector) -> None:
        """Note whether the LP holds many copies, and keep the first bound on t that duals give."""
        problem = self.task.problem
        self.many_copies |= sum(lp.copies.values()) >= _MANY_COPIES
        if self.bound is None and (rate := dot(lp.duals, problem.direction)):
            reached = (dot(lp.duals, caps) - lp.surplus) * problem.denominator
            self.bound = Fraction(reached - dot(lp.duals, problem.limits), rate)

    def reduce(self, node: Node, region: Region, lp: Relaxation) -> bool:
        """Find the disjunctions. Return whether rounding gave a better portfolio."""
        try:
            basis = ReducedBasis(region, lp, self.interrupt)
        except (ArithmeticError, ValueError):
            return False
        self.disjunctions = basis.disjunctions
        node.events.append(Reduced(basis.units, len(region.rhs)))
        portfolio = dict(region.taken)
        for unit, copies in basis.middle.items():
            portfolio[unit] = portfolio.get(unit, 0) + copies
        return self.offer(node, portfolio)

    def split(self, node: Node, region: Region, lp: Relaxation) -> list[Node]:
        """Return the children of a split on the thinnest fractional disjunction, if any."""
        for disjunction in reversed(self.disjunctions or ()):
            side = Side(disjunction, 1)
            value = sum(side(unit) * Fraction(copies) for unit, copies in lp.copies.items())
            below = floor(value)
            inside = -region.limits.get(side.opposite, inf) <= below < region.limits.get(side, inf)
            fractional = _CLEARLY_FRACTIONAL < value - below < 1 - _CLEARLY_FRACTIONAL
            if inside and fractional and abs(below) < 1 << 60:
                limit = Limit(side, below)
                limit = limit if 2 * (value - below) < 1 else limit.opposite
                first, second = (
                    Node((*node.path, each), dict(node.bounds), set(node.master), node.duals)
                    for each in (limit, limit.opposite)
                )
                node.events.append(Split(limit, first, second))
                return [first, second]
        return []

    def settle_without_lp(self, node: Node, region: Region) -> bool:
        """Return whether the node closes with no LP, as it may at the latest duals on its path.

        If it does not, give its master the units that look best.
        """
        if region.overdrawn or not region.columns:
            node.events.append(Closed(None))
            return True
        if node.duals is None:
            node.master.update(list(region.columns)[: len(self.caps)])
            return False
        duals = node.duals + (0,) * (len(region.rhs) - len(node.duals))
        reduced_costs = region.reduced_costs(duals)
        surplus = region.surplus(duals, reduced_costs)
        if surplus < 0:
            node.events.append(Closed(duals))
            return True
        self.fix(node, region, duals, reduced_costs, surplus)
        if not region.columns:
            node.events.append(Closed(None))
            return True
        cheapest = nsmallest(2 * len(self.caps), region.columns, key=reduced_costs.__getitem__)
        node.master.update(cheapest)
        return False

    def fix(
        self,
        node: Node,
        region: Region,
        duals: Vector,
        reduced_costs: dict[int, int],
        surplus: int,
    ) -> None:
        """Drop the units of which one copy would lose more than the node can afford."""
        if units := [unit for unit in region.columns if reduced_costs[unit] > surplus]:
            region.drop(units)
            node.events.append(Fixed(duals, units))
        node.bounds = {unit: node.bounds[unit] for unit in region.columns}

    def offer_rounded(self, node: Node, region: Region, lp: Relaxation) -> None:
        """Offer the LP's solution, with its copies rounded up, as a portfolio."""
        if self.settings.plain and _fractional(lp):
            return
        portfolio = dict(region.taken)
        for unit, copies in lp.copies.items():
            if (whole := _round_up(copies)) > 0:
                portfolio[unit] = portfolio.get(unit, 0) + whole
        self.offer(node, portfolio)

    def offer(self, node: Node, portfolio: Portfolio) -> bool:
        """Adopt the portfolio if it beats the incumbent."""
        problem = self.task.problem
        value = problem.achieved(self.task.pool, portfolio)
        if value is None or value >= self.value:
            return False
        self.incumbent, self.value, self.caps = portfolio, value, problem.caps(value)
        node.events.append(Found(portfolio, value))
        return True

    def add_cuts(
        self, node: Node, region: Region, lp: Relaxation, generation: ColumnGeneration
    ) -> bool:
        """Add cuts that the LP's solution breaks. Return whether to solve the node again."""
        allowed = min(_MOST_CUTS[self.settings.method] - len(region.cuts), _CUTS_PER_ROUND)
        if allowed <= 0 or self.on_lattice:
            return False
        units = [unit for unit in region.columns if unit in node.master]
        columns = [extend(self.task.pool.columns[unit], region.cuts) for unit in units]
        copies = [lp.copies.get(unit, 0) for unit in units]
        cuts = rounding_cuts(columns, region.residual, copies, self.interrupt)
        if not cuts and generation.for_cuts:
            cuts, vertex = gomory_cuts(
                columns, region.residual, generation.steering, self.interrupt
            )
            if not cuts and self.offer(node, {units[at]: ceil(x) for at, x in vertex.items()}):
                return True
        for earlier, cut in enumerate(cuts[:allowed]):
            padded = Cut(cut.row_factors + (0,) * earlier, cut.divisor)
            node.path += (padded,)
            node.events.append(padded)
        return bool(cuts)

    def branch(self, node: Node, region: Region, lp: Relaxation) -> list[Node]:
        """Return the children of branches that together cut off the LP's solution.

        Each branch gives an upper child, with at least k more copies of a unit. Its lower child is
        branched on again, until the unit is one that the LP uses.
        """
        children = []
        fractional = _fractional(lp)
        for largest, upper_bound in region.upper_bounds.items():
            self.interrupt()
            by_size = not self.settings.plain and upper_bound <= _FEW_COPIES
            unit = largest if by_size or not fractional else fractional[0]
            take = Take(unit, max(_round_up(lp.copies.get(unit, 0)), 1))
            up_bounds, down_bounds = dict(node.bounds), dict(node.bounds)
            if (bound := node.bounds[unit]) is not None:
                up_bounds[unit] = max(bound - take.copies, 0)
            down_bounds[unit] = take.copies - 1
            if take.copies == 1:
                del down_bounds[unit]
            up = Node((*node.path, take), up_bounds, set(node.master), node.duals)
            down = Node(node.path, down_bounds, set(node.master), node.duals)
            node.events.append(Branched(take, up, down))
            children.append(up)
            node = down
            if unit in lp.copies:
                break
        return [*children, node]


def _round_up(copies: float | Fraction) -> int:
    return ceil(copies - _WHOLE if isinstance(copies, float) else copies)


def _is_whole(copies: float | Fraction) -> bool:
    if isinstance(copies, float):
        return abs(copies - round(copies)) <= _WHOLE
    return copies.denominator == 1


def _fractional(lp: Relaxation) -> list[int]:
    """The units with fractional copies that pricing has not ruled out, largest first."""
    return [
        u for u, x in lp.copies.items() if not _is_whole(x) and lp.reduced_costs[u] <= lp.surplus
    ]
