"""Runs work in a process for each core, so that the Python around the kernel is shared out too.

Each of the threads of `Threads` tends one process, and does its work if it does not start.

`concurrent.futures.ProcessPoolExecutor` cannot take this pool's place in Python 3.11. Its workers
outlive a parent that is killed, it cannot stop a running task, and it returns a chunk's results
only together, where the checkpoint needs each as it is finished. Where it cannot fork, as on
Windows, it also runs the user's script again in each worker, and fails unless that has a `__main__`
guard.
"""

import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fdhcg.model.feedback import Feedback
from fdhcg.parallel.phase import Chunk, Phase, Result, Shared
from fdhcg.parallel.threads import Threads
from fdhcg.parallel.worker_loop import CHUNK, PHASE, SHARED
from fdhcg.parallel.worker_process import WorkerProcess, fork, spawn

_SPARE_FILES = 24  # for the report, imports, CBC and the compiler, here and in each fork


def can_fork() -> bool:
    """Return whether forking is safe: only on Linux, and while no other thread can hold a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


def room_for_processes() -> int:
    """Return how many workers the limit on open files allows, at two pipes each."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    taken = len(os.listdir("/dev/fd")) if os.path.isdir("/dev/fd") else 0
    return (limit - taken - _SPARE_FILES) // 2


def warn_of_threads(feedback: Feedback, error: Exception) -> None:
    feedback.warn(f"worker processes cannot start, so threads do their work, more slowly: {error}")


@dataclass
class _Place:
    """A worker, or None if it failed to start, and the pickle of the phase that it last got."""

    process: WorkerProcess | None
    phase: bytes = b""


class Processes(Threads):
    """`Workers` that are `jobs` processes, forked if that is safe and otherwise started afresh.

    Raises OSError or NotStartedError if one cannot be created. `shared` is then still usable.
    """

    def __init__(self, shared: Shared, jobs: int, feedback: Feedback) -> None:
        super().__init__(shared, jobs)
        self._feedback, self._warned = feedback, False
        self._processes: list[WorkerProcess] = []
        self._idle: queue.SimpleQueue[_Place] = queue.SimpleQueue()
        self._phase = b""
        forking = can_fork()
        self._opening = b"" if forking else pickle.dumps(shared)
        try:
            for _ in range(jobs):
                self._processes.append(fork(shared) if forking else spawn())
                self._idle.put(_Place(self._processes[-1]))
        except BaseException:
            # Not `close`, which would interrupt `shared` for the threads that take over.
            for process in self._processes:
                process.dismiss()
                process.reap()
            raise

    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        self._phase = pickle.dumps(phase)
        super().map(phase, chunks, sink)

    def _run(
        self, phase: Phase[Any, Any, Any], chunk: object, deliver: Callable[[int, Any], None]
    ) -> None:
        place = self._idle.get()
        if place.process and not place.process.ready and not self._starts(place.process):
            place.process = None
        if process := place.process:
            if place.phase is not self._phase:
                process.send(PHASE, self._phase)
                place.phase = self._phase
            process.send(CHUNK, pickle.dumps(chunk))
            process.receive(deliver)
        else:
            super()._run(phase, chunk, deliver)
        self._idle.put(place)

    def _starts(self, process: WorkerProcess) -> bool:
        """Wait for a process and give it `shared`. If that fails, warn once and return False."""
        try:
            process.await_ready()
            if self._opening:
                process.send(SHARED, self._opening)
                process.receive(lambda *_: None)
        except Exception as error:
            with self._sinking:
                if not (self._warned or self._closed):
                    self._warned = True
                    warn_of_threads(self._feedback, error)
            return False
        return True

    def close(self) -> None:
        self._closed = True
        for process in self._processes:
            process.dismiss()
        super().close()
        for process in self._processes:
            process.reap()
