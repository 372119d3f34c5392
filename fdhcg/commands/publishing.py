"""A report folder in the making: its checkpoint while the work goes on, and then its files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.certificates import stored_report
from fdhcg.certificates.run_file import describe_run
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.model.cells import csv_parts
from fdhcg.model.declared import flag_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.presentation import Presentation
from fdhcg.model.request import Request
from fdhcg.model.wording import plural
from fdhcg.reports.csv_json import json_text
from fdhcg.reports.disk.input_files import Inputs
from fdhcg.reports.display import source_label
from fdhcg.reports.folder import Staging
from fdhcg.search.engines import resolve_solver
from fdhcg.tables.sources import Source, request_files


class Report:
    """A report in its staging folder. `checkpoint` takes the work, and `publish` finishes it."""

    def __init__(self, label: str, request: Request, inquiry: Inquiry, staging: Staging) -> None:
        self._label, self._request, self._inquiry, self._staging = label, request, inquiry, staging
        study = inquiry.study
        tables = {
            stored_report.DATA_FILE: study.table,
            stored_report.REFERENCE_FILE: study.reference,
        }
        self._files = {
            name: stored_report.table_to_csv(table) for name, table in tables.items() if table
        }
        self._hashes = {name: stored_report.digest(data) for name, data in self._files.items()}
        self._sets = [each.to_json() for each in study.technology]
        certified = () if request.output.no_certificates else inquiry.all_cases
        self.checkpoint = Checkpoint(
            staging.path,
            self._identity(),
            certified,
            resume=request.output.resume,
            questions_since=max(each.questions_since for each in inquiry.analyses),
        )

    def _identity(self) -> dict[str, tuple[Any, Any]]:
        """All that --resume needs to be unchanged, each with its value and its default."""
        request = self._request
        data, table = self._hashes[stored_report.DATA_FILE], self._inquiry.study.table
        if table.copied:  # Those columns decide no answer, and earlier formats did not have them.
            data = stored_report.digest(stored_report.table_to_csv(replace(table, copied={})))
        identity: dict[str, tuple[Any, Any]] = {
            "the command": (request.command, "score"),
            "the data": (data, None),
            "--reference": (self._hashes.get(stored_report.REFERENCE_FILE), None),
            "--technology": (self._sets, []),
            "--no-certificates": (request.output.no_certificates, False),
        }
        for part in (request.model, *request.analyses, request.search):
            identity |= {flag_of(f.name): (getattr(part, f.name), f.default) for f in fields(part)}
        if not self._sets:
            del identity["--pricing-aids"]
        return identity

    def publish(self, findings: Presentation) -> None:
        """Write the report's files, and put them in place of any earlier report."""
        from fdhcg.reports.html import html_report

        request, write = self._request, self._staging.write
        certified = not request.output.no_certificates
        if certified:
            self.checkpoint.write_certificates()
        self.checkpoint.close()
        for name, data in self._files.items():
            write(name, data)
        if self._sets:
            write(stored_report.TECHNOLOGY_FILE, json_text({"sets": self._sets}).encode())
        for sheet in findings.sheets:
            write(f"{sheet.name}.csv", map(str.encode, csv_parts(sheet.columns)))
        page = html_report(findings, self._label, certified)
        write(stored_report.HTML_FILE, (part.encode(errors="replace") for part in page))
        solver = resolve_solver(request.search.solver, request.search.method)
        run = describe_run(request, findings, self._hashes, self._label, solver)
        write(stored_report.RUN_FILE, json_text(run).encode())
        self._staging.publish(run["files"])


@contextmanager
def report_in_the_making(
    source: Source, request: Request, inquiry: Inquiry, feedback: Feedback, spare: Inputs
) -> Iterator[Report]:
    """Open a report for the run. If that fails or is stopped, finished work is kept to resume.

    Neither the run's own files nor those of `spare` are written over.
    """
    out = Path(request.output.out or "")
    read = request_files(source, request)
    try:
        staging = Staging(
            out, resume=request.output.resume, inputs=[*read, *spare], feedback=feedback
        )
        try:
            report = Report(source_label(source), request, inquiry, staging)
            with _kept_on_failure(report.checkpoint, staging, inquiry, feedback):
                if request.output.resume:
                    _tell_what_is_resumed(report.checkpoint, inquiry, feedback)
                yield report
        finally:
            staging.release()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FdhcgError(
            f"The report cannot be written to {out}: {error.strerror or error}. Any earlier "
            "report is untouched. Choose another place with --out, or use --no-report."
        ) from None


def _tell_what_is_resumed(checkpoint: Checkpoint, inquiry: Inquiry, feedback: Feedback) -> None:
    if checkpoint.outdated:
        feedback.note("This version proves the study in a quicker way, so it is started again.")
        return
    done, noun = len(checkpoint.known.keys() - inquiry.later_cases.keys()), inquiry.lead.noun
    feedback.note(f"Resuming with {plural(done, noun)} done." if done else "Nothing to resume.")
    if checkpoint.damaged:
        feedback.warn(f"{plural(checkpoint.damaged, 'damaged record')} will be done again.")


@contextmanager
def _kept_on_failure(
    checkpoint: Checkpoint, staging: Staging, inquiry: Inquiry, feedback: Feedback
) -> Iterator[None]:
    try:
        yield
    except BaseException:
        checkpoint.close()
        if done := len({*checkpoint.known, *checkpoint.finished} - inquiry.later_cases.keys()):
            kept = plural(done, f"finished {inquiry.lead.noun}")
            feedback.note(f"{kept} kept in {staging.path.name}; go on with --resume.")
        else:
            staging.discard()
        raise
