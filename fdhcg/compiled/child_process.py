"""Starts a second Python that imports what this one does, and talks to it over two pipes."""

import os
import pkgutil
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from typing import IO

from fdhcg.compiled.program import ROOT

_READY = b"fdhcg is ready\n"
_START_SECONDS = 60  # `sys.executable` may be a program that embeds Python, and never answers
_SCRIPT = (
    "import sys; sys.path.insert(0, sys.argv[2]); import fdhcg; sys.path[:] = sys.argv[3:]; "
    f"from {__name__} import main; main(sys.argv[1])"
)


class NotStartedError(Exception):
    """A process did not get as far as its work. The message says why."""


def start(
    serve: Callable[[IO[bytes], IO[bytes]], None], environment: Mapping[str, str] | None = None
) -> "subprocess.Popen[bytes]":
    """Start a Python that calls `serve(requests, replies)`, and return its process.

    `serve` must be a module's own function, and must call `say_ready` before it reads. The
    process's `stdin` and `stdout` are the other ends of those pipes. The user's script is not run
    again. Raises NotStartedError if there is no Python to start.
    """
    if not sys.executable or getattr(sys, "frozen", False):
        raise NotStartedError("Python is part of another program")
    paths = [each for each in sys.path if isinstance(each, str) and "\0" not in each]
    arguments = f"{serve.__module__}:{serve.__name__}", str(ROOT), *paths
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _SCRIPT, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise NotStartedError(f"{sys.executable}: {error.strerror}") from None


def await_ready(replies: IO[bytes], kill: Callable[[], None]) -> None:
    """Wait for the child's `say_ready`, and call `kill` if that takes too long.

    Until then its replies are whatever it prints. If it ends instead, raise NotStartedError with
    the last line of that, which usually names the cause.
    """
    patience = threading.Timer(_START_SECONDS, kill)
    patience.daemon = True
    patience.start()
    last = b"it gave no answer"
    try:
        for line in replies:
            if line.endswith(_READY):
                return
            last = line.strip() or last
    finally:
        patience.cancel()
        patience.join()  # a process with other threads does not fork
    raise NotStartedError(last.decode(errors="replace")[:300])


def say_ready(replies: IO[bytes]) -> None:
    replies.write(_READY)
    replies.flush()


def main(name: str) -> None:
    """Set up the child's pipes, and run its `serve` function, given as module:name."""
    # The pipes leave the standard streams, where a stray print would disturb them. And on Windows
    # a library that looks at standard input as it loads, as SciPy does, waits for any read of it.
    requests, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    serve = pkgutil.resolve_name(name)
    os.dup2(nowhere, 2)
    serve(requests, replies)
