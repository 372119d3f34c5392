"""The presolve of a convex hull: keeps the units on the frontier, and replaces the rest by mixes.

The frontier is found first, from ever larger samples. So each LP has only its few units as columns,
and the work grows about as the number of units does.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.lp.guided.float_table import FloatTable
from fdhcg.lp.guided.workspace import PROJECTION, SimplexWorkspace
from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import FLOAT_SAFE, Portfolio
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.presolve import in_strides

_MOST_VARIABLES = 28  # A replacement of more units than this would fill the certificate.
_FIRST_SAMPLE, _GROWTH = 64, 4
_WORK_AT_ONCE = 500_000  # units times the square of the rows, between two looks at the clock
_POINTS_REMEMBERED = 1024


class _Mixes(NamedTuple):
    """Mixes that dominate some `units`. `of` has each unit's, as a line of `held` and `parts`."""

    units: Any
    of: Any
    held: Any
    parts: Any


def replace_by_mixes(
    arrays: Arrays, units: Sequence[int], interrupt: Interrupt
) -> dict[int, Portfolio] | None:
    """Return replacements on the VRS hull for all `units` but those of the frontier.

    It stops early if `interrupt` raises TimeoutError. Return None if this method cannot be used.
    """
    variables = len(arrays.grid.steps)
    if variables > _MOST_VARIABLES or 1 << max(arrays.grid.bits) >= FLOAT_SAFE:
        return None
    if arrays.floats is None or (project := load(PROJECTION, lambda: None)) is None:
        return None
    presolve = _Presolve(project, arrays.floats[:-1].T.copy(), np.array(units), interrupt)
    replacements: dict[int, Portfolio] = {}
    with suppress(TimeoutError):
        frontier = presolve.frontier()
        for mixes in presolve.cover(np.setdiff1d(units, frontier), frontier):
            portfolios = list(map(_portfolio, mixes.held.tolist(), mixes.parts.tolist()))
            replacements.update(
                zip(
                    mixes.units.tolist(),
                    map(portfolios.__getitem__, mixes.of.tolist()),
                    strict=True,
                )
            )
    return replacements


def _portfolio(held: list[int], parts: list[int]) -> Portfolio:
    common = gcd(*parts)
    return {unit: part // common for unit, part in zip(held, parts, strict=True) if part}


class _Presolve:
    """The search among some `units`. `amounts` has a line for every unit of the grid."""

    def __init__(
        self, project: Callable[..., int], amounts: Any, units: Any, interrupt: Interrupt
    ) -> None:
        self._project, self._amounts, self._units, self._interrupt = (
            project,
            amounts,
            units,
            interrupt,
        )
        self._places = np.zeros(len(amounts), np.int64)
        self._places[units] = _places_on_a_curve(amounts[units])

    def frontier(self) -> Any:
        """Some units whose mixes dominate all others, and of which few are dominated themselves."""
        shuffled = self._units[np.fromiter(in_strides(range(len(self._units))), np.intp)]
        frontier, seen = shuffled[:_FIRST_SAMPLE], _FIRST_SAMPLE
        while True:
            sample = shuffled[seen : (seen := seen * _GROWTH)]
            frontier = self._needed(np.union1d(frontier, self._beyond(sample, frontier)))
            if seen >= len(shuffled):
                return frontier

    def _beyond(self, units: Any, frontier: Any) -> Any:
        """Those of the units that no mix of the `frontier` was found to dominate."""
        covered = [mixes.units for mixes in self.cover(units, frontier)]
        return np.setdiff1d(units, np.concatenate([units[:0], *covered]), assume_unique=True)

    def _needed(self, units: Any) -> Any:
        """The units less those that mixes of the rest dominate."""
        found = list(self.cover(units, units))
        dominated = np.concatenate([mixes.units for mixes in found])
        used = np.concatenate([mixes.held[mixes.parts > 0] for mixes in found])
        return np.union1d(np.setdiff1d(units, dominated), used)

    def cover(self, units: Any, frontier: Any) -> Iterator[_Mixes]:
        """Yield mixes of the `frontier`, each time for some further units."""
        columns, ones = self._amounts[frontier], np.ones(len(frontier))
        table = FloatTable((), np.vstack([columns.T, ones, -ones]))
        rows, units = len(table.shifts), units[self._places[units].argsort(kind="stable")]
        simplex = *table.arrays, *SimplexWorkspace.of(rows, rows, len(frontier))
        points, size = np.empty((_POINTS_REMEMBERED, rows - 2)), _WORK_AT_ONCE // rows**2
        for start in range(0, len(units), size):
            self._interrupt()
            some = units[start : start + size]
            held, parts = np.empty((len(some), rows), np.int64), np.empty((len(some), rows))
            mix_of, scales = np.empty(len(some), np.int64), np.ldexp(1.0, -table.shifts)
            given = scales, columns, self._amounts[some]
            count = self._project(*simplex, *given, points, held, parts, mix_of)
            mixes = frontier[held[:count]], parts[:count].astype(np.int64)
            yield _Mixes(some[mix_of >= 0], mix_of[mix_of >= 0], *mixes)


def _places_on_a_curve(amounts: Any) -> Any:
    """Each unit's place on Morton's curve through its ranks, on which like units lie close."""
    count, variables = amounts.shape
    bits = min(62 // variables, count.bit_length() // variables + 2)
    ranks = np.empty((variables, count), np.int64)
    for at in range(variables):
        ranks[at, amounts[:, at].argsort(kind="stable")] = (np.arange(count) << bits) // count
    places = np.zeros(count, np.int64)
    for bit in reversed(range(bits)):
        for line in ranks:
            places = places << 1 | line >> bit & 1
    return places
