"""One question on a convex hull for each of many units, posed and answered together.

A block is only a quicker way to the same answers. Whoever answers one may leave out any of its
units, and those are then asked one by one, like any others.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fdhcg.model.answer import DualAnswer
from fdhcg.model.packed import Mixes, Ratios
from fdhcg.model.question import Peers


class QuestionBlock(NamedTuple):
    """For each of the scored `units`, the question that has a plain row for each variable.

    A portfolio's usage may not exceed the unit's own. In the `moved` variables that limit rises by
    (t - own_t) times the size of the unit's own amount, so the unit matches itself at `own_t`. With
    `prefers_own`, a unit that is its own peer and cannot be beaten has itself as its portfolio.
    """

    topic: str
    peers: Peers
    units: Sequence[int]
    moved: Collection[int]
    own_t: int
    prefers_own: bool


class AnswerBlock(NamedTuple):
    """The optimal answers for some `units` of a block, each field in a column.

    `duals` and `multipliers` have a column for each variable and then one for u0, and are as in
    `DualAnswer`.
    """

    units: Sequence[int]
    t: Ratios
    portfolios: Mixes
    duals: Sequence[Sequence[int]]
    multipliers: Sequence[Ratios]

    def answer(self, row: int) -> DualAnswer:
        """The answer for one of the units."""
        t, (*duals, u0) = self.t[row], [column[row] for column in self.duals]
        multipliers = [(column.tops[row], column.bottoms[row]) for column in self.multipliers]
        return DualAnswer(
            "optimal", self.portfolios[row], t, t, tuple(duals), u0, tuple(multipliers)
        )
