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
        variables = self.study.table.variables

        def briefly(each: SecondPhase) -> str | None:
            if each.slacks is None:
                return None
            amounts = (f"{variables[at]} {significant(s, 6)}" for at, s in each.slacks.items() if s)
            return ", ".join(amounts) or ("none" if each.status == "optimal" else "none found")

        shown = (
            text("unit", self.analysis.scores.names),
            text("slacks", map(briefly, found)),
        )
        weak = sum(each.verdict == "weak" for each in found)
        sentences = [f"Of the efficient units, {weak:,} could still improve in some column (weak)."]
        view = View("Slacks", shown, cases=range(len(found)))
        return Summary(
            [section["efficiency_class"].headed("class")], [view], sentences if weak else ()
        )

    def draw(self, found: Sequence[SecondPhase], main: Sheet) -> Drawing:
        method = Passage(
            "A second phase chose, among the portfolios that achieve a unit's score, one with "
            "the largest sum of slacks, each as a share of the unit's own amount."
        )
        pairing = beside_portfolios(self.analysis.scores.cases, [each.portfolio for each in found])
        return Drawing(
            method=[method],
            details=[("target: the portfolio with most slack", "phase2_peers")],
            pairing=pairing._replace(sides=("unit", "target")),
        )
