"""--regress: the second stage, which explains the scores by other columns."""

from collections.abc import Iterator, Sequence

import numpy as np

from fdhcg.analyses.estimate_options import ScoreEstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate, estimated
from fdhcg.analyses.estimates.samples import ProvenScores
from fdhcg.compiled.records import Floats
from fdhcg.inference.design import Design
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.second_stage import Regression, tobit_regression, truncated_regression
from fdhcg.model.findings import Sheet, text
from fdhcg.model.option_numbers import is_number
from fdhcg.model.table import free_titles
from fdhcg.model.wording import some

_FIGURES = "estimate", "se", "low", "high", "p_value"
_MOST_TERMS = 200


class SecondStage(Estimate):
    """`fit` is None if there is a failure. Its `terms` are the constant, the columns, and sigma.

    `bases` has the value that each indicator is set against, by the indicator's term. `unscored`
    counts the units that have no distance, and so take no part.
    """

    def __init__(
        self, proven: ProvenScores, options: ScoreEstimateOptions, resampling: Resampling
    ) -> None:
        self._table, self.is_tobit = proven.study.table, options.regression == "tobit"
        self.corrects_bias = proven.study.model.hull.is_convex and not self.is_tobit
        self.terms: list[str] = []
        self.bases: dict[str, str] = {}
        self.fit: Regression | None = None
        self.failures, self.unscored = [], 0
        try:
            self.fit = self._regress(proven, options.regress, resampling)
        except EstimateError as error:
            self.failures.append(f"--regress gives no estimates: {error}")

    def _regress(
        self, proven: ProvenScores, columns: Sequence[str], resampling: Resampling
    ) -> Regression:
        names, values = zip(*(term for name in columns for term in self._terms(name)), strict=True)
        design, units = Design(names, np.column_stack(values)), range(len(self._table.names))
        distances = proven.distances(units)
        self.terms = ["constant", *free_titles(names, ["constant", "sigma"]), "sigma"]
        if self.is_tobit:  # An efficiency of 0 has no distance, but serves here.
            is_zero = [cell == 0 for cell in proven.efficiencies]
            efficiencies = np.where(is_zero, 0, 1 / distances)
            self.unscored = int(np.isnan(efficiencies).sum())
            return tobit_regression(efficiencies, design, resampling.confidence)
        self.unscored = int(np.isnan(distances).sum())
        sample = proven.sample(units) if self.corrects_bias else None
        return truncated_regression(distances, design, resampling, sample)

    def _terms(self, column: str) -> Iterator[tuple[str, Floats]]:
        """A column of numbers as it is, or one of text as an indicator for each value but one."""
        cells, units = self._table.covariates[column], self._table.names
        if missing := [repr(unit) for unit, cell in zip(units, cells, strict=True) if not cell]:
            raise EstimateError(
                f"{column!r} is missing for {some(missing)}. Fill in those cells, or leave those "
                "units out of the study with --exclude."
            )
        words = [(u, c) for u, c in zip(units, cells, strict=True) if not _is_finite_number(c)]
        if not words:
            yield column, np.array(cells, float)
            return
        if 2 * len(words) < len(cells):
            faults = some([f"{cell!r:.40} for {unit!r}" for unit, cell in words])
            raise EstimateError(
                f"{column!r} holds numbers, but also {faults}. Correct those cells."
            )
        base, *others = sorted(set(cells))
        if not others:
            raise EstimateError(f"{column!r} is {base!r:.40} for every unit. Leave it out.")
        if len(others) > min(_MOST_TERMS, len(cells) // 2):
            raise EstimateError(
                f"{column!r} is text with {len(others) + 1:,} different values, which is too many "
                "for an indicator each. Join them into a few classes."
            )
        for value in others:
            self.bases[f"{column}={value}"] = base
            yield f"{column}={value}", np.array([cell == value for cell in cells], float)

    def sheets(self) -> Sequence[Sheet]:
        figures = (
            estimated(name, getattr(self.fit, name) if self.fit else ()) for name in _FIGURES
        )
        terms = text("term", self.terms if self.fit else ())
        return [Sheet("regression", [terms, *figures], in_json=True)]


def _is_finite_number(cell: str) -> bool:
    return is_number(cell) and bool(np.isfinite(float(cell)))
