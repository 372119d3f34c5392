"""Whole-number disjunctions in which a node's region is thin, and a portfolio near its middle.

This is LLL reduction and Babai's nearest-plane rounding, in floats. They only make proposals: any
whole-number disjunction gives a valid split, and a portfolio is checked in integers.
"""

from collections.abc import Sequence
from math import hypot

from fdhcg.certificates.tree import MOST_FRAME_UNITS
from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import Portfolio, dot
from fdhcg.search.reference.column_generation import Relaxation
from fdhcg.search.reference.history import Disjunction
from fdhcg.search.reference.region import Region

_CORE = 12  # columns that are reduced; the others are only shortened by them
_LOVASZ = 0.9
_MOST_SWAPS = 5000
_LARGEST_COEFFICIENT = 1 << 40


class ReducedBasis:
    """An LLL-reduced basis for a node's region, given the node's LP solution.

    The columns are scaled so that a length says how much of the region one copy crosses.
    `_triangle` is the R of their QR factorisation, with the region's middle as a last column.
    `_basis` is the core's reduced basis, and `_inverse` holds the disjunctions.
    """

    def __init__(self, region: Region, lp: Relaxation, interrupt: Interrupt) -> None:
        """Raises ArithmeticError or ValueError if floats give out."""
        # A flat region has no surplus. It is given a thickness well below one step of a row.
        surplus = max(lp.surplus, min(filter(None, lp.duals), default=0) // 16, 1)
        reach = {
            unit: surplus / reduced_cost
            if (reduced_cost := abs(lp.reduced_costs[unit])) * upper_bound > surplus
            else upper_bound
            for unit, upper_bound in region.upper_bounds.items()
        }
        self.units = sorted(reach, key=reach.__getitem__, reverse=True)[:MOST_FRAME_UNITS]
        core = self._core = min(len(self.units), _CORE)
        self._basis = [[int(i == j) for j in range(core)] for i in range(core)]
        self._inverse = [list(line) for line in self._basis]
        self._triangle = [[0.0] * (len(self.units) + 1) for _ in range(core)]
        share = 1 / (core + 2)  # of the surplus, for each row and column at the middle
        for at, (unit, line) in enumerate(zip(self.units, self._triangle, strict=False)):
            line[at] = 1 / (reach[unit] + 0.5)
            line[-1] = line[at] * max(float(lp.copies.get(unit, 0)), reach[unit] * share)
        for row, (dual, left) in enumerate(zip(lp.duals, region.rhs, strict=True)):
            entries = [region.columns[unit][row] for unit in self.units]
            terms = [
                entry * round(lp.copies.get(unit, 0))
                for entry, unit in zip(entries, self.units, strict=True)
            ]
            # A row of both signs may have a cap near 0, however widely it ranges.
            size = max(abs(left), *map(abs, terms)) or max(1, *map(abs, entries))
            if dual * size > surplus:
                line = [dual * entry / surplus for entry in (*entries, left)]
                line[-1] -= share
            else:
                line = [entry / size for entry in entries]
                pairs = zip(line, self.units, strict=True)
                line.append(sum(a * float(lp.copies.get(unit, 0)) for a, unit in pairs))
            for at, upper in enumerate(self._triangle):
                _rotate(upper, line, at)
        self._reduce(interrupt)
        self._nearest = [self._round(column) for column in range(core, len(self.units) + 1)]

    @property
    def disjunctions(self) -> list[Disjunction]:
        """The disjunctions to split on, the thinnest last."""
        lines = (
            (*line, *(multiples[at] for multiples in self._nearest[:-1]))
            for at, line in enumerate(self._inverse)
        )
        return [
            Disjunction({unit: a for unit, a in zip(self.units, line, strict=True) if a})
            for line in lines
            if max(map(abs, line)) < _LARGEST_COEFFICIENT
        ]

    @property
    def middle(self) -> Portfolio:
        """The whole copies near the region's middle, without any that would be negative."""
        copies = (dot(self._nearest[-1], entries) for entries in zip(*self._basis, strict=True))
        return {unit: count for unit, count in zip(self.units, copies, strict=False) if count > 0}

    def _reduce(self, interrupt: Interrupt) -> None:
        triangle, column, swaps = self._triangle, 1, 0
        while column < self._core and swaps < _MOST_SWAPS:
            interrupt()
            for by in reversed(range(column)):
                if times := self._shorten(column, by):
                    _add(self._basis[column], -times, self._basis[by])
                    _add(self._inverse[by], times, self._inverse[column])
            left = column - 1
            length = triangle[left][column] ** 2 + triangle[column][column] ** 2
            if length >= _LOVASZ * triangle[left][left] ** 2:
                column += 1
                continue
            for line in triangle:
                line[left], line[column] = line[column], line[left]
            for lines in (self._basis, self._inverse):
                lines[left], lines[column] = lines[column], lines[left]
            _rotate(triangle[left], triangle[column], left)
            column, swaps = max(left, 1), swaps + 1

    def _shorten(self, column: int, by: int) -> int:
        times = round(self._triangle[by][column] / self._triangle[by][by])
        for line in self._triangle[: by + 1] if times else ():
            line[column] -= times * line[by]
        return times

    def _round(self, column: int) -> list[int]:
        """The multiples of the basis that come nearest to a column, plane by plane."""
        return [self._shorten(column, by) for by in reversed(range(self._core))][::-1]


def _rotate(upper: list[float], lower: list[float], at: int) -> None:
    """Apply the Givens rotation of two lines that gives `lower` a 0 at a place."""
    length = hypot(upper[at], lower[at])
    cosine, sine = upper[at] / length, lower[at] / length
    pairs = list(zip(upper, lower, strict=True))
    upper[:] = [cosine * a + sine * b for a, b in pairs]
    lower[:] = [cosine * b - sine * a for a, b in pairs]
    lower[at] = 0.0


def _add(line: list[int], times: int, other: Sequence[int]) -> None:
    line[:] = [a + times * b for a, b in zip(line, other, strict=True)]
