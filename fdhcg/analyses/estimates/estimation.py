"""Makes each estimate that a study's options ask for."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fdhcg.analyses.analysis import Lead
from fdhcg.analyses.estimate_options import EstimateOptions, ScoreEstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate
from fdhcg.analyses.estimates.samples import ProvenScores
from fdhcg.analyses.score_list import ScoreList
from fdhcg.analyses.scores import Scores
from fdhcg.compiled.records import Floats
from fdhcg.inference.replicates import Batch, Resampling
from fdhcg.model.findings import Sheet


def make_estimates(
    lead: Lead[Any], found: Sequence[Any], options: EstimateOptions, run: Callable[[Batch], Floats]
) -> list[Estimate]:
    """Estimate from what the lead analysis has `found`. `run` draws each batch of replicates."""
    resampling = Resampling(options.replicates, options.seed, options.level, run)
    if isinstance(lead, Scores) and isinstance(options, ScoreEstimateOptions):
        return list(_of_scores(ProvenScores(lead, ScoreList.of(found)), options, resampling))
    from fdhcg.analyses.estimates.change_bootstrap import ChangeBootstrap
    from fdhcg.analyses.malmquist import Malmquist

    assert isinstance(lead, Malmquist)
    return [ChangeBootstrap(lead, lead.tabulate(found), resampling)]


def _of_scores(
    proven: ProvenScores, options: ScoreEstimateOptions, resampling: Resampling
) -> Iterator[Estimate]:
    """Each method is imported only if it is wanted. The regression needs SciPy, which is slow."""
    if options.bootstrap:
        from fdhcg.analyses.estimates.score_bootstrap import ScoreBootstrap

        yield ScoreBootstrap(proven, options, resampling)
    if options.regress:
        from fdhcg.analyses.estimates.regression import SecondStage

        yield SecondStage(proven, options, resampling)
    if options.test_returns:
        from fdhcg.analyses.estimates.constant_returns import ConstantReturns

        yield ConstantReturns(proven, options, resampling)
    if options.by is not None:
        from fdhcg.analyses.estimates.scores_by import ScoresBy

        yield ScoresBy(proven, options.by, resampling)


def joined_sheets(estimates: Sequence[Estimate]) -> list[Sheet]:
    """The sheets of all estimates. Those of one name become one, with the rows of each in turn."""
    sheets: dict[str, Sheet] = {}
    for sheet in (sheet for estimate in estimates for sheet in estimate.sheets()):
        if earlier := sheets.get(sheet.name):
            pairs = zip(earlier.columns, sheet.columns, strict=True)
            sheet.columns = [a._replace(cells=[*a.cells, *b.cells]) for a, b in pairs]
        sheets[sheet.name] = sheet
    return list(sheets.values())
