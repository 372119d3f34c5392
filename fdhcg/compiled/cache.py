"""Files of compiled code. Each is named for its key, and holds a checksum of key and content."""

import hashlib
import os
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from fdhcg.locks import lock

PREPARED = Path(__file__).parent / "prepared"  # filled when the wheel is built
_KEPT = 12  # files of one program and kind in a folder
_PATIENCE_SECONDS = 300  # whoever has the turn to compile may be suspended


class Key(NamedTuple):
    """Names one file. `depends_on` describes all whose change would make its content stale."""

    program: str
    suffix: str
    depends_on: str

    @property
    def file_name(self) -> str:
        return f"{self.program}-{self.checksum(b'').hex()[:24]}{self.suffix}"

    def checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self.depends_on.encode() + b"\0" + content).digest()


def folders() -> list[Path]:
    """List the folders in which to cache, the best first."""
    variable, default = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "~/Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    beside = Path(__file__).parent / "__pycache__"
    own = Path(os.environ.get(variable) or os.path.expanduser(default))
    usual = [beside, own / "fdhcg"] if own.is_absolute() else [beside]
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return [Path(chosen) / "fdhcg", *usual] if chosen else usual


def read(key: Key) -> bytes | None:
    """Return the content from the wheel or a cache folder, or None if no sound copy is there."""
    for folder in (PREPARED, *folders()):
        with suppress(OSError):
            stored = (folder / key.file_name).read_bytes()
            if stored[:32] == key.checksum(stored[32:]):
                return stored[32:]
    return None


def keep(key: Key, content: bytes) -> None:
    """Cache the content in the first folder that allows it, and delete old files of its kind."""
    for folder in folders():
        with suppress(OSError):
            write(folder, key, content)
            break
    else:
        return
    with suppress(OSError):  # another run may be tidying too
        alike = sorted(folder.glob(f"{key.program}-*{key.suffix}"), key=os.path.getmtime)
        for old in alike[:-_KEPT]:
            old.unlink()


def write(folder: Path, key: Key, content: bytes) -> None:
    """Write a key's file in one step, so that no reader sees half of it."""
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{os.urandom(8).hex()}.draft"
    try:
        draft.write_bytes(key.checksum(content) + content)
        draft.replace(folder / key.file_name)
    finally:
        draft.unlink(missing_ok=True)


def turn_to_compile(program: str) -> ExitStack:
    """Wait until no other process compiles the program, and return a lock that holds them off.

    If no lock can be had in time, return an empty stack. Compiling twice only wastes work.
    """
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for folder in folders():
        with suppress(OSError):
            (turn := folder / f"{program}.turn").mkdir(parents=True, exist_ok=True)
            while time.monotonic() < deadline:
                with suppress(BlockingIOError):
                    return lock(turn, wait=False)
                time.sleep(0.05)
    return ExitStack()
