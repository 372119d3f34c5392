"""A node of the tree over generated units, and the rows of its master.

Rows are measured in each variable's step, in which observed units are whole. Generated units need
not be.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil

from fdhcg.model.problem import Pool, Vector
from fdhcg.search.production_sets.groups import Box, Count, Generated, MasterColumn
from fdhcg.search.production_sets.programs import Terms, clear_denominators
from fdhcg.search.production_sets.sets import PreparedSet

RowAmounts = tuple[Fraction, ...]
Entries = tuple[Vector, int]  # amounts as numerators, and their common denominator

# A leaf must close strictly, so its units may gain a little less than would use up its margin.
_MOST_OF = Fraction(1023, 1024)


@dataclass(frozen=True)
class Space:
    """What does not change during a search: the observed units and the production sets."""

    pool: Pool
    sets: Sequence[PreparedSet]
    steps: tuple[Fraction, ...]
    _entries: dict[Generated, Entries] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def factors(self) -> RowAmounts:
        """For each row, the factor that turns an amount in the data's units into its entry."""
        return tuple((1 if row < self.pool.inputs else -1) / s for row, s in enumerate(self.steps))

    @cached_property
    def resolutions(self) -> list[Fraction | None]:
        """Each row's usage is a multiple of this; None where some set makes it continuous."""
        return [
            Fraction(1, step.numerator)
            if all(row in each.program.integers for each in self.sets)
            else None
            for row, step in enumerate(self.steps)
        ]

    def amounts(self, column: MasterColumn) -> RowAmounts:
        """Return a unit's entry in each row, as fractions."""
        if isinstance(column, Generated):
            return tuple(x * factor for x, factor in zip(column.point, self.factors, strict=False))
        return tuple(map(Fraction, self.pool.columns[column]))

    def entries(self, column: MasterColumn) -> Entries:
        """Return a unit's `amounts` over one denominator."""
        if isinstance(column, int):
            return self.pool.columns[column], 1
        if (entries := self._entries.get(column)) is None:
            entries = self._entries[column] = clear_denominators(self.amounts(column))
        return entries

    @cached_property
    def lowest(self) -> Entries:
        """The least of each variable that any set declares."""
        declared = zip(*(each.source.lowest for each in self.sets), strict=False)
        return clear_denominators(min(x) * f for x, f in zip(declared, self.factors, strict=False))

    def reduced_costs(self, duals: Vector) -> Terms:
        """The reduced cost of a point at these duals, as terms in its variables."""
        pairs = enumerate(zip(duals, self.factors, strict=False))
        return {row: dual * factor for row, (dual, factor) in pairs if dual}


@dataclass(frozen=True)
class Subproblem:
    """A node: the portfolios within limits + t·direction and the `counts`, with t below `value`.

    `value` is None until there is an incumbent. `cells` are the boxes into which the branches have
    divided the sets. With `proper`, units that do not fit are left out, and outputs are clipped to
    the demand.
    """

    space: Space
    limits: RowAmounts
    direction: Vector
    value: Fraction | None
    proper: bool
    counts: tuple[Count, ...]
    cells: tuple[Box, ...]

    @cached_property
    def caps(self) -> list[Fraction | None]:
        """The most that a portfolio may use of each row, or None for a scaled row with no `value`.

        On a scaled row without a resolution, it must stay strictly below the cap.
        """
        caps: list[Fraction | None] = []
        for limit, component, step in zip(
            self.limits, self.direction, self.space.resolutions, strict=True
        ):
            if not component or self.value is None:
                caps.append(None if component else limit)
            else:
                cap = limit + self.value * component
                caps.append(cap if step is None else (ceil(cap / step) - 1) * step)
        return caps

    @cached_property
    def demands(self) -> dict[int, Fraction]:
        """The entry at which proper columns are clipped, for each output that is not scaled."""
        outputs = range(self.space.pool.inputs, len(self.limits)) if self.proper else ()
        return {
            row: min(self.limits[row], Fraction(0)) for row in outputs if not self.direction[row]
        }

    @property
    def steering(self) -> Vector:
        """The master's direction: the question's own, or along the inputs if no row is scaled."""
        inputs = tuple(int(row < self.space.pool.inputs) for row in range(len(self.direction)))
        return self.direction if any(self.direction) else inputs

    def entries(self, column: MasterColumn) -> Entries:
        """Return a unit's column in the master: its clipped amounts, then its counts' entries."""
        whole, denominator = self.space.entries(column)
        if any(
            whole[row] * demand.denominator < demand.numerator * denominator
            for row, demand in self.demands.items()
        ):
            amounts = enumerate(self.space.amounts(column))
            whole, denominator = clear_denominators(
                max(a, self.demands.get(row, a)) for row, a in amounts
            )
        counted = (count.coefficient(column) * denominator for count in self.counts)
        return (*whole, *counted), denominator

    def upper_bound(self, entries: Entries) -> int | None:
        """The most copies of a unit with at least these inputs; None if nothing limits them."""
        whole, denominator = entries
        upper_bounds = (
            max(cap.numerator * denominator // (cap.denominator * x), 0)
            for cap, x in zip(self.caps, whole[: self.space.pool.inputs], strict=False)
            if x and cap is not None
        )
        return min(upper_bounds, default=None)

    def allows(self, column: MasterColumn) -> bool:
        """Return whether no branch bars the unit and, if columns must be proper, a copy fits."""
        if any(count.forbids(column) for count in self.counts):
            return False
        return not self.proper or self.upper_bound(self.space.entries(column)) != 0

    def with_counts(self, rows: Sequence[Fraction | None]) -> RowAmounts:
        """Return the master's right-hand side: `rows` with the demands put in, then the counts."""
        sides = [row or Fraction(0) for row in rows]
        for row, demand in self.demands.items():
            sides[row] = demand
        return (*sides, *(Fraction(count.sign * count.limit) for count in self.counts))

    def allowance(self, duals: Vector, lagrangian: bool) -> Fraction | None:
        """Return how much a generated copy may gain if the duals are to close the node.

        Return None if they cannot close it at all. Without `lagrangian`, no gain is allowed.
        """
        if any(dual and cap is None for dual, cap in zip(duals, self.caps, strict=False)):
            return None
        surplus = worth(duals, self.with_counts(self.caps))
        rows = zip(duals, self.direction, self.space.resolutions, strict=False)
        if surplus > 0 or (surplus == 0 and not any(p and w and not step for p, w, step in rows)):
            return None
        upper_bound = self.upper_bound(self.space.lowest) if lagrangian else None
        return Fraction(0) if upper_bound is None else -surplus * _MOST_OF / max(upper_bound, 1)


def worth(duals: Vector, amounts: RowAmounts) -> Fraction:
    """Return duals·amounts, over as many rows as both have."""
    return sum((p * amount for p, amount in zip(duals, amounts, strict=False) if p), Fraction(0))
