"""Each stage of the reader runs once, and runs again only to try a command that it suggests."""

import pytest

from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import reading
from fdhcg.tables.cells import opening
from fdhcg.tables.cells.workbooks import sheet_choice
from fdhcg.tables.header.columns import Header
from fdhcg.tables.header.finding import HeaderCandidates
from tests.support.files import write
from tests.support.reading import TABLES, Recorder, read, refusal

STAGES = ["read_cells", "find_headers", "make_long", "prepare", "read_numbers", "check_table"]
LONG = "dmu,staff (I),loans (O)\na,2,4\nb,3,5\n"
WIDE = "dmu,staff_2019,staff_2020,loans_2019,loans_2020\na,2,3,4,5\nb,3,4,5,7\n"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}


@pytest.fixture
def watch(monkeypatch):
    """Gives a list that gains the name and the arguments of each call of some functions."""

    def start(owner, *names):
        calls = []

        def watched(name, function):
            def call(*arguments):
                calls.append((name, arguments))
                return function(*arguments)

            return call

        for name in names:
            monkeypatch.setattr(owner, name, watched(name, getattr(owner, name)))
        return calls

    return start


def names(calls):
    return [name for name, _ in calls]


def workbook(*titles):
    import xlsxwriter

    with xlsxwriter.Workbook(path := write("book.xlsx", "")) as book:
        for title in titles:
            sheet = book.add_worksheet(title)
            for at, row in enumerate([("dmu", "staff (I)", "loans (O)"), ("a", 2, 4), ("b", 3, 5)]):
                sheet.write_row(at, 0, row)
    return path


@pytest.mark.parametrize(
    ("source", "options", "sheets"),
    [
        (lambda: LONG, {}, 1),
        (lambda: LONG + "c,,6\nd,1\n", {"drop_incomplete": True}, 1),
        (lambda: WIDE, {"layout": "wide", **ROLES}, 1),
        (lambda: [write(f"{n}.csv", LONG) for n in (2019, 2020)], {"layout": "file-per-period"}, 2),
        (lambda: workbook("2019", "2020"), {"layout": "sheet-per-period"}, 2),
        (lambda: TABLES / "sheets_by_measure.xlsx", {"layout": "sheet-per-measure", **ROLES}, 2),
    ],
)
def test_a_table_goes_through_each_stage_once(watch, source, options, sheets):
    stages, searches = watch(reading, *STAGES), watch(HeaderCandidates, "by_roles")
    read(source(), **options)
    assert names(stages) == STAGES
    assert len(searches) == sheets


def test_a_second_table_goes_through_the_same_stages(watch):
    first, stages = read(LONG), watch(reading, *STAGES)
    second = write("second.csv", "loans,dmu,staff\n9,c,1\n")
    assert reading.read_matching(second, first, ReadOptions(), Recorder()).rows == ((1, 9),)
    assert names(stages) == STAGES


def test_a_layout_is_guessed_from_the_rows_that_are_already_parsed(watch):
    stages, parsed = watch(reading, *STAGES), watch(Header, "of")
    guesses = watch(reading, "likely_layout")
    read(workbook("north", "south"))
    assert (names(stages), len(guesses), len(parsed)) == (STAGES, 1, 1)


def test_a_refusal_without_a_remedy_repeats_nothing(watch):
    stages = watch(reading, *STAGES)
    assert "'many' is not a number" in refusal(LONG + "c,many,6\n")
    assert names(stages) == STAGES


def test_a_suggested_command_is_tried_on_the_cells_that_are_already_read(watch):
    stages, files = watch(reading, *STAGES), watch(opening, "read_bytes")
    assert "layout='wide'" in refusal(WIDE, **ROLES)
    assert names(stages) == STAGES[:4] + STAGES
    assert len(files) == 1


def test_no_sheet_is_read_twice_while_commands_are_tried(watch):
    sheets = watch(sheet_choice, "_read_tab")
    message = refusal(TABLES / "sheets_by_measure.xlsx")
    assert "layout='sheet-per-measure', inputs=" in message
    assert [title for _, (_, title, _) in sheets] == ["staff", "loans"]
