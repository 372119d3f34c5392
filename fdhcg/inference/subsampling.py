"""Intervals on FDH and FRH by subsampling, after Jeong and Simar (2006)."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.intervals import ScoreIntervals, basic_intervals
from fdhcg.inference.replicates import EstimateError, Resampling, Stream
from fdhcg.inference.sample import Distances, Sample
from fdhcg.model.wording import plural

_POWER = 0.6  # of the number of units. With 0.5, more subsamples fail to match a unit.


class Subsampled(NamedTuple):
    """The intervals, the size of a subsample, and the number of searches that stopped early."""

    intervals: ScoreIntervals
    size: int
    unsettled: int


def subsample(
    sample: Sample,
    distances: Floats,
    chosen: Integers,
    resampling: Resampling,
    size: int | None = None,
) -> Subsampled:
    """Give the intervals of the `chosen` units, whose `distances` from all n units are known.

    1. Draw m = `size` units without replacement, and measure the chosen units against those.
    2. Rescale what each distance falls short by with FDH's rate, r = (m/n)^(1/variables).
    3. Repeat, and make basic intervals. That shortfall is the subsample's error less the sample's
       own, and so only 1 - r of the former. The far end makes up for this with the factor
       1/(1 - r), which tends to 1 in large samples.
    """
    units, variables = sample.amounts.shape
    size = size or round(units**_POWER)
    if size >= units:
        raise EstimateError(
            f"a subsample of {size:,} is no smaller than the {plural(units, 'unit')} that it is "
            "drawn from. Give a smaller --subsample."
        )
    replicate = partial(_replicate, sample.amounts, size, Distances(sample.taken(chosen)))
    draws = resampling.draw(Stream.SCORES, replicate, len(chosen) + 1, 2 * len(chosen))
    rate = (size / units) ** (1 / variables)
    intervals = basic_intervals(distances, draws[:, :-1], resampling, rate, 1 / (1 - rate))
    return Subsampled(intervals, size, int(draws[:, -1].sum()))


def _replicate(amounts: Floats, size: int, units: Distances, random: Generator) -> Floats:
    drawn = random.choice(len(amounts), size, replace=False)
    return np.append(*units.as_far_as_settled(amounts[drawn]))
