"""The phase before any scoring: finding the units that others can replace, in each set of peers."""

import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.certificates.replacements import (
    Continued,
    KeptUnits,
    Replacements,
    count_marks_of,
    most_marks,
)
from fdhcg.commands.solving.answering import SearchContext
from fdhcg.model.feedback import Feedback
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers
from fdhcg.model.study import Study
from fdhcg.parallel.phase import Workers, in_chunks
from fdhcg.search.dominance import drop_dominated
from fdhcg.search.engine_interface import Budget
from fdhcg.search.grid import Grid, Rows
from fdhcg.search.grid_pool import GridPool
from fdhcg.search.master_batches import drive, together
from fdhcg.search.presolve import Wave, find_replacement, order_by_size, presolve

_PRESOLVE_NODES = {"native": 200, "cbc": 3, "auto": 3, "python": 3}
# Presolving a large set costs a search for each of its units, which a few questions cannot repay.
_ALWAYS_PRESOLVED, _UNITS_PRESOLVED_PER_QUESTION = 1000, 50
# With a time limit, each case allows presolve this share of its limit, and so many seconds more.
_PRESOLVE_SHARE, _PRESOLVE_SECONDS = 0.05, 0.15


def presolve_peers(
    inquiry: Inquiry,
    context: SearchContext,
    workers: Workers,
    feedback: Feedback,
    time_limit: float | None = None,
    jobs: int = 1,
) -> Replacements:
    """Find the units that others can replace, in each set of peers that is worth the search.

    With a `time_limit` for each case, it stops early rather than keep the cases waiting. A convex
    hull is presolved on this machine, in so many `jobs`.
    """
    study, replacements = inquiry.study, Replacements()
    kept_units = KeptUnits(study, replacements)
    # A replacement in whole copies could need more of them than --max-copies allows.
    sets = [
        each
        for each in inquiry.peer_sets
        if not each.hull.whole_copies or not study.model.most_copies
    ]
    sets.sort(key=lambda peers: len(peers.where))
    questions = _questions_served(sets, inquiry.peer_sets)
    sizes = {
        peers: len(
            kept_units.newcomers(peers)
            if peers.earlier in questions
            else study.reference_set.members(peers.where)
        )
        for peers in sets
    }

    def try_wave(share_of_progress: float, wave: Wave) -> list[Portfolio | None]:
        found: dict[int, Portfolio | None] = dict.fromkeys(range(wave.count))
        seconds = None if deadline is None else deadline - time.monotonic()
        if seconds is None or seconds > 0:
            phase = Presolving(wave, study.model.max_total is not None, seconds)
            workers.map(phase, in_chunks(range(wave.count), 64), found.__setitem__)
        feedback.advance(int(wave.count * share_of_progress))
        return list(found.values())

    context.prepare(feedback)
    deadline = None
    if time_limit is not None:
        allowance = time_limit * _PRESOLVE_SHARE + _PRESOLVE_SECONDS
        deadline = time.monotonic() + allowance * len(inquiry.lead.cases)
    feedback.begin("Dropping dominated units", sum(sizes.values()))
    room = most_marks(len(study.peer_table.names))  # the limit of the format
    for peers in sets:
        found = replacements[peers] = Continued() if peers.earlier in questions else {}
        units = kept_units.candidates(peers)
        repaid = max(_ALWAYS_PRESOLVED, questions[peers] * _UNITS_PRESOLVED_PER_QUESTION)
        if len(units) > repaid or (deadline is not None and time.monotonic() >= deadline):
            feedback.advance(sizes[peers])
        elif peers.hull.whole_copies:
            found |= presolve(
                order_by_size(context.arrays.grid, units),
                partial(try_wave, sizes[peers] / max(len(units), 1)),
            )
        else:
            arrays = context.arrays
            found |= drop_dominated(
                study, arrays, units, peers.hull, questions[peers], deadline, jobs
            )
            feedback.advance(sizes[peers])
        if (room := room - count_marks_of(peers, found)) < 0:
            del replacements[peers]
            break
    return replacements


def _questions_served(sets: Sequence[Peers], counts: Mapping[Peers, int]) -> dict[Peers, int]:
    """How many questions each set's presolve serves. Sets that continue one another share theirs.

    `sets` has each earlier set before the one that continues it.
    """
    first_of: dict[Peers, Peers] = {}
    totals: Counter[Peers] = Counter()
    for peers in sets:
        first_of[peers] = first_of.get(peers.earlier or peers, peers)
        totals[first_of[peers]] += counts[peers]
    return {peers: totals[first] for peers, first in first_of.items()}


@dataclass(eq=False, repr=False)
class Presolving:
    """The phase that seeks a replacement for each unit of one wave.

    With `counted`, a replacement may not hold more copies than the one unit that it replaces. After
    `seconds`, the wave's remaining units are kept untried.
    """

    wave: Wave
    counted: bool
    seconds: float | None = None
    _pool: GridPool | None = None

    @cached_property
    def _deadline(self) -> float | None:
        """Each worker reads its own clock, since those of a cluster differ."""
        return None if self.seconds is None else time.monotonic() + self.seconds

    def run(
        self,
        shared: SearchContext,
        chunk: Sequence[int],
        sink: Callable[[int, Portfolio | None], None],
    ) -> None:
        """Give `sink` each of these places in the wave, with its replacement or None."""
        pool = self._pool = self._pool or shared.arrays.pool(
            self._rows(shared.inquiry.study, shared.arrays.grid), self.wave.units
        )
        nodes = _PRESOLVE_NODES[shared.engines.solver]
        ratios = shared.inquiry.study.variables.ratios
        searches = (
            find_replacement(shared.engines, pool, at, Budget(nodes, self._deadline), ratios)
            for at in chunk
        )
        for position, found in zip(
            chunk, drive(together(searches), shared.engines.stop), strict=True
        ):
            sink(position, found)

    def _rows(self, study: Study, grid: Grid) -> Rows:
        count = [study.variables.count_row] if self.counted else []
        return (
            grid.rows([*count, *study.variables.volume_rows])
            if count or study.variables.ratios
            else grid.plain
        )
