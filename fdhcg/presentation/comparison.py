"""The mean score on each hull, as a chart."""

from collections.abc import Sequence

from fdhcg.analyses.comparison import ByHull, Comparison
from fdhcg.model.drawing import Bars, Drawing, Passage, Series
from fdhcg.model.findings import Sheet
from fdhcg.model.wording import plural
from fdhcg.presentation import literature
from fdhcg.presentation.plotting import average, floats
from fdhcg.presentation.presenter import Presenter


class ComparisonPresenter(Presenter[Comparison, ByHull]):
    def draw(self, found: Sequence[ByHull], main: Sheet) -> Drawing:
        hulls = {
            "FDH: one unit": "fdh",
            "FRH: whole copies": "score",
            "VRS: convex mixes": "vrs",
            "CRS: any mixes": "crs",
        }
        scores = zip(*(floats(main[name].cells) for name in hulls.values()), strict=True)
        rows = [row for row in scores if None not in row]
        chart = Bars(
            "The same units on four hulls",
            f"The mean of the {plural(len(rows), 'unit')} with a score on all four.",
            "mean score",
            list(hulls),
            [Series("mean score", [average(column) for column in zip(*rows, strict=True)])],
        )
        method = Passage(
            "For comparison we computed the same measure on the free disposal hull (FDH; Deprins, "
            "Simar and Tulkens, 1984), and under variable (VRS; Banker, Charnes and Cooper, 1984) "
            "and constant returns to scale (CRS; Charnes, Cooper and Rhodes, 1978).",
            [
                literature.DEPRINS_SIMAR_TULKENS,
                literature.BANKER_CHARNES_COOPER,
                literature.CHARNES_COOPER_RHODES,
            ],
        )
        return Drawing([chart] if rows else [], [method])
