"""A whole run of the search: drop the dominated units, then answer every case."""

from collections.abc import Sequence
from contextlib import closing
from itertools import islice

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.results import CaseResult, Results
from fdhcg.analyses.score_list import PackedScores
from fdhcg.commands.solving.answering import Answering, Finished, SearchContext
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.commands.solving.presolving import presolve_peers
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Request, Search
from fdhcg.model.study import Study
from fdhcg.parallel.cores import available_cores
from fdhcg.parallel.phase import in_chunks
from fdhcg.parallel.workers import start_workers
from fdhcg.search.engines import Engines, resolve_solver
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.presolve import in_strides
from fdhcg.search.searcher import Searcher

HUGE_CERTIFICATES = 100 * 10**6  # bytes
_SAMPLED_CASES = 500  # for the forecast of that size, since a few proofs are most of it
_CASES_PER_CHUNK = 32
_CASES_PER_BLOCK, _WORK_PER_BLOCK = 512, 128_000
_ITEMS_PER_SLOW_CASE = 10  # on CBC, or over production sets


def make_context(inquiry: Inquiry, options: Search, feedback: Feedback) -> SearchContext:
    """Put the study into whole numbers, and choose its engines."""
    notice = "Compiling the search kernel. This happens once, and takes 10 to 40 seconds."
    engines = Engines(
        resolve_solver(options.solver, options.method),
        options.method,
        lambda: feedback.note(notice),
    )
    return SearchContext(inquiry, Arrays(Grid.of(inquiry.study)), engines)


def answer_all(
    inquiry: Inquiry, request: Request, feedback: Feedback, checkpoint: Checkpoint | None = None
) -> Results:
    """Search for every answer, and return what became of the cases.

    Certificates go to the `checkpoint`, which also supplies the answers that it has already.
    """
    options, cases = request.search, inquiry.lead.cases
    context = make_context(inquiry, options, feedback)
    # A set that cannot be used is refused here, before any work.
    searcher = Searcher(inquiry.study, options, context.arrays, context.engines, {})
    sets = searcher.sets
    certify = checkpoint is not None and not request.output.no_certificates
    forecast = _SizeForecast(
        len(inquiry.all_cases) - (len(checkpoint.finished) if checkpoint else 0), feedback
    )
    results: dict[int, CaseResult] = {}
    blocks: list[PackedScores] = []
    peer_lists: dict[tuple[int, ...], tuple[int, ...]] = {}

    def keep(first_case: int, finished: Finished) -> None:
        if isinstance(finished.result, CaseResult):
            results[first_case] = finished.result
        else:
            blocks.append(finished.result.sharing(peer_lists))
        if checkpoint and first_case not in checkpoint.finished:
            checkpoint.add(finished.cases, finished.records)
            forecast.add(len(finished.cases), sum(map(len, finished.records)) * certify)
        feedback.advance(len(finished.cases))

    context.prepare(feedback)  # once, and not in every worker
    if options.time_limit:
        searcher.prepare()
    light = context.engines.solver == "native" and not sets
    items = len(cases) * (1 if light else _ITEMS_PER_SLOW_CASE)
    with closing(start_workers(context, request.resources, feedback, items)) as workers:
        try:
            replacements = checkpoint.replacements if checkpoint else None
            if replacements is None:
                jobs = request.resources.jobs or available_cores()
                replacements = presolve_peers(
                    inquiry, context, workers, feedback, options.time_limit, jobs
                )
            if checkpoint:
                checkpoint.start(replacements)
            known = checkpoint.known if checkpoint else {}
            first = Answering(options, replacements, known, certify, bool(checkpoint))
            # Cases that share calls of CBC would also share the time that each is allowed.
            alone = sets or (not light and options.time_limit)
            size = 1 if alone else _CASES_PER_CHUNK
            feedback.begin("Scoring", len(cases))
            if context.has_only_blocks:
                workers.map(first, in_chunks(cases, _block_size(inquiry.study)), keep)
            else:
                workers.map(first, _chunks(_sample_first(cases), size, light), keep)
            if later := inquiry.later_cases:
                survey = inquiry.survey(dict(results))
                again = Answering(options, replacements, known, certify, bool(checkpoint), survey)
                feedback.begin("Scoring again", len(later))
                workers.map(again, _chunks(list(later), size, light), keep)
                results = {case: results[number] for number, case in later.items()}
        finally:
            feedback.end()
    return inquiry.gather(results, blocks)


def _block_size(study: Study) -> int:
    """The cases of one block: enough to repay its set-up, and few enough to take under a second."""
    work = len(study.table.variables) ** 3
    return max(min(_CASES_PER_BLOCK, _WORK_PER_BLOCK // work), _CASES_PER_CHUNK // 2)


def _chunks(cases: list[int], size: int, light: bool) -> list[Sequence[int]]:
    """In the kernel, the last cases go in small chunks, so that no core is left to wait."""
    tail = max(len(cases) - 4 * size, 0) if light else len(cases)
    return in_chunks(cases[:tail], size) + in_chunks(cases[tail:], max(size // 8, 1))


def _sample_first(cases: Sequence[int]) -> list[int]:
    """The cases with a fair sample first, from which the certificates' size is forecast."""
    return list(dict.fromkeys([*islice(in_strides(cases), _SAMPLED_CASES), *cases]))


class _SizeForecast:
    """Warns once, when a fair sample of the units shows that the certificates will be huge."""

    def __init__(self, units: int, feedback: Feedback) -> None:
        self._units, self._feedback = units, feedback
        self._done = self._size = 0
        self._warned = False

    def add(self, cases: int, size: int) -> None:
        self._done, self._size = self._done + cases, self._size + size
        expected = self._size * self._units // self._done
        sampled = self._done >= min(_SAMPLED_CASES, self._units // 4)
        if expected > HUGE_CERTIFICATES and sampled and not self._warned:
            self._warned = True
            self._feedback.warn(
                f"the certificates are heading for about {expected / 10**6:,.0f} MB. To do "
                "without them, use --no-certificates; to prove only some units, use --dmu."
            )
