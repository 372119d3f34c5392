"""The scores in sentences and charts."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from fdhcg.analyses.measures.measure import Measure, Score
from fdhcg.analyses.scores import Scores
from fdhcg.model.drawing import Chart, Dots, Drawing, Histogram, Scatter, Tone
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Ranking, Summary
from fdhcg.model.wording import mean, plural, some, to_float
from fdhcg.presentation.measures import wording_of
from fdhcg.presentation.plotting import digits, floats, sizes
from fdhcg.presentation.portfolios import beside_portfolios, design_view, designed_peers, most_used
from fdhcg.presentation.presenter import Presenter
from fdhcg.presentation.staircase import draw_staircase

_MEANINGS = {
    "limit": "stopped at a limit: the true score lies between the score and the bound",
    "infeasible": "cannot be matched by any portfolio (infeasible)",
    "unbounded": "had nothing to scale (unbounded)",
}
_TONES: dict[str, Tone] = {"inefficient": "main", "efficient": "good", "not proven": "contrast"}


class ScoresPresenter(Presenter[Scores, Score]):
    def advise(self, feedback: Feedback) -> None:
        table = self.study.table
        if idle := [repr(table.names[unit]) for unit in self.analysis.cases if self._is_idle(unit)]:
            feedback.warn(
                f"no output above zero in {some(idle)}. Doing nothing matches such a unit, so its "
                "score says little, and the summary's average leaves it out."
            )
        if table.panel_columns and not (self.study.model.group or self.study.reference):
            unit, period = table.panel_columns
            feedback.note(
                f"The table looks like a panel of {unit!r} by {period!r}, and all periods are "
                "pooled into one frontier. Name the periods' column with --group for a frontier of "
                "each, or with 'fdhcg malmquist --period' for the change over time."
            )

    def _is_idle(self, unit: int) -> bool:
        return not any(self.study.table.rows[unit][self.study.table.capped :])

    def summarise(self, found: Sequence[Score], section: Section) -> Summary:
        statuses: Counter[str] = Counter(each.status for each in found)
        shown = [section["dmu"].headed("unit"), section["score"]]
        if self.analysis.measure.sense < 0 and any(section["efficiency"].cells):
            shown.append(section["efficiency"])
        if "limit" in statuses:
            shown.append(section["bound"])
        shown.append(section["score_exact"].headed("exact"))
        if set(statuses) != {"optimal"}:
            shown.append(section["status"])
        endings = [
            f"{plural(statuses[s], 'unit')} {m}." for s, m in _MEANINGS.items() if statuses[s]
        ]
        views = [design_view(self.analysis.names, found)] if self.study.technology else []
        return Summary([*shown, section["peers"]], views, [*self._headline(found), *endings])

    def _headline(self, found: Sequence[Score]) -> list[str]:
        measure, efficient = self.analysis.measure, sum(map(self.analysis.is_efficient, found))
        verdict = "at or beyond the reference frontier" if self.study.reference else "efficient"
        verb = "is" if 1 in (efficient, len(found)) else "are"
        if self.study.model.group is not None:
            verdict += " within its group" if verb == "is" else " within their groups"
        sentences = [f"{efficient:,} of {plural(len(found), 'unit')} {verb} {verdict}."]
        shortfalls = (
            measure.shortfall(score.value)
            for unit, score in zip(self.analysis.cases, found, strict=True)
            if score.value is not None and not self._is_idle(unit)
        )
        if gaps := [gap for gap in shortfalls if gap > 0]:
            gain = wording_of(measure).gain(mean(gaps), "their" if gaps[1:] else "its")
            sentences.append(
                f"For {plural(len(gaps), 'unit')}, whole copies of the best could {gain}"
                + (", on average." if gaps[1:] else ".")
            )
        return sentences

    def rank(self, section: Section) -> Ranking:
        scores: Sequence[Any] = section["score"].cells
        sense = self.analysis.measure.sense
        keys = [-1e308 if score is None else sense * to_float(score) for score in scores]
        return Ranking("least efficient", "units", keys)

    def draw(self, found: Sequence[Score], main: Sheet) -> Drawing:
        name, values = plotted(self.analysis.measure, main)
        rows: dict[str, list[int]] = {kind: [] for kind in _TONES}
        for row, (score, value) in enumerate(zip(found, values, strict=True)):
            if self.analysis.is_efficient(score):
                rows["efficient"].append(row)
            elif value is not None:
                rows["inefficient" if score.status == "optimal" else "not proven"].append(row)
        known = [value for value in values if value is not None]
        headlines = [
            (f"{len(found):,}", "units scored" if found[1:] else "unit scored"),
            (
                f"{len(rows['efficient']):,}",
                "efficient" + " or beyond" * bool(self.study.reference),
            ),
        ]
        charts: list[Chart] = []
        if known:
            worst = min(known) if name == "efficiency" else max(known)
            headlines.append((digits(sum(known) / len(known), 4), f"mean {name}"))
            headlines.append((digits(worst, 4), f"worst {name}"))
            charts += self._spread(name, values, rows)
        charts += *draw_staircase(self.study), *most_used(self.study, self.analysis.cases, found)
        pairing = beside_portfolios(self.analysis.cases, [score.portfolio for score in found])
        details = [("exact score", "score_exact")]
        details += [("exact bound", "bound_exact")] * bool(rows["not proven"])
        return Drawing(
            charts,
            [wording_of(self.analysis.measure).method],
            "Efficiency report",
            "Each unit is compared with portfolios: whole copies of units. "
            + wording_of(self.analysis.measure).reading,
            headlines,
            details=details,
            pairing=pairing._replace(designed=designed_peers(self.study, found)),
        )

    def _spread(self, name: str, values: Sequence[Any], rows: dict[str, list[int]]) -> list[Chart]:
        others = [values[row] for row in (*rows["inefficient"], *rows["not proven"])]
        histogram = Histogram(
            "How the scores are spread",
            "Efficient units, which no portfolio beats, have a bar of their own.",
            (name, "units"),
            others,
            ("efficient", len(rows["efficient"])),
            [1 if name == "efficiency" else 0] if others else [0, 1],
            apart_first=name == "score",
        )
        (axis, size), dots = sizes(self.study.table, self.analysis.cases), []
        for kind, tone in _TONES.items():
            drawn = [row for row in rows[kind] if values[row] is not None]
            points = [(size[row], values[row]) for row in drawn]
            dots.append(Dots(kind, points, [self.analysis.names[row] for row in drawn], tone))
        note = "Few portfolios of whole units fit inside a small unit, so it is harder to beat."
        return [histogram, Scatter("Scores against size", note, (axis, name), dots, is_size=True)]


def plotted(measure: Measure, main: Sheet) -> tuple[str, list[float | None]]:
    """What charts show of each unit: its efficiency, or its score if the measure has none."""
    name = "score" if measure.efficiency(measure.neutral) is None else "efficiency"
    return name, floats(main[name].cells)
