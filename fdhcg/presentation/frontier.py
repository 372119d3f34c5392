"""The frontier of input mixes, in a sentence and charts."""

from collections.abc import Sequence
from itertools import combinations
from typing import cast

from fdhcg.analyses import literature
from fdhcg.analyses.frontier import Frontier, Points
from fdhcg.model.drawing import Dots, Drawing, Passage, Scatter
from fdhcg.model.findings import Listed, Section, Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural, to_float
from fdhcg.presentation.presenter import Presenter

_MOST_CHARTS = 10


class FrontierPresenter(Presenter[Frontier, Points]):
    def summarise(self, found: Sequence[Points], section: Section) -> Summary:
        count, dmu = (
            plural(len(found[0].portfolios), "non-dominated input vector"),
            self.analysis.name(self.analysis.unit),
        )
        rest = "; the search was cut short, so there may be more" if found[0].cut_short else ""
        return Summary(section.columns, sentences=[f"{count} for the outputs of {dmu}{rest}."])

    def draw(self, found: Sequence[Points], main: Sheet) -> Drawing:
        inputs, dmu = self.study.table.inputs, self.analysis.name(self.analysis.unit)
        points = [list(map(to_float, point)) for point in sorted(found[0].portfolios)]
        own, labels = (
            list(map(to_float, self.study.amounts(self.analysis.unit))),
            cast(Sequence[Listed], main[self.analysis.peers_column].cells),
        )
        note = "No portfolio improves on one of these points in one input without more of another."
        charts = [
            Scatter(
                f"Input mixes for the outputs of {dmu}"
                + (f": {inputs[a]} and {inputs[b]}" if len(inputs) > 2 else ""),
                note + (" Each chart shows two of the inputs." if len(inputs) > 2 else ""),
                (inputs[a], inputs[b]),
                [
                    Dots("non-dominated portfolios", [(p[a], p[b]) for p in points], labels),
                    Dots("the unit today", [(own[a], own[b])], [dmu], "contrast"),
                ],
            )
            for a, b in list(combinations(range(len(inputs)), 2))[:_MOST_CHARTS]
        ]
        elastic = " with elastic constraints" if self.analysis.options.elastic else ""
        extent = "some of the" if found[0].cut_short else "the"
        method = Passage(
            f"We listed {extent} non-dominated input vectors "
            f"with which a portfolio makes at least the outputs of {dmu}, by the ε-constraint "
            f"method{elastic} (Ehrgott and Tind, 2007, "
            "on multicriteria optimization).",
            [literature.EHRGOTT_TIND_MULTICRITERIA],
        )
        reading = (
            f"Each row is a portfolio, of whole copies of units, that makes at least the outputs "
            f"of {dmu}, and the inputs that it uses."
        )
        return Drawing(charts, [method], "Frontier of input mixes", reading)
