"""Floating-point noise in the cells, and --digits."""

import pytest

from tests.support.reading import TABLES, numbers, read, refusal, scores, warnings_of


def test_floating_point_noise(cli):
    (warning,) = warnings_of(TABLES / "float_noise.csv")
    assert "line 4, column 'x': 0.29999999999999993" in warning and "--digits 12" in warning
    assert scores(cli, "float_noise.csv", "--orientation", "output", "--digits", "12")[2] == "6/5"


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        (0.1 + 0.2, "--digits 12"),
        (1.1 * 100, "--digits 12"),
        (1000.1 - 1000, "--digits 12"),
        (0.30000001192092896, "--digits 6"),
        (0.1 + 0.2 - 0.3, "Put 0"),
        (1 / 3, None),
        (10**18 + 1, None),
        ("1.0000000001", None),
    ],
)
def test_what_counts_as_noise(cell, advice):
    found = warnings_of(f"x,y\n1,1\n1,{cell}\n")
    assert [advice in warning for warning in found] == ([True] if advice else [])


def test_digits():
    assert read(f"x,y\n1250,0.{'3' * 70}\n", digits=2).rows == numbers("1300 0.33")
    assert "must be 1 or more" in refusal("x,y\n1,1\n", digits=0)
