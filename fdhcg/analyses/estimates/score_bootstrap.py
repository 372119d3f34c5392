"""--bootstrap of `score`: each unit's corrected efficiency and its interval."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fdhcg.analyses.estimate_options import ScoreEstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate, as_cell, estimated
from fdhcg.analyses.estimates.samples import ProvenScores
from fdhcg.inference.intervals import ScoreIntervals
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.sample import require_inefficient_units
from fdhcg.inference.smoothed_bootstrap import smoothed_bootstrap
from fdhcg.inference.subsampling import subsample
from fdhcg.model.findings import Cell, Column, Sheet, number, text
from fdhcg.model.question import Where

_ROUNDING = 1e-9


class ScoreBootstrap(Estimate):
    """Resamples each group of --group on its own, as if it were the whole table.

    `intervals` has an entry for each case. `settings` has the bandwidth or the size of a subsample
    for each frontier that was resampled, and `inefficient` its number of inefficient units where
    that is known. `unscored` are the places of the cases that have no distance, and `unsettled`
    counts the searches in replicates that stopped early.
    """

    def __init__(
        self, proven: ProvenScores, options: ScoreEstimateOptions, resampling: Resampling
    ) -> None:
        self.proven, self._options, self._resampling = proven, options, resampling
        cases, reference_set = proven.scores.cases, proven.study.reference_set
        figures = (np.full(len(cases), np.nan) for _ in range(4))
        self.intervals = ScoreIntervals._make([*figures, np.zeros(len(cases), int)])
        self.settings: list[float] = []
        self.inefficient: list[int] = []
        self.unscored: list[int] = []
        self.failures, self.unsettled = [], 0
        groups: dict[Where, list[int]] = {}
        for at, case in enumerate(cases):
            groups.setdefault(reference_set.peers_of(case).where, []).append(at)
        for where, places in groups.items():
            try:
                found = self._resample(reference_set.members(where), places)
            except EstimateError as error:
                group = f"in group {reference_set.group_of(cases[places[0]])!r}, " if where else ""
                self.failures.append(f"--bootstrap gives no intervals: {group}{error}")
                continue
            for column, part in zip(self.intervals, found, strict=True):
                column[places] = part

    def _resample(self, rows: Sequence[int], places: list[int]) -> ScoreIntervals:
        """The intervals of the cases at some `places`, whose frontier is that of these rows."""
        proven, options = self.proven, self._options
        sample, own = proven.sample(rows), proven.distances(places)
        chosen = np.searchsorted(rows, [proven.scores.cases[at] for at in places])
        distances = own if len(own) == len(sample) else None
        if sample.hull.is_convex:
            if distances is None:  # With --dmu, the others have no exact score.
                distances = sample.distances()
                distances[chosen] = own
            intervals, setting = smoothed_bootstrap(
                sample, distances, chosen, self._resampling, options.bandwidth
            )
        else:
            if distances is not None:
                require_inefficient_units(distances)
            intervals, setting, unsettled = subsample(
                sample, own, chosen, self._resampling, options.subsample
            )
            self.unsettled += unsettled
        self.settings.append(setting)
        self.inefficient += [] if distances is None else [int((distances > 1).sum())]
        self.unscored += (places[at] for at in np.flatnonzero(np.isnan(own)))
        return intervals

    @property
    def facts(self) -> dict[str, str]:
        return {"intervals": "approximate"} if self.proven.study.model.hull.whole_copies else {}

    def sheets(self) -> Sequence[Sheet]:
        columns = [
            text("dmu", self.proven.scores.names),
            number("efficiency", self.proven.efficiencies),
            self._at_most_the_efficiency("corrected"),
            estimated("se", self.intervals.se),
            self._at_most_the_efficiency("low"),
            self._at_most_the_efficiency("high"),
        ]
        return [Sheet("bootstrap", columns, in_json=True)]

    def _at_most_the_efficiency(self, name: str) -> Column:
        """A column of `intervals`, in which a figure that rounds to the efficiency is just that."""

        def cell(figure: float, efficiency: Cell) -> Cell:
            if isinstance(efficiency, Fraction) and figure >= float(efficiency) * (1 - _ROUNDING):
                return efficiency
            return as_cell(figure)

        figures = getattr(self.intervals, name).tolist()
        return number(name, map(cell, figures, self.proven.efficiencies))
