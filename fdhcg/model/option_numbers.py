"""The numbers that are typed in options, such as a price or the end of a range."""

from fdhcg.model.errors import FdhcgError
from fdhcg.model.patterns import deferred

MOST_DIGITS = 120
LARGEST_EXPONENT = 300
COLUMN_PREFIX = "column:"  # marks a number that names a column where it could be an amount

# A number without a sign. It takes no point that is followed by another, as in the range 1..2.
UNSIGNED = r"(?:[0-9]++(?:\.(?!\.)[0-9]*+)?+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
_SIGNED = deferred(rf"[+-]?{UNSIGNED}")


def is_number(text: str) -> bool:
    """Whether a text is a decimal number, with or without a sign and an exponent."""
    return _SIGNED.fullmatch(text) is not None


def require_within_limits(number: str, flag: str) -> None:
    """Refuse a number so long, large or small that exact arithmetic on it could take for ever."""
    digits, _, exponent = number.lower().partition("e")
    if sum(map(str.isdigit, digits)) > MOST_DIGITS:
        raise FdhcgError(f"{flag}: {number:.20}... has more than {MOST_DIGITS} digits, the limit.")
    size = exponent.lstrip("+-").lstrip("0")
    if len(exponent) > MOST_DIGITS or int(size or 0) > LARGEST_EXPONENT:
        raise FdhcgError(
            f"{flag}: the exponent of {number:.40} is outside -{LARGEST_EXPONENT} to "
            f"{LARGEST_EXPONENT}, the limit."
        )
