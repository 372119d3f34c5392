"""Runs work on a Dask cluster. The table is sent once, and each phase once."""

import pickle
import queue
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from fdhcg._version import __version__
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.grid import Grid
from fdhcg.runs.work import Phase, Result, run_chunk
from fdhcg.search.engines import Engines

_CONNECT_SECONDS = 5
_WAIT_FOR_WORKERS_SECONDS = 60
_IN_FLIGHT_PER_THREAD = 4


class Cluster:
    def __init__(self, address: str, grid: Grid, engines: Engines, feedback: Feedback) -> None:
        try:
            import distributed
        except ImportError:
            raise FdhcgError(
                "--scheduler needs Dask: install fdhcg with its [dask] extra."
            ) from None
        self._dask: Any = distributed
        self._address, self._feedback = address, feedback
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, KeyError) as error:
            raise FdhcgError(
                f"--scheduler: no Dask scheduler answers at {address} ({error}). Check the "
                "address, or start one with 'dask scheduler'."
            ) from None
        self._setting = self._share((grid, engines.solver, engines.method))

    def _share(self, value: object) -> tuple[str, Any]:
        """Held as a task, not scattered, so that the scheduler can rebuild it on any worker."""
        key = f"fdhcg-{uuid.uuid4().hex}"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Dask would advise scattering a large table
            return key, self._client.submit(bytes, pickle.dumps(value), key=key)

    def map(
        self,
        phase: Phase[Result],
        chunks: Sequence[Sequence[int]],
        sink: Callable[[int, Result], None],
    ) -> None:
        for results in self._results(phase, chunks):
            for item, result in results:
                sink(item, result)

    def _results(self, phase: Phase[Any], chunks: Sequence[Sequence[int]]) -> Iterator[Any]:
        try:
            yield from self._run(self._share(phase), chunks)
        except FdhcgError:
            raise
        except Exception as error:  # whatever Dask raises for a lost scheduler or a broken worker
            raise FdhcgError(
                f"--scheduler: the cluster at {self._address} failed: {error!r:.300}. Check that "
                "its scheduler still runs, and that its workers have the same fdhcg."
            ) from None

    def _run(self, phase: tuple[str, Any], chunks: Sequence[Sequence[int]]) -> Iterator[Any]:
        remaining = iter(chunks)
        running: set[Any] = set()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while True:
            # Asking each time also notices new workers, and a scheduler that has gone.
            wanted = _IN_FLIGHT_PER_THREAD * self._count_threads() - len(running)
            for chunk in islice(remaining, max(wanted, 0)):
                arguments = __version__, *self._setting, *phase, list(chunk)
                future = self._client.submit(_run_on_worker, *arguments, pure=False)
                future.add_done_callback(finished.put)
                running.add(future)
            if not running:
                return
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                continue
            running.remove(future)
            yield pickle.loads(future.result())

    def _count_threads(self) -> int:
        if not (threads := sum(self._client.nthreads().values())):
            self._feedback.note(f"Waiting for a worker to join {self._address}.")
            try:
                self._client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
            except TimeoutError:
                raise FdhcgError(
                    f"--scheduler: {self._address} has no workers. Start one with "
                    f"'dask worker {self._address}'."
                ) from None
        return int(threads) or 1

    def close(self) -> None:
        with suppress(OSError):  # the scheduler may be gone
            self._client.close(timeout=1)


_unpacked: dict[str, tuple[str, Any]] = {}
_unpacking = threading.Lock()


def _unpack(slot: str, key: str, build: Callable[[], Any]) -> Any:
    """A worker keeps its latest table and phase, so that neither is rebuilt for each chunk."""
    with _unpacking:
        if slot not in _unpacked or _unpacked[slot][0] != key:
            _unpacked[slot] = key, build()
        return _unpacked[slot][1]


def _run_on_worker(
    version: str, setting_key: str, setting: bytes, phase_key: str, phase: bytes, chunk: list[int]
) -> bytes:
    if version != __version__:
        raise FdhcgError(f"--scheduler: a worker has fdhcg {__version__}; this is {version}.")

    def build_setting() -> tuple[Grid, Engines]:
        grid, solver, method = pickle.loads(setting)
        return grid, Engines(solver, method)

    grid, engines = _unpack("setting", setting_key, build_setting)
    results: dict[int, Any] = {}
    unpacked = _unpack("phase", phase_key, lambda: pickle.loads(phase))
    run_chunk(unpacked, grid, engines, chunk, results.__setitem__)
    return pickle.dumps(list(results.items()))
