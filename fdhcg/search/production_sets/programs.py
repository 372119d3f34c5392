"""Mixed-integer programs with exact data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, gcd, lcm

from fdhcg.model.problem import Vector

MilpPoint = tuple[Fraction, ...]
Terms = dict[int, Fraction]
LinearForm = dict[int, int]  # terms with whole coefficients
Constraint = tuple[LinearForm, Fraction]


def evaluate(terms: Mapping[int, Fraction | int], point: MilpPoint) -> Fraction:
    return sum((a * point[at] for at, a in terms.items()), Fraction(0))


def clear_denominators(numbers: Iterable[Fraction | int]) -> tuple[Vector, int]:
    """Return the numbers as numerators over their least common denominator, and that too."""
    ratios = [number.as_integer_ratio() for number in numbers]
    factor = lcm(*(bottom for _, bottom in ratios))
    return tuple(top * (factor // bottom) for top, bottom in ratios), factor


def whole_row(terms: Terms, limit: Fraction) -> Constraint:
    """The same inequality, with whole coefficients that have no common factor."""
    whole, factor = clear_denominators(terms.values())
    common = gcd(*whole) or 1
    return {at: a // common for at, a in zip(terms, whole, strict=True)}, limit * factor / common


@dataclass(frozen=True)
class Milp:
    """The points within the bounds for which each row's terms add up to at most its limit.

    `integers` have whole bounds, and are listed in the order in which to branch on them. Those
    in `narrow` are known to take few values.
    """

    lower: MilpPoint
    upper: tuple[Fraction | None, ...]
    integers: tuple[int, ...]
    rows: tuple[Constraint, ...]
    narrow: frozenset[int] = frozenset()

    def capped(self, caps: Terms) -> "Milp":
        """Return the program with these further upper bounds, by variable."""
        upper = list(self.upper)
        for at, cap in caps.items():
            high = Fraction(floor(cap)) if at in self.integers else cap
            upper[at] = high if (old := upper[at]) is None else min(old, high)
        return replace(self, upper=tuple(upper))

    def is_whole(self, point: MilpPoint) -> bool:
        return all(point[at].denominator == 1 for at in self.integers)
