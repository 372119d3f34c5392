"""The averages that presenters show, and the sentences on what bends one or is left out of it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from heapq import nlargest
from math import fsum, log
from typing import Any

from fdhcg.model.figures import Figure, as_decimal
from fdhcg.model.findings import Column
from fdhcg.model.wording import listed, plural

_MOST_OUTLIERS = 5
_OUTLIER_FACTOR = 5  # An outlier is over this many times as far from 0 as the rest.
_VISIBLE_SHIFT = Decimal("0.005")

Spelling = Callable[[Decimal], str]


class Average:
    """The mean of one or more named values. Outliers are judged by their distance from 0."""

    def __init__(self, values: Mapping[str, Figure]) -> None:
        self._values = dict(zip(values, _decimals(values.values()), strict=True))
        self.count, self.mean = len(values), mean(self._values.values())

    @cached_property
    def outliers(self) -> list[str]:
        """The names of the few values that lie far beyond the others and bend the mean.

        They must move it by at least half of what it is without them.
        """
        names, distances = list(self._values), list(map(abs, self._values.values()))
        places = nlargest(_MOST_OUTLIERS + 1, range(self.count), key=distances.__getitem__)
        for count in range(min(_MOST_OUTLIERS, self.count // 2), 0, -1):
            last, following = (distances[place] for place in places[count - 1 : count + 1])
            if last > _OUTLIER_FACTOR * following:
                rest = self._mean_without(furthest := [names[place] for place in places[:count]])
                if abs(self.mean - rest) >= max(abs(rest) / 2, _VISIBLE_SHIFT):
                    return furthest
        return []

    def _mean_without(self, names: Collection[str]) -> Decimal:
        # Added afresh, since beside an outlier the others may have been rounded away.
        return mean([value for name, value in self._values.items() if name not in names])

    @cached_property
    def usual(self) -> "Average":
        """The average of the values that are not outliers."""
        if not self.outliers:
            return self
        return Average({name: v for name, v in self._values.items() if name not in self.outliers})

    def listed_outliers(self, spell: Spelling) -> str:
        """List the outliers in words, each with its value as `spell` writes it."""
        return listed([f"{name} ({spell(self._values[name])})" for name in self.outliers])

    def skew(self, spell: Spelling) -> list[str]:
        """Return a sentence with the median if the mean is twice that or more, and else none."""
        middle = median(self._values.values())
        if abs(self.mean) < max(2 * abs(middle), _VISIBLE_SHIFT):
            return []
        return [f"A minority raises that average: the median is {spell(middle)}."]

    def carried(self, what: str, spell: Spelling) -> list[str]:
        """Return a sentence on the outliers, if there are any. `what` names the mean in it."""
        if not self.outliers:
            return []
        return [
            f"{what} is carried by {self.listed_outliers(spell)}: for the rest it is "
            f"{spell(self.usual.mean)}."
        ]


def _decimals(values: Collection[Any]) -> Iterable[Decimal]:
    """A long column comes as decimals already, and is then not gone through in Python."""
    return values if set(map(type, values)) == {Decimal} else map(as_decimal, values)


def mean(values: Collection[Figure]) -> Decimal:
    return sum(_decimals(values), Decimal(0)) / len(values)


def median(values: Collection[Figure]) -> Decimal:
    ordered = sorted(_decimals(values))
    return mean([ordered[len(ordered) // 2], ordered[~(len(ordered) // 2)]])


def logarithm(value: Fraction) -> float:
    """Return the natural logarithm of a fraction, even one that is too large for a float."""
    return log(value.numerator) - log(value.denominator)


def geometric_mean(column: Column, rows: Sequence[int]) -> Fraction | None:
    """Return the geometric mean of a column's fractions in `rows`, or None if there are none."""
    logs = [logarithm(cell) for at in rows if isinstance(cell := column.cells[at], Fraction)]
    return Fraction(Decimal(fsum(logs) / len(logs)).exp()) if logs else None


def float_mean(values: Collection[float]) -> float:
    return sum(values) / len(values)


def mean_of_known(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are not None, or None if there are none."""
    known = [value for value in values if value is not None]
    return float_mean(known) if known else None


def quantile(ordered: Sequence[float], share: float) -> float:
    """Return the value that lies a `share` of the way along sorted values, interpolating."""
    at, part = divmod(share * (len(ordered) - 1), 1)
    return ordered[int(at)] * (1 - part) + ordered[int(at) + bool(part)] * part


def leaves_out(what: str, noun: str, reasons: Mapping[str, int]) -> list[str]:
    """Return a sentence such as "The chart leaves out 2 units with no score", or none.

    `what` is its subject, and `reasons` maps each reason to a count of `noun`, which may be 0.
    """
    parts = [f"{plural(count, noun)} {reason}" for reason, count in reasons.items() if count]
    return [f"{what} leaves out {listed(parts)}."] if parts else []


def chart_note(note: str, noun: str, left_out: Mapping[str, int]) -> str:
    """Return a chart's note, followed by a sentence on what it leaves out, if anything."""
    return " ".join([note, *leaves_out("The chart", noun, left_out)])
