"""Chooses the units that a question's search may use, and caches the pools that questions share."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial

from fdhcg.certificates.replacements import KeptUnits, Replacements
from fdhcg.model.problem import Problem, Vector
from fdhcg.model.question import Peers, Question
from fdhcg.model.study import Study
from fdhcg.search.envelopment_lp import EnvelopmentLp
from fdhcg.search.grid import Rows
from fdhcg.search.grid_pool import Arrays, GridPool
from fdhcg.search.presolve import Presolved, order_by_size

_POOLS_KEPT = 32  # This bounds the cache of pools that only some questions share.


@dataclass(eq=False, repr=False)
class PoolWithLp:
    """A pool, and its LP relaxation, which is made on first use.

    `plain` may give the same units with a row for each variable. The LP's table of floats is then
    derived from that one's, and not built afresh.
    """

    pool: GridPool
    convexity: Vector = ()
    plain: "PoolWithLp | None" = None

    @cached_property
    def lp(self) -> EnvelopmentLp:
        if self.plain:
            return self.plain.lp.summed(self.pool, self.pool.rows.factors)
        return EnvelopmentLp(self.pool, self.convexity)


class Pools:
    """The pools of one study, given the `replacements` that its presolve found."""

    def __init__(self, study: Study, arrays: Arrays, replacements: Replacements) -> None:
        self._study, self._grid, self._replacements = study, arrays.grid, replacements
        self.arrays, self._kept_units = arrays, KeptUnits(study, replacements)
        self._presolved: dict[Peers, Presolved] = {}
        self._shared: dict[Hashable, PoolWithLp] = {}
        self._recent: dict[Hashable, PoolWithLp] = {}

    def presolved(self, peers: Peers) -> Presolved:
        """Return the units of a set of peers in search order, with their replacements."""
        if peers not in self._presolved:
            members = self._kept_units.candidates(peers)
            order = order_by_size(self._grid, members) if peers.hull.whole_copies else list(members)
            self._presolved[peers] = Presolved(order, self._replacements.get(peers, {}))
        return self._presolved[peers]

    def shared(self, peers: Peers, most_copies: int | None = None) -> PoolWithLp:
        """Return the pool with plain rows of the units that the presolve kept in the peers' set."""
        whole_set, convexity = self._study.reference_set.presolved_set(peers), peers.hull.convexity
        if (shared := self._shared.get(key := (whole_set, convexity, most_copies))) is None:
            pool = self.arrays.pool(self._grid.plain, self.presolved(whole_set).kept(), most_copies)
            shared = self._shared[key] = PoolWithLp(pool, convexity)
        return shared

    def columns(self, question: Question, rows: Rows, problem: Problem) -> PoolWithLp:
        """Return the pool for a question, whose whole-number form is `rows` and `problem`.

        It holds the peers that the presolve kept, and any whose replacement uses a unit that the
        question leaves out. Units that fail the question's ratio variables are dropped.
        """
        peers, plain, convexity = question.peers, self._grid.plain, question.peers.hull.convexity
        presolved = self.presolved(whole_set := self._study.reference_set.presolved_set(peers))
        key: tuple[Hashable, ...] = whole_set, convexity, question.most_copies
        shared = self._shared.get(key) or self.shared(peers, question.most_copies)
        # Leaving out a replaced unit changes nothing: it is no column, and no replacement uses it.
        if any(unit not in presolved.replacements for unit in peers.without):
            key += (peers.without,)
            without = partial(self._without, shared, presolved, peers.without)
            # A pool that only lacks one column is soon made, and mostly serves just one question.
            is_cheap = rows is plain and _lone_column(presolved, peers.without) is not None
            shared = without() if is_cheap else self._remembered(key, without)
        if peers.caps:
            caps = {at: cap // self._grid.steps[at] for at, cap in peers.caps}
            key, everyone = (*key, *caps.values()), shared.pool
            shared = self._remembered(key, lambda: PoolWithLp(everyone.admitting(caps), convexity))
        if rows is plain or rows.factors == plain.factors:
            return shared
        counts = self._study.model.max_total is not None and peers.hull.whole_copies
        if (
            not peers.hull.is_convex
            and len(rows.factors) > self._study.variables.shared_rows + counts
        ):
            return self._fitting(shared.pool, rows, problem)
        return self._remembered(
            (*key, rows.factors),
            lambda: PoolWithLp(shared.pool.with_rows(rows), convexity, None if counts else shared),
        )

    def _remembered(self, key: Hashable, make: Callable[[], PoolWithLp]) -> PoolWithLp:
        if (pool := self._recent.get(key)) is None:
            if len(self._recent) > _POOLS_KEPT:
                self._recent.clear()
            pool = self._recent[key] = make()
        return pool

    def _without(
        self, shared: PoolWithLp, presolved: Presolved, units: frozenset[int]
    ) -> PoolWithLp:
        if (unit := _lone_column(presolved, units)) is not None:
            return PoolWithLp(shared.pool.without(unit), shared.convexity)
        pool = self.arrays.pool(shared.pool.rows, presolved.kept(units), shared.pool.most_copies)
        return PoolWithLp(pool, shared.convexity)

    def _fitting(self, pool: GridPool, rows: Rows, problem: Problem) -> PoolWithLp:
        """Return a pool for a question with a row of its own, less the units too large to fit.

        No other question shares that row, so it is worked out for as few units as possible.
        """
        sides = zip(rows.factors, problem.limits, problem.direction, strict=True)
        caps = {
            factors[0][0]: limit // problem.denominator
            for factors, limit, component in sides
            if len(factors) == 1 and factors[0][0] < self._grid.inputs and not component
        }
        return PoolWithLp(pool.within(rows, caps))


def _lone_column(presolved: Presolved, left_out: frozenset[int]) -> int | None:
    """Return the unit that is left out, if there is just one and no replacement uses it."""
    if len(left_out) == 1 and not presolved.helps(unit := min(left_out)):
        return unit
    return None
