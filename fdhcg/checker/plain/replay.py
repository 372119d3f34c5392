"""The heart of the checker: replays a tree in integers, to show that no portfolio meets some caps.

Rows read Σ column·copies <= residual: the inputs, then the outputs negated, then any cuts.
A split on a disjunction w limits its two sides: Σ w·copies on one, and Σ -w·copies on the other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from math import inf
from operator import mul, sub
from typing import Any, NamedTuple

from fdhcg.certificates import tree as steps
from fdhcg.certificates.tree import (
    BranchStep,
    CutStep,
    DamagedTreeError,
    Frame,
    PricingStep,
    ScaleStep,
    SplitStep,
    TreeReader,
    within,
)


class ProofError(Exception):
    """A claim that the mathematics does not bear out."""


class Live(NamedTuple):
    """A unit of which a node may still take copies."""

    column: Sequence[int]
    upper_bound: int  # the most copies that can still be taken
    reduced_cost: int  # on each copy at the latest duals, if positive


@dataclass
class ReplayNode:
    """The portfolios that are still possible after some branches.

    Invariant: in each of them, the reduced costs on the further copies add up to at most `surplus`.
    """

    inputs: int
    outputs_end: int
    residual: list[int]
    live: dict[int, Live]
    data_bits: int  # of the root's largest entry or cap
    scale: list[int]  # the exponents of short duals: one for each row, then one for the sides
    frame: Frame
    limits: dict[int, int] = field(default_factory=dict)  # on the sides that have been split
    taken: dict[int, int] = field(default_factory=dict)  # only to say where a fault is
    cuts: int = 0
    surplus: int = 0
    impossible: bool = False

    @classmethod
    def root(
        cls,
        columns: Mapping[int, Sequence[int]],
        caps: Sequence[int],
        inputs: int,
        outputs_end: int | None = None,
        most_copies: int | None = None,
    ) -> "ReplayNode":
        """Return the node of all portfolios of the units in `columns` that meet the caps.

        The first `inputs` rows are inputs, and outputs follow up to `outputs_end`. Any further rows
        may have entries of either sign. `most_copies` limits the copies of each unit.
        """
        bits = max(map(abs, chain(caps, *columns.values()))).bit_length()
        scale = [0] * (len(caps) + 1)
        node = cls(inputs, outputs_end or len(caps), list(caps), {}, bits, scale, Frame([], [], 0))
        most = most_copies or max(caps[:inputs])  # every unit uses at least 1 of some input
        node.admit({unit: Live(column, most, 0) for unit, column in columns.items()})
        return node

    def reader(self, tree: bytes) -> TreeReader:
        """Return a reader for the tree of which this node is the root."""
        return TreeReader(tree, steps.longest_number(len(self.residual), self.data_bits))

    @property
    def words(self) -> int:
        """Roughly the memory that the node holds."""
        bits = self.surplus.bit_length() + self.cuts * (self.data_bits + 4096)
        held = len(self.live) + len(self.residual) + len(self.limits)
        return held * (20 + bits // 64) + len(self.residual) * (self.data_bits // 32)

    def admit(self, candidates: dict[int, Live]) -> None:
        """Keep the units of which at least one more copy is affordable and fits."""
        budget = self.residual[: self.inputs]
        self.impossible |= min(budget) < 0 or self.surplus < 0
        self.live = {}
        for unit, (column, upper_bound, reduced_cost) in (
            () if self.impossible else candidates.items()
        ):
            if reduced_cost <= self.surplus:
                for left, needed in zip(budget, column, strict=False):
                    if needed * upper_bound > left:
                        upper_bound = left // needed
                if upper_bound > 0:
                    self.live[unit] = Live(column, upper_bound, reduced_cost)

    def price_node(self, duals: Sequence[int], on_sides: Mapping[int, int]) -> dict[int, int]:
        """Apply the Lagrangian bound of the duals, and return each unit's reduced cost at them.

        Output beyond what is still needed is worth nothing, so it is clipped on both sides.
        """
        needed = [min(left, 0) for left in self.residual[self.inputs : self.outputs_end]]
        cuts = self.residual[self.outputs_end :]
        floors: list[Any] = [0] * self.inputs + needed + [-inf] * len(cuts)
        reduced_costs = {
            unit: sum(map(mul, duals, map(max, live.column, floors)))
            for unit, live in self.live.items()
        }
        worth = sum(map(mul, duals, self.residual[: self.inputs] + needed + cuts))
        for side, dual in on_sides.items():
            if side not in self.limits:
                raise DamagedTreeError(f"side {side} has a dual, but no split limits it")
            worth += dual * self.limits[side]
            for unit, entry in self.frame.sides[side].items():
                if unit in reduced_costs:
                    reduced_costs[unit] += dual * entry
        profit = sum(
            -reduced_cost * self.live[unit].upper_bound
            for unit, reduced_cost in reduced_costs.items()
            if reduced_cost < 0
        )
        self.surplus = worth + profit
        self.impossible |= self.surplus < 0
        self.live = {
            unit: Live(column, upper_bound, max(reduced_costs[unit], 0))
            for unit, (column, upper_bound, _) in self.live.items()
            if reduced_costs[unit] <= self.surplus
        }
        return reduced_costs

    def branch(self, unit: int, copies: int) -> "ReplayNode":
        """Return the child with at least `copies` more of the unit; this node keeps fewer."""
        up = replace(self, live={})
        if unit not in self.live or copies > self.live[unit].upper_bound:
            up.impossible = True
            return up
        column, upper_bound, reduced_cost = self.live[unit]
        up.residual = list(map(sub, self.residual, (copies * entry for entry in column)))
        up.limits = {
            side: limit - copies * self.frame.sides[side].get(unit, 0)
            for side, limit in self.limits.items()
        }
        up.taken = self.taken | {unit: self.taken.get(unit, 0) + copies}
        up.surplus -= copies * reduced_cost
        self.live[unit] = Live(column, upper_bound - copies, reduced_cost)
        up.admit(self.live)
        self.live[unit] = Live(column, copies - 1, reduced_cost)
        if copies == 1:
            del self.live[unit]
        return up

    def note(self, step: Frame | ScaleStep) -> None:
        """Adopt a new scale, or a new frame, which forgets the limits of the old one."""
        if isinstance(step, Frame):
            self.frame, self.limits = step, {}
        else:
            self.scale = step.exponents

    def split(self, side: int, limit: int) -> "ReplayNode":
        """Return the child in which the side is at most `limit`; in this node it is more."""
        first = replace(self, live=dict(self.live), limits=self.limits | {side: limit})
        self.limits = self.limits | {side ^ 1: -limit - 1}
        return first

    def cut(self, row_factors: Sequence[int], divisor: int) -> None:
        """Add a Chvátal-Gomory row: a sum of rows, divided and rounded down on both sides."""

        def extended(column: Sequence[int]) -> list[int]:
            return [*column, sum(map(mul, row_factors, column)) // divisor]

        self.cuts = within(self.cuts + 1, steps.MOST_CUTS, "cuts on a path")
        self.scale = [*self.scale[:-1], 0, self.scale[-1]]
        self.residual = extended(self.residual)
        for unit, live in self.live.items():
            self.live[unit] = live._replace(column=extended(live.column))


def replay(root: ReplayNode, tree: bytes, names: Sequence[str]) -> int:
    """Raise ProofError unless the tree rules out every portfolio. Return how many leaves it has.

    `names` are those of all the units, by number, for the error's message.
    """
    reader, most_words = root.reader(tree), steps.most_words(len(root.live))
    # With each open node: its latest branches, and the words held by the nodes that wait for it.
    pending: list[tuple[ReplayNode, tuple[str, ...], int]] = [(root, (), 0)]
    number = leaves = 0
    while pending:
        node, path, held = pending.pop()
        number += 1
        try:
            within(len(pending), steps.MOST_OPEN_BRANCHES, "open branches")
            within(held, most_words, "words held by open branches")
            branch = _replay_node(node, reader, names)
            if not pending and not branch:
                reader.finish()
        except (ProofError, DamagedTreeError) as error:
            where = ", ".join(("...", *path[1:]) if len(path) > 8 else path) or "the root"
            raise ProofError(f"node {number} ({where}): {error}") from None
        if branch is None:
            leaves += 1
            continue
        one, other = _describe(branch, node, names)
        first = node.branch(*branch) if isinstance(branch, BranchStep) else node.split(*branch)
        pending += (node, (*path[-8:], other), held), (first, (*path[-8:], one), held + node.words)
    return leaves


def _replay_node(
    node: ReplayNode, reader: TreeReader, names: Sequence[str]
) -> BranchStep | SplitStep | None:
    """Apply a node's steps; return how it branches, or None if it is rightly a leaf."""
    while True:
        step = reader.step(node.frame, node.scale, len(names))
        if isinstance(step, PricingStep):
            reduced_costs = node.price_node(step.on_rows, step.on_sides)
            if step.leaf:
                if not node.impossible:
                    raise ProofError(_unclosed(node, reduced_costs, names))
                return None
        elif isinstance(step, CutStep):
            node.cut(*step)
        elif isinstance(step, Frame | ScaleStep):
            node.note(step)
        else:
            if step is None and not node.impossible and (node.live or min(node.residual) >= 0):
                raise ProofError(_not_empty(node, names))
            return step


def _unclosed(node: ReplayNode, reduced_costs: dict[int, int], names: Sequence[str]) -> str:
    message = "a leaf needs u·caps - v·demand + profits < 0"
    message += f", but it is {_spell(node.surplus)} >= 0"
    if reduced_costs and (least := min(reduced_costs.values())) < 0:
        unit = min(reduced_costs, key=reduced_costs.__getitem__)
        message += f"; unit {names[unit]!r} has -ux + vy = {_spell(-least)} > 0"
    return message


def _not_empty(node: ReplayNode, names: Sequence[str]) -> str:
    if min(node.residual) >= 0:
        return "it is called empty, but its copies meet every cap (all residuals >= 0)"
    unit = next(iter(node.live))
    return f"it is called empty, but unit {names[unit]!r} still fits (x <= caps)"


def _describe(
    branch: BranchStep | SplitStep, node: ReplayNode, names: Sequence[str]
) -> tuple[str, str]:
    if isinstance(branch, SplitStep):
        return f"side {branch.side} <= {branch.limit}", f"side {branch.side} > {branch.limit}"
    level = node.taken.get(branch.unit, 0) + branch.copies
    return (
        f"{names[branch.unit]} >= {_spell(level)}",
        f"{names[branch.unit]} <= {_spell(level - 1)}",
    )


def _spell(number: int) -> str:
    return str(number) if number < 10**60 else f"about 2^{number.bit_length()}"
