"""fdhcg export"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import click

from fdhcg.cli import options
from fdhcg.cli.console import DIFFERENCE, DONE, emit, report_error
from fdhcg.cli.help_page import Explained
from fdhcg.model.errors import FdhcgError
from fdhcg.model.request import Search


@click.command(
    "export",
    cls=Explained,
    short_help="One unit's model or proof, for other tools.",
    examples=["export branches-report --dmu Cedar --to vipr > cedar.vipr"],
)
@click.argument("folder", metavar="DIR")
@options.one_unit
@options.flag(
    options.OUTPUT,
    "--to",
    type=click.Choice(["vipr", "mps", "lp"]),
    required=True,
    help="The format.",
)
def command(folder: str, dmu: str, to: str) -> int:
    """Write one unit's proof (vipr) or model (lp, or free mps) from the report DIR."""
    from fdhcg.checker.plain.replay import ProofError

    try:
        lines = _lines(Path(folder), dmu, to)
    except ProofError as error:
        report_error(f"the certificate of {dmu!r} does not verify: {error}")
        return DIFFERENCE
    while batch := list(islice(lines, 1000)):
        emit("\n".join(batch) + "\n")
    return DONE


def _lines(folder: Path, dmu: str, to: str) -> Iterator[str]:
    """Return the lines of the export.

    For VIPR the proof is checked first, and may raise ProofError.
    """
    from fdhcg.analyses.compatibility import require_compatible
    from fdhcg.analyses.measures.measure import Subject
    from fdhcg.analyses.scores import Scores
    from fdhcg.certificates.stored_report import StoredReport
    from fdhcg.checker.claims import Claims
    from fdhcg.checker.plain.checks import PlainChecker
    from fdhcg.checker.plain.replay import ProofError
    from fdhcg.commands.verify.checking import CaseChecker, ReportChecker
    from fdhcg.commands.verify.reopening import reopen
    from fdhcg.exports.model_files import ModelFiles
    from fdhcg.exports.unit_model import UnitModel
    from fdhcg.exports.vipr import vipr_lines

    report = StoredReport.open(folder)
    request, inquiry = reopen(report)
    if not isinstance(scores := inquiry.lead, Scores):
        raise FdhcgError(
            f"export writes a score of 'score', and this is a report of {request.command}."
        )
    require_compatible(replace(request, search=Search()), inquiry.study, "export")
    (unit,), hull = report.table.find_units([dmu], "--dmu"), request.model.hull
    question, symbol, sense = next(scores.ask(unit)), scores.measure.symbol, scores.measure.sense
    if (
        not any(scores.measure.form(Subject.of(inquiry.study, unit)).direction)
        and not hull.whole_copies
    ):
        raise FdhcgError(f"{dmu!r} has nothing to scale, so there is no model of its score.")
    over_all = UnitModel(Claims(inquiry.study, {}, PlainChecker()), question, dmu, symbol, sense)
    if to != "vipr":
        files = ModelFiles(over_all)
        return files.lp_lines() if to == "lp" else files.mps_lines()
    stream = report.certificates()
    checker = ReportChecker(inquiry, stream.replacements, stream.version, stream.path, plain=True)
    if (span := next(stream.spans([unit], only_some=True), None)) is None:
        raise FdhcgError(f"{folder} holds no certificate for {dmu!r}.")
    if failure := next(checker.check_replacements(), None):
        raise ProofError(failure)
    with CaseChecker(checker, span) as case_checker:
        answer = case_checker.answer(question)
    # Only a tree depends on which units were left out as dominated.
    model = replace(over_all, claims=checker.claims) if hull.whole_copies else over_all
    return vipr_lines(model, answer)
