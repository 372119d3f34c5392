"""What is known about a unit once it has been scored."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from fdhcg.model.problem import Portfolio, Vector

Status = Literal["optimal", "limit", "infeasible", "unbounded"]


@dataclass(frozen=True)
class Design:
    """A unit generated from a production set: its variables, in the data's own units."""

    production_set: str
    values: dict[str, Fraction]
    copies: int


@dataclass(frozen=True)
class Score:
    """θ or φ, the portfolio that achieves it, and the proven bound."""

    status: Status
    value: Fraction | None
    bound: Fraction | None
    portfolio: Portfolio | None
    nodes: int
    designs: tuple[Design, ...] = ()


@dataclass(frozen=True)
class Slacks:
    """The second phase's portfolio, with a target and a slack per measure in the data's units."""

    status: Status
    portfolio: Portfolio
    targets: tuple[Fraction, ...]
    slacks: tuple[Fraction, ...]


@dataclass(frozen=True)
class UnitResult:
    unit: int
    score: Score
    prices: Vector | None = None  # of the LP relaxation, per step of the grid
    slacks: Slacks | None = None
    super_score: Score | None = None
    comparison: dict[str, Fraction | None] | None = None
    without_peer: dict[int, Score] = field(default_factory=dict)

    @property
    def limited(self) -> bool:
        parts = self.score, self.slacks, self.super_score, *self.without_peer.values()
        return any(part is not None and part.status == "limit" for part in parts)
