"""Real signals, real kills and time limits stop a run cleanly."""

import os
import signal
import time
from pathlib import Path

import psutil
import pytest

import fdhcg
from benchmarks.generate import Recipe
from tests.support.commands import (
    PATIENCE,
    journal_lines,
    start,
    wait_for_units,
    wait_until,
)
from tests.support.files import snapshot, write
from tests.support.paths import BRANCHES, PAPER
from tests.support.scoring import SOLVERS
from tests.support.studies import endless_table


def fake_cbc(script):
    path = write("cbc", f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path.resolve())


@pytest.mark.grid
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stopped_run_resumes_and_spares_the_earlier_report(cli, solver, stop):
    table = Recipe(120 if solver == "cbc" else 900, spread=0.4).write(Path("t.csv"))
    arguments = table, "--solver", solver
    cli("score", PAPER, "--out", "report")
    earlier = snapshot("report")
    with start(*arguments) as process:
        wait_for_units(process, 3)
        process.send_signal(stop)
        told = process.communicate(timeout=PATIENCE)[1]
    if stop == signal.SIGINT:
        assert (process.returncode, os.listdir("scratch")) == (130, [])
        assert "--resume" in told
        assert "Traceback" not in told
    assert snapshot("report") == earlier
    done = journal_lines() - 1
    for name in ("journal.jsonl", "certificates.bin"):
        with open(f"report.partial/{name}", "ab") as file:
            file.write(b'{"half a rec')

    resume = "--out", "report", "--resume"
    assert (
        "--orientation changed" in cli("score", *arguments, *resume, "--orientation", "output").err
    )
    assert "the data changed" in cli("score", BRANCHES, "--solver", solver, *resume).err
    outcome = cli("score", *arguments, *resume, "--format", "csv")
    assert f"Resuming with {done} units done" in outcome.err
    assert list(outcome.scores.values()) == list(fdhcg.score(table).scores.score_exact)
    assert fdhcg.verify("report")
    assert not Path("report.partial").exists()


def test_ctrl_c_reaches_into_the_kernel():
    with start(endless_table(), "--solver", "native") as process:
        wait_for_units(process, 1)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 130


def test_a_time_limit_reaches_into_the_kernel(cli):
    outcome = cli(
        "score",
        endless_table(),
        "--dmu",
        "big",
        "--time-limit",
        0.05,
        "--no-report",
        "--format",
        "csv",
    )
    assert (outcome.code, outcome.rows[0]["status"]) == (3, "limit")


def test_ctrl_c_ends_a_running_cbc():
    with start(PAPER, "--solver", "cbc", FDHCG_CBC=fake_cbc("exec sleep 600")) as process:
        wait_until(psutil.Process(process.pid).children)
        children = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert not any(child.is_running() for child in children)
    assert (sorted(os.listdir()), os.listdir("scratch")) == (["cbc", "scratch"], [])
