"""Lets one process at a time compile a program. The system ends a turn when its process ends."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from fdhcg.compiled import cache

_PATIENCE_SECONDS = 300  # whoever has the turn may be suspended
_POLL_SECONDS = 0.05

if sys.platform == "win32":
    import msvcrt

    _TAKEN = OSError  # PermissionError on Windows itself, but Wine sets no error number

    def _lock(file: IO[bytes], on: bool) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if on else msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    _TAKEN = BlockingIOError

    def _lock(file: IO[bytes], on: bool) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if on else fcntl.LOCK_UN)


@contextmanager
def turn_to_compile(program: str) -> Iterator[None]:
    """Going ahead without a turn only wastes work, so nothing here is an error."""
    file = _open_lock_file(program)
    if file is None:
        yield
        return
    with file:
        _wait_for(file)
        try:
            yield
        finally:
            with suppress(OSError):
                _lock(file, False)  # closing would not do, if the caller has forked meanwhile


def _open_lock_file(program: str) -> IO[bytes] | None:
    for folder in cache.folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            return open(folder / f"{program}.lock", "ab")
    return None


def _wait_for(file: IO[bytes]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    with suppress(OSError):  # a file system without locks
        while time.monotonic() < deadline:
            with suppress(_TAKEN):
                return _lock(file, True)
            time.sleep(_POLL_SECONDS)
