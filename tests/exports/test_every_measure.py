"""Exports of reports of the other measures, groups, bads and limits on copies."""

import shutil
import subprocess
from fractions import Fraction
from itertools import product

import pytest

from tests.oracles.highs import highs_objective
from tests.oracles.vipr_checker import check_vipr
from tests.support.files import read_rows, write
from tests.support.report_kinds import ALONE, REPORT, SCORED, make_report
from tests.support.tampering import replace_text

LINEAR = [kind for kind in SCORED if "sbm" not in kind]
ON_ANY_HULL = "input", "output", "both", "cost", "groups", "reference"


@pytest.mark.grid
@pytest.mark.parametrize(
    ("kind", "hull"),
    [*product(LINEAR, ["frh"]), *product(ON_ANY_HULL, ["fdh", "crs", "vrs", "nirs", "ndrs"])],
)
def test_exports_give_the_score(cli, kind, hull):
    make_report(kind, hull=hull, **ALONE)
    rows = [row for row in read_rows(REPORT / "scores.csv") if row["status"] == "optimal"]
    assert rows
    for row in rows[-6:] if hull == "frh" else rows[-4:]:
        proof, *models = (
            write(f"unit.{to}", cli("export", REPORT, "--dmu", row["dmu"], "--to", to).out)
            for to in ("vipr", "lp", "mps")
        )
        assert set(check_vipr(proof.read_text())) == {row["score_exact"]}
        if shutil.which("viprchk"):
            assert b"Successfully verified" in subprocess.check_output(["viprchk", proof])
        for model in models:
            expected = float(Fraction(row["score_exact"]))
            if model.suffix == ".mps" and "Maximize" in models[0].read_text():
                expected = -expected
            assert highs_objective(model) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("kind", "reason"), [("sbm", "a ratio"), ("merge", "a report of merge")])
def test_what_has_no_export(cli, kind, reason):
    make_report(kind)
    outcome = cli("export", REPORT, "--dmu", "Elm", "--to", "lp")
    assert outcome.code == 2
    assert reason in outcome.err


def test_a_false_proof_is_not_exported(cli):
    make_report("max-total")
    replace_text(REPORT, "data.csv", "Bay,5,2,", "Bay,1,1,")
    outcome = cli("export", REPORT, "--dmu", "Elm", "--to", "vipr")
    assert (outcome.code, outcome.out) == (1, "")
