"""One worker process as the run sees it: forked or started afresh, and reached over two pipes."""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import IO, Any, Protocol

from fdhcg.compiled import child_process
from fdhcg.compiled.fallback import describe
from fdhcg.model.errors import FdhcgError
from fdhcg.parallel.phase import Shared
from fdhcg.parallel.worker_loop import DONE, FAILED, serve


class _Process(Protocol):
    def wait(self) -> int: ...
    def kill(self) -> None: ...


class WorkerProcess:
    """A process that runs `worker_loop.serve`. Make one with `fork` or `spawn`."""

    def __init__(self, process: _Process, requests: IO[bytes], replies: IO[bytes]) -> None:
        self._process, self._requests, self._replies = process, requests, replies
        self.ready = False

    def await_ready(self) -> None:
        """Wait until it listens for requests. Raises NotStartedError if it never does."""
        child_process.await_ready(self._replies, self._process.kill)
        self.ready = True

    def send(self, kind: int, packed: bytes) -> None:
        """Send a request of one of worker_loop.py's kinds, with its value already pickled."""
        with suppress(OSError, ValueError):  # `receive` will tell why
            pickle.dump((kind, packed), self._requests)
            self._requests.flush()

    def receive(self, deliver: Callable[[int, Any], None]) -> None:
        """Deliver the results of the last request, and raise its error if it has one."""
        while True:
            try:
                kind, results, error = pickle.load(self._replies)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self.dismiss()
                raise _lost(self._process.wait()) from None
            for result in results:
                deliver(*result)
            if kind == FAILED:
                raise error
            if kind == DONE:
                return

    def dismiss(self) -> None:
        """Tell it to end, by closing its pipe. This does not wait."""
        if not self.ready:  # it is not listening to its pipe
            self._process.kill()
        with suppress(OSError):
            self._requests.close()

    def reap(self) -> None:
        """Wait for it to end after `dismiss`."""
        self._process.wait()
        self._replies.close()


def _lost(status: int) -> FdhcgError:
    """Return the error for a worker that ended with this exit status before it had replied."""
    if sys.platform != "win32" and status == -signal.SIGKILL:
        return FdhcgError(
            "A worker process was killed, as when the system runs out of memory. Try fewer --jobs."
        )
    ending = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return FdhcgError(f"A worker process ended without a word ({ending}). Try --jobs 1.")


def spawn() -> WorkerProcess:
    """Start a worker in a fresh Python, which must then be sent the `Shared` object."""
    process = child_process.start(serve)
    assert process.stdin and process.stdout
    return WorkerProcess(process, process.stdin, process.stdout)


def fork(shared: Shared) -> WorkerProcess:
    """Start a worker as a copy of this process, so that it has `shared` at once."""
    with ExitStack() as theirs, ExitStack() as ours:
        their_requests, requests = _pipe(theirs, ours)
        replies, their_replies = _pipe(ours, theirs)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about libraries' idle threads, which no worker needs
            process = os.fork()
        if not process:
            try:
                gc.freeze()  # Collecting what it has inherited would copy all of that memory.
                _let_go_of_all_but(2, their_requests.fileno(), their_replies.fileno())
                serve(their_requests, their_replies, shared)
            except OSError as error:  # as without /proc
                os.write(their_replies.fileno(), describe(error).encode())
            finally:
                os._exit(1)
        ours.pop_all()
    return WorkerProcess(_Fork(process), requests, replies)


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[IO[bytes], IO[bytes]]:
    reading, writing = os.pipe()
    return reader.enter_context(open(reading, "rb")), writer.enter_context(open(writing, "wb"))


def _let_go_of_all_but(*kept: int) -> None:
    """Point a fork's other file descriptors at the null device.

    The report's lock and the other workers' pipes must close when the run does. The numbers stay
    taken, since inherited objects may yet write to them or close them.
    """
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in map(int, os.listdir("/proc/self/fd")):
        if descriptor not in kept:
            try:
                os.dup2(nowhere, descriptor)
            except OSError:  # it is beyond a limit that was lowered later, so none can take it
                os.close(descriptor)


class _Fork:
    """Gives a forked process the `wait` and `kill` of a `subprocess.Popen`."""

    def __init__(self, number: int) -> None:
        self._number, self._waiting = number, threading.Lock()
        self._status: int | None = None

    def wait(self) -> int:
        with self._waiting:
            if self._status is None:
                try:
                    self._status = os.waitstatus_to_exitcode(os.waitpid(self._number, 0)[1])
                except ChildProcessError:  # the caller ignores SIGCHLD
                    self._status = 0
            return self._status

    def kill(self) -> None:
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self._number, signal.SIGKILL)
