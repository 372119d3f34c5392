"""The technical and allocative parts of cost or revenue efficiency, in words and charts."""

from collections.abc import Iterator, Sequence
from functools import partial

from fdhcg.analyses.allocation import Allocation, Decomposition
from fdhcg.model.drawing import Bars, Chart, Dots, Drawing, Passage, Point, Scatter, Series
from fdhcg.model.figures import score_text
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural
from fdhcg.presentation.averages import Average, chart_note, leaves_out, mean_of_known
from fdhcg.presentation.plotting import floats, largest
from fdhcg.presentation.presenter import Presenter

_UNSPLIT = "with a score of 0, or with none that is proven"


class AllocationPresenter(Presenter[Allocation, Decomposition]):
    def warnings(self) -> Iterator[str]:
        if unused := self.analysis.measure.unused:
            yield (
                f"--prices: {', '.join(map(repr, unused))} is fixed, so it is held and left out "
                f"of the {self.analysis.measure.symbol}. Take it out of --prices or of --fixed."
            )

    def summarise(self, found: Sequence[Decomposition], section: Section) -> Summary:
        shown, names = [section["technical"], section["allocative"]], self.analysis.scores.names
        parts = {
            name: (each.technical, each.allocative)
            for name, each in zip(names, found, strict=True)
            if each.technical and each.allocative
        }
        if not parts:
            return Summary(shown, sentences=["No score could be split into its parts."])
        technical, allocative = (Average({n: p[at] for n, p in parts.items()}) for at in (0, 1))
        spell = partial(score_text, places=3)
        sentences = [
            f"Over {plural(len(parts), 'unit')}, the technical part of a score is "
            f"{spell(technical.mean)} on average, and the allocative part, due to the mix of "
            f"{self.analysis.measure.orientation}s, is {spell(allocative.mean)}.",
            *technical.carried("The technical mean", spell),
            *allocative.carried("The allocative mean", spell),
            *leaves_out("The split", "unit", {_UNSPLIT: len(found) - len(parts)}),
        ]
        return Summary(shown, sentences=sentences)

    def draw(self, found: Sequence[Decomposition], main: Sheet) -> Drawing:
        symbol, side = self.analysis.measure.symbol, self.analysis.measure.orientation
        method = Passage(
            "Each score was split into a technical part, the radial score, and an allocative part, "
            f"the rest, which is due to the mix of {side}s."
        )
        parts = (floats(main[name].cells) for name in ("technical", "allocative"))
        points = {
            name: (technical, allocative)
            for name, technical, allocative in zip(self.analysis.scores.names, *parts, strict=True)
            if technical is not None and allocative is not None
        }
        left_out = {_UNSPLIT: len(found) - len(points)}
        note = "A unit's score is the product of the two. At 1 that part leaves nothing to gain."
        scatter = Scatter(
            "Technical against allocative efficiency",
            chart_note(note, "unit", left_out),
            ("technical", "allocative"),
            [Dots("units", list(points.values()), list(points))],
            covering=(1, 1),
        )
        charts = [*self._gains(points, left_out), scatter] if points else []
        return Drawing(charts, [method], details=[(f"best {symbol}", f"best_{symbol}")])

    def _gains(self, points: dict[str, Point], left_out: dict[str, int]) -> list[Chart]:
        measure = self.analysis.measure
        within = {
            name: point for name, point in points.items() if measure.sense * (1 - point[0]) >= 0
        }
        names, radial = list(within), [100 * abs(1 - t) for t, _ in within.values()]
        mix = [min(100 * t * abs(1 - a), 1e300) for t, a in within.values()]
        worst = largest([a + b for a, b in zip(radial, mix, strict=True)])
        note = (
            f"The units with most to gain: by moving all {measure.orientation}s in proportion "
            "(technical), and then by changing their mix (allocative)."
        )
        chart = Bars(
            f"The {measure.symbol} split",
            chart_note(note, "unit", left_out | {"beyond the frontier": len(points) - len(within)}),
            f"possible gain, % of the unit's {measure.symbol}",
            [f"mean of {len(within):,}", *(names[row] for row in worst)],
            [
                Series("technical", [mean_of_known(radial), *(radial[row] for row in worst)]),
                Series(
                    "allocative", [mean_of_known(mix), *(mix[row] for row in worst)], "contrast"
                ),
            ],
            stacked=True,
        )
        return [chart] if within else []
