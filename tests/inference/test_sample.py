"""Units slide along their rays, and their distances follow."""

from dataclasses import replace

import numpy as np
import pytest

from fdhcg.inference.replicates import EstimateError
from fdhcg.inference.sample import Distances, Sample, require_inefficient_units
from fdhcg.model.hull import Hull
from tests.support.samples import simulated


@pytest.mark.parametrize(("orientation", "fixed"), [("input", ()), ("input", (1,)), ("output", ())])
def test_a_moved_unit_has_its_new_distance(orientation, fixed):
    sample = replace(simulated(orientation=orientation), fixed=frozenset(fixed))
    new = np.linspace(1, 2, len(sample))
    moved = replace(sample, amounts=sample.moved(sample.distances(), new))
    assert Distances(moved).against(sample.amounts) == pytest.approx(new)


def test_a_unit_with_no_output_has_no_distance_and_stays():
    sample = Sample(np.array([[1.0, 1], [4, 2], [3, 0]]), Hull.CRS, "input", 1)
    distances = sample.distances()
    assert distances == pytest.approx([1, 2, np.nan], nan_ok=True)
    assert sample.moved(distances, np.full(3, 3.0))[:, 0] == pytest.approx([3, 6, 3])


def test_too_few_inefficient_units_are_refused():
    require_inefficient_units(np.array([1, 2, 2, 2]))
    with pytest.raises(EstimateError, match="2 of 4 units are inefficient"):
        require_inefficient_units(np.array([1, 1, 2, 2]))
