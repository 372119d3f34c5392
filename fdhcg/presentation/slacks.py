"""Slacks and targets, as people see them."""

from collections.abc import Sequence

from fdhcg.analyses.slacks import SecondPhase, Slacks
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.figures import amount_text
from fdhcg.model.findings import Section, Sheet, number, text
from fdhcg.model.presentation import Summary, Targets
from fdhcg.presentation.portfolios import beside_portfolios
from fdhcg.presentation.presenter import Presenter


class SlacksPresenter(Presenter[Slacks, SecondPhase]):
    def summarise(self, found: Sequence[SecondPhase], section: Section) -> Summary:
        table, units = self.study.table, self.analysis.scores.cases
        actual = [
            number(name, (table.rows[unit][at] for unit in units))
            for at, name in enumerate(table.variables)
        ]
        numbers = {column.name: column for column in section.columns if column.kind == "number"}
        targets, slacks = (
            [numbers[f"{kind}_{name}"].headed(name) for name in table.variables]
            for kind in ("target", "slack")
        )
        weak = sum(each.verdict == "weak" for each in found)
        sentences = [f"Of the efficient units, {weak:,} could still improve in some column (weak)."]
        return Summary(
            [section["efficiency_class"].headed("class")],
            sentences=sentences if weak else (),
            targets=Targets(section["phase2_peers"], actual, targets, slacks),
        )

    def _briefly(self, each: SecondPhase) -> str | None:
        if each.slacks is None:
            return None
        variables = self.study.table.variables
        amounts = (f"{variables[at]} {amount_text(s)}" for at, s in each.slacks.items() if s)
        return ", ".join(amounts) or ("none" if each.status == "optimal" else "none found")

    def draw(self, found: Sequence[SecondPhase], main: Sheet) -> Drawing:
        method = Passage(
            "A second phase chose, among the portfolios that achieve a unit's score, one with "
            "the largest sum of slacks, each as a share of the unit's own amount."
        )
        pairing = beside_portfolios(self.analysis.scores.cases, [each.portfolio for each in found])
        return Drawing(
            method=[method],
            details=[("target: the portfolio with most slack", "phase2_peers")],
            further_details=[text("slacks", map(self._briefly, found))],
            pairing=pairing._replace(sides=("unit", "target")),
        )
