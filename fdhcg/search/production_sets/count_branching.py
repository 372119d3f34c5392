"""Branching for generated units: on how many copies come from a box of a production set.

The boxes of a node partition each set into cells, and each cell is priced on its own with the
duals of the counts that contain it. So a branch holds inside the pricing problem (Vanderbeck).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from fdhcg.search.production_sets.groups import Box, Generated, MasterColumn
from fdhcg.search.production_sets.programs import MilpPoint

# Variables that vary this much more than the narrowest mostly follow it, so they are split later.
_WIDEST = 30


@dataclass(frozen=True)
class Branch:
    """A branch on the copies of an observed unit or of a box. `cells` are its children's."""

    group: int | Box
    below: int  # the children take at most this many copies, or at least one more
    cells: tuple[Box, ...]


def choose_branch(
    copies: Mapping[MasterColumn, Fraction], cells: tuple[Box, ...], integers: list[tuple[int, ...]]
) -> Branch | None:
    """Find a group of which the LP has fractional copies, halving cells until there is one.

    Whole sets are tried first, then observed units, and then cells. `integers` lists each set's
    integer variables. Return None if every observed unit and every pattern of those variables has
    whole copies.
    """

    def parts(box: Box) -> dict[MilpPoint, Fraction]:
        return {c.point: x for c, x in copies.items() if isinstance(c, Generated) and box.holds(c)}

    def count(box: Box) -> Fraction:
        return sum((x for column, x in copies.items() if box.holds(column)), Fraction(0))

    def variation(box: Box) -> dict[int, Fraction]:
        points = list(parts(box))
        values = {at: {point[at] for point in points} for at in integers[box.production_set]}
        return {at: max(each) - min(each) for at, each in values.items() if len(each) > 1}

    def candidates() -> Iterator[tuple[int | Box, Fraction, tuple[Box, ...]]]:
        for number in range(len(integers)):
            yield Box(number), count(Box(number)), cells
        yield from ((unit, x, cells) for unit, x in copies.items() if isinstance(unit, int))
        yield from ((cell, count(cell), cells) for cell in cells)
        finer, pending = cells, {cell: variation(cell) for cell in cells}
        while widths := [width for varied in pending.values() for width in varied.values()]:
            widest = _WIDEST * min(widths)
            cell = next(
                c for c in reversed(pending) if any(w <= widest for w in pending[c].values())
            )
            narrow = [at for at, width in pending.pop(cell).items() if width <= widest]
            halves = cell.halves(*_best_split(parts(cell), narrow))
            finer = (*(other for other in finer if other != cell), *halves)
            yield halves[1], count(halves[1]), finer
            pending |= {half: variation(half) for half in halves}

    for group, total, partition in candidates():
        if total.denominator != 1:
            return Branch(group, floor(total), partition)
    return None


def _best_split(parts: dict[MilpPoint, Fraction], variables: list[int]) -> tuple[int, int]:
    """Return the variable and the threshold at which to halve a cell.

    It is the variable with most spread whose halves are most fractional, split at its mean. For a
    single copy this is ordinary branching on the variable. A split at one of the points would shave
    off one value at a time.
    """
    ratings = {}
    for at in variables:
        values = [point[at] for point in parts]
        mean = sum(point[at] * x for point, x in parts.items()) / Fraction(sum(parts.values()))
        threshold = floor(mean) + 1
        above = Fraction(sum(x for point, x in parts.items() if point[at] >= threshold)) % 1
        spread = (max(values) - min(values)) / max(map(abs, values))
        ratings[at, threshold] = min(above, 1 - above) * spread
    return max(ratings, key=ratings.__getitem__)
