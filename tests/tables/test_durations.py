"""A duration is read as its hours, under any format and in any kind of workbook."""

import pytest

from tests.support.reading import TABLES, edited, numbers, read, refusal
from tests.support.workbooks import Result, binary_workbook, changed, too_odd_for_openpyxl, workbook

DAYS = 0.3125, 1.5625, 2, 59.5, 60.5, 3000.5
HOURS = [7.5, 37.5, 48, 1428, 1452, 72012]


def xlsx(days, number_format):
    cells = {f"B{line}": number_format for line in range(2, len(days) + 2)}
    return workbook(["y", "x"], *([1, each] for each in days), **cells)


def xlsx_from_1904(days, number_format):
    data = xlsx(days, number_format)
    return changed(data, "xl/workbook.xml", "<workbookPr ", '<workbookPr date1904="1" ')


def odd_xlsx(days, number_format):
    return too_odd_for_openpyxl(xlsx(days, number_format))


def xlsb(days, number_format):
    return binary_workbook(["y", "x"], *([1, each] for each in days), number_format=number_format)


def inputs(content):
    return [row[0] for row in read(content).rows]


def test_hours_around_the_day_that_never_was():
    assert inputs(TABLES / "hours_format.xlsx") == [1452, 1500, 1200]


def test_hours_in_red():
    assert inputs(TABLES / "red_hours.xlsx") == [30, 37.5, 80]


@pytest.mark.parametrize("write", [xlsx, xlsx_from_1904, odd_xlsx, xlsb])
@pytest.mark.parametrize(
    "number_format",
    [
        *("h:mm", "[Red]h:mm", "[$-409]h:mm:ss AM/PM", "[$-de-DE]hh:mm", "[mm]", "[H]:MM"),
        *("mm:ss.0", 'h "hours; daily" mm', r"hh\dmm", '[=0]"-";h:mm', 'h:mm;-h:mm;"-";@'),
    ],
)
@pytest.mark.grid
def test_any_format_of_time(write, number_format):
    assert inputs(write(DAYS, number_format)) == HOURS


@pytest.mark.parametrize("file", ["time_formats.xls", "time_formats.ods"])
def test_formats_of_time_as_libreoffice_saves_them(file):
    table = read(TABLES / file, id=("date",))
    assert [set(row[:-1]) for row in table.rows] == [{hours} for hours in HOURS]
    assert table.names == tuple(f"2024-01-0{day}" for day in range(2, 8))


@pytest.mark.parametrize("write", [xlsx, odd_xlsx, xlsb])
def test_days_beside_the_hours(write):
    assert inputs(write([0.5, 1.5625], 'd "days" h:mm')) == [12, 37.5]
    assert "'2023-03-15 12:00:00' is not a number" in refusal(write([45000.5], "dd hh:mm"))


def test_a_built_in_format_of_another_edition():
    data = changed(xlsx([1.5], "h:mm"), "xl/styles.xml", 'numFmtId="20"', 'numFmtId="32"')
    assert inputs(data) == inputs(too_odd_for_openpyxl(data)) == [36]


def test_a_duration_from_a_formula():
    assert inputs(xlsb([Result(60.5)], "h:mm")) == [1452]


@pytest.mark.parametrize("number_format", ["yyyy-mm-dd", "mm", "m/d h:mm", "ddd h:mm", "h:mm mmm"])
def test_dates_stay_dates(number_format):
    assert "'1900-01-05 12:00:00' is not a number" in refusal(xlsx([5.5], number_format))


@pytest.mark.parametrize(
    "number_format", ['0.0 "h"', "0.0 hrs", r"0.0\h", "[Red]0.0", "General", "[$-409]0.0_s"]
)
def test_numbers_stay_numbers(number_format):
    assert inputs(xlsx([5.5], number_format)) == [5.5]


@pytest.mark.parametrize("spelling", ["PT37H30M0S", "P1DT13H30M", "PT2250M", "PT135000.0S"])
def test_spellings_of_a_duration_in_ods(spelling):
    data = edited("survey.ods", "content.xml", "PT37H30M00S", spelling)
    assert read(data).rows[0] == numbers("2 37.5 4")[0]


def test_a_name_is_no_duration():
    data = edited("survey.ods", "content.xml", ">Łódź<", ">PT5M<")
    assert read(data).names[0] == "PT5M"


def test_a_duration_too_long_to_hold():
    assert "row 2, column 'x': '#VALUE!' is not a number" in refusal(xlsx([1e20], "h:mm"))


def test_exact_hours_draw_a_note_and_no_warning(cli):
    err = cli("score", TABLES / "red_hours.xlsx", "--no-report").err
    assert "are read as hours" in err and "Warning" not in err
