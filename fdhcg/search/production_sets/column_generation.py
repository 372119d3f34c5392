"""Column generation at one node, over observed units and every cell of every production set."""

import threading
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from heapq import nsmallest

from fdhcg.model.errors import StoppedError
from fdhcg.model.problem import Vector, dot
from fdhcg.model.request import PricingAid
from fdhcg.search.engine_interface import Budget
from fdhcg.search.production_sets import stabilising
from fdhcg.search.production_sets.groups import Generated, MasterColumn
from fdhcg.search.production_sets.masters import ExactSolution, FractionalMaster
from fdhcg.search.production_sets.pricing_problem import Offer, Pricing
from fdhcg.search.production_sets.programs import (
    Constraint,
    clear_denominators,
    evaluate,
    whole_row,
)
from fdhcg.search.production_sets.redundancy import VerificationLp
from fdhcg.search.production_sets.stabilising import Stabiliser
from fdhcg.search.production_sets.subproblem import Entries, RowAmounts, Space, Subproblem
from fdhcg.search.production_sets.tree_writer import encode_duals

_WARM_START_ROUNDS = 60


@dataclass(frozen=True)
class NodeLp:
    """A node's LP solution. It is `closed` if its duals show that nothing beats the incumbent.

    No point of a set gains more than `gain` at the duals. `record` is the node written as a leaf,
    with the proof of that. It is empty unless a proof was wanted and the node is closed or the
    root.
    """

    closed: bool
    duals: Vector
    gain: Fraction
    copies: dict[MasterColumn, Fraction]
    record: bytes


class Generator:
    """The column generator. It keeps the columns and the pricing cuts from node to node.

    `work` counts what it has done.
    """

    def __init__(
        self, space: Space, aids: Collection[PricingAid], budget: Budget, stop: threading.Event
    ) -> None:
        self.space, self.aids, self.budget, self.stop = space, aids, budget, stop
        self.columns: dict[MasterColumn, None] = {}
        self.cuts: list[Constraint] = []
        self.cut_records: list[bytes] = []
        self.work: Counter[str] = Counter()
        self._latest: ExactSolution | None = None

    def relax(self, subproblem: Subproblem, root: Subproblem, *, proving: bool = True) -> NodeLp:
        """Solve a node's LP, generating columns until the node closes or no more are found.

        `root` is the tree's root under the current incumbent. Unless `proving`, a node also counts
        as closed when a short search finds no column that would keep it open.
        """
        stabiliser = Stabiliser(self._stabilisers(subproblem) if subproblem is root else [])
        # The root's duals are a bound only if what units may gain at them adds up to a limit.
        bounding = subproblem is root and subproblem.upper_bound(self.space.lowest) is None
        while True:
            cuts = len(self.cuts)
            pricing = Pricing(subproblem, self.cuts, self._interrupt)
            master, waiting = self._master(subproblem, stabiliser.columns)
            while len(self.cuts) == cuts:
                solution = self._solve(master, waiting)
                if solution.verdict == "unbounded":  # the artificial columns contradict each other
                    stabiliser.weaken()
                    break
                allowance = subproblem.allowance(solution.duals, "lagrangian" in self.aids)
                closing = allowance is not None
                settle = proving and (closing or bounding)
                offer = self._price(pricing, solution.duals, allowance, settle)
                for column in offer.columns:
                    self._admit(column, root)
                    waiting[column] = subproblem.entries(column)
                if offer.columns:
                    continue
                if solution.artificial and not closing:
                    stabiliser.weaken()
                    break
                record = b""
                if proving and (closing or subproblem is root):
                    record = encode_duals("terminal", self.space, solution.duals, offer)
                return NodeLp(closing, solution.duals, offer.gain, solution.copies, record)

    @property
    def latest_copies(self) -> dict[MasterColumn, Fraction]:
        """The solution of the last master that was solved."""
        return self._latest.copies if self._latest else {}

    def _interrupt(self) -> None:
        if self.stop.is_set():
            raise StoppedError
        if self.budget.late:
            raise TimeoutError

    def _master(
        self, subproblem: Subproblem, artificial: Iterable[RowAmounts]
    ) -> tuple[FractionalMaster, dict[MasterColumn, Entries]]:
        """A master of the latest solution's columns, and the other columns that may join it."""
        # Whole-number caps prune best. With a continuous row, only t itself converges.
        rows = zip(subproblem.direction, self.space.resolutions, strict=True)
        on_grid = subproblem.value is not None and all(
            step for component, step in rows if component
        )
        rhs = subproblem.with_counts(subproblem.caps if on_grid else subproblem.limits)
        master, waiting = FractionalMaster(rhs, subproblem.steering, self._interrupt), {}
        for column in self.columns | dict.fromkeys(self.space.pool.units):
            self._interrupt()
            if subproblem.allows(column) and self._passes_cuts(column):
                waiting[column] = subproblem.entries(column)
        for column in self._latest.copies if self._latest else self.columns:
            if column in waiting:
                master.add(waiting.pop(column), column)
        for amounts in artificial:
            master.add(clear_denominators(amounts))
        return master, waiting

    def _solve(
        self, master: FractionalMaster, waiting: dict[MasterColumn, Entries]
    ) -> ExactSolution:
        """Let in the columns that gain, the best first, until no known one does."""
        while True:
            self.work["masters"] += 1
            solution = master.solve()
            if solution.verdict == "unbounded":
                return solution
            reduced_costs = {
                column: Fraction(reduced_cost, denominator)
                for column, (whole, denominator) in waiting.items()
                if (reduced_cost := dot(solution.duals, whole)) < 0
            }
            if not reduced_costs:
                self._latest = solution
                return solution
            for column in nsmallest(
                len(solution.duals), reduced_costs, key=reduced_costs.__getitem__
            ):
                master.add(waiting.pop(column), column)

    def _price(
        self, pricing: Pricing, duals: Vector, enough: Fraction | None, settle: bool
    ) -> Offer:
        offer = pricing.offer(duals, enough or Fraction(0), settle=settle)
        self.work["pricing MILPs"] += 1
        self.work["pricing nodes"] += len(offer.proof)
        return offer

    def _admit(self, column: Generated, root: Subproblem) -> None:
        """Keep a generated unit for later masters, unless the verification LP cuts it off."""
        if "verification" in self.aids and any(root.direction) and self._passes_cuts(column):
            self.work["verification LPs"] += 1
            if cut := self._verification.find_cut(root, column):
                self._add_cut(root, *cut)
                return
        self.work["generated units"] += column not in self.columns
        self.columns[column] = None

    def _add_cut(self, root: Subproblem, duals: Vector, surplus: Fraction) -> None:
        self.work["pricing cuts"] += 1
        pricing = Pricing(replace(root, proper=False), (), self._interrupt)
        offer = self._price(pricing, duals, None, True)
        assert not offer.gain, "no point gains at the verification LP's duals"
        self.cuts.append(whole_row(self.space.reduced_costs(duals), surplus))
        self.cut_records.append(encode_duals("cut", self.space, duals, offer))

    def _passes_cuts(self, column: MasterColumn) -> bool:
        return isinstance(column, int) or all(
            evaluate(terms, column.point) <= limit for terms, limit in self.cuts
        )

    @cached_property
    def _verification(self) -> VerificationLp:
        return VerificationLp(self.space, self._interrupt)

    def _stabilisers(self, subproblem: Subproblem) -> list[stabilising.Stages]:
        kinds = []
        if "warm-start" in self.aids:
            kinds.append(stabilising.warm_start(self._relaxed_columns(subproblem), self.space))
        if "exchange" in self.aids:
            kinds.append(stabilising.exchanges(self.space))
        if "box" in self.aids:
            first = self._latest or self._solve(*self._master(subproblem, ()))
            kinds.append(stabilising.box(subproblem, lambda: (self._latest or first).duals))
        return kinds

    def _relaxed_columns(self, subproblem: Subproblem) -> list[Entries]:
        """Solve the node over the sets' LP relaxations."""
        pricing, (master, waiting) = (
            Pricing(subproblem, self.cuts, self._interrupt),
            self._master(subproblem, ()),
        )
        relaxed: list[Entries] = []
        for _ in range(_WARM_START_ROUNDS):
            solution = self._solve(master, waiting)
            if solution.verdict == "unbounded" or not (found := pricing.relaxed(solution.duals)):
                break
            for column in found:
                relaxed.append(subproblem.entries(column))
                master.add(relaxed[-1])
        return relaxed
