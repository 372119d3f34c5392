"""The gains from mergers against enumeration, and their command."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from tests.oracles.definitions import setups
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import write
from tests.support.paths import DATA, PAPER
from tests.support.scoring import ORIENTATIONS, SOLVERS, exact

PARTS = "overall", "pure", "learning", "harmony", "size"


@pytest.mark.grid
@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=max(settings().max_examples // 4, 3))
@given(data=st.data())
def test_the_gains_by_enumeration(data, solver, orientation):
    setup = data.draw(setups(orientation, units=(3, 4)))
    mergers = [(0, 1), (2, 0), (0, 1, 2)]
    options = {name: value for name, value in setup.options().items() if name != "measure"}
    units = [[f"u{at}" for at in members] for members in mergers]
    found = fdhcg.merge(setup.frame(), units=units, solver=solver, out="r", **options)
    assert fdhcg.verify("r").failures == ()

    def score(rows, share=1):
        value = setup.score([Fraction(sum(cells), share) for cells in zip(*rows, strict=True)])
        return None if isinstance(value, str) else value

    for (_, row), members in zip(found.iterrows(), mergers, strict=True):
        rows = [setup.rows[at] for at in members]
        overall, pure, harmony, alone = score(rows), None, None, [score([each]) for each in rows]
        if None not in alone:
            free = setup.free(orientation)
            best = [
                [x * s if k in free else x for k, x in enumerate(r)]
                for r, s in zip(rows, alone, strict=True)
            ]
            pure, harmony = score(best), score(best, len(rows))
        learning = overall / pure if pure and overall is not None else None
        size = pure / harmony if harmony and pure is not None else None
        expected = [overall, pure, learning, harmony, size]
        assert exact(row[f"{part}_exact"] for part in PARTS) == expected
        assert row["status"] == ("undefined" if None in expected else "optimal")


def test_the_papers_table(cli):
    (row,) = cli("merge", PAPER, "--units", "C,E", "--format", "csv").rows
    assert list(row)[:8] == ["units", *PARTS, "peers", "status"]
    assert [row[f"{part}_exact"] for part in PARTS] == ["6/13", "3/4", "8/13", "1", "3/4"]
    assert (row["units"], row["peers"]) == ("C + E", "1*A")
    assert cli("verify", "paper-merge-report", "--data", PAPER).code == 0


def test_all_pairs():
    assert list(fdhcg.merge(PAPER, all_pairs=True).units) == [
        " + ".join(p) for p in combinations("ABCDE", 2)
    ]
    assert len(fdhcg.merge(PAPER, all_pairs=True, dmu=["B", "D"])) == 7
    within = fdhcg.merge(DATA / "plants.csv", all_pairs=True, group="year", dmu="Ashby-2022")
    assert [units.count("-2022") for units in within.units] == [2] * 15


@pytest.mark.parametrize(
    ("units", "expected"),
    [("[C, E]", ["C + E"]), ("C,E", ["C + E"]), ("['A,B', [C, D, E]]", ["A + B", "C + D + E"])],
)
def test_mergers_in_a_config(cli, units, expected):
    outcome = cli("merge", PAPER, "--config", write("c.yaml", f"units: {units}"), "--format", "csv")
    assert [row["units"] for row in outcome.rows] == expected
    assert list(fdhcg.merge(PAPER, units=["C", "E"]).units) == ["C + E"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "either --units"),
        ("--units A,B --all-pairs", "either --units"),
        ("--units A", "two units or more"),
        ("--units A,A", "each once"),
        ("--units A,Z", "no unit is named 'Z'"),
        ("--units A,B --measure cost", "goes with 'fdhcg score' only"),
    ],
)
def test_bad_mergers(cli, flags, message):
    outcome = cli("merge", PAPER, *flags.split())
    assert outcome.code == 2
    assert message in outcome.err


def test_members_must_share_their_group(cli):
    flags = "--group", "year", "--units", "Ashby-2021,Brook-2022"
    assert "different groups" in cli("merge", DATA / "plants.csv", *flags).err
