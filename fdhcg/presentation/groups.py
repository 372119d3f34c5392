"""Groups side by side, in a table, a sentence and charts."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from fdhcg.analyses.groups import Groups, Member
from fdhcg.model.drawing import Bars, Chart, Drawing, Passage, Series, Span, Spans
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Column, Section, Sheet, number, text, whole
from fdhcg.model.labels import in_order
from fdhcg.model.presentation import Summary, View
from fdhcg.model.wording import mean, some
from fdhcg.presentation import literature
from fdhcg.presentation.plotting import average, floats
from fdhcg.presentation.presenter import Presenter
from fdhcg.presentation.scores import plotted


class GroupsPresenter(Presenter[Groups, Member]):
    def advise(self, feedback: Feedback) -> None:
        study, fewest = self.study, 0 if self.study.reference else 1
        groups = {study.peers_of(unit).where for unit in self.analysis.scores.cases}
        if lonely := sorted(repr(w[0][1]) for w in groups if len(study.members(w)) <= fewest):
            feedback.warn(f"--group: in {some(lonely)} a unit has no other to be compared with.")

    def summarise(self, found: Sequence[Member], section: Section) -> Summary:
        by_group: dict[str, list[Member]] = {}
        for member in found:
            by_group.setdefault(member.group, []).append(member)
        labels = in_order(by_group)
        groups = [by_group[label] for label in labels]

        def averages(name: str, values: Iterable[Iterable[Fraction | None]]) -> Column:
            lists = ([value for value in each if value is not None] for each in values)
            return number(name, (Fraction(mean(each)) if each else None for each in lists))

        shown = [section["group"]]
        overview = [
            text("group", labels),
            whole("units", map(len, groups)),
            whole(
                "efficient",
                (sum(self.analysis.scores.is_efficient(m.score) for m in g) for g in groups),
            ),
            averages("mean score", ((member.score.value for member in g) for g in groups)),
        ]
        sentences = []
        if self.analysis.meta:
            shown += (
                section["pooled_score"].headed("pooled"),
                section["technology_gap"].headed("gap"),
            )
            overview.append(averages("mean gap", ((member.gap for member in g) for g in groups)))
            gaps = [
                (g, n)
                for g, n in zip(overview[-1].cells, labels, strict=True)
                if isinstance(g, Fraction)
            ]
            if len(gaps) > 1:
                (low, behind), (high, ahead) = min(gaps), max(gaps)
                sentences.append(
                    f"The mean technology gap runs from {float(low):.3f} in group {behind} to "
                    f"{float(high):.3f} in group {ahead}; at 1 a group is on the pooled frontier."
                )
        views = [View("Groups", overview)] * (len(groups) > 1)
        return Summary(shown, views, sentences)

    def draw(self, found: Sequence[Member], main: Sheet) -> Drawing:
        name, values = plotted(self.analysis.measure, main)
        rows: dict[str, list[int]] = {}
        for row, member in enumerate(found):
            if values[row] is not None:
                rows.setdefault(member.group, []).append(row)
        labels = in_order(rows)
        note = (
            "Each group's range, middle half and median, against its own frontier. So this shows "
            "how even a group is, and not which is best."
        )
        spans = [_box(label, sorted(values[row] or 0 for row in rows[label])) for label in labels]
        charts: list[Chart] = [Spans("Groups side by side", note, name, spans)] if spans else []
        if not self.analysis.meta:
            return Drawing(charts)
        pooled = [member.pooled or member.score for member in found]
        overall = floats(
            self.analysis.scores.efficiencies(pooled)
            if name == "efficiency"
            else (s.value for s in pooled)
        )
        own, of_all = (
            [average(each[row] for row in rows[label]) for label in labels]
            for each in (values, overall)
        )
        chart = Bars(
            "Each group against all",
            "The further apart a group's two bars, the further its frontier lies behind the best.",
            f"mean {name}",
            labels,
            [Series("within the group", own), Series("against all groups", of_all, "contrast")],
        )
        method = Passage(
            "Each unit was also scored against all groups together. Its technology gap is that "
            "efficiency over the one within its group (O'Donnell, Rao and Battese, 2008).",
            [literature.ODONNELL_RAO_BATTESE],
        )
        details = [("peers among all groups", "pooled_peers")]
        return Drawing(charts + [chart] * bool(labels), [method], details=details)


def _box(label: str, ordered: Sequence[float]) -> Span:
    def quantile(share: float) -> float:
        at, part = divmod(share * (len(ordered) - 1), 1)
        return ordered[int(at)] * (1 - part) + ordered[int(at) + bool(part)] * part

    return Span(label, ordered[0], quantile(0.5), ordered[-1], (quantile(0.25), quantile(0.75)))
