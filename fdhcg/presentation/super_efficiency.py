"""The efficient units, ranked by super-efficiency."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import ne

from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.super_efficiency import SuperEfficiency
from fdhcg.model.drawing import Bars, Drawing, Series
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Section, Sheet, number
from fdhcg.model.presentation import Summary
from fdhcg.model.table import Table
from fdhcg.model.wording import plural
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.plotting import floats, largest
from fdhcg.presentation.presenter import Presenter


class SuperEfficiencyPresenter(Presenter[SuperEfficiency, Score]):
    def advise(self, feedback: Feedback) -> None:
        if self.study.reference:
            rows = [self.analysis.own_row(unit) for unit in self.analysis.scores.cases]
            feedback.note(
                "--super scores each unit without the reference row of its name. There is one for "
                f"{len(rows) - rows.count(None):,} of {plural(len(rows), 'unit')}."
            )

    def warnings(self) -> Iterator[str]:
        table, reference = self.study.table, self.study.reference
        numbered = reference and _is_numbered(table) and _is_numbered(reference)
        if reference and numbered and any(map(ne, table.rows, reference.rows)):
            yield (
                "--super matches the units with the reference rows by their numbers, and the "
                "figures of some such pairs differ. If those are different units, give each table "
                "a column of names."
            )

    def summarise(self, found: Sequence[Score], section: Section) -> Summary:
        shown = (each.value if each.status == "optimal" else each.status for each in found)
        return Summary([number("super", shown)])

    def draw(self, found: Sequence[Score], main: Sheet) -> Drawing:
        scores, measure = floats(each.proven for each in found), self.analysis.measure
        best = largest(
            [None if s is None else measure.sense * (s - measure.neutral) for s in scores]
        )
        statuses = Counter(each.status for each in found)
        left_out = {
            "that the others cannot match at all": statuses["infeasible"],
            "that a limit stopped": statuses["limit"],
        }
        note = "Those that lie furthest beyond the frontier of the others."
        chart = Bars(
            "The efficient units, ranked",
            chart_note(note, "unit", left_out),
            "score without the unit itself",
            [self.analysis.scores.names[row] for row in best],
            [Series("super-efficiency", [scores[row] for row in best], "good")],
        )
        return Drawing([chart] if best else [], [measure.wording().super_method])


def _is_numbered(table: Table) -> bool:
    return all(name == str(number) for number, name in enumerate(table.names, 1))
