"""what-if against enumeration, and against scoring again."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given

import fdhcg
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import write
from tests.support.long_runs import long_except
from tests.support.paths import BRANCHES, DATA, PAPER
from tests.support.random_tables import Sample, samples
from tests.support.report_kinds import ALONE, KINDS, OTHERS, REPORT, SCORED, TABLE, make_report
from tests.support.scoring import (
    both_ways,
    outcomes,
)
from tests.support.tampering import edit_certificate


@pytest.mark.grid
@random_data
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


def test_what_if_settles_most_units_by_duals(cli):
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


# Some change scores and some cannot; some have more decimals than the table.
CANDIDATES = [
    "Vale,north,1,2.25,2,0.75,3,2.5",
    "Wick,south,1,3,2,1,2.5,2\nYarm,east,1,1,1,0,2,1",
    "Zeal,north,1,8,3,4,1,1",
    "Ash,south,1,0.5,0.25,0,0.75,0.25",
]


@random_data
@pytest.mark.parametrize("kind", long_except(SCORED, "input", "sbm", "cost", "groups"))
def test_what_if_agrees_with_a_full_run(kind):
    def scores(result):
        table = result.scores.set_index("dmu")
        return {name: (row.score_exact, row.status) for name, row in table.iterrows()}

    before, header = scores(make_report(kind, **ALONE)), TABLE.splitlines()[0]
    peers = TABLE
    if "reference" in KINDS[kind][1]:
        peers = OTHERS.replace("region,", "region,wage,").replace("th,", "th,1,")
    changed = settled = 0
    for rows in CANDIDATES:
        write("all.csv", peers + rows.replace("Ash", "Ash 2") + "\n")
        joined = {"reference": "all.csv", "super": False, **ALONE}
        after = scores(make_report(kind, None, **joined))
        found = fdhcg.what_if(REPORT, write("new.csv", f"{header}\n{rows}\n"), jobs=1)
        told = {row.dmu: (row.score_exact, row.status) for row in found.itertuples()}
        assert told == {name: score for name, score in after.items() if score != before[name]}
        changed, settled = changed + len(told), settled + found.attrs["settled_by_prices"]
    assert changed
    assert settled


def test_what_if_trusts_no_stored_score():
    make_report("sbm-input")
    with edit_certificate(REPORT) as (_, records):
        records[4].update(t="0", portfolio=[[2, 1]])
    with pytest.raises(fdhcg.FdhcgError, match="does not verify: unit '=Cove': node"):
        fdhcg.what_if(REPORT, "others.csv")
