"""--bootstrap of `malmquist`: the interval of each index and of each of its parts."""

from collections.abc import Sequence

import numpy as np

from fdhcg.analyses.estimates.estimate import Estimate, estimated
from fdhcg.analyses.estimates.samples import sample_of
from fdhcg.analyses.malmquist import Malmquist
from fdhcg.compiled.records import Integers
from fdhcg.inference.malmquist_bootstrap import (
    ChangeIntervals,
    Panel,
    index_intervals,
    scale_intervals,
)
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.hull import Hull
from fdhcg.model.question import Where

_FIGURES = "malmquist", "efficiency_change", "technical_change", "crs_malmquist"
_OF_SCALE = "pure_change", "scale_change"

_Step = tuple[Where, Where]  # the peers of a change's earlier period, and of its later one


class ChangeBootstrap(Estimate):
    """Resamples each two successive periods on their own, and within each group of --group.

    `intervals` has a row for each of the `figures`, and a column for each row of `main`, which is
    the exact part of malmquist.csv.
    """

    def __init__(self, malmquist: Malmquist, main: Section, resampling: Resampling) -> None:
        self.malmquist, self.main, self._resampling = malmquist, main, resampling
        self.figures = (*_FIGURES, *_OF_SCALE) if malmquist.scale else _FIGURES
        shape = len(self.figures), len(malmquist.pairs)
        low, high = np.full((2, *shape), np.nan)
        self.intervals, self.failures = ChangeIntervals(low, high, np.zeros(shape, int)), []
        steps: dict[_Step, list[int]] = {}
        for at, pair in enumerate(malmquist.pairs):
            before, after = (malmquist.peers(row, malmquist.period[row]).where for row in pair)
            steps.setdefault((before, after), []).append(at)
        for step, places in steps.items():
            try:
                found = self._resample(*self._panel(step, places))
            except EstimateError as error:
                start, end = (", ".join(label for _, label in where) for where in step)
                self.failures.append(
                    f"--bootstrap gives no intervals from {start!r} to {end!r}: {error}"
                )
                continue
            for whole, part in zip(self.intervals, found, strict=True):
                whole[:, places] = part
        for at, name in enumerate(self.figures):
            is_blank = [cell is None for cell in main[name].cells]
            low[at, is_blank] = high[at, is_blank] = np.nan
            self.intervals.undefined[at, is_blank] = 0

    def _panel(self, step: _Step, places: list[int]) -> tuple[Panel, Integers]:
        """The two periods of a step, and which of their pairs are the changes at `places`."""
        study, subjects = self.malmquist.study, self.malmquist.study.table.subjects
        rows = [study.reference_set.members(where) for where in step]
        before, after = ({subjects[row]: at for at, row in enumerate(each)} for each in rows)
        in_both = {name: at for at, name in enumerate(name for name in before if name in after)}
        pairs = np.array([(before[name], after[name]) for name in in_both])
        both = sample_of(study, self.malmquist.measure.orientation, [*rows[0], *rows[1]])
        earlier, later = np.split(np.arange(len(both)), [len(before)])
        chosen = [in_both[subjects[self.malmquist.pairs[at][0]]] for at in places]
        return Panel(both.taken(earlier), both.taken(later), pairs), np.array(chosen)

    def _resample(self, panel: Panel, chosen: Integers) -> ChangeIntervals:
        own = crs = index_intervals(panel, chosen, self._resampling)
        if panel.before.hull is not Hull.CRS:
            crs = index_intervals(panel.on(Hull.CRS), chosen, self._resampling)
        parts = [own, ChangeIntervals._make(each[:1] for each in crs)]
        parts += [scale_intervals(panel, chosen, self._resampling)] if self.malmquist.scale else []
        return ChangeIntervals._make(map(np.concatenate, zip(*parts, strict=True)))

    def sheets(self) -> Sequence[Sheet]:
        columns = [self.main[name] for name in ("dmu", "from", "to")]
        for name, low, high in zip(self.figures, *self.intervals[:2], strict=True):
            columns += estimated(f"{name}_low", low), estimated(f"{name}_high", high)
        return [Sheet("bootstrap", columns, in_json=True)]
