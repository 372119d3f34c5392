"""The outliers in sentences and a chart."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from fdhcg.analyses import literature
from fdhcg.analyses.outliers import Outliers, Screen
from fdhcg.model.drawing import Bars, Drawing, Passage, Series
from fdhcg.model.figures import score_text
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural, some, to_float
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.plotting import largest
from fdhcg.presentation.presenter import Presenter

_MOST_NAMED = 10


class OutliersPresenter(Presenter[Outliers, Screen]):
    def summarise(self, found: Sequence[Screen], section: Section) -> Summary:
        shown = [section["outlier"], section["screen_score"].headed("screen")]
        return Summary(shown, (), list(self._sentences(found)), list(self._doubts(found)))

    def _named(self, found: Sequence[Screen], status: str) -> list[str]:
        units = zip(self.analysis.scores.names, found, strict=True)
        return [name for name, screen in units if screen.status == status]

    def _sentences(self, found: Sequence[Screen]) -> Iterator[str]:
        units = zip(self.analysis.scores.names, found, strict=True)
        outliers = [name for name, screen in units if screen.is_outlier]
        above = f"a super-efficiency above {self._threshold(found)}"
        if not outliers:
            yield f"No unit has {above}, so none is an outlier."
        else:
            are = "are outliers" if outliers[1:] else "is an outlier"
            named = some(outliers, _MOST_NAMED)
            yield f"{plural(len(outliers), 'unit')} {are}, with {above}: {named}."
            yield "All scores are then found with each outlier a peer only of itself."
        for status, why in (("infeasible", "no others can match"), ("unbounded", "has no score")):
            if names := self._named(found, status):
                yield (
                    f"A unit that {why} has no super-efficiency ({status}), and is no outlier: "
                    f"{some(names, _MOST_NAMED)}."
                )

    def _doubts(self, found: Sequence[Screen]) -> Iterator[str]:
        if stopped := self._named(found, "limit"):
            yield (
                f"--outliers: a limit stopped the screen of {some(list(map(repr, stopped)))}. Such "
                "a unit counts as no outlier and is in no quartile, so without the limit the "
                "outliers and all scores might differ."
            )
        if any(each.is_outlier and each.threshold < 1 for each in found):
            yield (
                "--outliers: Q3 + 1.5 IQR is below 1, so merely being efficient makes an outlier. "
                "Give a threshold instead, as in --outliers 1.2."
            )

    def _threshold(self, found: Sequence[Screen]) -> str:
        threshold = found[0].threshold
        if self.analysis.given:
            return f"{to_float(self.analysis.given):.10g}"
        if self.study.model.group is not None:
            return "Q3 + 1.5 IQR within the group"
        value = score_text(threshold) if isinstance(threshold, Fraction) else "infinite"
        return f"Q3 + 1.5 IQR ({value})"

    def draw(self, found: Sequence[Screen], main: Sheet) -> Drawing:
        values = [
            to_float(each.efficiency) if isinstance(each.efficiency, Fraction) else None
            for each in found
        ]
        rows, threshold = largest(values), self._threshold(found)
        outliers = [values[row] if found[row].is_outlier else None for row in rows]
        others = [None if found[row].is_outlier else values[row] for row in rows]
        note = f"The units that lie furthest out. Those above {threshold} are outliers."
        chart = Bars(
            "The screen for outliers",
            chart_note(note, "unit", {"with no finite super-efficiency": values.count(None)}),
            "efficiency against all other units",
            [self.analysis.scores.names[row] for row in rows],
            [Series("outlier", outliers, "contrast"), Series("no outlier", others)],
            stacked=True,
        )
        method = Passage(
            f"A unit counted as an outlier if its super-efficiency was above {threshold} (Banker "
            f"and Chang, 2006), which held for {sum(each.is_outlier for each in found):,} of "
            f"{plural(len(found), 'unit')}. The others were then scored without the outliers, and "
            "each outlier against the others and itself.",
            [literature.BANKER_CHANG],
        )
        return Drawing([chart] if rows else [], [method])
