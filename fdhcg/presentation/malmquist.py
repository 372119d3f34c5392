"""The Malmquist indices in sentences, and their means by period."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.analyses.malmquist import Change, Distances, Malmquist
from fdhcg.model.drawing import Drawing
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Column, Section, Sheet, number, text, whole
from fdhcg.model.presentation import Ranking, Summary, View
from fdhcg.model.wording import plural, some, to_float
from fdhcg.presentation.malmquist_charts import (
    describe_method,
    draw_changes,
    geometric_mean,
    logarithm,
)
from fdhcg.presentation.measures import wording_of
from fdhcg.presentation.presenter import Presenter

_HEADINGS = {
    "malmquist": "malmquist",
    "efficiency_change": "efficiency",
    "technical_change": "technical",
    "crs_malmquist": "crs",
}


class MalmquistPresenter(Presenter[Malmquist, Distances]):
    def advise(self, feedback: Feedback) -> None:
        feedback.note(f"Periods, in order: {some(self.analysis.periods, 30)}.")
        paired = {self.study.table.subjects[row] for row in self.analysis.cases}
        if alone := [repr(name) for name in self.analysis.followed if name not in paired]:
            feedback.note(
                f"Never in two successive periods, so only part of the frontiers: {some(alone)}."
            )

    def summarise(self, found: Sequence[Distances], section: Section) -> Summary:
        status = section["status"]
        indices = [section[name].headed(heading) for name, heading in _HEADINGS.items()]
        shown = [section["dmu"].headed("unit"), section["from"], section["to"], *indices]
        if set(status.cells) != {"optimal"}:
            shown.append(status)
        sentences = self._sentences(self.analysis.changes(found), indices)
        return Summary(shown, [self._by_period(status, indices)], sentences)

    def _steps(self, status: Column) -> dict[str, list[int]]:
        """The rows whose indices are all defined, by the period that they start from."""
        steps: dict[str, list[int]] = {period: [] for period in self.analysis.periods[:-1]}
        for at, (before, _) in enumerate(self.analysis.pairs):
            if status.cells[at] == "optimal":
                steps[self.analysis.period[before]].append(at)
        return steps

    def _by_period(self, status: Column, indices: Sequence[Column]) -> View:
        steps = self._steps(status)
        means = (
            number(c.name, (geometric_mean(c, rows) for rows in steps.values())) for c in indices
        )
        columns = (
            text("from", steps),
            text("to", self.analysis.periods[1:]),
            whole("units", map(len, steps.values())),
        )
        return View("Geometric means, by period", [*columns, *means])

    def _sentences(self, changes: Sequence[Change], indices: Sequence[Column]) -> list[str]:
        rows = [at for at, change in enumerate(changes) if change.status == "optimal"]
        sentences = []
        if rows:
            means = [to_float(geometric_mean(column, rows) or Fraction(1)) for column in indices]
            overall, catching_up, frontier, crs = (f"{each - 1:+.1%}" for each in means)
            sentences.append(
                f"Over {plural(len(rows), 'change')} from one period to the next, productivity "
                f"moved by {overall} on average: {catching_up} from efficiency and {frontier} from "
                f"the frontier. With fractions of units (CRS) it is {crs}."
            )
        statuses = [change.status for change in changes]
        way_out = "" if self.analysis.base == "global" else " A global base avoids that."
        if undefined := statuses.count("undefined"):
            sentences.append(
                f"For {plural(undefined, 'change')} the index is undefined: a unit cannot be "
                f"measured against a frontier.{way_out}"
            )
        if limited := statuses.count("limit"):
            sentences.append(f"For {plural(limited, 'change')} a limit stopped a search.")
        return sentences

    def rank(self, section: Section) -> Ranking:
        cells = section["malmquist"].cells
        keys = [-abs(logarithm(cell)) if isinstance(cell, Fraction) else 1.0 for cell in cells]
        return Ranking("largest", "changes", keys)

    def draw(self, found: Sequence[Distances], main: Sheet) -> Drawing:
        steps, labels = (
            list(self._steps(main["status"]).values()),
            [self.analysis.name(row) for _, row in self.analysis.pairs],
        )
        method = [
            wording_of(self.analysis.measure).method,
            *describe_method(self.analysis.base, self.analysis.periods),
        ]
        return draw_changes(
            main, steps, labels, self.analysis.column, self.analysis.periods, method
        )
