"""Runs work on this machine's cores. The kernel and CBC both work outside the GIL."""

import queue
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from operator import length_hint
from typing import Any

from fdhcg.model.errors import StoppedError
from fdhcg.parallel.cores import available_cores
from fdhcg.parallel.phase import Chunk, Phase, Result, Shared

_GRACE_SECONDS = 1.0


class Threads:
    """`Workers` that are threads. The calling thread only waits, so it can always take Ctrl-C.

    If the system allows no thread at all, the calling thread does the work itself.
    """

    def __init__(self, shared: Shared, jobs: int | None) -> None:
        self._shared, self._jobs, self._closed = shared, jobs or available_cores(), False
        self._threads: list[threading.Thread] = []
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._done: queue.SimpleQueue[BaseException | None] = queue.SimpleQueue()
        self._sinking, self._taking = threading.Lock(), threading.Lock()

    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        remaining = iter(chunks)

        def deliver(item: int, result: Result) -> None:
            with self._sinking:
                if self._closed:
                    raise StoppedError
                sink(item, result)

        def work() -> None:
            while True:
                with self._taking:
                    chunk = next(remaining, None)
                if chunk is None:
                    return
                self._run(phase, chunk, deliver)

        wanted = min(self._jobs, length_hint(remaining, self._jobs))
        self._start_threads(wanted)
        if not self._threads:
            return work()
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

    def _start_threads(self, wanted: int) -> None:
        with suppress(RuntimeError):  # the system allows no more, so those there are must do
            while len(self._threads) < wanted:
                # Daemons, because a thread that is compiling the kernel cannot be stopped.
                thread = threading.Thread(target=self._serve, daemon=True)
                thread.start()
                self._threads.append(thread)

    def _run(
        self, phase: Phase[Any, Any, Any], chunk: object, deliver: Callable[[int, Any], None]
    ) -> None:
        phase.run(self._shared, chunk, deliver)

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
            self._closed = True
            self._shared.interrupt()
        deadline = time.monotonic() + _GRACE_SECONDS
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
