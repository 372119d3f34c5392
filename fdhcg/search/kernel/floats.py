"""A pool and a problem in floats. A further row that is too long loses its low bits.

Its entries are rounded down and its cap up, so what is refuted of it is refuted of the true row.
"""

from typing import NamedTuple

from fdhcg.compiled.records import Floats
from fdhcg.model.problem import FLOAT_SAFE, Pool, Problem, Vector
from fdhcg.search.kernel.workspace import MAX_ROWS

_BITS_KEPT = 200


class FloatPool(NamedTuple):
    table: Floats
    shifts: Vector  # the bits that each row has lost

    def caps(self, caps: Vector) -> Vector:
        if not any(self.shifts):
            return caps
        return tuple(-(-cap >> shift) for cap, shift in zip(caps, self.shifts, strict=True))

    def question(self, problem: Problem, caps: Vector) -> list[float] | None:
        """As the kernel's job holds it. None if it is too large."""
        sides: list[float] = [*problem.limits, *problem.direction]
        if problem.denominator != 1 or any(self.shifts):
            pairs = zip(sides, self.shifts * 2, strict=True)
            try:
                sides = [side / (problem.denominator << shift) for side, shift in pairs]
            except OverflowError:
                return None
        sides += self.caps(caps)
        return (
            [*sides, *self.shifts] if -FLOAT_SAFE < min(sides) <= max(sides) < FLOAT_SAFE else None
        )


def in_floats(pool: Pool) -> FloatPool | None:
    if not pool.units or (rows := len(pool.columns[pool.units[0]])) > MAX_ROWS:
        return None
    if pool.floats is not None:
        return FloatPool(pool.floats, (0,) * rows)
    shifts = [0] * rows
    for row in range(pool.outputs_end, rows):
        bits = max(abs(pool.columns[unit][row]) for unit in pool.units).bit_length()
        shifts[row] = max(bits - _BITS_KEPT, 0)
    columns = {unit: tuple(map(int.__rshift__, pool.columns[unit], shifts)) for unit in pool.units}
    table = Pool(columns, pool.units, pool.inputs, pool.outputs_end).floats
    return None if table is None else FloatPool(table, tuple(shifts))
