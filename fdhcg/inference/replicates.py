"""How replicates are drawn: each from a random stream of its own, so that any worker may do it."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.random import Generator, SeedSequence, default_rng
from numpy.typing import NDArray

from fdhcg.compiled.records import Floats

Mask = NDArray[np.bool_]


class EstimateError(Exception):
    """The data do not allow this estimate. The message says why, and opens in lower case."""


class Stream(IntEnum):
    """Keeps the draws of one method apart from another's. A changed number changes the results."""

    SCORES = 0
    BIAS_OF_REGRESSION = 1
    REGRESSION = 2
    RETURNS = 3
    PERMUTATIONS = 4
    MALMQUIST = 5


class Batch(NamedTuple):
    """The `size` replicates of one step of a method.

    `replicate` makes `width` figures from a random generator. It can be pickled, and threads may
    share it. `work` is about how many scores it takes, or their like in time.
    """

    stream: Stream
    replicate: Callable[[Generator], Floats]
    size: int
    width: int
    work: int
    seed: int

    def draw(self, number: int) -> Floats:
        """The figures of one replicate, which depend only on the seed, the stream and `number`."""
        return self.replicate(default_rng(SeedSequence(self.seed, spawn_key=(self.stream, number))))


def in_turn(batch: Batch) -> Floats:
    """Draw a batch in this thread, and return a row for each replicate."""
    return np.array([batch.draw(number) for number in range(batch.size)])


class Resampling(NamedTuple):
    """What all methods share. `run` must give what `in_turn` does, by whatever means."""

    replicates: int = 2000
    seed: int = 1
    confidence: float = 0.95
    run: Callable[[Batch], Floats] = in_turn

    def draw(
        self, stream: Stream, replicate: Callable[[Generator], Floats], width: int, work: int
    ) -> Floats:
        """Return a row of figures for each replicate. The arguments are those of a `Batch`."""
        return self.run(Batch(stream, replicate, self.replicates, width, work, self.seed))

    def quantiles(self, draws: Floats) -> Floats:
        """The lower and the upper quantile of each column, between which the confidence lies.

        NaN stands for a replicate with no figure. A column of which that is half or more gets NaN.
        """
        tails = (1 - self.confidence) / 2, (1 + self.confidence) / 2
        ends = np.quantile(draws, tails, axis=0)
        lost = np.isnan(draws).sum(axis=0)
        for at in np.flatnonzero((lost > 0) & (2 * lost < len(draws))):
            ends[:, at] = np.nanquantile(draws[:, at], tails)
        return ends


def share_as_extreme(is_as_extreme: Mask) -> float:
    """The p-value of a test. The data count as one more replicate, so it is never 0."""
    return (1 + int(is_as_extreme.sum())) / (1 + len(is_as_extreme))
