"""A portfolio that holds fractions of units, as on a convex hull."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import cast

from fdhcg.model.problem import Portfolio


class Mix(Mapping[int, Fraction]):
    """Each unit's amount is its `parts` over `divisor`. Most mixes are never looked into."""

    def __init__(self, parts: Portfolio, divisor: int) -> None:
        self.parts, self.divisor = parts, divisor

    @cached_property
    def _amounts(self) -> dict[int, Fraction]:
        return {unit: Fraction(part, self.divisor) for unit, part in self.parts.items()}

    def __getitem__(self, unit: int) -> Fraction:
        return self._amounts[unit]

    def __contains__(self, unit: object) -> bool:
        return unit in self.parts

    def __iter__(self) -> Iterator[int]:
        return iter(self.parts)

    def __len__(self) -> int:
        return len(self.parts)


Holdings = Mapping[int, int | Fraction]  # a portfolio of whole copies, or a mix


def parts_of(portfolio: Holdings) -> tuple[Portfolio, int]:
    """A portfolio of either kind as whole numbers, and the divisor that they are over."""
    if isinstance(portfolio, Mix):
        return portfolio.parts, portfolio.divisor
    return cast(Portfolio, portfolio), 1
