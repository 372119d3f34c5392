"""A dual simplex in floats for min t with table·λ <= limits + t·direction and 0 <= λ <= upper.

The upper bounds stay out of the basis, and one pivot may move hundreds of columns from one bound
to the other. So an LP in which thousands of bounds bind takes a few dozen pivots. Its results are
only guesses: the caller proves a bound from the duals, and checks any portfolio.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from fdhcg.lp.interruption import Interrupt

_TOLERANCE = 1e-9  # in rows whose sides, and columns whose entries, are about 1
_TIE_BREAK = 1e-14  # of the columns that cost nothing, the one with the largest pivot comes first
_PIVOTS_PER_ROW = 50  # more means that it cycles


class FloatSolution(NamedTuple):
    """The duals bound t by about `value`. If that is infinite, they are a Farkas ray."""

    value: float
    duals: Any
    copies: Any


def solve_bounded(
    table: Any, limits: Any, direction: Any, upper: Any, interrupt: Interrupt
) -> FloatSolution:
    """Solve the LP of these arrays. Some row must have a direction, and all bounds be finite.

    If it runs out of time or of digits, it returns the best duals so far. Their copies may then
    break some rows.
    """
    with np.errstate(all="ignore"):
        simplex = _DualSimplex(table, limits, direction, upper)
        best = simplex.solution()
        with suppress(TimeoutError, np.linalg.LinAlgError):
            for _ in range(_PIVOTS_PER_ROW * len(limits)):
                interrupt()
                if not simplex.pivot():
                    break
                solution = simplex.solution()
                if solution.value >= best.value - _TOLERANCE * abs(best.value):
                    best = solution
        return best if simplex.ray is None else best._replace(value=np.inf, duals=simplex.ray)


class _DualSimplex:
    """The columns are the units, then a slack for each row, then t, which is always in slot 0."""

    def __init__(self, table: Any, limits: Any, direction: Any, upper: Any) -> None:
        rows, self._units = table.shape
        sides = np.maximum(abs(limits), abs(table).max(axis=1))
        self._row_sizes = np.where(sides > 0, sides, 1.0)
        columns = np.column_stack([table, np.diag(self._row_sizes), -direction])
        columns /= self._row_sizes[:, None]
        self._column_sizes = np.maximum(abs(columns).max(axis=0), np.finfo(float).tiny)
        self._columns, self._limits = columns / self._column_sizes, limits / self._row_sizes
        self._upper = np.append(upper, [np.inf] * (rows + 1)) * self._column_sizes
        self.ray: Any = None
        # Any basis is dual feasible once each profitable column is at its upper bound.
        first = direction.nonzero()[0][0]
        slacks = [self._units + row for row in range(rows) if row != first]
        self._basis = np.array([self._units + rows, *slacks])
        self._at_upper = self._columns[first] < 0
        self._at_upper[self._units :] = False
        self._solve_basis()

    def solution(self) -> FloatSolution:
        units, duals = self._units, np.maximum(-self._inverse[0], 0)
        copies = (np.clip(self._levels, 0, self._upper) / self._column_sizes)[:units]
        value = self._levels[-1] / self._column_sizes[-1]
        return FloatSolution(value, duals / self._row_sizes, copies)

    def pivot(self) -> bool:
        """Return False if the basis is optimal, or if `ray` shows that nothing is feasible."""
        values = self._levels[self._basis]
        excess = np.maximum(-values, values - self._upper[self._basis])
        excess[0] = 0
        if not excess.max() > _TOLERANCE:
            return False
        slot = (excess * (excess > _TOLERANCE) / np.linalg.norm(self._inverse, axis=1)).argmax()
        line = self._inverse[slot] * (1 if values[slot] < 0 else -1)
        # How fast each column, on leaving its bound, brings the slot's value back within its own.
        rates = _combine(line, self._columns) * np.where(self._at_upper, 1, -1)
        rates[self._basis] = 0
        candidates = (rates > _TOLERANCE * abs(line).max()).nonzero()[0]
        ratios = (abs(self._reduced_costs[candidates]) + _TIE_BREAK) / rates[candidates]
        candidates = candidates[ratios.argsort()]
        # The cheapest columns go to their other bound for as long as that is not enough.
        mended = np.cumsum(rates[candidates] * self._upper[candidates])
        flips = np.searchsorted(mended, excess[slot] - _TOLERANCE)
        if flips == len(candidates):
            self.ray = np.maximum(line, 0) * (self._columns[:, -1] == 0) / self._row_sizes
            return False
        self._at_upper[candidates[:flips]] ^= True
        self._at_upper[self._basis[slot]] = values[slot] > 0
        self._basis[slot] = candidates[flips]
        self._at_upper[candidates[flips]] = False
        self._solve_basis()
        return True

    def _solve_basis(self) -> None:
        """Work out the inverse, and each column's reduced cost and level, afresh."""
        self._inverse = np.linalg.inv(self._columns[:, self._basis])
        self._reduced_costs = _combine(-self._inverse[0], self._columns)
        self._levels = np.where(self._at_upper, self._upper, 0)
        used = _combine(self._levels, self._columns.T)
        self._levels[self._basis] = self._inverse @ (self._limits - used)


def _combine(factors: Any, lines: Any) -> Any:
    """As `factors @ lines`, but without the threads of a BLAS, which stall when cores are busy."""
    return np.einsum("i,ij->j", factors, lines)
