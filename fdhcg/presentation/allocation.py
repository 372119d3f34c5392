"""The technical and allocative parts of cost or revenue efficiency, in words and charts."""

from collections.abc import Sequence

from fdhcg.analyses.allocation import Allocation, Decomposition
from fdhcg.model.drawing import Bars, Chart, Dots, Drawing, Passage, Scatter, Series
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import mean
from fdhcg.presentation.plotting import average, floats, largest
from fdhcg.presentation.presenter import Presenter


class AllocationPresenter(Presenter[Allocation, Decomposition]):
    def advise(self, feedback: Feedback) -> None:
        if unused := self.analysis.measure.unused:
            feedback.warn(
                f"--prices: {', '.join(map(repr, unused))} is fixed, so it is held and left out "
                f"of the {self.analysis.measure.symbol}."
            )

    def summarise(self, found: Sequence[Decomposition], section: Section) -> Summary:
        sentences = []
        if parts := [(f.technical, f.allocative) for f in found if f.technical and f.allocative]:
            means = [mean(values) for values in zip(*parts, strict=True)]
            sentences.append(
                f"On average the technical part of a score is {means[0]:.3f}, and the allocative "
                f"part, due to the mix of {self.analysis.measure.orientation}s, is {means[1]:.3f}."
            )
        return Summary([section["technical"], section["allocative"]], sentences=sentences)

    def draw(self, found: Sequence[Decomposition], main: Sheet) -> Drawing:
        symbol, side = self.analysis.measure.symbol, self.analysis.measure.orientation
        method = Passage(
            "Each score was split into a technical part, the radial score, and an allocative part, "
            f"the rest, which is due to the mix of {side}s."
        )
        columns = (
            self.analysis.scores.names,
            *(floats(main[n].cells) for n in ("technical", "allocative")),
        )
        rows = [row for row in zip(*columns, strict=True) if None not in row]
        charts = self._charts(*zip(*rows, strict=True)) if rows else []
        return Drawing(charts, [method], details=[(f"best {symbol}", f"best_{symbol}")])

    def _charts(
        self, names: Sequence[str], technical: Sequence[float], allocative: Sequence[float]
    ) -> list[Chart]:
        symbol, side = self.analysis.measure.symbol, self.analysis.measure.orientation
        points = list(zip(technical, allocative, strict=True))
        radial = [100 * abs(1 - t) for t in technical]
        mix = [min(100 * t * abs(1 - a), 1e300) for t, a in points]
        worst = largest([a + b for a, b in zip(radial, mix, strict=True)])
        parts = [
            Series("technical", [average(radial), *(radial[row] for row in worst)]),
            Series("allocative", [average(mix), *(mix[row] for row in worst)], "contrast"),
        ]
        return [
            Bars(
                f"The {symbol} split",
                f"The units with most to gain: by moving all {side}s in proportion (technical), "
                "and then by changing their mix (allocative).",
                f"possible gain, % of the unit's {symbol}",
                ["mean of all", *(names[row] for row in worst)],
                parts,
                stacked=True,
            ),
            Scatter(
                "Technical against allocative efficiency",
                "A unit's score is the product of the two. At 1 that part leaves nothing to gain.",
                ("technical", "allocative"),
                [Dots("units", points, names)],
                covering=(1, 1),
            ),
        ]
