"""Runs searches side by side, so that their restricted masters share one call of CBC.

Starting CBC costs more than solving a small LP. So a search is a generator, of the type `Steps[T]`:
it yields the masters that it needs, is sent their solutions, and in the end returns a T. A solution
is None if the master's deadline came first. A search that needs no CBC never yields. `together`
makes one search of many, and `drive` runs a search.
"""

import threading
from collections.abc import Generator, Iterable
from typing import TypeVar

from fdhcg.lp.restricted_master import MasterSolution, RestrictedMaster
from fdhcg.model.errors import StoppedError

T = TypeVar("T")
Steps = Generator[list[RestrictedMaster], list[MasterSolution | None], T]

# A larger model saves no time, and would be slow to notice Ctrl-C.
_MASTERS_PER_CALL = 300


def solved(master: RestrictedMaster) -> Steps[MasterSolution]:
    """Ask for one master's solution. Raises TimeoutError if its deadline comes first."""
    (solution,) = yield [master]
    if solution is None:
        raise TimeoutError
    return solution


def together(searches: Iterable[Steps[T]]) -> Steps[list[T]]:
    """Advance the searches in step, merging their requests; return their results in order."""
    results: dict[int, T] = {}
    waiting: list[tuple[int, Steps[T], list[RestrictedMaster]]] = []
    for number, search in enumerate(searches):
        try:
            waiting.append((number, search, next(search)))
        except StopIteration as finished:
            results[number] = finished.value
    while waiting:
        solutions = iter((yield [master for _, _, masters in waiting for master in masters]))
        served, waiting = waiting, []
        for number, search, masters in served:
            try:
                waiting.append((number, search, search.send([next(solutions) for _ in masters])))
            except StopIteration as finished:
                results[number] = finished.value
    return [results[number] for number in range(len(results))]


def drive(search: Steps[T], stop: threading.Event) -> T:
    """Run a search to its end, solving its masters with CBC if there is one."""
    try:
        masters = next(search)
        from fdhcg.lp.cbc_masters import solve_masters

        while True:
            solutions = []
            for start in range(0, len(masters), _MASTERS_PER_CALL):
                if stop.is_set():
                    raise StoppedError
                solutions += solve_masters(masters[start : start + _MASTERS_PER_CALL], stop)
            masters = search.send(solutions)
    except StopIteration as finished:
        result: T = finished.value
        return result
