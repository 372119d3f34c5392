"""A study's table and scores as the arrays that inference/ takes."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fdhcg.analyses.score_list import ScoreList
from fdhcg.analyses.scores import Scores
from fdhcg.compiled.records import Floats
from fdhcg.inference.replicates import EstimateError
from fdhcg.inference.sample import Sample
from fdhcg.model.findings import Cell
from fdhcg.model.study import Study
from fdhcg.model.wording import plural, some, to_float

_WIDEST_RANGE = 1e30  # of one column, and of the distances


def sample_of(study: Study, orientation: str, rows: Sequence[int]) -> Sample:
    """Some rows of the table in floats, with the study's model."""
    table = study.table
    amounts = np.array([table.rows[row] for row in rows], float)
    sizes = np.abs(amounts)
    largest = sizes.max(axis=0)
    for at in np.flatnonzero(((sizes > 0) & (sizes < largest / _WIDEST_RANGE)).any(axis=0)):
        raise EstimateError(
            f"the amounts of {table.variables[at]!r} differ by a factor of over "
            f"{_WIDEST_RANGE:.0e}, which floating point cannot resample."
        )
    # Powers of 2 bring every column near 1, and change no digit.
    amounts = np.ldexp(amounts, -np.frexp(largest)[1])
    roles = len(table.inputs), len(table.bads), study.variables.fixed
    return Sample(amounts, study.model.hull, orientation, *roles)


class ProvenScores:
    """The exact efficiency of each case of `score`, or None where a score is not proven."""

    def __init__(self, scores: Scores, found: ScoreList) -> None:
        self.scores, self.study, self._statuses = scores, scores.study, found.statuses
        self.efficiencies: list[Cell] = list(scores.measure.efficiencies(found.proven))

    def sample(self, rows: Sequence[int]) -> Sample:
        return sample_of(self.study, self.scores.measure.orientation, rows)

    def distances(self, places: Sequence[int]) -> Floats:
        """The distances of the cases at these places, with NaN where the efficiency is 0 or none.

        Raises EstimateError if a limit stopped the search for any.
        """
        names = self.scores.names
        if stopped := [repr(names[at]) for at in places if self._statuses[at] == "limit"]:
            raise EstimateError(
                f"a limit stopped the search for {plural(len(stopped), 'score')} ({some(stopped)}),"
                " and an estimate needs them all. Raise the limit."
            )
        cells = (self.efficiencies[at] for at in places)
        known = np.array([to_float(c) if isinstance(c, Fraction) else 0 for c in cells], float)
        return 1 / np.where(known > 1 / _WIDEST_RANGE, known, np.nan)
