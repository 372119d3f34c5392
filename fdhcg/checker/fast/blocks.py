"""Checks a block of optimal answers on a convex hull at once, in arrays of Python's integers.

It follows `Claims._check_linear`, and like the compiled checker it can only confirm. An answer that
it leaves out is checked on its own, which decides and words the message.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fdhcg.certificates.block_records import StoredBlock
from fdhcg.checker.claims import Claims
from fdhcg.model.blocks import AnswerBlock, QuestionBlock
from fdhcg.model.packed import Mixes, Ratios
from fdhcg.model.question import Peers

# With entries this short, and duals of the 800 bits that a block may have, no float overflows.
_MOST_BITS = 200
_PRODUCTS_AT_ONCE = 2**17
_SETS_KEPT = 256


class _PeerSet(NamedTuple):
    """A set of peers: which units are in it, and the `exact` columns that a proof must cover.

    `lowered` has those columns in floats, each entry a little below the true one.
    """

    is_member: Any
    exact: Any
    lowered: Any


class BlockChecker:
    """Confirms blocks of one study, whose replacements `claims` takes on trust."""

    def __init__(self, claims: Claims) -> None:
        self._claims, self._sets = claims, dict[Peers, _PeerSet | None]()

    def confirm(self, block: QuestionBlock, stored: StoredBlock) -> AnswerBlock | None:
        """Return those of the stored answers that hold. Each must be of a unit of the block."""
        if block.peers not in self._sets:
            if len(self._sets) >= _SETS_KEPT:
                self._sets.clear()
            self._sets[block.peers] = self._peer_set(block.peers)
        if (peers := self._sets[block.peers]) is None or not set(block.units).issuperset(
            stored.cases
        ):
            return None
        scaling, count = self._claims.scaling, len(stored.cases)
        owners = np.repeat(np.arange(count), stored.counts)
        if (
            max(stored.units, default=0) >= len(scaling.base)
            or not peers.is_member[stored.units].all()
        ):
            return None
        # The last row counts the copies, and has u0 as its dual.
        duals = np.column_stack([_integers(stored.duals).reshape(count, -1), _integers(stored.u0)])
        limits = _integers([scaling.scored[unit] for unit in stored.cases])
        direction, moved = np.zeros(limits.shape, object), list(block.moved)
        direction[:, moved] = abs(limits[:, moved])
        limits = limits - block.own_t * direction
        scale, t = (duals * direction).sum(axis=1), -(duals * limits).sum(axis=1)
        usage, parts, divisors = (
            np.zeros(limits.shape, object),
            _integers(stored.parts),
            _integers(stored.divisors),
        )
        if stored.units:
            np.add.at(
                usage, owners, _integers([scaling.base[j] for j in stored.units]) * parts[:, None]
            )
        room = (limits * scale[:, None] + t[:, None] * direction) * divisors[:, None]
        room -= usage * scale[:, None]
        holds = (scale > 0) & (divisors > 0) & (room[:, :-1] >= 0).all(axis=1)
        holds &= ((room == 0) & (direction > 0)).any(axis=1)
        for sign in (1, -1):
            holds &= (
                sign * room[:, -1] >= 0
                if sign in block.peers.hull.convexity
                else sign * duals[:, -1] <= 0
            )
        holds[owners[parts < 1]] = False
        is_unsorted = (np.diff(stored.units) <= 0) & (np.diff(owners) == 0)
        holds[owners[1:][is_unsorted]] = False
        holds[_where_some_profit(peers, duals)] = False
        (rows,) = holds.nonzero()
        return self._answers(stored, rows, t[rows], scale[rows], duals[rows]) if len(rows) else None

    def _peer_set(self, peers: Peers) -> _PeerSet | None:
        base, kept = self._claims.scaling.base, self._claims.coverage.kept(peers)
        exact = _integers([base[unit] for unit in kept])
        if not kept or abs(exact).max() >> _MOST_BITS:
            return None
        floats = exact.astype(float).T
        # This is four times what rounding the entries, the duals and their sum can cause.
        lowered = floats - abs(floats) * ((len(floats) + 4) * 2.0**-51)
        is_member = np.zeros(len(base), bool)
        is_member[self._claims.study.reference_set.members(peers.where)] = True
        return _PeerSet(is_member, exact, lowered)

    def _answers(
        self, stored: StoredBlock, rows: Any, t: Any, scale: Any, duals: Any
    ) -> AnswerBlock:
        runs = [slice(*pair) for pair in pairwise([0, *np.cumsum(stored.counts).tolist()])]
        units, parts, chosen = tuple(stored.units), tuple(stored.parts), rows.tolist()
        mixes = Mixes([units[run] for run in runs], [parts[run] for run in runs], stored.divisors)
        multipliers = [
            Ratios((column * step.denominator).tolist(), (scale * step.numerator).tolist())
            for column, step in zip(
                duals.T, (*self._claims.scaling.steps, Fraction(1)), strict=True
            )
        ]
        cases, values = [stored.cases[row] for row in chosen], Ratios(t.tolist(), scale.tolist())
        return AnswerBlock(cases, values, mixes.taken(chosen), duals.T.tolist(), multipliers)


def _where_some_profit(peers: _PeerSet, duals: Any) -> Any:
    """The lines of `duals` at which some unit profits. Integers decide where floats could err."""
    floats = duals.astype(float)
    # Only u0 may be negative, and then lowering its column's 1 would raise the sum.
    floats[:, -1] -= abs(floats[:, -1]) * ((len(peers.lowered) + 4) * 2.0**-50)
    step, failures = max(_PRODUCTS_AT_ONCE // len(peers.exact), 1), []
    for start in range(0, len(duals), step):
        doubtful = np.flatnonzero(floats[start : start + step] @ peers.lowered < 0)
        lines, units = np.divmod(doubtful, len(peers.exact))
        reduced_costs = (duals[start + lines] * peers.exact[units]).sum(axis=1)
        failures.append(start + lines[reduced_costs < 0])
    return np.concatenate(failures)


def _integers(numbers: Sequence[Any]) -> Any:
    return np.array(numbers, object)
