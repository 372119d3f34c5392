"""A question in whole numbers, as the checker sees it.

The steps and the caps are worked out here afresh, so that a fault in the search's own would show.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, takewhile
from math import floor, gcd, lcm
from operator import mul
from typing import NamedTuple

from fdhcg.checker.plain.replay import ProofError
from fdhcg.model.problem import Vector
from fdhcg.model.question import Form, Number, Row
from fdhcg.model.study import Study
from fdhcg.model.table import Table

_INPUT, _OUTPUT, _MIXED = range(3)  # A row is never negative, never positive, or either.


def common_step(numbers: Sequence[Number]) -> Fraction:
    """The largest number of which all of these are whole multiples; 1 if they are all zero."""
    top = gcd(*(number.numerator for number in numbers))
    return Fraction(top, lcm(*(number.denominator for number in numbers))) if top else Fraction(1)


class WholeRows(NamedTuple):
    """Each row as a whole-number sum of the entries of a unit's column, and the row's step."""

    factors: tuple[Vector, ...]
    steps: tuple[Fraction, ...]
    inputs: int
    outputs_end: int


class Sides(NamedTuple):
    """A question's limits and direction in steps, over one common denominator.

    A portfolio achieves the least t for which denominator·usage <= limits + t·direction.
    """

    limits: list[int]
    direction: list[int]
    denominator: int

    @classmethod
    def of(cls, form: Form, steps: Sequence[Fraction]) -> "Sides":
        ratios = [step.as_integer_ratio() for step in steps] * 2
        pairs = [
            (side.numerator * bottom, side.denominator * top) if side else (0, 1)
            for side, (top, bottom) in zip((*form.limits, *form.direction), ratios, strict=True)
        ]
        common = lcm(*[bottom // gcd(top, bottom) for top, bottom in pairs if top % bottom])
        numbers = [top * common // bottom for top, bottom in pairs]
        return cls(numbers[: len(steps)], numbers[len(steps) :], common)

    def caps(self, t: Fraction) -> list[int]:
        """Return the most that a whole portfolio may use of each row if it is to beat t."""
        top, bottom = t.numerator, t.denominator
        return [
            -(-(limit * bottom + top * component) // (bottom * self.denominator)) - 1
            if component
            else limit // self.denominator
            for limit, component in zip(self.limits, self.direction, strict=True)
        ]


class Scaling:
    """A study's reference units in whole steps.

    `steps` has each variable's step. `base` has each unit's column: its variables in steps, with
    the outputs negated, and then a 1, which counts copies. `scored` has those of scored units.
    """

    def __init__(self, study: Study) -> None:
        self._study, self._outputs = study, range(study.table.capped, len(study.variables.signs))
        rows = study.peer_table.rows + (study.table.rows if study.reference else ())
        self.steps: list[Fraction] = []
        self._latest: tuple[tuple[Row, ...], WholeRows] | None = None
        lines = []
        for sign, cells in zip(study.variables.signs, zip(*rows, strict=True), strict=True):
            tops, bottoms = zip(*map(Decimal.as_integer_ratio, cells), strict=True)
            top, bottom = gcd(*tops) or 1, lcm(*set(bottoms))
            self.steps.append(Fraction(top, bottom))
            lines.append(
                [sign * a // top * (bottom // b) for a, b in zip(tops, bottoms, strict=True)]
            )
        self.base: list[Vector] = list(zip(*lines, [1] * len(rows), strict=True))
        self.scored = self.base
        if study.reference:
            count = len(study.reference.rows)
            self.base, self.scored = self.base[:count], self.base[count:]

    def rounded_in_its_favour(self, table: Table) -> list[Vector]:
        """Return columns like those of `base` for the units of another table.

        Those may have more decimals than the steps allow. Inputs are then rounded down and outputs
        up, so that a proof that covers the rounded unit covers the real one.
        """
        scales = [
            sign / step for sign, step in zip(self._study.variables.signs, self.steps, strict=True)
        ]
        return [
            (*(floor(Fraction(x) * s) for x, s in zip(row, scales, strict=True)), 1)
            for row in table.rows
        ]

    def rows(self, rows: tuple[Row, ...]) -> WholeRows:
        """Put a question's rows in whole numbers. Raise ProofError if their form is not allowed."""
        if rows is self._study.variables.plain_rows:
            return self._plain
        if (latest := self._latest) is None or latest[0] != rows:
            latest = self._latest = rows, self._rows(rows)
        return latest[1]

    def require_bounded(self, rows: WholeRows) -> None:
        """Raise ProofError unless each input that adds up is in some input row.

        The replay of a tree relies on that to bound the copies of every unit.
        """
        inputs = set(range(len(self._study.table.inputs))) - self._study.variables.ratios
        if not all(any(row[at] for row in rows.factors[: rows.inputs]) for at in inputs):
            raise ProofError("its question is not of the form that can be checked")

    @cached_property
    def _plain(self) -> WholeRows:
        return self._rows(self._study.variables.plain_rows)

    def _rows(self, rows: tuple[Row, ...]) -> WholeRows:
        units, factors, steps = [*self.steps, Fraction(1)], [], []
        for row in rows:
            sizes = {at: factor * units[at] for at, factor in row.terms}
            steps.append(step := common_step(list(sizes.values())))
            factors.append(
                tuple(sizes[at] // step if at in sizes else 0 for at in range(len(units)))
            )
        kinds = [self._kind({at for at, _ in row.terms}) for row in rows]
        inputs = kinds.count(_INPUT)
        outputs_end = inputs + kinds.count(_OUTPUT)
        # The checks and the replacements assume sorted rows, with no negative factor.
        if kinds != sorted(kinds) or min(map(min, factors)) < 0:
            raise ProofError("its question is not of the form that can be checked")
        return WholeRows(tuple(factors), tuple(steps), inputs, outputs_end)

    def _kind(self, places: set[int]) -> int:
        if places.isdisjoint(self._outputs):
            return _INPUT
        return _OUTPUT if places <= self._clipped else _MIXED

    @cached_property
    def _clipped(self) -> set[int]:
        """The outputs before the first that adds up and is negative for some unit."""
        return set(
            takewhile(
                lambda at: not self.largest[at] or at in self._study.variables.ratios, self._outputs
            )
        )

    @cached_property
    def _widest(self) -> list[int]:
        return [max(map(abs, line)) for line in zip(*self.base, strict=True)]

    def ceiling(self, rows: WholeRows, sides: Sides) -> Fraction:
        """Return a t that some portfolio beats, if any portfolio is feasible.

        A minimal portfolio has at most one copy for each step of output that an unscaled row
        demands. With an unscaled mixed row, the Steinitz lemma bounds its copies instead.
        """
        caps, outputs = sides.caps(Fraction(0)), range(rows.inputs, rows.outputs_end)
        copies = max(sum(max(-caps[row], 0) for row in outputs if not sides.direction[row]), 1)
        if not all(sides.direction[rows.outputs_end :]):
            unscaled = [row for row, component in enumerate(sides.direction) if not component]
            entry = max(1, *(sum(map(mul, rows.factors[row], self._widest)) for row in unscaled))
            copies = max(abs(caps[row]) for row in unscaled) + 1
            copies *= (4 * len(unscaled) * entry + 2) ** len(unscaled)
        reach = [
            Fraction(
                copies * sum(map(int.__mul__, factors, self.largest)) * sides.denominator - limit,
                component,
            )
            for factors, limit, component in zip(
                rows.factors, sides.limits, sides.direction, strict=True
            )
            if component
        ]
        return max(reach, default=Fraction(0)) + 1

    def bits(self, rows: WholeRows, sides: Sides) -> int:
        """Return the size of a question in bits, which limits the numbers of its answer."""
        side = max(*map(abs, sides.limits), *sides.direction, sides.denominator)
        return side.bit_length() + max(map(max, rows.factors)).bit_length() + self._entry_bits

    @cached_property
    def _entry_bits(self) -> int:
        return max(map(abs, chain.from_iterable(self.base))).bit_length()

    @cached_property
    def largest(self) -> list[int]:
        """For each entry of a column, the largest that any reference unit has, and at least 0."""
        return [max(0, *line) for line in zip(*self.base, strict=True)]
