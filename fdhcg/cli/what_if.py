"""fdhcg what-if"""

from pathlib import Path
from typing import Any

import click

from fdhcg.cli import options
from fdhcg.cli.console import DONE, LIMITED, emit, show
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.help_page import Explained
from fdhcg.model.request import Resources, Search

_HEADINGS = {
    "dmu": "unit",
    "score_before": "before",
    "score": "after",
    "status": "status",
    "peers": "peers",
}


@click.command(
    "what-if",
    cls=Explained,
    short_help="Which scores could these new units change?",
    examples=["what-if branches-report --candidates new-branches.csv"],
    scope="what-if takes the model from the report.",
)
@click.argument("folder", metavar="DIR")
@options.flag(
    options.PEERS,
    "--candidates",
    type=options.PATH,
    metavar="FILE",
    required=True,
    help="A table of new units.",
)
@options.output_format
@options.quiet
@options.reading
@options.declared(options.SEARCH, Search, but=["pricing_aids"])
@options.declared(options.SEARCH, Resources)
@options.config
def command(folder: str, candidates: str, **values: Any) -> int:
    """Show which scores of the report in DIR would change if the candidates joined the table."""
    from fdhcg.commands.what_if import try_candidates
    from fdhcg.model.cells import csv_text
    from fdhcg.reports.csv_json import json_text, records
    from fdhcg.reports.terminal import print_prose, print_table

    feedback = TerminalFeedback(quiet=values["quiet"])
    changes = try_candidates(Path(folder), candidates, values, feedback)
    if values["format"] == "csv":
        emit(csv_text(changes.sheet.columns))
        feedback.note(changes.summary)
    elif values["format"] == "json":
        emit(json_text({**changes.facts, "changes": records(changes.sheet.columns)}))
    else:
        print_prose(changes.summary, bold=True)
        if count := changes.sheet.length:
            show("")
            print_table([changes.sheet[n].headed(h) for n, h in _HEADINGS.items()], range(count))
    return LIMITED if changes.limited else DONE
