"""What a summary advises was not given already, and runs with the options that were."""

import re

import pytest

from tests.support.files import write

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
        ("--hull frh --method cuts --node-limit 999", ["--compare", "--hull vrs"]),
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
