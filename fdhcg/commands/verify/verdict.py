"""Verifies a whole report: every certificate, and that its files say what was proven."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any, cast

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.preparation import LEFT_OUT
from fdhcg.analyses.results import CaseResult, Results
from fdhcg.analyses.score_list import PackedScores
from fdhcg.certificates import record_format, stored_report
from fdhcg.certificates.certificate_file import CARRIED_BYTES, CertificateFile, Span
from fdhcg.certificates.stored_report import StoredReport
from fdhcg.commands.verify import report_files
from fdhcg.commands.verify.checking import (
    Checked,
    Checking,
    CheckingBlocks,
    ReportChecker,
    in_chunks,
)
from fdhcg.commands.verify.reopening import reopen
from fdhcg.legacy_v1.report import not_proven
from fdhcg.model.declared import Names
from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Findings
from fdhcg.model.request import Request, Resources, VerifyOptions
from fdhcg.model.wording import some
from fdhcg.parallel.workers import start_workers

_SENT_TO_A_CLUSTER = 8 * 2**20  # bytes of one case. A larger one is checked on this machine.
# About what is checked in a millisecond, by the compiled checker and in Python.
_FAST_BYTES, _SLOW_BYTES = 10_000, 100
_CASES_OF_BLOCKS = 25  # likewise
_MILLISECONDS_PER_CHUNK = 50
_MOST_COLUMNS_LISTED = 200
_UNPROVEN = {"estimated": " (estimates)", "copied": " (copied from the original file)"}


@dataclass(eq=False, repr=False)
class Verdict:
    """The report holds if `failures` is empty. `replayed` are the files of --replay."""

    report: StoredReport
    inquiry: Inquiry
    failures: list[str] = field(default_factory=list)
    results: Results | None = None
    findings: Findings | None = None
    replayed: list[str] = field(default_factory=list)
    totals: Counter[str] = field(default_factory=Counter)
    not_checked: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify_report(
    folder: Path, options: VerifyOptions, resources: Resources, feedback: Feedback
) -> Verdict:
    """Check a report folder. One that cannot even be read raises FdhcgError."""
    report = StoredReport.open(folder)
    request, inquiry = reopen(report)
    if options.dmu and options.replay:
        raise FdhcgError("--replay does not go with --dmu, since the estimates rest on all units.")
    if options.dmu:
        request, inquiry = _narrow(request, inquiry, options.dmu)
    verdict, stream = Verdict(report, inquiry), report.certificates()
    verdict.notes += inquiry.lead.errata
    hashes = report_files.hash_tables(report)
    size, cases = stream.size, inquiry.lead.cases
    if options.dmu:
        size = sum(span.end - span.start for span in stream.spans(cases, only_some=True))
    report_checker = ReportChecker.of(inquiry, stream, size, options.plain, feedback)
    verdict.failures += islice(report_checker.check_replacements(), report_files.MOST_FAILURES)
    verdict.totals["replaced"] = sum(map(len, stream.replacements.values()))
    if not verdict.failures:
        _check_stages(verdict, report_checker, stream, size, bool(options.dmu), resources, feedback)
    if verdict.results:
        verdict.findings = findings = inquiry.tabulate(verdict.results, proven_only=True)
        if options.replay:
            _replay(verdict, verdict.results, resources, feedback)
        _check_sheets(verdict, findings, options.dmu)
        if not options.dmu:
            false_entries = report_files.check_run(report, request, findings, hashes)
            verdict.failures += islice(false_entries, report_files.MOST_FAILURES)
    # First, because changed data may be the cause of all the rest.
    verdict.failures[:0] = (
        *report_files.check_hashes(report, hashes),
        *report_files.check_roles(report, request),
    )
    if options.data is not None:
        from fdhcg.commands.verify.original_data import compare_with_original

        found, notes = compare_with_original(options.data, report, request, feedback)
        verdict.notes += notes
        verdict.failures += found
    if options.reference is not None:
        from fdhcg.commands.verify.original_data import compare_with_reference

        verdict.failures += compare_with_reference(options, report, request, feedback)
    elif report.reference:
        verdict.notes.append(
            "the reference table was not compared with its source, which --reference FILE would do"
        )
    if options.data is not None and (options.reference is not None or not report.reference):
        copied = f"{LEFT_OUT}.csv{_UNPROVEN['copied']}"
        lines = f"the lines in {LEFT_OUT}.csv"
        verdict.not_checked = [lines if each == copied else each for each in verdict.not_checked]
    return verdict


def _replay(verdict: Verdict, results: Results, resources: Resources, feedback: Feedback) -> None:
    if not (options := verdict.inquiry.estimating):
        verdict.notes.append("the report has no estimates to replay")
        return
    from fdhcg.commands.verify.replay import replay

    folder, found = verdict.report.folder, results.found[0]
    verdict.failures += replay(folder, verdict.inquiry, found, resources, feedback)
    verdict.replayed = [f"{name}.csv" for name in options.sheets]


def _narrow(request: Request, inquiry: Inquiry, units: Names) -> tuple[Request, Inquiry]:
    """Set the study up as if it had been made for just these units, whatever it estimates."""
    known = inquiry.lead.units
    if inquiry.later_cases:
        raise FdhcgError(
            "--dmu does not go with this report, since each unit's result rests on all."
        )
    if known is None:
        raise FdhcgError(f"--dmu does not go with a report of {request.command}: check it whole.")
    for name in units:
        if name not in known:
            raise FdhcgError(
                f"--dmu: the report has no unit named {name!r}.{suggestion(name, known)}"
            )
    lead = replace(cast(Any, request.analyses[0]), dmu=units)
    request = replace(request, analyses=(lead, *request.analyses[1:]))
    return request, Inquiry.set_up(request, inquiry.study, files=True)


def _check_stages(
    verdict: Verdict,
    report_checker: ReportChecker,
    stream: CertificateFile,
    size: int,
    only_some: bool,
    resources: Resources,
    feedback: Feedback,
) -> None:
    """Check every case's certificates. If all hold, give the verdict the results that follow."""
    inquiry, later = verdict.inquiry, verdict.inquiry.later_cases
    if (
        inquiry.scores_in_blocks
        and report_checker.version > 1
        and not report_checker.plain
        and stream.has_a_line_for_each(inquiry.lead.cases)
    ):
        return _check_blocks(verdict, report_checker, stream, resources, feedback)
    carried = CARRIED_BYTES if resources.scheduler is None else _SENT_TO_A_CLUSTER
    stored = stream.spans(inquiry.all_cases, only_some=only_some, carried=carried)
    spans: Iterable[Span] = (span for span in stored if span.case not in later)
    checked = _check_cases(report_checker, Checking(), spans, size, resources, feedback)
    results = _results(verdict, report_checker, inquiry.lead.cases, checked)
    verdict.failures += (f"the certificates of case {n} are one too many" for n in stream.surplus)
    if later and not verdict.failures:
        phase = Checking(inquiry.survey(results))
        spans = _padded(stream.spans(later, only_some=True, carried=carried), later)
        checked = _check_cases(report_checker, phase, spans, size, resources, feedback)
        again = _results(verdict, report_checker, later, checked)
        results = {later[number]: result for number, result in again.items()}
    if not verdict.failures:
        verdict.results = inquiry.gather(results)


def _check_blocks(
    verdict: Verdict,
    report_checker: ReportChecker,
    stream: CertificateFile,
    resources: Resources,
    feedback: Feedback,
) -> None:
    """Do the same for a study whose only questions are in blocks."""
    inquiry, blocks, checked = verdict.inquiry, list[PackedScores](), dict[int, Checked]()
    cases = inquiry.lead.cases

    def keep(case: int, outcome: Checked | PackedScores) -> None:
        if isinstance(outcome, Checked):
            checked[case] = outcome
        else:
            blocks.append(outcome)
        feedback.advance(1 if isinstance(outcome, Checked) else len(outcome))

    milliseconds = len(cases) // _CASES_OF_BLOCKS
    with closing(start_workers(report_checker, resources, feedback, milliseconds)) as workers:
        feedback.begin("Verifying", len(cases))
        try:
            workers.map(CheckingBlocks(), stream.lines(cases), keep)
        finally:
            feedback.end()
    results = _results(verdict, report_checker, sorted(checked), checked)
    if not verdict.failures:
        verdict.results = inquiry.gather(results, blocks)


def _padded(spans: Iterable[Span], cases: Iterable[int]) -> Iterator[Span]:
    """The spans, and an empty one for each case that has none, since it may have asked nothing."""
    without_records = set(cases)
    for span in spans:
        without_records.discard(span.case)
        yield span
    yield from (Span(case, 0, 0, b"") for case in sorted(without_records))


def _check_cases(
    report_checker: ReportChecker,
    phase: Checking,
    spans: Iterable[Span],
    size: int,
    resources: Resources,
    feedback: Feedback,
) -> dict[int, Checked]:
    """Check one stage on the workers. A case too large to send to a cluster is checked here."""
    cases, checked, held_back = (
        len(report_checker.inquiry.lead.cases),
        dict[int, Checked](),
        list[Span](),
    )
    pace = (
        _SLOW_BYTES
        if report_checker.plain or report_checker.inquiry.study.technology
        else _FAST_BYTES
    )
    milliseconds = min(cases + size // pace, cases * _MILLISECONDS_PER_CHUNK)

    def keep(case: int, outcome: Checked) -> None:
        checked[case] = outcome
        feedback.advance()

    def within_reach() -> Iterator[Span]:
        for span in spans:
            if span.data is None and resources.scheduler is not None:
                held_back.append(span)
            else:
                yield span

    def check(spans: Iterable[Span], total: int, where: Resources) -> None:
        report_checker.stopped = False  # Closing any earlier workers has set it.
        with closing(start_workers(report_checker, where, feedback, milliseconds)) as workers:
            feedback.begin("Verifying", total)
            try:
                workers.map(phase, in_chunks(spans, pace * _MILLISECONDS_PER_CHUNK), keep)
            finally:
                feedback.end()

    check(within_reach(), cases, resources)
    if held_back:
        check(held_back, len(held_back), replace(resources, scheduler=None))
    return checked


def _results(
    verdict: Verdict,
    report_checker: ReportChecker,
    cases: Iterable[int],
    checked: dict[int, Checked],
) -> dict[int, CaseResult]:
    """Return the results of the cases that hold, and add the others to the verdict's failures."""
    results = {}
    for case in cases:
        if case not in checked:
            subject = report_checker.subject(case)
            verdict.failures.append(f"{subject:.200}: its certificate is missing")
        elif (result := checked[case].result) is not None:
            results[case] = result
        else:
            verdict.failures.append(checked[case].failure or "")
    verdict.totals["leaves"] += sum(each.leaves for each in checked.values())
    return results


def _check_sheets(verdict: Verdict, findings: Findings, units: Names) -> None:
    """Compare each proven sheet with its file, and list whatever else is in the folder."""
    report, not_checked = verdict.report, verdict.not_checked
    checked = {stored_report.RUN_FILE, stored_report.DATA_FILE, record_format.FILE_NAME}
    checked |= {stored_report.REFERENCE_FILE} if report.reference else set()
    checked |= {stored_report.TECHNOLOGY_FILE} if report.technology else set()
    if units:
        not_checked += (
            f"any unit but {some(units)}",
            f"the counts and lists of {stored_report.RUN_FILE}",
        )
    for sheet in findings.sheets:
        if units and all(column.name != "dmu" for column in sheet.columns):
            continue
        differences, unproven = report_files.compare_sheet(report.folder, sheet, frozenset(units))
        verdict.failures += differences
        checked.add(file := f"{sheet.name}.csv")
        if unproven and report.version > 1:
            verdict.failures.append(f"{file}: nothing proves the column {unproven[0]!r:.80}")
        elif unproven:
            not_checked.append(f"in {file} the columns {some(unproven, _MOST_COLUMNS_LISTED)}")
    if findings.caveats:
        not_checked.append(f"whatever {findings.main.name}.csv leaves out")
    if report.version == 1:
        not_checked += not_proven(report, whole=not units)
    marks = {f"{name}.csv": _UNPROVEN.get(each, "") for name, each in findings.standings.items()}
    others = sorted(set(os.listdir(report.folder)) - checked - set(verdict.replayed))
    not_checked += (name + marks.get(name, "") for name in others)
