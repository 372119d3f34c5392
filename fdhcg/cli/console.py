"""The standard streams and the exit codes.

Results go to standard output, and everything else to standard error. The streams are made to behave
alike on every system, however the program was started.
"""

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
    """Print a message on standard error. A failure is ignored, so that the results are not lost."""
    with suppress(OSError):
        print(_safe(message), file=sys.stderr, flush=True)


def show(message: str) -> None:
    """Print a result for people on standard output, with control codes made harmless."""
    print(_safe(message))


def report_error(error: object) -> None:
    say(f"Error: {error}")


def emit(text: str) -> None:
    """Write CSV, JSON or other data to standard output.

    A file or a pipe gets UTF-8 whatever the locale, and a terminal never gets control codes.
    """
    if sys.stdout.isatty():
        sys.stdout.write(_safe(text))
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))


class _RedirectedOutput(io.FileIO):
    """Standard output as a file or a pipe, which reports only its first failure to write.

    What is left in the buffers is then dropped, so that no later flush fails again.
    """

    _failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self._failed else super().write(data)
        except OSError as error:
            self._failed = True
            if _WINDOWS and error.errno == errno.EINVAL:  # Windows reports a closed pipe so.
                raise BrokenPipeError from None
            cause = "it is closed" if error.errno == errno.EBADF else error.strerror
            raise OSError(error.errno, cause, "standard output") from None


def prepare_streams() -> None:
    """Give closed streams a stand-in, and set the encoding of the output.

    Call it once, at the start.
    """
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
    """Flush standard output and standard error, and return whether both succeeded."""
    flushed = True
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            flushed = False
    return flushed
