"""What a summary advises was not given already, and runs with the options that were."""

import re

import pytest

from tests.support.files import write
from tests.support.paths import DATA

SHOPS = """shop,(I)staff,(I)area,(O)sales
Oak,10,21,100
Elm,11,22,112
Ash,12,25,119
Yew,13,26,131
Fir,14,29,138
Box,15,30,152
Bay,16,33,158
Lime,17,34,171
Pine,18,37,150
Larch,19,38,188
"""


def summary_of(cli, *arguments):
    outcome = cli("score", *arguments, "--no-report")
    assert outcome.code == 0, outcome.err
    return " ".join(outcome.out.partition("\n\n")[0].split())


@pytest.mark.parametrize(
    ("given", "advised"),
    [
        ("", ["--compare", "--hull vrs"]),
        ("--compare", ["--hull vrs"]),
        ("--max-copies 2", ["--compare"]),
        ("--max-total 3 --compare", []),
        ("--hull frh --time-limit 99", ["--compare", "--hull vrs"]),
        ("--method cuts", ["--compare"]),
        ("--node-limit 999", ["--compare"]),
        ("--ratio area --super", ["--compare", "--hull vrs"]),
        ("--weights staff/area=1..2", ["--compare", "--hull vrs"]),
        ("--measure sbm --orientation both --super", ["--compare", "--hull vrs"]),
    ],
)
def test_the_advice_where_most_units_are_efficient(cli, given, advised):
    study = write("t.csv", SHOPS), *given.split()
    summary = summary_of(cli, *study)
    assert "FRH tells few apart" in summary
    assert re.findall(r"--hull \w+|--[\w-]+", summary) == advised
    for option in advised:
        assert option not in summary_of(cli, *study, *option.split())


LIBRARIES = """library,area,(I)staff,(I)floor,(I)stock,(I)hours,(I)budget,(O)a,(O)b,(O)c,(O)d
Oak,N,5,420,900,50,130,700,410,22,300
Elm,N,9,250,950,48,140,520,640,25,280
Ash,N,8,400,560,52,135,540,420,38,310
Yew,N,9,430,880,31,128,510,400,24,460
Fir,N,8,410,920,47,85,690,430,21,290
Box,S,6,280,940,51,138,500,390,36,440
Bay,S,9,390,600,34,132,680,620,23,270
Lime,S,6,440,910,49,92,490,630,35,295
"""


@pytest.mark.parametrize(
    ("options", "units"),
    [
        ("--hull vrs", "8 units"),
        ("--dmu Oak", "8 units"),
        ("--reference t.csv", "8 reference units"),
        ("--group area", "a group of 5 units or fewer"),
    ],
)
def test_too_many_columns_are_remarked_on(cli, options, units):
    summary = summary_of(cli, write("t.csv", LIBRARIES), "--id", "library", *options.split())
    assert f"The 9 columns are too many for {units}, so" in summary
    assert "asks for 27 units or more." in summary


def test_a_group_with_no_allowed_peer_is_not_said_to_have_too_many_columns(cli):
    options = "--group", "year", "--peers-where", "year < 2023"
    assert "group of 0" not in summary_of(cli, DATA / "plants.csv", *options)


def test_no_remark_on_columns_where_units_suffice_or_few_are_efficient(cli):
    assert "too many" not in summary_of(cli, write("t.csv", SHOPS))
    ordered = "u,(I)a,(I)b,(O)y\nA,1,1,1\nB,2,2,1\nC,3,3,1\nD,4,4,1\n"
    assert "too many" not in summary_of(cli, write("t.csv", ordered))


@pytest.mark.parametrize(
    ("options", "is_advised"),
    [
        ("--hull fdh", True),
        ("--hull fdh --ratio y", False),
        ("--measure sbm --orientation both --allow-negative", False),
        ("--measure sbm --orientation both --allow-negative --hull vrs", True),
    ],
)
def test_malmquist_is_advised_only_where_it_would_run(cli, options, is_advised):
    loss = -1 if "negative" in options else 1
    rows = f"A,2020,2,4\nA,2021,2,5\nB,2020,3,{loss}\nB,2021,3,4\nC,2020,4,4\nC,2021,4,6\n"
    outcome = cli("score", write("t.csv", f"firm,year,(I)x,(O)y\n{rows}"), *options.split())
    assert ("fdhcg malmquist" in outcome.err) == is_advised
    index = cli("malmquist", "t.csv", "--id", "firm", "--period", "year", *options.split())
    assert (index.code == 0) == is_advised
