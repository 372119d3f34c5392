"""Warns if any worker, in whatever process or on whatever machine, lacks compiled code."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fdhcg.compiled import fallback
from fdhcg.model.feedback import Feedback
from fdhcg.parallel.phase import Chunk, Phase, Result, Workers


@dataclass(frozen=True)
class Watched:
    workers: Workers
    feedback: Feedback

    def map(
        self,
        phase: Phase[Any, Chunk, Result],
        chunks: Iterable[Chunk],
        sink: Callable[[int, Result], None],
    ) -> None:
        def take(item: int, outcome: tuple[Result, str | None]) -> None:
            result, cause = outcome
            fallback.warn(self.feedback, cause)
            sink(item, result)

        self.workers.map(_WithCause(phase), chunks, take)

    def close(self) -> None:
        self.workers.close()


@dataclass(frozen=True)
class _WithCause:
    phase: Phase[Any, Any, Any]

    def run(self, shared: Any, chunk: Any, sink: Callable[[int, Any], None]) -> None:
        self.phase.run(shared, chunk, lambda at, found: sink(at, (found, fallback.first_cause())))
