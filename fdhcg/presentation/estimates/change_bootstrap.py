"""The intervals of the Malmquist indices."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fdhcg.analyses import literature
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.change_bootstrap import ChangeBootstrap
from fdhcg.model.drawing import Drawing, Interval, Intervals, Passage, Tone
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural, to_float
from fdhcg.presentation.averages import chart_note
from fdhcg.presentation.estimates import wording

_LEGEND: list[tuple[str, Tone]] = [("rose", "good"), ("in doubt", "muted"), ("fell", "contrast")]
_ROUNDING = 1e-9


def present(found: ChangeBootstrap, options: EstimateOptions) -> tuple[Summary, Drawing]:
    (sheet,), level, spans = found.sheets(), wording.share(options.level), list(_spans(found))
    if np.isnan(found.intervals.low).all():
        return Summary(sentences=list(_undefined(found, options))), Drawing()
    rose, fell = (sum(span.tone == tone for span in spans) for tone in ("good", "contrast"))
    some_only = "" if len(spans) == sheet.length else f" that have an interval, of {sheet.length:,}"
    sentences = [
        f"By {level} intervals estimated from {options.replicates:,} replicates, productivity rose "
        f"in {rose:,} and fell in {fell:,} of the {plural(len(spans), 'change')}{some_only}.",
        *(
            [f"For the other {doubtful:,}, the interval holds 1, which is no change."]
            if (doubtful := len(spans) - rose - fell)
            else []
        ),
        *_undefined(found, options),
        wording.TOO_NARROW,
    ]
    note = f"Each change's index and its {level} interval, from the highest down."
    chart = Intervals(
        "Estimated intervals, by rank",
        chart_note(note, "change", {"with no interval": sheet.length - len(spans)}),
        "Malmquist index",
        sorted(spans, key=lambda span: -span.middle),
        _LEGEND,
        level=1,
    )
    method = Passage(
        f"The {level} intervals of the index and its parts were estimated by the bivariate "
        "smoothed bootstrap of Simar and Wilson (1999), for each two successive periods, from "
        f"{wording.draws(options)}.",
        [literature.SIMAR_WILSON_1999],
    )
    shown = [sheet[f"malmquist_{end}"].headed(f"index {end}") for end in ("low", "high")]
    details = [c.headed(f"estimated {c.name.replace('_', ' ')}") for c in sheet.columns[5:]]
    drawing = Drawing([chart] if spans else [], [method], further_details=details)
    return Summary(shown, (), sentences), drawing


def _spans(found: ChangeBootstrap) -> Iterator[Interval]:
    malmquist, (lows, highs, _) = found.malmquist, found.intervals
    rows = zip(malmquist.pairs, lows[0], found.main["malmquist"].cells, highs[0], strict=True)
    for (_, after), low, index, high in rows:
        if isinstance(index, Fraction) and np.isfinite(low):
            tone: Tone = "muted"
            if low > 1 + _ROUNDING or high < 1 - _ROUNDING:
                tone = "good" if low > 1 else "contrast"
            yield Interval(
                malmquist.name(after), float(low), to_float(index), float(high), None, tone
            )


def _undefined(found: ChangeBootstrap, options: EstimateOptions) -> Iterator[str]:
    """Tell of the replicates in which an index of the data was undefined."""
    undefined = found.intervals.undefined.max(axis=0)
    if changes := int((undefined > 0).sum()):
        yield (
            f"For {plural(changes, 'change')}, some replicates gave no index, as no portfolio of "
            f"the other period matched the unit (at most {int(undefined.max()):,} of "
            f"{options.replicates:,}). The interval rests on the other replicates, and is left "
            "blank unless they are more than half."
        )
