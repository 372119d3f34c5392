"""With --peers-where every row is scored, and only the chosen ones may be peers."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from tests.oracles.definitions import MEASURES, setups
from tests.support.data_warnings import random_data
from tests.support.files import write
from tests.support.paths import DATA
from tests.support.report_kinds import failures_of
from tests.support.scoring import SOLVERS, exact, outcomes
from tests.support.tampering import edit_rows, edit_run

REPORT = Path("report")
SHOPS = "shop,audited,(I)staff,(O)sales\nOak,no,2,10\nElm,yes,4,12\nAsh,yes,5,10\n"
AUDITED = {"id": "shop", "peers_where": "audited = 'yes'", "hull": "crs"}


@random_data
@pytest.mark.parametrize("measure", MEASURES)
@given(data=st.data(), solver=st.sampled_from(SOLVERS))
def test_the_scores_by_enumeration(data, solver, measure):
    setup = data.draw(setups(measure))
    chosen = [1, *(data.draw(st.integers(0, 1)) for _ in setup.rows[1:])]
    frame = setup.frame(dmu=[f"u{at}" for at in range(len(chosen))], chosen=chosen)
    options = {"id": "dmu", "peers_where": "chosen = 1", "solver": solver, **setup.options()}
    scores = fdhcg.score(frame, out=REPORT, **options).scores
    peers = [row for row, is_peer in zip(setup.rows, chosen, strict=True) if is_peer]
    assert outcomes(scores) == [setup.score(own, peers) for own in setup.rows]
    assert failures_of(data=frame) == ()


@pytest.mark.parametrize("hull", ["frh", "fdh", "vrs"])
@pytest.mark.parametrize("measure", ["radial", "sbm"])
def test_the_further_analyses_are_those_against_a_table_of_the_peers(hull, measure):
    plants = pd.read_csv(DATA / "plants.csv").query("year < 2023").reset_index(drop=True)
    options = {"hull": hull, "measure": measure, "group": "year", "meta": True}
    options |= {"super": True, "compare": True, "slacks": True}
    found = fdhcg.score(plants, peers_where="wage > 50", out=REPORT, **options).scores
    expected = fdhcg.score(plants, reference=plants.query("wage > 50"), **options).scores
    columns = ["score_exact", "status", "pooled_score_exact", "super_score_exact", "crs_exact"]
    assert found[[*columns, "efficiency_class"]].equals(expected[[*columns, "efficiency_class"]])
    assert 0 < (plants.wage > 50).sum() < len(plants)
    assert failures_of() == ()


def test_a_peer_moves_with_itself_under_a_tolerance_and_another_unit_does_not():
    result = fdhcg.score(write("t.csv", SHOPS), tolerance="10%", **AUDITED)
    assert list(result.scores.score_exact) == ["5/3", "1", "2/3"]
    assert exact(result.scores.score_high_exact)[1] == 1 < exact(result.scores.score_low_exact)[0]
    assert "Only the 2 of 3 units that meet audited = 'yes' could be peers." in result.summary
    assert "2 of 3 units are at or beyond the reference frontier." in result.summary


def test_what_if_adds_its_candidates_to_the_chosen_peers():
    fdhcg.score(write("t.csv", SHOPS), out=REPORT, **AUDITED)
    changes = fdhcg.what_if(REPORT, write("new.csv", "shop,staff,sales\nYew,3,12\n"))
    assert list(changes.score_exact) == ["5/4", "3/4", "1/2"]


def test_a_report_cannot_change_who_may_be_a_peer():
    fdhcg.score(table := write("t.csv", SHOPS), out=REPORT, **AUDITED | {"dmu": "Ash"})
    assert fdhcg.verify(
        REPORT, data=write("other.csv", SHOPS.replace("Oak,no", "Oak,yes"))
    ).failures[0] == (
        "--data: unit 'Oak': 'whether it may be a peer' is True in the file but False in the report"
    )
    with edit_rows(REPORT, "data.csv") as rows:
        rows[2][-1] = "no"
    assert "the portfolio names no peer" in failures_of(data=table)[0]
    with edit_run(REPORT) as run:
        run["options"]["peers_where"] = None
    with pytest.raises(fdhcg.FdhcgError, match="damaged"):
        fdhcg.verify(REPORT)
