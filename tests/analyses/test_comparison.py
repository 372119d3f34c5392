"""The FDH, VRS and CRS scores against enumeration."""

import pytest
from hypothesis import given

import fdhcg
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.random_tables import SMALL, samples
from tests.support.scoring import (
    both_ways,
    exact,
)


@pytest.mark.grid
@random_data
@both_ways
@given(sample=samples(inputs=(1, 2), units=(2, 5), **SMALL))
def test_comparison(sample, solver, orientation):
    result = fdhcg.score(sample.frame(), compare=True, solver=solver, orientation=orientation)
    for at, own in enumerate(sample.rows):
        row, model = result.scores.iloc[at], (sample.rows, own, sample.inputs, orientation)
        if row.status == "unbounded":
            continue
        frh, fdh, vrs, crs = exact(row[f"{name}_exact"] for name in ("score", "fdh", "vrs", "crs"))
        assert fdh == enumeration.best_of(*model)
        assert vrs == enumeration.lp_score(*model, convex=True)
        assert crs == enumeration.lp_score(*model, convex=False)
        assert crs <= frh <= fdh if orientation == "input" else crs >= frh >= fdh
        assert result.duals.lp_bound[at] == pytest.approx(float(crs))
