"""Slacks and targets, as people see them."""

from collections.abc import Sequence

from fdhcg.analyses.slacks import SecondPhase, Slacks
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.figures import significant
from fdhcg.model.findings import Section, Sheet, text
from fdhcg.model.presentation import Summary, View
from fdhcg.presentation.portfolios import beside_portfolios
from fdhcg.presentation.presenter import Presenter


class SlacksPresenter(Presenter[Slacks, SecondPhase]):
    def summarise(self, found: Sequence[SecondPhase], section: Section) -> Summary:
        measures = self.study.table.measures

        def briefly(each: SecondPhase) -> str:
            slacks = (each.slacks or {}).items()
            return (
                ", ".join(f"{measures[at]} {significant(s, 6)}" for at, s in slacks if s) or "none"
            )

        shown = (
            text("unit", self.analysis.scores.names),
            section["efficiency_class"].headed("class"),
            text("slacks", map(briefly, found)),
        )
        return Summary(views=[View("Slacks", shown, range(len(found)))])

    def draw(self, found: Sequence[SecondPhase], main: Sheet) -> Drawing:
        method = Passage(
            "A second phase chose, among the portfolios that achieve a unit's score, one with "
            "the largest sum of slacks, each as a share of the unit's own amount."
        )
        pairing = beside_portfolios(self.analysis.scores.cases, [each.portfolio for each in found])
        return Drawing(
            method=[method],
            columns=[("class", "efficiency_class")],
            details=[("target: the portfolio with most slack", "phase2_peers")],
            pairing=pairing._replace(sides=("unit", "target")),
        )
