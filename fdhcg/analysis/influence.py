"""Influential observations: how much the others' scores rest on each peer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from fdhcg.model.results import Score, UnitResult


@dataclass
class Influence:
    """`users` are the other units with the peer in their portfolio, and their scores without it."""

    peer: int
    users: list[tuple[UnitResult, Score]] = field(default_factory=list)

    @property
    def copies(self) -> int:
        return sum((result.score.portfolio or {})[self.peer] for result, _ in self.users)

    @property
    def shifts(self) -> list[Fraction]:
        """How far each score moves, where both scores exist."""
        return [
            abs(without.value - result.score.value)
            for result, without in self.users
            if without.value is not None and result.score.value is not None
        ]


def influences(results: Sequence[UnitResult]) -> list[Influence]:
    """The most influential peer first."""
    by_peer: dict[int, Influence] = {}
    for result in results:
        for peer, without in result.without_peer.items():
            by_peer.setdefault(peer, Influence(peer)).users.append((result, without))
    return sorted(by_peer.values(), key=lambda each: (-sum(map(float, each.shifts)), each.peer))
