"""The duals on the page, and what fractions of units would change."""

from collections.abc import Sequence

from fdhcg.analyses.duals import Duals
from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.score_list import ScoreList
from fdhcg.model.drawing import Chart, Dots, Drawing, Multipliers, Scatter
from fdhcg.model.findings import Sheet
from fdhcg.model.hull import Hull
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.plotting import floats, sizes
from fdhcg.presentation.presenter import Presenter


class DualsPresenter(Presenter[Duals, Score]):
    def draw(self, found: Sequence[Score], main: Sheet) -> Drawing:
        hull = self.study.model.hull
        note = (
            "The multipliers are the allowed weights most favourable to this unit under which no "
            "observed unit that it is compared with makes more than it uses"
        )
        if not hull.is_convex:
            note += ". They allow fractions of units, so they do not prove the score."
        else:
            note += ", once u0 (in duals.csv) is counted" if hull is not Hull.CRS else ""
            note += ". They prove the score."
        variables = range(len(self.study.variables.signs))
        multipliers = Multipliers(note, list(map(ScoreList.of(found).multipliers, variables)))
        has_gaps = not hull.is_convex and not self.study.technology
        return Drawing(self._gaps(found, main) if has_gaps else [], multipliers=multipliers)

    def _gaps(self, found: Sequence[Score], main: Sheet) -> list[Chart]:
        (axis, size), model = sizes(self.study, self.analysis.scores.cases), self.study.model
        scores, bounds = floats(main["score"].cells), floats(ScoreList.of(found).proven)
        points, names = [], []
        for row, status in enumerate(main["status"].cells):
            score, bound = scores[row], bounds[row]
            if status == "optimal" and score is not None and bound is not None:
                gap = abs(score - bound)
                points.append((size[row], gap if gap > 1e-14 * abs(score) else 0))
                names.append(self.analysis.scores.names[row])
        note = "How much worse each unit would score if its portfolio could hold fractions of units"
        note += ", in any number." if model.max_copies or model.max_total else " (CRS)."
        note = chart_note(note, "unit", {"without both scores": len(found) - len(points)})
        axes, dots = (axis, "difference in score"), [Dots("units", points, names)]
        chart = Scatter("Where indivisibility shows", note, axes, dots, is_size=True)
        return [chart] if points else []
