"""Each unit's score and peers: the analysis of `score`, to which the others add."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from itertools import chain, repeat
from operator import neg
from typing import Any, NamedTuple

from fdhcg.analyses.analysis import Analysis, Lead, proven
from fdhcg.analyses.measures.choice import MeasureOptions
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.portfolio_sheets import design_sheet, peer_sheet
from fdhcg.analyses.score_list import PackedScores, ScoreList
from fdhcg.model.answer import Asking, Found, Status
from fdhcg.model.blocks import AnswerBlock, QuestionBlock
from fdhcg.model.cells import decimal_texts, rounded
from fdhcg.model.declared import Names, declares, option
from fdhcg.model.findings import Column, Section, number, portfolios, rational, text
from fdhcg.model.hull import Hull
from fdhcg.model.packed import Ratios, shared_lines
from fdhcg.model.question import Peers, Where
from fdhcg.model.study import Study


class ScoreColumns(NamedTuple):
    """The columns that any list of scores makes."""

    score: Column
    exact: Column
    status: Column
    bound: Column
    peers: Column


class Scores(Lead[Score]):
    """The analysis of `score`.

    Each case is a row of the table, and `names` are the cases' names.
    """

    sheet = "scores"

    @declares
    class Options(MeasureOptions):
        dmu: Names = option((), "Score only this unit. Repeatable.", "NAME", repeated=True)

    def __init__(self, options: Options, study: Study) -> None:
        self.study, self.measure, table = study, options.choose(study), study.table
        self._units = table.find_units(options.dmu, "--dmu") or range(len(table.names))
        self.names = [table.names[unit] for unit in self._units]
        self.sheets = proven("peers", "designs") if study.technology else proven("peers")

    @property
    def cases(self) -> Sequence[int]:
        return self._units

    @property
    def units(self) -> Sequence[str]:
        return self.names

    def name(self, case: int) -> str:
        return self.study.table.names[case]

    def peer_sets(self) -> Iterable[Peers]:
        reference_set = self.study.reference_set
        if not reference_set.groups:
            return repeat(reference_set.peers_of(0), len(self.cases))
        return map(reference_set.peers_of, self.cases)

    def ask(self, case: int) -> Asking[Score]:
        subject, peers = Subject.of(self.study, case), self.study.reference_set.peers_of(case)
        return self.measure.score("score", subject, peers, with_multipliers=True)

    def blocks(self, cases: Sequence[int]) -> Iterable[QuestionBlock]:
        return self.blocks_on(self.study.model.hull, "score", cases)

    def blocks_on(self, hull: Hull, topic: str, units: Sequence[int]) -> Iterator[QuestionBlock]:
        """The measure's questions about these units on a hull, in a block for each set of peers.

        There are none unless the hull is convex, the questions have only plain rows, and no peer is
        left out as an outlier.
        """
        study, measure, moved = self.study, self.measure, self.measure.moved_in_blocks
        if not (hull.is_convex and moved) or study.variables.rays or study.variables.ratios:
            return
        if study.outliers:
            return
        groups: dict[Where, list[int]] = {}
        for unit in units if study.reference_set.groups else ():
            groups.setdefault(study.reference_set.peers_of(unit).where, []).append(unit)
        own_t, prefers_own = int(measure.t_of(measure.neutral)), hull == study.model.hull
        for where, members in groups.items() or [((), units)]:
            yield QuestionBlock(topic, Peers(where, hull), members, moved, own_t, prefers_own)

    def read_block(self, answers: AnswerBlock) -> PackedScores:
        """The scores that `ask` would return, given these answers."""
        tops = answers.t.tops if self.measure.sense > 0 else list(map(neg, answers.t.tops))
        multipliers = shared_lines(map(decimal_texts, answers.multipliers))
        statuses = ["optimal"] * len(tops)
        lists = tops, answers.t.bottoms, *answers.portfolios.lists, multipliers
        return PackedScores(answers.units, statuses, *lists)

    def status(self, found: Score, answers: Sequence[Status]) -> Status:
        return found.status

    def shortfalls(self, found: Sequence[Score]) -> Ratios:
        return self.measure.shortfalls(ScoreList.of(found).proven)

    def describe(self) -> str:
        return f"Each unit is scored by {self.measure.phrase}"

    def columns(self, found: Sequence[Score], prefix: str = "") -> ScoreColumns:
        """The columns of some scores, with `prefix` before each name."""
        scores = ScoreList.of(found)
        bounds: Sequence[Fraction | None] = scores.bounds
        if "limit" in scores.statuses:
            # A bound that is not the score is rounded away from it, so that it stays a bound.
            outward = ROUND_FLOOR if self.measure.sense > 0 else ROUND_CEILING
            bounds = [
                Fraction(rounded(bound, outward)) if status == "limit" and bound else bound
                for status, bound in zip(scores.statuses, bounds, strict=True)
            ]
        return ScoreColumns(
            *rational(f"{prefix}score", scores.values),
            text(f"{prefix}status", scores.statuses),
            number(f"{prefix}bound", bounds),
            portfolios(f"{prefix}peers", scores.listed(self.study.peer_table.names)),
        )

    def efficiencies(self, found: Iterable[Score]) -> list[Fraction | float | None]:
        """The efficiency of each score, or None where it has none."""
        return [None if s.value is None else self.measure.efficiency(s.value) for s in found]

    def tabulate(self, found: Sequence[Score]) -> Section:
        found, dmu = ScoreList.of(found), text("dmu", self.names)
        efficiency = number("efficiency", self.measure.efficiencies(found.values))
        score, exact, status, bound, peers = self.columns(found)
        _, exact_bound = rational("bound", found.bounds)
        sheets = [peer_sheet(dmu, peers, self.study.model.hull)]
        if self.study.technology:
            sheets.append(design_sheet(self.names, found))
        columns = [dmu, score, exact, efficiency, status, bound, peers, exact_bound]
        return Section(
            columns,
            sheets,
            {"orientation": self.measure.orientation, "hull": self.study.model.hull.value},
        )


class AddOn(Analysis[Found]):
    """An analysis that `score` adds when one of its options is given."""

    asks = True  # Whether it may have any question in this study.

    def __init__(self, options: Any, scores: Scores) -> None:
        self.scores, self.study, self.measure = scores, scores.study, scores.measure

    @classmethod
    def is_wanted(cls, options: Any, scores: Scores, *, files: bool) -> bool:
        """Whether it is to run. `files` is false where only the main sheet will be seen."""
        return bool(options.given)

    @abstractmethod
    def ask(self, unit: int, score: Score) -> Asking[Found]:
        """Yield its questions about a unit whose `score` is known, and return what they show."""

    def from_scores(self, scores: ScoreList) -> Sequence[Found]:
        """What `ask` would return for each unit. It is needed only where `asks` is false."""
        raise NotImplementedError

    def _blocks_on(self, hulls: Iterable[Hull], units: Sequence[int]) -> Iterator[QuestionBlock]:
        """The `blocks` of the questions that `_score_on` asks on these hulls."""
        for hull in hulls:
            if hull != self.study.model.hull:
                yield from self.scores.blocks_on(hull, hull, units)

    def _score_on(self, hull: Hull, unit: int, score: Score) -> Asking[Score]:
        """The unit's `score` again, on any hull."""
        if hull == self.study.model.hull:
            return score
        peers = self.study.reference_set.peers_of(unit)._replace(hull=hull)
        return (yield from self.measure.score(hull, Subject.of(self.study, unit), peers))

    def _peers_on(self, *hulls: Hull) -> Iterator[Peers]:
        """The `peer_sets` of a question about each unit on each of these hulls."""
        counts = Counter(self.scores.peer_sets()).items()
        repeats = (repeat(p._replace(hull=hull), count) for p, count in counts for hull in hulls)
        return chain.from_iterable(repeats)
