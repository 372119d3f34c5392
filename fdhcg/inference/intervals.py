"""Turns the replicates of each unit's distance into its corrected efficiency and its interval."""

from typing import NamedTuple

import numpy as np

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.replicates import Resampling

_UNITS_AT_ONCE = 256  # All at once would need several more copies of the replicates.


class ScoreIntervals(NamedTuple):
    """Figures on the scale of efficiency, with NaN for a unit that has none.

    `unmatched` counts each unit's replicates in which no portfolio matched it.
    """

    corrected: Floats
    se: Floats
    low: Floats
    high: Floats
    unmatched: Integers


def basic_intervals(
    distances: Floats, draws: Floats, resampling: Resampling, rate: float = 1, reach: float = 1
) -> ScoreIntervals:
    """Take the true frontier to lie beyond the sample's as that lies beyond a replicate's.

    `draws` has a row of distances d for each replicate, and each stands for the true distance
    δ + rate·(δ - d). A replicate that does not match the unit leaves it infinitely far beyond the
    frontier, and so counts as d = 0. The interval's far end is put `reach` times as far from δ.
    """
    parts = []
    for start in range(0, len(distances), _UNITS_AT_ONCE):
        units = slice(start, start + _UNITS_AT_ONCE)
        own, drawn = distances[units], draws[:, units]
        gaps = rate * np.maximum(own - np.nan_to_num(drawn), 0)
        near, far = resampling.quantiles(gaps)
        corrected, low, high = (1 / (own + gap) for gap in (gaps.mean(axis=0), reach * far, near))
        se = np.std(1 / (drawn if rate == 1 else own + gaps), axis=0, ddof=1)
        parts.append((corrected, se, low, high, np.isnan(drawn).sum(axis=0) * np.isfinite(own)))
    return ScoreIntervals(*map(np.concatenate, zip(*parts, strict=True)))
