"""The scores of one frontier, by the values of a column."""

from collections.abc import Iterator

from fdhcg.analyses import literature
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.scores_by import ScoresBy
from fdhcg.model.drawing import Drawing, Intervals, Passage
from fdhcg.model.presentation import Summary, View
from fdhcg.model.wording import plural, some, to_float
from fdhcg.presentation.averages import leaves_out, mean
from fdhcg.presentation.estimates import wording
from fdhcg.presentation.groups import box

_MOST_PRINTED = 50


def present(found: ScoresBy, options: EstimateOptions) -> tuple[Summary, Drawing]:
    column, groups, warnings = found.column, found.groups, []
    if found.unlabelled:
        names = some(list(map(repr, found.unlabelled)))
        warnings.append(
            f"--by: {column!r} is missing for {names}, which the comparison leaves out."
        )
    if not groups:
        return Summary(warnings=warnings), Drawing()
    title = f"Efficiency by {column}"
    view = View(
        title,
        found.sheets()[0].columns,
        topic=f"the efficiency by {column}",
        is_result=len(groups) <= _MOST_PRINTED,
    )
    chart = Intervals(
        title,
        "Each group's range, middle half and median, against the one frontier of all groups.",
        "efficiency",
        [box(label, list(map(to_float, group))) for label, group in groups.items()],
    )
    method = Passage(
        f"The efficiencies were compared by {column} with the statistic of Kruskal and Wallis "
        f"(1952), whose p-value was estimated from {wording.draws(options, 'permutations')}. That "
        "takes the scores to be independent, which they are not.",
        [literature.KRUSKAL_WALLIS],
    )
    summary = Summary((), [view], list(_sentences(found, options)), warnings)
    return summary, Drawing([chart], [method] if found.test else [])


def _sentences(found: ScoresBy, options: EstimateOptions) -> Iterator[str]:
    means = {label: mean(group) for label, group in found.groups.items()}
    sizes = {label: plural(len(group), "unit") for label, group in found.groups.items()}
    lowest, highest = (
        f"{wording.efficiency(means[label])} for {label} ({sizes[label]})"
        for label in (pick(means, key=means.__getitem__) for pick in (min, max))
    )
    if lowest != highest:
        yield f"By {found.column}, the mean efficiency runs from {lowest} to {highest}."
    left_out = {"with no value": len(found.unlabelled), "with no proven score": found.unscored}
    yield from leaves_out(f"The comparison by {found.column}", "unit", left_out)
    if test := found.test:
        finds = "finds that" if wording.rejects(test.p_value, options) else "does not show that"
        yield (
            f"At the {wording.share(1 - options.level)} level, a rank test {finds} the groups "
            f"differ (estimated {wording.p_value(test.p_value)})."
        )
        yield "Take that as a guide only: scores share one frontier, and so are not independent."
