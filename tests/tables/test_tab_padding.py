"""Runs of tabs that line columns up count as one, and an empty cell stays where it is."""

import pytest

from tests.support.reading import TABLES, numbers, read, refusal


def test_columns_lined_up_with_tabs():
    table = read(TABLES / "doubled_tabs.txt")
    assert table.names == ("Ash Road", "Beechwood Park West", "Elm")
    assert table.rows == numbers("4 8", "6 8", "10 16")


@pytest.mark.parametrize(
    "content",
    [
        "dmu\t\tx\ty\nA a\t\t2.5\t4\nBeech Park\t4\t4\n",
        "dmu\t\t\tx\ty\nA a\t\t\t2,5\t4\nBeech Park\t4\t4\n",
        "Survey of shops\n\nshop name\tx\ty\r\nA a\t\t2.5\t4\r\nBeech Park\t4\t4\r\n",
        "\t\tx\ty\nA a\t\t2.5\t4\nBeech Park\t4\t4\n",
        "dmu\t\tx\ty\nA a\t\t2.5\t4\nBeech Park\t4\t4\t\n",
        "dmu\t\t\t\tx\t\ty\nA a\t\t2.5\t\t\t4\nBeech Park\t4\t4\n",
    ],
)
def test_ways_to_line_them_up(content):
    table = read(content)
    assert (table.names, table.rows) == (("A a", "Beech Park"), numbers("2.5 4", "4 4"))


@pytest.mark.parametrize(
    "content",
    [
        "dmu\tx\ty\tz\nA a\t\t1\t2\nB\t1\t2\t3\n",
        "dmu\tx\ty\tz\nA a\t\t1\t2\nB\t1\t2\t\n",
        "dmu\tx\ty\tz\nA a\t\t1\t2\nB\t1\t2\n",
        "dmu\tx\ty\t\nA\t\t1\t2\nB\t1\t2\t\n",
        "dmu\t\tx\ty\nA a\t7\t\t2\nB\t\t1\t2\n",
        "\tw\tx\ty\tz\nA\t5\t\t1\t2\nB\t5\t1\t2\t\n",
        "\tw\tx\ty\tz\nA\t5\t\t1\t2\nB\t5\t1\t2\n",
    ],
)
def test_an_empty_cell_is_not_shifted(content):
    assert "line 2, column 'x': the cell is missing" in refusal(content)


def test_a_doubtful_run_is_refused():
    assert "line 2: the row has 4 cells" in refusal("dmu\tx\ty\nA a\t\t1\t2\nB\t1\t2\nC\t3\t4\n")
    padded_with_a_gap = "dmu\t\tx\ty\nA a\t\t\t4\nBeech Park\t4\t4\n"
    assert "line 2, column 'x': the cell is missing" in refusal(padded_with_a_gap)


def test_empty_cells_without_a_header():
    roles = {"no_header": True, "inputs": ("2",), "outputs": ("3",)}
    assert "the cell is missing" in refusal("A a\t\t1\t2\nB\t1\t2\t\n", **roles)
