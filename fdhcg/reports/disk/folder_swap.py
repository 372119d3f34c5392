"""Puts a new report in the place of an earlier one, in steps that a later run can finish.

The user's plain files are linked into the new folder first, so they are there at every instant.
The earlier folder is marked, and the two change places. What could not be linked then moves over.
Every function here is called under the lock on the folder that holds both.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from fdhcg.certificates import stored_report
from fdhcg.model.errors import FdhcgError
from fdhcg.reports.disk import ownership
from fdhcg.reports.disk.input_files import identity
from fdhcg.reports.disk.moves import exchange, move, remove
from fdhcg.reports.disk.ownership import CHECKPOINT_FILES, EARLIER_MARK, STAGING_MARK


def partial_folders(out: Path) -> list[Path]:
    """Return the folders beside `out` that are named <out>.partial or <out>.partial-N."""
    pattern = re.compile(re.escape(os.path.normcase(out.name)) + r"\.partial(-\d+)?")
    found = (
        path for path in out.parent.iterdir() if pattern.fullmatch(os.path.normcase(path.name))
    )
    return sorted(path for path in found if not path.is_symlink() and path.is_dir())


def unused_partial_names(out: Path) -> Iterator[Path]:
    """Yield, without end, the names for a partial folder of `out` that are still free."""
    names = (out.with_name(f"{out.name}.partial" + (f"-{n}" if n > 1 else "")) for n in count(1))
    return (path for path in names if not os.path.lexists(path))


def _require_movable(out: Path) -> None:
    """Refuse if a subfolder could not move to the new report, for which it must be writable."""
    for path in sorted(out.iterdir()):
        is_folder = not path.is_symlink() and path.is_dir()
        if is_folder and (not os.access(path, os.W_OK) or os.path.ismount(path)):
            raise FdhcgError(
                f"{path} is read-only or a mount point, so it cannot move to the new report. Allow "
                "writing, or move it away. Nothing was replaced."
            )


def swap_in(new: Path, out: Path) -> None:
    """Put the folder `new` in the place of `out`, and keep the user's own files there."""
    try:
        if out.exists():
            _require_movable(out)
            for name in ownership.entries(out) - ownership.report_files(out):
                with suppress(OSError):
                    if (out / name).is_file() and not (out / name).is_symlink():
                        os.link(out / name, new / name)
            (out / EARLIER_MARK).touch()
            if exchange(new, out):
                return
            move(out, next(unused_partial_names(out)))
        move(new, out)
    finally:
        settle(out)


def earlier_folders(out: Path) -> list[Path]:
    """Return the earlier reports that an unfinished swap has left beside `out`."""
    return [folder for folder in partial_folders(out) if os.path.exists(folder / EARLIER_MARK)]


def settle(out: Path) -> list[str]:
    """Finish or undo a swap, at whichever step it was left.

    Return sentences that tell the user which folder or files were brought back.
    """
    news = []
    if out.is_dir():
        _unmark(out)
    for folder in earlier_folders(out):
        with suppress(OSError):
            out.rmdir()  # only if a script has made it again, empty
        if not out.exists():
            move(folder, out)
            _unmark(out)
            news.append(f"The folder is back from {folder.name}, with all that it held.")
        elif ownership.report_files(out) and (names := _clear(folder, out)):
            news.append(f"Your files are back from {folder.name}: {', '.join(names)}.")
    for folder in partial_folders(out):
        with suppress(OSError):  # it is not a staging folder, or not this user's
            for name in ownership.entries(folder) - ownership.staged_files(folder):
                if _linked(folder / name, out / name):
                    remove(folder / name)
    return news


def _unmark(out: Path) -> None:
    """Remove the marks, and any checkpoint, from a report that is in its place.

    The checkpoint comes along with a new report, so that a swap that fails loses no work.
    """
    if (out / STAGING_MARK).exists() and (report := ownership.report_files(out)):
        for name in CHECKPOINT_FILES & ownership.staged_files(out) - report:
            remove(out / name)
        remove(out / STAGING_MARK)
    if (out / EARLIER_MARK).exists():
        remove(out / EARLIER_MARK)


def _clear(earlier: Path, out: Path) -> list[str]:
    """Remove a replaced report. Return the names of the user's entries that moved to `out`."""
    ours, moved = ownership.report_files(earlier), []
    for name in sorted(ownership.entries(earlier) - ours):
        if _linked(earlier / name, out / name):
            remove(earlier / name)
            continue
        names = (out / ((f"earlier-{n}-" if n > 0 else "") + name) for n in count())
        target = next(path for path in names if not os.path.lexists(path))
        try:
            move(earlier / name, target)
        except (OSError, FdhcgError):
            raise FdhcgError(
                f"{earlier / name} belongs in {out}, but cannot be moved back there. Close it if "
                "it is open, or move it yourself, and run again."
            ) from None
        moved.append(target.name)
    with suppress(OSError):  # the next run tries again
        for name in [*ours - {stored_report.RUN_FILE}, stored_report.RUN_FILE, EARLIER_MARK]:
            remove(earlier / name)
        earlier.rmdir()
    return moved


def _linked(one: Path, other: Path) -> bool:
    """Tell whether the paths are two hard links to one file, so that either can be removed."""
    plain = one.is_file() and not one.is_symlink() and not other.is_symlink()
    return plain and one.stat().st_nlink > 1 and identity(one) == identity(other)
