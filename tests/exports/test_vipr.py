"""Exported VIPR proofs, put to independent checkers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracles.vipr_checker import check_vipr
from tests.support.exports import assert_every_proof_is_accepted
from tests.support.files import write
from tests.support.paths import BRANCHES, CASES, PAPER
from tests.support.random_tables import samples
from tests.support.scoring import ORIENTATIONS

WAYS = [
    ("--solver", "cbc"),
    ("--solver", "native"),
    ("--method", "branch-cut"),
    ("--node-limit", "2"),
]


@pytest.mark.grid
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
