"""Super-efficiency against enumeration."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracles import enumeration
from tests.oracles.definitions import setups
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import write
from tests.support.paths import CASES
from tests.support.random_tables import SMALL, samples
from tests.support.scoring import (
    both_ways,
    outcomes,
    score_and_verify,
)


@pytest.mark.grid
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


def test_a_unit_is_left_out_of_a_reference_table_by_its_name():
    own, reference = CASES / "faults/super_own.csv", CASES / "faults/super_reference.csv"
    scores = score_and_verify(own, reference=reference, super=True, hull="crs").scores
    assert list(scores.super_score) == [1.25, 0.6, 0.4]


@random_data
@pytest.mark.parametrize("measure", ["input", "output", "sbm-both", "sbm-input"])
@settings(max_examples=max(settings().max_examples // 2, 3))
@given(data=st.data())
def test_a_reference_table_in_which_a_unit_is_the_same_differs_or_is_absent(data, measure):
    setup = data.draw(setups(measure, units=(5, 6)))
    units = dict(zip("ABC", setup.rows, strict=False))
    peers = dict(zip("ABDE", (setup.rows[0], *setup.rows[3:]), strict=False))
    table, reference = (
        replace(setup, rows=tuple(rows.values())).frame(dmu=list(rows)) for rows in (units, peers)
    )
    scores = score_and_verify(table, reference=reference, super=True, **setup.options()).scores
    expected = []
    for name, own in units.items():
        others = [row for peer, row in peers.items() if peer != name]
        score = setup.score(own, others)
        if measure.startswith("sbm") and score in (1, "infeasible"):
            score = setup.least_delta(own, others)
        expected.append(score)
    assert outcomes(scores, "super_") == expected


def test_numbered_units_are_not_matched_with_other_rows_in_silence(cli):
    write("own.csv", "(I)x,(O)y\n2,10\n4,12\n")
    write("others.csv", "(I)x,(O)y\n3,12\n6,15\n5,10\n")
    outcome = cli("score", "own.csv", "--reference", "others.csv", "--super")
    assert "There is one for 2 of 2 units." in outcome.err
    assert "Warning: --super matches the units with the reference rows by their" in outcome.err
    assert "Warning" not in cli("score", "own.csv", "--reference", "own.csv", "--super").err
