"""The mean score on each hull, as a chart."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fdhcg.analyses.comparison import ByHull, Comparison
from fdhcg.model.drawing import Bars, Drawing, Passage, Series
from fdhcg.model.findings import Sheet
from fdhcg.model.wording import plural, some
from fdhcg.presentation import literature
from fdhcg.presentation.averages import Average, chart_note, mean
from fdhcg.presentation.plotting import floats
from fdhcg.presentation.presenter import Presenter


class ComparisonPresenter(Presenter[Comparison, ByHull]):
    def draw(self, found: Sequence[ByHull], main: Sheet) -> Drawing:
        hulls = {
            "FDH: one unit": "fdh",
            "FRH: whole copies": "score",
            "VRS: convex mixes": "vrs",
            "CRS: any mixes": "crs",
        }
        scores = zip(main["dmu"].cells, *(main[name].cells for name in hulls.values()), strict=True)
        proven: dict[Any, Any] = {
            name: row
            for (name, *row), status in zip(scores, main["status"].cells, strict=True)
            if status == "optimal" and None not in row
        }
        charts = [_means(proven, list(hulls), len(found) - len(proven))] if proven else []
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
        return Drawing(charts, [method])


def _means(scores: dict[str, Sequence[Fraction]], hulls: list[str], unscored: int) -> Bars:
    columns = ({name: row[at] for name, row in scores.items()} for at in range(len(hulls)))
    outliers = list(dict.fromkeys(name for each in columns for name in Average(each).outliers))
    rows = [row for name, row in scores.items() if name not in outliers] or list(scores.values())
    left_out = {
        "without a proven score on all four": unscored,
        f"far beyond the rest ({some(outliers)})": len(scores) - len(rows),
    }
    means = floats(map(mean, zip(*rows, strict=True)))
    note = chart_note(f"The mean of {plural(len(rows), 'unit')}.", "unit", left_out)
    return Bars("The same units on four hulls", note, "mean score", hulls, [Series("mean", means)])
