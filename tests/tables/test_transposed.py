"""--layout transposed: a column for each unit, and a row for each variable."""

import pandas as pd
import pytest

import fdhcg
from fdhcg.model.read_options import Wanted
from tests.support.files import write
from tests.support.layouts import CRS, FAULTS, FLAGS, ROLES, column, follow_advice, workbook
from tests.support.reading import Recorder, numbers, read, refusal, warnings_of

TURNED = {"layout": "transposed"}
MARKED = "site,Ash,Elm,Oak\n(I)staff,2,4,5\n(O)loans,4,6,4\n"
ROWS = numbers("2 4", "4 6", "5 4")


def test_it_is_scored_verified_and_a_reference(cli):
    file, flags = FAULTS / "transposed.csv", (*FLAGS, *CRS, "--layout", "transposed")
    outcome = cli("score", file, *flags, "--out", "r")
    assert column(outcome, "dmu") == ["Alder", "Birch", "Cedar", "Elm"]
    assert column(outcome, "score_exact") == ["1", "3/4", "2/5", "3/10"]
    assert cli("verify", "r", "--data", file).code == 0
    changed = write("changed.csv", file.read_text().replace("10", "11"))
    assert cli("verify", "r", "--data", changed).code == 1
    best = write("best.csv", "site,Yew\nloans,4\nstaff,1\n")
    against = cli("score", file, *flags, "--reference", best)
    assert column(against, "score_exact") == ["1/2", "3/8", "1/5", "3/20"]


@pytest.mark.parametrize(
    "text",
    [
        MARKED,
        MARKED.removeprefix("site"),
        f"Branches\nExported,today\nYear,2020\n\n{MARKED}\nSource: our books\n",
        MARKED.replace("\n", ",\n"),
        "".join(f",{line}\n" for line in MARKED.splitlines()),
        ",site,Ash,Elm,Oak\nInputs,staff,2,4,5\nOutputs,loans,4,6,4\n",
        "Ash,Elm,Oak,site\n2,4,5,(I)staff\n4,6,4,(O)loans\n",
        "site,Unit,Ash,Elm,Oak,Notes\n(I)staff,FTE,2,4,5,\n(O)loans,EUR,4,6,4,net\n",
        "(I)staff,2,4,5\n(O)loans,4,6,4\ndmu,Ash,Elm,Oak\n",
    ],
)
@pytest.mark.parametrize("save", [str, workbook])
def test_forms_of_the_table(text, save):
    table = read(save(text), feedback=(feedback := Recorder()), **TURNED)
    assert feedback.warnings == []
    assert (table.names, table.variables, table.rows) == (
        ("Ash", "Elm", "Oak"),
        ("staff", "loans"),
        ROWS,
    )


def test_a_data_frame():
    frame = pd.DataFrame({"Ash": [2, 4], "Elm": [4, 6]}, index=["staff", "loans"])
    assert list(fdhcg.score(frame, hull="crs", **TURNED, **ROLES).scores.score_exact) == [
        "1",
        "3/4",
    ]
    frame.loc["loans", "Elm"] = -1
    assert "row 2 ('loans'), column 'Elm': '-1' is" in refusal(frame, **TURNED, **ROLES)


def test_a_row_of_periods_may_be_merged(cli):
    text = "year,2019,,2020,\nsite,Ash,Elm,Ash,Elm\nstaff,2,4,2,5\nloans,4,6,5,6"
    file = workbook(text, "B1:C1", "D1:E1")
    outcome = cli("malmquist", file, *FLAGS, *CRS, "--period", "year")
    assert column(follow_advice(cli, outcome, "transposed"), "malmquist_exact") == ["5/4", "4/5"]


def test_faults_are_placed_in_the_file_as_it_is():
    text = "A title\n\n" + MARKED.replace("6", "six")
    assert "line 5 ('(O)loans'), column 3: 'six' is not" in refusal(text, **TURNED)
    assert "row 5 ('(O)loans'), column 3" in refusal(workbook(text), **TURNED)
    assert "column 4: 'Ash' is a duplicate" in refusal(MARKED.replace("Oak", "Ash"), **TURNED)


@pytest.mark.parametrize("row", ["2,1,400,5", "2,5"])
def test_a_slipped_row_is_never_read(row):
    message = refusal(MARKED.replace("2,4,5", row), drop_incomplete=True, **TURNED)
    assert "line 2: the row has" in message


@pytest.mark.parametrize("flags", [FLAGS, (), ("--inputs", "2", "--outputs", "3")])
@pytest.mark.parametrize("text", [MARKED, MARKED.replace("(I)", "").replace("(O)", "")])
def test_it_is_told_its_option(cli, text, flags):
    outcome = follow_advice(cli, cli("score", write("t.csv", text), *flags, *CRS), "transposed")
    assert column(outcome, "score_exact") == ["1", "3/4", "2/5"]


def test_the_option_on_a_long_table_draws_a_warning():
    text, by_position = (
        "site,staff,loans\nAsh,2,4\nElm,4,6\n",
        {"inputs": ("2",), "outputs": ("3",)},
    )
    assert "leave out --layout transposed" in warnings_of(text, **TURNED, **by_position)[0]


def test_a_last_row_with_gaps_is_part_of_the_table():
    message = refusal(MARKED + "region,north,,\n", Wanted(group="region"), **TURNED)
    assert "line 4 ('region'), column 3: the cell is missing" in message


def test_a_second_table_in_another_layout_is_told_so(cli):
    long, transposed = write("long.csv", "site,staff,loans\nYew,1,1\n"), FAULTS / "transposed.csv"
    hint = "give --layout transposed. A --reference table shares --layout"
    assert hint in cli("score", long, *FLAGS, "--reference", transposed).err
    reverse = cli("score", transposed, "--layout", "transposed", *FLAGS, "--reference", long)
    assert "looks like a table with a row for each unit" in reverse.err
    cli("score", long, *FLAGS, "--out", "r")
    assert hint in cli("what-if", "r", "--candidates", transposed).err
    assert cli("what-if", "r", "--candidates", transposed, "--layout", "transposed").code == 0
    lacking = write("lacking.csv", "site,staff,visits\nYew,1,1\n")
    assert "--layout" not in cli("what-if", "r", "--candidates", lacking).err
