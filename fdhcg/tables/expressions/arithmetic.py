"""Exact arithmetic on whole columns, and the rounding of its results. No float is used."""

from collections.abc import Callable, Sequence
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    Inexact,
)
from functools import cache
from typing import NamedTuple

from fdhcg.tables import limits

RESULT_DIGITS = 15
MOST_WORKING_DIGITS = 2_000
ONE = Decimal(1)


@cache
def _context(digits: int, rounding: str = ROUND_HALF_EVEN) -> Context:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, traps=[])


EXACT = _context(MOST_WORKING_DIGITS).copy()
EXACT.traps[Inexact] = True


class TooLongError(Exception):
    """An exact value needs more than MOST_WORKING_DIGITS, in the row at `position`."""

    def __init__(self, position: int) -> None:
        self.position = position


class Quotients(NamedTuple):
    """A column of exact values. The denominators are above 0, and None stands for all ones.

    Nothing is divided before a result is rounded. That is several times faster than fractions.
    """

    numerators: Sequence[Decimal]
    denominators: Sequence[Decimal] | None = None

    def pairs(self) -> list[tuple[Decimal, Decimal]]:
        denominators = self.denominators or [ONE] * len(self.numerators)
        return list(zip(self.numerators, denominators, strict=True))


def _each(
    operation: Callable[[Decimal, Decimal], Decimal],
    left: Sequence[Decimal],
    right: Sequence[Decimal],
) -> list[Decimal]:
    results: list[Decimal] = []
    try:
        for result in map(operation, left, right):
            results.append(result)
    except Inexact:
        raise TooLongError(len(results)) from None
    return results


def _times(values: Sequence[Decimal], factors: Sequence[Decimal] | None) -> Sequence[Decimal]:
    return values if factors is None else _each(EXACT.multiply, values, factors)


def _common_denominators(left: Quotients, right: Quotients) -> Sequence[Decimal] | None:
    return _times(left.denominators, right.denominators) if left.denominators else right[1]


def comparable(left: Quotients, right: Quotients) -> tuple[Sequence[Decimal], Sequence[Decimal]]:
    """Give the numerators of both columns over their common denominators."""
    return _times(left.numerators, right.denominators), _times(right.numerators, left.denominators)


def combine(operator: str, left: Quotients, right: Quotients) -> Quotients:
    """Apply one of + - * / min max to each row. A divisor must not be 0."""
    if operator == "/":
        operator, right = "*", _reciprocals(right)
    if operator == "*":
        numerators = _times(left.numerators, right.numerators)
    else:
        operation = {"+": EXACT.add, "-": EXACT.subtract, "min": EXACT.min, "max": EXACT.max}
        numerators = _each(operation[operator], *comparable(left, right))
    return Quotients(numerators, _common_denominators(left, right))


def _reciprocals(values: Quotients) -> Quotients:
    below = values.numerators
    above = values.denominators or [ONE] * len(below)
    if min(below, default=ONE) > 0:
        return Quotients(above, below)
    return Quotients(list(map(EXACT.copy_sign, above, below)), list(map(EXACT.copy_abs, below)))


def logarithm(numerator: Decimal, denominator: Decimal, digits: int) -> Decimal:
    """Give the natural logarithm of a quotient above 0, correctly rounded to `digits`.

    Decimal rounds its logarithm correctly. The quotient is enclosed between two decimals, ever
    more closely, until both have the same logarithm.
    """
    working = digits + 10
    while True:
        low = _context(working, ROUND_FLOOR).divide(numerator, denominator)
        high = _context(working, ROUND_CEILING).divide(numerator, denominator)
        result = _context(digits).ln(low)
        if low == high or result == _context(digits).ln(high):
            return result
        working *= 2


def rounded(numerator: Decimal, denominator: Decimal = ONE) -> Decimal:
    """Round a quotient to RESULT_DIGITS, a tie to the even digit, and drop needless zeros."""
    context = _context(RESULT_DIGITS)
    result = context.normalize(context.divide(numerator, denominator))
    if not result:
        return Decimal(0)
    is_whole = 0 < result.adjusted() < limits.DIGITS and result == result.to_integral_value()
    return Decimal(int(result)) if is_whole else result


def as_decimal(numerator: Decimal, denominator: Decimal) -> Decimal | None:
    """Give a quotient as a decimal, or None if it needs more digits than a cell may have."""
    low = _context(limits.DIGITS, ROUND_FLOOR).divide(numerator, denominator)
    high = _context(limits.DIGITS, ROUND_CEILING).divide(numerator, denominator)
    return low if low == high else None
