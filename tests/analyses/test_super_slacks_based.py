"""Super-efficiency of the slacks-based measure, beside enumeration, HiGHS and deaR."""

from dataclasses import replace
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from fdhcg.analyses.measures import super_slacks_based
from fdhcg.search.reference.branch_and_price import BranchAndPrice
from tests.oracles.definitions import setups
from tests.oracles.linear import lp_delta
from tests.support.data_warnings import OF_RANDOM_TABLES, may_warn
from tests.support.files import write
from tests.support.paths import BRANCHES, DATASETS, needs_datasets
from tests.support.scoring import SOLVERS, outcomes, score_and_verify

pytestmark = may_warn(*OF_RANDOM_TABLES)
every_side = pytest.mark.parametrize("measure", ["sbm-input", "sbm-output", "sbm-both"])
few = settings(max_examples=max(settings().max_examples // 3, 3))
BOTH = {"measure": "sbm", "orientation": "both", "super": True}


def check(setup, delta, **options):
    scores = score_and_verify(setup.frame(), super=True, **options, **setup.options()).scores
    expected = [
        rho if rho < 1 else delta(own, setup.rows[:at] + setup.rows[at + 1 :])
        for at, (own, rho) in enumerate(zip(setup.rows, outcomes(scores), strict=True))
    ]
    assert outcomes(scores, "super_") == expected


@pytest.mark.grid
@every_side
@pytest.mark.parametrize("solver", SOLVERS)
@few
@given(data=st.data())
def test_on_whole_copies(data, measure, solver):
    setup = data.draw(setups(measure))
    check(setup, setup.least_delta, solver=solver)


@every_side
@few
@given(data=st.data())
def test_with_no_row_kept_that_can_be_dropped(data, measure):
    setup = data.draw(setups(measure))
    with patch.object(super_slacks_based, "_ROWS_KEPT", 0):
        check(setup, setup.least_delta, jobs=1)


@pytest.mark.long
def test_a_wide_table_stays_with_the_compiled_search():
    draw, names = Random(1), [f"({role}){role}{at}" for role in "IO" for at in range(30)]
    frame = pd.DataFrame(
        [[draw.randint(100, 999) for _ in names] for _ in range(80)], columns=names
    )
    frame.insert(0, "dmu", [f"u{at}" for at in range(80)])
    with patch.object(BranchAndPrice, "search", side_effect=AssertionError):
        scores = score_and_verify(
            frame, dmu=("u1", "u2", "u3"), solver="native", jobs=1, **BOTH
        ).scores
    assert set(scores.super_status) == {"optimal"}


@pytest.mark.grid
@every_side
@pytest.mark.parametrize("hull", ["fdh", "crs", "vrs", "nirs", "ndrs"])
@few
@given(data=st.data())
def test_on_the_classical_hulls(data, measure, hull):
    setup = replace(data.draw(setups(measure, (2, 7))), max_copies=None, max_total=None)

    def delta(own, rows):
        if hull == "fdh":
            return setup.least_delta(own, rows, rows)
        found = lp_delta(setup, hull, own, rows)
        return found if isinstance(found, str) else pytest.approx(found, abs=1e-7)

    check(setup, delta, hull=hull)


@pytest.mark.parametrize("hull", ["frh", "crs"])
@pytest.mark.parametrize(("made", "expected"), [(1, 100_000), (0, "infeasible")])
def test_where_doing_nothing_comes_nearest_the_denominator_stays_above_zero(hull, made, expected):
    table = write("t.csv", f"dmu,(I)x,(O)y\nA,1,100\nB,1000,{made}\n")
    scores = score_and_verify(table, hull=hull, dmu="A", **BOTH).scores
    assert outcomes(scores, "super_") == [expected]


def test_a_limit_leaves_a_range():
    whole = fdhcg.score(BRANCHES, **BOTH).scores
    stopped = score_and_verify(BRANCHES, node_limit=2, **BOTH).scores
    assert "limit" in set(stopped.super_status)
    assert not (stopped.super_bound > whole.super_score).any()
    assert not (stopped.super_score < whole.super_score).any()


@needs_datasets
@pytest.mark.parametrize("hull", ["crs", "vrs"])
@pytest.mark.parametrize("name", ["schools", "milk"])
def test_the_published_scores(name, hull):
    published = pd.read_csv(DATASETS / f"expected/{name}.hulls.csv")[f"{hull}.super-sbm"]
    scores = fdhcg.score(DATASETS / f"{name}.csv", hull=hull, **BOTH).scores
    assert list(scores.super_score) == pytest.approx(list(published), abs=1e-6)
