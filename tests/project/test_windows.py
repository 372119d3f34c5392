"""What only Windows can show. Elsewhere, stand-ins cover the same code where they can."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import fdhcg
from fdhcg.locks import lock
from fdhcg.model.errors import FdhcgError
from fdhcg.reports.disk.single_file import write_whole
from fdhcg.reports.folder import Staging
from tests.support.commands import PROGRAM, run_program
from tests.support.files import write
from tests.support.paths import BRANCHES, PAPER
from tests.support.scoring import SOLVERS
from tests.support.staging import contents, publish, report, stage

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or Wine")


def test_wildcards_and_letters_outside_the_code_page():
    for name in ("Łódź.csv", "投入.csv"):
        write(name, "dmu,x,y\nŁódź,1,1\n投入,2,1\n")
    outcome = run_program("score", "*.csv")
    assert outcome.code == 0, outcome.err
    assert outcome.out.count("1*Łódź") == 4
    assert "投入.csv" in outcome.err
    assert fdhcg.verify("投入-report")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_beyond_the_systems_timers(solver):
    outcome = run_program("score", PAPER, "--solver", solver, "--time-limit", 9999999, "--quiet")
    assert (outcome.code, outcome.err) == (0, "")


@pytest.mark.parametrize("name", ["scores.csv", "mine.xlsx"])
def test_a_rerun_while_a_file_is_open(cli, name):
    cli("score", PAPER, "--out", "r")
    write("r/mine.xlsx", "precious")
    earlier = contents()
    with open(f"r/{name}"):
        outcome = cli("score", BRANCHES, "--out", "r")
    assert outcome.code == 2
    assert f"{name} is open in another program" in outcome.err
    assert (os.listdir(), contents()) == (["r"], earlier)


def test_a_file_opened_during_the_run_costs_no_work():
    publish(report("old"))
    staging = stage(report("new"))
    with open("r/data.csv"), pytest.raises(FdhcgError, match="close the file"):
        staging.publish(list(report("new")))
    staging.release()
    resumed = Staging(Path("r"), resume=True)
    resumed.release()
    assert (contents(), (resumed.path / "journal.jsonl").read_text()) == (report("old"), "work")


def test_a_single_file_that_is_open():
    with open(write("a.svg", "old")), pytest.raises(FdhcgError, match="close the file"):
        write_whole("a.svg", b"new")
    assert contents(".") == {"a.svg": b"old"}


def test_an_input_in_another_case():
    publish(report("old"))
    with pytest.raises(FdhcgError, match="is read by this run"):
        publish(report("new"), inputs=["R\\DATA.CSV"])


def test_a_lock_ends_with_its_process():
    code = f"from {lock.__module__} import *; held = lock(Path.cwd()); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(BlockingIOError):
            lock(Path.cwd(), wait=False)
        holder.kill()
    lock(Path.cwd(), wait=False).close()


def test_compiling_with_scipy_installed():
    """Numba loads SciPy's BLAS, which waits for any thread that is reading standard input."""
    pytest.importorskip("scipy")
    code = (
        "from fdhcg.compiled.numba_process import translate\n"
        "from fdhcg.lp.guided.square_system import RESIDUES\n"
        "assert translate(RESIDUES)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=300)


def test_parallel_calls_share_a_folder():
    commands = [[*PROGRAM, "score", table, "--out", "r", "-q"] for table in (PAPER, BRANCHES) * 2]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    assert [process.wait() for process in processes] == [0] * 4
    assert os.listdir() == ["r"]
    assert fdhcg.verify("r")
