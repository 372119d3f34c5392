"""The paper's production program: max -ux + vy over each cell of each set, with its proof."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import Vector
from fdhcg.search.production_sets.groups import Box, Count, Generated
from fdhcg.search.production_sets.milp import NO_POINT, Leaf, MilpRelaxation, MilpSplit
from fdhcg.search.production_sets.programs import Constraint
from fdhcg.search.production_sets.subproblem import Subproblem

# Nodes of a cell's branch and bound: once some point gains, and before that. The second does not
# hold if a leaf depends on the answer.
_NODES, _PATIENCE = 30, 200


@dataclass
class Offer:
    """The result of pricing. `columns` are the points that gain enough.

    `proof` shows, set by set, that no point gains more than `gain`.
    """

    columns: list[Generated] = field(default_factory=list)
    gain: Fraction = Fraction(0)
    proof: list[MilpSplit | Leaf] = field(default_factory=list)


class Pricing:
    """The pricing problem at one node. Each set keeps its basis from one round to the next.

    A point's *toll* is what it pays at the duals of the branches whose boxes hold it.
    """

    def __init__(
        self, subproblem: Subproblem, cuts: Sequence[Constraint], interrupt: Interrupt
    ) -> None:
        self._subproblem, space = subproblem, subproblem.space
        inputs = enumerate(subproblem.caps[: space.pool.inputs] if subproblem.proper else ())
        caps = {row: cap / space.factors[row] for row, cap in inputs if cap is not None}
        needed = {row: demand / space.factors[row] for row, demand in subproblem.demands.items()}
        self._sets = [
            MilpRelaxation(
                replace(each.program, rows=(*each.program.rows, *cuts)).capped(
                    {row: cap for row, cap in caps.items() if cap < each.most[row]}
                ),
                interrupt,
                {row: amount for row, amount in needed.items() if amount < each.most[row]},
            )
            for each in space.sets
        ]

    def offer(self, duals: Vector, enough: Fraction, *, settle: bool) -> Offer:
        """Look for points that gain more than `enough` at the duals.

        With `settle`, go on until one is found or none can exist. Otherwise give up after a while.
        """
        offer = Offer()
        for step in self._cells(duals):
            if isinstance(step, MilpSplit | Leaf):
                offer.proof.append(step)
                continue
            number, cell, toll = step
            patience = _NODES if offer.columns else None if settle else _PATIENCE
            found = cell.branch_and_bound(enough + toll, _NODES, patience)
            offer.columns += (Generated(number, point) for point in found.points)
            offer.proof += found.proof
            if found.ceiling is not None:
                offer.gain = max(offer.gain, found.ceiling - toll)
        return offer

    def relaxed(self, duals: Vector) -> list[Generated]:
        """The best points that gain without integrality, which may not be in their sets."""
        cells = (step for step in self._cells(duals) if not isinstance(step, MilpSplit | Leaf))
        return [
            Generated(number, cell.point)
            for number, cell, toll in cells
            if cell.verdict == "optimal" and cell.value > toll
        ]

    def _cells(self, duals: Vector) -> Iterator[MilpSplit | Leaf | tuple[int, MilpRelaxation, int]]:
        """Split each set, in preorder, until the points of a cell all pay the same toll."""
        space = self._subproblem.space
        objective = {at: -reduced_cost for at, reduced_cost in space.reduced_costs(duals).items()}
        priced = zip(self._subproblem.counts, duals[len(space.steps) :], strict=True)
        tolls = [(count, dual) for count, dual in priced if dual or count.bars]
        for number, whole in enumerate(self._sets):
            whole.maximise(objective)
            pending = [(Box(number), whole)]
            while pending:
                box, cell = pending.pop()
                if any(count.forbids(box) for count, _ in tolls):
                    yield NO_POINT
                elif cell.verdict == "infeasible":
                    yield cell.leaf()
                elif face := _next_face(box, [count for count, _ in tolls]):
                    at, threshold = face
                    below, above = box.halves(at, threshold)
                    yield (split := MilpSplit({at: 1}, threshold - 1))
                    pending += (above, cell.side(split.opposite)), (below, cell.side(split))
                else:
                    yield number, cell, sum(p * count.coefficient(box) for count, p in tolls)


def _next_face(box: Box, counts: list[Count]) -> tuple[int, int] | None:
    """Where the box was halved on the way to a smaller one that is counted."""
    for count in counts:
        if isinstance(inner := count.group, Box) and inner != box and box.holds(inner):
            at, low, high = inner.ranges[len(box.ranges)]
            return at, (low or 0) if high is None else high + 1
    return None
