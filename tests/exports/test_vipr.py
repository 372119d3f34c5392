import re
import subprocess
from fractions import Fraction

import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracles.highs import highs_objective
from tests.oracles.vipr_checker import check_vipr
from tests.support.exports import assert_every_proof_is_accepted
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CASES, PAPER
from tests.support.random_tables import samples
from tests.support.scoring import ORIENTATIONS

WAYS = [
    ("--solver", "cbc"),
    ("--solver", "native"),
    ("--method", "branch-cut"),
    ("--node-limit", "2"),
]


@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    "table", [PAPER, BRANCHES, CASES / "million-copies.csv"], ids=lambda p: p.stem
)
def test_vipr_proofs(cli, table, way, orientation):
    assert_every_proof_is_accepted(cli, table, "--orientation", orientation, *way)


@given(
    sample=samples(),
    way=st.sampled_from([*WAYS, ("--method", "cuts")]),
    orientation=st.sampled_from(ORIENTATIONS),
)
def test_vipr_proofs_of_any_table(cli, sample, way, orientation):
    table = write("table.csv", sample.frame().to_csv(index=False))
    assert_every_proof_is_accepted(cli, table, "--orientation", orientation, *way)


def test_the_vipr_checker_can_fail(cli):
    cli("score", PAPER)
    text = cli("export", "paper-report", "--dmu", "C", "--to", "vipr").out
    with pytest.raises(AssertionError):
        check_vipr(text.replace("RTP range 3/5", "RTP range 4/5"))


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
