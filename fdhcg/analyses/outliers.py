"""--outliers: units that lie far beyond all others are taken out of the others' frontier.

This file finds them. screened_inquiry.py then scores every unit again without them.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking, Status
from fdhcg.model.declared import declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Section, number, rational, text
from fdhcg.model.option_numbers import is_number, require_within_limits
from fdhcg.model.question import Where
from fdhcg.model.request import StudyOptions

Efficiency = Fraction | float  # The only float is infinity.


class Screen(NamedTuple):
    """A unit's super-efficiency where that is proven, and the threshold of its frontier."""

    status: Status
    efficiency: Efficiency | None
    threshold: Efficiency = inf

    @property
    def is_outlier(self) -> bool:
        return self.efficiency is not None and self.efficiency > self.threshold


class Outliers(AddOn[Screen]):
    """Screens each unit by its super-efficiency. `given` is the threshold, unless that is iqr."""

    @declares
    class Options(StudyOptions):
        outliers: str | None = option(
            None, "Take units whose super-efficiency is above this off the frontier.", "iqr|N"
        )

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        self.questions_since = 4
        typed = (options.outliers or "").strip()
        if is_number(typed):
            require_within_limits(typed, "--outliers")
        self.given = Fraction(typed) if is_number(typed) else None
        if typed.lower() != "iqr" and (self.given or 0) < 1:
            raise FdhcgError(
                f"--outliers is {typed!r:.40}, but must be iqr, or a super-efficiency of 1 or "
                "more, such as 1.2."
            )

    def ask(self, unit: int, score: Score) -> Asking[Screen]:
        others = self.study.reference_set.peers_of(unit).leaving_out([unit])
        found = yield from self.measure.super_score(Subject.of(self.study, unit), others, score)
        if found.proven is None:
            return Screen(found.status, None)
        efficiency = self.measure.efficiency(found.proven)
        return Screen(found.status, inf if efficiency is None else efficiency)

    def with_thresholds(self, screens: Sequence[Screen]) -> list[Screen]:
        """Give every unit's screen its threshold. Each group of --group has its own quartiles."""
        groups = [self.study.reference_set.peers_of(unit).where for unit in self.scores.cases]
        values: dict[Where, list[Efficiency]] = {where: [] for where in groups}
        for where, screen in zip(groups, screens, strict=True):
            values[where] += [] if screen.efficiency is None else [screen.efficiency]
        limits = {where: self.given or _upper_fence(sorted(each)) for where, each in values.items()}
        return [s._replace(threshold=limits[w]) for w, s in zip(groups, screens, strict=True)]

    def tabulate(self, found: Sequence[Screen]) -> Section:
        efficiencies = [each.efficiency for each in found]
        finite = (each if isinstance(each, Fraction) else None for each in efficiencies)
        return Section(
            [
                text("outlier", ("yes" if each.is_outlier else "no" for each in found)),
                number("screen_score", efficiencies),
                rational("screen_score", finite)[1],
                text("screen_status", (each.status for each in found)),
            ]
        )

    def describe(self) -> str:
        return "a screen for outliers, each of which is then a peer only of itself"


def _upper_fence(ordered: Sequence[Efficiency]) -> Efficiency:
    """Q3 + 1.5 IQR, with quartiles that interpolate as NumPy's do."""

    def quartile(which: int) -> Efficiency:
        at, part = divmod(Fraction(which * (len(ordered) - 1), 4), 1)
        below, above = ordered[at], ordered[at + bool(part)]
        return inf if above == inf else below + part * (above - below)

    if not ordered or (upper := quartile(3)) == inf:
        return inf
    return upper + Fraction(3, 2) * (upper - quartile(1))
