"""The page for --dmu holds the figures of the chosen units and of their peers alone."""

import random
import re
from pathlib import Path

import pytest

from tests.support.files import write

ONE_FIRM = """firm,(I)staff,(I)costs,(O)sales
Oak,10,4100,9000
Elm,14,5900,8000
Ash,17,73519,6421
Yew,23,86243,7717
"""
STUDIES = [
    "score",
    "score --slacks --super --influence",
    "score --hull vrs --scale --compare",
    "score --hull fdh --tolerance 1%",
    "score --reference r.csv --slacks",
    "score --group region --meta",
    "score --measure sbm --dmu Fir-1",
    "score --measure cost --prices {prices}",
    "malmquist --period year",
    "frontier",
]


def page_of(cli, *command):
    outcome = cli(*command, "--out", "report")
    assert outcome.code == 0, outcome.err
    return Path("report/report.html").read_text("utf-8")


def test_the_page_of_one_firm(cli):
    page = page_of(cli, "score", write("t.csv", ONE_FIRM), "--dmu", "Elm")
    assert re.findall("73519|86243|Ash|Yew", page) == []
    assert "14 5900 8000" in page and "10 4100 9000" in page


def table_with_strangers(seed, strangers_seed, inputs):
    """The strangers use too much to be peers, and make too little to shape any frontier."""
    own, theirs = random.Random(seed), random.Random(strangers_seed)
    lines = ["firm,year,region," + "".join(f"(I)x{at}," for at in range(inputs)) + "(O)y"]
    for year in (1, 2):
        for name, least, most in (("Oak", 10, 90), ("Fir", 25, 70), ("Elm", 40, 50)):
            used = [own.randint(least, least + 9) for _ in range(inputs)]
            lines.append(",".join(map(str, [name, year, "N", *used, own.randint(most - 9, most)])))
        for name, region in (("Stranger", "N"), ("Outsider", "S")):
            used = [theirs.uniform(60, 90) for _ in range(inputs)]
            amounts = (f"{each:.3f}" for each in (*used, theirs.uniform(20, 30)))
            lines.append(",".join([name, str(year), region, *amounts]))
    return "\n".join(lines)


@pytest.mark.grid
@pytest.mark.parametrize("inputs", [1, 2])
@pytest.mark.parametrize("study", STUDIES)
def test_no_byte_of_the_page_depends_on_a_unit_that_is_no_peer(cli, study, inputs):
    if study == "frontier" and inputs == 1:
        inputs = 3
    prices = ",".join(f"x{at}=2" for at in range(inputs))
    command, *options = study.format(prices=prices).split()
    options += ["--id", "firm,year", "--dmu", "Elm" if command == "malmquist" else "Elm-1"]
    pages = []
    for strangers_seed in (1, 2):
        for file in ("t.csv", "r.csv"):
            write(file, table_with_strangers(study, strangers_seed, inputs))
        pages.append(page_of(cli, command, "t.csv", *options))
    assert pages[0] == pages[1]
    assert re.findall("Stranger|Outsider", pages[0]) == []


@pytest.mark.parametrize("reference", [False, True])
def test_the_staircase_has_no_step_of_an_efficient_unit_that_is_no_peer(cli, reference):
    pages = []
    for giant in ("905,9900", "707,8800"):
        write("r.csv", f"firm,(I)x,(O)y\nOak,10,90\nElm,14,80\nGiant,{giant}\n")
        one = write("t.csv", "firm,(I)x,(O)y\nElm,14,80\n")
        files = (one, "--reference", "r.csv") if reference else ("r.csv",)
        page = page_of(cli, "score", *files, "--dmu", "Elm")
        pages.append(re.search(r"<h2>Three frontiers of the units shown.*?</svg>", page)[0])
    assert pages[0] == pages[1]
    assert re.findall("<title>(.*?)</title>", pages[0]) == ["Elm", "Oak"]


@pytest.mark.parametrize(("chosen", "is_quoted"), [("Elm", False), ("Oak Hill", True)])
def test_a_warning_on_another_unit_is_counted_but_not_quoted(cli, chosen, is_quoted):
    rows = "Oak,N,10,90\nElm,N,14,80\nAsh,N,12,70\nYew,S,11,75\nFir,S,13,85\nOak Hill,S,12,8000\n"
    write("t.csv", "firm,region,(I)x,(O)y\n" + rows)
    page = page_of(cli, "score", "t.csv", "--id", "firm", "--group", "region", "--dmu", chosen)
    assert ("Oak Hill" in page) == ("slipped decimal point" in page) == is_quoted
    assert ("1 warning in which other units are named" in page) != is_quoted
