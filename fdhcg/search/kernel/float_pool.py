"""A pool and a problem in floats.

A row that sums variables, or has both signs, is estimated from below, and loses its low bits if it
is too long. Its cap is rounded up, so what is refuted of the estimate is refuted of the true row.
"""

from typing import NamedTuple

import numpy as np

from fdhcg.compiled.records import Floats
from fdhcg.model.problem import FLOAT_SAFE, Factors, Pool, Problem, Vector
from fdhcg.search.grid import Rows
from fdhcg.search.grid_pool import GridPool
from fdhcg.search.kernel.workspace import MAX_ROWS

_BITS_KEPT = 200  # of a row's largest factor
_EXACT_BELOW = 2.0**53
_LARGEST = float(FLOAT_SAFE)


class FloatPool(NamedTuple):
    """A pool as the kernel takes it. `table` has a line for each row, then one of unit numbers."""

    table: Floats
    shifts: Vector  # the bits that each row has lost
    rows: Rows | None = None  # if any is a sum
    variables: Floats | None = None  # which were summed

    def caps(self, caps: Vector) -> Vector:
        """Return the caps with the same bits cut off as their rows, rounded up."""
        if not any(self.shifts):
            return caps
        return tuple([-(-cap >> shift) for cap, shift in zip(caps, self.shifts, strict=True)])

    def question(self, problem: Problem, caps: Vector) -> list[float] | None:
        """Return the numbers of `Job.question`, or None if one is too large for the kernel."""
        sides: list[float] = [*problem.limits, *problem.direction]
        if problem.denominator != 1 or any(self.shifts):
            pairs = zip(sides, self.shifts * 2, strict=True)
            try:
                sides = [side / (problem.denominator << shift) for side, shift in pairs]
            except OverflowError:
                return None
        sides += self.caps(caps)
        sides += self._cancelled(caps)
        return (
            [*sides, *self.shifts] if -FLOAT_SAFE < min(sides) <= max(sides) < FLOAT_SAFE else None
        )

    def _cancelled(self, caps: Vector) -> list[int]:
        """Bound, for each row, the terms that may cancel in it.

        A row's rounding errors grow with those terms, however small its cap is.
        """
        cancelled = [0] * len(caps)
        if rows := self.rows:
            inputs = list(zip(rows.factors[: rows.inputs], caps, strict=False))
            # The most of each input that fits: its own row says so, or else a sum that holds it.
            most = {at: abs(cap) // k for row, cap in inputs if len(row) > 1 for at, k in row if k}
            most |= {row[0][0]: abs(cap) for row, cap in inputs if len(row) == 1}
            for place, shift in enumerate(self.shifts):
                if place >= rows.outputs_end:
                    used = sum([k * most.get(at, 0) for at, k in rows.factors[place]])
                    cancelled[place] = 2 * used >> shift
                if shift:  # cutting bits errs by one for each copy, however small the cap is
                    cancelled[place] += 1 << _BITS_KEPT // 2
        return cancelled


def in_floats(pool: Pool, latest: FloatPool | None = None) -> FloatPool | None:
    """Convert a pool, or return None if it is empty or too large for the kernel.

    Questions on the same units share most of their summed rows, so any that are in `latest`, the
    pool converted before, are taken from there.
    """
    if not pool.units or (count := len(pool.columns[pool.units[0]])) > MAX_ROWS:
        return None
    if isinstance(pool, GridPool) and (
        pool.outputs_end < count or any(len(row) > 1 for row in pool.rows.factors)
    ):
        return _with_sums(pool, latest)
    return None if pool.floats is None else FloatPool(pool.floats, (0,) * count)


def _with_sums(pool: GridPool, latest: FloatPool | None) -> FloatPool | None:
    if (variables := pool.variables) is None:
        return None
    known = {}
    if latest and latest.rows and latest.variables is variables:
        known = dict(zip(latest.rows.factors, latest.table, strict=False))
    elif not max(variables.max(), -variables.min()) < _LARGEST:
        return None
    rows = pool.rows
    table, sums = pool.lines()
    shifts = [0] * len(rows.factors)
    for place, row in sums.items():
        shifts[place] = max([0, *(k.bit_length() - _BITS_KEPT for _, k in row)])
        if row in known:
            table[place] = known[row]
            continue
        table[place] = _from_below(variables, row, shifts[place])
        if place < rows.inputs:
            np.maximum(table[place], 0.0, out=table[place])
        if not np.abs(table[place]).max() < _LARGEST:
            return None
    return FloatPool(table, tuple(shifts), rows, variables)


def _from_below(variables: Floats, row: Factors, shift: int) -> Floats:
    """Whole numbers that are at most the row's entries over 2**shift, and equal where short."""
    terms = variables[[at for at, _ in row]]
    terms *= np.array([k / (1 << shift) for _, k in row])[:, None]
    estimate, turnover = terms.sum(axis=0), np.abs(terms, out=terms).sum(axis=0)
    # Each term is rounded three times, and once more with each addition. Underflow costs under 1.
    lower = np.floor(estimate - turnover * ((len(row) + 4) / _EXACT_BELOW))
    entries: Floats = lower - 1.0 if shift else np.where(turnover < _EXACT_BELOW, estimate, lower)
    return entries
