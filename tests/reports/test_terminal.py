"""The terminal shows the summary, and then one table that fits."""

import pytest
from rich.cells import cell_len

from tests.support.commands import run_program
from tests.support.files import write
from tests.support.paths import DATA

BRANCHES, PLANTS = DATA / "branches.csv", DATA / "plants.csv"
EVERYTHING = "--slacks", "--super", "--compare", "--influence", "--scale", "--tolerance", "2%"
STUDIES = [
    ("score", BRANCHES, *EVERYTHING),
    ("score", BRANCHES, "--hull", "vrs", "--slacks"),
    ("score", PLANTS, "--group", "region", "--meta"),
    ("malmquist", PLANTS, "--period", "year", "--scale"),
    ("merge", BRANCHES, "--all-pairs"),
]


@pytest.fixture
def printed(cli, monkeypatch):
    def lines(width, *arguments):
        monkeypatch.setenv("COLUMNS", str(width))
        outcome = cli(*arguments, "--no-report")
        assert outcome.code in (0, 3), outcome.err
        return outcome.out.splitlines()

    return lines


def headings(lines):
    return [lines[at - 1].split() for at, line in enumerate(lines) if line.startswith("──")]


@pytest.mark.grid
@pytest.mark.parametrize("width", [50, 80, 120])
@pytest.mark.parametrize("study", STUDIES, ids=lambda study: f"{study[0]} {study[-1]}")
def test_one_table_fits_and_what_it_leaves_out_is_named(printed, study, width):
    lines = printed(width, *study)
    shown, every = headings(lines), headings(printed(width, *study, "--all-tables"))
    assert max(map(cell_len, lines)) <= width
    assert shown == every[: len(shown)]
    assert len(shown) == 1 or "--slacks" in study
    assert ("--all-tables also prints" in " ".join(lines)) == (shown != every)


def test_the_summary_comes_first_and_each_unit_has_one_line(printed):
    lines = printed(120, *STUDIES[0])
    assert lines[0].startswith("17 of 24 units are efficient.")
    assert "Elm is the most influential peer: without it, 4 scores would change." in lines
    assert lines[-1] == "--all-tables also prints the influential peers."
    assert lines.index("Targets:") == lines.index("") + 1 + 2 + 24 + 1


def test_all_tables_lose_no_column(printed):
    (wide, *targets), narrow = (
        headings(printed(w, *STUDIES[1], "--all-tables")) for w in (300, 40)
    )
    assert {name for table in narrow for name in table} == set(wide).union(*targets) - {"exact"}


def test_fractions_are_shown_only_where_all_are_short(printed):
    table = "u,(I)x,(O)y\nA,1,1\nB,{},1\n"
    assert headings(printed(80, "score", write("t.csv", table.format("1.5")))) == [
        ["unit", "score", "exact", "peers"]
    ]
    assert headings(printed(80, "score", write("t.csv", table.format("1.50000001")))) == [
        ["unit", "score", "peers"]
    ]


def test_peers_that_do_not_fit_are_counted_after_the_largest(printed):
    table = "u,(I)x,(O)a,(O)b,(O)c\nAlpha,1,1,0,0\nBeta,1,0,1,0\nGamma,1,0,0,1\nZ,12,1,3,2\n"
    study = "score", write("t.csv", table)
    assert printed(34, *study)[-1] == "Z      0.5000  3*Beta and 2 more"
    assert printed(34, *study, "--all-tables")[-2:] == [
        "Z      0.5000  1*Alpha + 3*Beta +",
        "               2*Gamma",
    ]


def test_long_and_wide_names_are_folded_and_not_cut(printed):
    name = "東京" * 30
    lines = printed(
        40, "score", write("t.csv", f"u,(I)x,(O)y\nA,1,1\n{name},2,1\n"), "--all-tables"
    )
    assert max(map(cell_len, lines)) <= 40
    assert name in "".join(line.split()[0] for line in lines if line)


def test_a_score_at_a_limit_keeps_its_status_however_narrow_the_terminal(printed):
    (shown,) = headings(printed(30, "score", BRANCHES, "--node-limit", "1", "--compare"))
    assert shown == ["unit", "score", "bound", "status"]


def test_a_terminal_without_unicode_gets_a_plain_rule(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert "\n-----" in run_program("score", DATA / "paper.csv", "--no-report").out


@pytest.mark.parametrize(("hull", "peers"), [("frh", "177, 851 (2 copies)"), ("crs", "851 (2.4)")])
def test_numbered_peers_do_not_read_as_arithmetic(printed, hull, peers):
    table = write("t.csv", "dmu,x,y\n177,1,2\n851,2,5\n9,9,12\n")
    assert printed(80, "score", table, "--hull", hull)[-1].endswith(f"  {peers}")


def test_a_comparison_does_not_repeat_the_score(printed):
    (shown,) = headings(printed(60, "score", BRANCHES, "--hull", "vrs", "--compare"))
    assert shown == ["unit", "score", "frh", "fdh", "crs", "peers"]


SLACKS = """branch,(I)staff,(I)floor_space,(I)running_costs,(O)loans,(O)new_accounts
Oakford High Street,4,120,300,200,90
Elmstead Market Square,8,310,750,180,60
Ashby Station Road,6,100,420,210,70
Yewdale Old Town,9,260,800,190,85
"""


def test_one_unit_has_its_targets_and_slacks_column_by_column(printed):
    study = "score", write("t.csv", SLACKS), "--slacks", "--dmu", "Elmstead Market Square"
    lines = printed(80, *study)
    start = lines.index("Targets of Elmstead Market Square, from 1*Oakford High Street:")
    assert lines[start + 1].split() == ["column", "actual", "target", "slack"]
    assert [line.split() for line in lines[start + 3 : start + 8]] == [
        ["staff", "8", "4", "0"],
        ["floor_space", "310", "120", "35"],
        ["running_costs", "750", "300", "75"],
        ["loans", "180", "200", "20"],
        ["new_accounts", "60", "90", "30"],
    ]
    assert "--all-tables" not in " ".join(lines)


@pytest.mark.parametrize("width", [45, 80])
def test_many_units_have_every_target_and_slack_at_any_width(printed, width):
    lines = printed(width, "score", write("t.csv", SLACKS), "--slacks")
    name, start = "Elmstead Market Square", lines.index("Targets:")
    rows = (line.removeprefix(name) for line in lines[start:] if line.startswith(name))
    assert " ".join(" ".join(rows).split()) == "4 120 300 200 90 0 35 75 20 30"
    assert max(map(cell_len, lines)) <= width


def test_a_unit_that_nothing_matches_has_no_targets(printed):
    write("r.csv", "u,(I)x,(O)y\nR,1,1\n")
    study = "score", write("t.csv", "u,(I)x,(O)y\nA,1,9\n"), "--reference", "r.csv", "--hull", "fdh"
    assert "A has no targets." in printed(80, *study, "--slacks")
