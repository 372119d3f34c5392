"""Groups side by side, in a table, a sentence and charts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fdhcg.analyses import literature
from fdhcg.analyses.groups import Groups, Member
from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.score_list import ScoreList
from fdhcg.model.drawing import Bars, Chart, Drawing, Interval, Intervals, Passage, Series
from fdhcg.model.figures import score_text
from fdhcg.model.findings import Section, Sheet, number, text, whole
from fdhcg.model.labels import in_order
from fdhcg.model.presentation import Summary, View
from fdhcg.model.wording import some
from fdhcg.presentation.averages import (
    chart_note,
    leaves_out,
    mean,
    mean_of_known,
    median,
    quantile,
)
from fdhcg.presentation.measures import verdicts_of
from fdhcg.presentation.plotting import floats
from fdhcg.presentation.presenter import Presenter
from fdhcg.presentation.scores import is_alone, plotted


class GroupsPresenter(Presenter[Groups, Member]):
    def warnings(self) -> Iterator[str]:
        study, units = self.study, self.analysis.scores.cases
        group_of = study.reference_set.group_of
        lonely = {group_of(unit) for unit in units if is_alone(study, unit)}
        if lonely and study.peer_table.may_be_peer:
            sizes = Counter(map(group_of, range(len(study.table.names))))
            if barred := {group for group in lonely if sizes[group] > 1}:
                yield (
                    f"--peers-where: in {some(sorted(map(repr, barred)))} of --group, a unit has "
                    "no other that may be its peer, so nothing can beat it. Widen the condition, "
                    "or leave such groups out with --where."
                )
            lonely -= barred
        if lonely:
            yield (
                f"--group: in {some(sorted(map(repr, lonely)))} a unit has no other to be compared "
                "with, so nothing can beat it. Check the spelling, or join it to another group."
            )

    def summarise(self, found: Sequence[Member], section: Section) -> Summary:
        by_group: dict[str, list[Member]] = {}
        for member in found:
            by_group.setdefault(member.group, []).append(member)
        labels, measure = in_order(by_group), self.analysis.measure
        groups = [by_group[label] for label in labels]
        verdicts = (
            verdicts_of(measure, ScoreList([each.score for each in group])) for group in groups
        )
        scores = [[s for m in group if (s := m.score.proven) is not None] for group in groups]
        overview = [
            text("group", labels),
            whole("units", map(len, groups)),
            whole("efficient", (each.count("efficient") for each in verdicts)),
            number("mean score", (mean(each) if each else None for each in scores)),
            number("median", (median(each) if each else None for each in scores)),
        ]
        shown, sentences = [section["group"]], []
        if groups[1:]:
            unproven = {"with no proven score": len(found) - sum(map(len, scores))}
            sentences += leaves_out("The table of groups' means", "unit", unproven)
        if self.analysis.meta:
            shown += (
                section["pooled_score"].headed("pooled"),
                section["technology_gap"].headed("gap"),
            )
            gaps = ([m.gap for m in group if m.gap is not None] for group in groups)
            means = {label: mean(each) for label, each in zip(labels, gaps, strict=True) if each}
            overview.append(number("mean gap", map(means.get, labels)))
            sentences += _gap_sentences(means, sum(member.gap is None for member in found))
        views = [View("Groups", overview, topic="the groups' means")] if groups[1:] else []
        return Summary(shown, views, sentences)

    def draw(self, found: Sequence[Member], main: Sheet) -> Drawing:
        name, values = plotted(self.analysis.measure, main)
        rows: dict[str, list[int]] = {}
        for row, member in enumerate(found):
            if values[row] is not None and member.score.status == "optimal":
                rows.setdefault(member.group, []).append(row)
        labels = in_order(rows)
        note = (
            "Each group's range, middle half and median, against its own frontier. So this shows "
            "how even a group is, and not which is best."
        )
        unscored = len(found) - sum(map(len, rows.values()))
        note = chart_note(note, "unit", {"with no proven score": unscored})
        spans = [box(label, sorted(values[row] or 0 for row in rows[label])) for label in labels]
        charts: list[Chart] = [Intervals("Groups side by side", note, name, spans)] if spans else []
        if not self.analysis.meta:
            return Drawing(charts)
        pooled = [Score(m.pooled.status, m.pooled.proven) for m in found if m.pooled]
        overall = floats(
            self.analysis.scores.efficiencies(pooled)
            if name == "efficiency"
            else (s.value for s in pooled)
        )
        both = [[row for row in rows[label] if overall[row] is not None] for label in labels]
        own, of_all = (
            [mean_of_known(each[row] for row in group) for group in both]
            for each in (values, overall)
        )
        note = (
            "The further apart a group's two bars, the further its frontier lies behind the best."
        )
        chart = Bars(
            "Each group against all",
            chart_note(note, "unit", {"without both scores": len(found) - sum(map(len, both))}),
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
        return Drawing([*charts, chart] if labels else charts, [method], details=details)


def _gap_sentences(means: dict[str, Decimal], without_gap: int) -> list[str]:
    if not means:
        return []
    behind, ahead = (pick(means, key=means.__getitem__) for pick in (min, max))
    low, high = score_text(means[behind], 3), score_text(means[ahead], 3)
    if low != high:
        spread = f"runs from {low} in group {behind} to {high} in group {ahead}"
    else:
        spread = f"is {low} in " + (
            f"all {len(means):,} groups" if len(means) > 1 else f"group {ahead}"
        )
    return [
        f"The mean technology gap {spread}. At 1, a group's units score the same against all "
        "groups as against their own.",
        *leaves_out("That", "unit", {"with no gap": without_gap}),
    ]


def box(label: str, ordered: Sequence[float]) -> Interval:
    """The range, the middle half and the median of some sorted values."""
    lower, middle, upper = (quantile(ordered, share) for share in (0.25, 0.5, 0.75))
    return Interval(label, ordered[0], middle, ordered[-1], (lower, upper))
