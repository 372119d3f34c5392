"""The units that a question's search may use, as columns. Pools that are shared are kept."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fdhcg.model.hull import ADDITIVE, Hull
from fdhcg.model.problem import Portfolio, Problem
from fdhcg.model.question import Peers, Question, Where
from fdhcg.model.study import Study
from fdhcg.search.derived_pool import Arrays, GridPool
from fdhcg.search.envelopment_lp import EnvelopmentLp
from fdhcg.search.grid import Rows
from fdhcg.search.presolve import Presolved, order_by_size

_POOLS_KEPT = 32  # with summed rows, which units share if they have the same prices


@dataclass
class PoolWithLp:
    pool: GridPool
    convex: bool = False
    plain: "PoolWithLp | None" = None  # the same units, with a row for each variable

    @cached_property
    def lp(self) -> EnvelopmentLp:
        if self.plain:
            return self.plain.lp.summed(self.pool, self.pool.rows.factors)
        return EnvelopmentLp(self.pool, convex=self.convex)


class Pools:
    def __init__(
        self, study: Study, arrays: Arrays, replacements: Mapping[Where, dict[int, Portfolio]]
    ) -> None:
        self._study, self._grid, self._replacements = study, arrays.grid, replacements
        self.arrays = arrays
        self._presolved: dict[Where, Presolved] = {}
        self._shared: dict[Hashable, PoolWithLp] = {}
        self._summed: dict[Hashable, PoolWithLp] = {}

    def presolved(self, where: Where) -> Presolved:
        if where not in self._presolved:
            order = order_by_size(self._grid, self._study.members(where))
            self._presolved[where] = Presolved(order, self._replacements.get(where, {}))
        return self._presolved[where]

    def columns(self, question: Question, rows: Rows, problem: Problem) -> PoolWithLp:
        peers, plain = question.peers, self._grid.plain
        if peers.without in self._replacements.get(peers.where, ()) and peers.hull == "frh":
            peers = peers._replace(without=None)  # it is not a column, and no replacement uses it
        hull = "crs" if peers.hull == "frh" and not question.most_copies else peers.hull
        key: tuple[Hashable, ...] = peers.where, hull
        if (shared := self._shared.get(key)) is None:
            pool = self.arrays.pool(plain, self._units(peers.where, hull), question.most_copies)
            shared = self._shared[key] = PoolWithLp(pool, hull == "vrs")
        if peers.without is not None:
            shared = PoolWithLp(self._without(shared.pool, peers), shared.convex)
        if rows is plain or rows.factors == plain.factors:
            return shared
        counts = self._study.model.max_total is not None and peers.hull == "frh"
        if peers.hull in ("frh", "fdh") and len(rows.factors) > len(plain.factors) + counts:
            return self._fitting(shared.pool, rows, problem)
        key += peers.without, rows.factors
        if (summed := self._summed.get(key)) is None:
            if len(self._summed) > _POOLS_KEPT:
                self._summed.clear()
            pool = shared.pool.with_rows(rows)
            summed = PoolWithLp(pool, shared.convex, None if counts else shared)
            self._summed[key] = summed
        return summed

    def _units(self, where: Where, hull: Hull) -> Sequence[int]:
        # The other hulls cannot replicate, so they need every unit.
        return self.presolved(where).kept() if hull in ADDITIVE else self._study.members(where)

    def _without(self, pool: GridPool, peers: Peers) -> GridPool:
        assert peers.without is not None
        if peers.hull in ADDITIVE and self.presolved(peers.where).helps(peers.without):
            units = self.presolved(peers.where).kept(peers.without)
            return self.arrays.pool(pool.rows, units, pool.most_copies)
        return pool.without(peers.without)

    def _fitting(self, pool: GridPool, rows: Rows, problem: Problem) -> PoolWithLp:
        """A further row is the question's own, so it is worked out only for the units that fit."""
        sides = zip(rows.factors, problem.limits, problem.direction, strict=True)
        caps = {
            factors[0][0]: limit // problem.denominator
            for factors, limit, component in sides
            if len(factors) == 1 and factors[0][0] < self._grid.inputs and not component
        }
        return PoolWithLp(pool.within(rows, caps))
