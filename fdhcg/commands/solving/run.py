"""A whole run of the search: drop the dominated units, then answer every case."""

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

from fdhcg.analyses.inquiry import CaseResult, Inquiry
from fdhcg.certificates.replacements import (
    Continued,
    KeptUnits,
    Replacements,
    count_marks_of,
    most_marks,
)
from fdhcg.commands.solving.answering import Answering, Presolving, SearchContext
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.compiled import fallback
from fdhcg.model.feedback import Feedback
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers
from fdhcg.model.request import Request, Search
from fdhcg.parallel.phase import Workers, in_chunks
from fdhcg.parallel.workers import start_workers
from fdhcg.search.dominance import drop_dominated
from fdhcg.search.engines import Engines, resolve_solver
from fdhcg.search.envelopment_lp import load_compiled_code
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.presolve import Wave, in_strides, order_by_size, presolve
from fdhcg.search.searcher import Searcher

HUGE_CERTIFICATES = 100 * 10**6  # bytes
_SAMPLED_CASES = 500  # for the forecast of that size, since a few proofs are most of it
_CASES_PER_CHUNK = 32
_CASES_THAT_SHARE_CODE = 100  # fewer LPs may need no compiled code, and start no worker
_ITEMS_PER_SLOW_CASE = 10  # on CBC, or over production sets
# Presolving a large set costs a search for each of its units, which a few questions cannot repay.
_ALWAYS_PRESOLVED, _UNITS_PRESOLVED_PER_QUESTION = 1000, 50
# With a time limit, each case allows presolve this share of its limit, and so many seconds more.
_PRESOLVE_SHARE, _PRESOLVE_SECONDS = 0.05, 0.15


def make_context(inquiry: Inquiry, options: Search, feedback: Feedback) -> SearchContext:
    notice = "Compiling the search kernel. This happens once, and takes 10 to 40 seconds."
    engines = Engines(
        resolve_solver(options.solver, options.method),
        options.method,
        lambda: feedback.note(notice),
    )
    return SearchContext(inquiry, Arrays(Grid.of(inquiry.study)), engines)


def _prepare(context: SearchContext, feedback: Feedback) -> None:
    if context.inquiry.branches:
        context.engines.prepare()
    elif len(context.inquiry.lead.cases) >= _CASES_THAT_SHARE_CODE:
        load_compiled_code()
    fallback.warn(feedback, fallback.first_cause())


def answer_all(
    inquiry: Inquiry, request: Request, feedback: Feedback, checkpoint: Checkpoint | None = None
) -> dict[int, CaseResult]:
    """Return each case's result. Its certificates go to the checkpoint."""
    options, cases = request.search, inquiry.lead.cases
    context = make_context(inquiry, options, feedback)
    # A set that cannot be used is refused here, before any work.
    searcher = Searcher(inquiry.study, options, context.arrays, context.engines, {})
    sets = searcher.sets
    certify = checkpoint is not None and not request.output.no_certificates
    forecast = _SizeForecast(len(cases) - (len(checkpoint.finished) if checkpoint else 0), feedback)
    results: dict[int, CaseResult] = {}

    def keep(case: int, outcome: tuple[CaseResult, bytes]) -> None:
        results[case], records = outcome
        if checkpoint and case not in checkpoint.finished:
            checkpoint.add(case, records)
            forecast.add(len(records) * certify)
        feedback.advance()

    _prepare(context, feedback)  # once, and not in every worker
    if options.time_limit:
        searcher.prepare()
    light = context.engines.solver == "native" and not sets
    items = len(cases) * (1 if light else _ITEMS_PER_SLOW_CASE)
    with closing(start_workers(context, request.resources, feedback, items)) as workers:
        try:
            replacements = checkpoint.replacements if checkpoint else None
            if replacements is None:
                replacements = presolve_peers(
                    inquiry, context, workers, feedback, options.time_limit
                )
            if checkpoint:
                checkpoint.start(replacements)
            known = checkpoint.known if checkpoint else {}
            phase = Answering(options, replacements, known, certify, bool(checkpoint))
            # Cases that share calls of CBC would also share the time that each is allowed.
            alone = sets or (not light and options.time_limit)
            feedback.begin("Scoring", len(cases))
            workers.map(
                phase, _chunks(_sample_first(cases), 1 if alone else _CASES_PER_CHUNK, light), keep
            )
        finally:
            feedback.end()
    return results


def presolve_peers(
    inquiry: Inquiry,
    context: SearchContext,
    workers: Workers,
    feedback: Feedback,
    time_limit: float | None = None,
) -> Replacements:
    """Find the units that others can replace, in each set of peers that is worth the search.

    With a `time_limit` for each case, it stops early rather than keep the cases waiting.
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

    _prepare(context, feedback)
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
            found |= drop_dominated(study, arrays, units, peers.hull, questions[peers], deadline)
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


def _chunks(cases: list[int], size: int, light: bool) -> list[Sequence[int]]:
    """In the kernel, the last cases go in small chunks, so that no core is left to wait."""
    tail = max(len(cases) - 4 * size, 0) if light else len(cases)
    return in_chunks(cases[:tail], size) + in_chunks(cases[tail:], max(size // 8, 1))


def _sample_first(cases: Sequence[int]) -> list[int]:
    return list(dict.fromkeys([*islice(in_strides(cases), _SAMPLED_CASES), *cases]))


class _SizeForecast:
    """Warns once, when a fair sample of the units shows that the certificates will be huge."""

    def __init__(self, units: int, feedback: Feedback) -> None:
        self._units, self._feedback = units, feedback
        self._done = self._size = 0
        self._warned = False

    def add(self, size: int) -> None:
        self._done, self._size = self._done + 1, self._size + size
        expected = self._size * self._units // self._done
        sampled = self._done >= min(_SAMPLED_CASES, self._units // 4)
        if expected > HUGE_CERTIFICATES and sampled and not self._warned:
            self._warned = True
            self._feedback.warn(
                f"the certificates are heading for about {expected / 10**6:,.0f} MB. To do "
                "without them, use --no-certificates; to prove only some units, use --dmu."
            )
