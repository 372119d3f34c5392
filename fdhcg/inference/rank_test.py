"""Kruskal and Wallis's test of whether groups differ, with its p-value by permutation."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.replicates import EstimateError, Resampling, Stream, share_as_extreme

_TIE = 1e-9
_UNITS_PER_SCORE = 100  # Shuffling this many takes about as long as one score.


class RankTest(NamedTuple):
    statistic: float
    p_value: float


def rank_test(values: Floats, groups: Integers, resampling: Resampling) -> RankTest:
    """Test whether the values rank alike in all groups, which are numbered from 0 without a gap.

    Tied values share their mean rank, and the statistic H is corrected for that. The p-value is the
    share of shuffles of the groups whose H is as high as the data's.
    """
    sizes = np.bincount(groups)
    if len(sizes) < 2:
        raise EstimateError("all units are in one group, so there is nothing to compare.")
    if sizes.max() == 1:
        raise EstimateError("each unit is a group of its own. Name a column that units share.")
    _, places, ties = np.unique(values, return_inverse=True, return_counts=True)
    if len(ties) == 1:
        raise EstimateError("all units have the same efficiency, so there is nothing to compare.")
    ranks = (ties.cumsum() - (ties - 1) / 2)[places]
    standardised = (ranks - ranks.mean()) / ranks.std(ddof=1)
    statistic = _statistic(standardised, groups, sizes)
    replicate = partial(_replicate, standardised, groups, sizes)
    draws = resampling.draw(Stream.PERMUTATIONS, replicate, 1, len(values) // _UNITS_PER_SCORE)
    return RankTest(statistic, share_as_extreme(draws[:, 0] >= statistic - _TIE))


def _statistic(standardised: Floats, groups: Integers, sizes: Integers) -> float:
    return float((np.bincount(groups, standardised) ** 2 / sizes).sum())


def _replicate(ranks: Floats, groups: Integers, sizes: Integers, random: Generator) -> Floats:
    return np.array([_statistic(ranks, random.permutation(groups), sizes)])
