"""Answers each case's questions from its certificates, checking every one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

from fdhcg.analyses.inquiry import Inquiry, Survey
from fdhcg.analyses.measures.measure import Subject
from fdhcg.analyses.results import CaseResult
from fdhcg.analyses.score_list import PackedScores
from fdhcg.analyses.scores import Scores
from fdhcg.certificates.block_records import decode_block
from fdhcg.certificates.certificate_file import CertificateFile, Lines, Span, records_of
from fdhcg.certificates.record_format import Certificate, MixedProofError, decode
from fdhcg.certificates.replacements import Replacements
from fdhcg.certificates.values import MALFORMED, damaged
from fdhcg.checker.claims import Claims
from fdhcg.checker.plain.checks import PlainChecker
from fdhcg.checker.plain.replay import ProofError
from fdhcg.compiled import fallback
from fdhcg.model.answer import Answer, Suggestions, answer_each
from fdhcg.model.errors import StoppedError
from fdhcg.model.feedback import Feedback
from fdhcg.model.question import Question

if TYPE_CHECKING:
    from fdhcg.checker.fast.blocks import BlockChecker

LONGEST_FAILURE = 1000

# In microseconds, as measured: what the compiled checker saves, and what it takes to load.
_PER_BYTE, _PER_UNIT_AND_CASE, _TO_LOAD = 2, 2, 125_000
_CASES_PER_CHUNK = 64


class Checked(NamedTuple):
    """A case's result, or else why it failed, and the number of leaves that were checked."""

    result: CaseResult | None
    failure: str | None
    leaves: int


@dataclass(eq=False, repr=False)
class ReportChecker:
    """All that checking a case needs, on any machine."""

    inquiry: Inquiry
    replacements: Replacements
    version: int
    path: Path
    plain: bool
    stopped: bool = False

    @classmethod
    def of(
        cls, inquiry: Inquiry, stream: CertificateFile, size: int, plain: bool, feedback: Feedback
    ) -> Self:
        """Choose the checker. The compiled one is loaded only if proofs of this `size` repay it."""
        pairs = len(inquiry.lead.cases) * len(inquiry.study.peer_table.names)
        plain = plain or _PER_BYTE * size + _PER_UNIT_AND_CASE * pairs <= _TO_LOAD
        if not plain:
            from fdhcg.checker.fast.checker import FastChecker

            notice = "Compiling the checker, which is done only once."
            plain = not FastChecker(lambda: feedback.note(notice)).compiled
            fallback.warn(feedback, fallback.first_cause())
        return cls(inquiry, stream.replacements, stream.version, stream.path, plain)

    @cached_property
    def claims(self) -> Claims:
        """The judge of the answers. Each worker makes its own when it first needs it."""
        checker = PlainChecker()
        if not self.plain:
            from fdhcg.checker.fast.checker import FastChecker

            checker = FastChecker()
        if self.version == 1:
            from fdhcg.legacy_v1.claims import ClaimsV1

            return ClaimsV1(self.inquiry.study, self.replacements, checker)
        return Claims(self.inquiry.study, self.replacements, checker)

    @cached_property
    def blocks(self) -> "BlockChecker":
        """The judge of whole blocks of answers."""
        from fdhcg.checker.fast.blocks import BlockChecker

        return BlockChecker(self.claims)

    def __getstate__(self) -> dict[str, object]:
        return {k: value for k, value in vars(self).items() if k not in ("claims", "blocks")}

    def interrupt(self) -> None:
        self.stopped = True

    def check_replacements(self) -> Iterator[str]:
        """Yield a failure for each unit that was left out without a sound replacement."""
        names, claims = self.inquiry.study.peer_table.names, self.claims
        for peers, units in self.replacements.items():
            for unit in units:
                try:
                    claims.coverage.check_replacement(peers, unit)
                except ProofError as error:
                    name = repr(names[unit]) if unit < len(names) else "of no row"
                    yield f"unit {name}, left out as dominated: {error}"[:LONGEST_FAILURE]

    def check_case(self, span: Span, survey: Survey | None = None) -> Checked:
        """Ask a case's questions, and check its certificates as the answers."""
        with CaseChecker(self, span) as case_checker:
            try:
                result = answer_each(self.inquiry.ask(span.case, survey), case_checker.answer)
                case_checker.finish()
            except ProofError as error:
                return Checked(None, case_checker.failure(error), case_checker.leaves)
        return Checked(result, None, case_checker.leaves)

    def subject(self, case: int) -> str:
        """A case as failures name it, such as "unit 'Elm'"."""
        return f"{self.inquiry.lead.noun} {self.inquiry.name(case)!r}"


class CaseChecker:
    """One case's certificates, each read and checked only when its question is put."""

    def __init__(self, report_checker: ReportChecker, span: Span) -> None:
        self._report, self._case, self._topic = report_checker, span.case, ""
        self._records = records_of(span, report_checker.path)
        self._certificates = self._decode()
        self.leaves = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._records.close()

    def _decode(self) -> Iterator[Certificate]:
        report_checker, lead = self._report, self._report.inquiry.lead
        try:
            if report_checker.version == 1 and isinstance(lead, Scores):
                from fdhcg.legacy_v1.migration import asked_of

                subject = Subject.of(lead.study, self._case)
                scaled = any(lead.measure.form(subject).direction)
                yield from asked_of(self._records, lead.measure.sense, scaled=scaled)
            else:
                yield from (decode(*record) for record in self._records)
        except MixedProofError as error:
            raise ProofError(str(error)) from None
        except MALFORMED as error:
            raise damaged(
                report_checker.path, error, f", for {report_checker.subject(self._case)}"
            ) from None

    def answer(self, question: Question) -> Answer:
        """Check the next certificate as the answer to this question, or raise ProofError."""
        if self._report.stopped:
            raise StoppedError
        self._topic = question.topic
        certificate = next(self._certificates, None)
        if certificate is None or certificate.topic != question.topic:
            if question.wants_suggestions:  # A case that was finished in format 3 has none.
                self._certificates = chain(filter(None, [certificate]), self._certificates)
                return Suggestions()
            raise ProofError("its certificate is missing")
        checked, leaves = self._report.claims.check(question, certificate.answer)
        self.leaves += leaves
        return checked

    def finish(self) -> None:
        """Raise ProofError if the case has a certificate that no question asked for."""
        self._topic = ""
        if extra := next(self._certificates, None):
            raise ProofError(f"a certificate of kind {extra.topic!r:.40} is one too many")

    def failure(self, error: ProofError) -> str:
        """The line that tells the user of an error, with its case and its question."""
        topic = f", {self._topic}" if self._topic not in ("", "score") else ""
        return f"{self._report.subject(self._case)}{topic}: {error}"[:LONGEST_FAILURE]


@dataclass
class Checking:
    """The phase that workers share out. `survey` is set in the later stage."""

    survey: Survey | None = None

    def run(
        self, shared: ReportChecker, chunk: list[Span], sink: Callable[[int, Checked], None]
    ) -> None:
        """Give `sink` each case of the chunk, with how its check went."""
        for span in chunk:
            sink(span.case, shared.check_case(span, self.survey))


class CheckingBlocks:
    """The phase for a study whose only questions are in blocks, and whose records are lines."""

    def run(
        self,
        shared: ReportChecker,
        chunk: Lines,
        sink: Callable[[int, Checked | PackedScores], None],
    ) -> None:
        """Give `sink` the scores of each block that is confirmed, and then each other case."""
        lead, lines = (
            shared.inquiry.scores_in_blocks,
            dict(zip(chunk.cases, BytesIO(chunk.data), strict=True)),
        )
        assert lead
        for block in lead.blocks(chunk.cases):
            stored = decode_block(
                map(lines.__getitem__, block.units), block.topic, len(lead.study.table.variables)
            )
            if stored and (answers := shared.blocks.confirm(block, stored)):
                sink(answers.units[0], lead.read_block(answers))
                for case in answers.units:
                    del lines[case]
        for span in chunk.spans() if lines else ():
            if span.case in lines:
                sink(span.case, shared.check_case(span))


def in_chunks(spans: Iterable[Span], most_bytes: int) -> Iterator[list[Span]]:
    """Gather the cases into chunks for the workers, each of a bounded count and size."""
    chunk: list[Span] = []
    size = 0
    for span in spans:
        chunk.append(span)
        size += span.end - span.start
        if len(chunk) >= _CASES_PER_CHUNK or size >= most_bytes:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk
