"""Small pieces of English."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction


def plural(count: int, noun: str) -> str:
    """A count with its noun, such as "1 unit" or "1,200 units"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(parts: Sequence[str]) -> str:
    """Some parts as a list in a sentence, such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def to_float(value: Fraction | Decimal) -> float:
    """A figure as a float for a chart, where one beyond all floats need only look huge."""
    try:
        return min(max(float(value), -1e300), 1e300)
    except OverflowError:
        return 1e300 if value > 0 else -1e300
