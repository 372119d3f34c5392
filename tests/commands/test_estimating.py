"""One seed gives the same bytes wherever it runs, and --replay notices any other."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

import fdhcg
from fdhcg.commands.estimating import resampling
from fdhcg.commands.estimating.kept_replicates import KeptReplicates
from fdhcg.inference.replicates import Batch
from tests.support.cluster import cluster
from tests.support.commands import PATIENCE, run_program, start, wait_until
from tests.support.files import read_rows, snapshot, write
from tests.support.paths import CLINICS, PAPER, ROOT
from tests.support.samples import simulated_table
from tests.support.tampering import edit_rows, edit_run

TABLE, REPORT = simulated_table(), Path("report")
STUDY = {"hull": "crs", "replicates": 40, "confidence": 0.75, "jobs": 1, "out": REPORT}
ALL = {"bootstrap": True, "regress": ["age", "region"], "test_returns": True, "by": "region"}


def score(table=TABLE, **options):
    return fdhcg.score(table, keep_index=False, **STUDY | options)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(resampling, "_SCORES_PER_CHUNK", 500)


def test_threads_and_processes_give_the_same_bytes(small_chunks, monkeypatch):
    score(**ALL)
    score(**ALL, jobs=3, out="threads")
    monkeypatch.setattr(resampling, "_SCORES_PER_MILLISECOND", 1)
    score(**ALL, jobs=2, out="processes")
    assert snapshot(REPORT) == snapshot("threads") == snapshot("processes")


@pytest.mark.long
def test_dask_gives_the_same_bytes(small_chunks):
    with cluster(2) as (address, _):
        for hull in ("vrs", "frh"):
            score(**ALL, hull=hull)
            score(**ALL, hull=hull, scheduler=address, out="dask")
            assert snapshot(REPORT) == snapshot("dask")
        assert fdhcg.verify("dask", replay=True, scheduler=address)


def stop_after(records, monkeypatch, **options):
    add, added = KeptReplicates.add, []

    def add_and_stop(self, *record):
        add(self, *record)
        added.append(len(record[-1]))
        if len(added) == records:
            raise KeyboardInterrupt

    with monkeypatch.context() as stopping, pytest.raises(KeyboardInterrupt):
        stopping.setattr(KeptReplicates, "add", add_and_stop)
        score(**options)
    return added


@pytest.mark.parametrize("damage", [lambda data: data[:-3], lambda data: data[:-3] + b"abc"])
def test_a_resumed_run_draws_only_what_was_not_kept_whole(small_chunks, monkeypatch, damage):
    options, draw, drawn = {"bootstrap": True, "test_returns": True}, Batch.draw, []
    score(**options, out="whole")
    added = stop_after(9, monkeypatch, **options)
    kept = Path("report.partial/replicates.bin")
    kept.write_bytes(damage(kept.read_bytes()))
    monkeypatch.setattr(Batch, "draw", lambda *each: drawn.append(1) or draw(*each))
    score(**options, resume=True)
    assert len(drawn) == 80 - sum(added[:-1]) < 40
    assert snapshot(REPORT) == snapshot("whole")


def test_the_replicates_of_another_study_are_never_used(small_chunks, monkeypatch):
    stop_after(2, monkeypatch, bootstrap=True)
    with pytest.raises(fdhcg.FdhcgError, match="--seed changed"):
        score(bootstrap=True, seed=2, resume=True)
    Path("report.partial/journal.jsonl").unlink()
    score(bootstrap=True, seed=2, resume=True)
    assert fdhcg.verify(REPORT, replay=True, jobs=1)


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_cleanly_and_the_run_resumes(cli, jobs):
    study = CLINICS, "--hull", "vrs", "--bootstrap", "--replicates", 4000, "--jobs", jobs
    kept = Path("report.partial/replicates.bin")
    with start(*study) as run:
        wait_until(lambda: kept.exists() and kept.stat().st_size > 200_000)
        run.send_signal(signal.SIGINT)
        told = run.communicate(timeout=PATIENCE)[1]
    assert (run.returncode, "--resume" in told, "Traceback" in told) == (130, True, False)
    assert "replicates done" in cli("score", *study, "--out", REPORT, "--resume").err
    cli("score", *study, "--out", "whole")
    assert snapshot(REPORT) == snapshot("whole")


def test_only_replay_notices_an_edited_estimate(cli):
    score(**ALL)
    assert "regression.csv (estimates)" in cli("verify", REPORT, "--dmu", "unit01").out
    replayed = cli("verify", REPORT, "--replay", "--jobs", 1).out
    assert "These are estimates, and no proof covers them.\nNot checked: report.html." in replayed
    changes = {"bootstrap": "low", "regression": "se", "by": "mean", "tests": "p_value"}
    for name, column in changes.items():
        with edit_rows(REPORT, f"{name}.csv") as rows:
            at = rows[0].index(column)
            rows[1][at] = repr(float(rows[1][at]) * (1 + 2e-7))
            rows[2][at] = repr(float(rows[2][at]) * (1 + 2e-6))
    assert "bootstrap.csv (estimates)" in fdhcg.verify(REPORT).not_checked
    failures = fdhcg.verify(REPORT, replay=True, jobs=1).failures
    assert {each.partition(", '")[0] for each in failures} == {f"{n}.csv, line 3" for n in changes}


def test_replay_notices_a_lost_row_and_another_seed():
    score(bootstrap=True)
    with edit_rows(REPORT, "bootstrap.csv") as rows:
        rows.pop()
    failures = fdhcg.verify(REPORT, replay=True, jobs=1).failures
    assert failures == ("bootstrap.csv, line 41: a row is missing",)
    with edit_run(REPORT) as run:
        run["options"]["seed"] = 2
    assert len(fdhcg.verify(REPORT, replay=True, jobs=1).failures) > 40


def test_verify_data_compares_the_covariates():
    score(by="region")
    changed = TABLE.assign(region=TABLE.region.mask(TABLE.index == 1, "East"))
    (failure,) = fdhcg.verify(REPORT, data=changed).failures
    assert "unit 'unit01': 'region' is 'East' in the file but 'South' in the report" in failure
    assert not fdhcg.verify(REPORT, data=TABLE.drop(columns="region"))


def test_covariates_are_read_in_the_notation_of_the_file():
    tobit = {"regress": ["age", "noise", "staff"], "regression": "tobit"}
    plain = score(**tobit).tables["regression"]
    TABLE.to_csv("t.csv", index=False, sep=";", decimal=",", float_format="%.3f")
    write("t.csv", Path("t.csv").read_text().replace("0;", ";"))
    assert score("t.csv", **tobit).tables["regression"].equals(plain)


def test_covariates_follow_the_preparation():
    score(by="old", define="old=min(1,max(0,1000*(age-0.5)))", where="region=='North'")
    assert sum(int(row["units"]) for row in read_rows("report/by.csv")) == 20


def test_an_unknown_covariate_is_refused_under_its_own_flag():
    with pytest.raises(fdhcg.FdhcgError, match=r"no column 'aeg' \(--regress\)"):
        score(regress="aeg")
    with pytest.raises(fdhcg.FdhcgError, match="--by takes one column"):
        score(by="5-6")


def test_covariates_come_from_a_pipe_too_and_are_not_called_ignored():
    outcome = run_program("score", "-", "--by", "region", input=TABLE.to_csv(index=False).encode())
    assert outcome.code == 0 and "for the estimates: region" in outcome.err
    assert "region" not in outcome.err.split("ignored:")[1].split(";")[0]


@pytest.mark.long
def test_only_the_regression_imports_scipy():
    script = f"""
import sys
from fdhcg.cli.main import run
def imported(*flags):
    assert run(["score", *flags, "--no-report", "--quiet", "--jobs", "1"]) == 0
    return {{"scipy.special", "fdhcg.analyses.estimates"}} & set(sys.modules)
assert not imported({str(PAPER)!r})
study = {str(CLINICS)!r}, "--hull", "crs", "--bootstrap", "--replicates", "2"
assert imported(*study) == {{"fdhcg.analyses.estimates"}}
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT, capture_output=True)
