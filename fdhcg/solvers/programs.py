"""Small mixed-integer programs with exact data: solved by CBC, or in fractions."""

import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, lcm

from fdhcg.model.errors import StoppedError
from fdhcg.model.problem import Vector
from fdhcg.solvers import rational

Point = tuple[Fraction, ...]
Terms = dict[int, Fraction]


class UnboundedError(Exception):
    """The objective has no maximum."""


def evaluate(terms: Terms, point: Point) -> Fraction:
    return sum((a * point[at] for at, a in terms.items()), Fraction(0))


def clear_denominators(numbers: Sequence[Fraction | int]) -> tuple[Vector, int]:
    factor = lcm(*(number.denominator for number in numbers))
    return tuple(n.numerator * (factor // n.denominator) for n in numbers), factor


@dataclass(frozen=True)
class Program:
    """The points within the bounds for which each row's terms add up to at most its limit."""

    lower: Point
    upper: tuple[Fraction | None, ...]
    integers: tuple[int, ...]
    rows: tuple[tuple[Terms, Fraction], ...]

    def within(self, ranges: Iterable[tuple[int, Fraction | None, Fraction | None]]) -> "Program":
        lower, upper = list(self.lower), list(self.upper)
        for at, low, high in ranges:
            if low is not None:
                lower[at] = max(lower[at], low)
            if high is not None:
                high = Fraction(floor(high)) if at in self.integers else high
                upper[at] = high if (old := upper[at]) is None else min(old, high)
        return replace(self, lower=tuple(lower), upper=tuple(upper))

    def fractional(self, point: Point) -> int | None:
        return next((at for at in self.integers if point[at].denominator != 1), None)

    def maximise_relaxed(self, objective: Terms) -> Point | None:
        """The exact optimum without integrality, or None if even that has no point."""
        free = [at for at, low in enumerate(self.lower) if self.upper[at] != low]
        rows = [(terms, limit - evaluate(terms, self.lower)) for terms, limit in self.rows]
        for at in free:
            if (high := self.upper[at]) is not None:
                rows.append(({at: Fraction(1)}, high - self.lower[at]))
        lines = [
            clear_denominators([*(terms.get(at, 0) for at in free), limit])[0]
            for terms, limit in rows or [({}, Fraction(0))]
        ]
        *columns, rhs = zip(*lines, strict=True)
        costs, _ = clear_denominators([-objective.get(at, Fraction(0)) for at in free])
        vertex = rational.minimise(dict(enumerate(costs)), columns, rhs)
        if vertex.status == "unbounded":
            raise UnboundedError
        point = list(self.lower)
        for position, value in vertex.values.items():
            if position < len(free):
                point[free[position]] += value
        return tuple(point) if vertex.status == "optimal" else None

    def maximise_exactly(
        self, objective: Terms, above: Fraction, stop: threading.Event, deadline: float | None
    ) -> Point | None:
        """Branch and bound in fractions: the best point whose objective exceeds `above`."""
        best, pending = None, [self]
        while pending:
            if stop.is_set():
                raise StoppedError
            if deadline is not None and time.monotonic() > deadline:
                raise TimeoutError
            program = pending.pop()
            point = program.maximise_relaxed(objective)
            if point is None or evaluate(objective, point) <= above:
                continue
            if (at := self.fractional(point)) is None:
                best, above = point, evaluate(objective, point)
            else:
                below = Fraction(floor(point[at]))
                pending += (
                    program.within([(at, below + 1, None)]),
                    program.within([(at, None, below)]),
                )
        return best

    def maximise_with_cbc(
        self, objective: Terms, stop: threading.Event, deadline: float | None
    ) -> Point | None:
        """CBC chooses the whole numbers, and fractions the rest, so the point is truly feasible."""
        from fdhcg.solvers.milp import choose_integers

        try:
            chosen = choose_integers(self, objective, stop, deadline)
            if chosen is None:
                return None
            point = self.within((at, x, x) for at, x in chosen.items()).maximise_relaxed(objective)
        except ArithmeticError:
            point = None
        if point is not None:
            return point
        # CBC's tolerance let through a point that is not in the set, or it gave up.
        worst = self.maximise_relaxed({at: -a for at, a in objective.items()})
        if worst is None:
            return None
        return self.maximise_exactly(objective, evaluate(objective, worst) - 1, stop, deadline)
