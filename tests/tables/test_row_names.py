"""A header may have no title over the units' names."""

import pytest

import fdhcg
from tests.support.paths import CASES
from tests.support.reading import numbers, read, refusal, warnings_of

ROLES = {"inputs": ("staff",), "outputs": ("loans",)}


@pytest.mark.parametrize(
    ("writer", "scores"),
    [
        ("r", {"Alder": "1", "Birch Hill": "3/4", "Cedar": "2/5"}),
        ("gams", {"Oakmere": "1", "Elmstead": "3/5", "Ashford": "4/5", "Firbank": "1/5"}),
    ],
)
def test_the_tables_of_r_and_gams(writer, scores):
    file = CASES / "faults" / "reading" / f"short_header_{writer}.txt"
    found = fdhcg.score(file, hull="crs", **ROLES).scores
    assert dict(zip(found.dmu, found.score_exact, strict=True)) == scores


@pytest.mark.parametrize("delimiter", ",;\t |")
@pytest.mark.parametrize(
    "text",
    [
        "staff,loans\nA,2,4\nB,3,5\n",
        '"staff","loans"\n"A",2,4\n"B",3,5\n',
        "Survey\nstaff,loans\nA,2,4\nB,3,5\n",
        "name,staff,loans\n1,A,2,4\n2,B,3,5\n",
    ],
)
def test_any_delimiter_will_do_where_the_roles_leave_no_doubt(text, delimiter):
    table = read(text := text.replace(",", delimiter), **ROLES)
    assert (table.names, table.rows) == (("A", "B"), numbers("2 4", "3 5"))
    assert warnings_of(text, **ROLES) == []


@pytest.mark.parametrize(
    "text", ["area staff loans\nA 9 2 4\nB 9 3 5\n", "staff;loans\n1;2;4\n2;3;5\n"]
)
def test_a_warning_says_so_where_the_last_column_could_be_the_untitled_one(text):
    assert read(text, **ROLES).rows == numbers("2 4", "3 5")
    assert "line 1: the header has one cell fewer" in warnings_of(text, **ROLES)[0]


@pytest.mark.parametrize(
    "text",
    [
        "site staff loans\nOak Hill 2 4\nElm Park 3 5\n",
        "site,staff,loans\nA,2,4,5\nB,3,5,5\n",
        "dmu\tstaff\tloans\nA\t2\t4\t9\nB\t3\t5\t9\n",
        "staff\tloans\nA\t2\t4\nB\t3\n",
        "staff loans\n2.5 4 9\n3.5 5 9\n",
    ],
)
def test_other_rows_with_a_cell_too_many_are_still_refused(text):
    assert "line 2: the row has" in refusal(text, **ROLES)
