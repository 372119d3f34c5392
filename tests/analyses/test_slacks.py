"""Each further analysis against enumeration."""

import tempfile
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from tests.oracles import enumeration
from tests.support.files import write
from tests.support.paths import BRANCHES, DATA, PAPER
from tests.support.random_tables import SMALL, Sample, samples, totals
from tests.support.scoring import (
    both_ways,
    exact,
    outcomes,
    score_and_verify,
)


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
        fixed=[sample.measures[row] for row in fixed],
        solver=solver,
        orientation=orientation,
    ).scores
    assert outcomes(scores) == [
        enumeration.score(reference.rows, own, sample.inputs, orientation, fixed)
        for own in units.rows
    ]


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
        assert [row[f"slack_{name}"] for name in sample.measures] == pytest.approx(
            list(map(float, slacks))
        )
        assert [row[f"target_{name}"] for name in sample.measures] == pytest.approx(total)
        efficient = "weak" if any(slacks) else "strong"
        assert row.efficiency_class == (efficient if score == 1 else "inefficient")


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
        assert vrs == enumeration.linear_score(*model, convex=True)
        assert crs == enumeration.linear_score(*model, convex=False)
        assert crs <= frh <= fdh if orientation == "input" else crs >= frh >= fdh
        assert result.duals.lp_bound[at] == pytest.approx(float(crs))


@both_ways
@given(sample=samples(units=(3, 7), **SMALL))
def test_influence(sample, solver, orientation):
    result = fdhcg.score(sample.frame(), influence=True, solver=solver, orientation=orientation)
    listed = {(row.peer, row.dmu): row for row in result.influence_units.itertuples()}
    for gone in range(len(sample.rows)):
        rest, moved = sample.rows[:gone] + sample.rows[gone + 1 :], 0
        for at, own in enumerate(sample.rows):
            before, after = (
                enumeration.score(r, own, sample.inputs, orientation) for r in (sample.rows, rest)
            )
            if row := listed.get((f"u{gone}", f"u{at}")):
                assert (
                    exact([row.score_without_exact])[0]
                    if row.status_without == "optimal"
                    else row.status_without
                ) == after
                moved += before != after
            elif at != gone:
                assert before == after
        assert result.influence[result.influence.peer == f"u{gone}"].changed.sum() == moved


@both_ways
@given(sample=samples(units=(4, 8), magnitudes=(1, 2, 10**20)))
def test_what_if_agrees_with_enumeration(sample, solver, orientation):
    old, new = Sample(sample.inputs, sample.rows[2:]), Sample(sample.inputs, sample.rows[:2])
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report")
        fdhcg.score(old.frame(), out=report, solver=solver, orientation=orientation)
        changes = fdhcg.what_if(report, new.frame("new"), solver=solver)
    expected = {
        f"u{at}": after
        for at, own in enumerate(old.rows)
        if (after := enumeration.score(sample.rows, own, sample.inputs, orientation))
        != enumeration.score(old.rows, own, sample.inputs, orientation)
    }
    assert dict(zip(changes.dmu, outcomes(changes), strict=True)) == expected
    assert sum(changes.attrs.values()) == len(old.rows)


def test_what_if_settles_most_units_by_prices(cli):
    cli("score", BRANCHES)
    outcome = cli(
        "what-if", "branches-report", "--candidates", DATA / "new-branches.csv", "--format", "csv"
    )
    everything = BRANCHES.read_text() + (DATA / "new-branches.csv").read_text().split("\n", 1)[1]
    before = cli("score", BRANCHES, "--format", "csv").scores
    after = cli("score", write("all.csv", everything), "--format", "csv").scores
    assert (
        outcome.scores
        == {name: after[name] for name in before if after[name] != before[name]}
        != {}
    )
    changes = fdhcg.what_if("branches-report", DATA / "new-branches.csv")
    assert changes.attrs["settled_by_prices"] > 0
    assert f"{changes.attrs['settled_by_prices']} settled by prices alone" in outcome.err


def test_a_candidate_with_more_decimals_than_the_report(cli):
    cli("score", PAPER)
    write("new.csv", "dmu,input,output\nF,2.9,4.1\n")
    outcome = cli("what-if", "paper-report", "--candidates", "new.csv", "--format", "csv")
    assert outcome.scores == {"C": "29/50", "E": "49/80"}


def test_selected_units_keep_the_whole_reference_set(cli):
    assert cli("score", PAPER, "--dmu", "E", "--dmu", "C", "--format", "csv").scores == {
        "C": "3/5",
        "E": "5/8",
    }
    assert "Verified 2 of 5" in cli("verify", "paper-report").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--fixed", "input"], "names every input"),
        (["--fixed", "inptu"], "Did you mean 'input'"),
        (["--dmu", "Z"], "no unit is named 'Z'"),
        (["--super", "--reference", PAPER], "does not go with --reference"),
        (["--reference", BRANCHES], "there is no column 'input'"),
        (["--method", "cuts", "--solver", "native"], "runs on CBC"),
        (["--time-limit", "nan"], "positive number"),
        (["--node-limit", "0"], "at least 1"),
    ],
)
def test_options_that_make_no_sense(cli, arguments, message):
    outcome = cli("score", PAPER, *arguments)
    assert outcome.code == 2
    assert message in outcome.err
