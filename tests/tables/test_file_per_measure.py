"""--layout file-per-measure: a file for each variable, with a column for each period."""

from unicodedata import normalize

import openpyxl
import pytest

import fdhcg
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.advice import likely_file_layout
from fdhcg.tables.sources import measures_of_files
from tests.support.files import write
from tests.support.layouts import CRS, FAULTS, FLAGS, ROLES, column, follow_advice
from tests.support.reading import Recorder, read, refusal

BANK = [str(FAULTS / "bank_staff.csv"), str(FAULTS / "bank_loans.csv")]
LAYOUT = "--layout", "file-per-measure"
INDICES = ["5/4", "6/5", "4/5", "5/4", "15/8", "1/2"]


def test_it_is_followed_verified_and_a_reference(cli):
    outcome = cli("malmquist", *BANK, *LAYOUT, *FLAGS, *CRS, "--out", "r")
    assert column(outcome, "malmquist_exact") == INDICES
    assert cli("verify", "r", "--data", FAULTS / "bank_*.csv").code == 0
    write("best_staff.csv", "site,2019,2020\nYew,1,1\n")
    write("best_loans.csv", "site,2019,2020\nYew,4,2\n")
    assert cli("verify", "r", "--data", "best_*.csv").code == 1
    against = cli("score", *BANK, *LAYOUT, *FLAGS, *CRS, "--reference", "best_*.csv")
    assert column(against, "score_exact")[:3] == ["1/2", "3/8", "1/5"]


def test_marks_in_the_names_give_the_roles_and_any_file_the_groups():
    files = [
        write("(I)staff.csv", "site,2019,2020\nA,2,2\nB,4,5\n"),
        write("(O)loans.csv", "site,region,2020,2019\nB,south,6,6\nA,north,5,4\n"),
    ]
    frame = fdhcg.malmquist(files, layout="file-per-measure", hull="crs", group="region")
    assert list(frame.malmquist_exact) == ["5/4", "4/5"]


@pytest.mark.parametrize(
    ("paths", "measures"),
    [
        (["a/staff.csv", "b/loans.txt"], ["staff", "loans"]),
        (["staff/data.csv", "loans/data.csv"], ["staff", "loans"]),
        (["bank_staff_v2.csv", "bank_net_loans_v2.csv"], ["staff", "net_loans"]),
        (["d_x1.csv", "d_y1.csv"], ["x1", "y1"]),
    ],
)
def test_the_measure_is_the_part_of_the_name_that_differs(paths, measures):
    assert measures_of_files(paths) == measures


def test_a_fault_names_its_file():
    files = [BANK[0], write("bank_loans.csv", "site,2019,2020,2021\nAlder,4,x,6\n")]
    message = refusal(files, layout="file-per-measure", **ROLES)
    assert "bank_loans.csv, line 2, column '2020': 'x'" in message
    assert "needs two files or more" in refusal(BANK[:1], layout="file-per-measure", **ROLES)


def test_such_files_are_recognised(cli):
    assert "--layout file-per-measure" in " ".join(cli("score", BANK[0], *FLAGS).err.split())
    others = [write(f"{name}.csv", "site,staff,loans\nA,1,2\n") for name in ("north", "south")]
    for options in (ReadOptions(), ReadOptions(**ROLES)):
        assert likely_file_layout(BANK, options) == "file-per-measure"
        assert likely_file_layout(others, options) is None


def test_the_figures_of_a_period_never_name_the_units():
    files = [write(f"{name}.csv", "2019,2020,2021\n1,2,3\n4,5,6\n") for name in ("staff", "loans")]
    assert "no column names them" in refusal(files, layout="file-per-measure", **ROLES)


def test_years_are_a_header_when_the_delimiter_is_detected():
    text = "site,2019,2020\nAsh;north,1,2\nElm,4,5\n"
    files = [write(f"{name}.csv", text) for name in ("staff", "loans")]
    assert read(files, layout="file-per-measure", **ROLES).names[0] == "Ash;north-2019"


@pytest.mark.parametrize("flags", [FLAGS, ()])
def test_a_batch_is_told_its_option_in_a_command_that_runs(cli, flags):
    outcome = follow_advice(cli, cli("malmquist", *BANK, *flags, *CRS), "file-per-measure")
    assert column(outcome, "malmquist_exact") == INDICES


@pytest.mark.parametrize("flags", [FLAGS, ()])
def test_measures_that_are_taken_for_periods_are_told_their_option(cli, flags):
    refused = cli("malmquist", *BANK, "--layout", "file-per-period", *flags, *CRS)
    assert column(follow_advice(cli, refused, "file-per-measure"), "malmquist_exact") == INDICES


def test_periods_that_are_taken_for_measures_are_told_their_option(cli):
    files = [write(f"{2020 + n}.csv", f"site,staff,loans\nA,2,{4 + n}\n") for n in (0, 1)]
    outcome = follow_advice(cli, cli("malmquist", *files, *LAYOUT, *FLAGS, *CRS), "file-per-period")
    assert column(outcome, "malmquist_exact") == ["5/4"]


@pytest.mark.parametrize("forms", [("NFC", "NFD"), ("NFD", "NFC"), ("NFD", "NFD")])
@pytest.mark.parametrize("part", ["file", "sheet"])
@pytest.mark.parametrize(
    ("kind", "names", "titles"),
    [("measure", "staff loans", "2019,2020"), ("period", "2019 2020", "staff,loans")],
)
def test_the_encoding_of_an_accent_makes_no_other_name(kind, names, titles, part, forms):
    book, files, feedback = openpyxl.Workbook(), [], Recorder()
    book.remove(book.active)
    for name, form in zip(names.split(), forms, strict=True):
        text = normalize(form, f"site,{titles}\nOrl\xe9ans,2,3\nLyon,4,5\n")
        files.append(write(f"{name}.csv", text))
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(workbook := write("t.xlsx", b""))
    source = files if part == "file" else workbook
    table = read(source, feedback=feedback, layout=f"{part}-per-{kind}", **ROLES)
    name = normalize(min(forms), "Orl\xe9ans")
    assert (table.names[::2], feedback.warnings) == ((f"{name}-2019", f"{name}-2020"), [])
