"""fdhcg check"""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fdhcg.cli import options
from fdhcg.cli.console import BAD_INPUT, DIFFERENCE, DONE, show
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.help_page import Explained
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.request import Resources, Search, VerifyOptions
from fdhcg.model.text import printable

if TYPE_CHECKING:
    from fdhcg.cli.suite import SuiteEntry

_MOST_DIFFERENCES_SHOWN = 20


@click.command(
    "check",
    cls=Explained,
    short_help="A regression run over benchmark tables.",
    examples=["check suite.yaml --update", "check suite.yaml --junit junit.xml"],
)
@click.argument("suite", metavar="SUITE.yaml")
@options.flag(
    options.OUTPUT, "--update", is_flag=True, help="Store the verified scores as the expected ones."
)
@options.flag(
    options.OUTPUT,
    "--junit",
    type=options.PATH,
    metavar="FILE",
    help="Also write the outcome as JUnit XML.",
)
@options.declared(options.SEARCH, Search, but=["pricing_aids"])
@options.declared(options.SEARCH, Resources)
def command(suite: str, update: bool, junit: str | None, **flags: Any) -> int:
    """Score each table of a suite, verify its certificates, and compare with stored scores."""
    from fdhcg.cli.suite import read_suite
    from fdhcg.reports.disk.file_kinds import JUNIT_FILE
    from fdhcg.reports.disk.single_file import check_writable, write_whole
    from fdhcg.reports.junit import Case, junit_xml

    feedback, cases = TerminalFeedback(quiet=True), []
    overrides = {name: value for name, value in flags.items() if value is not None}
    entries = read_suite(suite, feedback)
    sources = [suite, *(path for entry in entries for path in entry.inputs)]
    inputs = [*sources, *(str(entry.expected) for entry in entries)]
    if junit is not None:
        Path(junit).parent.mkdir(parents=True, exist_ok=True)
        check_writable(Path(junit), inputs, JUNIT_FILE)
    for entry in entries:
        case, started = Case(entry.name), time.monotonic()
        try:
            case.differences = _check(entry, overrides, update, sources, feedback)
        except FdhcgError as error:
            case.error = str(error)
        case.seconds = time.monotonic() - started
        cases.append(case)
        passed = "stored" if update else "ok"
        outcome = "ERROR" if case.error else "FAILED" if case.differences else passed
        show(f"{outcome:<6} {printable(case.name)}")
        for line in case.differences[:_MOST_DIFFERENCES_SHOWN] + (case.error or "").splitlines():
            show(f"       {printable(line)}")
        if (hidden := len(case.differences) - _MOST_DIFFERENCES_SHOWN) > 0:
            show(f"       ... and {hidden:,} more")
    failed = sum(bool(case.differences or case.error) for case in cases)
    show(f"Tables: {len(cases) - failed} {'stored' if update else 'agree'}, {failed} not.")
    if junit is not None:
        write_whole(Path(junit), junit_xml(Path(suite).stem, cases), inputs, JUNIT_FILE)
    return BAD_INPUT if any(case.error for case in cases) else DIFFERENCE if failed else DONE


def _check(
    entry: "SuiteEntry",
    overrides: dict[str, Any],
    update: bool,
    sources: list[str],
    feedback: Feedback,
) -> list[str]:
    """Score and verify one table of a suite, and return a line for each difference or failure.

    With `update`, the scores are stored instead of compared. `sources` are the files that the suite
    reads, which no update may replace.
    """
    import tempfile

    from fdhcg.analyses.catalogue import build_request
    from fdhcg.cli.expected_scores import differences, is_stable, read_expected
    from fdhcg.commands.study import run_study
    from fdhcg.commands.verify.verdict import verify_report
    from fdhcg.model.cells import csv_text
    from fdhcg.reports.csv_json import rows_of
    from fdhcg.reports.disk.file_kinds import FileKind
    from fdhcg.reports.disk.single_file import check_writable, write_whole

    exists, kind = entry.expected.exists(), FileKind("file of scores", _holds_only_scores)
    if exists and update:
        check_writable(entry.expected, sources, kind)
    expected = read_expected(str(entry.expected), feedback) if exists and not update else []
    with tempfile.TemporaryDirectory(prefix="fdhcg-") as folder:
        out = Path(folder, "report")
        request = build_request(entry.command, entry.settings | overrides | {"out": out})
        findings = run_study(str(entry.file), request, feedback)
        problems = verify_report(out, VerifyOptions(), request.resources, feedback).failures
    problems += (f"{name}: stopped at a limit" for name in findings.tally.limited)
    if update and not problems:
        entry.expected.parent.mkdir(parents=True, exist_ok=True)
        stable = csv_text([column for column in findings.main.columns if is_stable(column.name)])
        write_whole(entry.expected, stable.encode(), sources, kind)
    elif update:
        problems.append(f"{entry.expected} was not written, since not every score is proven")
    elif exists:
        problems += differences(expected, rows_of(findings.main.columns))
    else:
        problems.append(f"{entry.expected} does not exist; create it with --update")
    return problems


def _holds_only_scores(path: Path) -> bool:
    """Tell whether --update writes every column of this file, so that replacing it loses none."""
    from fdhcg.cli.expected_scores import is_stable

    with path.open(encoding="utf-8-sig") as file:
        titles = [title.strip('"') for title in file.readline(10_000).rstrip("\n").split(",")]
    return len(titles) > 1 and titles[0] in ("dmu", "units") and all(map(is_stable, titles))
