"""fdhcg explain"""

from typing import Any

import click

from fdhcg.analyses.catalogue import build_request
from fdhcg.cli import options
from fdhcg.cli.console import DONE, LIMITED
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.help_page import Explained
from fdhcg.cli.options import MEASURE, OUTPUT, PEERS, SEARCH, declared, flag
from fdhcg.model.request import Model, Search, Sources


@click.command(
    "explain",
    cls=Explained,
    short_help="One unit's search tree, duals and entering columns.",
    examples=[
        "explain branches.csv --dmu Cedar",
        "explain paper.csv --dmu C --plain --start A,B,C",
    ],
    scope="explain tells the search for one radial score, in the terms of the paper.",
)
@click.argument("file")
@options.one_unit
@flag(
    MEASURE,
    "--orientation",
    type=click.Choice(["input", "output"]),
    help="Shrink inputs (the default) or grow outputs.",
)
@options.roles
@declared(options.COLUMNS, Model, "fixed")
@declared(PEERS, Model, "hull", "group", "max_copies")
@declared(PEERS, Sources)
@flag(SEARCH, "--plain", is_flag=True, help="Turn off all reductions: the paper's method as it is.")
@flag(SEARCH, "--start", type=options.NameList(), help="The units that the master starts with.")
@declared(SEARCH, Search)
@flag(
    OUTPUT, "--max-nodes", type=click.IntRange(1), default=25, help="Nodes to print. Default: 25."
)
@options.quiet
@options.reading
@options.config
def command(file: str, **values: Any) -> int:
    """Show how one unit of FILE gets its score: each node's bound, duals and entering units."""
    from fdhcg.cli.explain.narration import Narration, print_explanation
    from fdhcg.cli.explain.trace import explain

    if values["plain"] and values["pricing_aids"] is None:
        values["pricing_aids"] = ()
    feedback, request = TerminalFeedback(quiet=values["quiet"]), build_request("score", values)
    explanation = explain(file, request, values["start"] or (), values["plain"], feedback)
    print_explanation(Narration(explanation), values["max_nodes"])
    return LIMITED if explanation.score.status == "limit" else DONE
