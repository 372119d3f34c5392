"""The presolve of a convex hull: keeps the units on the frontier, and replaces the rest by mixes.

The frontier is found first, from ever larger samples. So each LP has only its few units as columns,
and the work grows about as the number of units does.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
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
_WORK_AT_ONCE = 30_000  # units times the square of the rows, in one call of the compiled code
_POINTS_REMEMBERED = 256


class _Mixes(NamedTuple):
    """Mixes that dominate some `units`. `of` has each unit's, as a line of `held` and `parts`."""

    units: Any
    of: Any
    held: Any
    parts: Any


_Map = Callable[[Callable[[Any], _Mixes], list[Any]], Iterator[_Mixes]]


def replace_by_mixes(
    arrays: Arrays, units: Sequence[int], interrupt: Interrupt, jobs: int = 1
) -> dict[int, Portfolio] | None:
    """Return replacements on the VRS hull for all `units` but those of the frontier.

    It stops early if `interrupt` raises TimeoutError. Return None if this method cannot be used.
    The number of `jobs`, which are threads, does not change the result.
    """
    variables = len(arrays.grid.steps)
    if variables > _MOST_VARIABLES or 1 << max(arrays.grid.bits) >= FLOAT_SAFE:
        return None
    if arrays.floats is None or (project := load(PROJECTION, lambda: None)) is None:
        return None
    replacements: dict[int, Portfolio] = {}
    with suppress(TimeoutError), _mapping_in_threads(jobs) as map_all:
        amounts = arrays.floats[:-1].T.copy()
        presolve = _Presolve(project, amounts, np.array(units), interrupt, map_all)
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


@contextmanager
def _mapping_in_threads(jobs: int) -> Iterator[_Map]:
    """Give a `map` that uses so many threads, or as many as the system allows."""
    with ThreadPoolExecutor(jobs) as threads:

        def map_all(work: Callable[[Any], _Mixes], items: list[Any]) -> Iterator[_Mixes]:
            with suppress(RuntimeError):
                return threads.map(work, items) if jobs > 1 and items[1:] else map(work, items)
            return map(work, items)

        yield map_all


def _portfolio(held: list[int], parts: list[int]) -> Portfolio:
    common = gcd(*parts)
    return {unit: part // common for unit, part in zip(held, parts, strict=True) if part}


class _Presolve:
    """The search among some `units`. `amounts` has a line for every unit of the grid."""

    def __init__(
        self,
        project: Callable[..., int],
        amounts: Any,
        units: Any,
        interrupt: Interrupt,
        map_all: _Map,
    ) -> None:
        self._project, self._amounts, self._units, self._interrupt = (
            project,
            amounts,
            units,
            interrupt,
        )
        self._map = map_all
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
        scales, size = np.ldexp(1.0, -table.shifts), _WORK_AT_ONCE // rows**2

        def project(some: Any) -> _Mixes:
            self._interrupt()
            simplex = *table.arrays, *SimplexWorkspace.of(rows, rows, len(frontier))
            points, mix_of = np.empty((_POINTS_REMEMBERED, rows - 2)), np.empty(len(some), np.int64)
            held, parts = np.empty((len(some), rows), np.int64), np.empty((len(some), rows))
            given = scales, columns, self._amounts[some]
            count = self._project(*simplex, *given, points, held, parts, mix_of)
            mixes = frontier[held[:count]], parts[:count].astype(np.int64)
            return _Mixes(some[mix_of >= 0], mix_of[mix_of >= 0], *mixes)

        return self._map(project, [units[at : at + size] for at in range(0, len(units), size)])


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
