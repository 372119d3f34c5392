"""Workbooks, statistical files, spaced text and legacy code pages give the table that they hold."""

import io
import subprocess
import sys
from datetime import time, timedelta
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from tests.support.paths import PAPER, ROOT
from tests.support.reading import TABLES, edited, numbers, read, refusal, warnings_of
from tests.support.workbooks import binary_workbook, workbook

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    "file",
    [
        "old.xls",
        "stata.dta",
        "space.txt",
        "odd_colour.xlsx",
        "empty_sheets.xlsx",
        "dup_unused.csv",
        "untitled_last.csv",
    ],
)
def test_ordinary_files_are_read_without_a_warning(file):
    table = read(TABLES / file)
    assert (table.names, table.rows) == (("A", "B"), numbers("2 4", "4 4"))
    assert warnings_of(TABLES / file) == []


@pytest.mark.parametrize("file", ["survey.xlsx", "survey.xls", "survey.ods"])
def test_durations_results_and_what_is_hidden(file):
    assert read(TABLES / file).rows == numbers("2 37.5 4", "4 75 4", "8 150 4")
    row, column = warnings_of(TABLES / file)
    assert "hidden or filtered out in the workbook: 'C  c' (row 6)" in row
    assert "hidden in the workbook, but used: the column 'hours'" in column


def test_a_binary_workbook():
    data = binary_workbook(["dmu", "x", "y"], ["A", 2, 4], ["B", 4, 4], hidden=[3])
    assert read(data).rows == numbers("2 4", "4 4")
    assert "'B' (row 3)" in warnings_of(data)[0]


@pytest.mark.parametrize(
    ("file", "cells"),
    [
        ("formula_zero.xlsx", "D2, D3, D4"),
        ("nocache.xlsx", "B5, C5"),
        ("nocache_row.xls", "B4, C4"),
        ("nocache_row.xlsx", "B5, C5"),
    ],
)
def test_formulas_that_were_never_calculated(file, cells):
    message = refusal(TABLES / file, drop_incomplete=True)
    assert cells in message and "open and save it" in message


def test_formulas_matter_only_where_they_are_used():
    assert read(workbook(["dmu", "x", "y", "ratio"], ["A", 2, 4, "=C2/B2"])).names == ("A",)
    assert "A2" in refusal(workbook(["dmu", "x", "y"], ['="A"', 2, 4]))
    assert "D1" in refusal(workbook(["dmu", "x", "y", '="x2"'], ["A", 2, 4, 5]))
    assert "A1, B1" in refusal(workbook(["=Other!A1", "=Other!B1"]))
    result = (
        'office:value-type="float" office:value="4" calcext:value-type="float"><text:p>4</text:p>'
    )
    assert "E4" in refusal(edited("survey.ods", "content.xml", f'=2+2" {result}', '=2+2">'))


def test_a_page_of_notes_is_passed_over_but_not_one_of_formulas():
    def book(*first_row):
        book, data = openpyxl.Workbook(), io.BytesIO()
        book.active.append(first_row)
        page = book.create_sheet("shops")
        for row in (["dmu", "x", "y"], ["A", 2, 4]):
            page.append(row)
        book.save(data)
        return data.getvalue()

    assert warnings_of(book("Survey", 2024)) == []
    assert "A1, B1" in refusal(book("=shops!A1", "=shops!B1"))


def test_formulas_that_all_give_zero_in_a_saved_workbook():
    saved = edited("formula_zero.xlsx", "xl/workbook.xml", ' fullCalcOnLoad="1"', "")
    assert "every formula in the column 'fees' gives 0" in warnings_of(saved)[0]


def test_a_row_without_height_is_hidden_too():
    for data in (
        TABLES / "hidden_row.xlsx",
        edited("hidden_row.xlsx", SHEET, 'hidden="1"', 'ht="0"'),
    ):
        assert "'D' (row 5)" in warnings_of(data)[0]


def test_durations():
    assert [row[0] for row in read(TABLES / "hours.xlsx").rows] == [Decimal("37.5"), 20, 40]
    clock = workbook(["x", "y"], [time(7, 30), 1], [1.5625, 1], [100, 1], A3="h:mm", A4="h:mm")
    assert read(clock).rows == numbers("7.5 1", "37.5 1", "2400 1")
    assert read(pd.DataFrame({"x": [timedelta(hours=30)], "y": [1]})).rows == numbers("30 1")
    assert "7:20 has to be rounded" in warnings_of("x,y\n7:20,1\n8:00,1\n")[0]
    assert "'7:30' is not a number" in refusal("x,y\n7:30,1\n8,1\n")


def test_cells_too_far_apart_end_in_a_message():
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert "not a readable" in refusal(edited("odd_colour.xlsx", SHEET, "</sheetData>", far))


FRAME = pd.DataFrame({"dmu": ["Łódź", "B"], "x": pd.array([0.1, 0.3], "float32"), "y": [4, 5]})


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata_files(version):
    frame = FRAME.assign(dmu=pd.Categorical(["A", "A"]), year=pd.to_datetime(["2020", "2021"]))
    data = io.BytesIO()
    frame.to_stata(data, version=version, write_index=False, convert_dates={"year": "ty"})
    table = read(data.getvalue())
    assert (table.names, table.rows) == (("A-2020", "A-2021"), numbers("0.1 4", "0.3 5"))


def test_parquet_files(monkeypatch):
    pytest.importorskip("pyarrow")
    for frame in (FRAME, FRAME.set_index("dmu"), FRAME.assign(x=[Decimal("0.1"), Decimal("0.3")])):
        table = read(frame.to_parquet())
        assert (table.names, table.rows) == (("Łódź", "B"), numbers("0.1 4", "0.3 5"))
    data = FRAME.to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "fdhcg[parquet]" in refusal(data)


@pytest.mark.parametrize(
    "content",
    [
        "  dmu     x    y\n  A     2.5    4  \n  B       4    4\n",
        "Survey of shops\n\ndmu x y\nA 2.5 4\nB 4 4\n",
        "dmu x y\nA 2,5 4,0\nB 4,0 4,0\n",
        "dmu\t\tx\ty\nA\t\t2.5\t4\nB\t4\t4\n",
        "dmu x\ty\nA 2.5\t4\nB 4\t4\n",
        '"x" "y"\n"A" 2.5 4\n"B" 4 4\n',
        "# dmu x y\nA 2.5 4\nB 4 4\n",
    ],
)
def test_text_parted_by_spaces(content):
    table = read(content)
    assert (table.names, table.rows) == (("A", "B"), numbers("2.5 4", "4 4"))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_spaces_within_cells_part_nothing(delimiter):
    content = "shop name,x,y,2019\nNo 1,46 558,29 387,1\nNo 2,87 693,70 981,2\n"
    assert read(content.replace(",", delimiter)).rows == numbers("46558 29387", "87693 70981")


def test_a_name_with_a_space_is_not_taken_for_two_cells():
    assert "line 2: the row has 4 cells" in refusal("dmu x y\nBank 1 2 4\nBank 2 4 4\n")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Москва Тверь Казань"),
        ("cp866", "Москва Тверь Казань"),
        ("gbk", "北京 上海 广州"),
        ("cp932", "東京 大阪 名古屋"),
        ("cp949", "서울 부산 대구"),
        ("big5", "台北 高雄 花蓮"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp1250", "Łódź Kraków Gdańsk Wrocław Poznań"),
        ("cp1252", "Århus Conceição Jyväskylä Þórshöfn Coruña Genève"),
        ("cp1252", "m³ £m ÇÃO"),
    ],
)
def test_legacy_code_pages(encoding, names):
    content = "dmu,x,y\n" + "".join(f"{name},1,2\n" for name in names.split())
    assert read(content.encode(encoding)).names == tuple(names.split())


def test_a_lone_surrogate_is_refused():
    names = pd.Series(["A\ud800"], dtype=object)
    assert "row 1: 'A\\ud800' is not valid text" in refusal(
        pd.DataFrame({"dmu": names, "x": 1, "y": 1})
    )
    titles = pd.Index(["(I)a\udfff", "y"], dtype=object)
    assert "lone surrogate" in refusal(pd.DataFrame([[1, 2]], columns=titles))


def test_a_plain_file_needs_no_library():
    libraries = "pandas", "numpy", "openpyxl", "xlrd", "python_calamine", "chardet", "pyarrow"
    program = (
        "import sys; from fdhcg.tables.reading import *;"
        f"read_table({str(PAPER)!r}, ReadOptions(), Feedback());"
        f"print(sorted(set({libraries}) & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr


@pytest.mark.long
def test_damaged_files_of_every_format():
    command = [sys.executable, "-m", "tests.support.fuzz_tables", "12"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
