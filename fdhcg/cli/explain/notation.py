"""How `explain` writes numbers, duals, cuts and columns: as in the paper, in the data's units."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from fdhcg.cli.explain.trace import Explanation
from fdhcg.model.cells import decimal_text
from fdhcg.model.problem import Vector, dot
from fdhcg.search.production_sets.groups import Count, MasterColumn
from fdhcg.search.reference.cuts import Cut
from fdhcg.search.reference.history import Disjunction

_LISTED = 6


def number(value: Fraction | float) -> str:
    """Write a number to five significant digits, or to ten if it lies between 1e4 and 1e8."""
    rounded = float(decimal_text(Fraction(value)))
    return f"{rounded:.{10 if 1e4 <= abs(rounded) < 1e8 else 5}g}"


def listing(items: Sequence[str], joint: str = ", ") -> str:
    """Join the first six items, and say how many more there are."""
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return joint.join(items[:_LISTED]) + more


class Notation:
    """Writes the search's whole numbers as formulas in the data's own units and names."""

    def __init__(self, explanation: Explanation) -> None:
        self._study, self._problem = explanation.study, explanation.problem
        self._grid, self._sense = explanation.grid, explanation.sense
        self._variables = len(self._study.table.variables)

    def score(self, t: Fraction) -> str:
        sign = self._sense
        return f"{'θ' if sign > 0 else 'φ'} = {number(sign * t)}"

    def revenue(self, gain: int, duals: Vector) -> str:
        """Write a column's gain at the duals, on the scale on which those duals are shown."""
        return number(gain / self._scale(duals))

    def duals(self, duals: Vector) -> str:
        """Write duals as (u, v), followed by w where there are rows beyond the variables."""
        inputs, scale = self._grid.inputs, self._scale(duals)
        shown = [number(dual / scale) for dual in self._per_data_unit(duals)]
        groups = [shown[:inputs], shown[inputs : self._variables], shown[self._variables :]]
        parts = [f"[{', '.join(group)}]" if group[1:] else group[0] for group in groups if group]
        return f"({', '.join('uvw'[: len(parts)])}) = ({', '.join(parts)})"

    def solution(self, t: Fraction, duals: Vector, copies: Mapping[Any, float | Fraction]) -> str:
        """Write an LP's solution: its score, its duals and its mix of columns."""
        parts = [f"{number(x)}*{self._column(column)}" for column, x in copies.items()]
        mix = f", with {listing(parts, ' + ')}" if parts else ""
        return f"{self.score(t)}, {self.duals(duals)}{mix}"

    def cut(self, cut: Cut) -> str:
        """Write the function F of a cut Σ F·λ >= F(what is left of the caps and the demand)."""
        table = self._study.table
        earlier = [f"F{n}" for n in range(1, len(cut.row_factors) - self._variables + 1)]
        factors = [each / cut.divisor for each in self._per_data_unit(cut.row_factors)]
        terms = []
        for row, (name, factor) in enumerate(
            zip((*table.variables, *earlier), factors, strict=True)
        ):
            if factor:
                size = factor if factor.denominator < 10**4 else number(factor)
                terms.append(f"{'-' if row < table.capped else '+'} {size} {name}")
        return f"F{len(earlier) + 1} = ceil({' '.join(terms).removeprefix('+ ')})"

    def disjunction(self, disjunction: Disjunction) -> str:
        terms = [
            f"{'+' if a > 0 else '-'} {f'{abs(a)}*' if abs(a) > 1 else ''}{self._column(unit)}"
            for unit, a in disjunction.coefficients.items()
        ]
        return listing(terms, " ").removeprefix("+ ")

    def count(self, count: Count) -> str:
        """Write a branch's limit on the copies of one unit, or of units from a production set."""
        if isinstance(count.group, int):
            return f"{self._column(count.group)} {'<=' if count.sign > 0 else '>='} {count.limit}"
        source = self._study.technology[count.group.production_set]
        tightest = {
            (at, low is None): f"<= {high}" if low is None else f">= {low}"
            for at, low, high in count.group.ranges
        }
        ranges = [f"{source.variables[at]} {limit}" for (at, _), limit in tightest.items()]
        box = f" with {listing(ranges)}" if ranges else ""
        return f"at {'most' if count.sign > 0 else 'least'} {count.limit} from {source.name}{box}"

    def _column(self, column: MasterColumn) -> str:
        if isinstance(column, int):
            return self._study.peer_table.names[column]
        name = self._study.technology[column.production_set].name
        return f"{name}({', '.join(map(number, column.point[: self._variables]))})"

    def _per_data_unit(self, duals: Vector) -> list[Fraction]:
        variables = zip(duals, self._grid.steps, strict=False)
        return [
            *(dual / step for dual, step in variables),
            *map(Fraction, duals[self._variables :]),
        ]

    def _scale(self, duals: Vector) -> Fraction:
        """Return the divisor that makes the unit's scaled variables worth 1 at these duals.

        Where they are worth nothing, as they may be on a Farkas ray, the largest dual is made 1.
        """
        worth = Fraction(dot(duals, self._problem.direction))
        return worth or max(self._per_data_unit(duals)) or Fraction(1)
