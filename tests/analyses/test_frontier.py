"""A unit's frontier of inputs against enumeration, and its plot."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given

import fdhcg
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import write
from tests.support.paths import DATA, PAPER
from tests.support.random_tables import samples, totals
from tests.support.scoring import SOLVERS

PATTERNS = "frontier", DATA / "cutting-patterns.csv", "--dmu", "order"


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("variant", [[], ["--elastic"]], ids=str)
def test_the_papers_four_points(cli, solver, variant):
    outcome = cli(*PATTERNS, "--format", "csv", "--solver", solver, *variant)
    assert outcome.code == 0
    assert list(outcome.rows[0]) == ["rolls", "waste", "peers"]
    points = [(row["rolls"], row["waste"]) for row in outcome.rows]
    assert points == [("5", "20"), ("6", "12"), ("7", "6"), ("8", "4")]


@pytest.mark.grid
@random_data
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("elastic", [False, True])
@given(sample=samples(inputs=(2, 3), units=(3, 6), magnitudes=(1,)))
def test_the_frontier_is_that_of_enumeration(sample, solver, elastic):
    own = (*(9,) * sample.inputs, *(2 * y + 3 for y in sample.rows[0][sample.inputs :]))
    sample.rows.append(own)
    points = fdhcg.frontier(
        sample.frame(), f"u{len(sample.rows) - 1}", solver=solver, elastic=elastic
    )
    vectors = [tuple(row) for row in points.iloc[:, :-1].to_numpy()]
    assert vectors == enumeration.frontier(sample.rows, own, sample.inputs)
    assert points.attrs["complete"]
    for vector, peers in zip(vectors, points.peers, strict=True):
        total = totals(sample, peers)
        assert tuple(total[: sample.inputs]) == vector
        assert all(
            a >= b for a, b in zip(total[sample.inputs :], own[sample.inputs :], strict=True)
        )


@pytest.mark.parametrize(("most", "complete"), [(3, False), (4, True)])
def test_max_points_says_when_it_cuts_the_list(cli, most, complete):
    outcome = cli(*PATTERNS, "--max-points", most, "--format", "json")
    document = json.loads(outcome.out)
    assert (len(document["points"]), document["complete"]) == (most, complete)
    assert (outcome.code, "cut short" in outcome.err) == ((0, False) if complete else (3, True))


def test_the_plot_has_a_dot_for_each_point(cli):
    assert "4 non-dominated" in cli(*PATTERNS, "--plot", "points.svg").out
    assert len(ElementTree.fromstring(Path("points.svg").read_text()).findall(".//{*}circle")) == 4


def test_one_input_is_refused(cli):
    assert "two inputs or more" in cli("frontier", PAPER, "--dmu", "C").err


@pytest.mark.parametrize(
    "search", [{"solver": "cbc"}, {"method": "cuts"}, {"method": "branch-cut"}]
)
def test_duals_of_an_elastic_question_do_not_spoil_the_next_proof(search):
    rows = "A,2,3,4,1\nB,5,2,3,3\nC,9,9,7,4\nD,3,4,5,3\nE,4,8,2,2\nF,3,1,2,1\n"
    table = write("t.csv", f"dmu,(I)staff,(I)area,(O)loans,(O)cards\n{rows}")
    points = fdhcg.frontier(table, "C", elastic=True, out="r", **search)
    assert list(zip(points.staff, points.area, strict=True)) == [(5, 7), (6, 5), (11, 4)]
    assert fdhcg.verify("r").failures == ()
