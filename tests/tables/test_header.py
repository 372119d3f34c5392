"""The header is found, or its absence is, and no unit is taken for it."""

import pandas as pd
import pytest

from tests.support.reading import TABLES, numbers, read, refusal, scores, warnings_of

BY_POSITION = {"inputs": ("2",), "outputs": ("3",)}


def test_a_file_without_a_header(cli):
    roles = "--delimiter", "space", "--inputs", "2,3", "--outputs", "1"
    outcome = cli("score", TABLES / "headerless.txt", *roles)
    assert outcome.code == 2 and "--no-header" in outcome.err
    assert scores(cli, "headerless.txt", *roles, "--no-header") == ["6/7", "1/2", "1", "4/9", "2/5"]


@pytest.mark.parametrize(
    "content",
    [
        "A,5,6\nB,2,3\nC,4,4\n",
        "A,2,3\nB,5,6\nC,4,4\n",
        "Hospital,5,6\nClinic,2,3\nSchool,4,4\n",
        "A,1950,2010\nB,2,3\nC,4,4\n",
        "1;5,5;6\n2;2;3\n3;4;4\n",
        "A\t$5\t6%\nB\t$2\t3%\nC\t$4\t4%\n",
        "A,7:30,6\nB,2:00,3\nC,4:00,4\n",
    ],
)
def test_no_unit_is_taken_for_the_header(content):
    assert "--no-header" in refusal(content, **BY_POSITION)
    assert len(read(content, no_header=True, **BY_POSITION).names) == 3


def test_a_first_unit_with_a_missing_cell_is_no_header():
    assert "--no-header" in refusal("A,NA,6\nB,2,3\nC,4,4\n", **BY_POSITION)
    assert "line 2" in refusal("shop,a,b\nA,NA,NA\nB,2,3\nC,4,4\n", **BY_POSITION)


def test_titles_that_are_numbers():
    assert read("shop,2019,2020\nA,1,2\n", inputs=("2020",), outputs=("2019",)).rows == numbers(
        "2 1"
    )
    assert read("dmu,1,2,3\nA,7,8,9\n", **BY_POSITION).rows == numbers("8 9")
    assert read("7,8,9\n1,2,3\n", header_row=1, inputs=("9",), outputs=("1",)).rows == numbers(
        "3 1"
    )
    assert read(pd.DataFrame([[7, 8]]), inputs=("1",), outputs=("0",)).rows == numbers("8 7")


def test_columns_by_position():
    table = read(
        "Survey\n\na,b,c,d,e,\n1,2,3,4,Z,6\n", inputs=("2-4",), outputs=("6", "a"), id=("5",)
    )
    assert (table.names, table.variables) == (("Z",), ("b", "c", "d", "6", "a"))
    assert table.rows == numbers("2 3 4 6 1")
    assert read("dmu,%,%\nA,1,2\n", **BY_POSITION).variables == ("% (column 2)", "% (column 3)")
    assert "Positions run from 1 to 2" in refusal("a,b\n1,2\n", inputs=("1",), outputs=("2-3",))


def test_header_row_and_number_rows():
    table = read("dmu,x,y\nA,9,9\n\ndmu,y,x\nA,1,2\nA,3,4\n", header_row=4, number_rows=True)
    assert (table.names, table.rows) == (("1", "2"), numbers("2 1", "4 3"))
    assert "names a line that is empty" in refusal("x,y\n\n1,2\n", header_row=2)


def test_a_number_that_is_both_a_title_and_a_position():
    (warning,) = warnings_of(TABLES / "titled_numbers.csv", inputs=("1",), outputs=("3",))
    assert "--inputs 1 could be a title or a position" in warning and "'staff'" in warning
    assert warnings_of("dmu,1,2\nA,7,8\n", inputs=("1",), outputs=("3",)) == []
    assert warnings_of(pd.DataFrame([[7, 8]]), inputs=("1",), outputs=("0",)) == []
