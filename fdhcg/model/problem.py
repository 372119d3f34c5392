"""One unit's problem, in the single integer form that every search works on.

    min t   subject to   A·λ <= (limits + t·direction) / denominator,   λ whole and not negative

A's rows are the inputs, then the outputs negated, then any further rows of either sign.
In input orientation t is θ; in output orientation t is -φ.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Vector = tuple[int, ...]
Factors = tuple[tuple[int, int], ...]  # A row is a sum of these (variable, factor) terms.
Portfolio = dict[int, int]  # It maps each unit to its copies.

# Past this, products of two entries could overflow a float.
FLOAT_SAFE = 1 << 450


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return int(sum(map(mul, left, right)))


@dataclass(frozen=True, eq=False, repr=False)
class Pool:
    """The units that a search may use, and their columns of A.

    `units` lists them, largest first for a search of whole copies. `columns` is indexed by unit,
    and may hold other units too. The first `inputs` rows are never negative, and those from there
    to `outputs_end` never positive. `most_copies` limits the copies of any one unit.
    """

    columns: Sequence[Vector] | Mapping[int, Vector]
    units: Sequence[int]
    inputs: int
    outputs_end: int
    most_copies: int | None = None

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        """A in floats, with a last row of unit numbers. It is None if empty or too large."""
        import numpy as np

        try:
            table = np.array([(*self.columns[unit], unit) for unit in self.units], np.float64)
        except OverflowError:
            return None
        if table.size == 0 or np.abs(table).max() >= float(FLOAT_SAFE):
            return None
        return np.ascontiguousarray(table.T)

    def prepare_floats(self, interrupt: Callable[[], None]) -> None:
        """Work out `floats` now. A pool for which that takes long calls `interrupt` as it goes."""
        _ = self.floats

    def usage(self, portfolio: Portfolio, rows: int) -> Vector:
        """Return A·λ for a portfolio. `rows` is the number of rows, which an empty one needs."""
        if len(portfolio) == 1:  # Most that are tried before a search have one unit.
            ((unit, count),) = portfolio.items()
            return tuple([count * entry for entry in self.columns[unit]])
        columns, copies = [self.columns[unit] for unit in portfolio], portfolio.values()
        return tuple(
            [sum(map(mul, copies, row)) for row in zip(*columns, strict=True)] or [0] * rows
        )


class Problem(NamedTuple):
    """The right-hand side of the form above. A row is scaled if its direction is not 0."""

    limits: Vector
    direction: Vector
    denominator: int = 1

    @property
    def steering(self) -> Vector:
        """The direction over the denominator, rounded up, which is close enough to guide an LP."""
        return tuple(-(-component // self.denominator) for component in self.direction)

    def caps(self, value: Fraction) -> Vector:
        """Return the most that a whole portfolio may use of each row if its t is below `value`."""
        top, bottom = value.numerator, value.denominator
        divisor, rows = bottom * self.denominator, zip(self.limits, self.direction, strict=True)
        return tuple([(limit * bottom + top * d - bool(d)) // divisor for limit, d in rows])

    def value(self, usage: Sequence[int | Fraction]) -> Fraction | None:
        """Return the t that a usage achieves, or None if it breaks an unscaled row.

        If no row is scaled, every feasible usage achieves 0.
        """
        top: int | Fraction = 0
        bottom = 0
        for used, limit, component in zip(usage, self.limits, self.direction, strict=True):
            excess = used * self.denominator - limit
            if not component:
                if excess > 0:
                    return None
            elif not bottom or excess * bottom > top * component:
                top, bottom = excess, component
        return Fraction(top, bottom or 1)

    def achieved(self, pool: Pool, portfolio: Portfolio) -> Fraction | None:
        """Return the t of a portfolio, or None if it is infeasible or has too many copies."""
        if pool.most_copies and max(portfolio.values(), default=0) > pool.most_copies:
            return None
        return self.value(pool.usage(portfolio, len(self.limits)))

    def bound(self, duals: Vector) -> Fraction:
        """The lower bound on t that duals prove, if no unit profits at them."""
        return Fraction(-dot(duals, self.limits), dot(duals, self.direction))

    def round_up(self, bound: Fraction) -> Fraction:
        """The least t at or above `bound` that a whole-number usage can achieve."""
        rows = zip(self.caps(bound), self.limits, self.direction, strict=True)
        return min(
            Fraction((cap + 1) * self.denominator - limit, component)
            for cap, limit, component in rows
            if component
        )
