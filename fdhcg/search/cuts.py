"""Chvátal-Gomory cuts, each kept as a function so that any unit can be given its coefficient."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, isqrt

from fdhcg.model.problem import Vector, dot
from fdhcg.solvers import rational

_LEAST_VIOLATION = Fraction(1, 100)


@dataclass(frozen=True)
class Cut:
    """F(a) = floor(multipliers·a / divisor), over the rows and the cuts that came before it.

    With no multiplier negative, Σ a·λ <= b implies Σ F(a)·λ <= F(b) for whole λ >= 0.
    Outputs are negated, so on them this is the paper's rounding up.
    """

    multipliers: Vector
    divisor: int

    def __call__(self, column: Sequence[int]) -> int:
        return dot(self.multipliers, column) // self.divisor


def extend(column: Vector, cuts: Iterable[Cut]) -> Vector:
    for cut in cuts:
        column = (*column, cut(column))
    return column


def separate(
    columns: Sequence[Vector],
    rhs: Vector,
    copies: Sequence[float | Fraction],
    costs: Sequence[int] | None,
    most: int,
) -> list[Cut]:
    """Return up to `most` cuts that the fractional solution violates, the deepest first.

    Rounding a single row gives small, strong cuts. If none bites and the LP's `costs` are given,
    Gomory's cuts from the exact optimal basis follow.
    """
    point = [(column, Fraction(x)) for column, x in zip(columns, copies, strict=True) if x > 1e-9]
    cuts = _deepest(_rounding_cuts([column for column, _ in point], len(rhs)), point, rhs, most)
    if cuts or costs is None:
        return cuts
    vertex = rational.minimise(dict(enumerate(costs)), columns, rhs)
    exact = [(columns[at], value) for at, value in vertex.values.items()]
    lines = [*vertex.inverse, vertex.prices] if vertex.status == "optimal" else []
    return _deepest((_gomory_cut(line, vertex.divisor) for line in lines), exact, rhs, most)


def _rounding_cuts(support: Sequence[Vector], rows: int) -> Iterator[Cut]:
    for row in range(rows):
        alone = tuple(int(row == other) for other in range(rows))
        for divisor in sorted({abs(column[row]) for column in support} - {0, 1}):
            yield Cut(alone, divisor)


def _gomory_cut(line: Sequence[int], divisor: int) -> Cut:
    fractions = [entry % divisor for entry in line]
    common = gcd(divisor, *fractions)
    return Cut(tuple(entry // common for entry in fractions), divisor // common)


def _deepest(
    cuts: Iterable[Cut], point: Sequence[tuple[Vector, Fraction]], rhs: Vector, most: int
) -> list[Cut]:
    by_row: dict[Vector, tuple[Fraction, Cut]] = {}
    for cut in cuts:
        row = tuple(cut(column) for column, _ in point)
        violation = sum(a * x for a, (_, x) in zip(row, point, strict=True)) - Fraction(cut(rhs))
        if violation >= _LEAST_VIOLATION:
            by_row.setdefault(row, (violation / (isqrt(dot(row, row)) + 1), cut))
    return [cut for _, cut in sorted(by_row.values(), key=lambda pair: -pair[0])[:most]]
