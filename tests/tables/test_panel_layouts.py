"""Panels that are wide, or in several sheets or files, give the long table."""

import io
import re
import shlex
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import fdhcg
from tests.support.files import write
from tests.support.paths import CASES
from tests.support.reading import Recorder, read, refusal

LONG = (
    "branch,period,staff,loans\nAsh,2019,10,20\nElm,2019,15,20\nOak,2019,24,40\n"
    "Ash,2020,8,20\nElm,2020,12,20\nOak,2020,20,40\n"
)
BODY = "Ash,10,8,20,20\nElm,15,12,20,20\nOak,24,20,40,40\n"
WIDE = "branch,staff_2019,staff_2020,loans_2019,loans_2020\n" + BODY
BY_PERIOD = {
    "2019": "branch,staff,loans\nAsh,10,20\nElm,15,20\nOak,24,40",
    "2020": "Loans,branch,staff\n40,Oak,20\n20,Ash,8\n20,Elm,12",
}
BY_MEASURE = {
    "staff": "branch,2019,2020\nAsh,10,8\nElm,15,12\nOak,24,20",
    "loans": "Loans by year\nname,2020,2019\nOak,40,40\nAsh,20,20\nElm,20,20",
}
FAULTS = CASES / "faults" / "reading"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}
FLAGS = "--inputs", "staff", "--outputs", "loans"


def book(sheets, hidden=()):
    made, data = openpyxl.Workbook(), io.BytesIO()
    made.remove(made.active)
    for title, text in sheets.items():
        sheet = made.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for line in text.splitlines():
            sheet.append([int(c) if c.isdigit() else c or None for c in line.split(",")])
    made.save(data)
    return write("t.xlsx", data.getvalue())


def files(texts=BY_PERIOD):
    return [write(f"file_{period}.csv", text) for period, text in texts.items()]


SOURCES = {
    "wide": lambda: [write("t.csv", WIDE)],
    "sheet-per-period": lambda: [book(BY_PERIOD)],
    "sheet-per-measure": lambda: [book(BY_MEASURE)],
    "file-per-period": files,
}
every_layout = pytest.mark.parametrize("layout", SOURCES)


def units(source, layout, feedback=None, **options):
    table = read(source, feedback=feedback, layout=layout, **ROLES | options)
    return dict(zip(table.names, table.rows, strict=True))


def warnings_of(source, layout, **options):
    units(source, layout, feedback := Recorder(), **options)
    return " ".join(feedback.warnings)


@every_layout
def test_each_gives_what_the_long_table_does(cli, layout):
    paths, options = SOURCES[layout](), (*FLAGS, "--layout", layout, "--format", "csv")
    long = cli("malmquist", write("long.csv", LONG), *FLAGS, "--format", "csv")
    assert [row["malmquist_exact"] for row in long.rows] == ["5/4", "5/4", "6/5"]
    outcome = cli("malmquist", *paths, *options, "--out", "r", "--xlsx", "r.xlsx")
    assert outcome.out == long.out
    assert "Warning" not in outcome.err
    assert cli("verify", "r", "--data", "file_*.csv" if paths[1:] else paths[0]).code == 0
    by_year = cli("score", *paths, *options, "--group", "period").scores
    assert (
        by_year == cli("score", "long.csv", *FLAGS, "--group", "period", "--format", "csv").scores
    )
    source = paths if paths[1:] else paths[0]
    frame = fdhcg.malmquist(
        source, layout=layout, id="branch" if layout == "wide" else (), reference=source, **ROLES
    )
    assert list(frame.malmquist_exact) == ["5/4", "5/4", "6/5"]


@every_layout
@pytest.mark.parametrize("command", ["score", "malmquist", "malmquist --period year"])
def test_each_is_told_its_option_in_a_command_that_runs(cli, layout, command):
    told = cli(*command.split(), *SOURCES[layout]()).err
    (advice,) = re.findall(rf"^  fdhcg (.*--layout {layout}.*)", told, re.MULTILINE)
    outcome = cli(*shlex.split(advice), "--format", "csv")
    assert len(outcome.rows) == (6 if command == "score" else 3), outcome.err


@pytest.mark.parametrize(
    "header",
    [
        "branch,staff 2019,staff 2020,loans 2019,loans 2020",
        "branch,2019_staff,2020_staff,2019_loans,2020_loans",
        "branch,staff2019,staff2020,loans2019,loans2020",
        "branch,staff (2019),Staff (2020),loans [2019],loans [2020]",
        "branch,(I)staff.2019,(I)staff.2020,loans_2019 {O},loans_2020 {O}",
        "branch,staff,,loans,\n,2019,2020,2019,2020",
        ",staff,staff,loans,loans\nbranch,2019,2020,2019,2020",
        "A title,,,,\nbranch,2019,2020,2019,2020\n,staff,staff,loans,loans",
    ],
)
def test_the_ways_to_write_a_wide_header(header):
    assert units(f"{header}\n{BODY}", "wide") == units(LONG, "long")


@pytest.mark.parametrize(
    ("titles", "periods"),
    [
        ("staff_before,staff_after,loans_before,loans_after", ["before", "after"]),
        ("t1 staff,t2 staff,t1 loans,t2 loans", ["t1", "t2"]),
        ("staff_2019Q4,staff_2020Q1,loans_2019Q4,loans_2020Q1", ["2019Q4", "2020Q1"]),
        ("staff 2019/20,staff 2020/21,loans 2019/20,loans 2020/21", ["2019/20", "2020/21"]),
    ],
)
def test_periods_that_are_no_years(titles, periods):
    found = units(f"branch name,{titles}\n{BODY}", "wide")
    assert list(found) == [
        f"{unit}-{period}" for period in periods for unit in ("Ash", "Elm", "Oak")
    ]
    assert list(found.values()) == list(units(LONG, "long").values())


def test_a_frame_with_two_levels_of_titles():
    frame = pd.read_csv(io.StringIO(LONG)).pivot(index="branch", columns="period")
    assert units(frame, "wide") == units(LONG, "long")
    assert units(frame.reset_index(), "wide") == units(LONG, "long")


def indices(source, layout, **options):
    changes = fdhcg.malmquist(source, layout=layout, hull="crs", **ROLES, **options)
    return list(zip(changes.dmu, changes.malmquist_exact, strict=True))


@pytest.mark.parametrize("named", [(), "site"])
def test_the_row_in_which_pandas_names_its_index_is_no_unit(named):
    found = indices(FAULTS / "pandas_two_rows.xlsx", "wide", id=named)
    assert found == [("Alder", "5/4"), ("Birch", "4/5"), ("Cedar", "15/8")]


@pytest.mark.parametrize("file", ["t.csv", "t.xlsx"])
@pytest.mark.parametrize(
    "levels", [(None, None), (None, "period"), ("what", "when"), ("variable", None)]
)
@pytest.mark.parametrize("periods_above", [False, True])
@pytest.mark.parametrize("index", [["site"], ["zone", "site"]])
def test_what_pandas_writes_of_two_levels_of_titles(file, levels, periods_above, index):
    long = pd.read_csv(io.StringIO(LONG)).rename(columns={"branch": "site"})
    frame = long.assign(zone=[*"NNS"] * 2).pivot(
        index=index, columns="period", values=["staff", "loans"]
    )
    frame.columns.names = levels
    if periods_above:
        frame = frame.swaplevel(axis=1).sort_index(axis=1)
    (frame.to_csv if file == "t.csv" else frame.to_excel)(file)
    assert units(Path(file), "wide", feedback := Recorder(), id=("site",)) == units(LONG, "long")
    assert feedback.warnings == []


def test_a_first_unit_without_figures_is_no_title():
    text = f"branch,staff,,loans,\n,2019,2020,2019,2020\nFir,,,,\n{BODY}"
    assert "no figure at all for 'Fir' in 2019" in warnings_of(text, "wide")


def test_a_wide_file_keeps_its_decimal_commas_and_its_groups():
    text = "region;id;staff_2019;staff_2020;loans_2019;loans_2020\nn;7;1,5;1,250;2;2\nn;8;3;3;2;2\n"
    scores = fdhcg.score(write("t.csv", text), layout="wide", group="region,period", **ROLES).scores
    assert dict(zip(scores.dmu, scores.score_exact, strict=True)) == {
        "7-2019": "1",
        "8-2019": "1/2",
        "7-2020": "1",
        "8-2020": "5/12",
    }


def test_a_gap_in_a_wide_panel():
    absent = WIDE.replace("Elm,15,12,20,20", "Elm,15,,20,NA")
    assert "no figure at all for 'Elm' in 2020 (line 3)" in warnings_of(absent, "wide")
    assert "Elm-2020" not in units(absent, "wide")
    partly = WIDE.replace("Elm,15,12", "Elm,15,")
    assert "line 3, column 'staff_2020': the cell is missing" in refusal(
        partly, layout="wide", **ROLES
    )
    assert "left out 'Elm-2020', line 3" in warnings_of(partly, "wide", drop_incomplete=True)


@pytest.mark.parametrize(
    ("file", "layout", "absent", "expected"),
    [
        ("false_gap_wide.csv", "wide", "'Birch' in 2021", "5/4 6/5 5/4 15/8 1/2 3/2 4/3"),
        ("false_gap_sheets.xlsx", "sheet-per-measure", "'Aspen' in 2021", "5/4 4/5 3/2 3/4 16/9"),
    ],
)
def test_an_absent_unit_leaves_no_blank_gap(cli, file, layout, absent, expected):
    outcome = cli(
        "malmquist", FAULTS / file, "--layout", layout, *FLAGS, "--hull", "crs", "--format", "csv"
    )
    assert [row["malmquist_exact"] for row in outcome.rows] == expected.split()
    told = warnings_of(FAULTS / file, layout)
    assert absent in told and "blank gap" not in told


@pytest.mark.parametrize("late", ["Ash", "Elm"])
def test_a_unit_that_starts_late_keeps_its_place(late):
    rows = {name: ",2,2" if name == late else "2,2,2" for name in ("Ash", "Elm", "Oak")}
    titles = ",".join(f"{m}_{year}" for m in ("staff", "loans") for year in (2019, 2020, 2021))
    wide = "\n".join([f"branch,{titles}", *(f"{n},{row},{row}" for n, row in rows.items())])
    sheet = "\n".join(["branch,2019,2020,2021", *map(",".join, rows.items())])
    for source, layout in (
        (write("t.csv", wide), "wide"),
        (book({"staff": sheet, "loans": sheet}), "sheet-per-measure"),
    ):
        with pytest.warns(UserWarning):
            names = [name for name, _ in indices(source, layout)]
        assert names == [name for name in rows for _ in range(1 if name == late else 2)]


def test_a_unit_that_starts_late_does_not_upset_the_order_of_the_periods():
    wide = "branch,staff_Dec,staff_Jan,loans_Dec,loans_Jan\nAsh,,1,,1\nElm,1,2,1,2\n"
    assert list(units(wide, "wide")) == ["Elm-Dec", "Ash-Jan", "Elm-Jan"]


def test_only_empty_rows_make_a_gap():
    assert "below a blank gap, with 'Oak-2019'" in warnings_of(WIDE.replace("Oak", "\nOak"), "wide")
    assert warnings_of(WIDE.replace("Ash", '"Ash\nRoad"'), "wide") == ""
    ragged = WIDE.replace("Elm,15,", "Fir,1,2,3,4\nElm,")
    assert "blank gap" not in warnings_of(ragged, "wide", drop_incomplete=True)


def test_a_unit_that_one_sheet_lacks_or_spells_differently():
    told = warnings_of(
        book(BY_PERIOD | {"2020": BY_PERIOD["2020"].replace("Oak", "Oak.")}), "sheet-per-period"
    )
    assert "sheet '2020' has no 'Oak' (sheet '2019', row 4)" in told
    assert "'Oak.' (sheet '2020', row 2) and 'Oak' (sheet '2019', row 4)" in told
    lacking = book(BY_MEASURE | {"loans": BY_MEASURE["loans"].replace("\nAsh,20,20", "")})
    assert "sheet 'staff', row 2, period 2019, 'loans': the cell is missing" in refusal(
        lacking, layout="sheet-per-measure", **ROLES
    )
    assert "sheet 'loans' has no 'Ash'" in warnings_of(
        lacking, "sheet-per-measure", drop_incomplete=True
    )


def test_absences_past_the_first_are_only_counted():
    texts = {2000 + n: f"branch,staff,loans\nA{n},1,2\nB{n},1,2\nAsh,1,2" for n in range(20)}
    told = warnings_of(files(texts), "file-per-period")
    assert told.count("has no") == 10 and f"and {20 * 38 - 10} more. Such" in told
    wide = WIDE + "".join(f"Fir {n},1,,2,\n" for n in range(12))
    assert "'Fir 9' in 2020 (line 14) and 2 more. Such" in warnings_of(wide, "wide")


def test_what_is_left_out_of_a_workbook_is_named():
    sheets = BY_PERIOD | {"notes": "From the accounts", "2018": BY_PERIOD["2019"]}
    assert "sheet 'notes', '2018'" in warnings_of(book(sheets, ["2018"]), "sheet-per-period")
    totals = BY_MEASURE | {
        "staff": "branch,2019,2020,Total\nAsh,10,8,18\nElm,15,12,27\nOak,24,20,44"
    }
    assert "'Total' is not a period" in warnings_of(book(totals), "sheet-per-measure")


def test_marks_on_a_wide_panel_draw_a_warning(cli):
    marked = WIDE.replace("staff", "(I)staff").replace("loans", "(O)loans")
    assert "--layout wide" in cli("score", write("t.csv", marked)).err
    one_year = cli(
        "score", write("t.csv", WIDE), "--inputs", "staff_2019", "--outputs", "loans_2019"
    )
    assert "--layout" not in one_year.err


@pytest.mark.parametrize(
    ("source", "layout", "reason"),
    [
        (lambda: LONG, "wide", "needs titles that hold a measure and a period"),
        (lambda: WIDE.replace("staff_2020", "staff 2019"), "wide", "columns 2 and 3 both hold"),
        (lambda: WIDE.replace("Elm,15,", "Elm,"), "wide", "line 3: the row has 4 cells"),
        (lambda: WIDE.replace(",12,", ",x,"), "wide", "line 3, column 'staff_2020': 'x' is not"),
        (lambda: WIDE.replace("branch", "period"), "wide", "a column 'period' already"),
        (lambda: WIDE.splitlines()[0], "wide", "a header but no units"),
        (lambda: files(BY_PERIOD | {"2021": "branch,staff,loans"}), "file-per-period", "no units"),
        (lambda: LONG, "sheet-per-period", "needs a workbook with two tables"),
        (lambda: files()[0], "file-per-period", "needs two files or more"),
        (
            lambda: files(BY_PERIOD | {"2021": "branch;staff;loans\nAsh;1.000;2"}),
            "file-per-period",
            "not written alike",
        ),
        (
            lambda: files(BY_PERIOD | {"2021": "branch,staff\nAsh,1"}),
            "file-per-period",
            "file_2021.csv, line 2, period 2021, 'loans': the cell is missing",
        ),
        (
            lambda: files({"1": "u,(I)staff,loans\nA,1,2", "2": "u,(O)staff,loans\nA,1,2"}),
            "file-per-period",
            "the same role in all",
        ),
        (
            lambda: book(BY_MEASURE | {"staff": BY_MEASURE["staff"] + "\nAsh,1,1"}),
            "sheet-per-measure",
            "row 5: 'Ash' is a duplicate",
        ),
    ],
)
def test_refusals(source, layout, reason):
    assert reason in refusal(source(), layout=layout, **ROLES)


def test_sheets_with_years_down_their_rows_are_refused(cli):
    outcome = cli(
        "malmquist", FAULTS / "sheets_years_down.xlsx", "--layout", "sheet-per-measure", *FLAGS
    )
    assert outcome.code == 2
    assert "the rows (2019, 2020) look like periods" in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("corner", "first", "second"),
    [
        ("", "2019", "2020"),
        ("site", "2019Q4", "2020Q1"),
        ("", "31.03.2020", "31.03.2021"),
        ("", "Jan 2020", "Feb 2020"),
        ("", "before", "after"),
        ("", "wave 1", "wave 2"),
        ("t", "1", "2"),
        ("year", "1", "2"),
        ("", "1", "2"),
    ],
)
def test_periods_in_rows_draw_a_warning_in_each_layout(corner, first, second):
    sheet = f"{corner},Ash,Elm\n{first},2,4\n{second},3,5"
    told = warnings_of(book({"staff": sheet, "loans": sheet}), "sheet-per-measure")
    assert f"the rows ({first}, {second}) look like periods" in told
    table = f"\n{first},2,4,1,1\n{second},3,5,2,2"
    wide = f"{corner},staff_Ash,staff_Elm,loans_Ash,loans_Elm{table}"
    assert "while Ash, Elm count as periods" in warnings_of(wide, "wide")
    by_unit = dict.fromkeys(("Ash", "Elm"), f"{corner},staff,loans,a,b{table}")
    assert "transposed" in warnings_of(book(by_unit), "sheet-per-period", id=("1",))
    assert "transposed" in warnings_of(files(by_unit), "file-per-period", id=("1",))


@pytest.mark.parametrize(
    "sheet",
    [
        "code,2019,2020\n2001,2,4\n2002,3,5",
        "year,t1,t2\nAsh,2,4\nElm,3,5",
        ",1,2\n1,2,4\n2,3,5",
        "id,low,high\n1,2,4\n2,3,5",
        "site,1,2\nGrove I,2,4\nGrove II,3,5",
    ],
)
def test_units_that_are_numbered_are_no_periods(sheet):
    assert warnings_of(book({"staff": sheet, "loans": sheet}), "sheet-per-measure") == ""


def test_measures_in_rows_draw_a_warning_where_positions_name_the_roles():
    sheet, by_position = ",Ash,Elm\nstaff,2,4\nloans,3,5", {"inputs": ("2",), "outputs": ("3",)}
    for source, layout in (
        (sheet, "long"),
        (book({"2019": sheet, "2020": sheet}), "sheet-per-period"),
        (files({"2019": sheet, "2020": sheet}), "file-per-period"),
    ):
        assert "'staff' and 'loans' look like measures" in warnings_of(
            source, layout, **by_position
        )
    departments = "department,staff,visits\nPersonnel,2,4\nSales,3,5"
    assert warnings_of(departments, "long", **by_position) == ""


@pytest.mark.parametrize("command", ["score", "malmquist"])
def test_the_period_does_not_count_towards_the_length_of_a_name(cli, command):
    def run(length):
        file = write("t.csv", WIDE.replace("Ash", "A" * length))
        return cli(command, file, "--layout", "wide", *FLAGS, "--hull", "crs", "--out", "r")

    assert (run(496).code, run(500).code, cli("verify", "r").code) == (0, 0, 0)
    assert "longer than 500 characters" in " ".join(run(501).err.split())


def test_a_wide_panel_without_names_can_be_scored_but_not_followed(cli):
    file = write("t.csv", re.sub(r"(?m)^\w+,", "", WIDE))
    options = "--layout", "wide", "--inputs", "staff", "--outputs", "loans", "--format", "csv"
    assert list(cli("score", file, *options).scores) == list("123456")
    assert "needs a column that names each unit" in cli("malmquist", file, *options).err
