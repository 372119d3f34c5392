"""Artificial columns that steady the root's duals. They are gone before anything is concluded.

Each kind is a generator of ever weaker lists of columns: the next list is taken whenever pricing
finds nothing new while the master still leans on an artificial column.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations

from fdhcg.model.problem import Vector, dot
from fdhcg.search.production_sets.subproblem import Entries, RowAmounts, Space, Subproblem

Stages = Iterator[list[RowAmounts]]


def box(subproblem: Subproblem, latest_duals: Callable[[], Vector]) -> Stages:
    """Boxstep: hold each dual near the latest ones, then move the box there and widen it."""
    direction = subproblem.steering
    rows = range(len(direction))
    for width in (Fraction(1, 4), Fraction(1, 2), Fraction(1), Fraction(2)):
        duals = latest_duals()
        if not (scale := dot(duals, direction)):
            return
        columns = []
        for row in rows:
            size = direction[row] or abs(subproblem.limits[row]) or 1
            centre = Fraction(round(64 * size * Fraction(duals[row], scale)), 64)
            reach = width * (centre + Fraction(1, len(rows)))
            for sense, edge in ((1, centre - reach), (-1, centre + reach)):
                if edge > 0:
                    columns.append(
                        tuple(sense * (size * (r == row) - edge * direction[r]) for r in rows)
                    )
        yield columns


def warm_start(relaxed: Sequence[Entries], space: Space) -> Stages:
    """The columns of the relaxed pricing problem, at a rising cost in inputs."""
    for markup in (Fraction(51, 50), Fraction(11, 10), Fraction(3, 2)):
        factors = [markup if row < space.pool.inputs else 1 for row in range(len(space.steps))]
        yield [
            tuple(Fraction(x, denominator) * f for x, f in zip(whole, factors, strict=True))
            for whole, denominator in relaxed
        ]


def exchanges(space: Space) -> Stages:
    """Exchange vectors: columns that give up one piece of an output for one of another.

    A swap is offered if it makes no constraint of some set tighter.
    """
    outputs = range(space.pool.inputs, len(space.steps))
    yield [
        tuple(
            space.factors[row] * ((row == more) - (row == less)) for row in range(len(space.steps))
        )
        for less, more in permutations(outputs, 2)
        if any(
            all(terms.get(more, 0) <= terms.get(less, 0) for terms, _ in each.program.rows)
            for each in space.sets
        )
    ]


class Stabiliser:
    """Holds the artificial `columns` of all the kinds in use, at their current stage."""

    def __init__(self, kinds: list[Stages]) -> None:
        self._kinds = kinds
        self.columns: list[RowAmounts] = []
        self.weaken()

    def weaken(self) -> None:
        """Move every kind on to its next stage. After its last, a kind has no columns."""
        self.columns = [column for stages in self._kinds for column in next(stages, [])]
