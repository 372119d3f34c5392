"""Restates a proof tree as VIPR derivations, following the checker's replay step by step."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import mul
from sys import maxsize

from fdhcg.certificates.tree import BranchStep, CutStep, Frame, PricingStep, ScaleStep, SplitStep
from fdhcg.checker.plain.replay import ReplayNode
from fdhcg.exports.vipr_writer import Combination, Fact, ViprWriter

_ABSURD = "L -1 0"


@dataclass
class _State:
    """What has been derived about a node. It mentions live units only."""

    node: ReplayNode
    rows: list[Fact]
    floors: dict[int, Fact]  # -μ <= -copies taken
    tops: dict[int, Fact]  # μ <= a limit set by branching
    sides: dict[int, Fact] = field(default_factory=dict)
    reduced_costs: Fact | None = None
    absurd: int | None = None

    def left(self, fact: Fact) -> Fraction:
        """Return the fact's right-hand side once the copies already taken are moved over to it."""
        return Fraction(fact.limit + sum(a * self.floors[u].limit for u, a in fact.terms.items()))


class TreeTranslation:
    """Derives a contradiction from the caps. The tree must have passed the checker."""

    def __init__(self, writer: ViprWriter, tree: bytes) -> None:
        self.writer, self.tree = writer, tree

    def refute(
        self, root: ReplayNode, rows: list[Fact], floors: dict[int, Fact], tops: dict[int, Fact]
    ) -> int:
        """Write the whole tree's derivations, and return the number of the final contradiction.

        `rows` are the question's rows at their caps. `floors` and `tops` are the lower and upper
        bounds on each unit's copies.
        """
        state = _State(root, rows, floors, tops)
        self.reader = root.reader(self.tree)
        self._catch_up(state)
        # A branch waits here, for its first child's contradiction and then for its second one's.
        waiting: list[tuple[_State, Fact | None, int, int | None]] = []
        while True:
            if branch := self._read_node(state):
                divide = self._branch if isinstance(branch, BranchStep) else self._split
                first, below, above = divide(state, *branch)
                waiting.append((state, below, above, None))
                state = first
                continue
            absurd = state.absurd
            while waiting and waiting[-1][3] is not None:
                _, below, above, upper = waiting.pop()
                if below is not None:
                    absurd = self.writer.state(
                        _ABSURD, f"uns {absurd} {below.number} {upper} {above}"
                    )
            assert absurd is not None
            if not waiting:
                return absurd
            state, below, above, _ = waiting[-1]
            waiting[-1] = state, below, above, absurd

    def _read_node(self, state: _State) -> BranchStep | SplitStep | None:
        """Translate a node's steps, and return its branch or split, or None if it is closed."""
        node = state.node
        while True:
            step = self.reader.step(node.frame, node.scale, maxsize)
            if isinstance(step, PricingStep):
                self._price(state, step)
                if step.leaf:
                    return None
            elif isinstance(step, CutStep):
                self._cut(state, *step)
            elif isinstance(step, Frame | ScaleStep):
                node.note(step)
                state.sides = {side: state.sides[side] for side in state.sides if node.limits}
            else:
                if step is None and state.absurd is None:
                    self._contradict(state, next(row for row in state.rows if state.left(row) < 0))
                return step

    def _split(self, state: _State, side: int, limit: int) -> tuple[_State, Fact | None, int]:
        """Return the first child, and turn `state` into the second one."""
        node = state.node.split(side, limit)
        if state.absurd is not None:
            return _State(node, [], {}, {}, absurd=-1), None, -1
        # The copies of a unit that is out are fixed, so the split may leave it out.
        terms = {unit: a for unit, a in node.frame.sides[side ^ 1].items() if unit in node.live}
        taken = -sum(a * int(state.floors[unit].limit) for unit, a in terms.items())
        below, above = self.writer.assume(terms, taken - limit - 1)
        sides = state.sides | {side: self.writer.flipped(below, above)}
        first = replace(state, node=node, sides=sides, tops=dict(state.tops))
        state.sides = state.sides | {side ^ 1: below}
        return first, below, above

    def _branch(self, state: _State, unit: int, copies: int) -> tuple[_State, Fact | None, int]:
        """Return the upper child, and turn `state` into the lower one."""
        live = state.node.live.get(unit)
        node = state.node.branch(unit, copies)
        if state.absurd is not None or live is None or copies > live.upper_bound:
            # The upper child is empty, and what is known already gives the lower one.
            return _State(node, [], {}, {}, absurd=-1), None, -1
        below, above = self.writer.assume({unit: 1}, int(-state.floors[unit].limit) + copies - 1)
        floors = state.floors | {unit: self.writer.flipped(below, above)}
        up = replace(state, node=node, floors=floors, tops=dict(state.tops))
        self._catch_up(up)
        state.tops[unit] = below
        self._catch_up(state)
        return up, below, above

    def _contradict(self, state: _State, fact: Fact) -> None:
        state.absurd = self.writer.derive([(fact, 1)], {}, state.floors).number

    def _catch_up(self, state: _State) -> None:
        """Derive what the checker's node has concluded: it is impossible, or some units are out."""
        node = state.node
        limits = [*state.rows[: node.inputs], *filter(None, [state.reduced_costs])]
        if node.impossible:
            self._contradict(state, next(fact for fact in limits if state.left(fact) < 0))
            return
        out = {unit for row in (*state.rows, *state.sides.values()) for unit in row.terms}
        out -= set(node.live)
        if not out:
            return
        reasons: Combination = []
        unexplained = set(out)
        for fact in (*limits, *(state.tops[unit] for unit in out if unit in state.tops)):
            left = state.left(fact)
            if units := {unit: 1 for unit in unexplained if fact.terms.get(unit, 0) > left}:
                factor = Fraction(1, min(fact.terms[unit] for unit in units))
                reasons.append((self.writer.derive([(fact, factor)], units, state.floors, True), 1))
                unexplained -= set(units)
        assert not unexplained

        def without(fact: Fact) -> Fact:
            credit = max(0, *(-fact.terms.get(unit, 0) for unit in out))
            terms = {unit: a for unit, a in fact.terms.items() if unit not in out}
            combination: Combination = [(fact, 1), *((reason, credit) for reason, _ in reasons)]
            return self.writer.derive(combination, terms, state.floors)

        state.rows = list(map(without, state.rows))
        state.sides = {side: without(fact) for side, fact in state.sides.items()}
        state.reduced_costs = state.reduced_costs and without(state.reduced_costs)

    def _price(self, state: _State, duals: PricingStep) -> None:
        """Derive the row of reduced costs that these duals give, and what follows from it."""
        if state.absurd is not None:
            return
        node = state.node
        upper_bounds = {unit: live.upper_bound for unit, live in node.live.items()}
        reduced_costs = node.price_node(duals.on_rows, duals.on_sides)
        combination: Combination = [
            (self._clipped(state, fact) if node.inputs <= row < node.outputs_end else fact, dual)
            for row, (fact, dual) in enumerate(zip(state.rows, duals.on_rows, strict=True))
            if dual
        ]
        combination += [(state.sides[side], dual) for side, dual in duals.on_sides.items()]
        for unit, reduced_cost in reduced_costs.items():
            if reduced_cost < 0:
                combination.append(
                    (self._upper_bound(state, unit, upper_bounds[unit]), -reduced_cost)
                )
        positive = {
            unit: reduced_cost for unit, reduced_cost in reduced_costs.items() if reduced_cost > 0
        }
        state.reduced_costs = self.writer.derive(combination, positive, state.floors)
        self._catch_up(state)

    def _upper_bound(self, state: _State, unit: int, upper_bound: int) -> Fact:
        candidates = (*state.rows[: state.node.inputs], state.tops.get(unit))
        fact = next(
            fact
            for fact in candidates
            if fact and unit in fact.terms and state.left(fact) // fact.terms[unit] <= upper_bound
        )
        return self.writer.derive(
            [(fact, 1 / Fraction(fact.terms[unit]))], {unit: 1}, state.floors, True
        )

    def _clipped(self, state: _State, row: Fact) -> Fact:
        """Derive an output's row with each unit's output cut down to the demand that is left.

        It holds in both of two cases: no unit that exceeds the demand is taken, or one is, and
        meets the demand alone.
        """
        writer, floors, needed = self.writer, state.floors, state.left(row)
        if needed >= 0:
            return writer.derive([], {}, floors)
        large = {unit: 1 for unit, a in row.terms.items() if a < needed}
        if not large:
            return row
        terms = {unit: max(a, needed) for unit, a in row.terms.items()}
        below, above = writer.assume(large, -sum(int(floors[unit].limit) for unit in large))
        deepest = needed - min(row.terms.values())
        without = writer.derive([(row, 1), (below, deepest)], terms, floors)
        with_one = writer.derive([(writer.flipped(below, above), -needed)], terms, floors)
        return writer.fact(
            terms, without.limit, f"uns {without.number} {below.number} {with_one.number} {above}"
        )

    def _cut(self, state: _State, row_factors: Sequence[int], divisor: int) -> None:
        if state.absurd is None:
            terms = {
                unit: sum(map(mul, row_factors, live.column)) // divisor
                for unit, live in state.node.live.items()
            }
            combination: Combination = [
                (row, Fraction(multiplier, divisor))
                for row, multiplier in zip(state.rows, row_factors, strict=True)
            ]
            state.rows = [*state.rows, self.writer.derive(combination, terms, state.floors, True)]
        state.node.cut(row_factors, divisor)
