"""Runs work on a Dask cluster. The table is sent once, and each phase once."""

import pickle
import queue
import threading
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from fdhcg._version import __version__
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.parallel.phase import Chunk, Phase, Result, Shared

_CONNECT_SECONDS = 5
_WAIT_FOR_WORKERS_SECONDS = 60
_IN_FLIGHT_PER_THREAD = 4


class Cluster:
    """`Workers` on the Dask scheduler at `address`. Its failures are raised as FdhcgError.

    Results come back a whole chunk at a time.
    """

    def __init__(self, address: str, shared: Shared, feedback: Feedback) -> None:
        try:
            import distributed
        except ImportError:
            raise FdhcgError(
                "--scheduler needs Dask: install fdhcg with its [dask] extra."
            ) from None
        feedback.silence_libraries()  # Dask logs tracebacks of failures that reach us anyway
        self._dask: Any = distributed
        self._address, self._feedback = address, feedback
        with warnings.catch_warnings():
            # A table of every package that differs. Those that matter are checked below.
            warnings.filterwarnings("ignore", "Mismatched versions")
            self._client = self._connect()
        try:
            with self._failures_explained():
                self._require_same_dask()
                self._setting = self._share(shared)
        except BaseException:
            self.close()
            raise

    def _connect(self) -> Any:
        address = self._address
        if address.startswith(("tls://", "wss://")):
            self._require_tls_settings()
        try:
            return self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, KeyError) as error:
            raise FdhcgError(
                f"--scheduler: no Dask scheduler answers at {address} ({error}). Check the "
                "address, or start one with 'dask scheduler'."
            ) from None
        except Exception as error:  # Dask has no class for a peer that it does not understand
            raise FdhcgError(
                f"--scheduler: Dask cannot talk to {address}: {error!r:.300}. Check the address, "
                f"and that the scheduler has this machine's Dask, {self._dask.__version__}."
            ) from None

    def _require_tls_settings(self) -> None:
        try:
            if self._dask.Security().get_connection_args("client").get("ssl_context"):
                return
            fault = "are not set"
        except (OSError, ValueError) as error:
            fault = f"cannot be loaded ({error})"
        raise FdhcgError(
            f"--scheduler: {self._address} needs TLS certificates, which {fault}. Give Dask its "
            "settings distributed.comm.tls.ca-file, .client.cert and .client.key."
        )

    def _require_same_dask(self) -> None:
        """Dask's messages change between versions, and one that is misread can hang a run."""
        found, ours = self._client.get_versions(), self._dask.__version__
        workers = {f"the worker {name}": each for name, each in found["workers"].items()}
        for who, versions in {"the scheduler": found["scheduler"], **workers}.items():
            if (theirs := versions["packages"]["distributed"]) != ours:
                raise FdhcgError(
                    f"--scheduler: {who} has Dask {theirs}, and this machine has {ours}. Install "
                    f'one version everywhere, as with: pip install "dask[distributed]=={theirs}"'
                )

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        try:
            yield
        except FdhcgError:
            raise
        except Exception as error:  # whatever Dask raises for a lost scheduler or a broken worker
            raise FdhcgError(
                f"--scheduler: the cluster at {self._address} failed: {error!r:.300}. Check that "
                "its scheduler still runs, and that its workers have the same fdhcg and Dask."
            ) from None

    def _share(self, value: object) -> tuple[str, Any]:
        """Put a value on the cluster, and return its key and its future.

        It is held as a task, not scattered, so that the scheduler can rebuild it on any worker.
        """
        key = f"fdhcg-{uuid.uuid4().hex}"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Dask would advise scattering a large table
            return key, self._client.submit(bytes, pickle.dumps(value), key=key)

    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        for results in self._results(phase, chunks):
            for item, result in results:
                sink(item, result)

    def _results(self, phase: object, chunks: Iterable[object]) -> Iterator[Any]:
        with self._failures_explained():
            yield from self._run(self._share(phase), chunks)

    def _run(self, phase: tuple[str, Any], chunks: Iterable[object]) -> Iterator[Any]:
        """Keep a few chunks in flight for each thread of the cluster, and yield the results."""
        remaining = iter(chunks)
        running: set[Any] = set()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while True:
            # Asking each time also notices new workers, and a scheduler that has gone.
            wanted = _IN_FLIGHT_PER_THREAD * self._count_threads() - len(running)
            for chunk in islice(remaining, max(wanted, 0)):
                arguments = __version__, *self._setting, *phase, pickle.dumps(chunk)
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
    version: str, setting_key: str, setting: bytes, phase_key: str, phase: bytes, chunk: bytes
) -> bytes:
    if version != __version__:
        raise FdhcgError(f"--scheduler: a worker has fdhcg {__version__}; this is {version}.")
    shared = _unpack("setting", setting_key, lambda: pickle.loads(setting))
    results: list[tuple[int, Any]] = []
    unpacked = _unpack("phase", phase_key, lambda: pickle.loads(phase))
    unpacked.run(shared, pickle.loads(chunk), lambda *pair: results.append(pair))
    return pickle.dumps(results)
