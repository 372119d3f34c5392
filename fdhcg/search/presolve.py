"""Drops for good each unit that a portfolio of smaller units can replace.

A replacement uses no more of any input and makes no less of any output, so it can stand in for
the unit in any portfolio, in either orientation.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import fsum, gcd

from fdhcg.model.problem import Portfolio, Problem
from fdhcg.search.engine_interface import Budget, Engine, Goal, Task
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import GridPool
from fdhcg.search.master_batches import Steps

_SMALLEST_WAVE = 256


@dataclass(frozen=True, eq=False, repr=False)
class Presolved:
    """A set of units after the presolve.

    `order` lists them all, largest first where copies are whole. `replacements` maps each dropped
    unit to a portfolio of kept ones.
    """

    order: list[int]
    replacements: dict[int, Portfolio]

    def kept(self, without: Collection[int] = ()) -> list[int]:
        """Return the units that a search needs as columns, if those in `without` are left out.

        A dropped unit is needed again if its replacement uses one that is left out.
        """
        if not without:
            return self._kept
        revived = {unit for each in without for unit in self._helped_by.get(each, ())}
        units = [unit for unit in (*self._kept, *revived) if unit not in without]
        return sorted(units, key=self._places.__getitem__)

    def helps(self, unit: int) -> bool:
        """Tell whether the unit is part of some replacement."""
        return unit in self._helped_by

    @cached_property
    def _kept(self) -> list[int]:
        return [unit for unit in self.order if unit not in self.replacements]

    @cached_property
    def _places(self) -> dict[int, int]:
        return {unit: place for place, unit in enumerate(self.order)}

    @cached_property
    def _helped_by(self) -> dict[int, list[int]]:
        helped: dict[int, list[int]] = {}
        for unit, portfolio in self.replacements.items():
            for part in portfolio:
                helped.setdefault(part, []).append(unit)
        return helped


@dataclass(frozen=True, eq=False, repr=False)
class Wave:
    """One round of the presolve: each of the first `count` units is tried against all after it."""

    units: list[int]
    count: int


def order_by_size(grid: Grid, units: Sequence[int]) -> list[int]:
    """Sort the units largest first, so that each precedes those that could replace it.

    Only among duplicates is the order arbitrary.
    """
    lines = list(zip(*map(grid.reference.__getitem__, units), strict=True))
    totals = (abs(sum(line)) or 1 for line in lines)
    shares = [[entry / total for entry in line] for line, total in zip(lines, totals, strict=True)]
    sides = shares[: grid.inputs], shares[grid.inputs :]
    sizes = zip(*(map(fsum, zip(*side, strict=True)) for side in sides), units, strict=True)
    return [unit for _, _, unit in sorted(sizes, reverse=True)]


def find_replacement(
    engine: Engine, pool: GridPool, position: int, budget: Budget, ratios: Collection[int] = ()
) -> Steps[Portfolio | None]:
    """Search the units after `position` for a portfolio that can replace the unit there.

    Return None if none is found within the budget. Each unit of the portfolio is at least as good
    in the variables of `ratios`, and so is a peer wherever the replaced unit is one.
    """
    if budget.spent:
        return None
    unit = pool.units[position]
    own = pool.columns[unit]
    if ratios:
        pool = pool.admitting({at: pool.arrays.grid.reference[unit][at] for at in ratios})
        position = pool.units.index(unit)
    problem = Problem(own, (0,) * len(own))
    task = Task(pool, problem, Fraction(1), Goal.FIRST, budget, position + 1)
    return (yield from engine.search(task)).portfolio


def presolve(
    order: list[int], try_wave: Callable[[Wave], Sequence[Portfolio | None]]
) -> dict[int, Portfolio]:
    """Return a replacement, made of kept units, for each unit of `order` that can be dropped.

    The units are tried in waves from small to large, so that a wave meets only itself and the
    survivors of earlier ones. `try_wave` gives a portfolio or None for each unit that it tries.
    """
    kept: list[int] = []
    replacements: dict[int, Portfolio] = {}
    for units in _waves(order, kept):
        found = try_wave(Wave(units + kept, len(units)))
        for unit, portfolio in zip(reversed(units), reversed(found), strict=True):
            if portfolio is not None:
                replacements[unit] = substitute(portfolio, replacements)
        kept[:0] = [unit for unit in units if unit not in replacements]
    return replacements


def substitute(portfolio: Portfolio, replacements: dict[int, Portfolio]) -> Portfolio:
    """Return the portfolio with each dropped unit exchanged for its replacement."""
    result: Portfolio = {}
    for unit, copies in portfolio.items():
        for part, count in replacements.get(unit, {unit: 1}).items():
            result[part] = result.get(part, 0) + copies * count
    return result


def _waves(order: list[int], kept: list[int]) -> Iterator[list[int]]:
    end = len(order)
    while end:
        start = max(end - max(_SMALLEST_WAVE, len(kept) // 2), 0)
        yield order[start:end]
        end = start


def in_strides(items: Sequence[int]) -> Iterator[int]:
    """Yield every item, in such an order that the first few are a fair sample of a sorted table."""
    stride = round(len(items) * 0.618)
    while gcd(stride, len(items)) != 1:
        stride += 1
    return (items[step * stride % len(items)] for step in range(len(items)))
