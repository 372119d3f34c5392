"""Numbers for people. None is rounded into another claim: to 0, to 1, to 100%, or to infinity."""

from contextlib import suppress
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from itertools import repeat
from operator import truediv
from typing import Any

from fdhcg.model.cells import rounded, rounded_ratios, with_blanks
from fdhcg.model.packed import Ratios
from fdhcg.model.wording import to_float

Figure = Fraction | Decimal

_MOST_PLACES = 7
_NEAR_ONE = {"<1": "just under 1", ">1": "just over 1"}


def as_decimal(value: Figure) -> Decimal:
    """A figure to 15 digits, rounded towards 0 so that one below 1 stays so.

    A float would not do, since a score can be 1e-600.
    """
    if isinstance(value, Decimal):  # This test is several times as quick as one for a Fraction.
        return value
    return rounded(value, ROUND_DOWN)


def as_decimals(values: Ratios) -> list[Decimal]:
    """The same for a whole column, in which a blank becomes 0."""
    return rounded_ratios(values, ROUND_DOWN)


def to_floats(values: Ratios) -> list[float | None]:
    """The `to_float` of each value, or None for a blank."""
    with suppress(OverflowError, ZeroDivisionError):
        floats: list[Any] = list(map(truediv, *values.lists))
        if max(map(abs, floats), default=0) <= 1e300:
            return floats
    return [None if value is None else to_float(value) for value in values]


def significant(value: Figure, digits: int) -> str:
    """A figure to so many significant digits, with its thousands parted."""
    return _with_thousands(Context(prec=digits).normalize(as_decimal(value)))


def all_significant(values: Ratios, digits: int) -> list[str]:
    """The same for a whole column that has no blank."""
    shorts = map(Context(prec=digits).normalize, as_decimals(values))
    return [str(each) if -7 < each.adjusted() < 1 else _with_thousands(each) for each in shorts]


def _with_thousands(number: Decimal) -> str:
    return format(number, ",f" if -7 < number.adjusted() < 15 else "e")


def amount_text(value: Figure) -> str:
    """An input or output to six digits, or to the nearest whole number if that has more."""
    number = as_decimal(value)
    whole_digits = number.adjusted() + 1
    return significant(number, whole_digits if 6 < whole_digits <= 15 else 6)


def score_text(value: Figure, places: int = 4) -> str:
    """A score for a sentence. One that would round to 1 gets more places, or else words."""
    for more in range(places, max(places, _MOST_PLACES) + 1):
        if (text := score_cell(value, more)) not in _NEAR_ONE:
            return text
    return _NEAR_ONE[text]


def score_cell(value: Figure, places: int = 4) -> str:
    """A score for a table, whose columns stay narrow. One that would round to 1 is <1 or >1."""
    number = as_decimal(value)
    if value and not -places <= number.adjusted() < 6:
        return significant(number, number.adjusted() + 1 if 0 < number.adjusted() < 15 else 3)
    text = f"{number:.{places}f}"
    return text if Decimal(text) != 1 or value == 1 else "<1" if value < 1 else ">1"


def score_cells(values: Ratios, blank: str) -> list[str]:
    """The `score_cell` of each value, or `blank`."""
    numbers = as_decimals(values)
    texts = list(map(format, numbers, repeat(".4f")))
    for at, (number, text) in enumerate(zip(numbers, texts, strict=True)):
        is_rounded_to_1 = text == "1.0000" and values.tops[at] != values.bottoms[at]
        if is_rounded_to_1 or not -4 <= number.adjusted() < 6:
            texts[at] = score_cell(values[at] or number)
    return with_blanks(texts, values, blank)


def percent(share: Figure) -> str:
    """A share as a percentage. One below 1 is never shown as 100%, nor a tiny one as 0%."""
    number = 100 * as_decimal(share)
    if share and not Decimal("0.05") < abs(number) < 10**9:
        return f"{significant(number, 2)}%"
    text = f"{number:,.1f}%"
    return "almost 100%" if text == "100.0%" and share < 1 else text


def signed_percent(change: Figure) -> str:
    """A change as a percentage with its sign. A tiny one is shown as 0.0%."""
    number = 100 * as_decimal(change)
    if abs(number) <= Decimal("0.05"):
        return "0.0%"
    return f"{number:+,.1f}%" if number < 10**9 else f"+{percent(change)}"
