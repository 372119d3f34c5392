"""Runs work on this machine's cores. The kernel and CBC both work outside the GIL."""

import os
import queue
import threading
import time
from collections.abc import Callable, Sequence

from fdhcg.model.errors import StoppedError
from fdhcg.model.grid import Grid
from fdhcg.runs.work import Phase, Result, run_chunk
from fdhcg.search.engines import Engines

_GRACE_SECONDS = 1.0


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Threads:
    """The calling thread only waits, so that it is always free to take Ctrl-C."""

    def __init__(self, grid: Grid, engines: Engines, jobs: int | None) -> None:
        self._grid, self._engines, self._jobs = grid, engines, jobs or available_cores()
        self._threads: list[threading.Thread] = []
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._done: queue.SimpleQueue[BaseException | None] = queue.SimpleQueue()
        self._sinking = threading.Lock()

    def map(
        self,
        phase: Phase[Result],
        chunks: Sequence[Sequence[int]],
        sink: Callable[[int, Result], None],
    ) -> None:
        remaining = iter(chunks)

        def deliver(item: int, result: Result) -> None:
            with self._sinking:
                if self._engines.stop.is_set():
                    raise StoppedError
                sink(item, result)

        def work() -> None:
            for chunk in remaining:
                run_chunk(phase, self._grid, self._engines, chunk, deliver)

        wanted = min(self._jobs, len(chunks))
        while len(self._threads) < wanted:
            # Daemons, because a thread that is compiling the kernel cannot be stopped.
            self._threads.append(threading.Thread(target=self._serve, daemon=True))
            self._threads[-1].start()
        for _ in range(wanted):
            self._tasks.put(work)
        while wanted:
            try:
                error = self._done.get(timeout=0.1)
            except queue.Empty:
                continue
            if error is not None:
                raise error
            wanted -= 1

    def _serve(self) -> None:
        while task := self._tasks.get():
            try:
                task()
            except BaseException as error:
                self._done.put(error)
            else:
                self._done.put(None)

    def close(self) -> None:
        """Stop whatever still runs. No result is delivered after this."""
        with self._sinking:
            self._engines.interrupt()
        deadline = time.monotonic() + _GRACE_SECONDS
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
