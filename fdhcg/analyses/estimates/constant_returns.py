"""--test-returns: whether the units' technology has constant returns to scale."""

from collections.abc import Sequence

from fdhcg.analyses.estimate_options import ScoreEstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate, sheet_of_tests
from fdhcg.analyses.estimates.samples import ProvenScores
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.returns_test import ReturnsTest, returns_test
from fdhcg.model.findings import Sheet


class ConstantReturns(Estimate):
    """The test sets CRS against VRS, whatever the study's hull. It is None after a failure."""

    def __init__(
        self, proven: ProvenScores, options: ScoreEstimateOptions, resampling: Resampling
    ) -> None:
        self.test: ReturnsTest | None = None
        self.failures = []
        try:
            sample = proven.sample(proven.scores.cases)
            self.test = returns_test(sample, resampling, options.bandwidth)
        except EstimateError as error:
            self.failures.append(f"--test-returns gives no test: {error}")

    def sheets(self) -> Sequence[Sheet]:
        test = self.test
        return [
            sheet_of_tests([("constant returns", test.statistic, test.p_value)] if test else [])
        ]
