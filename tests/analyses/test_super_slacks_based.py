"""Super-efficiency of the slacks-based measure, beside enumeration, HiGHS and deaR."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.analyses.measures import super_slacks_based
from fdhcg.certificates.record_format import json_line, read_records
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.search import searcher
from fdhcg.search.reference.branch_and_price import BranchAndPrice
from tests.oracles.definitions import setups
from tests.oracles.linear import lp_delta
from tests.support.data_warnings import OF_RANDOM_TABLES, may_warn
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, DATASETS, needs_datasets
from tests.support.scoring import SOLVERS, outcomes, score_and_verify

pytestmark = may_warn(*OF_RANDOM_TABLES)
every_side = pytest.mark.parametrize("measure", ["sbm-input", "sbm-output", "sbm-both"])
few = settings(max_examples=max(settings().max_examples // 3, 3))
PROOFS = Path("report/certificates.bin")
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


@every_side
@few
@given(data=st.data())
def test_from_suggested_portfolios(data, measure):
    setup = data.draw(setups(measure))
    with patch.object(searcher, "_FEWEST_FOR_SUGGESTIONS", 0):
        check(setup, setup.least_delta, jobs=1)


def records_of_a_study(**options):
    fdhcg.score(Recipe(60, 3, 3).write(Path("t.csv")), out="report", jobs=1, **BOTH, **options)
    with PROOFS.open("rb") as file:
        return list(read_records(file, PROOFS))


def test_suggestions_spare_most_questions_and_change_no_score():
    def kinds_and_scores():
        kinds = Counter(fields.get("kind") for fields, _ in records_of_a_study())
        return kinds, [row["super_score_exact"] for row in read_rows("report/scores.csv")]

    kinds, scores = kinds_and_scores()
    with patch.object(searcher, "_FEWEST_FOR_SUGGESTIONS", 100):
        without, same = kinds_and_scores()
    assert scores == same
    assert kinds["super"] < 1.3 * kinds["suggestions"] and without["super"] > 2 * kinds["super"]


@pytest.mark.parametrize(
    ("forge", "failure"),
    [
        (lambda fields: fields.update(portfolios=[[[fields["case"], 1]]]), "to be left out"),
        (lambda fields: fields.update(portfolios=[[[60, 1]]]), "names no peer"),
        (lambda fields: fields.update(portfolios=[[[59, 3]]]), "--max-copies"),
        (lambda fields: fields.update(portfolios=[[[j, 2] for j in range(50, 60)]]), "much 'x1'"),
        (lambda fields: fields.update(portfolios=[[]] * 17), "limit of 16"),
        (lambda fields: fields.update(kind="super"), "cannot stand in"),
    ],
)
def test_a_forged_suggestion(forge, failure):
    records = records_of_a_study(max_copies=2, fixed="x1", dmu=[f"u{n}" for n in range(1, 9)])
    forge(next(fields for fields, _ in records if fields.get("portfolios")))
    PROOFS.write_bytes(b"".join(json_line(fields) + tree for fields, tree in records))
    assert failure in fdhcg.verify("report").failures[0]


def test_a_run_from_before_there_were_suggestions_is_resumed_and_verified():
    table, add = Recipe(60, 3, 3).write(Path("t.csv")), Checkpoint.add

    def add_as_then(self, cases, records):
        add(self, cases, [re.sub(rb'{"case":\d+,"kind":"suggestions".*\n', b"", records[0])])
        if len(self.finished) == 30:
            raise KeyboardInterrupt

    with (
        patch.object(searcher, "_FEWEST_FOR_SUGGESTIONS", 100),
        patch.object(Checkpoint, "add", add_as_then),
        pytest.raises(KeyboardInterrupt),
    ):
        fdhcg.score(table, out="report", jobs=1, **BOTH)
    resumed = fdhcg.score(table, out="report", resume=True, **BOTH).scores
    assert fdhcg.verify("report").failures == ()
    assert resumed.super_score_exact.equals(fdhcg.score(table, **BOTH).scores.super_score_exact)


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
