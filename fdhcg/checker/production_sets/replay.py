"""Checks a certificate over production sets (docs/certificates/production-sets.md)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from operator import mul
from typing import NamedTuple

from fdhcg.certificates.set_trees import TREE_DEPTH, SetStep, read_steps
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.production_sets.pricing_proofs import (
    Bounds,
    PricingChecker,
    PricingClaim,
    SparseRow,
    whole_row,
)
from fdhcg.model.answer import Design
from fdhcg.model.technology import Technology


class _Count(NamedTuple):
    """sign·copies <= side, for the copies of an observed unit or those from a box of a set."""

    unit: int | None
    production_set: int | None
    box: Bounds
    sign: int
    side: int

    @property
    def bars(self) -> bool:
        return (self.sign, self.side) == (1, 0)


@dataclass(frozen=True)
class SetQuestion:
    """min t with usage <= limits + t·direction. Rows are the variables, in whole steps."""

    limits: Sequence[int]
    direction: Sequence[int]
    columns: Mapping[int, Sequence[int]]  # the observed units that the tree must cover
    names: Sequence[str]


class SetChecker:
    """Checks the designed units and the trees of a study with production sets.

    `steps` holds the step in which each of `variables` is counted. The first `inputs` of them are
    capped from above: the inputs and the bad outputs.
    """

    def __init__(
        self, sets: Technology, variables: Sequence[str], steps: Sequence[Fraction], inputs: int
    ) -> None:
        self.sets, self.variables, self.steps, self.inputs = sets, variables, steps, inputs
        self.pricing = [PricingChecker(each) for each in sets]
        self.resolutions = [
            Fraction(1, step.numerator) if all(name in each.integers for each in sets) else None
            for name, step in zip(variables, steps, strict=True)
        ]
        self.lowest_inputs = [
            min(each.lowest[row] for each in sets) / steps[row] for row in range(inputs)
        ]

    def usage(self, designs: Sequence[Design]) -> list[Fraction]:
        """Return what the designed units use of each row, in the data's units, outputs negated.

        Raises ProofError if one of them is not in its set.
        """
        for number, design in enumerate(designs, 1):
            home = [each for each in self.sets if each.name == design.production_set]
            if design.copies < 1 or not home or not home[0].contains(design.values):
                raise ProofError(f"designed unit {number} is not in {design.production_set!r}")
        return [
            sum((design.copies * design.values[name] for design in designs), Fraction(0))
            * (1 if row < self.inputs else -1)
            for row, name in enumerate(self.variables)
        ]

    def read(self, tree: bytes | memoryview) -> tuple[Iterator[SetStep], Sequence[PricingChecker]]:
        """The tree's steps, and the checkers of the pricing proofs among them."""
        return read_steps(tree), self.pricing

    def check_tree(
        self, question: SetQuestion, bound: Fraction | None, tree: bytes | memoryview
    ) -> int:
        """Check that no portfolio has t below `bound`, and return the number of leaves.

        If `bound` is None, check that there is no portfolio at all. Raises ProofError otherwise.
        """
        replay = _Replay(self, question, bound, tree)
        try:
            return replay.run()
        except ValueError as error:
            raise ProofError(f"step {replay.number}: the tree is damaged ({error})") from None
        except ProofError as error:
            raise ProofError(f"step {replay.number}: {error}") from None


class _Replay:
    def __init__(
        self,
        checker: SetChecker,
        question: SetQuestion,
        bound: Fraction | None,
        tree: bytes | memoryview,
    ) -> None:
        self.checker, self.question = checker, question
        (self.steps, self.pricing), self.number = checker.read(tree), 0
        self.counts: list[_Count] = []
        self.cuts: list[SparseRow] = []
        # None: not capped. Without a resolution, usage stays strictly below a scaled row's cap.
        self.caps: list[Fraction | None] = []
        self.demands: dict[int, int] = {}
        rows = zip(question.limits, question.direction, checker.resolutions, strict=True)
        for row, (limit, component, step) in enumerate(rows):
            if not component or bound is None:
                self.caps.append(None if component else Fraction(limit))
            else:
                cap = limit + bound * component
                self.caps.append(cap if step is None else (ceil(cap / step) - 1) * step)
            if row >= checker.inputs and not component and limit <= 0:
                self.demands[row] = limit
        self.clipped = {
            unit: [max(a, self.demands.get(row, a)) for row, a in enumerate(column)]
            for unit, column in question.columns.items()
        }

    def run(self) -> int:
        counts, leaves = self.counts, 0
        while counts or not leaves:
            match self._next():
                case "unit", [unit, at_most]:
                    counts.append(_Count(unit, None, {}, -1, -at_most - 1))
                case "box", [number, at_most, *faces]:
                    counts.append(_Count(None, number, self._box(number, faces), -1, -at_most - 1))
                case "cut", [top, bottom, *duals] if not counts:
                    surplus = self._surplus(top, bottom, duals)
                    reduced_costs = {row: -worth for row, worth in enumerate(self._worth(duals))}
                    self.cuts.append(whole_row(reduced_costs, surplus))
                case "terminal", [top, bottom, *duals]:
                    self._check_closed(duals, self._surplus(top, bottom, duals))
                    leaves += 1
                    # However a group is drawn, its copies are a whole number: two sides cover it.
                    while counts and counts[-1].sign > 0:
                        counts.pop()
                    if counts:
                        counts[-1] = counts[-1]._replace(sign=1, side=-counts[-1].side - 1)
                case _:
                    raise ValueError("a step is out of place, or has the wrong operands")
            if len(counts) > TREE_DEPTH:
                raise ValueError(f"it is more than {TREE_DEPTH:,} branches deep")
        self.number += 1
        if next(self.steps, None):
            raise ProofError("the tree goes on after its last leaf")
        return leaves

    def _next(self) -> SetStep:
        self.number += 1
        if (step := next(self.steps, None)) is None:
            raise ProofError("the tree ends while a branch is still open")
        return step

    def _box(self, number: int, faces: list[int]) -> Bounds:
        triples = zip(faces[::3], faces[1::3], faces[2::3], strict=False)
        box: Bounds = {(variable, sign): limit for variable, sign, limit in triples}
        if 3 * len(box) != len(faces) or not 0 <= number < len(self.checker.sets):
            raise ValueError("a box names no set, or has a face twice or in part")
        if not all(at in self.checker.pricing[number].integers and s in (1, -1) for at, s in box):
            raise ProofError("a box has a face that is not a bound on an integer variable")
        return box

    def _check_closed(self, duals: list[int], surplus: Fraction) -> None:
        rows = zip(duals, self.question.direction, self.checker.resolutions, strict=False)
        if surplus > 0 or (surplus == 0 and not any(p and w and not r for p, w, r in rows)):
            short = abs(surplus.numerator) + surplus.denominator < 10**40
            shown = surplus if short else "above 0"
            raise ProofError(f"a leaf needs u·caps - v·demand + profits < 0, but it is {shown}")

    def _surplus(self, top: int, bottom: int, duals: list[int]) -> Fraction:
        """The most that the reduced costs of a portfolio's units can add up to, at these duals."""
        sides = [*self.caps, *(count.side for count in self.counts)]
        if len(duals) != len(sides) or bottom < 1:
            raise ValueError("a gain is no fraction, or there is not one dual for each row")
        priced = [(dual, side) for dual, side in zip(duals, sides, strict=True) if dual]
        if top < 0 or any(dual < 0 or side is None for dual, side in priced):
            raise ProofError("a dual or a gain is negative, or a row without a cap has a dual")
        gain = Fraction(top, bottom)
        counts = list(zip(self.counts, duals[len(self.caps) :], strict=True))
        self._check_gain(duals, counts, gain)
        surplus = Fraction(sum(dual * side for dual, side in priced if side))
        tolls = dict.fromkeys((count.unit for count in self.counts), 0)
        for count, dual in counts:
            tolls[count.unit] += count.sign * dual
        barred = {count.unit for count in self.counts if count.bars}
        for unit, column in self.clipped.items():
            reduced_cost = sum(map(mul, duals, column)) + tolls.get(unit, 0)
            if reduced_cost < 0 and unit not in barred:
                surplus -= reduced_cost * self._upper_bound(
                    column, f"unit {self.question.names[unit]!r}"
                )
        if gain:
            surplus += gain * self._upper_bound(self.checker.lowest_inputs, "a generated unit")
        return surplus

    def _upper_bound(self, column: Sequence[int | Fraction], who: str) -> int:
        """Return how many copies of a column that gains can fit. `who` names it in an error."""
        pairs = zip(self.caps, column[: self.checker.inputs], strict=False)
        if not (upper_bounds := [max(cap // x, 0) for cap, x in pairs if x and cap is not None]):
            raise ProofError(f"{who} has -ux + vy > 0, and any number may be used")
        return min(upper_bounds)

    def _worth(self, duals: list[int]) -> list[Fraction]:
        """What a unit gains from one more of each variable, in the data's units."""
        rows = enumerate(zip(duals, self.checker.steps, strict=False))
        return [(-p if row < self.checker.inputs else p) / step for row, (p, step) in rows]

    def _check_gain(
        self, duals: list[int], counts: list[tuple[_Count, int]], gain: Fraction
    ) -> None:
        """Read a pricing proof for each set, to show that no point gains more than `gain`."""
        steps, inputs = self.checker.steps, self.caps[: self.checker.inputs]
        demands = {row: -limit * steps[row] for row, limit in self.demands.items()}
        caps = {row: cap * steps[row] for row, cap in enumerate(inputs) if cap is not None}
        worth = self._worth(duals)
        for number, pricing in enumerate(self.pricing):
            own = [(count, dual) for count, dual in counts if count.production_set == number]
            tolls = [(count.box, count.sign * dual) for count, dual in own if dual]
            barred = [count.box for count, _ in own if count.bars]
            claim = PricingClaim(worth, tolls, gain, demands, caps, self.cuts, barred)
            pricing.check(claim, self._next)
