"""A table on its integer grid: each measure divided by the largest step that keeps it whole."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from fdhcg.model.options import Orientation
from fdhcg.model.problem import Pool, Problem, Vector
from fdhcg.model.table import Table


@dataclass(frozen=True)
class Grid:
    """`units` are scored against `reference`. In both, outputs are negated."""

    units: Sequence[Vector]
    reference: Sequence[Vector]
    steps: tuple[Fraction, ...]
    inputs: int

    @classmethod
    def of(cls, table: Table, reference: Table | None = None) -> "Grid":
        rows = table.rows + (reference.rows if reference else ())
        inputs = len(table.inputs)
        columns, steps = [], []
        for measure, cells in enumerate(zip(*rows, strict=True)):
            whole, step = _to_integers(cells)
            columns.append(whole if measure < inputs else [-number for number in whole])
            steps.append(step)
        vectors = list(zip(*columns, strict=True))
        units = vectors[: len(table.rows)]
        return cls(units, vectors[len(units) :] if reference else units, tuple(steps), inputs)

    def pool(self, units: Sequence[int]) -> Pool:
        return Pool(self.reference, units, self.inputs, len(self.steps))

    def problem(self, own: Vector, orientation: Orientation, fixed: Collection[int]) -> Problem:
        weights = tuple(
            abs(entry)
            if (row < self.inputs) == (orientation == "input") and row not in fixed
            else 0
            for row, entry in enumerate(own)
        )
        limits = tuple(0 if weight else entry for entry, weight in zip(own, weights, strict=True))
        return Problem(limits, weights)

    def ceiling(self, own: Vector, orientation: Orientation) -> Fraction:
        """A t so poor that, if no portfolio beats it, the unit has no portfolio at all."""
        if orientation == "output":
            return Fraction(1)
        # A minimal portfolio has at most one copy for each grid step of output.
        return Fraction(-sum(own[self.inputs :]) * max(self.largest[: self.inputs]) + 1)

    def in_data_units(self, vector: Sequence[int | Fraction]) -> tuple[Fraction, ...]:
        return tuple(abs(entry * step) for entry, step in zip(vector, self.steps, strict=True))

    @cached_property
    def largest(self) -> Vector:
        """The largest amount of each measure in the reference set."""
        return tuple(max(map(abs, row)) for row in zip(*self.reference, strict=True))


def _to_integers(cells: Sequence[Decimal]) -> tuple[list[int], Fraction]:
    ratios = [cell.as_integer_ratio() for cell in cells]
    common = lcm(*{bottom for _, bottom in ratios})
    whole = [top * (common // bottom) for top, bottom in ratios]
    divisor = gcd(*whole) or common
    return [number // divisor for number in whole], Fraction(divisor, common)
