"""Super-efficiency against enumeration."""

from hypothesis import given

from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.random_tables import SMALL, samples
from tests.support.scoring import (
    both_ways,
    outcomes,
    score_and_verify,
)


@random_data
@both_ways
@given(sample=samples(**SMALL))
def test_super_efficiency(sample, solver, orientation):
    scores = score_and_verify(
        sample.frame(), super=True, solver=solver, orientation=orientation
    ).scores
    rows = sample.rows
    assert outcomes(scores, "super_") == [
        enumeration.score(rows[:at] + rows[at + 1 :], own, sample.inputs, orientation)
        for at, own in enumerate(rows)
    ]
