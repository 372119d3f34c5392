"""The report folder: built under another name beside it, and swapped in whole when complete."""

import ctypes
import glob
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from fdhcg.model.errors import FdhcgError
from fdhcg.proof import certificates, stored
from fdhcg.runs.checkpoint import JOURNAL_FILE

HTML_FILE = "report.html"
_SHEETS = "scores", "peers", "duals", "designs", "influence", "influence_units"
# Nothing by any other name is ever deleted.
_OUR_FILES = frozenset(
    {stored.RUN_FILE, stored.DATA_FILE, stored.REFERENCE_FILE, stored.TECHNOLOGY_FILE}
    | {certificates.FILE_NAME, JOURNAL_FILE, HTML_FILE, *(f"{name}.csv" for name in _SHEETS)}
)
_MARKER = ".fdhcg-partial"


class Staging:
    """A folder `<out>.partial` that this process has to itself. It is also the checkpoint."""

    def __init__(self, out: Path, *, resume: bool) -> None:
        self.out = out.resolve()
        if self.out == Path.cwd() or self.out in Path.cwd().parents:
            raise FdhcgError(
                f"--out {out} holds the current folder. Name a folder for the report alone."
            )
        self.out.parent.mkdir(parents=True, exist_ok=True)
        with _locked(self.out.parent):
            _foreign_entries(self.out)
            self.path, self._lock = self._claim()
        if not resume:
            _remove_ours(self.path)

    def _claim(self) -> tuple[Path, int | None]:
        """Take over the folder of a run that was interrupted, or else make one."""
        stem = f"{self.out.name}.partial"
        left_behind = sorted(self.out.parent.glob(f"{glob.escape(stem)}*"))
        fresh = (self.out.with_name(stem + f"-{n}" * (n > 1)) for n in count(1))
        ours = (path for path in left_behind if re.fullmatch(r"(-\d+)?", path.name[len(stem) :]))
        for path in chain(ours, fresh):
            if not os.path.lexists(path):
                path.mkdir()
                (path / _MARKER).touch()
            if (path / _MARKER).exists() and set(os.listdir(path)) <= {*_OUR_FILES, _MARKER}:
                with suppress(BlockingIOError):
                    return path, _lock(path, wait=False)
        raise AssertionError

    def write(self, name: str, data: bytes) -> None:
        assert name in _OUR_FILES
        (self.path / name).write_bytes(data)

    def publish(self, files: list[str]) -> None:
        """Put the folder in place with these files. Others' files in an earlier report stay."""
        for name in files:
            _sync(self.path / name)
        with _locked(self.out.parent):
            foreign = _foreign_entries(self.out)
            if clash := foreign.intersection(files):
                raise FdhcgError(f"{self.out / min(clash)} was not written by fdhcg. Move it away.")
            for name in set(os.listdir(self.path)) - {*files, _MARKER}:
                (self.path / name).unlink()
            if self.out.exists():
                _exchange(self.path, self.out)
                for name in foreign:
                    (self.path / name).rename(self.out / name)
                self.discard()
            else:
                self.path.rename(self.out)
            (self.out / _MARKER).unlink()

    def discard(self) -> None:
        with suppress(OSError):
            _remove_ours(self.path)
            (self.path / _MARKER).unlink(missing_ok=True)
            self.path.rmdir()

    def release(self) -> None:
        if self._lock is not None:
            os.close(self._lock)


def _foreign_entries(out: Path) -> set[str]:
    """What an earlier report's folder holds besides the report. Any other folder is refused."""
    if not out.exists():
        return set()
    if not out.is_dir():
        raise FdhcgError(f"--out {out} is a file. Name a folder for the report.")
    entries = set(os.listdir(out)) - {_MARKER}
    try:
        run = json.loads((out / stored.RUN_FILE).read_bytes())
        ours = _OUR_FILES.intersection(run["files"]) if run["tool"] == "fdhcg" else frozenset()
    except (OSError, *certificates.MALFORMED):
        ours = frozenset()
    if entries and not ours:
        raise FdhcgError(
            f"{out} holds files that fdhcg did not write, such as {min(entries)!r}, and is not a "
            "report. Name a new or empty folder with --out."
        )
    return entries - ours


def _remove_ours(folder: Path) -> None:
    for name in _OUR_FILES:
        (folder / name).unlink(missing_ok=True)


def _sync(path: Path) -> None:
    with path.open("ab") as file:
        os.fsync(file.fileno())


def _exchange(one: Path, other: Path) -> None:
    """Swap two folders: in one step on Linux, and by three renames elsewhere."""
    current_folder, swap = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if rename and not rename(current_folder, bytes(one), current_folder, bytes(other), swap):
        return
    aside = other.with_name(f"{other.name}.earlier-{os.getpid()}")
    other.rename(aside)
    try:
        one.rename(other)
    except OSError:
        aside.rename(other)
        raise
    aside.rename(one)


def _lock(folder: Path, *, wait: bool) -> int | None:
    """The system drops the lock when its process ends, however it ends. Windows has none."""
    if sys.platform == "win32":
        return None
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            raise
        return None  # a file system without locks
    return descriptor


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    descriptor = _lock(folder, wait=True)
    try:
        yield
    finally:
        if descriptor is not None:
            os.close(descriptor)
