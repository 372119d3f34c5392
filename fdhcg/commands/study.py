"""A study from end to end: read, ask, answer, publish."""

from dataclasses import replace
from typing import TYPE_CHECKING

from fdhcg.analyses.compatibility import require_compatible
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.results import Results
from fdhcg.commands.last_digits import digit_warnings
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.commands.solving.run import answer_all
from fdhcg.model.errors import FdhcgError, TableError
from fdhcg.model.feedback import Feedback
from fdhcg.model.presentation import Presentation
from fdhcg.model.request import Request
from fdhcg.model.study import Study
from fdhcg.presentation.assembly import advise, present
from fdhcg.reports.disk.input_files import Inputs
from fdhcg.search.engines import resolve_solver
from fdhcg.tables.cells.opening import open_files
from fdhcg.tables.reading import read_matching, read_table
from fdhcg.tables.sources import Source, files_of

if TYPE_CHECKING:
    from fdhcg.analyses.estimates.estimate import Estimate


def run_study(
    source: Source, request: Request, feedback: Feedback, *, files: bool = True, spare: Inputs = ()
) -> Presentation:
    """Read the tables, answer every question, and write the report if the request names one.

    Without `files`, only the main sheet is wanted. No file of `spare` is written over.
    """
    request, study = read(source, request, feedback)
    inquiry = Inquiry.of(request, study, files=files)
    advise(inquiry, request, feedback)

    def answer(checkpoint: Checkpoint | None = None) -> Presentation:
        results = answer_all(inquiry, request, feedback, checkpoint)
        solver = resolve_solver(request.search.solver, request.search.method)
        concluded = inquiry.concluded(results)
        estimates = _estimates(concluded, request, results, feedback, checkpoint)
        findings = present(concluded, request, results, solver, estimates)
        doubts = digit_warnings(concluded, request, results)
        for warning in (*(w for summary in findings.summaries for w in summary.warnings), *doubts):
            feedback.warn(warning)
        return replace(findings, cautions=[*findings.cautions, *doubts])

    if request.output.out is None:
        return answer()
    from fdhcg.commands.publishing import report_in_the_making

    with report_in_the_making(source, request, inquiry, feedback, spare) as report:
        findings = answer(report.checkpoint)
        report.publish(findings)
    return findings


def _estimates(
    inquiry: Inquiry,
    request: Request,
    results: Results,
    feedback: Feedback,
    checkpoint: Checkpoint | None,
) -> "list[Estimate]":
    if inquiry.estimating is None:
        return []
    from fdhcg.commands.estimating.resampling import estimate

    folder, resume = (checkpoint.folder, checkpoint.is_resumed) if checkpoint else (None, False)
    study = inquiry.lead, results.found[0], inquiry.estimating
    return estimate(*study, request.resources, feedback, folder, resume=resume)


def read(source: Source, request: Request, feedback: Feedback) -> tuple[Request, Study]:
    """Read a request's tables. Return it with its columns under their names, and the study."""
    require_compatible(request)
    sources, wanted, reference = request.sources, request.wanted, request.sources.reference
    if "-" in files_of(source) and "-" in files_of(reference):
        raise FdhcgError("Standard input can hold the table or the reference, not both.")
    try:
        # Covariates are read in a pass of their own, and a pipe can be opened only once.
        opened = open_files(source, request.reading, feedback) if wanted.covariates else None
        table = read_table(opened or source, request.reading, feedback, wanted)
    except FdhcgError as error:
        raise TableError(error) from None
    if reference is not None:
        reading = request.reading.for_reference(sources.reference_sheet)
        reference = read_matching(reference, table, reading, feedback, replace(wanted, figures=()))
    request = request.resolved(table)
    if opened:
        from fdhcg.commands.estimating.covariates import with_covariates

        request, table = with_covariates(opened, request, table)
    if sources.technology is None:
        return request, Study(table, request.model, reference)
    from fdhcg.tables.technology.technology_file import read_technology

    technology = read_technology(sources.technology, table, feedback)
    return request, Study(table, request.model, reference, technology)
