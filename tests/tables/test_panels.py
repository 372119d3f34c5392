"""A panel is not taken for a table of distinct units."""

from itertools import pairwise

import pytest

from tests.support.files import write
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


def clubs(periods):
    rows = (f"{club},{period},{10 + at},50" for at, period in enumerate(periods) for club in "AB")
    return "\n".join(["club,campaign,(I)wages,(O)points", *rows])


@pytest.mark.parametrize(
    "periods",
    [
        *("17/18|18/19", "2017/18|2018/19", "2017-2018|2018-2019", "17-18|18-19", "FY18|FY19"),
        *("2017\u201318|2018\u201319", "FY17/18|FY18/19", "AY 2017-18|AY 2018-19", "FY'18|FY'19"),
        *("98/99|99/00|00/01", "2017/8|2018/9", "Q4 FY18|Q1 FY19", "Dec-19|Jan-20", "FY99|FY00"),
    ],
)
def test_seasons_are_periods_under_any_title(cli, periods):
    periods = periods.split("|")
    note = cli("score", write("t.csv", clubs(periods[::-1])), "--no-report").err
    assert "--group campaign" in note and "malmquist t.csv --period campaign" in note
    outcome = cli("malmquist", "t.csv", "--period", "campaign", "--format", "csv", "--no-report")
    steps = [(row["from"], row["to"]) for row in outcome.rows if row["dmu"] == "A"]
    assert steps == list(pairwise(periods))
    assert "not certain" not in outcome.err


@pytest.mark.parametrize("labels", [("18-24", "25-34"), ("1-2", "3-4"), ("24/7", "12/5")])
def test_bands_are_no_seasons(labels):
    assert read(clubs(labels)).panel is None
