"""How a long loop learns that its time is up, or that the user has stopped the run."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from fdhcg.model.errors import StoppedError

# A loop calls this between its steps. It raises to end the work.
Interrupt = Callable[[], None]

T = TypeVar("T")
_ITEMS_PER_INTERRUPT = 128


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


def interruptible(items: Iterable[T], interrupt: Interrupt) -> Iterator[T]:
    """The items of a loop whose steps are too short to call `interrupt` in each."""
    remaining = iter(items)
    while batch := list(islice(remaining, _ITEMS_PER_INTERRUPT)):
        yield from batch
        if len(batch) == _ITEMS_PER_INTERRUPT:
            interrupt()
