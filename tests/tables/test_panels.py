"""A panel is not taken for a table of distinct units."""

import pytest

from tests.support.reading import TABLES, read, scores


@pytest.mark.parametrize("file", ["panel_dmu.csv", "panel_year_last.csv"])
def test_panels(cli, file):
    assert read(TABLES / file).names == ("A-2020", "B-2020", "A-2021", "B-2021")
    assert scores(cli, file) == ["1", "1/2", "1", "2/3"]


def test_an_unbalanced_panel_with_its_dates_first():
    content = "quarter,firm,x,y\n2020Q1,A,1,1\n2020Q1,B,1,1\n2020Q2,A,1,1\n"
    assert read(content).names == ("A-2020Q1", "B-2020Q1", "A-2020Q2")


def test_a_panel_by_year_and_quarter():
    content = "dmu,year,quarter,x,y\nA,2020,1,1,1\nA,2020,2,1,1\nA,2021,1,1,1\n"
    assert read(content).names == ("A-2020-1", "A-2020-2", "A-2021-1")
