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
    def __init__(
        self, file: IO[str], first_number: int, parts: Mapping[int, Mapping[int, int]]
    ) -> None:
        """`parts` gives each μ as multiples of the model's variables."""
        self._file, self._parts = file, parts
        self.count, self._first = 0, first_number

    def state(self, constraint: str, reason: str) -> int:
        number = self._first + self.count
        self._file.write(f"c{number} {constraint} {{ {reason} }} -1\n")
        self.count += 1
        return number

    def expand(self, terms: ViprTerms) -> dict[int, Number]:
        expanded: dict[int, Number] = {}
        for unit, a in terms.items():
            for variable, times in self._parts[unit].items():
                expanded[variable] = expanded.get(variable, 0) + a * times
        return expanded

    def fact(self, terms: ViprTerms, limit: Number, reason: str) -> Fact:
        number = self.state(f"L {limit} {sparse(self.expand(terms))}", reason)
        return Fact(number, {unit: a for unit, a in terms.items() if a}, limit)

    def assume(self, terms: ViprTerms, at_most: int) -> tuple[Fact, int]:
        """Both sides of a split: the fact `<= at_most`, and the number of `>= at_most + 1`."""
        below = self.fact(terms, at_most, "asm")
        return below, self.state(f"G {at_most + 1} {sparse(self.expand(terms))}", "asm")

    def flipped(self, below: Fact, above: int) -> Fact:
        """The `>=` side of a split, as a `<=` fact."""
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
        """Add up the facts, then lower each coefficient to `terms` with the units' lower bounds."""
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
    merged: dict[int, Number] = {}
    for number, factor in multipliers:
        merged[number] = merged.get(number, 0) + factor
    return f"lin {sparse(merged)}"


def sparse(terms: ViprTerms) -> str:
    entries = [f"{at} {a}" for at, a in sorted(terms.items()) if a]
    return " ".join([str(len(entries)), *entries])
