"""--layout stacked: all units of one period, and then all of the next."""

import pytest

from fdhcg.model.read_options import Wanted
from tests.support.files import write
from tests.support.layouts import CRS, FAULTS, FLAGS, ROLES, column, follow_advice
from tests.support.reading import read, refusal, warnings_of

HEADER, FIRST, SECOND = "site,staff,loans\n", "A,2,4\nB,4,6\nC,5,4\n", "A,2,5\nB,5,6\nC,4,6\n"
NAMED = HEADER + FIRST + SECOND
STACKED = {"layout": "stacked", "units_per_period": 3, **ROLES}
THREE = "--layout", "stacked", "--units-per-period", "3"
INDICES = ["5/4", "4/5", "15/8"]


def test_a_deap_file_is_followed_verified_and_a_reference(cli):
    file = FAULTS / "deap_stacked.txt"
    flags = *THREE, *CRS, "--no-header", "--inputs", "2", "--outputs", "1"
    outcome = cli("malmquist", file, *flags, "--out", "r")
    assert column(outcome, "malmquist_exact") == INDICES
    assert (column(outcome, "dmu"), "Warning" in outcome.err) == (["1", "2", "3"], False)
    assert cli("verify", "r", "--data", file).code == 0
    changed = write("changed.txt", file.read_text().replace("5 2", "5 3"))
    assert cli("verify", "r", "--data", changed).code == 1
    best = write("best.txt", "4 1\n1 1\n1 1\n5 1\n1 1\n1 1\n")
    against = cli("score", file, *flags, "--group", "period", "--reference", best)
    assert column(against, "score_exact") == ["1/2", "3/8", "1/5", "1/2", "6/25", "3/10"]


@pytest.mark.parametrize(
    "text", [NAMED, f"{HEADER}{FIRST}\n\n{SECOND}", f"A title\n{HEADER}{FIRST}{HEADER}{SECOND}"]
)
def test_names_are_joined_to_their_periods(text):
    assert read(text, **STACKED).names == ("A-1", "B-1", "C-1", "A-2", "B-2", "C-2")
    assert warnings_of(text, **STACKED) == []


@pytest.mark.parametrize("period", [(), ("--period", "year")])
def test_a_column_of_years_may_stay(cli, period):
    text = (
        "site,staff,loans,year\n" + FIRST.replace("\n", ",2019\n") + SECOND.replace("\n", ",2020\n")
    )
    outcome = cli("malmquist", write("t.csv", text), *THREE, *FLAGS, *CRS, *period)
    assert column(outcome, "malmquist_exact") == INDICES


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (NAMED + "D,1,1\n", {}, "7 rows of data, from line 2 to line 8, which is no multiple"),
        (HEADER + FIRST + "A,2,5\nC,4,6\nB,5,6\n", {}, "period 2 has 'C' where period 1 has 'B'"),
        (NAMED, {"units_per_period": 2}, "units_per_period=3"),
        (NAMED, {"units_per_period": 6}, "'A' comes twice in period 1"),
        (NAMED, {"units_per_period": None}, "needs --units-per-period"),
        (NAMED, {"units_per_period": 0}, "must be 1 or more"),
        (NAMED, {"layout": "long"}, "only with --layout stacked"),
        (NAMED.replace("B,5", "B,x"), {}, "line 6, column 'staff': 'x'"),
        ("n,staff,loans\n7,1,1\n8,1,1\n9,1,1\n8,1,1\n7,1,1\n9,1,1\n", {}, "period 2 has '8'"),
        ("year,staff,loans\n" + "2019,1,1\n2020,1,2\n" * 3, {}, "'year' changes within a period"),
        (
            "staff,loans\n1,1\n2,2\nPeriod 2,\n1,1\n2,2\n3,3\n",
            {},
            "line 4: this row has no figures",
        ),
    ],
)
def test_refusals(text, options, reason):
    assert reason in refusal(text, **STACKED | options)


@pytest.mark.parametrize("row", ["4,", "4", "4,6,1"])
def test_a_row_that_is_left_out_moves_no_other(row):
    text = f"staff,loans\n2,4\n{row}\n5,4\n2,5\n5,6\n4,6\n"
    table = read(text, Wanted(period="period"), drop_incomplete=True, **STACKED)
    assert table.names == ("1-1", "3-1", "1-2", "2-2", "3-2")


@pytest.mark.parametrize(("command", "rows"), [("score", 6), ("malmquist", 3)])
def test_names_that_come_round_are_told_the_option(cli, command, rows):
    outcome = cli(command, write("t.csv", NAMED), *FLAGS, *CRS)
    assert len(follow_advice(cli, outcome, "stacked").rows) == rows
    assert "stacked" not in cli(command, write("t.csv", NAMED + "A,1,1\n"), *FLAGS).err


def test_the_encoding_of_an_accent_makes_no_other_name():
    text = HEADER + FIRST.replace("A", "\xe9") + SECOND.replace("A", "e\u0301")
    assert read(text, **STACKED).names[::3] == ("\xe9-1", "\xe9-2")


def test_a_file_without_names_is_told_the_option_in_words(cli):
    roles = "--no-header", "--inputs", "2", "--outputs", "1"
    message = cli("malmquist", FAULTS / "deap_stacked.txt", *roles).err
    assert "--layout stacked --units-per-period N" in message and "  fdhcg " not in message
    assert "stacked" not in cli("malmquist", write("t.csv", "year,x,y\n2020,1,2\n")).err
