"""R's files. Those in tests/samples/tables/r were written by R itself, with the script there."""

import gzip
import random
from pathlib import Path

import pytest

from fdhcg import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import limits
from fdhcg.tables.cells.opening import open_files
from tests.support.files import write
from tests.support.paths import CASES
from tests.support.reading import TABLES, Recorder, numbers, read, refusal, warnings_of

SAMPLES = TABLES / "r"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}


@pytest.mark.parametrize(
    ("file", "scores"),
    [
        ("frame.rds", {"Alder": "1", "Birch": "3/4", "Cedar": "2/5"}),
        ("frame.RData", {"Rowan": "1", "Aspen": "13/20", "Hazel": "3/4"}),
        ("row_names.rda", {"Oakmere": "1", "Elmstead": "3/5", "Ashford": "4/5"}),
    ],
)
def test_a_data_frame_is_scored_and_verified(cli, file, scores):
    path = CASES / "faults" / "reading" / file
    flags = "--inputs", "staff", "--outputs", "loans", "--hull", "crs", "--format", "csv"
    outcome = cli("score", path, *flags, "--out", "r")
    assert {row["dmu"]: row["score_exact"] for row in outcome.rows} == scores
    assert cli("verify", "r", "--data", path).code == 0


@pytest.mark.parametrize(
    "file",
    [
        *(f"{name}.rds" for name in ("gzip", "bzip2", "xz", "plain", "text", "tibble", "matrix")),
        "text.RData",
        "version2.rda",
    ],
)
def test_each_form_is_known_by_its_bytes(file):
    table = read((SAMPLES / file).read_bytes(), feedback=(feedback := Recorder()), **ROLES)
    assert table.names == ("Alder", "Birch", "Cedar")
    assert (table.rows, feedback.warnings) == (numbers("2 4", "4 6", "5 0.1"), [])


def test_each_kind_of_column_reads_as_r_shows_it():
    (sheet,) = open_files(SAMPLES / "kinds.rds", ReadOptions(), Recorder()).sheets
    columns = zip(*(map(str, row.cells) for row in sheet.rows), strict=True)
    assert {title: cells for title, *cells in columns} == {
        "name": ["Zürich", "Besançon", ""],
        "size": ["30", "", "10"],
        "count": ["1", "", "3"],
        "amount": ["", "1E-7", ""],
        "open": ["TRUE", "FALSE", ""],
        "day": ["2020-03-31", "", "1960-01-01"],
        "time": ["2020-01-01", "2020-07-01 09:30:00", ""],
        "code": ["101", "102", "103"],
        "sorted": ["1.5", "2.5", "3.5"],
        "big": ["5", "7", "0"],
        "answer": ["1", "", "2"],
        "pair.a": ["1", "2", "3"],
        "pair.b": ["4", "5", "6"],
        "nested": ["<a list>"] * 3,
    }


def test_row_numbers_of_a_subset_move_no_column():
    table = read(SAMPLES / "subset.rds", inputs=("1",), outputs=("2",), id=("row.names",))
    assert (table.names, table.rows) == (("3", "1"), numbers("5 0.1", "2 4"))


def test_text_of_no_known_encoding():
    assert read(SAMPLES / "unmarked.rds", encoding="cp1251", **ROLES).names[0] == "Москва"
    assert "not valid UTF-8" in warnings_of(SAMPLES / "unmarked.rds", **ROLES)[0]


def test_sheet_picks_among_the_tables():
    path = SAMPLES / "workspace.RData"
    assert "the tables 'sites', 'later'. Reading 'sites'" in warnings_of(path, **ROLES)[0]
    for sheet in ("later", "2"):
        assert read(path, sheet=sheet, **ROLES).rows == numbers("7 4", "8 6", "9 0.1")
    assert "'tidy' is a function" in refusal(path, sheet="tidy")
    assert "no table is named 'latter'" in refusal(path, sheet="latter")


def test_a_list_of_tables_may_be_a_panel():
    table = read(SAMPLES / "list.rds", layout="sheet-per-period", **ROLES)
    assert (table.names[3], table.rows[3]) == ("Alder-y2020", (4, 4))


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ("no_table.RData", "'rate' (a vector), 'tidy' (a function), but no data frame"),
        ("bare_matrix.rds", "holds a matrix, but no data frame and no matrix with column names"),
        ("huge.rds", "more than 1,000,000 units"),
    ],
)
def test_other_contents_are_refused_with_the_reason(file, reason):
    assert reason in refusal(SAMPLES / file)


def test_what_is_unpacked_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    packed = gzip.compress((SAMPLES / "plain.rds").read_bytes() + bytes(2**21))
    assert "unpacks to more than 1 MiB" in refusal(packed)


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    sound, chance = gzip.decompress((SAMPLES / "kinds.rds").read_bytes()), random.Random(1)
    for cut in (sound[:200], gzip.compress(sound)[:15], gzip.compress(sound)[:-20]):
        assert "not a readable R file" in refusal(Path(write("cut.rds", cut)))
    refused = 0
    for _ in range(150):
        damaged = bytearray(sound)
        damaged[chance.randrange(6, len(sound))] = chance.randrange(256)
        try:
            read(bytes(damaged), inputs=("sorted",), outputs=("pair.a",), id=("code",))
        except FdhcgError:
            refused += 1
    assert 0 < refused < 150
