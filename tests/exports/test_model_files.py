"""Exported models, read back by CBC and HiGHS."""

import re
import subprocess
from fractions import Fraction

import pulp
import pytest

from tests.oracles.highs import highs_objective
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CASES, PAPER
from tests.support.scoring import ORIENTATIONS


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(
    "table",
    [PAPER, CASES / "zeros.csv", CASES / "mixed-magnitudes.csv", BRANCHES],
    ids=lambda p: p.stem,
)
def test_models_give_the_score_in_cbc_and_highs(cli, table, kind, orientation):
    cli("score", table, "--out", "report", "--orientation", orientation)
    for row in read_rows("report/scores.csv")[:6]:
        path = write(f"unit.{kind}", cli("export", "report", "--dmu", row["dmu"], "--to", kind).out)
        log = subprocess.check_output([pulp.PULP_CBC_CMD.pulp_cbc_path, path, "solve"], text=True)
        found = highs_objective(path), float(re.search(r"Objective value: +(\S+)", log)[1])
        assert [abs(value) for value in found] == pytest.approx(
            [float(Fraction(row["score_exact"]))] * 2, abs=1e-5
        )


def test_names_never_become_syntax(cli):
    cli("score", write("t.csv", 'dmu,(I)a: b,(O)End\n"x\nEnd",2,3\n1e3 >= 2,5,4\n'))
    model = cli("export", "t-report", "--dmu", "1e3 >= 2", "--to", "lp").out
    assert [line for line in model.splitlines() if "End" in line and not line.startswith("\\")] == [
        "End"
    ]
