"""Worker processes, forked and started afresh."""

import os
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from benchmarks.generate import Recipe
from fdhcg.compiled import child_process
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Resources
from fdhcg.parallel import processes, workers
from tests.support.commands import PATIENCE, PROGRAM, run_program, start, wait_for_units, wait_until
from tests.support.files import snapshot, write
from tests.support.paths import ROOT
from tests.support.studies import endless_table


class Nothing:
    def interrupt(self):
        pass


class Squaring:
    def run(self, shared, chunk, sink):
        for item in chunk:
            if item == -1:
                raise FdhcgError("no negative numbers")
            if item == -2:
                os._exit(9)
            print("a stray line")
            sink(item, (item * item, os.getpid()))


class Running:
    def run(self, shared, chunk, sink):
        exec(chunk, {"sink": sink})


class Stoppable:
    stopped = False

    def interrupt(self):
        self.stopped = True


def square(chunks, shared=None, phase=None):
    found, resources = {}, Resources(jobs=2)
    with closing(workers.start_workers(shared or Nothing(), resources, Feedback(), 10**6)) as pool:
        pool.map(phase or Squaring(), chunks, found.__setitem__)
    return found


def assert_threads_take_over(cause, shared=None):
    with pytest.warns(UserWarning, match=f"threads do their work.*{cause}") as caught:
        assert square([[2], [3], [4]], shared) == {n: (n * n, os.getpid()) for n in (2, 3, 4)}
    assert len(caught) == 1


@pytest.fixture
def callers_own(monkeypatch):
    """A module that only a change to sys.path makes known."""
    write(
        "own/own.py",
        "from tests.parallel.test_processes import *\nclass Own(Squaring, Nothing): pass",
    )
    monkeypatch.syspath_prepend(Path("own").resolve())
    yield __import__("own").Own()
    del sys.modules["own"]


@pytest.fixture
def no_forking(monkeypatch):
    monkeypatch.setattr(processes, "can_fork", lambda: False)


def test_results_errors_and_deaths_come_back(no_forking):
    found = square([[1, 2], [3], [4]])
    assert {item: value for item, (value, _) in found.items()} == {1: 1, 2: 4, 3: 9, 4: 16}
    assert not any(psutil.pid_exists(process) for _, process in found.values())
    with pytest.raises(FdhcgError, match="no negative numbers"):
        square([[1], [-1]])
    with pytest.raises(FdhcgError, match=r"ended without a word \(exit status 9\)"):
        square([[1], [-2]])


posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and shell scripts")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import no_such_module", "No module named 'no_such_module'"),
        ("class Local(Exception): pass\nraise Local('its words')", "Local: its words"),
        ("import threading; sink(1, threading.Lock())", "cannot pickle"),
        pytest.param("import os; os.kill(os.getpid(), 9)", "out of memory", marks=posix_only),
        pytest.param("import os; os.kill(os.getpid(), 14)", "Alarm clock", marks=posix_only),
    ],
)
def test_a_workers_real_error_is_shown(no_forking, code, message):
    with pytest.raises(FdhcgError, match=message):
        square([code], phase=Running())


def test_a_worker_has_the_callers_path_even_if_python_prints(no_forking, callers_own, monkeypatch):
    monkeypatch.setenv("PYTHONVERBOSE", "1")
    value, process = square([[3]], callers_own, callers_own)[3]
    assert (value, process == os.getpid()) == (9, False)


def test_what_a_worker_cannot_import_is_named(no_forking, callers_own):
    Path("own").rename("gone")
    assert_threads_take_over("No module named 'own'", callers_own)
    with pytest.raises(FdhcgError, match="No module named 'own'"):
        square([[3]], phase=callers_own)


@posix_only
@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (None, "No such file"),
        ("echo Unknown option >&2", "Unknown"),
        pytest.param("exec sleep 600", "answer", marks=pytest.mark.long),
    ],
)
def test_threads_take_over_from_a_program_that_is_no_python(no_forking, monkeypatch, script, cause):
    if script:
        write("host", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setattr(sys, "executable", os.path.abspath("host"))
    monkeypatch.setattr(child_process, "_START_SECONDS", 3)
    assert_threads_take_over(cause)


def test_a_process_too_many_does_not_stop_the_run(no_forking, monkeypatch):
    allowed, shared = [processes.spawn], Stoppable()

    def spawn():
        if not allowed:
            raise BlockingIOError("no more processes")
        return allowed.pop()()

    monkeypatch.setattr(processes, "spawn", spawn)
    with pytest.warns(UserWarning, match="no more processes"):
        workers.start_workers(shared, Resources(jobs=2), Feedback(), 10**6)
    assert not shared.stopped


def test_the_work_is_done_even_if_no_thread_can_start(no_forking, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert_threads_take_over("new thread")


@pytest.mark.skipif(sys.platform != "linux", reason="a table this small is shared out by fork only")
@pytest.mark.parametrize(("files", "used"), [(64, "worker processes"), (28, "threads")])
@pytest.mark.long
def test_few_open_files_mean_fewer_workers(files, used):
    table = Recipe(1000, spread=0.1).write(Path("t.csv"))
    limited = "bash", "-c", f'exec 99</dev/null; ulimit -n {files}; exec "$@"', "bash", *PROGRAM
    command = *limited, "score", table, "--jobs", "20", "--format", "csv"
    # A worker that is left behind would hold standard error open.
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 1001), done.stderr
    assert f"{used}, because of the limit on open files" in done.stderr
    assert "Warning" not in done.stderr


def test_threads_forks_and_fresh_processes_give_the_same_bytes(cli, no_forking, monkeypatch):
    arguments = "score", Recipe(300, spread=0.4).write(Path("t.csv")), "--super", "--compare"
    monkeypatch.setattr(workers, "_ITEMS_PER_SPAWN", 10)
    assert cli(*arguments, "--jobs", 1, "--out", "alone").code == 0
    assert cli(*arguments, "--jobs", 2, "--out", "spawned").code == 0
    assert run_program(*arguments, "--jobs", 3, "--out", "forked").code == 0
    assert snapshot("alone") == snapshot("spawned") == snapshot("forked")


def test_a_script_needs_no_main_guard():
    script = "import fdhcg; print(len(fdhcg.score('t.csv', jobs=2).scores))"
    Recipe(150, spread=0.3).write(Path("t.csv"))
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert int(subprocess.check_output([sys.executable, "-c", script], env=environment)) == 150


@pytest.mark.skipif(sys.platform != "linux", reason="a table this small is shared out by fork only")
def test_no_worker_outlives_a_killed_run():
    table = endless_table()
    with start(table, "--jobs", 2) as process:
        wait_for_units(process, 1)
        children = psutil.Process(process.pid).children()
        process.kill()
        process.communicate(timeout=PATIENCE)
    assert len(children) == 2
    wait_until(lambda: not any(c.is_running() and c.status() != "zombie" for c in children))
