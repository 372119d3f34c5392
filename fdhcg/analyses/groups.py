"""Groups side by side and, with --meta, each unit against the frontier of all groups."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.score_list import ScoreList
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational, text
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions


class Member(NamedTuple):
    """A unit's group and its score there. With --meta, also its pooled score and technology gap."""

    group: str
    score: Score
    pooled: Score | None = None
    gap: Fraction | None = None


class Groups(AddOn[Member]):
    """Adds each unit's group to the scores, and with --meta its score against all groups."""

    @declares
    class Options(StudyOptions):
        meta: bool = option(False, "With --group: also score against all groups together.")

    @classmethod
    def is_wanted(cls, options: Options, scores: Scores, *, files: bool) -> bool:
        return options.meta or scores.study.model.group is not None

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        self.meta = self.asks = options.meta
        self._pooled = Peers(hull=self.study.model.hull)

    def peer_sets(self) -> Iterable[Peers]:
        return [self._pooled] * len(self.scores.cases) if self.meta else ()

    def ask(self, unit: int, score: Score) -> Asking[Member]:
        if not self.meta:
            return Member(self.study.reference_set.group_of(unit), score)
        everyone = self.study.reference_set.peers_of(unit)._replace(where=())
        pooled = yield from self.measure.score("pooled", Subject.of(self.study, unit), everyone)
        own, overall = self.scores.efficiencies([score, pooled])
        gap = None
        if isinstance(own, Fraction) and isinstance(overall, Fraction) and own:
            gap = overall / own if score.status == pooled.status == "optimal" else None
        return Member(self.study.reference_set.group_of(unit), score, pooled, gap)

    def from_scores(self, scores: ScoreList) -> Sequence[Member]:
        return list(map(Member, map(self.study.reference_set.group_of, self.scores.cases), scores))

    def tabulate(self, found: Sequence[Member]) -> Section:
        group = text("group", (member.group for member in found))
        if not self.meta:
            return Section([group])
        score, exact, *rest = self.scores.columns([m.pooled for m in found if m.pooled], "pooled_")
        gap = rational("technology_gap", (member.gap for member in found))
        return Section([group, score, exact, *gap, *rest])

    def describe(self) -> str:
        return "pooled scores" if self.meta else ""
