"""fdhcg explain tells how a score was found."""

import pytest

from tests.support.paths import CLINICS, PAPER


def test_the_papers_story(cli):
    outcome = cli("explain", PAPER, "--dmu", "C", "--plain", "--start", "A,B,C")
    root, deeper = outcome.out.split("[2]")
    assert outcome.code == 0
    assert "θ = 0.4, (u, v) = (0.2, 0.1)" in root
    assert "priced out: D (-0.1)" in root
    assert "D enters" not in root
    assert "D enters" in deeper
    assert "C scores 0.6 = 3/5: 1*D" in deeper


def test_farkas_pricing_at_an_infeasible_leaf(cli):
    told = cli(
        "explain", PAPER, "--dmu", "E", "--plain", "--start", "C", "--orientation", "output"
    ).out
    assert "infeasible; Farkas ray" in told
    assert "E scores 2.1429 = 15/7" in told


def test_cuts_are_shown_as_functions(cli):
    told = cli(
        "explain", PAPER, "--dmu", "C", "--plain", "--start", "A,B,C", "--method", "cuts"
    ).out
    assert "cut F1 = ceil(1/12 output)" in told
    assert "D enters: -ux + vy + wF" in told
    assert "1 node" in told


@pytest.mark.parametrize("solver", ["cbc", "native"])
def test_a_big_tree_is_summarised(cli, solver):
    scores = cli("score", CLINICS, "--format", "csv", "--no-report").scores
    told = cli("explain", CLINICS, "--dmu", "K109", "--max-nodes", 1, "--solver", solver).out
    assert "more node" in told
    assert "[2]" not in told
    assert f"= {scores['K109']}:" in told
    assert max(map(len, told.splitlines())) <= 80
