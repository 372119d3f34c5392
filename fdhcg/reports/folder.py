"""The report folder: built under another name beside it, and swapped in whole when complete."""

import filecmp
import os
import shutil
import stat
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import chain, count
from pathlib import Path

from fdhcg.certificates import stored_report
from fdhcg.locks import lock
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.reports.disk import folder_swap, ownership
from fdhcg.reports.disk.input_files import Inputs, identity, spare_inputs
from fdhcg.reports.disk.moves import remove, require_closed, sync
from fdhcg.reports.disk.ownership import CHECKPOINT_FILES, LEFT_BY_FILE_MANAGERS, STAGING_MARK
from fdhcg.reports.disk.permissions import copy_permissions


class Staging:
    """A folder `<out>.partial` that this process has to itself. It is also the checkpoint.

    `inputs` are all the files that the run reads. `feedback` hears of files that are brought back
    after a kill.
    """

    def __init__(
        self, out: Path, *, resume: bool, inputs: Inputs = (), feedback: Feedback | None = None
    ) -> None:
        self.out = _usable(out)
        self._inputs, self._feedback = tuple(inputs), feedback or Feedback()
        self.out.parent.mkdir(parents=True, exist_ok=True)
        with lock(self.out.parent), ExitStack() as on_failure:
            self._earlier_files()
            self.path, self._lock = self._claim()
            self._identity = identity(self.path)
            on_failure.callback(self.release)
            staged = ownership.staged_files(self.path)
            self._spare_inputs(self.path, staged)
            for name in staged - CHECKPOINT_FILES if resume else staged:
                remove(self.path / name)
            ownership.record(self.path, sorted(CHECKPOINT_FILES))
            if self.out.exists():
                copy_permissions(self.out, self.path, private=True)
            for name in ownership.staged_files(self.path):
                with suppress(OSError):  # it may have been made read-only for publishing
                    (self.path / name).chmod((self.path / name).stat().st_mode | stat.S_IWUSR)
            on_failure.pop_all()

    def _earlier_files(self) -> set[str]:
        """Settle any unfinished swap, and return the files of the report to be replaced.

        A folder that holds other files and is not a report is refused.
        """
        for folder in folder_swap.earlier_folders(self.out):
            self._spare_inputs(folder, ownership.report_files(folder))
        for news in folder_swap.settle(self.out):
            self._feedback.warn(f"A run was stopped while it replaced {self.out}. {news}")
        if not self.out.exists():
            return set()
        entries, ours = ownership.entries(self.out), ownership.report_files(self.out)
        if not ours and (others := entries - LEFT_BY_FILE_MANAGERS):
            raise FdhcgError(
                f"{self.out} holds files that fdhcg did not write, such as {min(others)!r}, and is "
                "not a report. Name a new or empty folder with --out."
            )
        self._spare_inputs(self.out, ours)
        if not os.access(self.out, os.W_OK):
            raise FdhcgError(f"{self.out} is read-only. Allow writing, or name another with --out.")
        require_closed(self.out / name for name in sorted(entries))
        return ours

    def _spare_inputs(self, folder: Path, names: set[str]) -> None:
        advice = "Copy it elsewhere and use the copy, or name another folder with --out."
        spare_inputs(self._inputs, (folder / name for name in sorted(names)), advice)

    def _claim(self) -> tuple[Path, ExitStack]:
        """Take over the folder of a run that was interrupted, or else make one."""
        left_behind = folder_swap.partial_folders(self.out)
        for path in left_behind:
            with suppress(OSError):
                path.rmdir()  # only if a kill left it empty
        for path in chain(
            filter(_reusable, left_behind), folder_swap.unused_partial_names(self.out)
        ):
            if not path.exists():
                path.mkdir()
                ownership.record(path, sorted(CHECKPOINT_FILES))
            with suppress(BlockingIOError):
                return path, lock(path, wait=False)
        raise AssertionError

    def write(self, name: str, data: bytes | Iterable[bytes]) -> None:
        """Write a file in the staging folder, whole or part by part, and list it as ours."""
        assert name == Path(name).name and name.isprintable()
        ownership.record(self.path, [name])
        with (self.path / name).open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)

    def publish(self, files: list[str]) -> None:
        """Put the folder in place with these files. Others' files in an earlier report stay."""
        for name in files:
            sync(self.path / name)
        with lock(self.out.parent):
            earlier = self._earlier_files()
            for name in sorted(set(files) - earlier):
                if os.path.lexists(self.out / name):
                    raise FdhcgError(f"{self.out / name} was not written by fdhcg. Move it away.")
            for name in ownership.staged_files(self.path) - {*files, *CHECKPOINT_FILES}:
                remove(self.path / name)
            for name in files if earlier else ():
                model = (
                    name
                    if name in earlier and (self.out / name).exists()
                    else stored_report.RUN_FILE
                )
                copy_permissions(self.out / model, self.path / name)
            if self.out.exists():
                self._keep_edited_files()
                copy_permissions(self.out, self.path)
            folder_swap.swap_in(self.path, self.out)
            self.release()

    def _keep_edited_files(self) -> None:
        """Copy each file of the earlier report that the user has edited to a new name."""
        for name in ownership.edited_files(self.out):
            old, new = self.out / name, self.path / name
            if new.exists() and filecmp.cmp(old, new, shallow=False):
                continue
            places = (self.out / f"edited-{number}-{name}" for number in count(1))
            kept = next(path for path in places if not os.path.lexists(path))
            shutil.copy2(old, kept)
            self._feedback.warn(
                f"{old} was changed after the report was written, so it is kept as {kept.name}."
            )

    def discard(self) -> None:
        """Delete our staged files and the checkpoint, and then the folder if it is empty."""
        with suppress(OSError), lock(self.out.parent):
            # After a swap, another run may have taken this name.
            if identity(self.path) == self._identity:
                for name in [*ownership.staged_files(self.path), STAGING_MARK]:
                    remove(self.path / name)
                self.release()
                self.path.rmdir()

    def release(self) -> None:
        """Unlock the staging folder, and leave its files for a later run to resume from."""
        self._lock.close()
        self._identity = None


def _usable(out: Path) -> Path:
    """Return the real path of `out`. Raise FdhcgError if a folder there cannot be swapped."""
    try:
        real = Path(os.path.realpath(out))
        with suppress(FileNotFoundError):
            real.stat()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FdhcgError(f"--out {out} cannot be used: {cause}. Name another folder.") from None
    if real.exists():
        if not real.is_dir():
            raise FdhcgError(f"--out {out} is a file. Name a folder for the report.")
        if identity(real) in map(identity, (Path.cwd(), *Path.cwd().parents)):
            raise FdhcgError(
                f"--out {out} holds the current folder. Name a folder for the report alone."
            )
        if os.path.ismount(real):
            raise FdhcgError(
                f"--out {out} is a drive or a mount point, which cannot be replaced. Name a folder "
                f"in it, such as {out / 'report'}."
            )
    return real


def _reusable(folder: Path) -> bool:
    """Tell whether this is a writable staging folder that holds nothing of the user's."""
    try:
        others = ownership.entries(folder) - ownership.staged_files(folder)
    except OSError:
        return False
    return others <= LEFT_BY_FILE_MANAGERS and os.access(folder, os.W_OK)
