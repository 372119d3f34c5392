"""Writes the derivations of a VIPR certificate (format 1.0 of scipopt/vipr)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import floor
from typing import IO

from fdhcg.model.question import Number

ViprTerms = Mapping[int, Number]


@dataclass(frozen=True)
class Fact:
    """The numbered constraint Σ terms·μ <= limit, where μ counts a unit's copies.

    A unit that was dropped as dominated counts as the copies of its replacement, so each μ is a
    whole-number sum of the model's variables. That keeps every unit in the exported model.
    """

    number: int
    terms: ViprTerms
    limit: Number


Combination = list[tuple[Fact, Number]]


class ViprWriter:
    """Writes derivations to a file, numbered from `first_number`, and keeps their `count`."""

    def __init__(
        self, file: IO[str], first_number: int, parts: Mapping[int, Mapping[int, int]]
    ) -> None:
        """`parts` gives each μ as multiples of the model's variables."""
        self._file, self._parts = file, parts
        self.count, self._first = 0, first_number

    def state(self, constraint: str, reason: str) -> int:
        """Write a constraint and its reason, both in VIPR's syntax, and return its number."""
        number = self._first + self.count
        self._file.write(f"c{number} {constraint} {{ {reason} }} -1\n")
        self.count += 1
        return number

    def expand(self, terms: ViprTerms) -> dict[int, Number]:
        """Turn coefficients on each μ into coefficients on the model's variables."""
        expanded: dict[int, Number] = {}
        for unit, a in terms.items():
            for variable, times in self._parts[unit].items():
                expanded[variable] = expanded.get(variable, 0) + a * times
        return expanded

    def fact(self, terms: ViprTerms, limit: Number, reason: str) -> Fact:
        """Write Σ terms·μ <= limit with its reason, and return it for later derivations to use."""
        number = self.state(f"L {limit} {sparse(self.expand(terms))}", reason)
        return Fact(number, {unit: a for unit, a in terms.items() if a}, limit)

    def assume(self, terms: ViprTerms, at_most: int) -> tuple[Fact, int]:
        """Assume both sides of a split.

        Return the fact `<= at_most`, and the number of the constraint `>= at_most + 1`.
        """
        below = self.fact(terms, at_most, "asm")
        return below, self.state(f"G {at_most + 1} {sparse(self.expand(terms))}", "asm")

    def flipped(self, below: Fact, above: int) -> Fact:
        """Restate the `>=` side of a split that `assume` made as a `<=` fact."""
        return self.fact(
            {u: -a for u, a in below.terms.items()}, -below.limit - 1, linear([(above, -1)])
        )

    def derive(
        self,
        combination: Combination,
        terms: ViprTerms,
        floors: Mapping[int, Fact],
        rounding: bool = False,
    ) -> Fact:
        """Derive a fact with the coefficients `terms` from a weighted sum of facts.

        Any excess in a coefficient of the sum is removed with that unit's lower bound in `floors`.
        With `rounding`, the limit is rounded down.
        """
        total: dict[int, Number] = dict.fromkeys(terms, 0)
        for fact, factor in combination:
            for unit, a in fact.terms.items():
                total[unit] = total.get(unit, 0) + a * factor
        excess = [
            (floors[u], a - terms.get(u, 0)) for u, a in total.items() if a != terms.get(u, 0)
        ]
        assert all(factor > 0 for _, factor in excess)
        everything = combination + excess
        limit = sum(fact.limit * factor for fact, factor in everything)
        reason = linear((fact.number, factor) for fact, factor in everything)
        return self.fact(
            terms, floor(limit) if rounding else limit, reason.replace("lin", "rnd", rounding)
        )


def linear(multipliers: Iterable[tuple[int, Number]]) -> str:
    """Return VIPR's reason `lin` for a sum of (constraint number, factor) pairs."""
    merged: dict[int, Number] = {}
    for number, factor in multipliers:
        merged[number] = merged.get(number, 0) + factor
    return f"lin {sparse(merged)}"


def sparse(terms: ViprTerms) -> str:
    """Write a vector as VIPR does: the count of its nonzero entries, then each index and value."""
    entries = [f"{at} {a}" for at, a in sorted(terms.items()) if a]
    return " ".join([str(len(entries)), *entries])
