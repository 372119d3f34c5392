"""Standard output and standard error: results to the one, everything else to the other."""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import Any

from fdhcg.model.text import printable

DONE, DIFFERENCE, BAD_INPUT, LIMITED, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 3, 130, 141
_WINDOWS = sys.platform == "win32"


def _safe(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def say(message: str) -> None:
    """A message that cannot be delivered is no reason to lose the results."""
    with suppress(OSError):
        print(_safe(message), file=sys.stderr, flush=True)


def show(message: str) -> None:
    print(_safe(message))


def report_error(error: object) -> None:
    say(f"Error: {error}")


def emit(text: str) -> None:
    """Write data: as UTF-8 whatever the locale, and never with control codes on a terminal."""
    if sys.stdout.isatty():
        sys.stdout.write(_safe(text))
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))


class _RedirectedOutput(io.FileIO):
    """Fails once. What is left in the buffers is then dropped, so that no flush fails again."""

    _failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self._failed else super().write(data)
        except OSError as error:
            self._failed = True
            if _WINDOWS and error.errno == errno.EINVAL:  # its word for a closed pipe
                raise BrokenPipeError from None
            cause = "it is closed" if error.errno == errno.EBADF else error.strerror
            raise OSError(error.errno, cause, "standard output") from None


def prepare_streams() -> None:
    # A stream that was closed must not lend its number to the next file that is opened.
    # Standard output is opened for reading, so that results written there fail and are missed.
    for number, access in enumerate((os.O_RDONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(number)
        except OSError:
            os.open(os.devnull, access)
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None or not sys.stdout.isatty():
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(_RedirectedOutput(1, "w", closefd=False)),
            getattr(sys.stdout, "encoding", "utf-8"),
            line_buffering=getattr(sys.stdout, "write_through", False),
        )
    # Windows would write files and pipes in a code page that lacks most of the world's letters.
    encoding = "utf-8" if _WINDOWS and not os.environ.get("PYTHONIOENCODING") else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def flush_streams() -> bool:
    """Whether both took all that was written to them."""
    flushed = True
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            flushed = False
    return flushed
