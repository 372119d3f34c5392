"""Numbers for people. None is rounded into another claim: to 0, to 1, to 100%, or to infinity."""

from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction

from fdhcg.model.cells import rounded

Figure = Fraction | Decimal

_MOST_PLACES = 7
_NEAR_ONE = {"<1": "just under 1", ">1": "just over 1"}


def as_decimal(value: Figure) -> Decimal:
    """A figure to 15 digits, rounded towards 0 so that one below 1 stays so.

    A float would not do, since a score can be 1e-600.
    """
    return rounded(value, ROUND_DOWN) if isinstance(value, Fraction) else value


def significant(value: Figure, digits: int) -> str:
    """A figure to so many significant digits, with its thousands parted."""
    short = Context(prec=digits).normalize(as_decimal(value))
    return format(short, ",f" if -7 < short.adjusted() < 15 else "e")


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
