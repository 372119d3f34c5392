"""Chvátal-Gomory cuts, each kept as a function so that any unit can be given its coefficient.

The function F is a non-negative sum of the rows and earlier cuts, rounded. It also gives the new
right-hand side when a better portfolio tightens the caps. With integer caps in place of θ the
program is all-integer, so several inputs need no mixed-integer cuts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, isqrt

from fdhcg.lp import revised_simplex
from fdhcg.lp.interruption import Interrupt, uninterrupted
from fdhcg.model.problem import Vector, dot

_LEAST_VIOLATION = Fraction(1, 100)


@dataclass(frozen=True)
class Cut:
    """F(a) = floor(factors·a / divisor), over the rows and the cuts that came before it.

    With no factor negative, Σ a·λ <= b implies Σ F(a)·λ <= F(b) for whole λ >= 0.
    Outputs are negated, so on them this is the paper's rounding up.
    """

    row_factors: Vector
    divisor: int

    def __call__(self, column: Sequence[int]) -> int:
        return dot(self.row_factors, column) // self.divisor


def extend(column: Vector, cuts: Iterable[Cut]) -> Vector:
    """Return a column, or a right-hand side, with one more entry for each cut."""
    for cut in cuts:
        column = (*column, cut(column))
    return column


def rounding_cuts(
    columns: Sequence[Vector],
    rhs: Vector,
    copies: Sequence[float | Fraction],
    interrupt: Interrupt = uninterrupted,
) -> list[Cut]:
    """Return cuts that the LP's `copies` break, the deepest first.

    Each is a single row, divided by the entry of a unit that the LP uses.
    """
    point = [(column, Fraction(x)) for column, x in zip(columns, copies, strict=True) if x > 1e-9]
    cuts = (
        Cut(tuple(int(row == other) for other in range(len(rhs))), divisor)
        for row in range(len(rhs))
        for divisor in sorted({abs(column[row]) for column, _ in point} - {0, 1})
    )
    return _deepest(cuts, point, rhs, interrupt)


def gomory_cuts(
    columns: Sequence[Vector], rhs: Vector, direction: Vector, interrupt: Interrupt = uninterrupted
) -> tuple[list[Cut], dict[int, Fraction]]:
    """Gomory's cuts at an exact vertex of the capped rows, and that vertex.

    With t replaced by whole-number caps the program is all-integer, whatever the number of inputs.
    The vertex minimises the sum of the scaled rows, each counting about equally.
    """
    shares = [8 * max(direction) // component if component else 0 for component in direction]
    costs = {at: dot(shares, column) for at, column in enumerate(columns)}
    vertex = revised_simplex.minimise(costs, columns, rhs, interrupt=interrupt)
    if vertex.status != "optimal":
        return [], {}
    point = [(columns[at], value) for at, value in vertex.values.items()]
    cuts = (_gomory_cut(line, vertex.divisor) for line in vertex.inverse)
    return _deepest(cuts, point, rhs, interrupt), vertex.values


def _gomory_cut(line: Sequence[int], divisor: int) -> Cut:
    fractions = [entry % divisor for entry in line]
    common = gcd(divisor, *fractions)
    return Cut(tuple(entry // common for entry in fractions), divisor // common)


def _deepest(
    cuts: Iterable[Cut], point: Sequence[tuple[Vector, Fraction]], rhs: Vector, interrupt: Interrupt
) -> list[Cut]:
    """Keep the distinct cuts that the point clearly breaks, the most distant from it first."""
    by_row: dict[Vector, tuple[Fraction, Cut]] = {}
    for cut in cuts:
        interrupt()
        row = tuple(cut(column) for column, _ in point)
        violation = sum(a * x for a, (_, x) in zip(row, point, strict=True)) - Fraction(cut(rhs))
        if violation >= _LEAST_VIOLATION:
            by_row.setdefault(row, (violation / (isqrt(dot(row, row)) + 1), cut))
    return [cut for _, cut in sorted(by_row.values(), key=lambda pair: -pair[0])]
