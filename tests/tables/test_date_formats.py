"""A number under a format of dates is a date, in every edition of Excel and format of file."""

import io

import pytest
import xlsxwriter

import fdhcg
from tests.support.paths import CASES
from tests.support.reading import numbers, read, unzipped
from tests.support.workbooks import binary_workbook, changed, old_workbook, too_odd_for_openpyxl

DATES = [*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59), *range(71, 75), 77, 81]
DAY = ["site", "date", "x", "y"], ["A", 43921, 1, 2]
NAMED = {"id": ("site", "date")}


def xlsx(*rows, number_format, from_1904=False):
    with xlsxwriter.Workbook(data := io.BytesIO(), {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(1, 1, None, book.add_format({"num_format": number_format}))
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    if isinstance(number_format, str):
        return data.getvalue()
    # XlsxWriter spells out the formats that it does not know.
    spelt = f'<numFmt numFmtId="{number_format}" formatCode="General"/>'
    has_code = spelt.encode() in unzipped(data.getvalue())["xl/styles.xml"]
    return changed(data.getvalue(), "xl/styles.xml", spelt, "") if has_code else data.getvalue()


def odd_xlsx(*rows, **options):
    return too_odd_for_openpyxl(xlsx(*rows, **options))


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a second Python for each of so many workbooks would take long."""
    monkeypatch.setattr("sys.frozen", True, raising=False)


every_format = pytest.mark.parametrize("write", [xlsx, odd_xlsx, old_workbook, binary_workbook])


@pytest.mark.parametrize(
    ("key", "first", "indices"),
    [(31, "2020-03-31", [1.25, 0.8, 1.875]), (57, "2019-01-01", [1.5, 1.25, 0.75])],
)
def test_east_asian_dates_are_periods(key, first, indices):
    file = CASES / "faults" / "reading" / f"date_format_{key}.xlsx"
    roles = {"inputs": ("staff",), "outputs": ("loans",)}
    assert read(file, **NAMED, **roles).names[0].endswith(first)
    changes = fdhcg.malmquist(file, id="site", period="date", hull="crs", **roles)
    assert list(changes.malmquist) == indices


@every_format
def test_every_built_in_date(write):
    for key in DATES:
        assert read(write(*DAY, number_format=key), **NAMED).names == ("A-2020-03-31",), key


@every_format
def test_built_in_times_and_thai_numbers_are_no_dates(write):
    for keys, value in (((32, 34, 35, 52, 55, 56, 75, 79), "37.5"), ((59, 62, 67, 70), "1.5625")):
        for key in keys:
            data = write(["dmu", "x", "y"], ["A", 1.5625, 1], number_format=key)
            assert read(data).rows == numbers(f"{value} 1"), key


@pytest.mark.parametrize("write", [xlsx, odd_xlsx, binary_workbook])
def test_dates_from_1904_and_years_of_other_eras(write):
    data = write(*DAY, number_format=31, from_1904=True)
    assert read(data, **NAMED).names == ("A-2024-04-01",)
    for code in ('[$-411]ggge"年"', '[$-404]e"年"', "bbbb", "ว/ด/ปปปป"):
        assert read(write(*DAY, number_format=code), **NAMED).names == ("A-2020-03-31",), code
    for code in ("0.00E+00", "#,##0 บาท", "General"):
        assert read(write(*DAY, number_format=code), **NAMED).names == ("A-43921",), code


@pytest.mark.parametrize("spoil", [bytes, too_odd_for_openpyxl])
def test_a_code_in_the_file_outranks_the_built_in_one(spoil):
    data = changed(xlsx(*DAY, number_format="0.000"), "xl/styles.xml", '"164"', '"57"')
    assert read(spoil(data), **NAMED).names == ("A-43921",)
