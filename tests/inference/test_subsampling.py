"""Subsampling, on a table whose few subsamples can be listed."""

import numpy as np
import pytest

from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.sample import Sample
from fdhcg.inference.scorer.radial import RadialScorer, UnsettledError
from fdhcg.inference.subsampling import subsample
from fdhcg.model.hull import Hull

# The last unit is matched by one copy of itself, or by two of any other.
AMOUNTS = np.array([[1.0, 1], [2, 1], [4, 1], [2, 2]])
LAST = np.array([3])


def of_the_last(hull, size=1):
    sample = Sample(AMOUNTS, hull, "input", 1)
    return subsample(sample, np.array([1.0]), LAST, Resampling(200), size)


def test_the_gaps_are_rescaled_and_the_far_end_reaches_further():
    """Against one unit its distance is 1, 1/2, 1/4 or 1. The rate is √(1/4)."""
    found = of_the_last(Hull.FRH).intervals
    assert (found.low, found.high) == (pytest.approx(1 / (1 + 3 / 4)), 1)
    assert 1 / found.corrected == pytest.approx(1 + (1 / 2 + 3 / 4) / 4 / 2, abs=0.03)
    assert found.unmatched == 0


def test_a_subsample_that_does_not_match_counts_as_the_widest_gap():
    found = of_the_last(Hull.FDH).intervals
    assert found.unmatched == pytest.approx(150, abs=20)
    assert 1 / found.corrected == pytest.approx(1 + found.unmatched / 200 / 2)
    assert found.low == pytest.approx(1 / 2)


def test_searches_that_stop_early_are_counted(monkeypatch):
    def stop(self, reference):
        raise UnsettledError(np.array([0]), np.array([2.0]), np.array([1.0]))

    monkeypatch.setattr(RadialScorer, "score", stop)
    found = of_the_last(Hull.FRH)
    assert (found.unsettled, found.intervals.corrected) == (200, pytest.approx(1 / 1.25))


def test_a_subsample_must_be_smaller_than_the_sample():
    with pytest.raises(EstimateError, match="no smaller than the 4 units"):
        of_the_last(Hull.FRH, size=4)
