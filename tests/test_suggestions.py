"""A suggested command fits the file, keeps the options, and can be pasted."""

import os
import shlex
import shutil

import pytest

from tests.reading_support import TABLES, refusal
from tests.support import run_program, write

CSV = "--format", "csv", "--no-report"


def suggested(outcome):
    assert outcome.code == 2
    (line,) = (line.strip() for line in outcome.err.splitlines() if line.startswith("  fdhcg "))
    return line


def follow(cli, outcome):
    return cli(*shlex.split(suggested(outcome))[1:])


def test_every_option_is_kept(cli):
    shutil.copy(TABLES / "two_sheets.xlsx", "my shops.xlsx")
    options = "--sheet", "y2021", "--dmu", "A", "--dmu", "B", "--time-limit", "60", *CSV
    outcome = cli("score", "my shops.xlsx", *options)
    assert suggested(outcome).startswith(
        'fdhcg score "my shops.xlsx" --inputs staff --outputs sales'
    )
    assert "--time-limit 60" in suggested(outcome)
    assert follow(cli, outcome).scores == {"A": "2/5", "B": "1"}


def test_the_options_of_a_config_file_are_kept(cli):
    config = write("study.yaml", "sheet: y2021\n")
    outcome = cli("score", TABLES / "two_sheets.xlsx", "--config", config, *CSV)
    assert follow(cli, outcome).scores == {"A": "2/5", "B": "1"}


def test_the_command_is_kept(cli):
    outcome = cli("frontier", write("t.csv", "shop,staff,floor,sales\nA,1,2,3\n"), "--dmu", "A")
    assert suggested(outcome).startswith("fdhcg frontier ")
    assert follow(cli, outcome).code == 0


@pytest.mark.parametrize(
    "title", ["$(reboot)", "`ls`", "50%PATH%", '"a,b"', 'a"b', "wow!", "a\\", "\x1b[0m"]
)
def test_a_title_that_a_shell_would_act_on_goes_by_position(cli, title):
    outcome = cli("score", write("t.csv", f"shop,{title},sales <net>\nA,2,4\nB,4,4\n"), *CSV)
    assert '--inputs 2 --outputs "sales <net>"' in suggested(outcome)
    assert follow(cli, outcome).scores == {"A": "1", "B": "1/2"}


@pytest.mark.parametrize(
    "content",
    [
        (TABLES / "id_year.csv").read_text(),
        (TABLES / "one_ratio.csv").read_text(),
        "Obs,staff,sales,FirmID,yr\n7,2,4,11,95\n9,4,4,12,95\n",
        "n,staff,sales,when\n1,2,4,2020\n2,4,4,2020\n3,4,5,2021\n",
    ],
)
def test_ids_and_years_are_never_suggested_as_measures(content):
    assert "inputs=['staff'], outputs=['sales']" in refusal(content)


def test_units_may_be_a_measure():
    assert "outputs=['units']" in refusal("shop,staff,units\nA,1,20\n")


def test_a_title_that_the_terminal_cannot_show_goes_by_position():
    table = write("t.csv", "shop,员工,sales\nA,2,4\n")
    outcome = run_program("score", table, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert suggested(outcome).endswith("--inputs 2 --outputs sales")


def test_roles_above_the_titles_shape_the_suggestion():
    message = refusal(",Input,,Output,\nshop,a,b,c,d\nA,1,2,3,4\n", drop_incomplete=True)
    assert "inputs=['a', 'b'], outputs=['c', 'd']" in message


def test_repeated_names_have_a_way_out(cli):
    numbered = follow(cli, cli("score", TABLES / "dup_name.csv", *CSV))
    assert list(numbered.scores) == ["1", "2", "3", "4"]
    outcome = cli("score", write("t.csv", "dmu,x,y,town\nA,1,1,Ayr\nA,2,1,Ely\n"), *CSV)
    assert list(follow(cli, outcome).scores) == ["A-Ayr", "A-Ely"]


def test_a_suite_is_advised_in_its_own_keys(cli):
    write("t.csv", "shop,staff,sales\nA,1,2\n")
    outcome = cli(
        "check", write("s.yaml", "tables:\n- {file: t.csv, expected: e.csv}\n"), "--update"
    )
    assert 'inputs: ["staff"], outputs: ["sales"]' in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("content", "roles"),
    [
        (TABLES / "id_as_input.csv", "--inputs staff --outputs visits"),
        (TABLES / "column_order.csv", "--inputs staff --outputs loans"),
        ("tienda,CodTienda,ventas,empleados\nA,71,9,2\n", "--inputs empleados --outputs ventas"),
        ("Filiale,Umsatz,Personalkosten,Fläche\nA,9,2,3\n", "--inputs Personalkosten,Fläche"),
        ("网点,贷款余额,员工人数\nA,9,2\n", "--inputs 员工人数 --outputs 贷款余额"),
        ("shop,widgets,staff\nA,9,2\n", "--inputs staff --outputs widgets"),
    ],
)
def test_roles_are_suggested_by_what_the_titles_say(cli, content, roles):
    outcome = cli("score", write("t.csv", content) if isinstance(content, str) else content, *CSV)
    assert roles in suggested(outcome)
    assert follow(cli, outcome).code == 0


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("shop,a,b\nA,1,2\n", "These hold amounts: 'a' (column 2), 'b' (column 3)."),
        ("shop,staff,energy,sales\nA,1,2,3\n", "These hold amounts"),
        ("shop,staff,price\nA,1,2\n", "These hold amounts"),
        ("shop,staff,sales\nA,1,\nB,2,3\nC,2,3\n", "name them with --inputs and --outputs"),
        (TABLES / "measure_rows.csv", "'item' seems to name the measures ('staff', 'visits')"),
        ("land,jahr,was,wert\nA,2020,K,1\nA,2020,L,2\nA,2021,K,3\nA,2021,L,4\n", "'was' seems"),
        (TABLES / "wide_panel.csv", "hold the years 2019, 2020"),
        (TABLES / "sheets_by_measure.xlsx", "hold the years 2019, 2020"),
    ],
)
def test_no_command_is_given_where_none_would_do(cli, content, said):
    outcome = cli("score", write("t.csv", content) if isinstance(content, str) else content)
    assert outcome.code == 2 and said in outcome.err
    assert "  fdhcg " not in outcome.err


def test_one_command_holds_all_the_remedies(cli):
    outcome = cli("score", write("t.csv", "dmu,staff,sales,town\nA,1,1,Ayr\nA,2,1,Ely\n"), *CSV)
    assert follow(cli, outcome).scores == {"A-Ayr": "1", "A-Ely": "1/2"}
