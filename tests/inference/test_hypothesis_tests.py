"""The test of returns to scale, and the rank test."""

import numpy as np
import pytest

from fdhcg.inference.rank_test import rank_test
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.returns_test import returns_test
from fdhcg.model.hull import Hull
from tests.support.samples import simulated


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_only_decreasing_returns_are_rejected(orientation):
    constant, decreasing = (simulated(60, Hull.FRH, orientation, each) for each in (1, 0.5))
    found = returns_test(decreasing, Resampling(49))
    ratios = decreasing.on(Hull.VRS).distances() / decreasing.on(Hull.CRS).distances()
    assert found.statistic == pytest.approx(ratios.mean())
    assert found.p_value == 0.02
    assert returns_test(constant, Resampling(49)).p_value > 0.05


def test_the_rank_statistic_with_ties_is_that_of_r():
    """R gives it as kruskal.test(c(1, 2, 2, 3, 5, 5, 5, 8), c(0, 0, 1, 0, 1, 2, 2, 2))."""
    values, groups = np.array([1.0, 2, 2, 3, 5, 5, 5, 8]), np.array([0, 0, 1, 0, 1, 2, 2, 2])
    assert rank_test(values, groups, Resampling(2)).statistic == pytest.approx(4.644515, abs=1e-6)


def test_the_p_value_is_the_share_of_all_ways_to_part_the_units():
    """Of the six ways to part four units into two pairs, two are as extreme as can be."""
    found = rank_test(np.arange(4.0), np.array([0, 0, 1, 1]), Resampling(1000))
    assert found.p_value == pytest.approx(1 / 3, abs=0.04)


@pytest.mark.parametrize(
    ("values", "groups", "message"),
    [
        ([1, 2, 3], [0, 0, 0], "one group"),
        ([1, 2, 3], [0, 1, 2], "a group of its own"),
        ([1, 1, 1], [0, 1, 1], "the same efficiency"),
    ],
)
def test_groups_that_cannot_be_compared(values, groups, message):
    with pytest.raises(EstimateError, match=message):
        rank_test(np.array(values), np.array(groups), Resampling(2))
