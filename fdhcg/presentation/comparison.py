"""The mean score on each hull, as a chart."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fdhcg.analyses.comparison import ByHull, Comparison
from fdhcg.model.drawing import Bars, Drawing, Passage, Series
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.hull import Hull
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import listed, plural, some
from fdhcg.presentation.averages import Average, chart_note, mean
from fdhcg.presentation.hulls import HULLS
from fdhcg.presentation.plotting import floats
from fdhcg.presentation.presenter import Presenter

_NARROWEST_FIRST = Hull.FDH, Hull.FRH, Hull.VRS, Hull.NIRS, Hull.NDRS, Hull.CRS


class ComparisonPresenter(Presenter[Comparison, ByHull]):
    def summarise(self, found: Sequence[ByHull], section: Section) -> Summary:
        """Show a column for each hull but the study's own, whose score is shown already."""
        return Summary([section[h] for h in self.analysis.hulls if h != self.study.model.hull])

    def draw(self, found: Sequence[ByHull], main: Sheet) -> Drawing:
        own = self.study.model.hull
        hulls = [hull for hull in _NARROWEST_FIRST if hull in (own, *self.analysis.hulls)]
        columns = (main["score" if hull == own else hull].cells for hull in hulls)
        scores = zip(main["dmu"].cells, *columns, strict=True)
        proven: dict[Any, Any] = {
            name: row
            for (name, *row), status in zip(scores, main["status"].cells, strict=True)
            if status == "optimal" and None not in row
        }
        labels = [HULLS[hull].label for hull in hulls]
        charts = [_means(proven, labels, len(found) - len(proven))] if proven else []
        others = [HULLS[hull] for hull in self.analysis.hulls if hull != own]
        method = Passage(
            f"For comparison we computed the same measure {listed([h.name for h in others])}.",
            [each.reference for each in others],
        )
        return Drawing(charts, [method])


def _means(scores: dict[str, Sequence[Fraction]], hulls: list[str], unscored: int) -> Bars:
    """Chart the mean score on each hull, over the units that are outliers on none of them."""
    columns = ({name: row[at] for name, row in scores.items()} for at in range(len(hulls)))
    outliers = list(dict.fromkeys(name for each in columns for name in Average(each).outliers))
    rows = [row for name, row in scores.items() if name not in outliers] or list(scores.values())
    left_out = {
        "without a proven score on every hull": unscored,
        f"far beyond the rest ({some(outliers)})": len(scores) - len(rows),
    }
    means = floats(map(mean, zip(*rows, strict=True)))
    note = chart_note(f"The mean of {plural(len(rows), 'unit')}.", "unit", left_out)
    return Bars(
        f"The same units on {'four' if len(hulls) == 4 else 'five'} hulls",
        note,
        "mean score",
        hulls,
        [Series("mean", means)],
    )
