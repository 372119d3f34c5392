"""A table of many copies through the commands that read its trees."""

from pathlib import Path

import pytest

from benchmarks.generate import Recipe
from fdhcg.exports.vipr_tree import TreeTranslation
from tests.support.exports import assert_every_proof_is_accepted
from tests.support.files import write
from tests.support.scoring import ORIENTATIONS, SOLVERS

SMALL = """dmu,(I)staff,(I)space,(O)loans,(O)accounts
a,1013,2207,1511,977
b,1499,1801,1130,1493
c,2003,1109,1319,1201
d,1201,1999,1451,1103
e,1777,1423,1187,1399
f,1583,1607,1409,1181
"""
TABLE = SMALL + "large,2500021,2700001,1900009,1800017\n"


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_vipr_states_the_splits(cli, monkeypatch, solver, orientation):
    splits, split = [], TreeTranslation._split
    monkeypatch.setattr(TreeTranslation, "_split", lambda *a: splits.append(a) or split(*a))
    monkeypatch.setattr("fdhcg.search.reference.branch_and_price._PATIENCE", 5)
    options = "--solver", solver, "--orientation", orientation
    assert_every_proof_is_accepted(cli, write("t.csv", TABLE), *options)
    assert cli("verify", "report").code == 0
    assert splits


def test_vipr_with_dominated_units_and_branches_among_the_splits(cli):
    table = Recipe(24, size_range=300, returns=0.9).write(Path("t.csv"))
    assert_every_proof_is_accepted(cli, table, "--solver", "native")


def test_explain_tells_the_splits(cli):
    score = cli("score", write("t.csv", TABLE), "--format", "csv", "--no-report").scores["large"]
    told = cli("explain", "t.csv", "--dmu", "large", "--solver", "native").out
    words = " ".join(told.split())
    assert "the search starts again" in words
    assert "Z1 = " in words
    assert "Z1 <= " in words
    assert "Z1 >= " in words
    assert f"= {score}:" in words


@pytest.mark.parametrize("candidate", ["1583,1607,1409,1182", "15,16,13,12", "3001,2999,900,800"])
def test_what_if_agrees_with_scoring_again(cli, candidate):
    before = cli("score", write("t.csv", TABLE), "--solver", "native", "--format", "csv").scores
    header, row = TABLE.splitlines()[0], f"new,{candidate}\n"
    after = cli("score", write("all.csv", TABLE + row), "--no-report", "--format", "csv").scores
    outcome = cli(
        "what-if",
        "t-report",
        "--candidates",
        write("new.csv", f"{header}\n{row}"),
        "--format",
        "csv",
    )
    assert outcome.code == 0, outcome.err
    assert {row["dmu"] for row in outcome.rows} == {u for u in before if before[u] != after[u]}
