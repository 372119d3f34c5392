"""Returns to scale, in sentences and against size."""

from collections import Counter
from collections.abc import Sequence

from fdhcg.analyses.scale import Returns, Scale
from fdhcg.model.drawing import Dots, Drawing, Passage, Scatter, Tone
from fdhcg.model.figures import score_text
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.hull import Hull
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import listed, plural
from fdhcg.presentation.averages import chart_note, leaves_out, mean
from fdhcg.presentation.hulls import HULLS
from fdhcg.presentation.plotting import floats, sizes
from fdhcg.presentation.presenter import Presenter

_KINDS: dict[str, tuple[str, Tone]] = {
    "increasing": ("too small", "main"),
    "constant": ("the best size", "good"),
    "decreasing": ("too large", "contrast"),
}


class ScalePresenter(Presenter[Scale, Returns]):
    def summarise(self, found: Sequence[Returns], section: Section) -> Summary:
        counts = Counter[str | None](each.returns for each in found)
        kinds = [
            f"{kind} for {counts[kind]:,} ({size})"
            for kind, (size, _) in _KINDS.items()
            if counts[kind]
        ]
        efficiencies = [each.efficiency for each in found if each.efficiency is not None]
        sentences = [f"Returns to scale are {listed(kinds)}."] if kinds else []
        if efficiencies:
            sentences.append(f"Scale efficiency is {score_text(mean(efficiencies), 3)} on average.")
            sentences += leaves_out("That", "unit", {"with none": len(found) - len(efficiencies)})
        if counts[None]:
            sentences.append(
                f"For {plural(counts[None], 'unit')} the returns to scale are not known."
            )
        shown = section["scale_efficiency"].headed("scale"), section["returns"]
        return Summary(shown, sentences=sentences)

    def draw(self, found: Sequence[Returns], main: Sheet) -> Drawing:
        scores, values = self.analysis.scores, floats(each.efficiency for each in found)
        (axis, size), dots = sizes(self.study, scores.cases), []
        for kind, (verdict, tone) in _KINDS.items():
            rows = [
                r for r, each in enumerate(found) if each.returns == kind and values[r] is not None
            ]
            points = [(size[row], values[row] or 0) for row in rows]
            dots.append(Dots(f"{kind}: {verdict}", points, [scores.names[r] for r in rows], tone))
        drawn = sum(len(each.points) for each in dots)
        note = "At 1, a unit loses nothing by its size. The best size depends on its mix."
        note = chart_note(note, "unit", {"with no scale efficiency": len(found) - drawn})
        axes = axis, "scale efficiency"
        chart = Scatter("Returns to scale against size", note, axes, dots, is_size=True)
        method = Passage(
            "Scale efficiency is the efficiency under constant returns to scale (CRS) over that "
            "under variable returns (VRS). Where those differ, returns were called decreasing if "
            "the score under non-increasing returns equals that under VRS, and otherwise "
            "increasing (Färe, Grosskopf and Lovell, 1985).",
            [HULLS[Hull.NIRS].reference],
        )
        return Drawing([chart] if drawn else [], [method])
