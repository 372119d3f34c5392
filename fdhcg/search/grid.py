"""The search's scaling: each row is divided by the largest step that keeps it whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from fdhcg.model.problem import Factors, Problem, Vector
from fdhcg.model.question import Form, Number, Row, Terms
from fdhcg.model.study import Study


@dataclass(frozen=True, repr=False)
class Rows:
    """A question's rows, each as a whole-number sum of the grid's variables.

    `steps` has what 1 in each row is worth in the data's units. The first `inputs` rows are never
    negative, those from there to `outputs_end` are never positive, and the rest may be either.
    """

    factors: tuple[Factors, ...]
    steps: tuple[Fraction, ...]
    inputs: int
    outputs_end: int

    def problem(self, form: Form, *, whole: bool) -> Problem:
        """Put a question's limits and direction in steps, over one common denominator.

        `whole` says that copies are whole. A portfolio then uses whole steps, so the limit of an
        unscaled row is rounded down.
        """
        sides: list[tuple[int, int]] = []
        for limit, component, step in zip(form.limits, form.direction, self.steps, strict=True):
            top, bottom = _ratio(limit, step)
            sides += (
                (top // bottom, 1) if whole and not component else (top, bottom),
                _ratio(component, step),
            )
        common = lcm(*[bottom for _, bottom in sides])
        numbers = tuple([top * (common // bottom) for top, bottom in sides])
        return Problem(numbers[0::2], numbers[1::2], common)


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """The reference units in whole steps, with outputs negated.

    `reference` has a column for each unit, and `scored` one for each unit that is scored. `steps`
    has a step for each variable, and `bits` the length of its longest entry. The first `inputs`
    variables are the inputs and the bad outputs. From there to `clipped_end` come the outputs that
    are never negative.
    """

    reference: Sequence[Vector]
    steps: tuple[Fraction, ...]
    inputs: int
    clipped_end: int
    scored: Sequence[Vector] = ()
    bits: Vector = ()

    @classmethod
    def of(cls, study: Study) -> "Grid":
        """Scale a study's data. The steps divide the scored units' figures too."""
        rows = study.peer_table.rows + (study.table.rows if study.reference else ())
        columns, steps = [], []
        for sign, cells in zip(study.variables.signs, zip(*rows, strict=True), strict=True):
            whole, step = _to_integers(cells)
            columns.append(whole if sign > 0 else [-number for number in whole])
            steps.append(step)
        reference = scored = list(zip(*columns, strict=True))
        if study.reference:
            count = len(study.reference.rows)
            reference, scored = reference[:count], reference[count:]
        bits = tuple(max(max(each), -min(each)).bit_length() for each in columns)
        ends = study.table.capped, study.variables.clipped_end
        return cls(reference, tuple(steps), *ends, scored, bits)

    @cached_property
    def plain(self) -> Rows:
        """The rows of an ordinary question, which has one row for each variable."""
        count = len(self.steps)
        return Rows(
            tuple(((at, 1),) for at in range(count)), self.steps, self.inputs, self.clipped_end
        )

    def rows(self, rows: Sequence[Row]) -> Rows:
        """Put a question's rows in whole numbers. They must be sorted as `Rows` describes."""
        factors, steps = zip(*[self._row(row.terms) for row in rows], strict=True)
        places = [{at for at, _ in row.terms} for row in rows]
        inputs = sum([each.isdisjoint(range(self.inputs, len(self.steps))) for each in places])
        clipped = set(range(self.inputs, self.clipped_end))
        return Rows(
            factors,
            steps,
            inputs,
            inputs + sum([bool(each) and each <= clipped for each in places]),
        )

    def _row(self, row: Terms) -> tuple[Factors, Fraction]:
        steps = self._steps_with_count
        if len(row) == 1 and row[0][1] == 1:
            return ((row[0][0], 1),), steps[row[0][0]]
        sizes = [(factor.as_integer_ratio(), steps[at].as_integer_ratio()) for at, factor in row]
        bottom = lcm(*[b * d for (_, b), (_, d) in sizes])
        whole = [a * c * (bottom // (b * d)) for (a, b), (c, d) in sizes]
        top = gcd(*whole) or bottom
        factors = [(at, k // top) for (at, _), k in zip(row, whole, strict=True)]
        return tuple(factors), Fraction(top, bottom)

    @cached_property
    def _steps_with_count(self) -> tuple[Fraction, ...]:
        return (*self.steps, Fraction(1))

    def ceiling(self, rows: Rows, problem: Problem, *, likely: bool = False) -> Fraction:
        """Return a t so poor that, if no portfolio beats it, there is no portfolio at all.

        With an unscaled row of mixed sign, as where losses must be made up for, that t is vast.
        `likely` then asks for a lower one, which is worth trying first but proves nothing.
        """
        lines = list(zip(rows.factors, problem.limits, problem.direction, strict=True))
        # A minimal portfolio has at most one copy for each step of output that is demanded.
        demands = (
            -(a // problem.denominator) for _, a, w in lines[rows.inputs :] if not w and a < 0
        )
        copies = max(sum(demands), 1)
        if not likely and not all(problem.direction[rows.outputs_end :]):
            copies = self._steinitz(
                [(row, a // problem.denominator) for row, a, w in lines if not w]
            )
        copies *= problem.denominator
        reach = (
            Fraction(copies * sum(k * self._largest[at] for at, k in factors) - limit, component)
            for factors, limit, component in lines
            if component
        )
        return max(reach, default=Fraction(0)) + 1

    def _steinitz(self, unscaled: Sequence[tuple[Factors, int]]) -> int:
        """Bound the copies in a minimal portfolio, whatever the signs, by the Steinitz lemma."""
        entry = max(sum(k * self._widest[at] for at, k in row) for row, _ in unscaled) or 1
        reach, count = max(abs(cap) for _, cap in unscaled), len(unscaled)
        return (reach + 1) * int((4 * count * entry + 2) ** count)

    @cached_property
    def _widest(self) -> Vector:
        return (*(max(map(abs, row)) for row in zip(*self.reference, strict=True)), 1)

    @cached_property
    def _largest(self) -> Vector:
        return (*(max(0, *row) for row in zip(*self.reference, strict=True)), 1)


def _ratio(amount: Number, step: Fraction) -> tuple[int, int]:
    """Return amount / step in lowest terms, as a numerator and a denominator."""
    top, bottom = amount.as_integer_ratio()
    if not top:
        return 0, 1
    size, parts = step.as_integer_ratio()
    top, bottom = top * parts, bottom * size
    common = gcd(top, bottom)
    return top // common, bottom // common


def _to_integers(cells: Sequence[Decimal]) -> tuple[list[int], Fraction]:
    """Return the cells as whole multiples of their largest common step, and that step."""
    ratios = [cell.as_integer_ratio() for cell in cells]
    common = lcm(*{bottom for _, bottom in ratios})
    whole = [top * (common // bottom) for top, bottom in ratios]
    divisor = gcd(*whole) or common
    return [number // divisor for number in whole], Fraction(divisor, common)
