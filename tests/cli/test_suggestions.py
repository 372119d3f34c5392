"""A suggested command fits the file, keeps the options, and can be pasted."""

import os
import shlex
import shutil
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fdhcg.model.cells import rows_to_csv
from tests.support.commands import run_program
from tests.support.files import write
from tests.support.reading import TABLES, refusal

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
def test_ids_and_years_are_never_suggested_as_variables(content):
    assert "inputs=['staff'], outputs=['sales']" in refusal(content)


def test_units_may_be_a_variable():
    assert "outputs=['units']" in refusal("shop,staff,units\nA,1,20\n")


def test_a_title_that_the_terminal_cannot_show_goes_by_position():
    table = write("t.csv", "shop,员工,sales\nA,2,4\n")
    outcome = run_program("score", table, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert suggested(outcome).endswith("--inputs 2 --outputs sales")


def test_roles_above_the_titles_shape_the_suggestion():
    message = refusal(",Input,,Results\nshop,a,b,c\nA,1,2,3\n", drop_incomplete=True)
    assert "inputs=['a', 'b'], outputs=['c']" in message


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
    ],
)
def test_no_command_is_given_where_none_would_do(cli, content, said):
    outcome = cli("score", write("t.csv", content) if isinstance(content, str) else content)
    assert outcome.code == 2 and said in outcome.err
    assert "  fdhcg " not in outcome.err


def test_one_command_holds_all_the_remedies(cli):
    outcome = cli("score", write("t.csv", "dmu,staff,sales,town\nA,1,1,Ayr\nA,2,1,Ely\n"), *CSV)
    assert follow(cli, outcome).scores == {"A-Ayr": "1", "A-Ely": "1/2"}


def advised(outcome):
    lines = outcome.err.splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("  fdhcg ")]


def test_periods_that_are_pooled_under_names_of_their_own(cli):
    grouped, one_period = advised(cli("score", TABLES / "pooled_panel.csv", *CSV))
    assert list(cli(*one_period).scores.values()) == ["1", "5/6"]
    assert list(cli(*grouped).scores.values()) == ["1", "2/3", "1", "5/6"]


def test_the_advised_malmquist_command_names_the_units(cli):
    *_, averaged, malmquist = advised(cli("score", TABLES / "row_id_panel.csv", *CSV))
    assert len(cli(*averaged).scores) == 2
    assert "--id firm" in " ".join(malmquist)
    assert [row["malmquist_exact"] for row in cli(*malmquist).rows] == ["5/4", "3/2"]


COLUMNS = {
    "id": lambda row, unit, period: row + 1,
    "cert": lambda row, unit, period: 1000 + 7 * unit,
    "region": lambda row, unit, period: "NS"[unit % 2],
    "firm": lambda row, unit, period: "ABCD"[unit],
    "dmu": lambda row, unit, period: "AABC"[unit],
    "year": lambda row, unit, period: 2020 + period,
    "wave": lambda row, unit, period: ("sowing", "harvest", "frost, late")[period],
    "date": lambda row, unit, period: ("01/02/2020", "02/01/2020", "")[period],
    "energy": lambda row, unit, period: 3 + row % 4,
}


# Any one option of each list goes with any of the others. {x} is an input, and {y} an output.
OPTIONS = [
    ["--number-rows", "--inputs 1", "--dmu 1", "--digits 9", "--allow-negative"],
    ["--max-copies 2", "--hull vrs", "--hull fdh"],
    [
        *("--slacks", "--scale", "--orientation output", "--measure sbm --orientation both"),
        *("--measure directional --orientation input", "--direction {x}=1"),
        *("--measure cost --prices {x}=2", "--measure revenue --prices {y}=2"),
    ],
    ["--time-limit 99", "--jobs 1", "--xlsx book.xlsx", "--no-certificates"],
]
# malmquist cannot take these, or would replace the workbook of the scores.
NOT_FOR_MALMQUIST = {
    *("--slacks", "--direction", "--prices", "--measure cost", "--measure revenue"),
    *("--number-rows", "--dmu", "--xlsx"),
}


def options_of(command):
    """Each flag with its value."""
    return {"--" + each.strip() for each in " ".join(command).split(" --")[1:]}


def assert_options_are_kept(earlier, advice):
    for option in options_of(earlier) - options_of(advice):
        flag = option.split()[0]
        is_corrected = flag == "--id" and flag in advice
        is_unfit = advice[0] != earlier[0] and {flag, option} & NOT_FOR_MALMQUIST
        assert is_corrected or is_unfit, (option, advice)
    assert options_of(advice) - options_of(earlier), advice


@settings(max_examples=settings().max_examples * 25 // 4)
@given(
    extra=st.lists(st.sampled_from(list(COLUMNS)), max_size=4, unique=True),
    places=st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2)), min_size=2, max_size=8),
    variables=st.sampled_from([["staff", "sales"], ["(I)a", "(O)b"], ["sales", "staff (FTE)"]]),
    options=st.tuples(*(st.sampled_from(["", *choices]) for choices in OPTIONS)),
    data=st.data(),
)
def test_whatever_is_advised_runs(cli, extra, places, variables, options, data):
    titles = data.draw(st.permutations(extra + variables))
    rows = [
        [COLUMNS[t](row, *place) if t in COLUMNS else 5 + row * len(t) % 3 for t in titles]
        for row, place in enumerate(dict.fromkeys(places))
    ]
    file = write("t.csv", rows_to_csv([titles, *rows]))
    x, y = sorted(variables, key=lambda title: title in ("sales", "(O)b"))
    words = " ".join(options).format(x=titles.index(x) + 1, y=titles.index(y) + 1).split()
    first = ["score", str(file), *words, *CSV]
    waiting = [(first, each) for each in advised(cli(*first))]
    for earlier, command in islice(waiting, 8):
        assert_options_are_kept(earlier, command)
        outcome = cli(*command)
        assert outcome.code == 0 or "--dmu: no unit" in outcome.err, (command, outcome.err)
        for flag in ("--inputs", "--outputs"):
            named = command[command.index(flag) + 1] if flag in command else ""
            assert not set(named.split(",")) & (set(COLUMNS) - {"energy"})
        waiting += ((command, each) for each in advised(outcome))


PANEL = (
    "farm,year,(I)land,(O)milk\nOak,2020,10,50\nElm,2020,20,120\nOak,2021,10,55\nElm,2021,20,126\n"
)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ("--orientation output --hull vrs", "--orientation output --hull vrs"),
        ("--measure directional --orientation input", "--measure directional --orientation input"),
        ("--measure revenue --prices milk=2", "--orientation output"),
        ("--measure cost --prices land=2 --hull crs", "--hull crs"),
    ],
)
def test_the_advised_malmquist_command_keeps_what_it_can(cli, options, kept):
    *_, malmquist = advised(cli("score", write("t.csv", PANEL), *options.split(), "--out", "r"))
    assert " ".join(malmquist) == f"malmquist t.csv --period year {kept} --id farm"
    assert cli(*malmquist).code == 0


def test_one_file_of_a_batch_keeps_its_own_folder(cli):
    files = write("a.csv", PANEL), write("b.csv", "shop,staff,sales\nA,1,2\n")
    commands = advised(cli("score", *files, "--out", "all", "--xlsx", "all.xlsx"))
    assert [cli(*command).code for command in commands] == [0] * 5
    assert sorted(os.listdir("all")) == ["a", "b"]
    assert not any("--xlsx" in command for command in commands)


def test_frontier_is_not_sent_to_the_folder_of_a_shared_config(cli):
    table, config = write("t.csv", "shop,staff,sales\nA,1,3\n"), write("c.yaml", "out: scores")
    assert "--out " not in suggested(cli("frontier", table, "--dmu", "A", "--config", config))


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("dmu,x,y\nA,1,\n", "--drop-incomplete"),
        ("dmu,x,y\nA,1,2.5\n", "--decimal comma"),
        (f"dmu,x,y\nA,1,{'7' * 70}\n", "--digits 65"),
        ("shop,a,b,c\nA,1,2,3\n", "--inputs a"),
        ("dmu,x,y\nA,1,2\n", "--delimiter ;"),
        ("dmu,x,y\nA,1,2\nA,2,2\n", "--id dmu"),
    ],
    ids=range(6),
)
def test_no_advice_names_an_option_that_was_given(cli, content, option):
    outcome = cli("score", write("t.csv", content), *option.split())
    assert outcome.code == 2 and f"with {option.split()[0]}" not in outcome.err
    assert f"set {option.split()[0]}" not in outcome.err


def test_the_advised_order_of_periods_leaves_a_step_to_measure(cli):
    table = write("t.csv", "dmu,period,x,y\nA,harvest,1,2\nB,sowing,1,2\nA,frost,1,3\n")
    (command,) = advised(cli("malmquist", table, *CSV))
    assert cli(*command).code == 0


@pytest.mark.parametrize("command", ["frontier", "explain"])
def test_a_command_for_one_unit_hands_its_file_to_malmquist(cli, command):
    rows = "Oak,2020,1,2,3\nOak,2021,2,1,3\n"
    table = write("t.csv", "farm,year,(I)land,(I)feed,(O)milk\n" + rows)
    commands = advised(cli(command, table, "--id", "farm", "--dmu", "Oak"))
    assert commands[-1][:2] == ["malmquist", "t.csv"]
    assert [cli(*each).code for each in commands] == [0] * 3


def test_the_remedies_for_repeated_names_run_with_a_panel_as_the_reference(cli):
    table = write("t.csv", PANEL)
    commands = advised(cli("score", table, "--id", "farm", "--reference", table, *CSV))
    assert [cli(*each).code for each in commands] == [0] * 4
    (one_period,) = (each for each in commands if "--where" in each)
    assert "Oak-2021" in cli(*one_period).rows[0]["peers"]
