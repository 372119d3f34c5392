"""duals.csv: the optimal multipliers of the hull if it is convex, and otherwise of CRS."""

from collections.abc import Iterable, Sequence
from typing import Any

from fdhcg.analyses.analysis import proven
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.score_list import ScoreList
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.cells import decimal_texts
from fdhcg.model.findings import Section, Sheet, number, text
from fdhcg.model.hull import Hull
from fdhcg.model.packed import Rounded
from fdhcg.model.question import Peers

_NO_MULTIPLIERS = Score("infeasible")


class Duals(AddOn[Score]):
    """Writes the multipliers. Off the convex hulls that takes one more question, under CRS."""

    sheets = proven("duals")

    def __init__(self, options: Any, scores: Scores) -> None:
        super().__init__(options, scores)
        self.asks = not self.study.model.hull.is_convex

    @classmethod
    def is_wanted(cls, options: Any, scores: Scores, *, files: bool) -> bool:
        return files

    def peer_sets(self) -> Iterable[Peers]:
        return (
            self._peers_on(Hull.CRS)
            if self.study.model.hull.single_unit and not self.study.variables.lack_of_volumes
            else ()
        )

    def ask(self, unit: int, score: Score) -> Asking[Score]:
        if self.study.variables.lack_of_volumes:
            return _NO_MULTIPLIERS
        if not self.asks:
            return score
        subject, peers = Subject.of(self.study, unit), self.study.reference_set.peers_of(unit)
        score = yield from self.measure.score(
            "duals", subject, peers._replace(hull=Hull.CRS), with_multipliers=True
        )
        return score._replace(portfolio=None)  # Only the certificate needs that.

    def blocks(self, cases: Sequence[int]) -> Iterable[QuestionBlock]:
        return self.scores.blocks_on(Hull.CRS, "duals", cases) if self.asks else ()

    def from_scores(self, scores: ScoreList) -> Sequence[Score]:
        return scores

    def tabulate(self, found: Sequence[Score]) -> Section:
        table, ratios = self.study.table, self.study.variables.ratios
        names = [f"{'u' if at < table.capped else 'v'}_{n}" for at, n in enumerate(table.variables)]
        names += ["u0"] if self.study.model.hull.is_convex else []
        scores, blanks = ScoreList.of(found), [None] * len(found)
        multipliers = (
            number(name, blanks if at in ratios else scores.multipliers(at))
            for at, name in enumerate(names)
        )
        bound = number("lp_bound", Rounded(decimal_texts(scores.proven)))
        return Section(
            sheets=[Sheet("duals", [text("dmu", self.scores.names), *multipliers, bound])]
        )
