"""The three checks that run over many units, in plain Python. They define what a proof is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import le, mul

from fdhcg.checker.plain.replay import ProofError, ReplayNode, replay
from fdhcg.model.problem import Vector


@dataclass(eq=False, repr=False)
class Cover:
    """The units that a proof must cover, and the rows of its question.

    The units are those in `kept` and `revived`, but for the one that is `without`. The presolve
    dropped the revived ones, but their replacements use a unit that the question leaves out.

    `base` holds every reference unit in whole steps: its variables with the outputs negated, and
    then a 1, which counts copies. Each of `rows` is a sum of those, with no factor negative. The
    first `inputs` rows have no negative entry, and the rest up to `outputs_end` no positive one.
    Many covers share one `base` and one `kept`.
    """

    base: Sequence[Vector]
    names: Sequence[str]
    kept: Sequence[int]
    revived: Sequence[int]
    without: int | None
    rows: tuple[Vector, ...]
    inputs: int
    outputs_end: int
    most_copies: int | None

    def column(self, unit: int) -> Vector:
        """Return a unit's entry in each row of the question."""
        amounts = self.base[unit]
        return tuple(sum(map(mul, row, amounts)) for row in self.rows)

    @cached_property
    def columns(self) -> dict[int, Vector]:
        """The column of each unit that must be covered, by unit."""
        return {j: self.column(j) for j in (*self.kept, *self.revived) if j != self.without}

    def root(self, caps: Sequence[int]) -> ReplayNode:
        """Return the node from which a tree that refutes these caps is replayed."""
        return ReplayNode.root(self.columns, caps, self.inputs, self.outputs_end, self.most_copies)


class PlainChecker:
    """The checks that run over all units of a cover. Each raises ProofError unless it holds."""

    def no_portfolio(self, cover: Cover, caps: Sequence[int], tree: bytes) -> int:
        """Check that the tree shows that no portfolio meets the caps. Return its leaf count."""
        return replay(cover.root(caps), tree, cover.names)

    def no_single_unit(self, cover: Cover, caps: Sequence[int]) -> None:
        """Check that no unit on its own meets the caps."""
        for unit, column in cover.columns.items():
            if all(map(le, column, caps)):
                raise ProofError(f"unit {cover.names[unit]!r} alone does better")

    def no_profit(self, cover: Cover, duals: Sequence[int], u0: int) -> None:
        """Check that no unit has duals·column + u0 < 0. Here u0 may be negative."""
        for unit, column in cover.columns.items():
            if sum(map(mul, duals, column)) + u0 < 0:
                raise ProofError(f"at its duals, unit {cover.names[unit]!r} has -ux + vy > 0")
