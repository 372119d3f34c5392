"""The LP relaxation over all units, solved exactly: the CRS score and its prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import TYPE_CHECKING

from fdhcg.model.problem import Pool, Problem, Vector
from fdhcg.solvers import rational
from fdhcg.solvers.master import Master

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_PRICED_IN_FLOATS_FROM = 40  # units


@dataclass(frozen=True)
class RootPrices:
    """Prices at which no unit profits. `value` is the LP's t; None makes them a Farkas ray."""

    value: Fraction | None
    prices: Vector


class LinearHull:
    """The cone of a pool's units, in which fractions of units are allowed."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool

    @cached_property
    def _columns(self) -> list[Vector]:
        return [self.pool.columns[unit] for unit in self.pool.units]

    def solve(self, problem: Problem) -> RootPrices:
        master = Master(self._columns, (), problem.limits, problem.weights)
        large = len(self._columns) >= _PRICED_IN_FLOATS_FROM and self.pool.floats is not None
        solution = rational.solve_master(master, self._shortlist if large else None)
        common = gcd(*solution.prices) or 1
        prices = tuple(price // common for price in solution.prices)
        return RootPrices(Fraction(solution.value) if solution.feasible else None, prices)

    def _shortlist(self, prices: Sequence[int]) -> Sequence[int]:
        """The units whose loss is not positive beyond rounding, the most profitable first."""
        import numpy as np

        assert self.pool.floats is not None
        table = self.pool.floats[:-1]
        largest = max(prices) or 1
        scaled = np.array([price / largest for price in prices])
        # A price too small for a float still counts in the turnover, which keeps its units listed.
        turnover = (scaled + 1e-280) @ self._sizes
        margin = (scaled @ table) / turnover
        listed = (margin < 1e-9).nonzero()[0]
        order: list[int] = listed[margin[listed].argsort(kind="stable")].tolist()
        return order

    @cached_property
    def _sizes(self) -> "NDArray[np.float64]":
        assert self.pool.floats is not None
        return abs(self.pool.floats[:-1])
