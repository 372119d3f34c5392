"""Super-efficiency: each unit scored without itself, which ranks the efficient ones."""

from collections.abc import Sequence

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.measures.slacks_based import SlacksBased
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.declared import declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Section
from fdhcg.model.question import Asking
from fdhcg.model.request import StudyOptions


class SuperEfficiency(AddOn[Score]):
    @declares
    class Options(StudyOptions):
        super: bool = option(False, "Also score each unit without itself.")

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        if self.study.reference:
            raise FdhcgError(
                "--super does not go with --reference, which leaves the unit out already."
            )
        if isinstance(self.measure, SlacksBased):
            self.measure.require_super("--super")

    def ask(self, unit: int, score: Score) -> Asking[Score]:
        subject, peers = (
            Subject.of(self.study, unit),
            self.study.peers_of(unit)._replace(without=unit),
        )
        if not isinstance(self.measure, SlacksBased):
            if score.status == "optimal" and unit not in (score.portfolio or ()):
                return score
            return (yield from self.measure.score("super", subject, peers))
        if score.value is not None and score.value < 1:
            return score
        if score.status != "optimal":
            return Score(score.status, None, score.bound)
        return (yield from self.measure.super_score("super", subject, peers))

    def tabulate(self, found: Sequence[Score]) -> Section:
        return Section(self.scores.columns(found, "super_"))

    def describe(self) -> str:
        return "super-efficiency"
