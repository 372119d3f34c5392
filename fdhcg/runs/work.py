"""The work that is handed to threads or to a cluster."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from fdhcg.model.feedback import Feedback
from fdhcg.model.grid import Grid
from fdhcg.model.problem import Pool, Portfolio
from fdhcg.search.engines import Engines
from fdhcg.search.sifting import Sifted, Wave, find_replacement, sift
from fdhcg.search.steps import Steps, drive, together

Result_co = TypeVar("Result_co", covariant=True)
Result = TypeVar("Result")

_SIFTING_NODES = {"native": 200, "cbc": 3, "auto": 3}


class Phase(Protocol[Result_co]):
    """What the items of one stretch of work have in common. It is pickled for a cluster."""

    def run(self, grid: Grid, engines: Engines, item: int) -> Steps[Result_co]: ...


class Workers(Protocol):
    def map(
        self,
        phase: Phase[Result],
        chunks: Sequence[Sequence[int]],
        sink: Callable[[int, Result], None],
    ) -> None:
        """Pass each item's result to `sink` as it is finished, one call at a time."""

    def close(self) -> None: ...


def run_chunk(
    phase: Phase[Result],
    grid: Grid,
    engines: Engines,
    chunk: Sequence[int],
    sink: Callable[[int, Result], None],
) -> None:
    """The items of a chunk share their calls of CBC."""

    def run_item(item: int) -> Steps[None]:
        sink(item, (yield from phase.run(grid, engines, item)))

    drive(together(map(run_item, chunk)), engines.stop)


def in_chunks(items: Sequence[int], size: int) -> list[Sequence[int]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


@dataclass
class Sifting:
    wave: Wave
    _pool: Pool | None = None

    def run(self, grid: Grid, engines: Engines, item: int) -> Steps[Portfolio | None]:
        pool = self._pool = self._pool or grid.pool(self.wave.units)
        return find_replacement(engines, pool, item, _SIFTING_NODES[engines.solver])


def sift_units(grid: Grid, workers: Workers, feedback: Feedback) -> Sifted:
    def try_wave(wave: Wave) -> list[Portfolio | None]:
        found: dict[int, Portfolio | None] = {}
        workers.map(Sifting(wave), in_chunks(range(wave.count), 64), found.__setitem__)
        feedback.advance(wave.count)
        return [found[position] for position in range(wave.count)]

    feedback.begin("Dropping dominated units", len(grid.reference))
    return sift(grid, try_wave)
