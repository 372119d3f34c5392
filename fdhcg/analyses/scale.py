"""Scale efficiency, and each unit's returns to scale, as Färe, Grosskopf and Lovell find them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.scores import AddOn
from fdhcg.model.answer import Asking, Status
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational, text
from fdhcg.model.hull import Hull
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions


class Returns(NamedTuple):
    """A unit's scale efficiency and returns to scale, with the status of its last question."""

    status: Status
    efficiency: Fraction | None = None
    returns: Literal["constant", "decreasing", "increasing"] | None = None


class Scale(AddOn[Returns]):
    """--scale compares each unit's scores under CRS and VRS, and if they differ, under NIRS."""

    @declares
    class Options(StudyOptions):
        scale: bool = option(False, "Add scale efficiency and returns to scale.")

    def peer_sets(self) -> Iterable[Peers]:
        return self._peers_on(Hull.VRS, Hull.NIRS)

    def blocks(self, cases: Sequence[int]) -> Iterable[QuestionBlock]:
        return self._blocks_on((Hull.VRS, Hull.CRS, Hull.NIRS), cases)

    def ask(self, unit: int, score: Score) -> Asking[Returns]:
        vrs = yield from self._score_on(Hull.VRS, unit, score)
        if vrs.proven is None:
            return Returns(vrs.status)
        crs = yield from self._score_on(Hull.CRS, unit, score)
        if crs.proven is None:
            return Returns(crs.status)
        top, bottom = self.scores.efficiencies([crs, vrs])
        efficiency = None
        if isinstance(top, Fraction) and isinstance(bottom, Fraction) and bottom:
            efficiency = top / bottom
        if crs.proven == vrs.proven:
            return Returns("optimal", efficiency, "constant")
        nirs = yield from self._score_on(Hull.NIRS, unit, score)
        if nirs.proven is None:
            return Returns(nirs.status, efficiency)
        return Returns(
            "optimal", efficiency, "decreasing" if nirs.proven == vrs.proven else "increasing"
        )

    def tabulate(self, found: Sequence[Returns]) -> Section:
        return Section(
            [
                *rational("scale_efficiency", (each.efficiency for each in found)),
                text("returns", (each.returns for each in found)),
                text("scale_status", (each.status for each in found)),
            ]
        )

    def describe(self) -> str:
        return "returns to scale"
