"""Chooses where work is done. The results do not depend on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fdhcg.compiled import fallback
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Resources
from fdhcg.parallel.cores import available_cores
from fdhcg.parallel.phase import Chunk, Phase, Result, Shared, Workers
from fdhcg.parallel.threads import Threads

# How many items it takes to repay the start of one more process, if forked and if started afresh.
_ITEMS_PER_FORK, _ITEMS_PER_SPAWN = 50, 1000


def start_workers(
    shared: Shared, resources: Resources, feedback: Feedback, items: int = 0
) -> Workers:
    """Start the workers that suit the resources and the amount of work. The caller closes them.

    `items` is that amount, in pieces of about a millisecond. A small run uses threads, because
    processes would take longer to start than they save.
    """
    return _WarnOfFallback(_choose(shared, resources, feedback, items), feedback)


def _choose(shared: Shared, resources: Resources, feedback: Feedback, items: int) -> Workers:
    if resources.scheduler is not None:
        from fdhcg.parallel.cluster import Cluster

        return Cluster(resources.scheduler, shared, feedback)
    jobs = resources.jobs or available_cores()
    if jobs > 1 and items >= 2 * _ITEMS_PER_FORK:
        return _processes_or_threads(shared, jobs, items, feedback)
    return Threads(shared, jobs)


def _processes_or_threads(shared: Shared, jobs: int, items: int, feedback: Feedback) -> Workers:
    from fdhcg.compiled.child_process import NotStartedError
    from fdhcg.parallel import processes

    count = min(jobs, items // (_ITEMS_PER_FORK if processes.can_fork() else _ITEMS_PER_SPAWN))
    if count > 1 and (room := processes.room_for_processes()) < count:
        count, instead = room, f"{room} worker processes" if room > 1 else "threads"
        feedback.note(f"Using only {instead}, because of the limit on open files (ulimit -n).")
    if count > 1:
        try:
            return processes.Processes(shared, count, feedback)
        except (OSError, NotStartedError) as error:
            processes.warn_of_threads(feedback, error)
    return Threads(shared, jobs)


@dataclass(frozen=True, eq=False, repr=False)
class _WarnOfFallback:
    """Wraps any workers, and warns if one of them, on whatever machine, lacks compiled code."""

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


@dataclass(frozen=True, eq=False, repr=False)
class _WithCause:
    """Wraps a phase, so that each result comes with its worker's reason for lacking that code."""

    phase: Phase[Any, Any, Any]

    def run(self, shared: Any, chunk: Any, sink: Callable[[int, Any], None]) -> None:
        self.phase.run(shared, chunk, lambda at, found: sink(at, (found, fallback.first_cause())))
