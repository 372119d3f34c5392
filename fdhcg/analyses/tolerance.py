"""The range of each score, if every cell of the table may be off by a share.

A score is worst when all other units are at their best and the unit is at its worst, and best the
other way round. The unit's own column moves with it, so it always scores itself as efficient, and
no portfolio that holds it does better: it is left out of the search, and counted afterwards.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.declared import declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Section, rational, text
from fdhcg.model.option_numbers import UNSIGNED, require_within_limits
from fdhcg.model.request import StudyOptions

_SHARE = re.compile(rf"({UNSIGNED})\s*(%?)")


class ScoreRange(NamedTuple):
    """The ends of a unit's range of scores, and whether it is efficient throughout."""

    worst: Fraction | None
    best: Fraction | None
    status: str
    verdict: str


class Tolerance(AddOn[ScoreRange]):
    """--tolerance scores each unit at the two extremes of the data."""

    @declares
    class Options(StudyOptions):
        tolerance: str | None = option(
            None, "Add each score's range if every cell may be off by this share.", "1%"
        )

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        found = _SHARE.fullmatch((options.tolerance or "").strip())
        if found:
            require_within_limits(found[1], "--tolerance")
        self._share = Fraction(found[1]) / (100 if found[2] else 1) if found else 1
        if self._share >= 1:
            raise FdhcgError(
                f"--tolerance is {options.tolerance!r}, but must be a share from 0 to under 100%, "
                "such as 1% or 0.01."
            )
        self.share_text = f"{float(self._share * 100):.10g}%"

    def ask(self, unit: int, score: Score) -> Asking[ScoreRange]:
        worst = yield from self._at_extreme("worst", unit, self._share)
        best = yield from self._at_extreme("best", unit, -self._share)
        statuses = {worst.status, best.status}
        status = next((s for s in ("limit", "infeasible", "unbounded") if s in statuses), "optimal")
        # After a limit the range is widened to what is proven.
        ends = worst.bound, best.value
        shortfalls = [None if end is None else self.measure.shortfall(end) for end in ends]
        verdict = "unknown" if status in ("limit", "unbounded") else "either"
        if worst.status == "infeasible" or (shortfalls[0] is not None and shortfalls[0] <= 0):
            verdict = "efficient"
        elif shortfalls[1] is not None and shortfalls[1] > 0:
            verdict = "inefficient"
        return ScoreRange(*ends, status, verdict)

    def _at_extreme(self, topic: str, unit: int, edge: Fraction | int) -> Asking[Score]:
        """The score if the unit is worse by the share `edge`, and its peers better by it."""
        study, measure = self.study, self.measure
        moved = (
            a * (1 + sign * edge)
            for a, sign in zip(study.amounts(unit), study.variables.signs, strict=True)
        )
        subject, peers = (
            Subject(tuple(moved), unit),
            study.reference_set.peers_of(unit)._replace(edge=edge),
        )
        if not study.is_own_peer(unit):
            return (yield from measure.score(topic, subject, peers))
        if not any(measure.form(subject).direction):
            return Score("unbounded")
        others = yield from measure.score(topic, subject, peers.leaving_out([unit]), beating=True)

        def with_itself(score: Fraction | None) -> Fraction:
            return score if score is not None and measure.is_inefficient(score) else measure.neutral

        if others.status == "limit":
            bound = None if others.bound is None else with_itself(others.bound)
            return Score("limit", with_itself(others.value), bound)
        return Score("optimal", with_itself(others.value), with_itself(others.value))

    def tabulate(self, found: Sequence[ScoreRange]) -> Section:
        ends = [each.worst for each in found], [each.best for each in found]
        lows, highs = ends[:: self.measure.sense]
        low, high = rational("score_low", lows), rational("score_high", highs)
        verdicts = text("tolerance_verdict", (each.verdict for each in found))
        status = text("tolerance_status", (each.status for each in found))
        return Section([*low, *high, verdicts, status])

    def describe(self) -> str:
        return f"ranges for a tolerance of {self.share_text}"
