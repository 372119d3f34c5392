"""Which column names the units."""

import pytest

from fdhcg.model.read_options import Wanted
from tests.support.reading import TABLES, read, refusal, warnings_of


def test_a_class_yields_to_the_column_that_tells_units_apart(cli):
    outcome = cli("score", TABLES / "code_region.csv", "--format", "csv", "--no-report")
    assert outcome.scores == {"N01": "1", "N02": "2/3", "S01": "4/5", "E01": "4/9"}
    assert read("Bezirk,x,y,Standort\nN,1,1,Ulm\nN,1,1,Hof\nS,1,1,Aue\n").names[0] == "Ulm"


def test_a_name_typed_twice_does_not_yield():
    rows = "".join(f"c{n},t{n},1,1\n" for n in range(9))
    assert "duplicate" in refusal(f"clinic,town,x,y\n{rows}c0,t9,1,1\n")


def test_a_repeat_among_the_dropped_rows_changes_no_name():
    content = "region,site,x,y\nN,a,1,1\nN,b,,1\nS,c,1,1\n"
    assert read(content, drop_incomplete=True).names == ("N", "S")


def test_a_row_number_does_not_name_the_units_of_a_panel():
    assert set(read(TABLES / "row_id_panel.csv", Wanted(period="year")).subjects) == {"Ash", "Elm"}


ROLES = {"inputs": ("staff",), "outputs": ("loans",)}


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        (TABLES / "id_ignored.csv", ["cert"]),
        (TABLES / "column_order.csv", ["office", "year"]),
        ("staff,loans,Filial-Nummer2\n1,1,9\n1,1,4\n", ["Filial-Nummer2"]),
        ("opex,staff,loans\n1041,1,1\n2207,1,1\n3150,1,1\n", None),
        ("n,staff,loans\n1,1,1\n2,1,1\n3,1,1\n", None),
        ("staff,loans,size\n1,1,big\n1,1,big\n", None),
    ],
)
def test_names_that_are_passed_over(content, ids):
    assert read(content, **ROLES).names[0] == "1"
    assert [f"id={ids}" in each for each in warnings_of(content, **ROLES)] == (
        [True] if ids else []
    )
    assert warnings_of(content, number_rows=True, **ROLES) == []
