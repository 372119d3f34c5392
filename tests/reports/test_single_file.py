"""Writing a single file spares inputs, links, permissions and the earlier file."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from fdhcg.model.errors import FdhcgError
from fdhcg.reports.disk import moves, single_file
from fdhcg.reports.disk.single_file import write_whole
from tests.support.files import write

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links or file modes")


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@posix
def test_permissions_and_links_stay():
    write("real", "old").chmod(0o640)
    os.symlink("real", "link")
    write_whole("link", b"new")
    write_whole("fresh", b"new")
    assert (os.readlink("link"), Path("real").read_text()) == ("real", "new")
    assert os.stat("real").st_mode & 0o777 == 0o640
    assert os.stat("fresh").st_mode == write("plain", "").stat().st_mode


def test_an_input_is_never_overwritten():
    os.link(write("table.csv", "old"), "other.csv")
    for path in ("table.csv", "other.csv"):
        with pytest.raises(FdhcgError, match="is read by this run"):
            write_whole(path, b"new", ["absent.csv", "table.csv"])
    assert Path("table.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("path", "message"),
    [(".", "is a folder"), ("absent/a", "no folder absent"), ("a" * 300, "cannot be written")],
)
def test_an_unusable_path(path, message):
    with pytest.raises(FdhcgError, match=message):
        write_whole(path, b"new")
    assert os.listdir() == []


def test_a_full_disk_spares_the_earlier_file(monkeypatch):
    monkeypatch.setattr(single_file, "sync", failing(errno.ENOSPC))
    with pytest.raises(FdhcgError, match="a cannot be written: No space"):
        write_whole(write("a", "old"), b"new")
    assert (os.listdir(), Path("a").read_text()) == (["a"], "old")


def test_a_file_that_windows_holds_open(monkeypatch):
    monkeypatch.setattr(moves, "_OPEN_FILES_STAY", True)
    monkeypatch.setattr(moves, "_PAUSES", [0])
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    with pytest.raises(FdhcgError, match=r"book\.xlsx is open .* close the file"):
        write_whole(write("book.xlsx", "old"), b"new")
    assert (os.listdir(), Path("book.xlsx").read_text()) == (["book.xlsx"], "old")


def test_a_file_that_is_a_mount_is_written_in_place(monkeypatch):
    monkeypatch.setattr(os, "replace", failing(errno.EBUSY))
    write_whole(write("a", "old"), b"new")
    assert (os.listdir(), Path("a").read_text()) == (["a"], "new")


@posix
def test_standard_output_is_written_not_replaced():
    code = f"from {write_whole.__module__} import write_whole; write_whole('/dev/stdout', b'new')"
    with write("log", "old ").open("a") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert Path("log").read_text() == "old new"
