"""How a long loop learns that its time is up, or that the user has stopped the run."""

import threading
import time
from collections.abc import Callable

from fdhcg.model.errors import StoppedError

# A loop calls this between its steps. It raises to end the work.
Interrupt = Callable[[], None]


def uninterrupted() -> None:
    """The `Interrupt` of work that always runs to its end."""


def interruption(deadline: float | None, stop: threading.Event | None = None) -> Interrupt:
    """An `Interrupt` that raises StoppedError once `stop` is set, and TimeoutError at `deadline`.

    A deadline is a reading of `time.monotonic`, or None if there is no limit.
    """

    def interrupt() -> None:
        if stop and stop.is_set():
            raise StoppedError
        if deadline is not None and time.monotonic() >= deadline:
            raise TimeoutError

    return interrupt
