"""The scores of many cases, which are read a column at a time."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from fdhcg.analyses.measures.measure import Score
from fdhcg.model.answer import Status
from fdhcg.model.findings import Listed
from fdhcg.model.mix import Holdings
from fdhcg.model.packed import Ratios


class ScoreList(Sequence[Score]):
    """Some scores, with a column for each of their fields."""

    def __init__(self, scores: Sequence[Score]) -> None:
        self._scores = scores

    @staticmethod
    def of(scores: Sequence[Score]) -> "ScoreList":
        """The scores as such a list, which they may be already."""
        return scores if isinstance(scores, ScoreList) else ScoreList(scores)

    def __len__(self) -> int:
        return len(self._scores)

    def __iter__(self) -> Iterator[Score]:
        return iter(self._scores)

    def __getitem__(self, at: Any) -> Any:
        return self._scores[at]

    @cached_property
    def statuses(self) -> Sequence[Status]:
        return [score.status for score in self]

    @cached_property
    def values(self) -> Ratios:
        return Ratios.of(score.value for score in self)

    @cached_property
    def bounds(self) -> Ratios:
        """The bounds. Unless a limit stopped some search, these are the very same as `values`."""
        if all(score.bound is score.value or score.bound == score.value for score in self):
            return self.values
        return Ratios.of(score.bound for score in self)

    @cached_property
    def proven(self) -> Ratios:
        """The values that are optimal, with blanks for the others."""
        return (
            Ratios.of(score.proven for score in self) if "limit" in self.statuses else self.values
        )

    @cached_property
    def portfolios(self) -> Sequence[Holdings | None]:
        return [score.portfolio for score in self]

    def listed(self, names: Sequence[str]) -> Sequence[Listed]:
        """The portfolios by name, as `Score.listed` gives them."""
        return [score.listed(names) for score in self]

    def multipliers(self, at: int) -> Sequence[Decimal | None]:
        """The multipliers of one variable, or after the last variable those of u0."""
        return [score.multipliers[at] if score.multipliers else None for score in self]
