"""Cost or revenue efficiency, split into a technical part and the part that is due to the mix."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.measures.priced import Priced
from fdhcg.analyses.measures.radial import Radial
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.findings import Section, rational


class Decomposition(NamedTuple):
    """The two factors of a unit's score, and the best portfolio's cost or revenue."""

    technical: Fraction | None
    allocative: Fraction | None
    best: Fraction | None


class Allocation(AddOn[Decomposition]):
    """Adds the radial score to a cost or revenue score. What remains is due to the mix."""

    measure: Priced

    @classmethod
    def is_wanted(cls, options: Any, scores: Scores, *, files: bool) -> bool:
        return scores.measure.has_prices

    def __init__(self, options: Any, scores: Scores) -> None:
        super().__init__(options, scores)
        self._radial = Radial(self.study, self.measure.orientation)

    def ask(self, unit: int, score: Score) -> Asking[Decomposition]:
        subject = Subject.of(self.study, unit)
        radial = yield from self._radial.score(
            "technical", subject, self.study.reference_set.peers_of(unit)
        )
        technical, overall = radial.proven, score.proven
        allocative = overall / technical if technical and overall is not None else None
        own = self.measure.own(subject)
        best = None if score.value is None else own + (score.value - 1) * abs(own)
        return Decomposition(technical, allocative, best)

    def tabulate(self, found: Sequence[Decomposition]) -> Section:
        technical = rational("technical", (each.technical for each in found))
        allocative = rational("allocative", (each.allocative for each in found))
        best = rational(f"best_{self.measure.symbol}", (each.best for each in found))
        return Section([*technical, *allocative, *best])
