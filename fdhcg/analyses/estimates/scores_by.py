"""--by: the scores of one frontier, summarised and compared by the values of a column."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fdhcg.analyses.estimates.estimate import Estimate, estimated, sheet_of_tests
from fdhcg.analyses.estimates.samples import ProvenScores
from fdhcg.inference.rank_test import RankTest, rank_test
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.model.findings import Sheet, text, whole
from fdhcg.model.labels import in_order
from fdhcg.model.table import free_titles
from fdhcg.model.wording import to_float


class ScoresBy(Estimate):
    """`groups` has the rising efficiencies under each value of the `column`, in order.

    `unlabelled` names the units whose cell is blank, and `unscored` counts the others that have no
    proven and finite efficiency. Neither take part.
    """

    def __init__(self, proven: ProvenScores, column: str, resampling: Resampling) -> None:
        self.column, table = column, proven.study.table
        self.unlabelled: list[str] = []
        self.test: RankTest | None = None
        self.failures, self.unscored = [], 0
        groups: dict[str, list[Fraction]] = {}
        units = zip(table.names, table.covariates[column], proven.efficiencies, strict=True)
        for name, label, efficiency in units:
            if not label:
                self.unlabelled.append(name)
            elif isinstance(efficiency, Fraction):
                groups.setdefault(label, []).append(efficiency)
            else:
                self.unscored += 1
        self.groups = {label: sorted(groups[label]) for label in in_order(groups)}
        try:
            self.test = self._compare(resampling)
        except EstimateError as error:
            self.failures.append(f"--by gives no test: {error}")

    def _compare(self, resampling: Resampling) -> RankTest:
        if not self.groups:
            raise EstimateError(f"no unit has both an efficiency and a value of {self.column!r}.")
        pooled = [each for group in self.groups.values() for each in group]
        # Ties are judged on the exact scores, which floats might join or part.
        places = {value: at for at, value in enumerate(sorted(set(pooled)))}
        labels = np.repeat(np.arange(len(self.groups)), list(map(len, self.groups.values())))
        return rank_test(np.array([places[each] for each in pooled], float), labels, resampling)

    def sheets(self) -> Sequence[Sheet]:
        groups = self.groups.values()
        floats = [list(map(to_float, group)) for group in groups]
        figures = [
            whole("units", map(len, groups)),
            whole("efficient", (sum(each >= 1 for each in group) for group in groups)),
            estimated("mean", map(np.mean, floats)),
            estimated("median", map(np.median, floats)),
            estimated("min", map(min, floats)),
        ]
        (title,) = free_titles([self.column], (each.name for each in figures))
        return [
            Sheet("by", [text(title, self.groups), *figures], in_json=True),
            sheet_of_tests([(f"by {self.column}", *self.test)] if self.test else []),
        ]
