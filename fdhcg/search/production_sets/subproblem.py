"""The rows of a node's master over generated units, in steps of the grid but not whole."""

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
        """Turn a variable in the data's units into its row's entry."""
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
        if isinstance(column, Generated):
            return tuple(x * factor for x, factor in zip(column.point, self.factors, strict=False))
        return tuple(map(Fraction, self.pool.columns[column]))

    def entries(self, column: MasterColumn) -> Entries:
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
    """Portfolios within `limits + t·direction` and the counts, with t below any `value`."""

    space: Space
    limits: RowAmounts
    direction: Vector
    value: Fraction | None
    proper: bool
    counts: tuple[Count, ...]
    cells: tuple[Box, ...]

    @cached_property
    def caps(self) -> list[Fraction | None]:
        """A scaled row without a resolution must stay strictly below its cap."""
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
        """The output rows at which proper columns are clipped: those that no score scales."""
        outputs = range(self.space.pool.inputs, len(self.limits)) if self.proper else ()
        return {
            row: min(self.limits[row], Fraction(0)) for row in outputs if not self.direction[row]
        }

    @property
    def steering(self) -> Vector:
        """With no scaled row only feasibility matters, and the LP is steered by the inputs."""
        inputs = tuple(int(row < self.space.pool.inputs) for row in range(len(self.direction)))
        return self.direction if any(self.direction) else inputs

    def entries(self, column: MasterColumn) -> Entries:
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
        if any(count.forbids(column) for count in self.counts):
            return False
        return not self.proper or self.upper_bound(self.space.entries(column)) != 0

    def with_counts(self, rows: Sequence[Fraction | None]) -> RowAmounts:
        sides = [row or Fraction(0) for row in rows]
        for row, demand in self.demands.items():
            sides[row] = demand
        return (*sides, *(Fraction(count.sign * count.limit) for count in self.counts))

    def allowance(self, duals: Vector, lagrangian: bool) -> Fraction | None:
        """A gain per generated copy up to which the duals close the node; None if they cannot."""
        if any(dual and cap is None for dual, cap in zip(duals, self.caps, strict=False)):
            return None
        surplus = worth(duals, self.with_counts(self.caps))
        rows = zip(duals, self.direction, self.space.resolutions, strict=False)
        if surplus > 0 or (surplus == 0 and not any(p and w and not step for p, w, step in rows)):
            return None
        upper_bound = self.upper_bound(self.space.lowest) if lagrangian else None
        return Fraction(0) if upper_bound is None else -surplus * _MOST_OF / max(upper_bound, 1)


def worth(duals: Vector, amounts: RowAmounts) -> Fraction:
    return sum((p * amount for p, amount in zip(duals, amounts, strict=False) if p), Fraction(0))
