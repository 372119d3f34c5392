"""An exact simplex with bounded variables, which goes on from where it stopped after a change."""

from collections.abc import Iterator, Mapping
from copy import copy
from fractions import Fraction
from math import gcd, lcm
from typing import Literal

from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import dot

LpStatus = Literal["optimal", "infeasible", "unbounded"]

_DEGENERATE_PIVOTS_BEFORE_BLAND = 30


class Tableau:
    """An LP that maximises over variables with whole bounds, where None is no bound.

    Build it with `add_variable`, `add_row` and `aim`, and then `solve` it. Variables are numbered
    as they are added, and each row is a variable too, whose value is the row's sum.

    A line [d, c1, c2, ...] says that d times its basic variable is the sum of ck times the nonbasic
    variable at place k. Line 0 is the objective. Lines are replaced and never changed, so copies
    share them. A line's level is that sum at the nonbasic variables' values.
    """

    def __init__(self, interrupt: Interrupt) -> None:
        self._interrupt = interrupt
        self._lower: list[int | None] = []
        self._upper: list[int | None] = []
        self._lines, self._levels, self._basic = [[1]], [0], [-1]
        self._nonbasic, self._values = [-1], [0]
        self._violated: tuple[int, int] | None = None

    def copy(self) -> "Tableau":
        twin = copy(self)
        vars(twin).update((name, x[:]) for name, x in vars(self).items() if isinstance(x, list))
        return twin

    def add_variable(self, low: int | None, high: int | None, rows: Mapping[int, int]) -> int:
        """Add a variable with these entries in the existing rows, and return its number."""
        entries = [rows.get(variable, 0) for variable in self._nonbasic]
        self._lines = [
            [*line, line[0] * rows.get(basic, 0) - dot(line, entries)]
            for line, basic in zip(self._lines, self._basic, strict=True)
        ]
        self._nonbasic.append(len(self._lower))
        self._values.append(0)
        self._move(-1, low if low is not None else high or 0)
        return self._bound(low, high)

    def add_row(self, terms: Mapping[int, int], at_most: int) -> int:
        """Add the row Σ coefficient·variable <= at_most, and return its number as a variable."""
        self._lines.append(self._express(terms))
        self._levels.append(dot(self._lines[-1], self._values))
        self._basic.append(len(self._lower))
        return self._bound(None, at_most)

    def restrict(self, variable: int, sign: int, limit: int) -> bool:
        """Require sign·variable <= limit. Return False if its bounds then leave it no value."""
        low, high = self._lower[variable], self._upper[variable]
        if sign > 0:
            high = self._upper[variable] = limit if high is None else min(high, limit)
        else:
            low = self._lower[variable] = -limit if low is None else max(low, -limit)
        if variable in self._nonbasic:
            place = self._nonbasic.index(variable)
            self._move(place, sign * min(sign * self._values[place], limit))
        return low is None or high is None or low <= high

    def aim(self, objective: Mapping[int, int]) -> None:
        """Set the objective, as a coefficient for each variable."""
        self._lines[0] = self._express(objective)
        self._levels[0] = dot(self._lines[0], self._values)

    def solve(self) -> LpStatus:
        """Solve by the primal simplex: meet each violated bound in turn, and then maximise."""
        while violated := next(self._violations(), None):
            if self._push(*violated) == "optimal":
                self._violated = violated[:2]
                return "infeasible"
        self._violated = None
        return self._push(0, 1, None) or "optimal"

    def solve_again(self) -> LpStatus:
        """Solve by the dual simplex, after an optimum has been restricted or given more rows."""
        stalled = 0
        while violations := list(self._violations()):
            self._interrupt()
            if stalled > _DEGENERATE_PIVOTS_BEFORE_BLAND or len(violations) == 1:
                slot, way, bound = min(violations, key=lambda each: self._basic[each[0]])
            else:
                slot, way, bound = max(violations, key=self._steepness)
            line, costs, best = self._lines[slot], self._lines[0], 0
            for place in self._movable(line, way):
                lead = abs(costs[place] * line[best]) - abs(costs[best] * line[place])
                if not best or (lead, self._nonbasic[place]) < (0, self._nonbasic[best]):
                    best = place
            if not best:
                self._violated = slot, way
                return "infeasible"
            stalled = 0 if costs[best] else stalled + 1
            self._pivot(slot, best, bound)
        return "optimal"

    @property
    def objective(self) -> Fraction:
        return Fraction(self._levels[0], self._lines[0][0])

    def values(self) -> dict[int, tuple[int, int]]:
        """Each variable's numerator and denominator."""
        lines = zip(self._basic[1:], self._levels[1:], self._lines[1:], strict=True)
        basic = {variable: (level, line[0]) for variable, level, line in lines}
        others = zip(self._nonbasic[1:], self._values[1:], strict=True)
        return basic | {variable: (value, 1) for variable, value in others}

    def rates(self, variable: int) -> dict[int, Fraction]:
        """How a variable changes with each nonbasic one that is free to move."""
        if variable in self._nonbasic:
            return {variable: Fraction(1)}
        line = self._lines[self._basic.index(variable)]
        places = *self._movable(line, 1), *self._movable(line, -1)
        return {self._nonbasic[place]: Fraction(line[place], line[0]) for place in places}

    def edges(self, drop: Fraction) -> dict[int, Fraction]:
        """Return how far each nonbasic variable can move from the current vertex.

        It stops at a bound that is not yet tight, or when the objective has fallen by `drop`.
        """
        reach = {}
        for place, variable in enumerate(self._nonbasic):
            if not place or self._lower[variable] == self._upper[variable]:
                continue
            way = -1 if self._values[place] == self._upper[variable] else 1
            ends = [Fraction(gap, pace) for gap, pace, *_ in self._blocks(place, way) if gap]
            if cost := self._lines[0][place]:
                ends.append(drop * self._lines[0][0] / abs(cost))
            if ends:
                reach[variable] = min(ends)
        return reach

    def proof_terms(self) -> tuple[int, dict[int, int]]:
        """Return the duals, as the q and the m for which q·objective = Σ m·variable.

        The variables' bounds then prove that the objective can be no higher. If the LP is
        infeasible, q is 0, and the bounds keep the sum below 0, which is a contradiction.
        """
        slot, way = self._violated or (0, 1)
        line = self._lines[slot]
        terms = {at: way * c for at, c in zip(self._nonbasic[1:], line[1:], strict=True) if c}
        return (0, terms | {self._basic[slot]: -way * line[0]}) if slot else (line[0], terms)

    def _bound(self, low: int | None, high: int | None) -> int:
        self._lower.append(low)
        self._upper.append(high)
        return len(self._lower) - 1

    def _move(self, place: int, value: int) -> None:
        if shift := value - self._values[place]:
            self._values[place] = value
            pairs = zip(self._levels, self._lines, strict=True)
            self._levels = [level + shift * line[place] for level, line in pairs]

    def _express(self, terms: Mapping[int, int]) -> list[int]:
        """Return the line of a sum of variables, in terms of the nonbasic ones."""
        pairs = zip(self._basic, self._lines, strict=True)
        parts = [(terms[basic], line) for basic, line in pairs if terms.get(basic)]
        divisor = lcm(*(line[0] for _, line in parts))
        total = [divisor * terms.get(variable, 0) for variable in self._nonbasic]
        for factor, line in parts:
            times = factor * divisor // line[0]
            total = [a + times * b for a, b in zip(total, line, strict=True)]
        total[0] = divisor
        return total

    def _violations(self) -> Iterator[tuple[int, int, int]]:
        """Yield each line that is out of bounds, the way that it must go, and the bound."""
        for slot in range(1, len(self._lines)):
            line, variable = self._lines[slot], self._basic[slot]
            level, low, high = self._levels[slot], self._lower[variable], self._upper[variable]
            if low is not None and level < low * line[0]:
                yield slot, 1, low
            elif high is not None and level > high * line[0]:
                yield slot, -1, high

    def _steepness(self, violation: tuple[int, int, int]) -> int:
        """The steepest edge rule, to within a power of two."""
        slot, _, bound = violation
        line = self._lines[slot]
        gap = self._levels[slot] - bound * line[0]
        return (gap * gap).bit_length() - dot(line, line).bit_length()

    def _movable(self, line: list[int], way: int) -> list[int]:
        """The places of the variables that can move the line's variable this way."""
        rising, falling = (self._upper, self._lower)[::way]
        return [
            place
            for place, (c, at, x) in enumerate(zip(line, self._nonbasic, self._values, strict=True))
            if c and place and x != (rising if c > 0 else falling)[at]
        ]

    def _push(self, slot: int, way: int, goal: int | None) -> LpStatus | None:
        """Move a line's variable one way by primal pivots, breaking no bound that is met.

        Return None if it reaches `goal`, and otherwise whether it is optimal or unbounded.
        """
        stalled = 0
        while True:
            self._interrupt()
            line = self._lines[slot]
            if not (places := self._movable(line, way)):
                return "optimal"
            if stalled > _DEGENERATE_PIVOTS_BEFORE_BLAND:
                place = min(places, key=self._nonbasic.__getitem__)
            else:
                place = max((abs(line[place]), place) for place in places)[1]
            blocks = self._blocks(place, way if line[place] > 0 else -way, slot, goal)
            if not (first := next(blocks, None)):
                return "unbounded"
            for block in blocks:
                if (block[0] * first[1], block[2]) < (first[0] * block[1], first[2]):
                    first = block
            gap, _, _, leaving, bound = first
            stalled = 0 if gap else stalled + 1
            if not leaving:
                self._move(place, bound)
                continue
            self._pivot(leaving, place, bound)
            if leaving == slot:
                return None

    def _blocks(
        self, place: int, way: int, pushed: int = 0, goal: int | None = None
    ) -> Iterator[tuple[int, int, int, int, int]]:
        """Yield the bounds that would stop the variable at `place` from moving this way.

        Each is (gap, pace, rank in a tie, line, bound), and is met after a move of gap / pace. Line
        0 stands for the variable's own bound. The line `pushed` has `goal` as its bound.
        """
        if (own := (self._upper if way > 0 else self._lower)[self._nonbasic[place]]) is not None:
            yield abs(own - self._values[place]), 1, -1, 0, own
        for slot, (line, variable) in enumerate(zip(self._lines, self._basic, strict=True)):
            if not slot or not (rate := way * line[place]):
                continue
            bound = goal if slot == pushed else (self._upper if rate > 0 else self._lower)[variable]
            if bound is not None and (gap := bound * line[0] - self._levels[slot]) * rate >= 0:
                yield abs(gap), abs(rate), -2 if slot == pushed else variable, slot, bound

    def _pivot(self, slot: int, place: int, bound: int) -> None:
        """The line's variable leaves the basis, and comes to rest at the bound."""
        old = self._lines[slot]
        lead = [-c for c in old] if old[place] > 0 else old[:]
        lead[0], lead[place] = abs(old[place]), -lead[0]
        divisor, before = lead[0], self._values[place]
        self._values[place] = bound
        self._lines[slot], self._levels[slot] = lead, dot(lead, self._values)
        shift = self._levels[slot] - before * divisor
        entries = [(at, c) for at, c in enumerate(lead) if c and at]
        for other, line in enumerate(self._lines):
            if (factor := line[place]) and other != slot:
                new = line[:] if divisor == 1 else [c * divisor for c in line]
                new[place] = 0
                for at, c in entries:
                    new[at] += factor * c
                common = gcd(*new)
                self._lines[other] = new if common == 1 else [c // common for c in new]
                self._levels[other] = (self._levels[other] * divisor + factor * shift) // common
                self._interrupt()
        self._basic[slot], self._nonbasic[place] = self._nonbasic[place], self._basic[slot]
