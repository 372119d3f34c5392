"""The protocols between a run and its workers, which know nothing of searching or checking.

A run has one `Shared` object, and goes through phases. A `Phase` works through numbered items,
which the workers take a chunk at a time.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeVar

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
_Shared = TypeVar("_Shared", contravariant=True)
_Chunk = TypeVar("_Chunk", contravariant=True)
_Result = TypeVar("_Result", covariant=True)


class Shared(Protocol):
    """What all phases of a run have in common. It is sent to each worker once."""

    def interrupt(self) -> None:
        """Stop the work that other threads are doing with this object."""


class Phase(Protocol[_Shared, _Chunk, _Result]):
    """One stage of a run, such as scoring. It is sent to each worker once."""

    def run(self, shared: _Shared, chunk: _Chunk, sink: Callable[[int, _Result], None]) -> None:
        """Work through a chunk, and call `sink(item, result)` as each item is finished."""


class Workers(Protocol):
    """Threads, processes or a cluster, which hold a run's `Shared` object."""

    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        """Run the phase on every chunk, and return when all are done or one raises an error.

        Each item's result goes to `sink`, in no fixed order but one call at a time.
        """

    def close(self) -> None:
        """Release the workers. No result is delivered after this."""


def in_chunks(items: Sequence[int], size: int) -> list[Sequence[int]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
