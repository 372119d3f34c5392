"""Work as threads and a cluster see it. They know nothing of searching or checking."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeVar

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
_Shared = TypeVar("_Shared", contravariant=True)
_Chunk = TypeVar("_Chunk", contravariant=True)
_Result = TypeVar("_Result", covariant=True)


class Shared(Protocol):
    """What all phases of a run have in common. It is pickled for a cluster, once."""

    def interrupt(self) -> None: ...


class Phase(Protocol[_Shared, _Chunk, _Result]):
    """What the chunks of one stretch of work have in common. It is pickled likewise."""

    def run(self, shared: _Shared, chunk: _Chunk, sink: Callable[[int, _Result], None]) -> None: ...


class Workers(Protocol):
    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        """Pass each item's result to `sink` as it is finished, one call at a time."""

    def close(self) -> None: ...


def in_chunks(items: Sequence[int], size: int) -> list[Sequence[int]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
