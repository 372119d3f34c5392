"""Answers a block of questions on a convex hull, with arrays and no object for each unit."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.lp.guided.block_solver import MOST_BITS, MOST_ROWS, BlockSolver, Optima
from fdhcg.lp.guided.block_workspace import BLOCK_CONFIRMATION
from fdhcg.model.blocks import AnswerBlock, QuestionBlock
from fdhcg.model.packed import Mixes, Ratios
from fdhcg.model.question import Peers
from fdhcg.model.study import Study
from fdhcg.search.pools import Pools

# No deadline can stop a block. With a time limit, a larger LP is therefore solved on its own.
_MOST_ENTRIES_IN_TIME = 1_000_000
_SOLVERS_KEPT = 256


def load_block_code(on_compile: Callable[[], None] = lambda: None) -> Callable[..., int] | None:
    """Load the compiled code of blocks, or return None if it cannot be had."""
    return load(BLOCK_CONFIRMATION, on_compile)


class BlockSearch:
    """Answers the blocks of one study, with the very answers that `Searcher` would give."""

    def __init__(self, study: Study, pools: Pools, *, has_time_limit: bool) -> None:
        self._study, self._pools, self._has_time_limit = study, pools, has_time_limit
        self._solvers: dict[Peers, tuple[BlockSolver, Any] | None] = {}

    def answer(self, block: QuestionBlock) -> AnswerBlock | None:
        """Answer for the units whose optimum floats can find. None if there are no such units."""
        if block.peers not in self._solvers:
            if len(self._solvers) >= _SOLVERS_KEPT:
                self._solvers.clear()
            self._solvers[block.peers] = self._solver(block.peers)
        if (ready := self._solvers[block.peers]) is None:
            return None
        (solver, peers), convexity = ready, block.peers.hull.convexity
        optima = solver.solve(*self._sides(block))
        if not len(optima.solved):
            return None
        units, steps = np.array(block.units)[optima.solved], self._pools.arrays.grid.steps
        u0 = (
            optima.duals[:, len(steps) :].dot(np.array(convexity, object))
            if convexity
            else 0 * optima.t
        )
        duals = np.column_stack([optima.duals[:, : len(steps)], u0])
        common = np.gcd.reduce(duals, axis=1)
        duals, worth = duals // common[:, None], optima.divisors // common
        t = Ratios((optima.t // common).tolist(), worth.tolist())
        multipliers = [
            Ratios((column * step.denominator).tolist(), (worth * step.numerator).tolist())
            for column, step in zip(duals.T, (*steps, Fraction(1)), strict=True)
        ]
        portfolios = self._portfolios(block, units, optima, peers[optima.columns])
        return AnswerBlock(units.tolist(), t, portfolios, duals.T.tolist(), multipliers)

    def _solver(self, peers: Peers) -> tuple[BlockSolver, Any] | None:
        """The solver for these peers, and the unit of each of its columns."""
        arrays, convexity = self._pools.arrays, peers.hull.convexity
        # A limit may be twice a unit's own amount.
        bits = [*(each + 1 for each in arrays.grid.bits), *(1 for _ in convexity)]
        if max(bits) > MOST_BITS or len(bits) > MOST_ROWS:
            return None
        shared = self._pools.shared(peers)
        if self._has_time_limit and len(shared.pool.units) * len(bits) > _MOST_ENTRIES_IN_TIME:
            return None
        if (table := shared.lp.table) is None or (confirm := load_block_code()) is None:
            return None
        reference, units = arrays.grid.reference, shared.pool.units
        columns = np.array([reference[unit] + convexity for unit in units], object)
        return BlockSolver(confirm, table, columns, bits), np.array(units)

    def _sides(self, block: QuestionBlock) -> tuple[Any, Any]:
        """The limits and the direction of each unit's LP, with those of the convexity rows."""
        scored, convexity = self._pools.arrays.grid.scored, block.peers.hull.convexity
        limits = np.array([scored[unit] + convexity for unit in block.units], object)
        direction, moved = np.zeros(limits.shape, object), list(block.moved)
        direction[:, moved] = abs(limits[:, moved])
        limits[:, moved] -= block.own_t * direction[:, moved]
        return limits, direction

    def _portfolios(self, block: QuestionBlock, units: Any, optima: Optima, peers: Any) -> Mixes:
        """Each LP's portfolio in lowest terms. `peers` has the unit of each basic column."""
        is_own = (optima.t == optima.divisors * block.own_t) & block.prefers_own
        is_own[is_own] = list(map(self._study.is_own_peer, units[is_own].tolist()))
        (own,), is_kept = is_own.nonzero(), (optima.amounts != 0) & ~is_own[optima.owners]
        owners = np.concatenate([optima.owners[is_kept], own])
        peers = np.concatenate([peers[is_kept], units[own]])
        parts = np.concatenate([optima.amounts[is_kept], optima.divisors[own]])
        common = optima.divisors.copy()
        np.gcd.at(common, owners, parts)
        order = np.lexsort((peers, owners))
        ends = np.searchsorted(owners[order], np.arange(len(units) + 1)).tolist()
        runs = [slice(*pair) for pair in pairwise(ends)]
        held, amounts = (tuple(each[order].tolist()) for each in (peers, parts // common[owners]))
        divisors = (optima.divisors // common).tolist()
        return Mixes([held[run] for run in runs], [amounts[run] for run in runs], divisors)
