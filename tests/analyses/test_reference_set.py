"""Scoring against other units than those that are scored."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.paths import PAPER
from tests.support.random_tables import SMALL, Sample, samples
from tests.support.scoring import (
    both_ways,
    outcomes,
    score_and_verify,
)


@pytest.mark.grid
@random_data
@both_ways
@given(sample=samples(inputs=(2, 3), outputs=(2, 2), units=(3, 7), **SMALL), data=st.data())
def test_reference_and_fixed_columns(sample, data, solver, orientation):
    fixed = data.draw(st.sets(st.sampled_from([0, sample.inputs])))
    units, reference = (
        Sample(sample.inputs, sample.rows[:2]),
        Sample(sample.inputs, sample.rows[2:]),
    )
    scores = score_and_verify(
        units.frame(),
        reference=reference.frame("r").iloc[:, ::-1],
        fixed=[sample.variables[row] for row in fixed],
        solver=solver,
        orientation=orientation,
    ).scores
    assert outcomes(scores) == [
        enumeration.score(reference.rows, own, sample.inputs, orientation, fixed)
        for own in units.rows
    ]


def test_selected_units_keep_the_whole_reference_set(cli):
    assert cli("score", PAPER, "--dmu", "E", "--dmu", "C", "--format", "csv").scores == {
        "C": "3/5",
        "E": "5/8",
    }
    assert "Verified 2 of 5" in cli("verify", "paper-report").out
