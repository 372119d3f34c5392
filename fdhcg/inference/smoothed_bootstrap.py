"""Simar and Wilson's (1998) smoothed bootstrap of the scores on a convex hull."""

from functools import partial

import numpy as np
from numpy.random import Generator

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.intervals import ScoreIntervals, basic_intervals
from fdhcg.inference.replicates import Resampling, Stream
from fdhcg.inference.sample import Distances, Sample, require_inefficient_units

_IQR_OF_NORMAL = 1.349


class PseudoSamples:
    """Draws samples as if the estimated frontier were the true one.

    Each unit keeps its mix, and gets a new distance from a kernel density of all distances, which
    is reflected about 1. The `bandwidth` is by default that of `rule_of_thumb`.
    """

    def __init__(self, sample: Sample, distances: Floats, bandwidth: float | None = None) -> None:
        self._sample, self._distances = sample, distances
        known = distances[np.isfinite(distances)]
        self.bandwidth = bandwidth or rule_of_thumb(known, sample.orientation)
        self._reflected = np.concatenate([known, 2 - known])
        self._spread = np.sqrt(1 + self.bandwidth**2 / self._reflected.var(ddof=1))

    def draw(self, random: Generator) -> Floats:
        """The amounts of one pseudo-sample."""
        units = len(self._sample)
        drawn = self._reflected[random.integers(len(self._reflected), size=units)]
        centre = drawn.mean()
        smoothed = drawn + self.bandwidth * random.standard_normal(units)
        shrunk = centre + (smoothed - centre) / self._spread
        return self._sample.moved(self._distances, 1 + np.abs(shrunk - 1))


def rule_of_thumb(distances: Floats, orientation: str) -> float:
    """Silverman's bandwidth, adjusted for the reflection as R's Benchmarking does it."""
    inefficient = distances[distances > 1]
    scores = 1 / inefficient if orientation == "input" else inefficient
    reflected = np.concatenate([scores, 2 - scores])
    lower, upper = np.quantile(reflected, (0.25, 0.75))
    robustness = min(1, (upper - lower) / (_IQR_OF_NORMAL * reflected.std(ddof=1)))
    return float(0.9 * robustness * distances.std(ddof=1) * len(distances) ** -0.2)


def smoothed_bootstrap(
    sample: Sample,
    distances: Floats,
    chosen: Integers,
    resampling: Resampling,
    bandwidth: float | None = None,
) -> tuple[ScoreIntervals, float]:
    """Return the intervals of the `chosen` units, and the bandwidth that was used.

    1. Draw a pseudo-sample from the `distances` of all units.
    2. Measure the original units' distances from its frontier.
    3. Repeat, and make basic bootstrap intervals of those.
    """
    require_inefficient_units(distances)
    pseudo = PseudoSamples(sample, distances, bandwidth)
    replicate = partial(_replicate, pseudo, Distances(sample.taken(chosen)))
    draws = resampling.draw(Stream.SCORES, replicate, len(chosen), len(sample))
    return basic_intervals(distances[chosen], draws, resampling), pseudo.bandwidth


def _replicate(pseudo: PseudoSamples, units: Distances, random: Generator) -> Floats:
    return units.against(pseudo.draw(random))
