"""The scores of many cases, which are read a column at a time."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from fdhcg.analyses.measures.measure import Score
from fdhcg.model.answer import Status
from fdhcg.model.cells import decimal_texts
from fdhcg.model.findings import Listed
from fdhcg.model.mix import Holdings, parts_of
from fdhcg.model.packed import Mixes, NamedMixes, Packed, Ratios, Rounded, shared_lines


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

    def multipliers(self, at: int) -> Rounded:
        """The multipliers of one variable, or after the last variable those of u0."""
        pairs = [score.multipliers[at] if score.multipliers else (0, 0) for score in self]
        return Rounded(decimal_texts(Ratios(*zip(*pairs, strict=True))))


class PackedScores(Packed[Score], ScoreList):
    """The scores of some units on a convex hull, where each score is its own bound.

    Its lists are the units, the statuses, those of a `Ratios` and of a `Mixes`, and then the
    `shared_lines` of each variable's multipliers and of u0.
    """

    @classmethod
    def pack(cls, scores: Mapping[int, Score], variables: int) -> "PackedScores":
        """Pack the scores of some units, which were found one by one."""
        rows = []
        for unit, score in scores.items():
            parts, divisor = ({}, 0) if score.portfolio is None else parts_of(score.portfolio)
            held = tuple(sorted(parts))
            value = (0, 0) if score.value is None else score.value.as_integer_ratio()
            mix = held, tuple([parts[peer] for peer in held]), divisor
            rows.append((unit, score.status, *value, *mix))
        multipliers = map(ScoreList(list(scores.values())).multipliers, range(variables + 1))
        return cls(*zip(*rows, strict=True), shared_lines(each.texts for each in multipliers))

    def cell(self, *entries: Any) -> Score:
        _, status, top, bottom, held, parts, divisor, line = entries
        value, portfolio = Ratios().cell(top, bottom), Mixes().cell(held, parts, divisor)
        multipliers = [Decimal(text).as_integer_ratio() for text in line.split()]
        return Score(status, value, value, portfolio, (), multipliers)

    def sharing(self, known: dict[tuple[int, ...], tuple[int, ...]]) -> "PackedScores":
        """The same scores in less memory, since equal lists of peers are kept once, in `known`."""
        held = self.portfolios.units
        return PackedScores(
            *self.lists[:4], list(map(known.setdefault, held, held)), *self.lists[5:]
        )

    @property
    def units(self) -> Sequence[int]:
        return self.lists[0]

    @cached_property
    def statuses(self) -> Sequence[Status]:
        return self.lists[1]

    @cached_property
    def values(self) -> Ratios:
        return Ratios(*self.lists[2:4])

    @cached_property
    def bounds(self) -> Ratios:
        return self.values

    @cached_property
    def portfolios(self) -> Mixes:
        return Mixes(*self.lists[4:7])

    def listed(self, names: Sequence[str]) -> Sequence[Listed]:
        return NamedMixes(self.portfolios, names)

    def multipliers(self, at: int) -> Rounded:
        return Rounded(self.lists[7], at)
