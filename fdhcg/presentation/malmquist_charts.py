"""The Malmquist indices as the page shows them: their means, over time and unit by unit."""

from collections.abc import Sequence

from fdhcg.analyses import literature
from fdhcg.analyses.malmquist import Malmquist
from fdhcg.model.drawing import (
    Chart,
    Dots,
    Drawing,
    Passage,
    Scatter,
    Series,
    Tone,
    Trend,
)
from fdhcg.model.figures import signed_percent
from fdhcg.model.findings import (
    Sheet,
)
from fdhcg.model.hull import Hull
from fdhcg.presentation.averages import chart_note, geometric_mean
from fdhcg.presentation.hulls import HULLS
from fdhcg.presentation.plotting import floats

_INDICES: dict[str, tuple[str, Tone]] = {
    "malmquist": ("Malmquist index", "main"),
    "efficiency_change": ("efficiency change", "good"),
    "technical_change": ("technical change", "contrast"),
    "crs_malmquist": ("CRS index", "muted"),
}
_MEANINGS = {
    "malmquist": "productivity, per period",
    "efficiency_change": "from efficiency",
    "technical_change": "from the frontier",
    "crs_malmquist": "under CRS",
    "pure_change": "pure efficiency",
    "scale_change": "scale efficiency",
}


def shown_indices(analysis: Malmquist) -> list[str]:
    """Return the names of the columns of indices that are shown for this study, in order."""
    crs = [] if analysis.study.model.hull is Hull.CRS else ["crs_malmquist"]
    scale = ["pure_change", "scale_change"] if analysis.scale else []
    return ["malmquist", "efficiency_change", "technical_change", *crs, *scale]


def draw_changes(
    main: Sheet,
    steps: Sequence[Sequence[int]],
    labels: Sequence[str],
    analysis: Malmquist,
    method: Sequence[Passage],
) -> Drawing:
    """Return the page's headlines and charts of productivity change.

    `steps` has, for each pair of successive periods, the rows of `main` whose indices are all
    defined. `labels` names every row of `main`.
    """
    rows = sorted(row for step in steps for row in step)
    hull = analysis.study.model.hull
    names = shown_indices(analysis)
    means = {name: geometric_mean(main[name], rows) for name in names}
    headlines = [(signed_percent(m - 1), _MEANINGS[name]) for name, m in means.items() if m]
    if len(rows) < len(labels):
        headlines.append((f"{len(rows):,} of {len(labels):,}", "changes have every index"))
    left_out = {"without every index": len(labels) - len(rows)}
    charts = [
        *_over_time(
            main,
            [name for name in names if name in _INDICES],
            steps,
            analysis.column,
            analysis.periods,
        ),
        *_by_unit(main, rows, [labels[row] for row in rows], hull),
    ]
    charts = [chart._replace(note=chart_note(chart.note, "change", left_out)) for chart in charts]
    reading = (
        "An index of 1.05 means 5% more productivity than in the period before. It is the "
        "change in efficiency (catching up) times technical change (the frontier's shift)."
    )
    return Drawing(
        charts if rows else [],
        method,
        "Productivity over time",
        reading,
        headlines,
    )


def _over_time(
    main: Sheet,
    names: Sequence[str],
    steps: Sequence[Sequence[int]],
    column: str,
    periods: Sequence[str],
) -> list[Chart]:
    changes, levels = [], []
    for name in names:
        shown, tone = _INDICES[name]
        means = floats(geometric_mean(main[name], rows) for rows in steps)
        changes.append(Series(shown, means, tone))
        chained: list[float | None] = [1.0]
        for mean in means:
            chained.append(mean and chained[-1] and min(chained[-1] * mean, 1e300))
        levels.append(Series(shown, chained, tone))
    note = "The geometric means of the units' indices, chained from the first period."
    note += " The chain ends at a step with no defined index." if not all(steps) else ""
    axes = column, f"index ({periods[0]} = 1)"
    charts: list[Chart] = [Trend("Productivity and its parts", note, axes, periods, levels)]
    if steps[1:]:
        note = "The geometric mean of the change since the period before. Above 1 is progress."
        axes = column, "index (the period before = 1)"
        charts.append(Trend("The change in each period", note, axes, periods[1:], changes))
    return charts


def _by_unit(main: Sheet, rows: Sequence[int], labels: Sequence[str], hull: Hull) -> list[Chart]:
    def scatter(title: str, note: str, x: str, y: str) -> Scatter:
        xs, ys = ([v or 0 for v in floats(main[n].cells[r] for r in rows)] for n in (x, y))
        dots = Dots("changes", list(zip(xs, ys, strict=True)), labels)
        axes = _INDICES[x][0], _INDICES[y][0]
        return Scatter(title, note, axes, [dots], covering=(1, 1))

    catching_up = scatter(
        "Catching up, or a moving frontier",
        "A dot for each unit and period. To the right it caught up, and above, the frontier "
        "moved out.",
        "efficiency_change",
        "technical_change",
    )
    against_crs = scatter(
        "Whole copies against fractions" if hull.whole_copies else f"{hull.upper()} against CRS",
        f"{why_indices_differ(hull)} Where the two indices differ much, that may be the cause.",
        "crs_malmquist",
        "malmquist",
    )
    return [catching_up] if hull is Hull.CRS else [catching_up, against_crs]


def why_indices_differ(hull: Hull) -> str:
    """Return a sentence on why this hull's index may differ from the CRS index."""
    if hull.whole_copies:
        return "An FRH score jumps when one more copy fits."
    return "Only the CRS index counts all that a unit gains or loses by a change of size."


def describe_method(analysis: Malmquist) -> list[Passage]:
    """Return the passages on which index was used, and on how it was split and averaged."""
    periods, crs = analysis.periods, HULLS[Hull.CRS]
    also = "" if analysis.study.model.hull is Hull.CRS else f", and computed also {crs.name}"
    scale = Passage(
        "The efficiency change under CRS was split into pure change, which is that under variable "
        "returns to scale, and scale change, the rest (Färe, Grosskopf, Norris and Zhang, 1994).",
        [literature.FARE_ET_AL],
    )
    index = _index_passage(analysis)
    span = f"{len(periods)} periods, {periods[0]} to {periods[-1]}"
    return [
        index._replace(text=f"Productivity change over {span}, was measured by {index.text}"),
        Passage(
            f"It was split into efficiency change and technical change{also}. Averages are "
            "geometric means over the changes for which every index is defined.",
            [crs.reference],
        ),
        *([scale] if analysis.scale else []),
    ]


def _index_passage(analysis: Malmquist) -> Passage:
    words = analysis.measure.wording().of_index
    name, remark, works = words.qualifier + words.name, words.remark, list(words.references)
    if analysis.base == "global":
        text = (
            f"the global {name}, as the change in efficiency against one frontier of all periods "
            "(Pastor and Lovell, 2005)."
        )
        return Passage(text + remark, [literature.PASTOR_LOVELL, *works])
    text = (
        f"the {name}, as the geometric mean of the changes in efficiency against the two periods' "
        "frontiers (Färe, Grosskopf, Norris and Zhang, 1994)."
    )
    if analysis.base == "sequential":
        text += (
            " A period's frontier held all earlier periods too (Tulkens and Vanden Eeckaut, 1995)."
        )
        works.append(literature.TULKENS_VANDEN_EECKAUT)
    return Passage(text + remark, [literature.FARE_ET_AL, *works])
