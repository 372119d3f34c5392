"""What is said of a measure and of its scores, whichever measure it is."""

from collections.abc import Iterable, Iterator
from typing import Literal

from fdhcg.analyses.measures.measure import Measure
from fdhcg.analyses.measures.wording import Wording
from fdhcg.analyses.score_list import ScoreList
from fdhcg.model.wording import listed, some

Verdict = Literal["efficient", "inefficient", "open"]


def wording_of(measure: Measure) -> Wording:
    """The measure's own words, with what the study's weights, losses and fixed columns add."""
    wording = measure.wording()
    if measure.study.variables.rays:
        wording = _with_weights(wording)
    if measure.study.variables.negative and measure.orientation != "input":
        loss = "A loss counts by its size, so to make 25% more is to lose 25% less."
        wording = wording._replace(reading=f"{wording.reading} {loss}")
    model, reading = measure.study.model, wording.reading
    if not (held := list(dict.fromkeys(model.fixed + model.ratio))):
        return wording
    reading += " A fixed column only has to be matched." if model.fixed else ""
    reading += " A ratio has to be matched by each peer." if model.ratio else ""
    return wording._replace(
        reading=reading,
        gain=lambda distance, whose: f"{wording.gain(distance, whose)} ({listed(held)} aside)",
    )


def _with_weights(wording: Wording) -> Wording:
    return wording._replace(
        reading=f"{wording.reading} Columns with a range of weights are compared by their worth, "
        "at every allowed set of weights, so a portfolio may do worse in one of them.",
        gain=lambda distance, whose: f"{wording.gain(distance, whose)} at the allowed weights",
    )


def measure_warnings(measure: Measure, units: Iterable[int]) -> Iterator[str]:
    """Yield a warning that names the `units` whose score overlooks an output, if any does."""
    table = measure.study.table
    places = [
        f"{table.names[unit]!r} has 0 in {listed([repr(table.variables[at]) for at in outputs])}"
        for unit in units
        if (outputs := measure.overlooked(unit))
    ]
    if places:
        yield (
            f"{some(places)}. This measure leaves out an output of which a unit has 0, so the unit "
            "loses nothing by that, and may score better than one that makes some. If 0 stands for "
            "a missing figure, delete the row."
        )


def verdicts_of(measure: Measure, scores: ScoreList) -> list[Verdict]:
    """Return what each score and its bound prove of a unit, which is "open" if neither decides.

    A unit that no portfolio matches lies beyond the frontier, and counts as efficient.
    """
    gaps = gaps_of_bounds = measure.shortfalls(scores.values)
    if scores.bounds is not scores.values:
        gaps_of_bounds = measure.shortfalls(scores.bounds)
    rows = zip(scores.statuses, gaps.tops, *gaps_of_bounds.lists, strict=True)
    return [
        "inefficient"
        if gap > 0
        else "efficient"
        if status == "infeasible" or (has_bound and most <= 0)
        else "open"
        for status, gap, most, has_bound in rows
    ]
