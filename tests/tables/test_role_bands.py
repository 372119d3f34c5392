"""A band above the header gives the roles, and never in silence to a column beside it."""

import pytest

from tests.support.files import write
from tests.support.layouts import CRS, FAULTS, column, workbook
from tests.support.reading import Recorder, read, refusal

TITLES, BODY = "site,a,b,c,d", "Ash,2,6,4,2\nElm,6,2,4,3\n"
BAND = ",Inputs,,Outputs,"


def roles(source, **options):
    table = read(source, feedback=(feedback := Recorder()), **options)
    found = "|".join("".join(names) for names in (table.inputs, table.bads, table.outputs))
    return found, " ".join(feedback.warnings)


def with_column(title, first, second):
    return f"{BAND},\n{TITLES},{title}\nAsh,2,6,4,2,{first}\nElm,6,2,4,3,{second}\n"


@pytest.mark.parametrize("file", ["role_band.csv", "role_band.xlsx"])
def test_a_band_gives_the_roles(cli, file):
    outcome = cli("score", FAULTS / file, *CRS, "--reference", FAULTS / file, "--out", "r")
    assert column(outcome, "score_exact") == ["1", "1", "2/3", "12/17"]
    assert column(outcome, "dmu") == ["Alder", "Birch", "Cedar", "Elm"]
    assert "Warning" not in outcome.err
    assert cli("verify", "r", "--data", FAULTS / file).code == 0
    moved = (FAULTS / "role_band.csv").read_text().replace(",,Outputs,", ",Outputs,,")
    assert cli("verify", "r", "--data", write("moved.csv", moved)).code == 1


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (f"A study\n,INPUTS:,,Output variables (Y)\n{TITLES}", "ab||cd"),
        (f",Input,Input,Output,Output\n{TITLES}", "ab||cd"),
        (f",I,I,I,O\n{TITLES}".replace("I", "(I)").replace("O", "(O)"), "abc||d"),
        ("site,Input,Input,Output,Output\n,a,b,c,d", "ab||cd"),
        ("site,Inputs,,Outputs,\n,a,b,c,d", "ab||cd"),
        (f",Outputs,Inputs,,\n{TITLES}", "bcd||a"),
        (f",Insumos,,Productos,\n{TITLES}", "ab||cd"),
        (f",投入指标,,期望产出,非期望产出\n{TITLES}", "ab|d|c"),
        (f",Inputs,,Desirable outputs,Undesirable outputs\n{TITLES}", "ab|d|c"),
        (f"{BAND}\n,,,Desirable,Undesirable\n{TITLES}", "ab|d|c"),
        (f"{BAND}\n,,,Undesirable,Desirable\n{TITLES}", "ab|c|d"),
        (f"{BAND}\n,,,Bad,Good\n{TITLES}", "ab|c|d"),
        (f"{BAND}\n,FTE,m2,EUR,tonnes\n{TITLES}", "ab||cd"),
        (f"{BAND}\nsite,a,b,c,(OBad)d", "ab|d|c"),
        (f",Inputs,Input prices,Outputs,Other\n{TITLES}", "a||c"),
    ],
)
@pytest.mark.parametrize("save", [str, workbook])
def test_forms_of_a_band(header, expected, save):
    source = save(f"{header}\n{BODY}")
    assert roles(source) == (expected, "")
    assert read(source).names == ("Ash", "Elm")


def test_a_band_may_fix_variables_and_options_overrule_it():
    text = f",Inputs,Non-discretionary inputs,Outputs,\n{TITLES}\n{BODY}"
    assert read(text).marked_fixed == ("b",)
    assert roles(text, inputs=("a",), outputs=("b",)) == ("a||b", "")
    assert roles(text, outputs=("d",)) == ("ab||d", "")


def test_a_column_of_text_ends_a_band():
    assert roles(with_column("notes", "new", "")) == ("ab||cd", "")


@pytest.mark.parametrize("title", ["price", "price_a", "UnitPrice", "wage", "year", "id", "weight"])
def test_a_column_that_is_no_variable_ends_a_band_with_a_warning(title):
    found, warnings = roles(with_column(title, 2019, 2020))
    assert (found, f"no role to {title!r}" in warnings) == ("ab||cd", True)


def test_a_merged_or_repeated_band_ends_where_it_shows():
    text = with_column("e", 7, 8)
    assert roles(text)[0] == "ab||cde"
    repeated = text.replace(BAND, ",Inputs,Inputs,Outputs,Outputs")
    assert roles(workbook(text, "B1:C1", "D1:E1"))[0] == roles(repeated)[0] == "ab||cd"


@pytest.mark.parametrize(
    ("header", "reason"),
    [
        (f",,Inputs,,Outputs\n{TITLES}", "may also be meant for 'a'"),
        (f"Inputs,,,Outputs,\n{TITLES}", "stands over a column that is no variable"),
        (f",Inputs,,Outputs,Unwanted outputs\n{TITLES}", "may not mean a plain role"),
        (f"{BAND}\nsite,a,b,in_patients,d", "marks another role"),
        (BAND, "no row of titles was found"),
        (f"{BAND}\nsite,1,2,1,2", "no row of titles was found"),
    ],
)
def test_an_unclear_band_is_refused(header, reason):
    assert reason in refusal(f"{header}\n{BODY}")


def test_a_band_serves_in_the_layouts_of_a_panel():
    text = f"{BAND}\n{TITLES}\n{BODY}"
    files = [write(f"{year}.csv", text) for year in (2019, 2020)]
    assert roles(files, layout="file-per-period") == ("ab||cd", "")
    assert roles(text + BODY, layout="stacked", units_per_period=2) == ("ab||cd", "")
    wide = f"{BAND}\nsite,a_2019,a_2020,c_2019,c_2020\n{BODY}"
    assert roles(wide, layout="wide") == ("a||c", "")


def test_columns_that_were_moved_without_their_band_draw_a_warning():
    assert "the other way round" in roles(f"{BAND}\nsite,loans,b,staff,d\n{BODY}")[1]
    assert roles(f"{BAND}\nsite,staff,b,loans,d\n{BODY}")[1] == ""


def test_an_open_end_over_a_title_of_the_other_role_draws_a_warning():
    assert "reach to the last column, 'staff cost'" in roles(with_column("staff cost", 7, 8))[1]


def test_a_band_never_makes_titles_of_the_first_unit():
    assert "no header was found" in refusal(
        "dmu,x,y\n1,2,4\n2,4,4\n", inputs=("3",), outputs=("4",)
    )
