"""Draws a study's replicates on its workers, with progress, and keeps them for --resume."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fdhcg.analyses.analysis import Lead
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.estimate import Estimate
from fdhcg.analyses.estimates.estimation import make_estimates
from fdhcg.commands.estimating.kept_replicates import KeptReplicates
from fdhcg.compiled import fallback
from fdhcg.compiled.loader import load
from fdhcg.compiled.records import Floats
from fdhcg.inference.replicates import Batch, Stream
from fdhcg.inference.scorer.workspace import SCORER
from fdhcg.model.errors import FdhcgError, StoppedError
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Resources
from fdhcg.model.wording import plural
from fdhcg.parallel.phase import Workers, in_chunks
from fdhcg.parallel.workers import start_workers

_SCORES_PER_MILLISECOND = 250
_OVERHEAD = 25  # What any replicate takes, in scores.
_SCORES_PER_CHUNK = 10_000
_ACTIVITIES = {
    Stream.BIAS_OF_REGRESSION: "Correcting the scores",
    Stream.REGRESSION: "Resampling the regression",
    Stream.RETURNS: "Testing returns to scale",
    Stream.PERMUTATIONS: "Comparing the groups",
}


def estimate(
    lead: Lead[Any],
    found: Sequence[Any],
    options: EstimateOptions,
    resources: Resources,
    feedback: Feedback,
    folder: Path | None = None,
    *,
    resume: bool = False,
) -> list[Estimate]:
    """Make the estimates that the options ask for, from what the lead analysis has `found`.

    Finished replicates are kept in the `folder`, if there is one. With `resume`, those that are
    there already are not drawn again.
    """
    if options.needs_scorer:
        notice = "Compiling the scorer for resampling. This happens only once."
        load(SCORER, lambda: feedback.note(notice))
        fallback.warn(feedback, fallback.first_cause())
    with ExitStack() as stack:
        kept = None
        if folder is not None:
            kept = stack.enter_context(closing(KeptReplicates(folder, resume=resume)))
            if kept.count:
                feedback.note(f"Resuming with {plural(kept.count, 'replicate')} done.")
        sharing = stack.enter_context(closing(_Sharing(resources, feedback, kept)))
        try:
            return make_estimates(lead, found, options, sharing.run)
        except MemoryError:
            raise FdhcgError(
                f"There is too little memory for {options.replicates:,} replicates of this table. "
                "Give fewer with --replicates."
            ) from None


class _Stop:
    """All that the workers share: whether the run has been told to stop."""

    is_set = False

    def interrupt(self) -> None:
        self.is_set = True


@dataclass(frozen=True)
class _Drawing:
    """The phase that draws a batch. A chunk's result has a row for each of its replicates."""

    batch: Batch

    def run(self, stop: _Stop, chunk: Sequence[int], sink: Callable[[int, Floats], None]) -> None:
        rows = []
        for number in chunk:
            if stop.is_set:
                raise StoppedError
            rows.append(self.batch.draw(number))
        sink(chunk[0], np.array(rows))


class _Sharing:
    """Runs one batch after another. The workers start when the first needs them."""

    def __init__(
        self, resources: Resources, feedback: Feedback, kept: KeptReplicates | None
    ) -> None:
        self._resources, self._feedback, self._kept = resources, feedback, kept
        self._workers: Workers | None = None
        self._batches = self._milliseconds = 0

    def run(self, batch: Batch) -> Floats:
        """Return a row for each replicate of the batch."""
        place, self._batches = self._batches, self._batches + 1
        draws, is_due = np.empty((batch.size, batch.width)), np.ones(batch.size, bool)

        def take(first: int, rows: Floats) -> None:
            draws[first : first + len(rows)], is_due[first : first + len(rows)] = rows, False
            self._feedback.advance(len(rows))

        def keep(first: int, rows: Floats) -> None:
            if self._kept:
                self._kept.add(place, first, rows)
            take(first, rows)

        work = batch.work + _OVERHEAD
        workers = self._workers_for(batch.size * work // _SCORES_PER_MILLISECOND)
        self._feedback.begin(_ACTIVITIES.get(batch.stream, "Resampling"), batch.size)
        try:
            for first, rows in self._kept.of_batch(place, draws.shape) if self._kept else ():
                take(first, rows)
            chunks = in_chunks(range(batch.size), max(_SCORES_PER_CHUNK // work, 1))
            workers.map(_Drawing(batch), [each for each in chunks if is_due[each].any()], keep)
        finally:
            self._feedback.end()
        return draws

    def _workers_for(self, milliseconds: int) -> Workers:
        """Local workers are chosen afresh for a far longer batch, which may repay more of them."""
        if self._resources.scheduler is None and milliseconds > 2 * self._milliseconds:
            self.close()
        if self._workers is None:
            self._workers = start_workers(_Stop(), self._resources, self._feedback, milliseconds)
            self._milliseconds = milliseconds
        return self._workers

    def close(self) -> None:
        if self._workers:
            self._workers.close()
        self._workers = None
