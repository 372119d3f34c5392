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
Factors = tuple[tuple[int, int], ...]  # a row as a sum: (variable, factor)
Portfolio = dict[int, int]  # unit -> copies

# Past this, products of two entries could overflow a float.
FLOAT_SAFE = 1 << 450


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return int(sum(map(mul, left, right)))


@dataclass(frozen=True)
class Pool:
    """The units that a search may use, largest first. `columns` also holds those it may not."""

    columns: Sequence[Vector] | Mapping[int, Vector]
    units: Sequence[int]
    inputs: int
    outputs_end: int
    most_copies: int | None = None  # of any one unit

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        """One row per row of A and a last row of unit numbers; None if floats cannot hold it."""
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
        if len(portfolio) == 1:  # as most are that are tried before a search
            ((unit, count),) = portfolio.items()
            return tuple([count * entry for entry in self.columns[unit]])
        columns, copies = [self.columns[unit] for unit in portfolio], portfolio.values()
        return tuple(
            [sum(map(mul, copies, row)) for row in zip(*columns, strict=True)] or [0] * rows
        )


class Problem(NamedTuple):
    limits: Vector
    direction: Vector
    denominator: int = 1

    @property
    def steering(self) -> Vector:
        """The direction to the size of the rows, roughly: enough to steer an LP."""
        return tuple(-(-component // self.denominator) for component in self.direction)

    def caps(self, value: Fraction) -> Vector:
        """What a portfolio may use of each row if its t is strictly below `value`."""
        top, bottom = value.numerator, value.denominator
        divisor, rows = bottom * self.denominator, zip(self.limits, self.direction, strict=True)
        return tuple([(limit * bottom + top * d - bool(d)) // divisor for limit, d in rows])

    def value(self, usage: Sequence[int | Fraction]) -> Fraction | None:
        """The t that this usage achieves: None if it breaks a fixed row, 0 if none is scaled."""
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
        """The `value` of a portfolio of the pool's units."""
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
