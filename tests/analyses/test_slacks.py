"""The slacks and targets of the second phase against enumeration."""

from copy import deepcopy
from fractions import Fraction

import pytest
from hypothesis import given

import fdhcg
from fdhcg.analyses.measures.radial import Radial
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.paths import BRANCHES
from tests.support.random_tables import SMALL, samples, totals
from tests.support.scoring import (
    both_ways,
)


@pytest.mark.grid
@random_data
@both_ways
@given(sample=samples(**SMALL))
def test_slacks(sample, solver, orientation):
    scores = fdhcg.score(sample.frame(), slacks=True, solver=solver, orientation=orientation).scores
    for own, (_, row) in zip(sample.rows, scores.iterrows(), strict=True):
        if row.status == "unbounded":
            assert row.phase2_status == "unbounded"
            continue
        total, score = totals(sample, row.phase2_peers), Fraction(row.score_exact)
        slacks = [
            (mine * (score if (at < sample.inputs) == (orientation == "input") else 1) - have)
            * (1 if at < sample.inputs else -1)
            for at, (mine, have) in enumerate(zip(own, total, strict=True))
        ]
        assert min(slacks) >= 0
        assert enumeration.slack_sum(sample.rows, own, slacks) == enumeration.most_slack(
            sample.rows, own, sample.inputs, orientation
        )
        assert [row[f"slack_{name}"] for name in sample.variables] == pytest.approx(
            list(map(float, slacks))
        )
        assert [row[f"target_{name}"] for name in sample.variables] == pytest.approx(total)
        efficient = "weak" if any(slacks) else "strong"
        assert row.efficiency_class == (efficient if score == 1 else "inefficient")


def test_a_copied_row_keeps_its_slack(monkeypatch):
    expected, form = fdhcg.score(BRANCHES, slacks=True).scores, Radial.form
    monkeypatch.setattr(Radial, "form", lambda *arguments: deepcopy(form(*arguments)))
    assert fdhcg.score(BRANCHES, slacks=True, jobs=1).scores.equals(expected)
    assert expected.slack_staff.max() > 0
