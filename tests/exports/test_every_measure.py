"""what-if and export on reports of the other measures, groups, bads and limits on copies."""

import shutil
import subprocess
import warnings
from fractions import Fraction

import pytest

import fdhcg
from tests.oracles.highs import highs_objective
from tests.oracles.vipr_checker import check_vipr
from tests.support.files import read_rows, write
from tests.support.report_kinds import KINDS, OTHERS, REPORT, TABLE, make_report
from tests.support.tampering import edit_certificate, replace_text

SCORED = [kind for kind, (command, _) in KINDS.items() if command == "score" and kind != "limit"]
ALONE = {"slacks": False, "compare": False, "influence": False, "tolerance": None}

# Some change scores and some cannot; some have more decimals than the table.
CANDIDATES = [
    "Vale,north,1,2.25,2,0.75,3,2.5",
    "Wick,south,1,3,2,1,2.5,2\nYarm,east,1,1,1,0,2,1",
    "Zeal,north,1,8,3,4,1,1",
    "Ash,south,1,0.5,0.25,0,0.75,0.25",
]


@pytest.mark.parametrize("kind", SCORED)
def test_what_if_agrees_with_a_full_run(kind):
    def scores(result):
        table = result.scores.set_index("dmu")
        return {name: (row.score_exact, row.status) for name, row in table.iterrows()}

    before, header = scores(make_report(kind, **ALONE)), TABLE.splitlines()[0]
    peers = TABLE
    if "reference" in KINDS[kind][1]:
        peers = OTHERS.replace("region,", "region,wage,").replace("th,", "th,1,")
    changed = settled = 0
    for rows in CANDIDATES:
        write("all.csv", peers + rows.replace("Ash", "Ash 2") + "\n")
        joined = {"reference": "all.csv", "super": False, **ALONE}
        after = scores(make_report(kind, None, **joined))
        with warnings.catch_warnings(action="ignore"):
            found = fdhcg.what_if(REPORT, write("new.csv", f"{header}\n{rows}\n"), jobs=1)
        told = {row.dmu: (row.score_exact, row.status) for row in found.itertuples()}
        assert told == {name: score for name, score in after.items() if score != before[name]}
        changed, settled = changed + len(told), settled + found.attrs["settled_by_prices"]
    assert changed
    assert settled


def test_what_if_trusts_no_stored_score():
    make_report("sbm-input")
    with edit_certificate(REPORT) as (_, records):
        records[4].update(t="0", portfolio=[[2, 1]])
    with pytest.raises(fdhcg.FdhcgError, match="does not verify: unit '=Cove': node"):
        fdhcg.what_if(REPORT, "others.csv")


@pytest.mark.parametrize("kind", [kind for kind in SCORED if "sbm" not in kind])
def test_exports_give_the_score(cli, kind):
    make_report(kind, **ALONE)
    rows = [row for row in read_rows(REPORT / "scores.csv") if row["status"] == "optimal"]
    assert rows
    for row in rows[-6:]:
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
