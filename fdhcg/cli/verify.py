"""fdhcg verify"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fdhcg.cli import options
from fdhcg.cli.console import DIFFERENCE, DONE, show
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.help_page import Explained
from fdhcg.model.request import Resources, VerifyOptions
from fdhcg.model.text import printable
from fdhcg.model.wording import plural, some

if TYPE_CHECKING:
    from fdhcg.commands.verify.verdict import Verdict
    from fdhcg.model.findings import Findings

_MOST_FAILURES_SHOWN = 20


@click.command(
    "verify",
    cls=Explained,
    short_help="Check a report's certificates in exact arithmetic.",
    examples=["verify branches-report --data branches.csv", "verify branches-report --dmu Cedar"],
)
@click.argument("folder", metavar="DIR")
@options.declared("What is checked", VerifyOptions)
@options.declared("Where", Resources)
@options.quiet
def command(folder: str, quiet: bool, **values: Any) -> int:
    """Check the report in DIR in exact arithmetic, with no solver and no tolerance."""
    from fdhcg.commands.verify.verdict import verify_report

    chosen = VerifyOptions.pick(values)
    verdict = verify_report(
        Path(folder), chosen, Resources.pick(values), TerminalFeedback(quiet=quiet)
    )
    if verdict.failures or verdict.findings is None:
        lines = [f"FAILED {failure}" for failure in verdict.failures[:_MOST_FAILURES_SHOWN]]
        lines += _roles(verdict), f"Not verified. Failed checks: {len(verdict.failures):,}."
    else:
        lines = list(_describe(verdict, verdict.findings, chosen))
    for line in lines:
        show(printable(line))
    return DIFFERENCE if verdict.failures else DONE


def _roles(verdict: "Verdict") -> str:
    table = verdict.report.table
    roles = {"Inputs": table.inputs, "Outputs": table.outputs, "Bad outputs": table.bads}
    return " ".join(f"{role}: {', '.join(names)}." for role, names in roles.items() if names)


def _describe(verdict: "Verdict", findings: "Findings", chosen: VerifyOptions) -> Iterator[str]:
    """Yield the lines that tell what a successful verification did and did not check."""
    tally, totals = findings.tally, verdict.totals
    statuses = ", ".join(f"{count:,} {status}" for status, count in sorted(tally.statuses.items()))
    units = len(verdict.report.table.names)
    if findings.main.name == "scores":
        yield f"Verified {tally.statuses.total():,} of {units:,} units: {statuses}."
    else:
        rows = plural(findings.main.length, "row")
        yield f"Verified the {rows} of {findings.main.name}.csv."
    yield _roles(verdict)
    yield f"Model: {findings.model}"
    yield (
        f"Checked exactly: portfolios, duals, leaves ({totals['leaves']:,}) and dominated "
        f"units ({totals['replaced']:,})."
    )
    if tally.limited:
        yield (
            f"A limit stopped some search for {plural(len(tally.limited), tally.noun)}. There the "
            "bound is proven; the score may not be optimal."
        )
    yield from (f"Note: {caveat}" for caveat in findings.caveats)
    if verdict.replayed:
        yield (
            f"Drawn again from the seed, and equal to six digits: {', '.join(verdict.replayed)}. "
            "These are estimates, and no proof covers them."
        )
    if chosen.data is not None:
        yield f"The report's data is that of {chosen.data}."
    if chosen.reference is not None:
        yield f"Its reference table is that of {chosen.reference}."
    yield from (f"Note: {each}." for each in verdict.notes)
    if chosen.dmu:
        yield f"Only {some(chosen.dmu)} was checked: its proofs, and its own rows in the CSV files."
    if verdict.not_checked:
        yield f"Not checked: {'; '.join(verdict.not_checked)}."
