"""Each score's range, in a sentence and a chart."""

from collections.abc import Sequence

from fdhcg.analyses.tolerance import ScoreRange, Tolerance
from fdhcg.model.drawing import Drawing, Interval, Intervals, Passage, Tone
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural, some
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.plotting import floats
from fdhcg.presentation.presenter import Presenter

_VERDICTS: dict[str, tuple[str, Tone]] = {
    "inefficient": ("stays inefficient", "main"),
    "efficient": ("stays efficient", "good"),
    "either": ("could flip", "contrast"),
    "unknown": ("not known", "muted"),
}


class TolerancePresenter(Presenter[Tolerance, ScoreRange]):
    def advise(self, feedback: Feedback) -> None:
        if self.study.table.figures:
            feedback.note("--tolerance moves the amounts. The prices are taken as exact.")

    def summarise(self, found: Sequence[ScoreRange], section: Section) -> Summary:
        share = self.analysis.share_text
        named = zip(self.analysis.scores.names, found, strict=True)
        flips = [name for name, each in named if each.verdict == "either"]
        firm = {
            v: section["tolerance_verdict"].cells.count(v)
            for v in ("efficient", "inefficient", "unknown")
        }
        sentence = (
            f"If every cell may be off by {share}, "
            + (
                f"the verdict could flip for {plural(len(flips), 'unit')} ({some(flips, 8)}); "
                if flips
                else "no verdict is seen to flip; "
                if firm["unknown"]
                else "no verdict flips; "
            )
            + f"{firm['efficient']:,} would stay efficient and {firm['inefficient']:,} inefficient"
            + (f", and for {firm['unknown']:,} it is not known." if firm["unknown"] else ".")
        )
        shown = section["score_low"].headed("low"), section["score_high"].headed("high")
        return Summary(shown, sentences=[sentence])

    def draw(self, found: Sequence[ScoreRange], main: Sheet) -> Drawing:
        share = self.analysis.share_text
        figures = (floats(main[name].cells) for name in ("score_low", "score", "score_high"))
        spans = [
            Interval(name, low, score, high, tone=_VERDICTS[each.verdict][1])
            for name, each, low, score, high in zip(
                self.analysis.scores.names, found, *figures, strict=True
            )
            if None not in (low, score, high)
        ]
        sense = self.analysis.measure.sense
        spans.sort(key=lambda span: (-sense * span.middle, -sense * (span.low + span.high)))
        note = f"The score, and how far it can move if every cell may be off by {share}. "
        note += "The best units are at the top."
        note = chart_note(note, "unit", {"with an open range": len(found) - len(spans)})
        chart = Intervals("Each score's range", note, "score", spans, list(_VERDICTS.values()))
        method = Passage(
            "To test the scores' robustness we computed the least and the greatest score of each "
            f"unit over all data in which every input and output is within {share} of its "
            "recorded value. These are bounds, not confidence intervals."
        )
        verdict = f"verdict within {share}", "tolerance_verdict"
        return Drawing([chart] if spans else [], [method], details=[verdict])
