"""Simar and Wilson's (2002) test of constant against variable returns to scale."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fdhcg.compiled.records import Floats
from fdhcg.inference.replicates import Resampling, Stream, share_as_extreme
from fdhcg.inference.sample import Distances, Sample, require_inefficient_units
from fdhcg.inference.smoothed_bootstrap import PseudoSamples
from fdhcg.model.hull import Hull

_TIE = 1e-12


class ReturnsTest(NamedTuple):
    """The mean scale efficiency of the `units` that have one, and its mean under CRS.

    `inefficient` counts the units off the CRS frontier, on which the replicates rest.
    """

    statistic: float
    p_value: float
    expected: float
    units: int
    inefficient: int
    bandwidth: float


def returns_test(
    sample: Sample, resampling: Resampling, bandwidth: float | None = None
) -> ReturnsTest:
    """Test whether the mean of CRS efficiency over VRS efficiency is too low for constant returns.

    1. Draw a pseudo-sample from the CRS frontier, as the smoothed bootstrap does.
    2. Work out its statistic. Sliding a unit along its ray changes both efficiencies alike, so the
       original units may be scored in place of the pseudo-sample's own.
    3. The p-value is the share of replicates whose statistic is as low as the data's.
    """
    distances = sample.on(Hull.CRS).distances()
    require_inefficient_units(distances, " under CRS")
    scored = sample.taken(np.flatnonzero(np.isfinite(distances)))
    crs, vrs = Distances(scored.on(Hull.CRS)), Distances(scored.on(Hull.VRS))
    pseudo = PseudoSamples(sample, distances, bandwidth)
    replicate = partial(_replicate, pseudo, crs, vrs)
    draws = resampling.draw(Stream.RETURNS, replicate, 1, 2 * len(sample))[:, 0]
    statistic = _mean_scale_efficiency(crs, vrs, sample.amounts)
    p_value = share_as_extreme(draws <= statistic + _TIE)
    counts = len(scored), int((distances > 1).sum())
    return ReturnsTest(statistic, p_value, float(draws.mean()), *counts, pseudo.bandwidth)


def _mean_scale_efficiency(crs: Distances, vrs: Distances, reference: Floats) -> float:
    return float(np.mean(vrs.against(reference) / crs.against(reference)))


def _replicate(pseudo: PseudoSamples, crs: Distances, vrs: Distances, random: Generator) -> Floats:
    return np.array([_mean_scale_efficiency(crs, vrs, pseudo.draw(random))])
