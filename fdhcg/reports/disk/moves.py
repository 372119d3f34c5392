"""Renames and removals. Windows refuses both while any program has the file open."""

import ctypes
import os
import stat
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from fdhcg.model.errors import FdhcgError

_OPEN_FILES_STAY = sys.platform == "win32"
_PAUSES = 0.05, 0.15, 0.4, 0.9  # seconds: virus scanners and indexers soon let go


def move(source: Path, target: Path, *, in_use: Path | None = None) -> None:
    """Rename `source` over `target`. On Windows, retry briefly if a file is in use.

    If Windows still refuses, the error names `in_use`, or by default the source.
    """
    pauses = iter(_PAUSES)
    while True:
        try:
            return os.replace(source, target)
        except PermissionError:
            if not _OPEN_FILES_STAY:
                raise
            if (pause := next(pauses, None)) is None:
                held = in_use or source
                what = f"{held}, or something in it," if held.is_dir() else held
                raise FdhcgError(
                    f"{what} is open in another program, or may not be changed: close the file "
                    "and run again. Nothing was replaced."
                ) from None
            time.sleep(pause)


def require_closed(files: Iterable[Path]) -> None:
    """On Windows, raise FdhcgError if another program has one of these files open.

    Renaming a file to its own name changes nothing, and fails just where a real move would.
    """
    if _OPEN_FILES_STAY:
        for path in filter(Path.is_file, files):
            move(path, path)


def remove(path: Path) -> None:
    """Delete a file if it exists, even one that Windows has marked read-only."""
    try:
        path.unlink(missing_ok=True)
    except PermissionError:
        if not _OPEN_FILES_STAY:
            raise
        path.chmod(stat.S_IWRITE)  # Windows also keeps a file that is marked read-only
        path.unlink()


def exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step if the system can, and return whether they were swapped."""
    if sys.platform == "linux" and (rename := getattr(ctypes.CDLL(None), "renameat2", None)):
        current_folder, swap = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
        return not rename(current_folder, bytes(one), current_folder, bytes(other), swap)
    return False


def sync(path: Path) -> None:
    """Wait until the file's content has reached the disk."""
    with path.open("ab") as file:
        os.fsync(file.fileno())
