"""Super-efficiency: each unit scored without itself, which ranks the efficient ones."""

from collections.abc import Sequence

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section
from fdhcg.model.request import StudyOptions


class SuperEfficiency(AddOn[Score]):
    """--super has the measure score each unit against the others alone."""

    @declares
    class Options(StudyOptions):
        super: bool = option(False, "Also score each unit without itself.")

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        self.questions_since = self.measure.super_questions_since

    def own_row(self, unit: int) -> int | None:
        """The unit's number among the peers. In a reference table it is the row of its name."""
        if self.study.reference is None:
            return unit if self.study.is_own_peer(unit) else None
        return self.study.reference.positions.get(self.study.table.names[unit])

    def ask(self, unit: int, score: Score) -> Asking[Score]:
        subject, own = Subject.of(self.study, unit), self.own_row(unit)
        peers = self.study.reference_set.peers_of(unit).leaving_out([] if own is None else [own])
        return self.measure.super_score(subject, peers, score)

    def tabulate(self, found: Sequence[Score]) -> Section:
        return Section(self.scores.columns(found, "super_"))

    def describe(self) -> str:
        return "super-efficiency"
