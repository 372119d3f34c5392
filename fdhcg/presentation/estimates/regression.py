"""The second stage: which columns go with more efficiency, and which with less."""

from collections.abc import Iterator

from fdhcg.analyses import literature
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.regression import SecondStage
from fdhcg.inference.second_stage import BIAS_REPLICATES, Regression
from fdhcg.model.drawing import Drawing, Interval, Intervals, Passage, Tone
from fdhcg.model.presentation import Summary, View
from fdhcg.model.wording import plural, some
from fdhcg.presentation.averages import leaves_out
from fdhcg.presentation.estimates import wording

_LEGEND: list[tuple[str, Tone]] = [
    ("more efficient", "good"),
    ("in doubt", "muted"),
    ("less efficient", "contrast"),
]
_MOST_TOLD = 6
_UNITS_PER_TERM = 5  # With fewer, the intervals of a likelihood are not to be trusted.


def present(found: SecondStage, options: EstimateOptions) -> tuple[Summary, Drawing]:
    if (fit := found.fit) is None:
        return Summary(), Drawing()
    (sheet,), level, spans = found.sheets(), wording.share(options.level), list(_spans(found, fit))
    if found.is_tobit:
        title, sign = "Tobit regression of the efficiency", "more"
    else:
        title, sign = "truncated regression of 1/efficiency", "less"
    reading = f"A positive estimate means {sign} efficient."
    sentences = [
        f"A {title} was estimated on {plural(fit.units, 'unit')}.",
        *([] if found.is_tobit or found.corrects_bias else ["It takes the inefficient ones only."]),
        *leaves_out("It", "unit", {"with no finite score, or one of 0": found.unscored}),
        reading,
        *_findings(found, spans, level),
        *(["Each estimate holds the other columns equal."] if spans[1:] else []),
        "A link need not be a cause.",
    ]
    columns = [column.headed(column.name.replace("_", "-")) for column in sheet.columns]
    view = View(f"Estimated {title}, with {level} intervals", columns, is_result=True)
    note = f"Each estimate and its {level} interval, for a step of 1 in its column. {reading}"
    chart = Intervals("Estimated coefficients", note, "estimate", spans, _LEGEND, level=0)
    summary = Summary((), [view], sentences, list(_doubts(found, fit, options)))
    return summary, Drawing([chart], [_method(found, level, options)])


def _spans(found: SecondStage, fit: Regression) -> Iterator[Interval]:
    for at, term in enumerate(found.terms[1:-1], 1):
        low, estimate, high = (float(each[at]) for each in (fit.low, fit.estimate, fit.high))
        tone: Tone = "muted"
        if low > 0 or high < 0:
            tone = "good" if (low > 0) == found.is_tobit else "contrast"
        yield Interval(term, low, estimate, high, None, tone)


def _findings(found: SecondStage, spans: list[Interval], level: str) -> Iterator[str]:
    clear = [span for span in spans if span.tone != "muted"]
    for span in clear[:_MOST_TOLD]:
        base, way = found.bases.get(span.label), "more" if span.tone == "good" else "less"
        claim = f"Units with a higher {span.label} are {way} efficient"
        if base is not None:
            claim = f"Units with {span.label} are {way} efficient than those with {base}"
        low, estimate, high = map(wording.figure, span[1:4])
        yield f"{claim} ({estimate}; {level} interval {low} to {high})."
    if rest := [span.label for span in clear[_MOST_TOLD:]]:
        yield f"The intervals of {some(rest)} leave out 0 too."
    if doubtful := [span.label for span in spans if span.tone == "muted"]:
        yield f"For {some(doubtful)} the {level} interval holds 0, so the data show no clear link."


def _doubts(found: SecondStage, fit: Regression, options: EstimateOptions) -> Iterator[str]:
    if fit.unconverged:
        yield (
            f"--regress: the likelihood did not converge in {fit.unconverged:,} of "
            f"{options.replicates:,} replicates. The intervals rest on the others, and so may be "
            "too narrow."
        )
    if fit.units < _UNITS_PER_TERM * len(found.terms):
        yield (
            f"--regress: {plural(fit.units, 'unit')} are few for {len(found.terms)} terms, so the "
            "intervals are rough."
        )


def _method(found: SecondStage, level: str, options: EstimateOptions) -> Passage:
    terms = ", ".join(found.terms[1:-1])
    if found.is_tobit:
        return Passage(
            f"The efficiency was regressed on {terms} in a Tobit model (Tobin, 1958), censored "
            f"above at 1, with {level} Wald intervals. These take the scores to be independent, "
            "which they are not.",
            [literature.TOBIN],
        )
    algorithm = "first algorithm of Simar and Wilson (2007), which corrects no bias"
    if found.corrects_bias:
        algorithm = (
            f"second algorithm of Simar and Wilson (2007), after {BIAS_REPLICATES} replicates that "
            "corrected its bias"
        )
    return Passage(
        f"The reciprocal of the efficiency was regressed on {terms}, truncated at 1, by the "
        f"{algorithm}. The {level} basic bootstrap intervals were estimated from "
        f"{wording.draws(options)}.",
        [literature.SIMAR_WILSON_2007],
    )
