"""The order in which the scorer visits its points."""

import numpy as np
import pytest

from fdhcg.inference.scorer.ordering import nearby_order


@pytest.mark.parametrize("count", [0, 1, 2, 256, 257, 1001])
def test_each_point_is_visited_once(count):
    points = np.random.default_rng(count).integers(0, 3, (count, 3)) + np.array([1.0, 0, -1])
    assert sorted(nearby_order(points)) == list(range(count))


def test_neighbours_are_alike():
    points = np.random.default_rng(0).uniform(1, 2, (1000, 3))

    def length(path):
        return np.abs(np.diff(path, axis=0)).sum()

    assert length(points[nearby_order(points)]) < length(points) / 4
