"""What a worker process does. It ends when its pipe closes, so it never outlives its run."""

import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import IO, NoReturn

from fdhcg.compiled.child_process import say_ready
from fdhcg.compiled.fallback import describe
from fdhcg.model.errors import FdhcgError, StoppedError
from fdhcg.parallel.phase import Shared

# A request is (kind, value). The value is pickled apart, so that a bad one cannot garble the pipe.
SHARED, PHASE, CHUNK = range(3)
# A reply is (kind, results, error). The last reply to SHARED or to a CHUNK is DONE or FAILED.
RESULTS, DONE, FAILED = range(3)

_GRACE_SECONDS = 0.5
_BATCH_SECONDS = 0.1


def serve(requests: IO[bytes], replies: IO[bytes], shared: Shared | None = None) -> NoReturn:
    """Answer requests until their pipe closes, and then end the process.

    A fork has `shared` already, and any other process is sent it first. One thread reads the
    requests, so that it notices the pipe closing even during a search. Another sends the results.
    """
    sys.set_int_max_str_digits(0)
    for each in signal.Signals:
        if each.name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            signal.signal(each, signal.SIG_IGN)  # the first process decides how to stop
    inbox: queue.SimpleQueue[tuple[int, bytes] | None] = queue.SimpleQueue()
    finished: deque[tuple[int, object]] = deque()
    replying = threading.Lock()

    def listen() -> None:
        with suppress(Exception):
            while True:
                inbox.put(pickle.load(requests))
        inbox.put(None)
        if shared:
            shared.interrupt()
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    def reply(kind: int, error: Exception | None = None) -> None:
        with replying:
            results = [finished.popleft() for _ in range(len(finished))]
            if results or kind != RESULTS:
                try:
                    message = pickle.dumps((kind, results, error))
                except Exception as fault:
                    message = pickle.dumps((FAILED, [], _failure(fault)))
                replies.write(message)
                replies.flush()

    def hand_in() -> None:
        """Send the finished results at intervals, so that none waits for a long search."""
        with suppress(OSError):
            while True:
                time.sleep(_BATCH_SECONDS)
                reply(RESULTS)

    try:
        for helper in (listen, hand_in):
            threading.Thread(target=helper, daemon=True).start()
    except RuntimeError as error:
        replies.write(describe(error).encode())
        replies.flush()
        os._exit(1)
    with suppress(StoppedError, BrokenPipeError):
        say_ready(replies)
        while request := inbox.get():
            kind, packed = request
            try:
                value = pickle.loads(packed)
                if kind == SHARED:
                    shared = value
                elif kind == PHASE:
                    phase = value
                    continue
                else:
                    phase.run(shared, value, lambda item, result: finished.append((item, result)))
            except (StoppedError, BrokenPipeError):
                raise
            except Exception as error:
                reply(FAILED, _portable(error))
            else:
                reply(DONE)
    os._exit(0)


def _portable(error: Exception) -> Exception:
    """Return the error to raise in the run: this one, unless it is an ImportError or unpicklable.

    Those two are the worker's own trouble, and are reported as such.
    """
    if isinstance(error, ImportError):
        return _failure(error)
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return _failure(error)
    return error


def _failure(error: Exception) -> FdhcgError:
    return FdhcgError(f"A worker process failed: {describe(error)}.")
