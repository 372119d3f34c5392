"""Merged cells are read as the workbook shows them, in every format."""

import tracemalloc

import pytest

import fdhcg
from fdhcg.model.read_options import Wanted
from tests.support.paths import CASES
from tests.support.reading import numbers, read, refusal, unzipped, warnings_of, zipped
from tests.support.workbooks import (
    binary_workbook,
    changed,
    old_workbook,
    open_workbook,
    too_odd_for_openpyxl,
    workbook,
)

FAULTS = CASES / "faults" / "reading"
SHEET = "xl/worksheets/sheet1.xml"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}
TITLES = ["site", "staff", "loans"]


def xlsx(*rows, merged):
    """The covered cells keep their values, which openpyxl's own merging would drop."""
    ranges = "".join(f'<mergeCell ref="{each}"/>' for each in merged)
    return changed(
        workbook(*rows), SHEET, "</sheetData>", f"</sheetData><mergeCells>{ranges}</mergeCells>"
    )


def odd_xlsx(*rows, merged):
    return too_odd_for_openpyxl(xlsx(*rows, merged=merged))


@pytest.fixture(params=[xlsx, odd_xlsx, old_workbook, binary_workbook, open_workbook])
def write(request, monkeypatch):
    monkeypatch.setattr("sys.frozen", True, raising=False)  # which saves starting a second Python
    return request.param


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_workbooks_with_merged_figures_names_groups_and_years(kind):
    def run(command, name, **options):
        return command(FAULTS / f"{name}.{kind}", hull="crs", **ROLES, **options)

    hidden = run(fdhcg.score, "merged_hidden_value").scores
    assert list(hidden.score_exact) == ["1", "3/4", "9/10"]
    groups = run(fdhcg.score, "merged_groups", id="site", group="region").scores
    assert list(groups.score_exact) == ["1", "3/4", "2/5", "1", "3/5"]
    names = run(fdhcg.malmquist, "merged_names", id="site", period="year")
    assert list(names.dmu) == ["Ashford", "Elmstead", "Oakmere"]
    assert list(names.malmquist) == [1.25, 1.5, 0.75]
    years = run(fdhcg.malmquist, "empty_after_merge", layout="wide", group="region")
    assert list(years.malmquist) == [1.25, 0.8, 1.25, 1.5]


def test_a_hidden_value_gives_way_to_the_one_that_is_shown(write):
    rows = TITLES, ["A", 4, 8], ["B", 9, 6], ["C", 5, 7], ["D", 2, 1], ["E", "", 3]
    table = read(write(*rows, merged=["B2:B3", "B4:C4", "B5:B6"]), **ROLES)
    assert table.rows == numbers("4 8", "4 6", "5 5", "2 1", "2 3")


def test_a_hidden_value_under_an_empty_cell_is_missing(write):
    data = write(TITLES, ["A", "", 8], ["B", 9, 6], ["C", 1, 1], merged=["B2:B3"])
    assert "row 3, column 'staff': the cell is missing" in refusal(data, **ROLES)


def test_a_group_holds_for_its_range_and_no_further(write):
    rows = ["zone", *TITLES], ["North", "A", 1, 2], ["old", "B", 1, 2], ["", "C", 1, 2]
    options = {"wanted": Wanted(group="zone"), "id": ("site",), **ROLES}
    assert read(write(*rows, merged=["A2:A4"]), **options).labels == {"zone": ("North",) * 3}
    assert "row 4, column 'zone'" in refusal(write(*rows, merged=["A2:A3"]), **options)


def test_a_unit_that_is_two_rows_high_is_one_unit(write):
    rows = TITLES, ["A", 1, 2], ["old", 7, 7], ["B", 3, 4]
    assert read(write(*rows, merged=["A2:A3", "B2:B3", "C2:C3"]), **ROLES).names == ("A", "B")


def test_titles_and_notes_do_no_harm(write):
    rows = (
        [2024, "", "", "", ""],
        ["Branches", "", "", "", ""],
        ["", "", "", "", ""],
        ["", *TITLES, ""],
        ["Draft", "A", 1, 2, "From the accounts"],
        ["", "B", 3, 4, ""],
    )
    data = write(*rows, merged=["A1:E1", "A2:E3", "A5:A9", "E5:G12"])
    table = read(data, **ROLES)
    assert (table.names, table.rows) == (("A", "B"), numbers("1 2", "3 4"))
    assert warnings_of(data, **ROLES) == []


def test_a_heading_across_the_table_becomes_no_unit(write):
    data = write(TITLES, ["A", 1, 2], [2020, "", ""], ["B", 3, 4], merged=["A3:C3"])
    assert read(data, drop_incomplete=True, **ROLES).names == ("A", "B")


def test_a_title_that_is_two_rows_high(write):
    rows = ["site", "Resources", "", "loans"], ["", "staff", "area", ""], ["A", 1, 5, 2]
    data = write(*rows, merged=["A1:A2", "B1:C1", "D1:D2"])
    assert read(data, id=("site",), **ROLES).rows == numbers("1 2")


def test_a_group_that_holds_for_every_row(write):
    rows = ["zone", *TITLES], ["North", "A", 1, 2], ["", "B", 1, 2]
    table = read(write(*rows, merged=["A2:A3"]), Wanted(group="zone"), **ROLES)
    assert table.labels == {"zone": ("North", "North")}


def test_columns_that_are_two_cells_wide(write):
    rows = ["site", "staff", "", "loans", ""], ["A", 1, "", 2, ""], ["B", 3, "", 4, ""]
    data = write(*rows, merged=[f"{a}{n}:{b}{n}" for n in (1, 2, 3) for a, b in ("BC", "DE")])
    assert read(data, **ROLES).rows == numbers("1 2", "3 4")


def test_a_period_ends_with_its_range(write):
    rows = ["", 2019, "", 2020, "", ""], [*TITLES, *TITLES[1:], "area"], ["A", 1, 2, 3, 4, 9]
    data = write(*rows, ["B", 5, 6, 7, 8, 9], merged=["B1:C1", "D1:E1"])
    table = read(data, layout="wide", inputs=("staff", "area"), outputs=("loans",))
    assert table.rows == numbers("1 9 2", "5 9 6", "3 9 4", "7 9 8")


def test_text_after_the_last_period_holds_for_all_in_a_csv_file_too():
    text = ",2019,,2020,,\nsite,staff,loans,staff,loans,zone\nA,1,2,3,4,N\nB,5,6,7,8,S\n"
    table = read(text, Wanted(group="zone"), layout="wide", **ROLES)
    assert table.labels == {"zone": ("N", "S", "N", "S")}


@pytest.mark.parametrize("huge", ["D1:XFD1048576", "A4:XFD1048576"])
def test_a_huge_range_takes_no_memory(huge):
    data = xlsx([*TITLES, "note"], ["A", 1, 2], ["B", 3, 4], merged=[huge] * 100)
    read(data, **ROLES)  # which loads the libraries
    tracemalloc.start()
    try:
        assert read(data, **ROLES).rows == numbers("1 2", "3 4")
        assert tracemalloc.get_traced_memory()[1] < 8 * 2**20
    finally:
        tracemalloc.stop()


def test_a_sheet_in_utf_16():
    parts = unzipped(xlsx(TITLES, ["A", 4, 8], ["B", 9, 6], merged=["$B$2:$B$3"]))
    data = zipped(parts | {SHEET: parts[SHEET].decode().encode("utf-16")})
    assert read(data, **ROLES).rows == numbers("4 8", "4 6")


def test_an_old_workbook_that_only_calamine_reads(monkeypatch):
    monkeypatch.setattr("xlrd.open_workbook", None)
    data = old_workbook(TITLES, ["A", 4, 8], ["B", 9, 6], merged=["B2:B3"])
    assert read(data, **ROLES).rows == numbers("4 8", "4 6")
