"""The presolve of the classical hulls: drops each unit that a mix, or one unit, dominates.

A unit is moved to the frontier along its own amounts. The point that it reaches dominates it, and
mostly many more, so that few LPs leave few units. Those that the point is made of are kept.
On VRS, convex_presolve.py does this far more quickly, unless there are ratios or huge numbers.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from math import gcd
from typing import Any

from fdhcg.lp.interruption import interruption
from fdhcg.model.hull import Hull
from fdhcg.model.problem import Portfolio, Problem
from fdhcg.model.study import Study
from fdhcg.search.envelopment_lp import EnvelopmentLp
from fdhcg.search.fdh_enumeration import best_single
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.presolve import in_strides

_TRIES_AT_A_TIME = 32
# A try costs as much as pricing this many entries, which each dropped unit saves in each question.
_ENTRIES_PER_TRY = 250_000
_ENTRIES_SAVED_BY_A_UNIT = 50  # in each question, against a try of convex_presolve.py
_BITS = 40  # A replacement's amounts are rounded, or they would fill the certificate.
_MOST_PARTS = 30  # A replacement of more units than this is not used, for the same reason.


def drop_dominated(
    study: Study,
    arrays: Arrays,
    units: Sequence[int],
    hull: Hull,
    questions: int,
    deadline: float | None = None,
    jobs: int = 1,
) -> dict[int, Portfolio]:
    """Return replacements for some of the `units`, on the `hull` FDH or VRS.

    It goes on while the time that this will save in the `questions` to come repays the work, or
    until the `deadline`. A replacement's amounts are proportions, to be divided by their sum.
    """
    worth = questions * (len(arrays.grid.steps) + 1) / (_TRIES_AT_A_TIME * _ENTRIES_PER_TRY)
    if len(units) * worth < 4 or arrays.floats is None:
        return {}
    if hull.is_convex and not study.variables.ratios:
        # Each LP covers a patch of the frontier, and the units nearest to that need one each.
        lps = 2 * len(units) ** (1 - 1 / len(arrays.grid.steps))
        if lps * _ENTRIES_PER_TRY >= questions * len(units) * _ENTRIES_SAVED_BY_A_UNIT:
            return {}
        from fdhcg.search.convex_presolve import replace_by_mixes

        if (found := replace_by_mixes(arrays, units, interruption(deadline), jobs)) is not None:
            return found
    dominance = _Dominance(study, arrays, units, hull, deadline)
    untried = (unit for unit in in_strides(units) if dominance.is_open(unit))
    with suppress(TimeoutError):
        while sum(map(dominance.drop_below, islice(untried, _TRIES_AT_A_TIME))) * worth >= 1:
            pass
    return dominance.replacements


class _Dominance:
    """The state of the presolve: the units that are dropped, and those that must be kept."""

    def __init__(
        self, study: Study, arrays: Arrays, units: Sequence[int], hull: Hull, deadline: float | None
    ) -> None:
        self._deadline, self._interrupt = deadline, interruption(deadline)
        self.replacements: dict[int, Portfolio] = {}
        self._arrays, self._hull, self._kept = arrays, hull, set[int]()
        self._ratios, self._volumes = (
            study.variables.ratios,
            arrays.grid.rows(study.variables.volume_rows),
        )
        self._use(units)
        self._droppable: Any = self._pool.variables

    def _use(self, units: Sequence[int]) -> None:
        self._pool = self._arrays.pool(self._arrays.grid.plain, units)
        self._lp, self._stale = EnvelopmentLp(self._pool, Hull.VRS.convexity), 0

    def is_open(self, unit: int) -> bool:
        """Tell whether the unit is neither dropped nor part of a replacement."""
        return unit not in self.replacements and unit not in self._kept

    def drop_below(self, unit: int) -> int:
        """Drop the units that this unit's point on the frontier dominates. Return how many."""
        self._interrupt()
        if 4 * self._stale > len(self._pool.units):
            self._use([each for each in self._pool.units if each not in self.replacements])
        parts = self._projection(unit)
        if len(parts) > _MOST_PARTS or not self.replacements.keys().isdisjoint(parts):
            return 0
        import numpy as np

        self._kept.update(parts)
        total, rows = sum(parts.values()), len(self._arrays.grid.steps)
        usage = [-(-used // total) for used in self._pool.usage(parts, rows)]
        for at in self._ratios:
            usage[at] = max(self._pool.columns[part][at] for part in parts)
        point = np.array(usage, float)
        # Rounding keeps order, so what floats find larger is larger. Small numbers are exact.
        least = np.where(abs(point) < 2.0**53, point, np.nextafter(point, np.inf))
        below = (self._droppable[:rows] >= least[:, None]).all(axis=0)
        dropped = [j for j in map(int, self._droppable[-1, below]) if j not in self._kept]
        self.replacements |= dict.fromkeys(dropped, parts)
        self._droppable = self._droppable.compress(~below, axis=1)
        self._stale += len(dropped)
        return len(dropped)

    def _projection(self, unit: int) -> Portfolio:
        """Return the units that make up this unit's point on the frontier, in proportion."""
        pool, program = self._pool, self._lp
        if self._ratios:
            pool = pool.admitting({at: pool.columns[unit][at] for at in self._ratios})
            pool = pool.with_rows(self._volumes)
            program = EnvelopmentLp(pool, program.convexity)
        problem = Problem(own := pool.columns[unit], tuple(map(abs, own)))
        if self._hull.single_unit:
            found = best_single(pool, problem)
            assert found  # The unit itself is in the pool.
            return {found[0]: 1}
        lp = program.solve(problem, self._deadline)
        rounded = {unit: (part << _BITS) // lp.divisor for unit, part in lp.amounts.items()}
        common = gcd(*rounded.values())
        return {unit: part // common for unit, part in rounded.items() if part}
