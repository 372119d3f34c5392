"""Reports and checkpoints of format 1 still open."""

import shutil
from fractions import Fraction

import pytest

from tests.support.files import read_rows
from tests.support.paths import PAPER, ROOT
from tests.support.report_kinds import REPORT


@pytest.mark.parametrize("name", ["branches", "cuts", "limit", "route"])
def test_reports_of_format_1_still_verify(cli, name):
    assert cli("verify", ROOT / "tests/format-1" / name).code == 0


def test_one_unit_of_format_1_still_names_what_rests_on_cbc(cli):
    route = ROOT / "tests/format-1/route"
    name = read_rows(route / "scores.csv")[0]["dmu"]
    assert "as solved by CBC" in cli("verify", route, "--dmu", name).out


def test_a_checkpoint_of_format_1_still_resumes(cli):
    shutil.copytree(ROOT / "tests/format-1/checkpoint", "report.partial")
    outcome = cli(
        "score",
        PAPER,
        "--out",
        REPORT,
        "--resume",
        "--slacks",
        "--super",
        "--compare",
        "--influence",
    )
    assert "Resuming with 3 units done" in outcome.err
    assert [Fraction(row["score_exact"]) for row in read_rows("report/scores.csv")] == [
        1,
        1,
        Fraction(3, 5),
        1,
        0.625,
    ]
    assert cli("verify", REPORT).code == 0
