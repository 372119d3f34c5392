"""Rows and cells that do not belong to the table."""

import pytest

from tests.support.reading import TABLES, numbers, read, refusal, warnings_of


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("A,2,4\nB,4,4\n\n\nTarget,0.5,0.25\n", "'Target' (line 6)"),
        ("A,2,4\n,,\nZ,1,1\n", "'Z' (line 4)"),
        ("A,2,4\nSubtotal,2,4\nB,4,4\nC,5,5\nD,6,7\n", "line 3: 'Subtotal'"),
        ("Spain,9,12\nA,2,4\nB,4,4\nC,3,4\n", "line 2: 'Spain'"),
        ('"A\nB",2,4\nC,4,4\n', None),
        ("\nA,2,4\n\nB,4,4\n\nC,4,5\n", None),
    ],
)
def test_stray_rows(rows, named):
    found = warnings_of("dmu,x,y\n" + rows)
    assert [named in warning for warning in found] == ([True] if named else [])


def test_a_row_that_is_left_out_draws_one_warning():
    assert len(warnings_of(TABLES / "drop_noise.csv", drop_incomplete=True)) == 1


def test_untitled_cells_are_told_from_a_split_number():
    assert read("dmu,x,y,\nA,1,2,checked\nB,3,4,\n").rows == numbers("1 2", "3 4")
    assert "line 3: the row has 4 cells" in refusal("dmu,x,y,\nA,1,2,\nB,1,234,5\n")
