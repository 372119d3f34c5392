"""Puts the parts of all estimates together."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from math import ceil

from fdhcg.analyses.estimate_options import MOST_REPLICATES, EstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate
from fdhcg.analyses.estimates.estimation import joined_sheets
from fdhcg.model.drawing import Drawing
from fdhcg.model.findings import Section
from fdhcg.model.presentation import Summary
from fdhcg.presentation.estimates import wording

# The file whose `present` serves each kind of estimate. Only those in use are imported.
_PRESENTERS = {
    "ScoreBootstrap": "score_bootstrap",
    "ChangeBootstrap": "change_bootstrap",
    "SecondStage": "regression",
    "ConstantReturns": "constant_returns",
    "ScoresBy": "scores_by",
}
_IN_EACH_TAIL = 5  # Fewer replicates than this beyond an interval's end leave it to chance.
_MOST_FAILURES = 5


def present_estimates(
    estimates: Sequence[Estimate], options: EstimateOptions
) -> tuple[Section, list[Summary], list[Drawing]]:
    """Return the estimates' sheets, and what the summary and the page show of them."""
    summaries, drawings = [], []
    for estimate in estimates:
        presenter = import_module(f"{__package__}.{_PRESENTERS[type(estimate).__name__]}")
        summary, drawing = presenter.present(estimate, options)
        failures = estimate.failures[:_MOST_FAILURES]
        if more := len(estimate.failures) - len(failures):
            failures.append(f"there are no estimates for {more:,} more of the frontiers either.")
        warnings = [*failures, *summary.warnings]
        summaries.append(replace(summary, warnings=warnings, is_estimate=True))
        drawings.append(drawing)
    needed = min(ceil(round(2 * _IN_EACH_TAIL / (1 - options.level), 6)), MOST_REPLICATES)
    if options.replicates < needed and options.resamples:
        warning = (
            f"{options.replicates:,} replicates are too few at {wording.share(options.level)}, so "
            f"the estimates will move much with the seed. Give --replicates {needed} or more."
        )
        summaries.append(Summary(warnings=[warning]))
    facts = {name: fact for each in estimates for name, fact in each.facts.items()}
    return Section(sheets=joined_sheets(estimates), facts=facts), summaries, drawings
