"""Puts a report's exported proofs to the VIPR checkers."""

import shutil
import subprocess

from tests.oracles.vipr_checker import check_vipr
from tests.support.files import read_rows, write


def assert_every_proof_is_accepted(cli, table, *options):
    assert cli("score", table, "--out", "report", *options).code in (0, 3)
    for row in read_rows("report/scores.csv"):
        exported = cli("export", "report", "--dmu", row["dmu"], "--to", "vipr")
        if row["status"] == "unbounded":
            assert exported.code == 2
            continue
        assert set(check_vipr(exported.out)) == {row["bound_exact"], row["score_exact"]}
        if shutil.which("viprchk"):
            told = subprocess.run(
                ["viprchk", write("unit.vipr", exported.out)], capture_output=True, text=True
            )
            assert "Successfully verified" in told.stdout, told.stdout + told.stderr
