"""--xlsx, read back by other programs."""

import shutil
import subprocess
import time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import fdhcg
from fdhcg.reports import xlsx
from tests.support.commands import PROGRAM
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, DATA, PAPER

PLANTS = DATA / "plants.csv"
NAMES = ["Łódź", "007", "=1+1", "3/5", "_x0041_", "_x0041_x0042_", "<r>&amp;</r>", "'quoted", "1E5"]


def sheets(path="book.xlsx"):
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def column(rows, name):
    return [row[rows[0].index(name)] for row in rows[1:]]


def frame_of(names):
    return pd.DataFrame({"dmu": names, "x": range(1, len(names) + 1), "y": 3})


@pytest.mark.parametrize(
    "command",
    [
        ("score", BRANCHES, "--slacks", "--super", "--influence"),
        ("malmquist", PLANTS, "--id", "plant", "--period", "year"),
        ("merge", PAPER, "--all-pairs"),
        ("frontier", DATA / "cutting-patterns.csv", "--dmu", "order"),
    ],
    ids=lambda command: command[0],
)
def test_each_sheet_is_its_csv_file(cli, command):
    assert cli(*command, "--out", "report", "--xlsx", "book.xlsx").code == 0
    book = sheets()
    assert next(iter(book)) == "summary"
    assert {*book} - {"summary"} == {p.stem for p in Path("report").glob("*.csv")} - {"data"}
    for name, (titles, *rows) in list(book.items())[1:]:
        for row, expected in zip(rows, read_rows(f"report/{name}.csv"), strict=True):
            assert titles == list(expected)
            for cell, text in zip(row, expected.values(), strict=True):
                assert cell == (text if isinstance(cell, str) else float(text))


def test_types_and_layout_without_a_report(cli):
    outcome = cli("score", PAPER, "--no-report", "--xlsx", "book.xlsx")
    assert ("Workbook: book.xlsx" in outcome.err, list(Path().iterdir())) == (
        True,
        [Path("book.xlsx")],
    )
    book = openpyxl.load_workbook("book.xlsx")
    assert book.sheetnames == ["summary", "scores", "peers", "duals"]
    assert "3 of 5 units are efficient" in book["summary"]["B3"].value
    scores = book["scores"]
    assert [cell.value for cell in scores[4]][:3] == ["C", 0.6, "3/5"]
    assert (scores["C2"].value, book["peers"]["C2"].value) == ("1", 1)
    assert (scores.freeze_panes, scores.auto_filter.ref) == ("B2", "A1:H6")
    assert (scores["B4"].number_format, scores["C4"].number_format) == ("#,##0.0000", "@")


def test_names_stay_text():
    fdhcg.score(frame_of(NAMES), xlsx=Path("book.xlsx"))
    assert column(sheets()["scores"], "dmu") == NAMES


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_reads_the_same_text(tmp_path):
    names = [*NAMES, "a\x01b", "_x41_"]
    cells = xlsx.Cells("dmu", names, "text", 10)
    write("book.xlsx", xlsx.xlsx_bytes([xlsx.Worksheet("scores", [cells])]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    as_utf8 = "csv:Text - txt - csv (StarCalc):44,34,76"
    subprocess.run(["soffice", profile, "--convert-to", as_utf8, "book.xlsx"], check=True)
    assert [row["dmu"] for row in read_rows("book.csv")] == names


def test_what_no_double_holds_is_text(cli):
    write("t.csv", "dmu,x,y\nA,1e-90,1e90\nB,1e90,1e-90\n")
    write("large.csv", "dmu,x,y\nR,1e95,1\n")
    options = "--no-report", "--orientation", "output", "--xlsx", "book.xlsx"
    assert cli("score", "t.csv", *options).code == 0
    assert column(sheets()["scores"], "score") == [1, "1e+360"]
    assert column(sheets()["scores"], "efficiency") == [1, "1e-360"]
    assert column(sheets()["peers"], "copies") == [1, str(10**180)]
    assert cli("score", "t.csv", "--reference", "large.csv", *options).code == 0
    assert column(sheets()["scores"], "efficiency") == ["inf", "inf"]


def test_a_cell_that_is_too_long_says_so(monkeypatch):
    monkeypatch.setattr(xlsx, "LONGEST_CELL", 301)
    with pytest.warns(match="cut short"):
        fdhcg.score(frame_of(["😀" * 200, "B"]), xlsx="book.xlsx")
    name = column(sheets()["scores"], "dmu")[0]
    assert name == "😀" * 144 + " [cut short]"  # each counts twice


def test_a_long_table_goes_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 3)
    fdhcg.score(PAPER, xlsx="book.xlsx")
    parts = [column(sheets()[name], "dmu") for name in ("scores", "scores 2", "scores 3")]
    assert parts == [["A", "B"], ["C", "D"], ["E"]]


def test_several_files_share_the_sheets(cli):
    write("a.csv", "dmu,x,y\nA,1,2\nB,2,1\n")
    write("b.csv", "dmu,(I)staff,(O)y\nC,1,2\n")
    outcome = cli("score", "a.csv", "none.csv", "b.csv", "--out", "all", "--xlsx", "all/book.xlsx")
    book = sheets("all/book.xlsx")
    assert (outcome.code, column(book["scores"], "file")) == (2, ["a.csv", "a.csv", "b.csv"])
    assert column(book["duals"], "u_staff") == ["", "", 1]


def test_inside_the_report_and_the_same_bytes_later(cli, monkeypatch):
    write("study/config.yaml", "out: report\nxlsx: report/book.xlsx\n")
    book, versions = Path("study/report/book.xlsx"), set()
    for now in (1e9, 2e9):
        monkeypatch.setattr(time, "time", lambda now=now: now)
        assert cli("score", PAPER, "--config", "study/config.yaml").code == 0
        versions.add(book.read_bytes())
    assert len(versions) == 1
    assert fdhcg.verify("study/report").failures == ()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--xlsx", "t.xlsx"], "is read by this run"),
        (["--xlsx", "r.xlsx", "--reference", "r.xlsx"], "is read by this run"),
        (["--xlsx", "t-report/scores.csv"], "ending in .xlsx"),
        (["--xlsx", "none/book.xlsx"], "there is no folder"),
        (["--xlsx", "t-report/book.xlsx", "--no-report"], "there is no folder"),
        (["--xlsx", "both.xlsx", "--out", "both.xlsx"], "the report's folder too"),
    ],
)
def test_a_bad_place_is_refused_before_the_work(cli, options, reason):
    for name in ("t.xlsx", "r.xlsx"):
        pd.read_csv(PAPER).to_excel(name, index=False)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cli("score", "t.xlsx", *options)
    assert (outcome.code, outcome.out, reason in " ".join(outcome.err.split())) == (2, "", True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_closed_pipe_does_not_cost_the_workbook():
    command = [*PROGRAM, "score", PAPER, "--no-report", "--xlsx", "book.xlsx"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert column(sheets()["scores"], "dmu") == list("ABCDE")


def test_the_api_spares_its_input():
    pd.read_csv(PAPER).to_excel("t.xlsx", index=False)
    with pytest.raises(fdhcg.FdhcgError, match="is read by this run"):
        fdhcg.score(Path("t.xlsx"), xlsx="t.xlsx")
