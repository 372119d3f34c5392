"""A verdict that hangs on the last digits of the data draws a warning."""

import pytest

from tests.support.files import write
from tests.support.reading import TABLES


def test_a_verdict_that_hangs_on_the_seventh_digit(cli):
    outcome = cli("score", TABLES / "single_precision.csv", "-q", "--format", "csv")
    assert outcome.scores["Beech"] == "2499999/2500000"
    assert "'Beech'" in outcome.err and "--digits 6" in outcome.err
    rounded = cli("score", TABLES / "single_precision.csv", "-q", "--format", "csv", "--digits", 6)
    assert (rounded.scores["Beech"], rounded.err) == ("1", "")


@pytest.mark.parametrize(
    ("rows", "command", "named"),
    [
        ("A,2,4.9999996 B,5,10", "score", "'B'"),  # efficient only since two of A just fall short
        ("A,2,5.0000005 B,2,5", "score --orientation output", "'B'"),
        ("A,19999992,5 B,20000000,5", "score --measure sbm", "'B'"),
        ("A,1.9999992,5 B,3,5", "score", None),
        ("A,2,5 B,2,5 C,4,10", "score", None),
        ("A,1,2 B,1,2 C,1.9999992,4", "merge --units A,B", "'A + B'"),
    ],
)
def test_verdicts_and_digits(cli, rows, command, named):
    name, *options = command.split()
    outcome = cli(name, write("t.csv", "\n".join(["dmu,x,y", *rows.split()])), "-q", *options)
    assert named in outcome.err and "--digits" in outcome.err if named else outcome.err == ""
