"""The report folder loses no input, no file of the user's and no permission."""

import json
import os
import shutil
import stat
import sys
from itertools import count
from pathlib import Path

import pytest

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.reports.disk import folder_swap, moves
from fdhcg.reports.folder import Staging
from tests.support.files import write
from tests.support.paths import PAPER
from tests.support.staging import OUT, contents, publish, report, stage

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, links or file modes")
MINE = {"mine.txt": b"precious", "notes/a.txt": b"precious too"}


class Heard(Feedback):
    def __init__(self):
        self.warnings = []

    def warn(self, message):
        self.warnings.append(message)


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


@pytest.fixture(params=["exchange", "renames"])
def either_swap(request, monkeypatch):
    if request.param == "renames":
        monkeypatch.setattr(folder_swap, "exchange", lambda *_: False)


def test_files_of_any_name_are_ours_if_the_report_lists_them(either_swap):
    publish(report("old", ["anything.csv", "data.csv"]))
    write("r/scores.csv", "precious")
    publish(report("new", ["other.csv"]))
    assert contents() == report("new", ["other.csv"]) | {"scores.csv": b"precious"}
    with pytest.raises(FdhcgError, match=r"scores\.csv was not written by fdhcg"):
        publish(report("newer", ["scores.csv"]))


def test_a_listed_path_or_folder_is_never_deleted():
    outside = write("outside.txt", "precious")
    listed = ["../outside.txt", str(outside.resolve()), "notes/a.txt", "notes", "..", ""]
    write("r/run.json", json.dumps({"tool": "fdhcg", "files": listed}))
    write("r/notes/a.txt", "precious")
    publish(report("new"))
    assert outside.read_text() == Path("r/notes/a.txt").read_text() == "precious"


@posix
@pytest.mark.parametrize("name", ["r/data.csv", "r/../r/data.csv", "soft", "hard", "to/data.csv"])
def test_an_input_is_refused_under_any_name(name):
    publish(report("old"))
    os.symlink("r/data.csv", "soft")
    os.link("r/data.csv", "hard")
    os.symlink("r", "to")
    with pytest.raises(FdhcgError, match=r"data\.csv is read by this run"):
        publish(report("new"), inputs=[PAPER, name])
    assert contents() == report("old")
    assert not Path("r.partial").exists()


def test_a_redirected_input_is_refused():
    publish(report("old"))
    kept = os.dup(0)
    try:
        with open("r/data.csv") as file:
            os.dup2(file.fileno(), 0)
        with pytest.raises(FdhcgError, match="as standard input"):
            publish(report("new"), inputs=["-"])
    finally:
        os.dup2(kept, 0)
        os.close(kept)


def test_an_input_in_a_staging_folder_is_refused():
    stage(report("half")).release()
    with pytest.raises(FdhcgError, match="is read by this run"):
        publish(report("new"), inputs=["r.partial/data.csv"])
    assert Path("r.partial/data.csv").read_text() == "half"
    publish(report("new", ["other.csv"]))
    assert (os.listdir(), contents()) == (["r"], report("new", ["other.csv"]))


def test_an_input_of_the_users_own_may_lie_in_the_report():
    publish(report("old"))
    publish(report("new"), inputs=[write("r/mine.csv", "precious")])
    assert Path("r/mine.csv").read_text() == "precious"


def test_a_file_put_into_a_staging_folder_is_kept():
    publish(report("old"))
    write("r/mine.txt", "one")
    staging = stage(report("new"))
    write(staging.path / "mine.txt", "another")
    staging.publish(list(report("new")))
    assert contents() == report("new") | {"mine.txt": b"another", "earlier-1-mine.txt": b"one"}


def test_what_file_managers_leave_is_no_obstacle():
    write("r/.DS_Store", "")
    stage(report("half")).release()
    write("r.partial/desktop.ini", "")
    staging = Staging(OUT, resume=True)
    staging.release()
    assert (staging.path / "journal.jsonl").read_text() == "work"


def dies_at_step(step, action):
    """Run it in a child that ends, with no tidying up, just before that change to the disk."""
    if child := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code in (0, 9)
        return code == 9
    steps, code = count(), 1
    changes = {"os.rename", "os.remove", "os.link", "os.mkdir", "os.rmdir", "ctypes.dlsym"}

    def hook(event, arguments):
        writes = event == "open" and arguments[2] & os.O_CREAT
        if (event in changes or writes) and next(steps) == step:
            os._exit(9)

    try:
        sys.addaudithook(hook)
        action()
        code = 0
    finally:
        os._exit(code)


@posix
# From 3.12, Python warns of a fork beside threads, which earlier tests leave.
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")
def test_a_kill_at_any_step_loses_nothing(either_swap):
    old, new, brought_back = report("old"), report("new", ["new.csv"]), 0
    for step in count():
        shutil.rmtree(OUT, ignore_errors=True)
        publish(old)
        for name, data in MINE.items():
            write(OUT / name, data)
        if not dies_at_step(step, lambda: publish(new)):
            break
        left = contents().items()
        if OUT.exists():
            assert old.items() <= left or new.items() <= left
            assert ("mine.txt", MINE["mine.txt"]) in left
        heard = Heard()
        Staging(OUT, resume=False, feedback=heard).discard()
        assert contents() in (old | MINE, new | MINE), step
        assert os.listdir() == ["r"], step
        assert bool(heard.warnings) == (not MINE.items() <= left)
        brought_back += len(heard.warnings)
    assert brought_back


def test_a_swap_that_fails_keeps_the_report_and_the_checkpoint(monkeypatch):
    publish(report("old"))
    write("r/mine.txt", "precious")

    def move(source, target):
        if source.name == "r.partial":
            raise OSError("no")
        moves.move(source, target)

    monkeypatch.setattr(folder_swap, "exchange", lambda *_: False)
    monkeypatch.setattr(folder_swap, "move", move)
    with pytest.raises(OSError, match="no"):
        publish(report("new"))
    assert contents() == report("old") | {"mine.txt": b"precious"}
    assert set(contents("r.partial")) == {".fdhcg-partial", "journal.jsonl", *report("new")}


def test_a_folder_that_cannot_move_stops_the_swap(monkeypatch):
    publish(report("old"))
    write("r/notes/a.txt", "precious")
    monkeypatch.setattr(os, "access", lambda path, _: path.name != "notes")
    with pytest.raises(FdhcgError, match="notes is read-only"):
        publish(report("new"))
    assert contents() == report("old") | {"notes/a.txt": b"precious"}


def test_a_file_that_windows_holds_open(monkeypatch):
    def replace(source, target):
        if Path(source).name == "data.csv":
            raise PermissionError

    publish(report("old"))
    monkeypatch.setattr(moves, "_OPEN_FILES_STAY", True)
    monkeypatch.setattr(moves, "_PAUSES", [0])
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(FdhcgError, match=r"data\.csv is open .* close the file"):
        publish(report("new"))
    assert (os.listdir(), contents()) == (["r"], report("old"))


@posix
@pytest.mark.parametrize("wanted", [0o700, 0o2770, 0o755])
def test_permissions_survive(either_swap, wanted):
    publish(report("old"))
    group = 4242 if os.getuid() == 0 else max(os.getgroups(), default=os.getgid())
    for path, bits in {"r": wanted, "r/data.csv": 0o440, "r/run.json": 0o600}.items():
        os.chown(path, -1, group)
        os.chmod(path, bits)
    files = report("new", ["data.csv", "added.csv"])
    staging = stage(files)
    assert mode(staging.path) & 0o077 == 0
    staging.publish(list(files))
    assert [mode(path) for path in ("r", "r/data.csv", "r/added.csv")] == [wanted, 0o440, 0o600]
    assert {path.stat().st_gid for path in (OUT, *OUT.iterdir())} == {group}


@posix
@pytest.mark.parametrize("out", ["loop", "loop/r", "file/r", "x" * 300, "x" * 250])
def test_an_unusable_place(cli, out):
    os.symlink("loop", "loop")
    write("file", "")
    outcome = cli("score", PAPER, "--out", out)
    assert (outcome.code, sorted(os.listdir())) == (2, ["file", "loop"])
    assert "--out" in outcome.err


def test_a_mount_point_is_refused_before_the_work(monkeypatch):
    OUT.mkdir()
    monkeypatch.setattr(os.path, "ismount", lambda path: path.name == "r")
    with pytest.raises(FdhcgError, match="Name a folder in it"):
        Staging(OUT, resume=False)


def test_two_runs_never_share_a_staging_folder():
    one, other = stage(report("one")), stage(report("other"))
    one.publish(list(report("one")))
    third = stage(report("third"))
    one.discard()
    other.publish(list(report("other")))
    assert contents() == report("other")
    third.publish(list(report("third")))
    assert (os.listdir(), contents()) == (["r"], report("third"))
