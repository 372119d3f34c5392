"""The phase of a run that workers share out: answering the questions of each case."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fdhcg.analyses.inquiry import Inquiry, Survey
from fdhcg.analyses.results import CaseResult
from fdhcg.analyses.score_list import PackedScores
from fdhcg.certificates.record_format import Certificate
from fdhcg.certificates.replacements import (
    Replacements,
)
from fdhcg.compiled import fallback
from fdhcg.model.answer import Answer, DualAnswer, Suggestions, designs_of
from fdhcg.model.blocks import AnswerBlock
from fdhcg.model.feedback import Feedback
from fdhcg.model.mix import parts_of
from fdhcg.model.question import Question
from fdhcg.model.request import Search
from fdhcg.search.engine_interface import WarmStart
from fdhcg.search.engines import Engines
from fdhcg.search.envelopment_lp import load_compiled_code
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.master_batches import Steps, drive, together
from fdhcg.search.searcher import ScaledQuestion, Searcher

_CASES_THAT_SHARE_CODE = 100  # fewer LPs may need no compiled code, and start no worker

_Ready = dict[str, tuple[Answer, bytes]]  # What blocks gave a case: an answer and record by topic.


class Finished(NamedTuple):
    """One finished case, or a block of them, with the records of each of the `cases`."""

    cases: Sequence[int]
    records: Sequence[bytes]
    result: CaseResult | PackedScores


@dataclass(frozen=True, eq=False, repr=False)
class SearchContext:
    """What every worker holds throughout a run."""

    inquiry: Inquiry
    arrays: Arrays
    engines: Engines

    def interrupt(self) -> None:
        """Tell the running searches to stop."""
        self.engines.interrupt()

    def prepare(self, feedback: Feedback) -> None:
        """Load the compiled code that the study needs, and warn if it cannot be had."""
        inquiry = self.inquiry
        if inquiry.branches:
            self.engines.prepare()
        elif len(inquiry.lead.cases) >= _CASES_THAT_SHARE_CODE and not self.has_only_blocks:
            load_compiled_code()
        if self.has_blocks:
            from fdhcg.search.block_search import load_block_code

            load_block_code()
        fallback.warn(feedback, fallback.first_cause())

    @property
    def has_only_blocks(self) -> bool:
        """Whether a question is asked on its own only where a block has left it out."""
        return self.has_blocks and self.inquiry.scores_in_blocks is not None

    @property
    def has_blocks(self) -> bool:
        """Whether any questions are answered in blocks. Those that go to CBC are not."""
        inquiry, cases = self.inquiry, self.inquiry.lead.cases
        if self.engines.solver == "cbc" and not inquiry.study.model.hull.whole_copies:
            return False
        return len(cases) >= _CASES_THAT_SHARE_CODE and bool(inquiry.blocks(cases[:1]))


@dataclass(eq=False, repr=False)
class Answering:
    """The phase that answers each case's questions, for the first stage or the later one.

    `known` has the answers that an interrupted run had found. With `record`, the certificates are
    kept, and with `certify` their trees too. `survey` is set in the later stage.
    """

    options: Search
    replacements: Replacements
    known: Mapping[int, Sequence[Certificate]]
    certify: bool
    record: bool
    survey: Survey | None = None
    _searcher: Searcher | None = None

    def run(
        self,
        shared: SearchContext,
        chunk: Sequence[int],
        sink: Callable[[int, Finished], None],
    ) -> None:
        """Give `sink` each case's result and records. The cases share their calls of CBC."""
        searcher = self._searcher = self._searcher or Searcher(
            shared.inquiry.study, self.options, shared.arrays, shared.engines, self.replacements
        )
        lead, ready = shared.inquiry.scores_in_blocks, {case: _Ready() for case in chunk}
        for topic, answers, records in self._answer_blocks(shared, searcher, chunk):
            if lead:
                sink(answers.units[0], Finished(answers.units, records, lead.read_block(answers)))
            for row, case in enumerate(answers.units):
                if lead:
                    del ready[case]
                else:
                    ready[case][topic] = answers.answer(row), records[row]

        def run_case(case: int) -> Steps[None]:
            sink(case, (yield from _Case(self, searcher, case, ready[case]).run(shared.inquiry)))

        drive(together(map(run_case, ready)), shared.engines.stop)

    def _answer_blocks(
        self, shared: SearchContext, searcher: Searcher, chunk: Sequence[int]
    ) -> Iterator[tuple[str, AnswerBlock, Sequence[bytes]]]:
        """Yield the topic, the answers and the records of each block that could be answered."""
        fresh = [case for case in chunk if case not in self.known]
        if not fresh or self.survey or not shared.has_blocks:
            return
        from fdhcg.certificates.block_records import encode_block

        for block in shared.inquiry.blocks(fresh):
            if answers := searcher.blocks.answer(block):
                blanks = [b""] * len(answers.units)
                yield (
                    block.topic,
                    answers,
                    encode_block(block.topic, answers) if self.record else blanks,
                )


class _Case:
    """One case at work, with its time limit and the records of its answers so far."""

    def __init__(self, phase: Answering, searcher: Searcher, case: int, ready: _Ready) -> None:
        self.phase, self.searcher, self.case, self.ready = phase, searcher, case, ready
        self.known = list(phase.known.get(case, ()))
        self.warm_start: WarmStart | None = None
        self.records: list[bytes] = []
        self.has_searched = False

    @cached_property
    def deadline(self) -> float | None:
        """The clock starts with the first search, when what all cases share is ready."""
        seconds = self.phase.options.time_limit
        if seconds is None:
            return None
        self.searcher.prepare()
        return time.monotonic() + seconds

    def run(self, inquiry: Inquiry) -> Steps[Finished]:
        self.warm_start = WarmStart() if inquiry.lead.related_questions else None
        asking = inquiry.ask(self.case, self.phase.survey)
        try:
            question = next(asking)
            while True:
                question = asking.send((yield from self.answer(question)))
        except StopIteration as finished:
            return Finished([self.case], [b"".join(self.records)], finished.value)

    def answer(self, question: Question) -> Steps[Answer]:
        phase, searcher = self.phase, self.searcher
        if ready := self.ready.get(question.topic):
            self.records.append(ready[1])
            return ready[0]
        # An analysis may have hundreds of questions left when the time is up. They get no search.
        deadline = self.deadline if self.has_searched else None
        overdue = deadline is not None and searcher.is_overdue(question, deadline)
        scaled = searcher.scale(question, searching=not overdue)
        answer = self.recall(question, scaled)
        if answer is None and question.wants_suggestions and (overdue or self.case in phase.known):
            answer = Suggestions()  # A case that was finished in format 3 has none.
        elif answer is None and overdue:
            answer = searcher.unsearched(scaled)
        elif answer is None:
            self.has_searched = True
            answer = yield from searcher.answer(
                question, scaled, self.deadline, phase.certify, self.warm_start
            )
        if phase.record:
            self.records.append(
                Certificate(self.case, question.topic, answer).encode(phase.certify)
            )
        return (
            searcher.with_multipliers(answer, scaled) if isinstance(answer, DualAnswer) else answer
        )

    def recall(self, question: Question, scaled: ScaledQuestion) -> Answer | None:
        """Take the next answer of this topic that the interrupted run had, if it is sound."""
        for at, (_, topic, answer) in enumerate(self.known):
            if topic == question.topic:
                del self.known[at]
                portfolio = answer.portfolio
                is_plain = not (isinstance(answer, DualAnswer) or designs_of(answer))
                if not is_plain or answer.value is None or portfolio is None:
                    return answer
                # A journal of format 1 has no checksum of its own.
                sound = all(
                    self.searcher.study.reference_set.admits(question.peers, j) for j in portfolio
                )
                achieved = sound and scaled.problem.achieved(
                    scaled.columns.pool, parts_of(portfolio)[0]
                )
                return answer if sound and achieved == answer.value else None
        return None
