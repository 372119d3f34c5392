"""The intervals of the scores."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from fdhcg.analyses import literature
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.score_bootstrap import ScoreBootstrap
from fdhcg.model.drawing import Drawing, Interval, Intervals, Passage
from fdhcg.model.findings import Sheet
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural, some
from fdhcg.presentation.averages import chart_note, mean
from fdhcg.presentation.estimates import wording


def present(found: ScoreBootstrap, options: EstimateOptions) -> tuple[Summary, Drawing]:
    (sheet,), hull = found.sheets(), found.proven.study.model.hull
    rows = [row for row, cell in enumerate(sheet["low"].cells) if cell is not None]
    if not rows:
        return Summary(sentences=list(_gaps(found, options))), Drawing()
    kind = f"{'approximate ' * hull.whole_copies}{wording.share(options.level)} interval"
    mark = "approx. " * hull.whole_copies
    shown = [sheet["corrected"], *(sheet[end].headed(mark + end) for end in ("low", "high"))]
    sentences = [*_findings(sheet, rows, kind, options), *_gaps(found, options)]
    if hull.whole_copies:
        sentences.append("On FRH these intervals are approximate, since no theorem covers them.")
    elif hull.is_convex:
        sentences.append(wording.TOO_NARROW)
    summary = Summary(shown, (), sentences, list(_doubts(found)))
    return summary, Drawing([_by_rank(sheet, rows, kind)], [_method(found, kind, options)])


def _findings(sheet: Sheet, rows: list[int], kind: str, options: EstimateOptions) -> Iterator[str]:
    def average(name: str) -> Decimal:
        cells: Any = sheet[name].cells
        return mean([cells[row] for row in rows])

    before, after, low, high = (
        wording.efficiency(average(name)) for name in ("efficiency", "corrected", "low", "high")
    )
    yield "A sample misses some of the best practice, so its scores are too high."
    opening = f"Estimated from {options.replicates:,} replicates, correcting for that lowers the"
    if not rows[1:]:
        yield f"{opening} efficiency from {before} to {after}. Its {kind} is {low} to {high}."
        return
    whose = "" if len(rows) == sheet.length else f" of the {len(rows):,} units with an interval"
    width = wording.efficiency(average("high") - average("low"))
    yield f"{opening} mean efficiency{whose} from {before} to {after}."
    yield f"A unit's {kind} is {width} wide on average."


def _gaps(found: ScoreBootstrap, options: EstimateOptions) -> Iterator[str]:
    """Tell of the units that have no interval, and of the replicates that did not match a unit."""
    if unscored := [found.proven.scores.names[row] for row in found.unscored]:
        yield f"With an efficiency of 0 or none, there is no interval for {some(unscored)}."
    unmatched = found.intervals.unmatched
    if units := int((unmatched > 0).sum()):
        tail = options.replicates * (1 - options.level) / 2
        yield (
            f"For {plural(units, 'unit')}, some replicates held no portfolio that matches the unit "
            f"(at most {int(unmatched.max()):,} of {options.replicates:,}). Those count as the "
            "widest gap that there can be."
        )
        if at_the_floor := int((unmatched > tail + 1).sum()):
            yield f"For {at_the_floor:,} that sets the lower end, which then says little."


def _doubts(found: ScoreBootstrap) -> Iterator[str]:
    if found.inefficient and (fewest := min(found.inefficient)) < wording.FEW_INEFFICIENT:
        where = " in some group" if found.proven.study.model.group is not None else ""
        yield (
            f"--bootstrap: only {fewest} units are inefficient{where}, so the intervals rest on "
            "very little, and may well be too narrow."
        )
    if found.unsettled:
        yield (
            f"--bootstrap: for {plural(found.unsettled, 'score')} in the replicates, the search "
            "stopped before the best portfolio was known. The best one found stands in, which can "
            "only lower the estimates."
        )


def _by_rank(sheet: Sheet, rows: list[int], kind: str) -> Intervals:
    cells: list[Any] = [sheet[name].cells for name in ("dmu", "low", "corrected", "high")]
    names, low, corrected, high = cells
    spans = [
        Interval(names[row], float(low[row]), float(corrected[row]), float(high[row]))
        for row in sorted(rows, key=lambda row: -corrected[row])
    ]
    note = (
        f"Each unit's corrected efficiency and its {kind}, from the highest down. Where intervals "
        "overlap much, the order of those units is in doubt."
    )
    note = chart_note(note, "unit", {"with no interval": sheet.length - len(rows)})
    return Intervals("Estimated intervals, by rank", note, "corrected efficiency", spans)


def _method(found: ScoreBootstrap, kind: str, options: EstimateOptions) -> Passage:
    model = found.proven.study.model
    ends = dict.fromkeys(pick(found.settings) for pick in (min, max))
    setting = " to ".join(f"{each:,}" if isinstance(each, int) else f"{each:.4g}" for each in ends)
    opening = f"Bias-corrected efficiencies and {kind}s were estimated"
    opening += " within each group" if model.group is not None else ""
    if model.hull.is_convex:
        return Passage(
            f"{opening} by the smoothed bootstrap of Simar and Wilson (1998), from "
            f"{wording.draws(options)} and a bandwidth of {setting}.",
            [literature.SIMAR_WILSON_1998],
        )
    return Passage(
        f"{opening} by subsampling (Jeong and Simar, 2006), from {wording.draws(options)}, each of "
        f"m = {setting} of the n units. The gaps were rescaled by the rate of FDH, "
        "r = (m/n)^(1/k) for k variables, and that of the lower end by r/(1 − r)."
        + " No theorem covers this on FRH."
        * model.hull.whole_copies,
        [literature.JEONG_SIMAR],
    )
